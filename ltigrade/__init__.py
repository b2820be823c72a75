"""Draw, typeset and grade linear-systems exercises. Only the names in `__all__` are public."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from ltigrade.errors import InputError, LtigradeError
    from ltigrade.workflows.check import check, solve
    from ltigrade.workflows.generate import generate
    from ltigrade.workflows.grading.grade import grade
    from ltigrade.workflows.making.make import make

__all__ = ["InputError", "LtigradeError", "check", "generate", "grade", "make", "solve"]

# Each name loads on first use, so that checking one answer does not wait for the typesetters.
_HOMES = {
    "InputError": "errors",
    "LtigradeError": "errors",
    "check": "workflows.check",
    "solve": "workflows.check",
    "generate": "workflows.generate",
    "grade": "workflows.grading.grade",
    "make": "workflows.making.make",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'ltigrade' has no attribute '{name}'")
    globals()[name] = value = getattr(_import_module(f"ltigrade.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__
