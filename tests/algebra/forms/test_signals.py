import mpmath
import pytest
from flint import fmpq

from ltigrade.algebra.forms.signals import Signal
from tests.algebra.oracles import Samples, assert_near, floats, function_of, seeds


@seeds
def test_the_derivative_and_the_laplace_transform(seed):
    terms = Samples(seed).terms()
    signal, f = Signal.of(terms), function_of(terms, Signal)
    slope = (f(1.5 + 1e-6) - f(1.5 - 1e-6)) / 2e-6
    for shown in (signal, signal * Signal.step(fmpq(1))):
        assert floats(shown.derivative().at(fmpq(3, 2))) == pytest.approx(slope)
    transform = sum(floats(c) / (5 - floats(pole)) ** (order + 1) for pole, order, c in signal.fractions())
    assert transform == pytest.approx(mpmath.fp.quad(lambda t: f(t) * mpmath.fp.exp(-5 * t), [0, 12]))
    assert Signal.from_fractions(signal.fractions()) == signal


@seeds
def test_the_response_to_modes_a_late_input_and_an_impulse_is_the_convolution(seed):
    draw = Samples(seed)
    terms = [draw.terms() for _ in range(3)]
    h, early, late = (function_of(own, Signal) for own in terms)
    u = Signal.of(terms[1]) + Signal.of(terms[2]) * Signal.step(fmpq(1)) + Signal.impulse(fmpq(1, 2)) * 3
    response = Signal.of(terms[0]).driven_by(u)
    for t in (0.25, 0.75, 2):
        due = mpmath.fp.quad(lambda tau, t=t: h(t - tau) * early(tau), [0, t]) + 3 * h(t - 0.5) * (t > 0.5)
        due += mpmath.fp.quad(lambda tau, t=t: h(t - tau) * late(tau), [1, t]) * (t > 1)
        assert_near(response.at(fmpq(int(4 * t), 4)), due)


def test_what_happens_before_the_start():
    assert Signal.impulse(fmpq(-1)).is_zero()
    assert not Signal.impulse(fmpq(0)).is_zero()
    assert Signal.step(fmpq(0)).constant() == Signal.step(fmpq(-1)).constant() == 1
