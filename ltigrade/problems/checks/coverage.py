"""Making a key or a verdict hold for all allowed values of the parameters, and not just at a few probes."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import islice

from flint import acb, fmpq, fmpq_mpoly

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.numbers.assumptions import Point
from ltigrade.algebra.numbers.domain import CLOSED_FORM, known_sign
from ltigrade.algebra.numbers.scalars import Scalar, ball
from ltigrade.algebra.numbers.switches import Switches
from ltigrade.algebra.numbers.symbolic import Notes, Symbolic, from_polynomials, noting, shared_atoms
from ltigrade.algebra.values import has_balls, numbers_in
from ltigrade.errors import InputError, LtigradeError, Undecided
from ltigrade.grading.answers import Reading
from ltigrade.grading.fields import Answer
from ltigrade.notation.express import express
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.tree import Call, Neg, Node, Number, Power, Relation, letters_in, walk
from ltigrade.problems.core.instance import READING_WORK, SOLVING_WORK, Instance, scope_of
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.givens.written import Written

_NO_CLOSED_FORM = (LtigradeError, OutsideFamily, ZeroDivisionError)
_SMOOTH = {"exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "binomial", "diag", "det", "inv", "transpose"}
_JUMP_WITHOUT_END = {"floor", "ceil"}
_MOST_SPECIAL = 40  # polynomials whose zeros are tried
_WAVES = ("exp", "sin", "cos")  # a rounding in their argument grows with it
_SCALES = [fmpq(10) ** power for power in (-9, -6, -3, -1, 2, 4, 6, 9)]
_FAR = fmpq(1013, 7)


def _kinks(tree: Node, parameters: frozenset[str]) -> set[str]:
    """The functions of parameters in a formula that are not smooth everywhere."""
    found = set()
    for node in walk(tree):
        if isinstance(node, Call) and node.name not in _SMOOTH and letters_in(node) & parameters:
            found.add("floor" if node.name == "delta" and letters_in(node) <= parameters else node.name)
        elif isinstance(node, Power) and letters_in(node.base) & parameters:
            found |= (
                set() if isinstance(node.exponent, Number) and not node.exponent.is_decimal else {"power"}
            )
    return found


def _is_rational(answer: Answer) -> bool:
    """In the parameters. Roots of numbers may stand in it, since they have one form."""
    numbers = list(numbers_in([*answer.values()]))
    others = (atom for atom in shared_atoms(*numbers) if atom.kind != "parameter")
    return not has_balls(numbers) and all(a.kind == "sqrt" and type(a.arguments[0]) is fmpq for a in others)


class Coverage:
    def __init__(self, type: type[ProblemType], written: Written) -> None:
        self.type, self._written = type, written
        self.assumptions = written.assumptions
        self._notes = Notes([], [])
        self._closed: Instance | None = None
        with suppress(*_NO_CLOSED_FORM), work_limit(SOLVING_WORK), noting(self._notes):
            closed = Instance(type(Work(Givens(written, CLOSED_FORM))).due)
            self._closed = closed if closed.key else None

    def instance(self, values: Mapping[str, Scalar]) -> Instance:
        """The problem with numbers in place of its parameters. Its work counts against the caller's limit."""
        instance = Instance(self.type(Work(Givens(self._written, values=values))).due)
        instance.quantity.as_answer(instance.quantity.value)
        return instance

    def _switches(self, numbers: list[Symbolic]) -> Switches:
        return Switches(self.assumptions, (x for x in numbers if known_sign(x) is None))

    @cached_property
    def _key_switches(self) -> list[fmpq_mpoly]:
        """Where they are not all known, the signs of the letters and their sizes stand in."""
        switches, letters = self._switches(self._notes.signs), self.assumptions.ring.gens()
        if self._closed and switches.complete:
            return switches.polynomials
        return [
            *switches.polynomials,
            *letters[:4],
            *(_squared_length(letters) - far for far in (_FAR**2, 1 / _FAR**2)),
        ]

    def cases(self) -> Iterator[Mapping[str, Scalar]]:
        """Values of the parameters, one for each way in which the solution may go."""
        return map(self.assumptions.named, self.assumptions.covering(self._key_switches))

    @cached_property
    def _vanishing(self) -> Switches:
        return Switches(self.assumptions, [*self._notes.zeros, *self._notes.signs])

    @property
    def has_unplaced_zeros(self) -> bool:
        """Whether something such as sin(ωT) was taken to be non-zero, and may not be."""
        return not self._vanishing.complete

    def divisors(self) -> list[Scalar]:
        """Those denominators of the key that are no polynomials, and may vanish."""
        numbers = numbers_in([*self._closed.key.values()]) if self._closed else ()
        below = (from_polynomials(x.atoms, x.denominator) for x in numbers if type(x) is Symbolic)
        unplaced = (x for x in below if type(x) is Symbolic and not Switches(self.assumptions, [x]).complete)
        return list({repr(x): x for x in unplaced}.values())

    def special_values(self) -> Iterator[tuple[fmpq_mpoly | None, Mapping[str, Scalar]]]:
        """Allowed values at which something vanishes that the solution took to be non-zero, and what."""
        polynomials = self._vanishing.polynomials
        near = self.assumptions.probes[:1]
        for polynomial in polynomials[:_MOST_SPECIAL]:
            for point, n, root in islice(self.assumptions.zeros(polynomial, self.assumptions.probes), 3):
                yield polynomial, self.assumptions.named(point) | {self.assumptions.names[n]: root}
                near += [point] * (type(root) is fmpq)
        # A rank may drop only where two of them vanish at once.
        for polynomial in [*self.assumptions.ring.gens(), *polynomials[:8]] if len(near) > 1 else ():
            for point, n, root in islice(self.assumptions.zeros(polynomial, near[1:]), 6):
                yield None, self.assumptions.named(point) | {self.assumptions.names[n]: root}

    def further(self, readings: Mapping[str, Reading], rounded: bool) -> tuple[bool, Iterator[Instance]]:
        """For an answer that is right at the probes: whether that is proved, and where else to try it."""
        kinks = {kink for r in readings.values() for kink in _kinks(r.tree, self._written.parameters)}
        notes, typed, refuted = Notes([], []), None, False
        with suppress(*_NO_CLOSED_FORM), work_limit(4 * READING_WORK), noting(notes):
            scope = scope_of(Givens(self._written, CLOSED_FORM))
            typed = {name: reading.value_in(scope) for name, reading in readings.items()}
            is_smooth = not notes.signs and not kinks & _JUMP_WITHOUT_END
            if self._closed and is_smooth and _is_rational(typed) and _is_rational(self._closed.key):
                if self._closed.is_right(typed):
                    return True, iter(())
                refuted = not rounded and self._closed.quantity.judged_by_key
        switches = self._switches(notes.signs)
        placed = not kinks or (typed is not None and switches.complete and not kinks & _JUMP_WITHOUT_END)
        points = self.assumptions.covering([*switches.polynomials, *self._key_switches])
        # At a modest K, 1000 - K is within the allowance of 1000 + K.
        if rounded or refuted:
            grows = typed is None or any(
                a.kind in _WAVES for a in shared_atoms(*numbers_in([*typed.values()]))
            )
            points += self.assumptions.scaled(_SCALES[: 4 if grows else None])
        return False, self._instances(points, placed and not refuted)

    def _instances(self, points: list[Point], sure: bool) -> Iterator[Instance]:
        for point in points:
            try:
                instance = self.instance(self.assumptions.named(point))
            except InputError:  # the problem makes no sense there
                continue
            if not instance.denial:
                yield instance
        if not sure:
            raise Undecided("It could not be compared with the key for all values of the parameters.")


def _squared_length(letters: tuple[fmpq_mpoly, ...]) -> fmpq_mpoly:
    return sum((letter * letter for letter in letters[1:]), letters[0] * letters[0])


def described(values: Mapping[str, Scalar]) -> list[Node]:
    """`a = 2` for a plain value, and `a ≈ 0.37` for any other."""
    return [
        Relation((express_symbol(name), express(x)), ("=",))
        if type(x) is fmpq and x.q < 100
        else Relation((express_symbol(name), _short(ball(x))), ("~",))
        for name, x in sorted(values.items())  # a set of names has another order on each run
    ]


def _short(x: acb) -> Node:
    size = Number(f"{abs(float(x.real)):.3g}".replace("e+", "e"))
    return Neg(size) if x.real < 0 else size
