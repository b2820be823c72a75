"""Comparing a typed value with the key's, in normal form and mode by mode."""

import re
from collections.abc import Iterable, Sequence

from flint import acb, arb

from ltigrade.algebra.limits import spend
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum, Term
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.rounded import Rounded, spelled
from ltigrade.algebra.scalars import HALF, ONE, ZERO, Scalar, ball, bucket, is_real, is_zero, same, to_complex
from ltigrade.algebra.values import entries_of, is_number, numbers_in
from ltigrade.grading.fields import Value
from ltigrade.grading.marks import RIGHT, Finding, Mark
from ltigrade.grading.subspaces import nearest_solution
from ltigrade.grading.tolerance import Tolerance, size
from ltigrade.notation.express import express
from ltigrade.notation.plain import to_plain

_LISTED = 4  # wrong entries or modes named in a hint


def _all_terms(x: ModeSum) -> list[Term]:
    return [*x.terms, *x.impulses, *(term for _, late in x.delayed for term in late)]


def _largest(numbers: Iterable[Scalar]) -> arb:
    return max(map(size, numbers), default=arb(0))


def _coefficients(x: Scalar) -> Sequence[Scalar]:
    if isinstance(x, ModeSum):
        return [c for _, _, c in _all_terms(x)]
    return x.numerator.coefficients if isinstance(x, Rational) else [x]


def in_words(items: Sequence[str]) -> str:
    shown = [*items[:_LISTED], "others"] if len(items) > _LISTED else items
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]}"


def _same_terms(typed: tuple[Term, ...], key: tuple[Term, ...]) -> bool:
    return len(typed) == len(key) and all(
        any(power == n and same(rate, r) and same(c, d) for r, n, d in key) for rate, power, c in typed
    )


def _identical(typed: Scalar, key: Scalar) -> bool:
    if isinstance(typed, ModeSum) and isinstance(key, ModeSum) and not typed.delayed and not key.delayed:
        return _same_terms(typed.terms, key.terms) and _same_terms(typed.impulses, key.impulses)
    if isinstance(typed, Rational) and isinstance(key, Rational):
        pairs = ((typed.denominator, key.denominator), (typed.numerator, key.numerator))
        return all(p.degree == q.degree and all(map(same, p.coefficients, q.coefficients)) for p, q in pairs)
    return typed == key if isinstance(typed, str | tuple) else same(typed, key)


class Comparer:
    """With no `tolerance`, equality is exact. With one, it applies where the typed value is `Rounded`."""

    def __init__(self, tolerance: Tolerance | None = None) -> None:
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
            return map(_identical, typed, key)
        rounding = _Rounding(self.tolerance, _largest(c for x in key for c in _coefficients(x)))
        return map(rounding.close, typed, key)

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
        impulses = any(x.impulses or x.delayed for x in (*key, *map(family.lift, typed)))
        return len(right) / max(len(true_rates) + len(foreign) + impulses, 1), " ".join(sentences)

    def mark_unordered(self, typed: list[Scalar], key: list[Scalar], noun: str = "eigenvalue") -> Mark:
        scale = _largest(key) if self.tolerance else arb(0)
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
        texts = list(dict.fromkeys(to_plain(express(_shown(x))) for x in unknown or strays))
        if unknown:
            hint = f"{in_words(texts)} {'are' if len(texts) > 1 else 'is'} not among the {noun}s."
        elif strays:
            hint = f"{in_words(texts)} {'are' if len(texts) > 1 else 'is'} listed too often."
        else:
            hint = f"At least one {noun} is missing. Write a repeated one as often as it occurs."
        return Mark(False, (len(key) - len(left)) / max(len(key), len(typed)), findings=(Finding(hint),))


def _shown(x: Scalar) -> Scalar:
    """A typed decimal is quoted as a decimal."""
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
    name = re.sub(r"(?<=\d)\*(?=[tk])", "", to_plain(express(family(terms))).replace("exp(", "e^("))
    return name.replace("*cos(", " cos/sin(") if "*cos(" in name else name.replace("cos(", "cos/sin(")


class _Rounding:
    """The rounding rule for the entries of one answer, whose largest true coefficient is `scale`."""

    def __init__(self, tolerance: Tolerance, scale: arb) -> None:
        self.tolerance = tolerance
        self.scale = scale

    def close(self, typed: Scalar, key: Scalar) -> bool:
        if not any(type(x) is Rounded for x in numbers_in(typed)):
            return _identical(typed, key)
        if is_number(typed) and is_number(key):
            return self.tolerance.close(typed, key, self.scale)
        kind = type(typed if is_number(key) else key)
        typed, key = kind.lift(typed), kind.lift(key)
        return self._rationals(typed, key) if kind is Rational else self._mode_sums(typed, key)

    def _mode_sums(self, typed: ModeSum, key: ModeSum) -> bool:
        onsets = [onset for onset, _ in typed.delayed + key.delayed]
        late = (
            [next((terms for time, terms in x.delayed if same(time, onset)), ()) for x in (typed, key)]
            for onset in onsets
        )
        pairs = ([typed.terms, key.terms], [typed.impulses, key.impulses], *late)
        return all(self._terms(mine, theirs, self.scale) for mine, theirs in pairs)

    def _terms(self, typed: Sequence[Term], key: Sequence[Term], scale: arb, halves: bool = True) -> bool:
        rates = [rate for rate, _, _ in key]
        fastest = _largest(rates)
        spend(10 * len(typed) * len(key))
        gathered: dict[tuple[int, int], list[Scalar]] = {}
        for rate, power, c in typed:
            nearest = min(
                range(len(key)), key=lambda n: abs(to_complex(spelled(rate) - rates[n])), default=None
            )
            if nearest is not None and self.tolerance.close(rate, rates[nearest], fastest, rate=True):
                gathered.setdefault((nearest, power), []).append(c)
            elif not self.tolerance.close(c, ZERO, scale):
                return False
        for rate, power, true in key:
            first = next(n for n, other in enumerate(rates) if other is rate or same(other, rate))
            parts = gathered.pop((first, power), [])
            total = sum(parts, ZERO)
            # Large terms with nearly equal rates that cancel are another function, not a rounding.
            if len(parts) > 1 and _largest(parts) > 10 * size(true):
                return False
            if not self.tolerance.close(total, true, scale, paired=halves and not is_real(rate)):
                return False
        return all(self.tolerance.close(c, ZERO, scale) for parts in gathered.values() for c in parts)

    def _polynomials(self, typed: Polynomial, key: Polynomial, scale: arb) -> bool:
        powers = range(max(typed.degree, key.degree) + 1)
        return all(self.tolerance.close(typed.coefficient(n), key.coefficient(n), scale) for n in powers)

    def _rationals(self, typed: Rational, key: Rational) -> bool:
        if (
            typed.denominator.degree == key.denominator.degree
            and self._polynomials(typed.denominator, key.denominator, _largest(key.denominator.coefficients))
            and self._polynomials(
                typed.numerator, key.numerator, _largest(key.numerator.coefficients) or self.scale
            )
        ):
            return True
        if not 0 < typed.denominator.degree <= 16:
            return False
        # Rounded partial fractions, or a common factor that rounding keeps from cancelling.
        plain = Rational(
            *(Polynomial(map(spelled, p.coefficients)) for p in (typed.numerator, typed.denominator))
        )
        (whole, fractions), (true_whole, true_fractions) = plain.partial_fractions(), key.partial_fractions()
        poles_rounded = any(type(c) is Rounded for c in typed.denominator.coefficients)
        loose = [(_loose(pole) if poles_rounded else pole, order, _loose(c)) for pole, order, c in fractions]
        scale = _largest([*true_whole.coefficients, *(c for _, _, c in true_fractions)]) or self.scale
        return self._polynomials(
            Polynomial(map(_loose, whole.coefficients)), true_whole, scale
        ) and self._terms(loose, true_fractions, scale, halves=False)


def _loose(x: Scalar) -> Rounded:
    """A number that depends on decimals in a way that is no longer known."""
    radius = arb(0, size(x) / 10**20 + arb(10) ** -30)
    return Rounded(x, acb(radius, radius))
