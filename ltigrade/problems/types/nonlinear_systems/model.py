"""A nonlinear model ẋ = f(x, u) or x(k + 1) = f(x, u), with y = g(x, u)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import Domain
from ltigrade.algebra.numbers.parameters import PROBES
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, is_real, is_zero
from ltigrade.algebra.numbers.symbolic import Symbolic
from ltigrade.algebra.values import is_number
from ltigrade.errors import InputError
from ltigrade.notation.evaluate import Evaluator, Undefined
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node, Product, letters_in
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.givens.dynamics import is_input, rows_of, state_names
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import SystemProblem
from ltigrade.problems.models.system import System
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.solutions.writing import total

DYNAMICS = Given("f", "dynamics", "the right side of the state equation, in x1, x2, … and u")


def is_nothing(x: Scalar) -> bool:
    """A closed form does not know every identity between nested roots, and its value does."""
    return is_zero(x) or (type(x) is Symbolic and all(x.ball(probe).contains(0) for probe in range(PROBES)))


@dataclass(frozen=True)
class NonlinearModel:
    """`values` holds the parameters and the constant inputs."""

    f: list[Node]
    g: list[Node]
    states: list[str]
    inputs: list[str]
    values: Mapping[str, Scalar]
    domain: Domain
    discrete: bool

    @classmethod
    def from_givens(cls, work: Work) -> NonlinearModel:
        given = work.given
        name = "ue" if given.has("ue") or given.has("xe") else "u"
        u = given.matrix(name).entries if given.has(name) else None
        if not given.has("f"):
            return cls._linear(work[System.from_givens], u, given.has("B"))
        f, g = (rows_of(given.tree(own)) if given.has(own) else [] for own in "fg")
        used = sorted(filter(is_input, set().union(*map(letters_in, f + g))))
        count = max(1 if used[-1] == "u" else int(used[-1][-1]), len(u or ())) if used else 0
        inputs = used if used == ["u"] else [f"u_{n + 1}" for n in range(count)]
        if not {*used} <= {*inputs}:
            raise InputError("The givens hold both u and u1, u2, …. Number all the inputs.")
        if u is not None and len(u) != len(inputs) and (inputs or not all(map(is_zero, u))):
            fault = (
                "{name} has {n} {n#entry|entries}, but the model has {m} {m#input|inputs}. Make the two "
                "agree."
            )
            raise InputError(Message(fault, name=name, n=len(u), m=len(inputs)).text)
        held = dict.fromkeys(inputs, ZERO) | given.parameter_values | dict(zip(inputs, u or (), strict=False))
        return cls(f, g, state_names(given.tree("f")), inputs, held, given.domain, given.discrete)

    @classmethod
    def _linear(cls, system: System, u: Sequence[Scalar] | None, has_input: bool) -> NonlinearModel:
        """Each entry of A and of Bu is a value with a name of its own."""
        if u is not None and (not has_input or len(u) != system.B.width):
            raise InputError("Give B and u together, and give u one entry for each column of B.")
        A, size = system.A, system.A.height
        table = Matrix.beside([A, system.B @ Matrix.column_of(u or [ZERO] * system.B.width)])
        states = [f"x_{n + 1}" for n in range(size)]
        weighted = (
            [Product((Name(f"#{i}{j}"), express_symbol(x))) for j, x in enumerate(states)]
            for i in range(size)
        )
        f = [total([Name(f"#{i}{size}"), *terms]) for i, terms in enumerate(weighted)]
        values = {f"#{i}{j}": table[i, j] for i, j in table.places()}
        return cls(f, [], states, [], values, system.spectrum.domain, system.discrete)

    @property
    def conditions(self) -> list[Node]:
        """What vanishes at an equilibrium."""
        if not self.discrete:
            return self.f
        return [
            formula("{f} - {x}", f=f, x=express_symbol(x)) for f, x in zip(self.f, self.states, strict=True)
        ]

    def values_at(self, point: Matrix | None) -> dict[str, Scalar]:
        return {**self.values, **dict(zip(self.states, point.entries if point else (), strict=False))}

    def value(self, tree: Node, point: Matrix | None = None) -> Scalar:
        """Raises `ZeroDivisionError` where it has no real value."""
        try:
            value = Evaluator(self.values_at(point), self.domain)(tree)
        except Undefined:
            raise ZeroDivisionError from None
        if not is_number(value):
            raise InputError("Each entry of f and g must be one formula, with no matrix in it.")
        if not is_real(value):
            raise ZeroDivisionError
        return value

    def at(self, trees: Sequence[Node], point: Matrix) -> Matrix:
        return Matrix.column_of(self.value(tree, point) for tree in trees)

    def rests_at(self, point: Matrix) -> bool:
        try:
            return all(map(is_nothing, self.at(self.conditions, point).entries))
        except ZeroDivisionError:
            return False

    def applied(self, function: str, at: str = "") -> Node:
        """f(x, u), or f(x) with no input. `at` follows each letter, as in `_e` or `(k)`."""
        return formula(f"{function}(x{at}" + f", u{at}" * bool(self.inputs) + ")")


class NonlinearProblem(SystemProblem):
    @property
    def model(self) -> NonlinearModel:
        return self.work[NonlinearModel.from_givens]

    def context(self) -> Paragraph:
        if not self.given.has("f"):
            return super().context()
        model, (left, at) = self.model, ("x(k + 1)", "(k)") if self.given.discrete else ("dot(x)", "")
        return say(
            "Consider the system {state}{seen?, {output}} with",
            state=formula(f"{left} = {{f}}", f=model.applied("f", at)),
            seen=model.g,
            output=formula(f"y{at} = {{g}}", g=model.applied("g", at)),
        )
