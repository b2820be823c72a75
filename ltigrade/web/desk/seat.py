"""The way from a request to the desk, which takes one at a time."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from threading import Lock
from typing import Concatenate, NamedTuple, ParamSpec, TypeVar

from flask import current_app

from ltigrade.notation.style import calling_the_basis
from ltigrade.workflows.desk.desk import Desk

_P = ParamSpec("_P")
_T = TypeVar("_T")


class Seat(NamedTuple):
    desk: Desk
    lock: Lock


@contextmanager
def seated() -> Iterator[Desk]:
    desk, lock = current_app.extensions["ltigrade"]
    with lock:
        desk.refresh()
        with calling_the_basis(desk.exam.style.basis):
            yield desk


def at_the_desk(view: Callable[Concatenate[Desk, _P], _T]) -> Callable[_P, _T]:
    @wraps(view)
    def seated_view(*arguments: _P.args, **named: _P.kwargs) -> _T:
        with seated() as desk:
            return view(desk, *arguments, **named)

    return seated_view
