import mpmath
import pytest
from flint import acb, arb, fmpq

from ltigrade.algebra.numbers.domain import NUMERIC
from ltigrade.algebra.numbers.rounded import Rounded, spelled, vanishes
from ltigrade.algebra.numbers.scalars import ZERO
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
def test_the_slack_holds_all_true_values_and_little_more(name):
    a, b = (Rounded(x, acb(arb(0).union(arb(fmpq(1, 100))))) for x in (fmpq(13, 10), fmpq(-247, 100)))
    result, spelt = FORMULAS[name](NUMERIC, a, b), FORMULAS[name](mpmath, 1.3, -2.47)
    moves = [float(FORMULAS[name](mpmath, x, y) - spelt) for x in (1.30001, 1.31) for y in (-2.46999, -2.46)]
    assert_near(spelled(result), spelt)
    assert all((result.slack.real + arb(0, 1e-12)).contains(move) for move in moves)
    assert 2 * float(result.slack.real.rad()) < 1.05 * (max(moves) - min(moves))


def test_a_typed_zero_does_not_vanish():
    assert vanishes(ZERO)
    assert not vanishes(Rounded(ZERO, acb(arb(0, 0.01))))
