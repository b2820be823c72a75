import mpmath
import pytest
from flint import fmpq

from ltigrade.algebra.domain import NUMERIC
from ltigrade.algebra.rounded import Rounded, spelled, vanishes
from ltigrade.algebra.scalars import ZERO
from tests.algebra.oracles import assert_near

FORMULAS = {
    "difference": lambda m, a, b: 3 * a - b,
    "product": lambda m, a, b: a * b,
    "quotient": lambda m, a, b: a / b,
    **{
        name: lambda m, a, b, name=name: getattr(m, name)(a) + b
        for name in ("exp", "sin", "cos", "log", "sqrt", "atan")
    },
}


@pytest.mark.parametrize("name", FORMULAS)
def test_slack_is_what_the_last_places_move_to_first_order(name):
    a, b = Rounded.typed(fmpq(13, 10), fmpq(1, 10)), Rounded.typed(fmpq(-247, 100), fmpq(1, 100))
    result = FORMULAS[name](NUMERIC, a, b)
    slopes = [mpmath.diff(lambda *at: FORMULAS[name](mpmath, *at), (1.3, -2.47), n) for n in ((1, 0), (0, 1))]
    assert_near(spelled(result), FORMULAS[name](mpmath, 1.3, -2.47))
    assert float(result.slack.real.rad()) == pytest.approx(abs(slopes[0]) / 10 + abs(slopes[1]) / 100)


def test_a_typed_zero_does_not_vanish():
    assert vanishes(ZERO)
    assert not vanishes(Rounded.typed(ZERO, fmpq(1, 100)))
