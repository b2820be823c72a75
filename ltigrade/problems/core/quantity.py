"""Named quantities. A problem is a small graph of them, and its type asks for some."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cached_property, partial
from typing import Any, ClassVar, Generic, NamedTuple, TypeAlias, TypeVar, cast

from msgspec.structs import replace

from ltigrade.algebra.values import Value
from ltigrade.grading.credit import is_half_right
from ltigrade.grading.fields import ONLY, Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.tree import Node
from ltigrade.problems.core.canonical import NOT_UNIQUE, Canonical, NotExportable
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.solutions.solution import Plot, Step

V = TypeVar("V")
T = TypeVar("T")
Claims: TypeAlias = Mapping[type["Quantity[Any]"], Any]

BY_TRANSFORM = ("laplace", "z_transform")


class Rule(NamedTuple):
    """How a quantity follows from earlier ones. `follow` gives None if their values lead nowhere."""

    inputs: tuple[type[Quantity[Any]], ...]
    follow: Callable[[Any], Any]
    methods: tuple[str, ...] = ()  # that go this way. With none, it is the way of all other methods
    unless: tuple[str, ...] = ()  # those others that pass none of its inputs


def rule(
    *inputs: type[Quantity[Any]], methods: tuple[str, ...] = (), unless: tuple[str, ...] = ()
) -> Callable[[Callable[[Any], object]], Rule]:
    """Make a method a rule. It reads its inputs as `self[Input].value`."""
    return lambda follow: Rule(inputs, follow, methods, unless)


def leading_to(
    quantities: Iterable[type[Quantity[Any]]], exists: Callable[[type[Quantity[Any]]], bool] = bool
) -> list[type[Quantity[Any]]]:
    """These and all that they follow from, the nearest first."""
    found = list(filter(exists, dict.fromkeys(quantities)))
    for quantity in found:
        inputs = (earlier for own in quantity.rules for earlier in own.inputs)
        found += [earlier for earlier in dict.fromkeys(inputs) if earlier not in found and exists(earlier)]
    return found


def on_the_route(
    quantities: Iterable[type[Quantity[Any]]], method: str | None, is_prescribed: bool
) -> list[type[Quantity[Any]]]:
    """These and those that one method reaches them by, the nearest first.

    Where no method is prescribed, students go the usual way although there is a short cut.
    """
    found = list(quantities)
    for quantity in found:
        named = [own for own in quantity.rules if method in own.methods]
        rules = named or [
            own for own in quantity.rules if not own.methods and not (is_prescribed and method in own.unless)
        ]
        found += [each for each in dict.fromkeys(e for own in rules for e in own.inputs) if each not in found]
    return found


class Work:
    """The quantities of one problem, each worked out once: from the givens, or on from claimed values."""

    def __init__(self, given: Givens, claims: Claims | None = None) -> None:
        self.given = given
        self.claims = claims or {}
        self._made: dict[object, Any] = {}
        self._latest = {claimed: number for number, claimed in enumerate(self.claims, 1)}

    def __getitem__(self, make: Callable[[Work], T]) -> T:
        if make not in self._made:
            self._made[make] = make(self)
        return cast(T, self._made[make])

    def forget(self) -> None:
        """Let go of the quantities. Each points back here, so only a full collection would free them."""
        self._made.clear()

    def supposing(self, claims: Claims, givens: Answer) -> Work:
        """The same problem, as it goes on for a student who takes these values to be right."""
        return Work(self.given.replacing(givens), claims)

    def latest_claim(self, *quantities: type[Quantity[Any]]) -> int:
        """The number of the last claim on which any of them rests, or 0 if there is none."""
        return max(map(self._latest_claim, quantities), default=0) if self.claims else 0

    def _latest_claim(self, quantity: type[Quantity[Any]]) -> int:
        if quantity not in self._latest:
            inputs = (earlier for own in quantity.rules for earlier in own.inputs)
            self._latest[quantity] = self.latest_claim(*inputs)
        return self._latest[quantity]

    def rules_from_claims(self, quantity: type[Quantity[Any]]) -> list[Rule]:
        """First those that go on from the student's latest claim, and do so most directly."""
        return sorted(
            (own for own in quantity.rules if self.latest_claim(*own.inputs)),
            key=lambda own: (-self.latest_claim(*own.inputs), self.claims.keys().isdisjoint(own.inputs)),
        )


class Quantity(Generic[V]):
    """One thing that a student works out, with all that is known of it. See docs/adding-a-type.md.

    The same code runs in both domains: on probes and balls for verdicts, and on closed forms for printing.
    """

    methods: ClassVar[tuple[str, ...]] = ()
    rules: ClassVar[tuple[Rule, ...]] = ()
    counts_from_zero: ClassVar[bool] = False  # whether it is usually written in the time since the start
    entry_letters: ClassVar[tuple[str, ...]] = ()  # with which a label such as p12 can only mean its entry
    __iter__ = None  # `__getitem__` would make it look like a sequence

    def __init_subclass__(cls) -> None:
        cls.rules += tuple(member for member in vars(cls).values() if isinstance(member, Rule))

    def __init__(self, work: Work) -> None:
        self.work = work
        self.given = work.given
        self.domain = work.given.domain
        self.read_givens()

    def __getitem__(self, other: Callable[[Work], T]) -> T:
        """Another quantity of the same problem."""
        return self.work[other]

    def read_givens(self) -> None:
        """Raises `InputError` for givens that do not fit together."""

    def field(self) -> Field:
        raise NotImplementedError

    def derive(self) -> V:
        """A right value, from the givens. Time is counted from t0 or k0."""
        return cast(V, self.rules[0].follow(self))

    @cached_property
    def value(self) -> V:
        if type(self) in self.work.claims:
            return cast(V, self.work.claims[type(self)])
        followed = (own.follow(self) for own in self.work.rules_from_claims(type(self)))
        value: V | None = next((value for value in followed if value is not None), None)
        return self.derive() if value is None else value

    def implied_givens(self, value: V) -> Answer:
        """The givens for which this value would be right, if it describes the whole system."""
        return {}

    def formulas(self) -> Iterable[str]:
        """How it is written in givens and earlier labels, so that a slip in a piece of that is followed."""
        return ()

    def within(self) -> Iterable[Quantity[Any]]:
        """Problems with other givens that are solved on the way, as that of a closed loop's matrix is."""
        return ()

    def is_fixed(self, field: str, stated: Collection[str]) -> bool:
        """Whether a field has just one right value, once those that are `stated` have theirs."""
        try:
            return self.judged_by_key or not any(form.rules or form.counts for form in self.canonical())
        except NotExportable:
            return False

    def rests_on_claims(self, field: str, typed: Answer, compare: Comparer) -> bool:
        """Whether a false value goes on rightly from the claims, in a way that no rule gives."""
        return False

    def converted(self, field: str, value: Value) -> Value | None:
        """What a value by another book's convention is by ours, where the task leaves that open."""
        return None

    def verify(self, value: V) -> bool:
        """Whether a value has the defining property. No key is printed without it."""
        raise NotImplementedError

    def written(self) -> Node | None:
        """How to print the value, where writing it out would not do, as for 3²⁰²⁰."""
        return None

    def judge(self, typed: V, compare: Comparer) -> Mark:
        return compare.mark(cast(Value, typed), cast(Value, self.value))

    def mistakes(self) -> Iterable[Mistake[V]]:
        """The typical mistakes, to be carried out on this very problem."""
        return ()

    def diagnose(self, typed: V, compare: Comparer) -> Iterable[Finding]:
        """What the properties of a wrong value show. Its decimals are as spelled.

        Findings with a code all count. Of the rest, only the first is asked for and shown.
        """
        return ()

    def is_near(self, typed: V, right: Collection[str]) -> bool:
        """Whether a wrong value, with these fields right, came from work on this very problem."""
        return is_half_right(self.fields(), self.as_answer(typed), self.as_answer(self.value))

    def applicable_methods(self) -> tuple[str, ...]:
        """The first is the default."""
        return self.methods

    def steps(self, method: str | None = None) -> Iterable[Step]:
        """The way from the givens, through the steps of the earlier quantities that the method uses."""
        raise NotImplementedError

    def check(self, method: str | None) -> Step:
        """A check that the student can repeat."""
        raise NotImplementedError

    def plots(self) -> Iterable[Plot | None]:
        return ()

    def workings(self) -> Iterable[object]:
        """The values that a student writes down on the way, from which effort is measured."""
        return self.as_answer(self.value).values()

    def canonical(self) -> Iterable[Canonical]:
        """The one right answer that blanks can ask for, field by field. Raises `NotExportable`."""
        if not self.judged_by_key:
            raise NotExportable(NOT_UNIQUE)
        return [Canonical(value, field=name) for name, value in self.as_answer(self.value).items()]

    # The rest is how checking sees any quantity: as an answer of one or more fields.

    def fields(self) -> tuple[Field, ...]:
        return (self.field(),)

    def as_answer(self, value: V) -> Answer:
        return {ONLY: cast(Value, value)}

    def from_answer(self, answer: Answer) -> V:
        return cast(V, answer[ONLY])

    def mark(self, field: str, typed: V, compare: Comparer) -> Mark:
        return self.judge(typed, compare)

    def completed(self, typed: Answer) -> V:
        """A whole value that has these fields."""
        return self.from_answer(
            typed if len(typed) == len(self.fields()) else self.as_answer(self.value) | typed
        )

    @property
    def in_full(self) -> Quantity[Any]:
        """With the fields that are not asked for too."""
        return self

    def claims(self, typed: V) -> Claims:
        return {type(self): typed}

    @property
    def judged_by_key(self) -> bool:
        """Whether a value is right just when it equals the key."""
        return type(self).judge is Quantity.judge


class Group(Quantity[dict[str, V]]):
    """Values that are found and judged together, such as T and J. It has `fields` and `mark` of its own."""

    def as_answer(self, value: dict[str, V]) -> Answer:
        return cast(Answer, value)

    def from_answer(self, answer: Answer) -> dict[str, V]:
        return cast(dict[str, V], answer)

    def mark(self, field: str, typed: dict[str, V], compare: Comparer) -> Mark:
        """`typed` holds just the fields that were typed and have the right shape."""
        return compare.mark(cast(Value, typed[field]), cast(Value, self.value[field]))

    @property
    def judged_by_key(self) -> bool:
        return type(self).mark is Group.mark


class Several(Group[Any]):
    """Single quantities that one problem asks for side by side, each in a field of its own."""

    def __init__(self, work: Work, parts: Mapping[str, type[Quantity[Any]]]) -> None:
        super().__init__(work)
        self.parts = {name: work[part] for name, part in parts.items()}

    def fields(self) -> tuple[Field, ...]:
        return tuple(replace(part.field(), name=name) for name, part in self.parts.items())

    def derive(self) -> dict[str, Any]:
        return {name: part.value for name, part in self.parts.items()}

    def verify(self, value: dict[str, Any]) -> bool:
        return all(part.verify(value[name]) for name, part in self.parts.items())

    def mark(self, field: str, typed: dict[str, Any], compare: Comparer) -> Mark:
        return self.parts[field].judge(typed[field], compare)

    def mistakes(self) -> Iterator[Mistake[dict[str, Any]]]:
        for name, part in self.parts.items():
            yield from (mistake.then(partial(dict.fromkeys, [name])) for mistake in part.mistakes())

    def diagnose(self, typed: dict[str, Any], compare: Comparer) -> Iterator[Finding]:
        for name, part in self.parts.items():
            if not part.judge(typed[name], compare).correct:
                yield from part.diagnose(typed[name], compare)

    def applicable_methods(self) -> tuple[str, ...]:
        """Those of the last part, to which the others lead."""
        return [*self.parts.values()][-1].applicable_methods()

    def steps(self, method: str | None = None) -> Iterable[Step]:
        """Steps that two of the parts share are taken once."""
        options = ((part, part.applicable_methods()) for part in self.parts.values())
        routes = (part.steps(method if method in own else next(iter(own), None)) for part, own in options)
        return dict.fromkeys(each for route in routes for each in route)

    def check(self, method: str | None) -> Step:
        return [*self.parts.values()][-1].check(method)

    def canonical(self) -> Iterable[Canonical]:
        return [replace(form, field=name) for name, part in self.parts.items() for form in part.canonical()]

    def claims(self, typed: dict[str, Any]) -> Claims:
        return {type(part): typed[name] for name, part in self.parts.items()}

    @property
    def judged_by_key(self) -> bool:
        return all(part.judged_by_key for part in self.parts.values())
