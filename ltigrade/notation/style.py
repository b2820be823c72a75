"""A course's choice of letters."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

from msgspec import Struct


class Style(Struct, frozen=True, forbid_unknown_fields=True):
    imaginary: Literal["i", "j"] = "i"
    basis: Literal["T", "P", "M"] = "T"


_basis = ContextVar("basis", default="T")
basis_in_messages = _basis.get


@contextmanager
def calling_the_basis(letter: str) -> Iterator[None]:
    """Messages that are worded meanwhile fill their hole {T} with this letter."""
    token = _basis.set(letter)
    try:
        yield
    finally:
        _basis.reset(token)
