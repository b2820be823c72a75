"""Judging an answer that is not exactly right, with its numerals taken as roundings."""

from collections.abc import Mapping

from flint import arb
from msgspec.structs import replace

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.numbers.scalars import is_zero
from ltigrade.algebra.values import Value, entries_of, numbers_in
from ltigrade.grading.answers import Reading
from ltigrade.grading.fields import Answer
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mark, all_right
from ltigrade.grading.options import Options
from ltigrade.grading.rounding.numerals import Numerals, counts
from ltigrade.grading.rounding.tolerance import Scale, Tolerance
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Number, Quotient, Sum, walk
from ltigrade.problems.core.instance import Instance

# Of the allowance, to see whether the key or a mistake is nearer.
_SHARES = (0.0, 1 / 16, 1 / 8, 1 / 4, 1 / 2)
_NOT_EXACT = Finding("This is a rounding, and the exact value is asked for.", "not_exact", 0.5)
CHANGES_BEHAVIOUR = Finding(
    "Rounded this far, your answer behaves differently in the long run. Give more digits.",
    "too_few_digits",
    0.5,
)


def _lacks_a_small_term(typed: Value, key: Value) -> bool:
    return any(
        100 * scale.smallest < scale.largest
        for mine, true in zip(entries_of(typed), entries_of(key), strict=False)
        if isinstance(mine, ModeSum) and isinstance(true, ModeSum) and len(mine.terms) < len(true.terms)
        for scale in [Scale.of(c for _, _, c in true.terms)]
    )


def may_be_rounded(instance: Instance, readings: Mapping[str, Reading], options: Options) -> bool:
    """Whether a numeral may be a rounding, or a term may have been too small to write."""
    trees = (reading.tree for reading in readings.values() if not reading.field.whole)
    return any(counts(node, options) for tree in trees for node in walk(tree) if type(node) is Number) or any(
        reading.value is not None and _lacks_a_small_term(reading.value, instance.key[name])
        for name, reading in readings.items()
    )


def _adds_fractions(reading: Reading) -> bool:
    if reading.field.variable in ("t", "k"):  # only rational functions are compared as sums of fractions
        return False
    sums = (node for node in walk(reading.tree) if type(node) is Sum)
    below = (part.denominator for node in sums for part in walk(node) if type(part) is Quotient)
    return any(type(part) is Name and part.name == reading.variable for node in below for part in walk(node))


class AsRounded:
    """`typed` holds the values of the readings, with their numerals as spelled."""

    def __init__(
        self, instance: Instance, readings: Mapping[str, Reading], typed: Answer, options: Options
    ) -> None:
        self.instance, self.readings, self.typed, self.options = instance, readings, typed, options
        self.has_decimals = any(reading.has_decimals for reading in readings.values())
        self.values = self._values(coarse=False)
        origin, given = instance.scope.origin, instance.given
        largest = Scale.of(numbers_in([*given.matrices.values()])).largest
        self.tolerance = Tolerance(
            options,
            origin,
            shifted=not is_zero(origin) and any(reading.shifts_time for reading in readings.values()),
            discrete=given.discrete or any(reading.variable == "z" for reading in readings.values()),
            givens=largest if largest > 0 else arb(1),
            beside_decimals=self.has_decimals,
            in_fractions=any(map(_adds_fractions, readings.values())),
        )

    def _values(self, coarse: bool) -> Answer:
        values = {}
        for name, value in self.typed.items():
            reading = self.readings[name]
            numerals = Numerals(reading.tree, self.options, coarse)
            values[name] = value if numerals.are_exact else reading.value_in(self.instance.scope, numerals)
        return values

    def _marks(self, carried: float) -> dict[str, Mark]:
        compare = Comparer(replace(self.tolerance, carried=carried), hints=carried >= 1)
        return self.instance.marks(self.values, compare)

    def judge(self) -> tuple[dict[str, Mark], list[Finding]]:
        key, compare = self.instance.key, Comparer(self.tolerance)
        is_plain = not self.has_decimals and self.instance.quantity.judged_by_key
        if is_plain and not any(compare.equal(value, key[name]) for name, value in self.values.items()):
            return {}, []  # whole numbers are seldom roundings, so no time goes on saying where they fail
        marks = self._marks(1.0)
        if not all_right(marks):
            return marks, self._too_coarse()
        if self.options.exact:
            return marks, [_NOT_EXACT]
        return self._unless_a_mistake_is_nearer(marks), []

    def _unless_a_mistake_is_nearer(self, marks: dict[str, Mark]) -> dict[str, Mark]:
        """Euler's matrices lie within 1% of a zero-order hold, and are still another method."""
        instance = self.instance
        if len(self.values) < len(instance.fields) or all_right(self._marks(0.0)):
            return marks
        rivals = [
            outcome
            for _, outcome in instance.outcomes
            if instance.is_outcome(self.values, outcome, Comparer(self.tolerance))
            and not instance.is_right(outcome)
        ]
        for share in _SHARES if rivals else ():
            if all_right(nearer := self._marks(share)):
                break
            compare = Comparer(replace(self.tolerance, carried=share))
            if any(instance.is_outcome(self.values, outcome, compare) for outcome in rivals):
                return nearer
        return marks

    def _too_coarse(self) -> list[Finding]:
        compare = Comparer(replace(self.tolerance, coarse=True), hints=False)
        if all_right(self.instance.marks(self.values, compare)):
            return [CHANGES_BEHAVIOUR]
        if self.has_decimals and all_right(self.instance.marks(self._values(coarse=True), compare)):
            hint = Message("This is rounded too coarsely. {rule}", rule=self.options.rounding_rule())
            return [Finding(hint, "too_few_digits", 0.5)]
        return []
