import os
import random

import numpy as np
import pytest
from flint import fmpq
from scipy import signal

import ltigrade
from ltigrade.algebra.numbers.scalars import to_complex
from ltigrade.problems.problem import Problem, problem
from tests.problems.solved import assert_mistake, assert_solved, givens

NAME = "steady_state_response"
LAG = "G=2/(s + 1) | u=3 + 5sin(2t)"


@pytest.mark.parametrize(
    ("line", "answers"),
    [
        (
            LAG,
            [
                "6 + 2sin(2t) - 4cos(2t)",
                "y_ss(t) = 6 + 2sqrt(5) sin(2t - atan(2))",
                "y_ss = 6 + 4.47 sin(2t - 1.11)",
                r"y_{ss}(t) = 6 + 4.47\sin(2t - 63.4^\circ)",
                "y(t) = 6 + 4.47 cos(2t - 153°)",
                "6 + 4.472 sin(2t + 296.6 deg)",
                "6 - 4.47 cos(2t + 0.464 rad)",
                "6 + 4.47 sin(2(t - 0.554))",
            ],
        ),
        ("G=1/(s + 1) | u=2cos(t + 30°)", ["sqrt(2) cos(t - 15°)", "1.41cos(t - pi/12)"]),
        ("G=1/(s + 1) | u=cos(3t + 0.5)", ["0.316cos(3t - 0.749)"]),
        ("G=1/(s + 1) | u=sin(2pi t)", ["0.157 sin(2pi t - 1.41)", "0.157 sin(6.28t - 81.0°)"]),
        ("G=1/(s + 1) | u=step(t - 2) + e^(-3t) + delta(t)", ["1"]),
        ("G=(s^2 + 4)/(s + 1)^2 | u=sin(2t)", ["0"]),
        (
            "G=1/(s + a) | u=sin(w t)",
            ["(a sin(w t) - w cos(w t))/(a^2 + w^2)", "sin(w t - atan(w/a))/sqrt(a^2 + w^2)"],
        ),
        ("equation=m y'' + b y' + k y = u | u=F", ["F/k"]),
        ("equation=y'' + 3y' + 2y = 10cos(t)", ["cos(t) + 3sin(t)"]),
        ("A=[-1 0; 0 1] | B=[1; 0] | C=[1 1] | D=1 | u=2", ["4"]),
        ("G=[1/(s + 1), 1; 0, 2/(s + 2)] | u=[2cos(t); 1]", ["[cos(t) + sin(t) + 1; 1]"]),
        ("G=1/(z - 1/2) | u=1 + (-1)^k", ["2 - (2/3)(-1)^k", "2 + 0.667cos(pi k - pi)"]),
        ("G=z/(z - 0.5) | u=cos(pi k/2)", ["0.8cos(pi k/2) + 0.4sin(pi k/2)", "0.894cos(pi n/2 - 26.6°)"]),
        ("equation=y(k) = 0.5y(k-1) + u(k) | u=sin(0.3k)", ["1.84 sin(0.3k - 0.276)"]),
        ("G=1/(z - 0.5) | u=cos(pi k/5)", ["1.51cos(pi k/5 - 1.09)"]),
    ],
)
def test_right_answers(line, answers):
    assert [problem(NAME, givens(line)).check(text).verdict for text in answers] == ["correct"] * len(answers)
    assert_solved(NAME, givens(line))


def test_degrees_without_their_sign_are_asked_about():
    posed = problem(NAME, givens(LAG))
    assert posed.check("6 + 4.47 sin(2t - 63.4)").verdict == "unreadable"
    assert posed.check("6 + 4.47 sin(2t - 53.4)").verdict in ("partial", "incorrect")


def test_random_keys_agree_with_a_long_simulation():
    rng = random.Random(3)
    for turn in range(int(os.environ.get("LTIGRADE_ROUNDS", "8"))):
        discrete, speed, level = turn % 2, rng.choice([0.5, 1, 2]), rng.randint(0, 3)
        factors = [[2, 1], [3, -1], [4, 2, 1]] if discrete else [[1, 1], [1, 3], [1, 2, 5]]
        bottom = np.polymul(rng.choice(factors), rng.choice(factors))
        top, (x, t) = [rng.randint(1, 4) for _ in range(rng.randint(1, 3))], ("st", "zk")[discrete]
        text = "/".join(
            f"({' + '.join(f'({c})*{x}^{n}' for n, c in enumerate(p[::-1]))})" for p in (top, bottom)
        )
        posed = Problem(NAME, {"G": text, "u": f"{level} + sin({speed}*{t})"})
        assert posed.solution().steps
        times = np.arange(41.0) if discrete else np.linspace(0, 40, 4001)
        u = level + np.sin(speed * times)
        y = signal.dlsim((top, bottom, 1), u)[1] if discrete else signal.lsim((top, bottom), u, times)[1]
        key = posed.read(posed.key())["answer"][0, 0]
        assert to_complex(key.at(fmpq(40))) == pytest.approx(y.flat[-1], abs=5e-4), posed.given


@pytest.mark.parametrize(
    ("line", "answer", "code"),
    [
        (LAG, "6 + 4.47 sin(2t + 1.11)", "phase_sign"),
        (LAG, "6 + 4.47 sin(2t)", "phase_missing"),
        (LAG, "6 + 10 sin(2t)", "static_gain"),
        (LAG, "2sin(2t) - 4cos(2t)", "mode_missing"),
        (LAG, "6 + 2sin(2t) - 4cos(2t) - 2e^-t", "transient_included"),
        ("G=1/(z - 1/2) | u=1", "-2", "wrong_time_domain"),
    ],
)
def test_typical_mistakes(line, answer, code):
    assert_mistake(NAME, givens(line), answer, code)


@pytest.mark.parametrize(
    "line",
    ["G=1/s | u=sin(t)", "G=1/(s - 1) | u=1", "G=1/(z + 1) | u=1", "G=1/(s + 1) | u=t", "G=1/z | u=2^k"],
)
def test_no_steady_state(line):
    with pytest.raises(ltigrade.InputError, match="There is no steady state"):
        Problem(NAME, givens(line))
