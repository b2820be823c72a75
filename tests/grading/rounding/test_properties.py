"""Any true rounding of any rewriting of a key passes, and nothing with other long-run behaviour does.

The rewritings are worked out here in floating point, and rounded by `decimal`.
"""

import math
import random
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context
from fractions import Fraction

import pytest

from ltigrade import check


def fraction(draw, low, high):
    """With no short decimal, as a rule."""
    return Fraction(draw.randint(round(low * 21), round(high * 21)), 21) + Fraction(1, 77)


def first_order(draw):
    a, b, x0 = -fraction(draw, 0.2, 9), fraction(draw, 0.3, 900), fraction(draw, 1, 9)
    end = -b / a
    yield "state_response", {"A": a, "B": b, "u": 1, "x0": x0}
    yield "{} + {}exp({}t)", (end, x0 - end, a)
    yield "{}exp({}t) + {}(1 - exp({}t))", (x0, a, end, a)
    yield "{} + {}exp(-t/{})", (end, x0 - end, -1 / a)


def oscillation(draw):
    s, w, p, q = (
        -fraction(draw, 0.1, 3),
        fraction(draw, 0.5, 9),
        fraction(draw, 1, 200),
        fraction(draw, -9, 9),
    )
    yield "output_response", {"A": f"[{s}, {w}; {-w}, {s}]", "C": "[1 0]", "x0": f"[{p}; {q}]"}
    yield "exp({}t)({}cos({}t) + {}sin({}t))", (s, p, w, q, w)
    yield "{}exp({}t)cos({}t - {})", (math.hypot(p, q), s, w, math.atan2(q, p))
    yield "{}exp({}t)sin({}t + {})", (math.hypot(p, q), s, w, math.atan2(p, q))


def two_decays(draw):
    s, d, p, q = -fraction(draw, 4, 6), fraction(draw, 1, 3), fraction(draw, 1, 9), fraction(draw, 1, 9)
    yield "output_response", {"A": f"[{s}, {d}; {d}, {s}]", "C": "[1 0]", "x0": f"[{p}; {q}]"}
    yield "{}exp({}t) + {}exp({}t)", ((p + q) / 2, s + d, (p - q) / 2, s - d)
    yield "exp({}t)({}cosh({}t) + {}sinh({}t))", (s, p, d, q, d)


def sequence(draw):
    s, w, p = fraction(draw, 0.1, 0.6), fraction(draw, 0.1, 0.7), fraction(draw, 1, 9)
    A, r, angle = f"[{s}, {w}; {-w}, {s}]", math.hypot(s, w), math.atan2(w, s)
    yield "output_response", {"A": A, "C": "[1 0]", "x0": f"[{p}; 0]", "time": "discrete"}
    yield "{}*{}^k*cos({}k)", (p, r, angle)
    yield "{}*(({} + {}i)^k + ({} - {}i)^k)", (p / 2, s, w, s, w)


def transfer(draw):
    p, q, b, c = fraction(draw, 0.2, 2), fraction(draw, 3, 200), fraction(draw, 1, 9), fraction(draw, 1, 9)
    yield "transfer_function", {"A": f"[{-p}, 0; 0, {-q}]", "B": f"[{b}; {c}]", "C": "[1 1]"}
    yield "{}/(s + {}) + {}/(s + {})", (b, p, c, q)
    yield "({}s + {})/(s^2 + {}s + {})", (b + c, b * q + c * p, p + q, p * q)
    yield "{}(s + {})/((s + {})(s + {}))", (b + c, (b * q + c * p) / (b + c), p, q)
    yield "{}/({}s + 1) + {}/({}s + 1)", (b / p, 1 / p, c / q, 1 / q)


@pytest.mark.parametrize("family", [first_order, oscillation, two_decays, sequence, transfer])
def test_any_true_rounding_of_any_rewriting_passes(family):
    draw = random.Random(family.__name__)
    for _ in range(25):
        (name, given), *forms = family(draw)
        digits = draw.choice((3, 3, 4, 5))
        for template, numbers in forms:
            rule = Context(digits + draw.choice((0, 0, 1, 3)), draw.choice((ROUND_HALF_UP, ROUND_DOWN)))
            answer = template.format(*(f"({rule.create_decimal(f'{float(x):.14g}'):f})" for x in numbers))
            result = check(name, {key: str(value) for key, value in given.items()}, answer, digits=digits)
            assert result.correct, (given, answer, digits, result.feedback)


@pytest.mark.parametrize("options", [{}, {"digits": 1}, {"digits": 2}, {"decimals": 2}])
def test_no_answer_with_other_long_run_behaviour_passes(options):
    draw = random.Random(str(options))
    for _ in range(40):
        near, other, small = (round(draw.uniform(1, 9) * 10 ** -draw.randint(3, 6), 7) for _ in range(3))
        side, size = draw.choice((-1, 1)), draw.choice((1, 30, 2000))
        inside, across = f"{1 - side * near:.7f}", f"{1 + side * other:.7f}"
        steps = {"x0": "1", "time": "discrete"}
        spin = {"A": f"[0, 1; {-(size**2)}, 0]"}
        for name, given, answer in [
            ("state_response", {"A": inside, **steps}, f"{across}^k"),
            ("state_response", {"A": inside, **steps}, "1.000^k"),
            ("state_response", {"A": "-1", **steps}, f"(-{1 + other:.7f})^k"),
            ("transfer_function", {"A": inside, "B": "1", "C": "1", "time": "discrete"}, f"1/(z - {across})"),
            ("state_response", {"A": "-2", "x0": str(size)}, f"{size}e^(-2t) + {small:.7f}e^({other:.7f}t)"),
            ("state_response", {"A": "-2", "x0": str(size)}, f"{size}e^(-2t) + {small:.7f}t*e^(-2t)"),
            ("state_response", {"A": f"{-near:.7f}", "x0": "1"}, f"e^({other:.7f}t)"),
            ("output_response", {**spin, "C": "[1 0]", "x0": "[1; 0]"}, f"e^(-{small:.7f}t)cos({size}t)"),
            ("eigenvalues", spin, f"{small:.7f} ± {size}i"),
            ("char_poly", spin, f"s^2 + {small:.7f}s + {size**2}"),
        ]:
            verdict = check(name, given, answer, **options).verdict
            assert verdict in ("partial", "incorrect"), (name, given, answer)
