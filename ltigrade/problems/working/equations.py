"""Linear equations, such as β0 - 2β1 = e^(-2t). Where one is false, their solution is what follows."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import cast

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar
from ltigrade.algebra.values import Entry, Value, as_matrix, is_number
from ltigrade.notation.evaluate import Evaluated
from ltigrade.problems.formulas.matrices import constant
from ltigrade.problems.working.glossary import Symbol
from ltigrade.problems.working.sides import Context, Side, fitted
from ltigrade.problems.working.subjects.values import LEADS_NOWHERE, Named

_MOST = 12  # equations that are kept


def _gap(left: Side, right: Side, context: Context, values: Mapping[str, Evaluated]) -> Matrix[Entry]:
    """A column of the left side less the right, with these values for the unknowns."""
    evaluation = context.evaluation(context.written)
    evaluation.constants = values
    if left.tree is None or right.tree is None:
        raise OutsideFamily
    first, second = (as_matrix(evaluation(tree)).entries for tree in (left.tree, right.tree))
    if len(first) != len(second):
        raise OutsideFamily
    return Matrix.column_of(first) - Matrix.column_of(second)


class LinearEquation:
    def __init__(self, left: Side, right: Side, unknowns: list[str], context: Context) -> None:
        self.left, self.right, self.unknowns, self.context = left, right, unknowns, context

    @cached_property
    def rows(self) -> list[tuple[dict[str, Scalar], Entry]]:
        """The coefficients and the right side of each entry. There are none unless it is linear."""

        def gap(**values: Scalar) -> Matrix[Entry]:
            return _gap(self.left, self.right, self.context, dict.fromkeys(self.unknowns, ZERO) | values)

        with suppress(*LEADS_NOWHERE):
            base = gap()
            slopes = Matrix.beside([constant(gap(**{name: ONE}) - base) for name in self.unknowns])
            point = {name: ONE * (n + 2) for n, name in enumerate(self.unknowns)}
            if gap(**point) == base + slopes @ Matrix.column_of(point.values()):
                pairs = zip(slopes.rows, base.entries, strict=True)
                return [(dict(zip(self.unknowns, row, strict=True)), -x) for row, x in pairs]
        return []


class Equations:
    """Those of one page. A value that is stated, as in β1 = …, is one too."""

    def __init__(self, context: Context) -> None:
        self.context, self.names, self.written = context, context.names, context.written
        self.kept: list[LinearEquation] = []  # the latest first

    def _symbol(self, name: str) -> Symbol | None:
        """A coefficient, or an entry of a matrix of numbers."""
        symbols = [] if name in self.names.own or name in self.names.given.named else self.names.symbols(name)
        fitting = (s for s in symbols[:1] if s.field.kind == "coefficients" or s.quantity.entry_letters)
        return next((symbol for symbol in fitting if symbol.place), None)

    def _is_unknown(self, name: str) -> bool:
        return is_number(self.written.names[name]) if name in self.names.solved else bool(self._symbol(name))

    def _value(self, name: str) -> Entry:
        symbol = self._symbol(name)
        return cast(Entry, self.written.value(symbol) if symbol else self.written.names[name])

    def note(self, sides: list[Side]) -> bool:
        """Whether the unknowns have new values."""
        *others, last = sides
        for side in reversed(others):
            if unknowns := sorted(filter(self._is_unknown, side.used | last.used)):
                self.kept = [LinearEquation(side, last, unknowns, self.context), *self.kept[: _MOST - 1]]
        is_new = bool(self.kept) and self.kept[0].right is last
        if not (is_new and self.written.is_astray) or all(e.left.label in e.unknowns for e in self.kept):
            return False
        with suppress(*LEADS_NOWHERE):
            for name, value in self._solution():
                if symbol := self._symbol(name):
                    self.written.assume(symbol, fitted(value, Named(self.context, symbol).field))
                else:
                    self.written.names[name] = value
        return True

    def _solution(self) -> Iterator[tuple[str, Entry]]:
        """Later equations overrule earlier ones, and what they leave open keeps its value."""
        kept = [each for each in self.kept if all(map(self._is_unknown, each.unknowns))]
        unknowns = sorted({name for each in kept for name in each.unknowns})
        rows = [row for each in kept for row in each.rows] + [({x: ONE}, self._value(x)) for x in unknowns]
        left = Matrix([row.get(name, ZERO) for name in unknowns] for row, _ in rows)
        chosen = left.transpose().echelon()[1]
        inverse = left.part(chosen, range(len(unknowns))).inverse()
        return zip(unknowns, (inverse @ Matrix.column_of(rows[n][1] for n in chosen)).entries, strict=True)

    def allow(self, name: str, value: Value) -> bool:
        """Whether a value comes from putting those that are stated into any one equation."""
        stated = {each.left.label for each in self.kept}
        for each in self.kept if self.written.is_astray else ():
            others = set(each.unknowns) - {name}
            if name in each.unknowns and others and others <= stated:
                with suppress(*LEADS_NOWHERE, KeyError):
                    values = {x: self._value(x) for x in others} | {name: cast(Evaluated, value)}
                    if _gap(each.left, each.right, self.context, values).is_zero():
                        return True
        return False

    def solve_for_transform(self, left: Side, right: Side) -> None:
        """A false (s + 1)Y(s) = …, or Y(z)/z = …, is a claim about Y."""
        names, frequency = self.names, self.names.given.frequency
        used = (name for name in sorted(left.used) if name not in names.own)
        found = {name: symbols[0] for name in used if (symbols := names.symbols(f"{name}({frequency})"))}
        order = list(names.glossary.quantities)
        for name in sorted(found, key=lambda name: order.index(found[name].quantity))[:1]:
            subject = Named(self.context, found[name])
            height, width = subject.field.shape
            with suppress(*LEADS_NOWHERE):

                def gap(x: Matrix[Entry], name: str = name) -> Matrix[Entry]:
                    return _gap(left, right, self.context, {name: x}).map(Rational.lift)

                base = gap(Matrix.zeros(height, 1))
                slopes = Matrix.beside([gap(unit) - base for unit in Matrix.identity(height).columns()])
                if width == 1 and slopes.height == height:
                    value = slopes.adjugate() @ base * (-1 / slopes.determinant())
                    if gap(value).is_zero():
                        subject.record(fitted(value, subject.field), true=False)
