"""Whether a wrong value is one slip away from the key, so that it earns more than a fragment does."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import accumulate

from ltigrade.algebra.forms.modes import ModeSum, OutsideFamily
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.numbers.rounded import spelled
from ltigrade.algebra.numbers.scalars import Scalar, conjugate, is_real, is_zero, reciprocal, same
from ltigrade.algebra.values import Entry, as_constant
from ltigrade.errors import LtigradeError
from ltigrade.notation.message import Message

Equal = Callable[[Entry, Entry], bool]

_FEWEST = 3  # numbers in an answer. With fewer, another student's is too often one slip away
_WORK = 30_000


def _differing(typed: Polynomial, key: Polynomial, equal: Equal) -> int:
    count = max(typed.degree, key.degree) + 1
    return sum(not equal(typed.coefficient(n), key.coefficient(n)) for n in range(count))


def _size(x: Entry) -> int:
    """How many numbers have to be found for it."""
    if isinstance(x, ModeSum):
        return len(x.all_terms) + len(x.impulses) + len({repr(rate) for rate, _, _ in x.all_terms})
    if isinstance(x, Rational):
        top = x.numerator.degree + bool(x.denominator.degree)
        return 0 if x.is_zero() else top + x.denominator.degree
    return not is_zero(x)


def _in_fraction(typed: Rational, key: Rational, equal: Equal) -> list[Message] | None:
    above, below = (
        _differing(*pair, equal)
        for pair in ((typed.numerator, key.numerator), (typed.denominator, key.denominator))
    )
    if not key.denominator.degree:
        is_slip = above == 1 and not below and typed.numerator.degree == key.numerator.degree
        return [Message("All coefficients but one are right.")] if is_slip else None
    if not above and typed.denominator.degree == key.denominator.degree and below == 1:
        return [Message("The numerator is right, and so is all of the denominator but one coefficient.")]
    if below or typed.is_zero():
        return None
    # One wrong residue leaves a difference with a single pole, or a single pair of them.
    is_slip = above == 1 or (key.denominator.degree > 2 and (_plain(typed) - key).denominator.degree == 1)
    return [] if is_slip else None


def _plain(x: Rational) -> Rational:
    return Rational(x.numerator.map(spelled), x.denominator.map(spelled))


def _wrong_terms(typed: ModeSum, key: ModeSum, equal: Equal) -> list[tuple[Scalar, int]] | None:
    """The modes with a wrong coefficient, a conjugate pair counting once. None if the modes are others."""
    if len(typed.terms) != len(key.terms):
        return None
    if (typed.events or key.events) and not equal(
        type(typed)((), typed.impulses, typed.delayed), type(key)((), key.impulses, key.delayed)
    ):
        return None
    found: list[tuple[Scalar, int]] = []
    for rate, power, c in key.terms:
        mine = next((d for r, m, d in typed.terms if m == power and equal(r, rate)), None)
        if mine is None:
            return None
        is_twin = not is_real(rate) and any(m == power and same(r, conjugate(rate)) for r, m in found)
        found += [(rate, power)] * (not equal(mine, c) and not is_twin)
    return found


def _ratios(typed: Entry, key: Entry) -> Iterator[Entry]:
    if isinstance(key, ModeSum) and isinstance(typed, ModeSum):
        for rate, power, c in key.terms[:1]:
            yield from (spelled(d) / c for r, m, d in typed.terms if m == power and same(spelled(r), rate))
    elif isinstance(key, Rational):
        yield _plain(Rational.lift(typed)) / key
    elif not isinstance(key, ModeSum) and (x := as_constant(typed)) is not None:
        yield spelled(x) * reciprocal(key)


def _by_one_factor(typed: Sequence[Entry], key: Sequence[Entry], equal: Equal) -> bool:
    """As a right adjugate over a wrong determinant is."""
    pairs = [pair for pair in zip(typed, key, strict=True) if not is_zero(pair[1])]
    for factor in _ratios(*pairs[0]):
        if not is_zero(factor) and (len(pairs) > 1 or as_constant(factor) is not None):
            return all(equal(mine, true * factor) for mine, true in zip(typed, key, strict=True))
    return False


def one_slip(
    typed: Sequence[Entry], key: Sequence[Entry], right: Sequence[bool], equal: Equal
) -> list[Message] | None:
    """What can be said of the slip beyond its place, or None if there is more than one."""
    if not any(count >= _FEWEST for count in accumulate(map(_size, key))):
        return None
    wrong = [(mine, true) for mine, true, ok in zip(typed, key, right, strict=True) if not ok]
    with suppress(LtigradeError, OutsideFamily, ZeroDivisionError), work_limit(_WORK):
        (mine, true), *others = wrong
        if isinstance(true, ModeSum):
            terms = [_wrong_terms(true.lift(a), true.lift(b), equal) for a, b in wrong]
            # One wrong constant of a mode shows in every entry of a vector.
            modes = {(repr(rate), power) for each in terms for rate, power in each or ()}
            if all(terms) and len(modes) == 1 and (not others or len(key) == len(wrong) < 4):
                return []
        elif not others and isinstance(true, Rational):
            if (sentences := _in_fraction(Rational.lift(mine), true, equal)) is not None:
                return sentences
        elif not others and sum(not is_zero(x) for x in key) > _FEWEST:
            return []
        if _by_one_factor(typed, key, equal):
            return [
                Message(
                    "{n#Your answer is off by a constant|Every entry is off by the same} factor.", n=len(key)
                )
            ]
    return None
