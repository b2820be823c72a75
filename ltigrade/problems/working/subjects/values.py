"""What a statement is about: a quantity by its label, or an expression."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property, partial
from typing import Any, cast

from msgspec.structs import replace

from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.values import Value, as_matrix, is_number
from ltigrade.errors import InputError, PastLimit
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Mark
from ltigrade.notation.evaluate import Evaluated
from ltigrade.notation.message import Message
from ltigrade.problems.checks.checking import Check
from ltigrade.problems.core.instance import Instance
from ltigrade.problems.core.quantity import Quantity, Work
from ltigrade.problems.formulas.matrices import constant
from ltigrade.problems.quantities.eigenstructure.characteristic import Characteristic
from ltigrade.problems.working.beliefs import Beliefs, family_of, item_of
from ltigrade.problems.working.expressions import Names
from ltigrade.problems.working.glossary import Kind, Symbol
from ltigrade.problems.working.sides import NO_VALUE, Context, Side, field_for, fitted

LEADS_NOWHERE = (*NO_VALUE, InputError)
_EXPLAINING_WORK = 20_000


class Subject(ABC):
    field: Field
    firm = True  # whether a false value is a slip, and not perhaps about something else
    is_unique = True  # whether it is right just when it equals a key
    symbol: Symbol | None = None

    def __init__(self, context: Context) -> None:
        self.context, self.truth, self.written = context, context.truth, context.written

    @abstractmethod
    def mark(self, value: Value, compare: Comparer) -> Mark: ...

    @abstractmethod
    def follows(self, value: Value, compare: Comparer) -> bool:
        """Whether a false value is what the page's earlier claims lead to."""

    @abstractmethod
    def record(self, value: Value, true: bool) -> None: ...

    @property
    def key(self) -> object:
        """The same for all statements about it."""
        return (self.symbol.key, self.symbol.place, self.field.kind) if self.symbol else self

    def is_true(self, value: Value, compare: Comparer) -> bool:
        return self.mark(value, compare).correct

    def is_a_choice(self) -> bool:
        return not self.is_unique

    def values(self) -> tuple[Evaluated, Evaluated] | None:
        """The true one, and the one that the page leads to."""
        return None

    def takes_converted(self, value: Value) -> bool:
        """Whether a false value is right by another convention. If so, what it means by ours is recorded."""
        return False

    def explained(self, side: Side, value: Value, mark: Mark) -> list[Message]:
        return [finding.hint for finding in mark.findings[:2] if not finding.may_quote_a_probe]


def _same_shape(value: Value, other: Value) -> bool:
    return not isinstance(value, Matrix) or not isinstance(other, Matrix) or value.shape == other.shape


class Named(Subject):
    symbol: Symbol

    def __init__(self, context: Context, symbol: Symbol) -> None:
        super().__init__(context)
        self.symbol, self.field, self.name = symbol, symbol.field, symbol.field.name
        self.quantity = self.truth.quantity(symbol.quantity)
        self.firm, self.is_unique = symbol.firm, self.quantity.judged_by_key
        if symbol.field.kind == "vectors" and not symbol.place and not symbol.usual:
            self.firm = False
        if symbol.place and symbol.field.kind == "vectors":
            self.field = replace(symbol.field, kind="matrix")
        elif symbol.place:
            self.field = replace(symbol.field, kind="number", shape=(1, 1))
            self.firm &= self.quantity.is_fixed(self.name, ())

    def mark(self, value: Value, compare: Comparer) -> Mark:
        quantity, symbol = self.quantity, self.symbol
        if symbol.place and symbol.field.kind == "vectors":
            others = [x for place, x in self.truth.items(symbol).items() if place not in ((), symbol.place)]
            so_far = quantity.from_answer({self.name: cast(Value, [*others, value])})
            mark = quantity.mark(self.name, so_far, compare)
            return RIGHT if [f.code for f in mark.findings] == ["incomplete_basis"] else mark
        if symbol.place:
            return compare.mark(value, item_of(self.truth.whole(symbol), symbol.place))
        if symbol.field.kind == "points" and value:  # a line may name some of them
            mark = quantity.mark(self.name, quantity.from_answer({self.name: value}), compare)
            return RIGHT if {f.code for f in mark.findings} & {"incomplete_list", "family_missing"} else mark
        # A field that is stated afresh starts a new attempt, which need not go with the others.
        answer = (
            {self.name: value}
            if self.truth.has(symbol)
            else self.truth.answer(symbol, value, as_rounded=True)
        )
        marks = (quantity.mark(name, quantity.from_answer(answer), compare) for name in reversed(answer))
        return next((mark for mark in marks if not mark.correct), RIGHT)

    def is_a_choice(self) -> bool:
        return not self.is_unique and not self.quantity.is_fixed(self.name, ())

    def values(self) -> tuple[Evaluated, Evaluated]:
        return cast(Evaluated, self.truth.value(self.symbol)), cast(
            Evaluated, self.written.value(self.symbol)
        )

    def _followed(self, beliefs: Beliefs) -> Iterator[Any]:
        kind = self.symbol.quantity
        work = beliefs.without(kind)
        routes: list[Callable[[], Any]] = [
            partial(own.follow, work[kind]) for own in work.rules_from_claims(kind)
        ]
        routes += [lambda: beliefs.work[kind].value]
        if beliefs.other_givens:
            routes += [lambda: work.supposing(work.claims, beliefs.other_givens)[kind].value]
        for route in routes:
            with suppress(*LEADS_NOWHERE):
                if (value := route()) is not None:
                    yield value

    def follows(self, value: Value, compare: Comparer) -> bool:
        """What is false although it comes from true claims alone, such as a T out of order, is a slip."""
        truth, written = self.truth, self.written
        inputs = (kind for own in self.quantity.rules for kind in own.inputs)
        if self._is_due(written, value, compare) and (
            not written.false.isdisjoint(inputs) or not self._is_due(truth, value, compare)
        ):
            return True
        return self._comes_from(written, value, compare) and not self._comes_from(truth, value, compare)

    def _is_due(self, beliefs: Beliefs, value: Value, compare: Comparer) -> bool:
        """Whether a rule gives this very value."""
        for followed in self._followed(beliefs):
            with suppress(*LEADS_NOWHERE):
                due = item_of(self.quantity.as_answer(followed)[self.name], self.symbol.place)
                if _same_shape(value, due) and compare.equal(value, due):
                    return True
        return False

    def _comes_from(self, beliefs: Beliefs, value: Value, compare: Comparer) -> bool:
        """Whether it is as good as one that a rule gives."""
        symbol = self.symbol
        if symbol.field.kind == "vectors" and beliefs.solves_a_false_matrix(value, compare):
            return True
        for followed in () if symbol.place or self.is_unique else self._followed(beliefs):
            with suppress(*LEADS_NOWHERE):
                supposed = Work(beliefs.given, {symbol.quantity: followed})[symbol.quantity]
                if supposed.mark(self.name, supposed.from_answer({self.name: value}), compare).correct:
                    return True
        with suppress(*LEADS_NOWHERE):
            quantity = beliefs.without(symbol.quantity)[symbol.quantity]
            return quantity.rests_on_claims(self.name, beliefs.answer(symbol, value), compare)
        return False

    def record(self, value: Value, true: bool) -> None:
        symbol, written = self.symbol, self.written
        if not true and symbol.field.kind in ("matrix", "number", "polynomial") and not symbol.place:
            for due in (written.whole(symbol), self.truth.whole(symbol)):
                written.mistaken.append((cast(Evaluated, due), cast(Evaluated, value)))
        written.claim(symbol, value)
        if not true:
            written.false.add(symbol.quantity)
        if true and self.is_a_choice() and symbol.field.kind != "points":
            self.truth.claim(symbol, value)

    def takes_converted(self, value: Value) -> bool:
        is_open = not self.symbol.place and self.symbol.quantity not in self.context.names.glossary.asked
        ours = self.quantity.converted(self.name, value) if is_open else None
        if ours is None or not self.is_true(ours, Comparer(hints=False)):
            return False
        self.record(ours, true=True)
        return True

    def explained(self, side: Side, value: Value, mark: Mark) -> list[Message]:
        """As it would be if this were the answer."""
        if self.symbol.quantity is Characteristic and self.truth.given.model != "matrices":
            return []  # its hints speak of a determinant
        if self.symbol.place or side.used or len(self.quantity.fields()) > 1 or self.context.from_zero:
            return super().explained(side, value, mark)
        spend(_EXPLAINING_WORK)  # it runs within limits of its own
        check = Check([Instance(self.quantity)], replace(self.context.options, feedback="hint"))
        check.run({self.name: side.text})
        return check.sentences


class Expression(Subject):
    """Such as A + 2I or det(sI - A). If its value is a quantity's, it makes a claim about that too."""

    def __init__(self, context: Context, side: Side, true: Evaluated, doubtful: bool) -> None:
        super().__init__(context)
        self.side, self.true, self.firm = side, true, not doubtful
        self.field = field_for(true, side.label)
        self.due = fitted(true, self.field)

    @cached_property
    def named(self) -> Named | None:
        glossary = self.context.names.glossary
        labelled = (symbol for symbol in glossary.symbols(self.side.label) if self._has_value(symbol))
        is_polynomial = isinstance(self.true, Rational) and self.true.numerator.degree > 1
        is_telling = is_polynomial or (self.side.used and not is_number(self.true))
        if (symbol := next(labelled, None)) is None and is_telling:
            symbol = next((each for each in glossary.formulas if self._has_value(each)), None)
        return Named(self.context, symbol) if symbol else None

    def _has_value(self, symbol: Symbol) -> bool:
        field = symbol.field
        shape = field.shape if field.kind == "matrix" else (1, 1)
        if shape != as_matrix(self.true).shape or bool(family_of(self.true)) < bool(field.variable):
            return False
        try:
            return Named(self.context, symbol).is_true(fitted(self.true, field), Comparer(hints=False))
        except PastLimit:
            raise
        except LEADS_NOWHERE:
            return False

    @property
    def symbol(self) -> Symbol | None:  # type: ignore[override]
        return self.named.symbol if self.named else None

    @property
    def key(self) -> object:
        return super().key if self.symbol else self.side.label

    @cached_property
    def believed(self) -> Evaluated | None:
        found = self.side.evaluated(self.context, self.written)
        return found[0] if found else None

    def mark(self, value: Value, compare: Comparer) -> Mark:
        return compare.mark(value, self.due)

    def follows(self, value: Value, compare: Comparer) -> bool:
        with suppress(*NO_VALUE):
            if self.believed is not None and compare.equal(value, fitted(self.believed, self.field)):
                return True
        return bool(self.named and self.named.follows(self._as_named(value), compare))

    def values(self) -> tuple[Evaluated, Evaluated] | None:
        return None if self.believed is None else (self.true, self.believed)

    def _as_named(self, value: Value) -> Value:
        assert self.named
        return fitted(cast(Evaluated, value), self.named.field)

    def record(self, value: Value, true: bool) -> None:
        stated = cast(Evaluated, value)
        if self.named:
            self.named.record(self._as_named(value), true)
        if not true and (self.side.used or is_number(self.true)):
            self.written.mistaken += [(due, stated) for due in (self.true, self.believed) if due is not None]
            self._blame_a(stated)

    def _blame_a(self, stated: Evaluated) -> None:
        """A slip in A + 2I or in sI - A is as good as one in A."""
        given = self.written.given.matrices.get("A")
        if not (given and isinstance(stated, Matrix) and isinstance(self.true, Matrix)):
            return
        for side in (1, -1) if given.shape == stated.shape else ():
            rest, error = self.true - given * side, (stated - self.true) * side
            if rest.shifted(rest[0, 0]).is_zero() and not family_of(error):
                self.written.other_givens = {"A": given + constant(error)}

    def explained(self, side: Side, value: Value, mark: Mark) -> list[Message]:
        specific = self.named.explained(side, value, mark) if self.named else []
        return specific or super().explained(side, value, mark)


class Inference:
    """Carries false values into the quantities that are worked out from them, and not yet stated."""

    def __init__(self, context: Context) -> None:
        # Formulas are in our own letters, whatever the page has taken those for.
        names = Names(context.names.glossary)
        self.context = context._replace(names=names, from_zero=True)
        self._side = cache(lambda text: Side(text, names))
        self._inferred: set[Kind] = set()

    def carry_on(self) -> None:
        written = self.context.written
        if not written.mistaken:
            return
        stated = {kind for kind, _ in written.stated}
        before = written.work.claims
        written.work = Work(
            written.given, {x: before[x] for x in before if x in stated or x not in self._inferred}
        )
        self._inferred = set()
        for kind in reversed(self.context.names.glossary.quantities):
            with suppress(*LEADS_NOWHERE):
                quantity: Quantity[Any] = written.work[kind]
                for text in () if kind in stated else quantity.formulas():
                    if (found := self._side(text).evaluated(self.context, written)) and found[1].slips:
                        written.suppose(kind, fitted(found[0], quantity.field()))
                        self._inferred.add(kind)
                        break
        # What is inferred again is no later a claim than it was.
        claims = written.work.claims
        same = (x for x in before if x in claims and (claims[x] is before[x] or claims[x] == before[x]))
        written.work = Work(written.given, {**dict.fromkeys(same), **claims})
