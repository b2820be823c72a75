"""What a page has claimed so far, and the values that follow for somebody who believes it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import Scalar
from ltigrade.algebra.values import Entry, Value, as_constant, as_matrix
from ltigrade.grading.fields import Answer
from ltigrade.grading.judges.compare import Comparer
from ltigrade.notation.evaluate import Evaluated
from ltigrade.problems.core.quantity import Quantity, Work
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.working.glossary import Kind, Place, Symbol

_REMEMBERED = 40  # of the values that were mistaken


def item_of(value: Value, place: Place) -> Value:
    """Raises `IndexError`."""
    if not place:
        return value
    return value[place[0], place[1]] if isinstance(value, Matrix) else cast(list[Value], value)[place[0]]


def with_items(value: Value, items: dict[Place, Value]) -> Value:
    value = items.get((), value)
    if isinstance(value, Matrix):
        rows = enumerate(value.rows)
        return Matrix([cast(Entry, items.get((i, j), x)) for j, x in enumerate(row)] for i, row in rows)
    if isinstance(value, list):
        return cast(Value, [items.get((n,), x) for n, x in enumerate(value)])
    return value


class Beliefs:
    """A page has two: one holds only its true claims, and the other all of them."""

    def __init__(self, work: Work, true: bool) -> None:
        self._key = work if true else None
        self.given = work.given
        self.work = work
        self.stated: dict[tuple[Kind, str], dict[Place, Value]] = {}
        self.names: dict[str, Evaluated] = {}  # the student's own
        self.mistaken: list[tuple[Evaluated, Evaluated]] = []  # values, and what they were taken to be
        self.roundings: dict[tuple[Kind, str], Value | None] = {}  # of fields that were stated in decimals
        self.false: set[Kind] = set()  # the quantities of which something false was said
        self.other_givens: Answer = {}  # for which a false matrix would be true
        self.matrix: Matrix | None = None  # the last one stated, which may be reduced next
        self.eigenvalue: Scalar | None = None  # the last one named, to which the next vectors belong
        self.states: dict[int, Matrix] = {}  # by the number of steps since the start
        self.found = 0  # of those vectors
        self.is_astray = False  # whether a claim was false
        self.is_rounded = False  # whether a claim was true only as a rounding

    def quantity(self, kind: Kind) -> Quantity[Any]:
        """True claims change only what rests on a choice, as T⁻¹ does on T."""
        is_absolute = self._key and kind.derive is not Quantity.derive and self._key[kind].judged_by_key
        return (self._key if self._key and is_absolute else self.work)[kind]

    def items(self, symbol: Symbol) -> dict[Place, Value]:
        return self.stated.get(symbol.key, {})

    def has(self, symbol: Symbol) -> bool:
        return bool({(), symbol.place} & self.items(symbol).keys())

    def whole(self, symbol: Symbol) -> Value:
        quantity = self.quantity(symbol.quantity)
        if quantity.value is None:
            raise OutsideFamily  # the claims lead nowhere
        return quantity.as_answer(quantity.value)[symbol.field.name]

    def value(self, symbol: Symbol) -> Value:
        items = self.items(symbol)
        return items[symbol.place] if symbol.place in items else item_of(self.whole(symbol), symbol.place)

    def answer(self, symbol: Symbol, value: Value, as_rounded: bool = False) -> Answer:
        """The fields of a quantity that have been stated, with this claim among them."""
        quantity = self.work[symbol.quantity]
        names = [name for kind, name in self.stated if kind is symbol.quantity and name != symbol.field.name]
        known = quantity.as_answer(quantity.value) if names or symbol.place else {}
        if symbol.place:
            places = (symbol.place, symbol.place[::-1])[: 1 + symbol.field.symmetric]
            value = with_items(known[symbol.field.name], dict.fromkeys(places, value))
        others = {name: self.roundings.get((symbol.quantity, name)) if as_rounded else None for name in names}
        return {name: known[name] if x is None else x for name, x in others.items()} | {
            symbol.field.name: value
        }

    def claim(self, symbol: Symbol, value: Value) -> None:
        self.assume(symbol, value)
        earlier = self.items(symbol) if symbol.place else {}
        self.stated[symbol.key] = earlier | {symbol.place: value}

    def assume(self, symbol: Symbol, value: Value) -> None:
        self.suppose(symbol.quantity, self.work[symbol.quantity].completed(self.answer(symbol, value)))

    def suppose(self, quantity: Kind, value: Any) -> None:
        self.work = Work(self.given, {**self.without(quantity).claims, quantity: value})

    @contextmanager
    def supposing(self, symbol: Symbol, value: Value) -> Iterator[None]:
        before = self.work
        try:
            self.assume(symbol, value)
            yield
        finally:
            self.work = before

    def without(self, quantity: Kind) -> Work:
        return Work(self.given, {other: x for other, x in self.work.claims.items() if other is not quantity})

    def solves_a_false_matrix(self, vector: Value, compare: Comparer) -> bool:
        """Whether a vector is in the null space of the matrix last stated, if that was taken for another."""
        matrix, vectors = self.matrix, vector if isinstance(vector, list) else [vector]
        is_false = matrix is not None and any(_same(taken, matrix) for _, taken in self.mistaken)
        return is_false and all(
            solves_enough(cast(Matrix, matrix), cast(Matrix, v), compare) for v in vectors
        )

    def taken_for(self, value: Evaluated) -> Evaluated | None:
        matrix = as_matrix(value)
        latest = self.mistaken[-_REMEMBERED:]
        spend(len(latest) * len(matrix.entries))
        return next((other for true, other in reversed(latest) if _same(true, matrix)), None)


def solves_enough(matrix: Matrix, vector: Matrix, compare: Comparer) -> bool:
    """Of a matrix that should have been singular and is not, one row is left unused."""
    if matrix.width != vector.height or vector.is_zero():
        return False
    unused = range(matrix.height) if matrix.rank() == matrix.width == matrix.height > 1 else [-1]
    return any(
        compare.solves(Matrix(row for i, row in enumerate(matrix.rows) if i != n), vector) for n in unused
    )


def _same(value: Evaluated, matrix: Matrix[Entry]) -> bool:
    own = as_matrix(value)
    return own.shape == matrix.shape and family_of(own) is family_of(matrix) and own == matrix


def family_of(value: Evaluated) -> type[Entry] | None:
    """The normal form of the entries that depend on a variable."""
    return next((type(x) for x in as_matrix(value).entries if as_constant(x) is None), None)


def variable_in(value: Evaluated, given: Givens) -> str | None:
    family = family_of(value)
    return None if family is None else given.frequency if family is Rational else given.variable
