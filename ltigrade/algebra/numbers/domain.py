"""The two domains of numbers, with their elementary functions.

Where a function has no value it raises `ZeroDivisionError`.
"""

from collections.abc import Callable
from math import pi

from flint import acb, fmpq, fmpz

from ltigrade.algebra.limits import spend, too_many_digits
from ltigrade.algebra.numbers.assumptions import Assumptions
from ltigrade.algebra.numbers.parameters import PROBES
from ltigrade.algebra.numbers.rounded import Rounded, spelled
from ltigrade.algebra.numbers.scalars import (
    HALF,
    IMAGINARY,
    ONE,
    ZERO,
    Gaussian,
    Scalar,
    as_integer,
    ball,
    gaussian,
    imaginary_part,
    is_real,
    is_zero,
    real_part,
    same,
    sign,
    squared_modulus,
    to_complex,
    whole_power,
)
from ltigrade.algebra.numbers.symbolic import (
    Symbolic,
    atom,
    from_polynomials,
    in_parameters,
    note_sign,
    note_zero,
    shared_atoms,
    with_either_wave,
)

_LARGEST_EXPONENT = 11_513  # e to this power has 5,000 digits
_NEVER_NEGATIVE = ("pi", "exp", "sqrt", "abs")


class Domain:
    """Where a value goes that is not a Gaussian rational: into a ball, or into a closed form.

    Each function takes a typed decimal first, then an exact value, then a ball, and last a closed form.
    """

    def __init__(self, closed: bool) -> None:
        self.closed = closed

    def _of(self, x: Scalar) -> "Domain":
        """The domain of a function's value at x. A closed form stays one, and so does a ball."""
        return CLOSED_FORM if type(x) is Symbolic else NUMERIC if type(x) is acb else self

    def pi(self) -> Scalar:
        return atom("pi") if self.closed else acb.pi()

    def exp(self, x: Scalar) -> Scalar:
        if type(x) is Rounded:
            return x.exp(NUMERIC.exp(x.value))
        if type(x) is fmpq and not x:
            return ONE
        size = ball(x).real
        if size > _LARGEST_EXPONENT or size < -1000 * _LARGEST_EXPONENT:
            raise too_many_digits()
        if not self._of(x).closed:
            return _numeric(acb.exp, x)
        real, turn = real_part(x), imaginary_part(x)
        scale = ONE if is_zero(real) else atom("exp", real)
        return scale if is_zero(turn) else scale * (CLOSED_FORM.cos(turn) + IMAGINARY * CLOSED_FORM.sin(turn))

    def cos(self, x: Scalar) -> Scalar:
        if type(x) is Rounded:
            return x.mapped(NUMERIC.cos(x.value), acb.cos)
        if type(x) is fmpq and not x:
            return ONE
        if not self._of(x).closed:
            return _numeric(acb.cos, x)
        if not is_real(x):
            return (CLOSED_FORM.exp(IMAGINARY * x) + CLOSED_FORM.exp(-IMAGINARY * x)) * HALF
        special = _special_cosine(x)
        return atom("cos", -x if _looks_negative(x) else x) if special is None else special

    def sin(self, x: Scalar) -> Scalar:
        if type(x) is Rounded:
            return x.mapped(NUMERIC.sin(x.value), acb.sin)
        if type(x) is fmpq and not x:
            return ZERO
        if not self._of(x).closed:
            return _numeric(acb.sin, x)
        if not is_real(x):
            return (CLOSED_FORM.exp(-IMAGINARY * x) - CLOSED_FORM.exp(IMAGINARY * x)) * Gaussian(ZERO, HALF)
        if (special := _special_cosine(CLOSED_FORM.pi() * HALF - x)) is not None:
            return special
        return -atom("sin", -x) if _looks_negative(x) else atom("sin", x)

    def log(self, x: Scalar) -> Scalar:
        if type(x) is Rounded:
            return x.mapped(NUMERIC.log(x.value), acb.log)
        if is_zero(x):
            raise ZeroDivisionError
        if type(x) is fmpq and x == 1:
            return ZERO
        if not self._of(x).closed:
            return _numeric(acb.log, x)
        if type(x) is Symbolic and x.atoms[0].kind == "exp":
            (exponent,) = x.atoms[0].arguments
            if same(x, CLOSED_FORM.exp(exponent)):
                return exponent
        if is_real(x) and known_sign(x) != -1:
            return atom("log", x)
        return CLOSED_FORM.log(CLOSED_FORM.modulus(x)) + IMAGINARY * CLOSED_FORM.angle(x)

    def sqrt(self, x: Scalar, *, either: bool = False) -> Scalar:
        """The principal root, or with `either` whichever of the two has the simpler form."""
        if type(x) is Rounded:
            return x.mapped(NUMERIC.sqrt(x.value), acb.sqrt)
        if (exact := _exact_root(x)) is not None:
            return exact
        if type(x) is fmpq and self.closed:
            return _surd(x)
        if type(x) is Symbolic and is_real(x):
            short = with_either_wave(x)
            return _symbolic_root(short if type(short) is Symbolic else x, either)
        return ZERO if is_zero(x) else _numeric(acb.sqrt, x)

    def modulus(self, x: Scalar) -> Scalar:
        if not is_real(x):
            return self.sqrt(squared_modulus(x))
        direction = known_sign(x)
        return atom("abs", x) if direction is None else -x if direction < 0 else x

    def atan(self, x: Scalar) -> Scalar:
        if type(x) is Rounded:
            return x.mapped(NUMERIC.atan(x.value), acb.atan)
        if type(x) is fmpq and not x:
            return ZERO
        if not self._of(x).closed or not is_real(x):
            return _numeric(acb.atan, x)
        if _looks_negative(x):
            return -CLOSED_FORM.atan(-x)
        for square, parts in ((fmpq(1, 3), 6), (ONE, 4), (fmpq(3), 3)):
            if same(x * x, square):
                return CLOSED_FORM.pi() / parts
        if (turn := _angle_with_tangent(x)) is not None and not (
            type(turn) is Symbolic and turn.has_parameters
        ):
            return turn - CLOSED_FORM.pi() * round(to_complex(turn).real / pi)
        return atom("atan", x)

    def angle(self, x: Scalar) -> Scalar:
        """The argument of x, in (-π, π]."""
        if type(x) is Symbolic and not x.has_parameters and (shown := _shown_angle(x)) is not None:
            return shown
        domain = self._of(spelled(x))
        real, imaginary = real_part(x), imaginary_part(x)
        across, up = known_sign(real), known_sign(imaginary)
        if across == 1:
            return domain.atan(imaginary / real)
        if across is None or up is None:
            return atom("atan2", imaginary, real)
        if across == 0:
            return domain.pi() * fmpq(up, 2)
        return domain.atan(imaginary / real) + domain.pi() * (up or 1)

    def power(self, base: Scalar, exponent: Scalar) -> Scalar:
        """The principal value of base^exponent."""
        if type(exact := spelled(exponent)) is fmpq:
            if exact.q == 1:
                return whole_power(base, int(exact.p))
            if exact.q == 2:
                return whole_power(self.sqrt(base), int(exact.p))
        if is_zero(base):
            if sign(exponent) <= 0:
                raise ZeroDivisionError
            return ZERO
        return self.exp(exponent * self.log(base))

    def asin(self, x: Scalar) -> Scalar:
        if is_real(x) and sign(1 - x * x) >= 0:
            return self.angle(self.sqrt(1 - x * x) + IMAGINARY * x)
        return _numeric(acb.asin, x)

    def cube_root(self, x: Scalar) -> Scalar:
        negative = is_real(x) and sign(x) < 0
        return -self.power(-x, fmpq(1, 3)) if negative else self.power(x, fmpq(1, 3))


NUMERIC = Domain(closed=False)  # for verdicts
CLOSED_FORM = Domain(closed=True)  # for keys and solutions


def known_sign(x: Scalar) -> int | None:
    """The sign of the real part, or None unless it is sure to be the same for all parameters."""
    if type(x) is not Symbolic or not x.has_parameters:
        return sign(x)
    note_zero(x)  # a² is taken to be positive
    if (assumed := x.atoms[0].assumptions) and (parts := in_parameters(x, assumed)):
        found = assumed.sign(parts[0] * parts[1])
    elif len(x.atoms) == 1 and x.atoms[0].kind == "exp" and (side := known_sign(x.atoms[0].arguments[0])):
        exponential = Assumptions.between(1, None) if side > 0 else Assumptions.between(0, 1)
        found = exponential.sign(
            (x.numerator * x.denominator).compose(*exponential.ring.gens(), ctx=exponential.ring)
        )
    else:
        found = _sign_by_terms(x)
    if found is None:
        note_sign(x)
    return found


def _sign_by_terms(x: Symbolic) -> int | None:
    positive = [a.sign == 1 or a.kind in _NEVER_NEGATIVE for a in x.atoms]
    signs = 1
    for polynomial in (x.numerator, x.denominator):
        # Every term must be a square or a product of positive factors, and all must have one sign.
        definite = all(
            sure or n % 2 == 0
            for powers in polynomial.monoms()
            for sure, n in zip(positive, powers, strict=True)
        )
        leaning = {1 if c > 0 else -1 for c in polynomial.coeffs()}
        if not definite or len(leaning) > 1:
            return None
        signs *= leaning.pop()
    return signs if all(sign(x.ball(index)) == signs for index in range(PROBES)) else None


def _angle_with_tangent(x: Scalar) -> Scalar | None:
    """θ, if x is sin θ/cos θ."""
    angles = (a.arguments[0] * side for a in shared_atoms(x) if a.kind == "cos" for side in (1, -1))
    return next((turn for turn in angles if same(x * CLOSED_FORM.cos(turn), CLOSED_FORM.sin(turn))), None)


def polar_form(x: Scalar) -> tuple[Scalar, Scalar]:
    """r and θ with x = r(cos θ + i sin θ): those in which x is written, or else its modulus and angle."""
    real = real_part(x)
    if not is_zero(real) and (turn := _angle_with_tangent(imaginary_part(x) / real)) is not None:
        return real / CLOSED_FORM.cos(turn), turn
    return CLOSED_FORM.modulus(x), CLOSED_FORM.angle(x)


def floor(x: Scalar) -> Scalar:
    x = spelled(x)
    if type(x) is fmpq:
        return fmpq(x.floor())
    whole = as_integer(x)
    return fmpq(whole) if whole is not None else acb(ball(x).real.floor())


def _numeric(function: Callable[[acb], acb], x: Scalar) -> acb:
    spend(8)
    value = x.constant() if type(x) is Symbolic else ball(x)
    # Noise in a zero imaginary part would straddle the branch cut.
    if type(x) is acb and is_real(value):
        value = acb(value.real)
    result = function(value)
    if not result.is_finite():
        raise ZeroDivisionError
    return result


def _special_cosine(x: Scalar) -> Scalar | None:
    """cos x where x is a multiple of 30° or 45°."""
    twelfths = x * 12 / CLOSED_FORM.pi()
    if type(twelfths) is not fmpq or (steps := as_integer(twelfths)) is None:
        return None
    steps = min(steps % 24, -steps % 24)
    radicand = {0: 4, 2: 3, 3: 2, 4: 1, 6: 0}.get(min(steps, 12 - steps))
    return None if radicand is None else CLOSED_FORM.sqrt(fmpq(radicand)) * (HALF if steps < 6 else -HALF)


def _shown_angle(x: Symbolic) -> Scalar | None:
    """θ, if x is r·(cos θ + i·sin θ) and θ is its argument."""
    angles = (a.arguments[0] * side for a in x.atoms if a.kind == "cos" for side in (1, -1))
    return next((angle for angle in angles if same(ball(angle), acb(x.ball().arg()))), None)


def _looks_negative(x: Scalar) -> bool:
    return sign(x.numerator.leading_coefficient() if type(x) is Symbolic else x) < 0


def _rational_root(x: fmpq) -> fmpq | None:
    return fmpq(x.p.isqrt(), x.q.isqrt()) if x >= 0 and x.p.is_square() and x.q.is_square() else None


def _exact_root(x: Scalar) -> Scalar | None:
    if type(x) is fmpq:
        root = _rational_root(abs(x))
        return root if root is None or x >= 0 else gaussian(ZERO, root)
    if type(x) is Gaussian and (length := _rational_root(x.real**2 + x.imag**2)) is not None:
        real = _rational_root((length + x.real) / 2)
        return None if real is None else Gaussian(real, x.imag / (2 * real))
    return None


def _surd(x: fmpq) -> Scalar:
    """√x as a product of roots of primes, so that √2·√3 and √6 are one form."""
    result: Scalar = fmpq(1, x.q) * (IMAGINARY if x < 0 else ONE)
    for prime, power in fmpz(abs(x.p) * x.q).factor_smooth(16):
        result *= fmpq(prime) ** (power // 2) * (atom("sqrt", fmpq(prime)) if power % 2 else ONE)
    return result


def _symbolic_root(x: Symbolic, either: bool) -> Scalar:
    spend(50 * (len(x.numerator) * len(x.denominator)))
    below = from_polynomials(x.atoms, x.denominator)
    content, factors = (x.numerator * x.denominator).factor()
    outside: Scalar = ONE
    inside: Scalar = ONE
    for polynomial, power in factors:
        factor = from_polynomials(x.atoms, polynomial)
        if len(polynomial) == 1 and all(a.sign == 1 or a.kind == "pi" for a in shared_atoms(factor)):
            outside *= whole_power(factor, power // 2) * (atom("sqrt", factor) if power % 2 else ONE)
        else:
            outside *= whole_power(factor if either else CLOSED_FORM.modulus(factor), power // 2)
            inside *= whole_power(factor, power % 2)
    if type(inside) is Symbolic:
        # A radicand of known sign is made positive, so that its root is real.
        turn = known_sign(inside) or sign(content)
        outside, content = outside * atom("sqrt", inside * turn), content * turn
    return outside * _surd(content) / (below if either else CLOSED_FORM.modulus(below))
