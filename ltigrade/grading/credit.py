"""From marks and findings to a score."""

from collections.abc import Iterable, Mapping

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import is_zero
from ltigrade.algebra.regions.region import Region
from ltigrade.algebra.values import Entry, Value, entries_of, is_number, numbers_in
from ltigrade.grading.fields import Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mark
from ltigrade.grading.options import Credit

MOST_FOR_A_WRONG_ANSWER = 0.99


def is_junk(value: Value, givens: Iterable[Matrix[Entry]]) -> bool:
    """Whether a value shows no work: zeros, the identity, or a given copied back."""
    if isinstance(value, str | Region):
        return False
    if isinstance(value, list):
        if value and isinstance(value[0], Matrix):
            return is_junk(Matrix.beside(value), givens)
        return bool(value) and not isinstance(value[0], tuple) and all(map(is_zero, value))
    if not isinstance(value, Matrix):
        return all(map(is_zero, entries_of(value)))
    families = {type(x) for x in value.entries if not is_number(x)}
    alike = (m for m in givens if not families or all(is_number(x) or type(x) in families for x in m.entries))
    return value.is_zero() or any(Comparer().equal(value, m) for m in (Matrix.identity(value.height), *alike))


def is_half_right(fields: Iterable[Field], typed: Answer, key: Answer) -> bool:
    """Of the entries or coefficients. Lists in any order are compared as the polynomials with these roots."""
    right = total = 0
    for field in fields:
        if field.kind == "choice":
            right, total = right + (typed[field.name] == key[field.name]), total + 1
            continue
        mine, theirs = (_coefficients(answer[field.name]) for answer in (typed, key))
        if field.kind == "list":
            mine, theirs = (Polynomial.with_roots(numbers_in(x)).coefficients[:-1] for x in (mine, theirs))
        pairs = [(a, b) for a, b in zip(mine, theirs, strict=False) if not (is_zero(a) and is_zero(b))]
        right += sum(is_zero(a - b) for a, b in pairs)
        total += len(pairs) + abs(len(mine) - len(theirs))
    return 2 * right >= total


def _coefficients(value: Value) -> tuple[Entry, ...]:
    if isinstance(value, Matrix) and value.shape == (1, 1):
        value = value[0, 0]
    if not isinstance(value, Rational):
        return tuple(entries_of(value))
    top, bottom = value.numerator, value.denominator
    return bottom.coefficients[:-1] + (top.coefficients if bottom.degree else top.monic().coefficients[:-1])


def score(marks: Mapping[str, Mark], junk: set[str], findings: Iterable[Finding], credit: Credit) -> float:
    """A wrong answer earns the best of what its fields earn and what its mistakes do."""
    if not credit.partial or junk >= marks.keys():
        return 0.0
    weights = {name: credit.fields.get(name, 1.0) for name in marks}
    coded = [finding for finding in findings if finding.code]

    def share(mark: Mark) -> float:
        # A typical mistake has a share of its own, however little it changes.
        entries = 1.0 if mark.one_slip and not coded else mark.entries
        return 1.0 if mark.correct else max(credit.entries * entries, credit.modes * mark.modes)

    earned = sum(
        weights[name] * share(mark) for name, mark in marks.items() if mark.correct or name not in junk
    ) / (sum(weights.values()) or 1.0)
    worked = any(not mark.correct and name not in junk for name, mark in marks.items())
    # A share that the bank sets for a mistake stands, whatever the entries would earn.
    chosen = [credit.mistakes[f.code] for f in coded if f.code in credit.mistakes]
    if worked:
        earned = max(chosen) if chosen else max([earned, *(finding.share for finding in coded)])
    return round(min(earned, MOST_FOR_A_WRONG_ANSWER), 4)
