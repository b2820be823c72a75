"""Responses of a system that is given by G or by an equation, and responses at one instant."""

import os
import random
import re
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, signal

import ltigrade
from ltigrade.algebra.numbers.scalars import to_complex
from ltigrade.problems.problem import problem
from tests.problems.solved import assert_mistake, assert_solved, feedback_on

COUNT = int(os.environ.get("LTIGRADE_SYSTEMS", "8"))


def value_at(type, given, at):
    return to_complex(problem(type, given | {"at": str(at)}).key_values()["answer"][0, 0]).real


def side(letter, coefficients, name):
    return " + ".join(f"({c})*{name(letter, n)}" for n, c in enumerate(coefficients[::-1]) if c) or "0"


def polynomials(rng, roots):
    a = np.poly([rng.choice(roots) for _ in range(rng.randint(1, 3))]).astype(int).tolist()
    a = np.polymul(a, [1, 2, 2]).tolist() if rng.random() < 0.3 else a
    return a, [rng.choice((1, 2, -3))] + [rng.randint(-2, 2) for _ in range(rng.randrange(len(a)))]


@pytest.mark.parametrize("seed", range(COUNT))
def test_a_differential_equation_agrees_with_scipy(seed):
    rng = random.Random(seed)
    a, b = polynomials(rng, (0, 1, -1, -2, -3))
    inputs = {
        "1": lambda t: 1,
        "t": lambda t: t,
        "sin(2t)": lambda t: np.sin(2 * t),
        "exp(-t)": lambda t: np.exp(-t),
    }
    text, y0 = rng.choice(list(inputs)), [rng.randint(-2, 2) for _ in a[1:]]
    A, B, C, D = signal.tf2ss(b, a)
    precisely = {"rtol": 1e-10, "atol": 1e-12}
    x = integrate.solve_ivp(
        lambda t, x: A @ x + B[:, 0] * inputs[text](t), (0, 1.5), np.zeros(len(A)), **precisely
    )
    forced = (C @ x.y[:, -1] + D * inputs[text](1.5)).item()
    free = integrate.solve_ivp(lambda t, y: [*y[1:], -np.dot(a[:0:-1], y)], (0, 1.5), y0, **precisely).y[
        0, -1
    ]
    equation = " = ".join(side(x, p, lambda x, n: x + "'" * n) for x, p in (("y", a), ("u", b)))
    given = {"equation": equation, "u": text, "y0": str(y0)}
    assert value_at("output_response", given, 1.5) == pytest.approx(free + forced, abs=1e-6)
    G = "/".join(f"({side('s', p, lambda x, n: f'{x}^{n}')})" for p in (b, a))
    if np.polydiv(b, a)[1].any():
        assert value_at("output_response", {"G": G, "u": text}, 1.5) == pytest.approx(forced, abs=1e-6)
        impulse = signal.impulse((b, a), T=[0, 1.5])[1][1]
        assert value_at("impulse_response", {"G": G}, 1.5) == pytest.approx(impulse, abs=1e-6)
    assert_solved("output_response", given)


@pytest.mark.parametrize("seed", range(COUNT))
def test_a_difference_equation_agrees_with_its_recursion(seed):
    rng = random.Random(seed)
    a, b = polynomials(rng, (1, -1, 2, -2, 3))
    order, past, lag = len(a) - 1, rng.random() < 0.5, rng.choice((0, 1, len(a) - 1))
    inputs = {
        "1": lambda k: 1,
        "k": lambda k: k,
        "(1/2)^k": lambda k: Fraction(1, 2**k),
        "delta(k - 1)": lambda k: int(k == 1),
    }
    text, y0 = rng.choice(list(inputs)), [rng.randint(-2, 2) for _ in range(order)]
    y = dict(enumerate(y0, -order * past))
    for k in range(max(y) + 1, 9):
        pushed = sum(c * inputs[text](k - order + n) for n, c in enumerate(b[::-1]) if k - order + n >= 0)
        y[k] = pushed - sum(c * y[k - n] for n, c in enumerate(a) if n)
    equation = " = ".join(side(x, p, lambda x, n: f"{x}[n{n - lag:+}]") for x, p in (("y", a), ("u", b)))
    listed = ", ".join(f"y[{k}] = {x}" for k, x in enumerate(y0, -order)) if past else str(y0)
    given = {"equation": equation, "u": text, "y0": listed}
    assert [value_at("output_response", given, k) for k in (0, 8)] == pytest.approx([y[0], y[8]])
    assert_solved("output_response", given)


KEYS = [
    ({"equation": "y'' + y = sin(2t)", "y0": "y(0) = 0, y'(0) = 1"}, "5/3 sin(t) - sin(2t)/3"),
    ({"equation": "y'' + 3y' + 2y = 0", "y0": "[1, 0]"}, "2e^(-t) - e^(-2t)"),
    ({"equation": "y' + y = u'", "y0": "2", "u": "step"}, "3e^(-t)"),
    ({"equation": "y' + y = u", "y0": "2", "u": "1", "t0": "1"}, "1 + e^(1 - t)"),
    ({"equation": "y' + y = u", "y0": "2", "u": "1", "part": "free"}, "2e^(-t)"),
    ({"equation": "y' + y = u", "y0": "2", "u": "step(t - 1)"}, "2e^(-t) + (1 - e^(1 - t))step(t - 1)"),
    ({"equation": "y(k+2) = y(k+1) + 2y(k)", "y0": "[0, 3]"}, "2^k - (-1)^k"),
    ({"equation": "y(k) = 0.5y(k-1) + 1", "y0": "y(-1) = 4"}, "2 + (1/2)^k"),
    ({"equation": "y(k) = 2y(k-1) + u(k-2)", "y0": "1", "u": "delta(k)"}, "2^k + 2^(k-2) step(k-2)"),
    ({"G": "K/(Ts + 1)", "u": "1"}, "K(1 - e^(-t/T))"),
    ({"G": "s/(s + 1)", "u": "impulse"}, "delta(t) - e^(-t)"),
    ({"G": "1/(s + 1)", "u": "1 - step(t - 2)"}, "1 - e^(-t) - (1 - e^(2 - t))step(t - 2)"),
    ({"G": "z/(z - 1/2)", "u": "1"}, "2 - (1/2)^k"),
    ({"G": "[1/s, 1/(s + 1); 0, 2/(s + 1)]", "u": "[1; 1]"}, "[t + 1 - e^(-t); 2 - 2e^(-t)]"),
]


@pytest.mark.parametrize(("given", "key"), KEYS)
def test_a_response_is_worked_out_with_no_matrix_in_sight(given, key):
    assert ltigrade.check("output_response", given, key).correct
    assert_solved("output_response", given)
    hints = [wrong.hint.text for wrong in problem("output_response", given).typical_mistakes()]
    feedback = feedback_on("output_response", given, f"7*({key})")
    text = " ".join([str(ltigrade.solve("output_response", given)), feedback, *hints])
    assert not re.search(r"\b[BCD]\b|\bA\b(?! [a-z])|state equation", text)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"equation": "y'' + y = u", "y0": "1"}, "takes 2"),
        ({"equation": "y'' + y = u", "y0": "y'(0) = 1"}, "missing"),
        ({"equation": "y' + y = u", "y0": "y(0+) = 1"}, "no further initial value"),
        ({"equation": "y' + y = u", "y0": "y(0) = 1", "t0": "1"}, "plain list"),
        ({"equation": "y' + y = 1", "u": "1"}, "u is given too"),
        ({"equation": "y' + y = 0", "u": "1"}, "does not hold it"),
        ({"equation": "y(k) = y(k-1) + u(k)", "u": "1", "y0": "3", "part": "free"}, "already shows"),
        ({"G": "1/s", "y0": "1"}, "initial values of an equation"),
        ({"G": "1/s", "x0": "1"}, "does not go with G"),
        ({"G": "1/s", "u": "1", "at": "-1"}, "before the start"),
        ({"G": "1/z", "u": "1", "at": "1/2"}, "whole number"),
        ({"G": "1/s", "u": "delta(t - 1)", "at": "1"}, "no one value"),
    ],
)
def test_what_leaves_the_response_open_is_refused(given, cause):
    with pytest.raises(ltigrade.InputError, match=cause):
        ltigrade.solve("output_response", given)


@pytest.mark.parametrize(
    ("type", "given", "key"),
    [
        ("impulse_response", {"G": "(s + 3)/(s + 1)"}, "delta(t) + 2e^(-t)"),
        ("impulse_response", {"equation": "y(k) = 0.5y(k-1) + u(k)"}, "0.5^k"),
        ("impulse_response", {"G": "1/(z - 2)", "at": "4"}, "8"),
        ("time_constant", {"G": "3/(2s + 1)"}, "2"),
        ("time_constant", {"equation": "RC y' + y = u"}, "RC"),
        ("stability", {"equation": "y'' + 4y = u"}, "marginally stable"),
        ("stability", {"equation": "y'' - y = u' - u"}, "unstable"),
        ("stability", {"equation": "my'' + by' + ky = 0"}, "asymptotically stable"),
        ("stability", {"G": "1/(s^2 (s + 1))"}, "unstable"),
        ("stability", {"G": "[1/s, 0; 0, 1/s]"}, "marginally stable"),
        ("stability", {"G": "z/(z^2 - 1/4)"}, "asymptotically stable"),
        ("state_response", {"A": "[-1 2; -1 -3]", "x0": "[1; 0]", "at": "2"}, "x(2) = [0.00903; -0.0167]"),
        ("state_response", {"A": "2", "B": "1", "u": "1", "time": "discrete", "at": "2020"}, "2^2020 - 1"),
        ("zoh", {"A": "0", "B": "1", "C": "2", "D": "1", "Ts": "3"}, {"Ad": "1", "Bd": "3"}),
    ],
)
def test_the_other_types(type, given, key):
    assert ltigrade.check(type, given, key).correct
    assert_solved(type, given)


def test_typical_mistakes():
    given = {"G": "1/(s + 2)", "u": "1"}
    assert_mistake("output_response", given, "e^(-2t)", "input_missing")
    assert_mistake("output_response", given, "1/2", "transient_missing")
    assert_mistake("output_response", given | {"at": "1"}, "0.5", "transient_missing")
    assert_mistake("transfer_function", {"equation": "y(k) = 2y(k-1) + u(k)"}, "1/(1 - 2z)", "shift_reversed")


def test_a_cancelled_mode_that_decides_stability_is_refused():
    with pytest.raises(ltigrade.InputError, match="factor cancels"):
        ltigrade.solve("stability", {"G": "(s - 1)/(s^2 - 1)"})


@pytest.mark.parametrize("model", ["G", "equation"])
@pytest.mark.parametrize(
    "type",
    ["transfer_function", "poles_zeros", "impulse_response", "output_response", "time_constant", "stability"],
)
def test_a_drawn_system_can_be_given_in_either_form(type, model):
    time = "discrete" if model == "G" and type != "time_constant" else None
    requests = ltigrade.generate(type, model=model, time=time, count=3, seed="forms")
    assert len({request["given"][model] for request in requests}) == 3
    for request in requests:
        assert not request["given"].keys() & {*"ABCD", "x0"}
        assert ltigrade.check(type, request["given"], request["answer"]).correct
