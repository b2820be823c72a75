"""A course's choice of letters."""

from typing import Literal

from msgspec import Struct


class Style(Struct, frozen=True, forbid_unknown_fields=True):
    imaginary: Literal["i", "j"] = "i"
    basis: Literal["T", "P", "M"] = "T"
