"""Comparing a typed value with the key's, in normal form and mode by mode."""

import re
from collections.abc import Iterable, Sequence

from flint import arb

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum, Term
from ltigrade.algebra.rounded import Rounded, spelled
from ltigrade.algebra.scalars import HALF, ONE, Scalar, ball, bucket, is_real, is_zero, same, to_complex
from ltigrade.algebra.values import entries_of
from ltigrade.grading.fields import Value
from ltigrade.grading.marks import RIGHT, Finding, Mark
from ltigrade.grading.rounding import Rounding, identical, largest
from ltigrade.grading.subspaces import nearest_solution
from ltigrade.grading.tolerance import Tolerance
from ltigrade.notation.express import express
from ltigrade.notation.write.plain import to_plain
from ltigrade.phrases import listed

_LISTED = 4  # wrong entries or modes named in a hint


def in_words(items: Sequence[str]) -> str:
    return listed([*items[:_LISTED], "others"] if len(items) > _LISTED else items)


class Comparer:
    """With no `tolerance`, equality is exact. With one, it applies where the typed value is `Rounded`."""

    def __init__(self, tolerance: Tolerance | None = None, hints: bool = True) -> None:
        self.hints = hints  # off where only the score is wanted
        self.tolerance = tolerance

    def equal(self, typed: Value, key: Value) -> bool:
        if isinstance(typed, Matrix) and isinstance(key, Matrix) and typed.shape != key.shape:
            return False
        mine, theirs = entries_of(typed), entries_of(key)
        if mine and theirs and isinstance(mine[0], Matrix):
            return len(mine) == len(theirs) and all(map(self.equal, mine, theirs))
        return len(mine) == len(theirs) and all(self._agreement(mine, theirs))

    def _agreement(self, typed: list[Scalar], key: list[Scalar]) -> Iterable[bool]:
        if self.tolerance is None or any(isinstance(x, str | tuple) for x in key):
            return map(identical, typed, key)
        return map(Rounding(self.tolerance, key).close, typed, key)

    def solves(self, matrix: Matrix, typed: Matrix, right: Matrix | None = None) -> bool:
        """Whether a typed column is a solution of matrix·x = right (or 0), or a rounding of one."""
        return nearest_solution(matrix, typed, right, self.tolerance) is not None

    def mark(self, typed: Value, key: Value) -> Mark:
        if isinstance(key, str):
            return RIGHT if typed == key else Mark(correct=False)
        mine, theirs = entries_of(typed), entries_of(key)
        if len(mine) != len(theirs):
            return Mark(correct=False)
        right = list(self._agreement(mine, theirs))
        if all(right):
            return RIGHT
        # A zero where the key has one shows no work.
        telling = [ok for ok, x in zip(right, theirs, strict=True) if not (ok and is_zero(x))]
        width = key.width if isinstance(key, Matrix) else 1
        places = tuple((n // width + 1, n % width + 1) for n, ok in enumerate(right) if not ok)
        modes, hint = self._mark_modes(mine, theirs) if isinstance(theirs[0], ModeSum) else (0.0, "")
        hints = [hint]
        if len(right) > 1 and any(right):
            names = [f"({i},{j})" if width > 1 else str(i) for i, j in places]
            hints.insert(0, f"Look again at entr{'ies' if len(names) > 1 else 'y'} {in_words(names)}.")
        findings = tuple(Finding(hint) for hint in hints if hint)
        return Mark(False, sum(telling) / len(telling), modes, places if len(right) > 1 else (), findings)

    def _mark_modes(self, typed: list[ModeSum], key: list[ModeSum]) -> tuple[float, str]:
        """The share of right modes, and a hint that names only modes that were typed."""
        family = type(key[0])
        true_rates = _by_mode(key)
        right, wrong, foreign = (list[Scalar]() for _ in range(3))
        for rate, terms in _by_mode([family.lift(x) for x in typed]).values():
            due = next((ts for r, ts in true_rates.values() if self.equal(rate, r)), None)
            if due is None:
                foreign.append(rate)
            else:
                agree = self.equal([family(tuple(t)) for t in terms], [family(tuple(t)) for t in due])
                (right if agree else wrong).append(rate)

        def named(rates: list[Scalar]) -> str:
            return in_words([_mode_name(family, rate) for rate in rates[: _LISTED + 1]])

        impulses = any(x.impulses or x.delayed for x in (*key, *map(family.lift, typed)))
        share = len(right) / max(len(true_rates) + len(foreign) + impulses, 1)
        if not self.hints:
            return share, ""
        sentences = []
        if right and wrong:
            sentences.append(f"The {named(right)} terms are right, the {named(wrong)} terms are not.")
        elif right and len(right) < len(true_rates):
            sentences.append(f"The {named(right)} terms are right, but they are not the whole answer.")
        elif right and not foreign:
            sentences.append(f"The {named(right)} terms are right: check the impulses and steps.")
        elif wrong and (len(typed) == 1 or len(wrong) > 1):
            sentences.append(f"The {named(wrong)} terms belong in the answer, but check their coefficients.")
        if foreign:
            sentences.append(f"The {named(foreign)} terms do not belong in the answer.")
        return share, " ".join(sentences)

    def mark_unordered(self, typed: list[Scalar], key: list[Scalar], noun: str = "eigenvalue") -> Mark:
        scale = largest(key) if self.tolerance else arb(0)
        left, strays = list(key), []
        # Exact matches go first, so that a rounding never takes another's partner.
        for value in sorted(typed, key=lambda x: not any(same(spelled(x), true) for true in key)):
            left.sort(key=lambda true: abs(to_complex(spelled(value) - true)))
            if left and (
                self.tolerance.close(value, left[0], scale) if self.tolerance else same(value, left[0])
            ):
                left.pop(0)
            else:
                strays.append(value)
        if not left and not strays:
            return RIGHT
        unknown = [x for x in strays if not any(self.equal(x, true) for true in key)]
        texts = list(dict.fromkeys(_quoted(_shown(x)) for x in unknown or strays))
        if unknown:
            hint = f"{in_words(texts)} {'are' if len(texts) > 1 else 'is'} not among the {noun}s."
        elif strays:
            hint = f"{in_words(texts)} {'are' if len(texts) > 1 else 'is'} listed too often."
        else:
            hint = f"At least one {noun} is missing. Write a repeated one as often as it occurs."
        return Mark(False, (len(key) - len(left)) / max(len(key), len(typed)), findings=(Finding(hint),))


def _quoted(value: Value) -> str:
    """Plain text, with no zeros added to a typed decimal."""
    return re.sub(r"(\.\d+?)0+\b", r"\1", to_plain(express(value)))


def _shown(x: Scalar) -> Scalar:
    return ball(x) if type(x) is Rounded else x


def _by_mode(entries: list[ModeSum]) -> dict[float, tuple[Scalar, list[list[Term]]]]:
    """For each rate, every entry's terms. A rate and its conjugate make one mode."""
    modes: dict[float, tuple[Scalar, list[list[Term]]]] = {}
    for n, entry in enumerate(entries):
        for term in entry.terms:
            upper = term[0] if to_complex(term[0]).imag >= -1e-30 else term[0].conjugate()
            place = bucket(upper)
            if place not in modes:
                modes[place] = (upper, [[] for _ in entries])
            modes[place][1][n].append(term)
    return modes


def _mode_name(family: type[ModeSum], rate: Scalar) -> str:
    if same(rate, family.constant_rate):
        return "constant or polynomial"
    shown = _shown(rate)
    terms = ((shown, 0, ONE),) if is_real(shown) else ((shown, 0, HALF), (shown.conjugate(), 0, HALF))
    # As a student would type it: e^(-2t), not exp(-2*t).
    name = re.sub(
        r"(?<=\d)\*(?=[tk])", "", _quoted(family(terms)).replace("exp(", "e^(").replace("^(t)", "^t")
    )
    return name.replace("*cos(", " cos/sin(") if "*cos(" in name else name.replace("cos(", "cos/sin(")
