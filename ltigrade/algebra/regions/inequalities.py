"""From a closed form that is compared with 0 to the signs of polynomials."""

from flint import arb, fmpq, fmpq_mpoly

from ltigrade.algebra.limits import spend
from ltigrade.algebra.numbers.assumptions import Assumptions, as_fraction
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, ball, is_real, sign, whole_power
from ltigrade.algebra.numbers.symbolic import Atom, Symbolic, from_polynomials
from ltigrade.algebra.regions.cells import coefficient_of
from ltigrade.algebra.regions.predicates import (
    ALWAYS,
    NEGATIVE,
    NEVER,
    NONZERO,
    NULL,
    POSITIVE,
    Predicate,
    every,
    some,
    with_sign,
)
from ltigrade.errors import LtigradeError

NEARNESS = arb(10) ** -60  # a number such as π is taken as a fraction that is far nearer to it than this
_PARTS = 10**80


class NotAlgebraic(LtigradeError):
    """A letter stands in a function other than a square root or an absolute value, or beside i."""


def is_algebraic(x: Scalar) -> bool:
    """Whether it is made of rationals and letters by arithmetic, square roots and absolute values."""
    if type(x) is not Symbolic:
        return type(x) is fmpq
    kinds = ("parameter", "sqrt", "abs")
    return all(a.kind in kinds and all(map(is_algebraic, a.arguments)) for a in x.atoms) and is_real(x)


def is_defined(x: Scalar, letters: Assumptions) -> Predicate:
    if type(x) is not Symbolic:
        return ALWAYS
    roots = (a.arguments[0] for a in x.atoms if a.kind == "sqrt")
    return every(
        [
            *(is_defined(a.arguments[0], letters) for a in x.atoms if a.kind == "abs"),
            *(_signed(radicand, POSITIVE | NULL, letters) for radicand in roots),
            _signed(from_polynomials(x.atoms, x.denominator), NONZERO, letters),
        ]
    )


def has_sign(x: Scalar, signs: frozenset[int], letters: Assumptions) -> Predicate:
    """It is false where x has no real value."""
    if not is_real(x):
        raise NotAlgebraic("Only real numbers can be compared.")
    return is_defined(x, letters) & _signed(x, signs, letters)


def _signed(x: Scalar, signs: frozenset[int], letters: Assumptions) -> Predicate:
    if type(x) is not Symbolic or not x.has_parameters:
        return ALWAYS if sign(x) in signs else NEVER
    spend(100)
    if not x.denominator.is_constant():
        return _signed(from_polynomials(x.atoms, x.numerator * x.denominator), signs, letters)
    used = [n for n, degree in enumerate(x.numerator.degrees()) if degree > 0]
    outermost = [n for n in used if x.atoms[n].holds_parameters]
    outermost = outermost or [n for n in used if x.atoms[n].kind == "sqrt"]
    if not outermost:
        return with_sign(_polynomial(x, letters), signs)
    atom, degree = x.atoms[outermost[-1]], int(x.numerator.degrees()[outermost[-1]])
    if atom.kind not in ("abs", "sqrt"):
        raise NotAlgebraic(f"A parameter stands in {atom.kind}(…).")
    inner = atom.arguments[0]
    parts = [
        from_polynomials(x.atoms, coefficient_of(x.numerator, outermost[-1], n)) for n in range(degree + 1)
    ]
    if atom.kind == "abs":
        return some(
            _signed(inner * side, POSITIVE | NULL, letters)
            & _signed(
                sum((c * whole_power(inner * side, n) for n, c in enumerate(parts)), ZERO), signs, letters
            )
            for side in (1, -1)
        )
    return _with_root(parts[0], parts[1], inner, signs, letters)


def _with_root(
    p: Scalar, q: Scalar, radicand: Scalar, signs: frozenset[int], letters: Assumptions
) -> Predicate:
    """p + q·√radicand has the sign of the larger of its terms."""
    excess = p * p - q * q * radicand
    larger, smaller = (_signed(excess, side, letters) for side in (POSITIVE, NEGATIVE))
    opposed = _signed(p * q, NEGATIVE | NULL, letters)
    level = (opposed if 0 in signs else NEVER) | (~opposed & _signed(p, signs, letters))
    return some(
        [
            larger & _signed(p, signs, letters),
            smaller & _signed(q, signs, letters),
            ~larger & ~smaller & level,
        ]
    )


def _polynomial(x: Symbolic, letters: Assumptions) -> fmpq_mpoly:
    ring = letters.ring

    def value(atom: Atom, generator: fmpq_mpoly) -> fmpq_mpoly:
        if atom.kind == "parameter":
            return ring.gen(letters.names.index(atom.key))
        near = ball(from_polynomials(x.atoms, generator)).real if not atom.holds_parameters else arb(0)
        return ring.constant(as_fraction(near, _PARTS))

    return x.numerator.compose(*map(value, x.atoms, x.numerator.context().gens()), ctx=ring)
