"""Every problem type, found by importing the modules of this package."""

import pkgutil
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import find_spec

from ltigrade import problems
from ltigrade.errors import InputError
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.suggestions import did_you_mean

TOPICS = (
    "linear algebra",
    "eigenstructure",
    "matrix functions",
    "continuous time",
    "discrete time",
    "responses",
    "stability",
    "transfer functions",
    "sampling",
)


def _descendants(parent: type) -> Iterator[type[ProblemType]]:
    child: type[ProblemType]
    for child in parent.__subclasses__():
        yield child
        yield from _descendants(child)


def _modules() -> Iterator[pkgutil.ModuleInfo]:
    return pkgutil.walk_packages(problems.__path__, f"{problems.__name__}.")


def _loaded() -> dict[str, type[ProblemType]]:
    return {kind.name: kind for kind in _descendants(ProblemType) if "name" in vars(kind)}


@cache
def all_types() -> dict[str, type[ProblemType]]:
    """By name, in the order of the topics."""
    for module in _modules():
        import_module(module.name)
    return dict(sorted(_loaded().items(), key=lambda item: (TOPICS.index(item[1].topic), item[0])))


@cache
def problem_type(name: str) -> type[ProblemType]:
    """Importing every family would double the time of one check, so the sources are searched first."""
    declaration = f'    name = "{name}"'.encode(errors="replace")
    for module in () if name in _loaded() else _modules():
        loader = getattr(find_spec(module.name), "loader", None)
        if isinstance(loader, SourceFileLoader) and declaration in loader.get_data(loader.path):
            import_module(module.name)
            break
    types = _loaded() if name in _loaded() else all_types()
    if name not in types:
        raise InputError(f"There is no problem type '{name[:60]}'. {did_you_mean(name, types)}")
    return types[name]
