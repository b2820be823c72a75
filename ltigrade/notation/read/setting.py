"""What the reader is told of a problem. A reading may depend on this, and never on the key."""

from typing import Literal

from msgspec import Struct

from ltigrade.algebra.limits import MAX_SIZE


class Setting(Struct, frozen=True):
    variable: str | None = None
    parameters: frozenset[str] | None = frozenset()  # None, for givens: any other letter is a parameter
    declared: frozenset[str] = frozenset()  # for givens: I or E, where it is a parameter
    matrix_name: bool = False  # whether `A` stands for the given matrix
    size: int = 0  # of the identity matrix, where the problem has one
    square: bool = False  # whether a square matrix is due, so that `e^t I` is one
    listing: Literal["values", "vectors"] | None = None
    polynomial: bool = False
    decimal_comma: bool = False
    longest: int = MAX_SIZE  # side of a matrix: more only where such a one is due
    start: float = 0.0  # the time from which a formula must hold

    @property
    def in_time(self) -> bool:
        return self.variable in ("t", "k") and not self.polynomial

    @property
    def in_frequency(self) -> bool:
        return self.variable in ("s", "z") and not self.polynomial

    def has_parameter(self, name: str) -> bool:
        return name in (self.declared if self.parameters is None else self.parameters)
