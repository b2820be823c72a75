"""The damping cases: what a key becomes as a square root of its parameters is real, imaginary or 0."""

from collections.abc import Iterator
from copy import copy
from math import prod
from typing import NamedTuple

from flint import fmpq_mpoly

from ltigrade.algebra.domain import CLOSED_FORM, known_sign
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import IMAGINARY, ONE, ZERO, Scalar, is_real, sign, whole_power
from ltigrade.algebra.symbolic import Atom, in_parameters, shared_atoms
from ltigrade.algebra.values import numbers_in
from ltigrade.errors import LtigradeError
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node, Relation
from ltigrade.problems.core.instance import Instance
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.givens.assume import compared
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.givens.written import Written
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Display, Step

_SENTENCES = {
    1: "For {condition} the root is real{damped?, and the system is overdamped}. The formula above serves.",
    -1: "For {condition} the root is ${turned}${damped?, and the system is underdamped}.{modes? The two "
    "complex modes combine into a cosine and a sine:}",
    0: "For {condition} the root is 0{damped?, and the system is critically damped}.{modes? The two modes "
    "merge, so take the limit, by l'Hôpital's rule:}",
}


class Regime(NamedTuple):
    """`side` is the sign of what stands under the root."""

    side: int
    condition: Node
    solved: Instance


class Damping:
    """It has no `regimes` unless the key holds one such root, and each of its cases can be solved."""

    def __init__(self, type: type[ProblemType], written: Written, solved: Instance) -> None:
        self._type, self._written, self._solved = type, written, solved
        self.regimes: list[Regime] = []
        self.covered: list[Node] = []  # the values that the key itself excludes
        given = {atom.key for atom in shared_atoms(*numbers_in([*solved.given.matrices.values()]))}
        roots = [
            a for a in shared_atoms(*numbers_in([*solved.key.values()])) if _is_open(a) and a.key not in given
        ]
        if len(roots) == 1 and (solved.quantity.judged_by_key or solved.fields[0].kind == "list"):
            self._radicand = roots[0].arguments[0]
            try:
                self.regimes = list(self._regimes())
            except (LtigradeError, ZeroDivisionError):
                self.covered = []

    def _solve(self, given: Givens) -> Instance:
        solved = Instance(self._type(Work(given)).due)
        if not solved.quantity.verify(solved.quantity.value):
            raise LtigradeError("A case failed its own check.")
        return solved

    def _regimes(self) -> Iterator[Regime]:
        assumptions = self._written.assumptions
        if (parts := in_parameters(self._radicand, assumptions)) is None:
            return
        factors = [factor for factor, _ in parts[0].factor()[1] if assumptions.sign(factor) is None]
        switch = prod(factors, start=assumptions.ring.constant(1))
        above, below = (compared(switch, side, assumptions) for side in "><")
        real, imaginary = (above, below) if assumptions.sign(parts[0] / switch) == 1 else (below, above)
        yield Regime(1, real, self._solved)
        narrowed = copy(self._written)
        narrowed.assume([*self._written.assumed, imaginary])
        yield Regime(-1, imaginary, self._solve(Givens(narrowed, CLOSED_FORM)))
        for factor in factors:
            for name, value in self._zeros(factor):
                condition = formula("{x} = {value}", x=self._solved.given.parameter_values[name], value=value)
                yield Regime(
                    0, condition, self._solve(Givens(self._written, CLOSED_FORM, fixed={name: value}))
                )
                self.covered.append(compared(factor, "!=", assumptions))

    def _zeros(self, factor: fmpq_mpoly) -> list[tuple[str, Scalar]]:
        """The factor solved for a letter that it holds in one power only, the first or else the second."""
        assumptions, letters = self._written.assumptions, self._solved.given.parameter_values
        for degree, n in ((degree, n) for degree in (1, 2) for n in range(len(assumptions.names))):
            name, parts = assumptions.names[n], dict[int, Scalar]()
            for powers, c in factor.terms():
                others = (
                    (x, int(m)) for x, m in zip(assumptions.names, powers, strict=True) if m and x != name
                )
                term = prod((whole_power(letters[x], m) for x, m in others), start=ONE * c)
                parts[int(powers[n])] = parts.get(int(powers[n]), ZERO) + term
            if set(parts) - {0} == {degree} and known_sign(parts[degree]):
                value = -parts.get(0, ZERO) / parts[degree]
                values = [value] if degree == 1 else [root := CLOSED_FORM.sqrt(value), -root]
                side = assumptions.letter_signs[name]
                return [(name, x) for x in values if is_real(x) and side in (None, sign(x))]
        return []

    def _is_damped(self) -> bool:
        """Whether it is a system in continuous time that loses energy, of which the usual words are said."""
        given = self._solved.given
        rates = [rate for x in _signals(self._solved) for rate, _, _ in x.terms]
        rates = rates or list(numbers_in([*self._solved.key.values()]))
        moving = [x for x in rates if any(map(_is_open, shared_atoms(x)))]
        return not given.discrete and known_sign(sum(moving, ZERO)) == -1

    def step(self, results: list[list[Node]]) -> Step:
        """From the equations that answer the problem in each regime."""
        root, modes = CLOSED_FORM.sqrt(self._radicand, either=True), bool(_signals(self._solved))
        turned = formula("{i}*sqrt({x})", i=IMAGINARY, x=-self._radicand)
        blocks: list[Block] = []
        for regime, equations in zip(self.regimes, results, strict=True):
            holes = {"condition": regime.condition, "turned": turned, "damped": self._is_damped()}
            blocks.append(say(_SENTENCES[regime.side], modes=modes, **holes))
            blocks += [Display(under(regime, each)) for each in equations if regime.side != 1]
        why = "The form of the answer depends on whether {root} is real, imaginary or 0."
        return step("Tell the cases apart", say(why, root=express(root)), *blocks)


def under(regime: Regime, equation: Node) -> Node:
    return Relation((regime.condition, equation), ("=>",))


def _is_open(atom: Atom) -> bool:
    return atom.kind == "sqrt" and atom.holds_parameters and known_sign(atom.arguments[0]) is None


def _signals(solved: Instance) -> list[ModeSum]:
    entries = (
        x for value in solved.key.values() for x in (value.entries if isinstance(value, Matrix) else [value])
    )
    return [x for x in entries if isinstance(x, ModeSum)]
