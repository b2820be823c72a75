"""What a problem type asks of the system that is drawn for it."""

from typing import Literal, TypeAlias

from msgspec import Struct
from msgspec.structs import replace

from ltigrade.errors import LtigradeError

Time: TypeAlias = Literal["continuous", "discrete"]

STRUCTURES = ("distinct", "complex", "repeated", "defective", "nilpotent", "mixed")


class Needs(Struct, frozen=True):
    """`structures` and `sizes` are what is drawn where the user names none. The rest always holds."""

    structures: tuple[str, ...] = ("distinct", "complex", "defective")
    sizes: tuple[int, ...] = (2,)
    smallest: int = 1
    largest: int = 6
    time: Time | None = None
    invertible: bool = False
    diagonalizable: bool = False
    real_eigenvalue: bool = False  # at least one
    every_stability: bool = False  # unless a bank chooses, stable, marginal and unstable come up alike
    stable: bool = False  # unless a bank chooses the eigenvalues, they are stable
    # A drawn A is in companion form, with the input at one end. In discrete time the other states are delays.
    companion: bool = False
    ports: str = ""  # those of B, C, D and u that the type takes from the system, and K or Q for a design
    # Modes that B or C misses: "maybe" some, always "some", or "decisive" ones, stable as often as not.
    # A type that has both ports studies one or both of them.
    hidden: Literal["maybe", "some", "decisive"] | None = None
    may_be_free: bool = False  # it is drawn without an input, unless one is asked for
    tidy_zeros: bool = False  # the zeros of the transfer function must be fit for hand work
    nonlinear: bool = False  # the system is a nonlinear model, and later parts take its linearization
    plain: bool = False  # any matrix will do, so the type may draw its own where no other part cares
    system: bool = True  # False: the type draws its givens by itself, and has no eigenstructure to choose

    def with_no_answer(self, always: bool) -> "Needs":
        """For a bank that wants problems with no answer, always or half the time."""
        mixed = ("distinct", "repeated", "defective", "defective")
        structures = self.structures if not self.diagonalizable else ("defective",) if always else mixed
        return replace(self, structures=structures, invertible=False, diagonalizable=False)


class Redraw(LtigradeError):
    """This system does not suit the type, though another might. The message says what it lacks."""
