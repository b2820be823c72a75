"""The damping cases: what a key becomes as a square root of its parameters is real, imaginary or 0."""

from collections.abc import Callable, Iterator
from copy import copy
from functools import partial
from math import prod
from typing import NamedTuple

from flint import fmpq_mpoly

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM, known_sign
from ltigrade.algebra.numbers.scalars import (
    IMAGINARY,
    ONE,
    ZERO,
    Scalar,
    imaginary_part,
    is_real,
    real_part,
    sign,
    textbook_order,
    whole_power,
)
from ltigrade.algebra.numbers.symbolic import Atom, in_parameters, shared_atoms
from ltigrade.algebra.values import numbers_in
from ltigrade.errors import LtigradeError
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Call, Node, Relation, transform
from ltigrade.problems.core.instance import Instance
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.givens.assume import compared
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.givens.written import Written
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import equation, indexed

_SENTENCES = {
    1: "For {condition} the root is real{damped?, and the system is overdamped}.",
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

    def _named_rates(self, regime: Regime) -> Iterator[tuple[Node, dict[Node, Node]]]:
        """λ₁ = … or ω_d = …, each with the functions that its name shortens."""
        given = regime.solved.given
        rates = {repr(x): x for signal in _signals(regime.solved) for x, _, _ in signal.terms if _has_root(x)}
        if given.discrete or len(rates) != 2 or {"lambda", "omega_d"} & given.parameters:
            return
        modes = [Signal(((rate, 0, ONE),)) for rate in sorted(rates.values(), key=textbook_order)]
        if regime.side == 1:
            for n, mode in enumerate(modes):
                name = indexed("lambda", n)
                short = formula("e^({x}*{t})", x=name, t=given.clock)
                yield equation(name, mode.terms[0][0]), {express(mode, given.clock): short}
        elif regime.side == -1:
            turn = imaginary_part(modes[0].terms[0][0])
            wave, phase = Signal(((turn * IMAGINARY, 0, ONE),)), formula("omega_d*{t}", t=given.clock)
            waves = (express(part(wave), given.clock) for part in (real_part, imaginary_part))
            shorter = (Call(name, (phase,)) for name in ("cos", "sin"))
            yield formula("omega_d = {turn}", turn=turn), dict(zip(waves, shorter, strict=True))

    def worked(self, equations: Callable[[Instance], list[Node]]) -> tuple[Step, list[Node]]:
        """The step that tells the cases apart, and the answer, from the `equations` that answer one case."""
        modes, turned = bool(_signals(self._solved)), formula("i*sqrt({x})", x=-self._radicand)
        blocks, answer = list[Block](), list[Node]()
        for regime in self.regimes:
            named = list(self._named_rates(regime))
            shorter = {long: short for _, own in named for long, short in own.items()}
            lines = [definition for definition, _ in named]
            for each in equations(regime.solved):
                short = transform(each, partial(_replaced, shorter))
                lines.append(Relation((regime.condition, short), ("=>",)))
            holes = {"condition": regime.condition, "turned": turned, "damped": self._is_damped()}
            blocks += [say(_SENTENCES[regime.side], modes=modes, **holes), *map(Display, lines)]
            answer += lines
        why = "The form of the answer depends on whether $sqrt({x})$ is real, imaginary or 0."
        return step("Tell the cases apart", say(why, x=self._radicand), *blocks), answer


def _replaced(shorter: dict[Node, Node], node: Node) -> Node:
    return shorter.get(node, node)


def _has_root(x: Scalar) -> bool:
    return any(atom.kind == "sqrt" and atom.holds_parameters for atom in shared_atoms(x))


def _is_open(atom: Atom) -> bool:
    return atom.kind == "sqrt" and atom.holds_parameters and known_sign(atom.arguments[0]) is None


def _signals(solved: Instance) -> list[ModeSum]:
    entries = (
        x for value in solved.key.values() for x in (value.entries if isinstance(value, Matrix) else [value])
    )
    return [x for x in entries if isinstance(x, ModeSum)]
