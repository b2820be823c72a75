"""What the quantities and the types that are about a matrix or a system share."""

from collections.abc import Collection
from contextlib import AbstractContextManager
from typing import ClassVar, TypeVar

from msgspec.structs import replace

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.notation.express.decimals import decimals_in_force, in_decimals
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Group, Quantity
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.models.system import System
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph

V = TypeVar("V")

SQUARE = Given("A", "square", "a square matrix")
STATE_MATRIX = Given("A", "square", "the state matrix")

FEEDTHROUGH = Given("D", "matrix", "the feedthrough matrix, zero if missing", optional=True)

INPUT_MATRIX = Given("B", "matrix", "the input matrix")
OUTPUT_MATRIX = Given("C", "matrix", "the output matrix")

MODEL = (STATE_MATRIX, INPUT_MATRIX, OUTPUT_MATRIX, FEEDTHROUGH, TIME)

TRANSFER = Given("G", "fractions", "a transfer function in s or z, or a matrix of them")
EQUATION = Given("equation", "equation", "a differential or difference equation in y and u", optional=True)
# For a type that takes G or an equation, and no matrices.
INPUT_OUTPUT = (replace(TRANSFER, stand_ins=("equation",)), EQUATION, TIME)


def or_input_output(*matrices: Given) -> tuple[Given, ...]:
    """These givens of a state-space model, or else G or an equation."""
    replaceable = (replace(given, stand_ins=("G", "equation")) for given in matrices)
    return (*replaceable, replace(INPUT_OUTPUT[0], optional=True), EQUATION)


# A system in any form, for a type in which only input and output matter.
ANY_SYSTEM = (*or_input_output(*MODEL[:-1]), TIME)


class SystemQuantity(Quantity[V]):
    @property
    def A(self) -> Matrix:
        return self.given.matrix("A") if self.given.has("A") else self.system.A

    @property
    def system(self) -> System:
        return self[System.from_givens]

    @property
    def spectrum(self) -> Spectrum:
        return self.system.spectrum

    def numbers_as_in_a(self) -> AbstractContextManager[None]:
        """Work on A alone stays in fractions if the decimals are all in other givens."""
        return in_decimals(decimals_in_force() if self.given.has_decimals("A", "G", "equation") else None)


class SystemGroup(Group[V], SystemQuantity[dict[str, V]]):
    pass


class MatrixProblem(ProblemType):
    takes: ClassVar[tuple[Given, ...]] = (SQUARE,)

    def context(self) -> Paragraph:
        """Rank and eigenstructure can change at special values of a parameter, which are left aside."""
        general = self.given.parameters
        return say("For general values of its parameters, consider" if general else "Consider the matrix")


class SystemProblem(ProblemType):
    def context(self) -> Paragraph:
        given = self.given
        if given.model != "matrices":
            return self._input_output_context()
        left, at = ("x(k + 1)", "(k)") if given.discrete else ("dot(x)", "")
        A, B, C, D = (name + at * given.varies(name) for name in "ABCD")
        return say(
            "Consider the {varying?time-varying }system {state}{seen?, {output}}{rests?, at rest at ${t} = "
            "{start}$,} with",
            state=formula(f"{left} = {A}*x{at}" + f" + {B}*u{at}" * (given.has("B") or given.has("u"))),
            seen=given.has("C"),
            output=formula(f"y{at} = {C}*x{at}" + f" + {D}*u{at}" * given.has("D")),
            varying=any(map(given.varies, "ABCD")),
            rests=any(taken.name == "x0" for taken in self.takes) and not given.has("x0"),
            t=Name(given.variable),
            start=given.origin,
        )

    def _input_output_context(self) -> Paragraph:
        given = self.given
        return say(
            "Consider the system{ports? with input $u$ and output $y$} {by_G?whose transfer "
            "{entries#function|matrix} is given by|that obeys}",
            ports=given.model == "G" or (not given.equation.of_u.is_zero() and not given.is_forced),
            by_G=given.model == "G",
            entries=given.fractions("G").entries if given.model == "G" else 1,
        )

    def premise(self, others: Collection[str]) -> Paragraph | None:
        given = self.given
        if not any(taken.name == "x0" for taken in self.takes):
            return None
        if not given.has("x0") and given.model == "matrices":
            return say(
                "The system is at rest at ${t} = {start}$.", t=Name(given.variable), start=given.origin
            )
        return say("The input is zero here.") if {"B", "u"} & set(others) and not given.has("u") else None
