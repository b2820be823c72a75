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

NAME = "pulse_transfer_function"
SERVO = "G=1/(s(s + 1)) | Ts=1"


@pytest.mark.parametrize(
    ("line", "answers"),
    [
        (
            SERVO,
            [
                "(e^-1 z + 1 - 2e^-1)/((z - 1)(z - e^-1))",
                "G(z) = (0.368z + 0.264)/(z^2 - 1.368z + 0.368)",
                "0.368(z + 0.718)/((z - 1)(z - 0.368))",
                "(0.3679z^-1 + 0.2642z^-2)/(1 - 1.3679z^-1 + 0.3679z^-2)",
                "1/(z - 1) - 1 + (z - 1)/(z - 0.368)",
                "(0.3679 z + 0.2642)/(z^2 - 1.368 z + 0.3679)",
            ],
        ),
        ("G=1/s^2 | Ts=T", ["T^2 (z + 1)/(2(z - 1)^2)"]),
        ("G=a/(s + a) | Ts=T", ["(1 - e^(-aT))/(z - e^(-aT))"]),
        ("G=K/(tau s + 1) | Ts=Ts", ["K(1 - exp(-Ts/tau))/(z - exp(-Ts/tau))"]),
        ("G=1/(s^2 + 1) | Ts=T", ["(1 - cos(T))(z + 1)/(z^2 - 2z cos(T) + 1)"]),
        ("G=1/(s^2 + 1) | Ts=pi", ["2/(z + 1)"]),
        (
            "G=1/(s + 1)^2 | Ts=1",
            ["((1 - 2/e)z + e^-2)/(z - 1/e)^2", "(0.264z + 0.135)/(z^2 - 0.736z + 0.135)"],
        ),
        ("G=2/(s^2 + 2s + 2) | Ts=1/2", ["(0.1769z + 0.1264)/(z^2 - 1.0646z + 0.3679)"]),
        ("G=s/(s + 2) | Ts=0.1", ["(z - 1)/(z - 0.819)"]),
        ("G=1/(s^3 + s + 1) | Ts=0.1", []),
        ("G=[1/s, 0; 2, 1/(s + 1)] | Ts=ln(2)", ["[ln(2)/(z - 1), 0; 2, 1/(2z - 1)]"]),
        ("A=[0 1; 0 0] | B=[0; 1] | C=[1 0] | Ts=2", ["2(z + 1)/(z - 1)^2"]),
        ("equation=y' + 2y = u | Ts=0.1 | rule=forward_euler", ["0.1/(z - 0.8)"]),
        ("G=2 + 1/s + s | Ts=1 | rule=backward_euler", ["2 + z/(z - 1) + (z - 1)/z"]),
        ("G=1/(s + a) | Ts=T | rule=bilinear", ["T(z + 1)/((2 + aT)z + aT - 2)"]),
        ("G=1/(s + 1) | Ts=0.1 | rule=tustin", ["(z + 1)/(21z - 19)", "0.0476(z + 1)/(z - 0.905)"]),
    ],
)
def test_right_answers(line, answers):
    assert [problem(NAME, givens(line)).check(text).verdict for text in answers] == ["correct"] * len(answers)
    assert_solved(NAME, givens(line))


def test_random_keys_agree_with_scipy():
    rng = random.Random(2)
    methods = {
        "zoh": "zoh",
        "tustin": "bilinear",
        "forward_euler": "euler",
        "backward_euler": "backward_diff",
    }
    for _ in range(int(os.environ.get("LTIGRADE_ROUNDS", "12"))):
        bottom = [1]
        for _ in range(rng.randint(1, 2)):
            bottom = np.polymul(
                bottom, rng.choice([[1, 0], [1, 1], [1, -1], [1, 3], [1, 2, 5], [1, 0, 4], [1, 1, 1]])
            )
        top = [rng.randint(1, 4) for _ in range(rng.randint(1, len(bottom)))]
        rule, period = rng.choice(["zoh", "zoh", *methods]), rng.choice([0.1, 0.25, 0.4])
        text = "/".join(
            f"({' + '.join(f'({c})*s^{n}' for n, c in enumerate(p[::-1]))})" for p in (top, bottom)
        )
        posed = Problem(NAME, {"G": text, "Ts": str(period), "rule": rule})
        assert posed.solution().steps
        (above,), below, _ = signal.cont2discrete((top, bottom), period, methods[rule])
        key = posed.read(posed.key())["answer"][0, 0]
        for z in (-3, 4):
            assert to_complex(key.at(fmpq(z))) == pytest.approx(
                np.polyval(above, z) / np.polyval(below, z), rel=1e-5
            )


@pytest.mark.parametrize(
    ("line", "answer", "code"),
    [
        (SERVO, "0.632z/((z - 1)(z - 0.368))", "hold_missing"),
        (SERVO, "z(0.368z + 0.264)/((z - 1)^2 (z - 0.368))", "difference_missing"),
        (SERVO, "1/(z(z - 1))", "forward_euler_rule"),
        ("G=1/(s + 1) | Ts=0.1 | rule=tustin", "(z + 1)/(11z - 9)", "scale_factor"),
        ("G=1/(s + 1) | Ts=0.01", "0.01/(z - 0.99)", "forward_euler_rule"),
    ],
)
def test_typical_mistakes(line, answer, code):
    assert_mistake(NAME, givens(line), answer, code)


def test_the_task_warns_of_a_rounding_that_moves_a_pole_onto_the_circle():
    posed = problem(NAME, givens("G=1/((s + 2)(s + 3)^2) | Ts=0.05"))
    assert any("keep enough digits" in run for run in posed.task().runs if isinstance(run, str))
    top = "(0.0000189z^2 + 0.0000683z + 0.0000154)"
    coarse = posed.check(f"{top}/(z^3 - 2.63z^2 + 2.30z - 0.670)")  # which vanishes at 1
    assert (coarse.score, coarse.mistakes) == (0.5, ["too_few_digits"])
    assert posed.check(f"{top}/(z^3 - 2.626z^2 + 2.298z - 0.6703)").correct
    assert posed.check(f"{top}/((z - 0.905)(z - 0.861)^2)").correct


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("G=s + 1 | Ts=1", "not proper"),
        ("G=1/z | Ts=1", "discrete time already"),
        ("G=1/s | Ts=0", "positive"),
        ("G=1/(s + a) | Ts=-1", "positive"),
    ],
)
def test_refusals(line, words):
    with pytest.raises(ltigrade.InputError, match=words):
        Problem(NAME, givens(line))
