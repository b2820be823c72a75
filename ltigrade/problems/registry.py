"""Every problem type, found by importing the modules of this package."""

import pkgutil
from collections.abc import Iterator
from functools import cache
from importlib import import_module

from ltigrade import problems
from ltigrade.errors import InputError
from ltigrade.problems.base import ProblemType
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
    for child in parent.__subclasses__():
        yield child
        yield from _descendants(child)


@cache
def all_types() -> dict[str, type[ProblemType]]:
    """By name, in the order of the topics."""
    for module in pkgutil.walk_packages(problems.__path__, f"{problems.__name__}."):
        import_module(module.name)
    named = [kind for kind in _descendants(ProblemType) if "name" in vars(kind)]
    return {kind.name: kind for kind in sorted(named, key=lambda kind: (TOPICS.index(kind.topic), kind.name))}


def problem_type(name: str) -> type[ProblemType]:
    types = all_types()
    if name not in types:
        raise InputError(f"There is no problem type '{name[:60]}'. {did_you_mean(name, types)}")
    return types[name]
