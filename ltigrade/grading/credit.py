"""From marks and findings to a score."""

from collections.abc import Iterable, Mapping

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import is_zero
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import Value
from ltigrade.grading.marks import Finding, Mark
from ltigrade.grading.options import Credit

MOST_FOR_A_WRONG_ANSWER = 0.99


def is_junk(value: Value, givens: Iterable[Matrix]) -> bool:
    """Whether a value shows no work: zeros, the identity, or a given copied back."""
    if isinstance(value, str):
        return False
    if isinstance(value, list):
        if value and isinstance(value[0], Matrix):
            return is_junk(Matrix.beside(value), givens)
        return bool(value) and not isinstance(value[0], tuple) and all(map(is_zero, value))
    if not isinstance(value, Matrix):
        return is_zero(value)
    return value.is_zero() or any(
        Comparer().equal(value, other) for other in (Matrix.identity(value.height), *givens)
    )


def score(marks: Mapping[str, Mark], junk: set[str], findings: Iterable[Finding], credit: Credit) -> float:
    """A wrong answer earns the best of what its fields earn and what its mistakes do."""
    if not credit.partial or junk >= marks.keys():
        return 0.0
    weights = {name: credit.fields.get(name, 1.0) for name in marks}
    earned = sum(
        weights[name]
        * (1.0 if mark.correct else max(credit.entries * mark.entries, credit.modes * mark.modes))
        for name, mark in marks.items()
        if mark.correct or name not in junk
    ) / (sum(weights.values()) or 1.0)
    coded = [finding for finding in findings if finding.code]
    worked = any(not mark.correct and name not in junk for name, mark in marks.items())
    # A share that the bank sets for a mistake stands, whatever the entries would earn.
    chosen = [credit.mistakes[f.code] for f in coded if f.code in credit.mistakes]
    if worked:
        earned = max(chosen) if chosen else max([earned, *(finding.share for finding in coded)])
    return round(min(earned, MOST_FOR_A_WRONG_ANSWER), 4)
