"""The values of the parameters for which a system has a property, whichever it is."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import chain, groupby, islice
from typing import ClassVar, cast

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import factors, split_symbolic
from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.assumptions import Assumptions
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import ONE, Scalar, ball
from ltigrade.algebra.numbers.symbolic import shared_atoms
from ltigrade.algebra.regions.cells import Cylinders
from ltigrade.algebra.regions.inequalities import has_sign, is_algebraic, is_defined
from ltigrade.algebra.regions.predicates import ALWAYS, NEVER, NULL, Predicate, SignOf, every, some
from ltigrade.algebra.regions.reals import Sample
from ltigrade.algebra.regions.region import Region
from ltigrade.algebra.regions.search import example, letters_within, plain_samples
from ltigrade.algebra.regions.simplest import simplest
from ltigrade.algebra.values import has_balls
from ltigrade.errors import InputError, PastLimit, Undecided
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.grading.regions import as_meant
from ltigrade.notation.evaluate import Evaluator, Undefined
from ltigrade.notation.express import express
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.express.regions import as_scalar
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Node, Relation, Words
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Step

Values = Mapping[str, Scalar]
_MOST_TRIED = 40  # cells in which a key is put to the definition
_SPARE_WORK = 400_000  # for what a solution can do without


def value_at(x: Scalar, values: Values) -> Scalar:
    """Raises `Undefined`."""
    exact = not has_balls([*values.values()])
    found = (Evaluator(values, CLOSED_FORM) if exact else Evaluator(values))(express(x))
    assert isinstance(found, Scalar)
    return found


def matrix_at(matrix: Matrix, values: Values) -> Matrix:
    return matrix.map(lambda x: value_at(x, values))


def factors_of(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """With several letters, the search for repeated factors is dear, and is spared where it can be."""
    letters = shared_atoms(*polynomial.coefficients)
    if letters and all(atom.kind == "parameter" for atom in letters):
        pieces = split_symbolic(polynomial)
        if sum(piece.degree for piece in pieces) == polynomial.degree:
            return [(piece, 1) for piece in pieces]
    return factors(polynomial)


def deciding(numbers: Iterable[Scalar], letters: Assumptions) -> tuple[list[int], Predicate]:
    """The places of a few numbers that vanish only where all do, and where that is."""
    kept, vanish = [], ALWAYS
    for n, x in enumerate(numbers):
        zero = has_sign(x, NULL, letters)
        if example(vanish & ~zero) is not None:
            kept.append(n)
            if example(vanish := vanish & zero) is None:
                return kept, NEVER
    return kept, vanish


def assigned(values: Values) -> list[Node]:
    return [Relation((express_symbol(name), express(x)), ("=",)) for name, x in values.items()]


def run_on(blocks: Iterable[Block]) -> Iterator[Block]:
    """Sentences that follow each other make one paragraph."""
    for is_prose, group in groupby(blocks, lambda block: isinstance(block, Paragraph)):
        if is_prose:
            yield Paragraph(tuple(run for each in group for run in (" ", *cast(Paragraph, each).runs))[1:])
        else:
            yield from group


class ParameterCondition(SystemQuantity[Region]):
    """Where the givens have no value, the property counts as lacking."""

    adjective: ClassVar[str]
    synonyms: ClassVar[tuple[str, ...]] = ()
    opposites: ClassVar[tuple[str, ...]] = ()

    def numbers(self) -> list[Scalar]:
        """Those of the givens on which the property depends."""
        raise NotImplementedError

    def predicate(self) -> Predicate:
        """Where the property holds, if the givens have values there."""
        raise NotImplementedError

    def holds_for(self, values: Values) -> bool:
        """By the definition."""
        raise NotImplementedError

    def evidence(self, values: Values) -> list[Block]:
        """What a student works out to see whether it holds for these values."""
        raise NotImplementedError

    def working(self) -> Iterable[Step]:
        raise NotImplementedError

    def proviso(self) -> Predicate:
        """What the question takes for granted, beyond `assume`."""
        return ALWAYS

    def read_givens(self) -> None:
        if not self.given.parameters:
            raise InputError("The givens hold no parameter to find a condition on. Put a letter into them.")
        if not all(map(is_algebraic, self.numbers())):
            raise InputError(
                "The givens must be real, and hold no function but square roots and absolute values. Write "
                "π and the like as decimals, and a term such as exp(-T) as a letter of its own."
            )
        self.letters = Assumptions(self.given.assumptions.names)
        self.assumed = self.given.assumptions.predicate
        self.space = Region(self.letters.names, ALWAYS, self.assumed & self.proviso())

    def field(self) -> Field:
        words = [self.adjective, *self.synonyms]
        verdicts = dict.fromkeys(words, "yes") | dict.fromkeys(
            [*(f"not {w}" for w in words), *self.opposites], "no"
        )
        return Field("condition", Words(f"{self.adjective} for"), synonyms=verdicts)

    @cached_property
    def defined(self) -> Predicate:
        return every(dict.fromkeys(is_defined(x, self.letters) for x in self.numbers()))

    def region(self, predicate: Predicate) -> Region:
        return self.space.where(simplest(self.space.where(predicate)))

    def derive(self) -> Region:
        return self.region(self.defined & self.predicate())

    def named(self, sample: Sample) -> Values:
        """A letter that makes no difference is 1."""
        return {name: as_scalar(sample.get(n, ONE)) for n, name in enumerate(self.letters.names)}

    def _samples(self, value: Region) -> Iterator[Sample]:
        """From the cells that the value and the working make, and beyond a plane plain ones too."""
        whole = every([value.allowed, value.predicate, self.defined, self.predicate()])
        if len(letters := letters_within(whole)) > 2:
            return filter(value.allowed.holds_at, plain_samples(letters))
        cells = [cell.sample for cell in Cylinders(whole.boundaries()).cells(value.allowed)]
        return iter(cells[:: 1 + len(cells) // _MOST_TRIED])

    def verify(self, value: Region) -> bool:
        for sample in islice(self._samples(value), _MOST_TRIED // (1 + self.order // 4)):
            values = {name: x if type(x) is fmpq else ball(x) for name, x in self.named(sample).items()}
            with suppress(Undecided):  # roots that meet at an irrational point
                holds = self.defined.holds_at(sample) and self.holds_for(values)
                if holds != value.predicate.holds_at(sample):
                    return False
        return True

    @property
    def order(self) -> int:
        return self.A.height

    def mistake(self, finding: Finding, predicate: Callable[[], Predicate]) -> Mistake[Region]:
        """Left out where it leads to the key, to all values or to none."""

        def carry_out() -> Region | None:
            wrong = self.region(predicate())
            tells = (
                wrong.predicate not in (ALWAYS, NEVER) and self.value.difference(wrong.predicate) is not None
            )
            return wrong if tells else None

        return finding.giving(carry_out)

    def mistakes(self) -> Iterable[Mistake[Region]]:
        hint = Message("These are the values for which it is not {adjective}.", adjective=self.adjective)
        yield self.mistake(Finding(hint, "opposite_condition", 0.5), lambda: ~self.value.predicate)

    def diagnose(self, typed: Region, compare: Comparer) -> Iterable[Finding]:
        key, mine = self.value.predicate, as_meant(typed, self.value, None)
        secret = [b for b in key.boundaries() if b not in mine.boundaries()]
        discreet = self.space.allowed & ~some(SignOf((boundary,), NULL) for boundary in secret)
        sample = example(discreet & ((mine & ~key) | (key & ~mine)))
        if sample is None or not all(isinstance(x, fmpq) for x in sample.values()):
            yield Finding(
                "Your condition is right nearly everywhere. Look at the end points, and at the special "
                "values for which something in the working vanishes."
            )
            return
        sample = dict.fromkeys(range(len(self.letters.names)), ONE) | dict(sample)
        hint = (
            "Try {values}: your condition {extra?takes that in, but there it is not|leaves that out, but "
            "there it is} {adjective}."
        )
        values = assigned(
            {name: x for name, x in self.named(sample).items() if name in self.given.parameters}
        )
        yield Finding(Message(hint, values=values, extra=mine.holds_at(sample), adjective=self.adjective))

    def solved(self, shown: Node, predicate: Predicate) -> Block:
        """A requirement, with the values that meet it whatever is assumed."""
        whole = Region(self.letters.names, predicate)
        found = express(whole.where(met := simplest(whole)))
        if met in (ALWAYS, NEVER):
            return say("{shown} {always?always|never} holds.", shown=shown, always=met == ALWAYS)
        return Display(shown if found == shown else Relation((shown, found), ("=>",)))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield from self.working()
        text = (
            "{undefined?The givens have values only where {defined}. }"
            "{narrowed?Within what is assumed, it|It} is {adjective} for"
        )
        defined = self.region(self.defined)
        holes = {"undefined": defined.predicate != ALWAYS, "defined": express(defined)}
        yield step(
            "Put it together",
            "Keep the values that meet every requirement.",
            say(text, narrowed=self.space.allowed != ALWAYS, adjective=self.adjective, **holes),
            Display(express(self.value)),
        )

    def _trials(self) -> Iterator[Values]:
        """One inside and one outside."""
        for side in (self.value.predicate, ~self.value.predicate):
            with suppress(PastLimit), work_limit(_SPARE_WORK):
                if (sample := example(self.space.allowed & self.defined & side)) is not None:
                    yield self.named(sample)

    def check(self, method: str | None) -> Step:
        blocks: list[Block] = []
        for values in list(self._trials()):
            with suppress(Undefined, Undecided):
                verdict = say(
                    "So there it is {holds?|not }{adjective}.",
                    holds=self.holds_for(values),
                    adjective=self.adjective,
                )
                blocks += run_on(
                    [say("Take {values}.", values=assigned(values)), *self.evidence(values), verdict]
                )
        return step("Check", "Put in numbers that meet the condition, and numbers that do not.", *blocks)

    def workings(self) -> Iterable[object]:
        return self.numbers()

    def question(self) -> Paragraph:
        """What is asked, without the provisos."""
        raise NotImplementedError

    def task(self) -> Paragraph:
        unassumed = Region(self.letters.names, self.proviso(), self.assumed)
        if unassumed.is_everything():
            return self.question()
        proviso = express(Region(self.letters.names, self.proviso()))
        return Paragraph(tuple(chain(self.question().runs, say(" Take {proviso}.", proviso=proviso).runs)))

    @property
    def unknowns(self) -> list[Node]:
        return [*map(express_symbol, sorted(self.given.parameters))]
