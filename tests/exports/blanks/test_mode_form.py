"""Fill each printed form in with the exported numbers, and compare it with SciPy or with iteration."""

import html
import re
from fractions import Fraction

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import block_diag, expm

from ltigrade import generate
from tests.exports.quizzes import cloze_fields, moodle_text, part, rights


def array(text):
    return np.array([[float(Fraction(x)) for x in row.split(",")] for row in text.strip("[]").split(";")])


def named_numbers(text):
    """By term, and then by letter."""
    terms = {}
    for letter, n, body in re.findall(r"\\\(\\?(\w+?)_\{(\d+)\}\\\) =(.*?)</div>", text):
        terms.setdefault(int(n), {})[letter] = np.array([field.right for field in cloze_fields(body)])
    return terms


def filled_in(text, t, discrete):
    total = 0
    for n, x in named_numbers(text).items():
        plain, cosine, sine = (x.get(big, x.get(small)) for big, small in ("Rc", "Pa", "Qb"))
        if "m" not in x:
            moment = re.search(rf"_\{{{n}\}}[\\, ]*\\delta(?:\\left)?\(\w(?: - (\d+))?", html.unescape(text))[
                1
            ]
            total = total + plain * (t == int(moment or 0))
        elif "lambda" in x:
            total = total + plain * t ** x["m"] * (x["lambda"] ** t if discrete else np.exp(x["lambda"] * t))
        else:
            size, turn = (x["rho"] ** t, x["theta"]) if discrete else (np.exp(x["sigma"] * t), x["omega"])
            assert turn > 0 and (not discrete or turn < np.pi)
            total = total + t ** x["m"] * size * (cosine * np.cos(turn * t) + sine * np.sin(turn * t))
    return total


def matrices(type):
    drawn = [
        generate(type, structure=structure, size=3, seed="modes")[0]["given"]["A"]
        for structure in ("distinct", "complex", "defective")
    ]
    return [
        *drawn,
        "[1, 1; 1, 0]",
        "[0, 1, 0; 0, 0, 1; 0, 0, 2]",
        "[0, 1, 1, 0; -1, 0, 0, 1; 0, 0, 0, 1; 0, 0, -1, 0]",
    ]


def test_matrix_exponentials():
    for A in matrices("expm"):
        text = moodle_text(part("expm", A=A))
        for t in (0, 0.3, 1.1):
            assert filled_in(text, t, False) == pytest.approx(expm(array(A) * t).ravel(), abs=1e-8)


def test_matrix_powers():
    for A in matrices("matrix_power"):
        text = moodle_text(part("matrix_power", A=A))
        for k in range(5):
            expected = np.linalg.matrix_power(array(A), k).ravel()
            assert filled_in(text, k, True) == pytest.approx(expected, rel=1e-8, abs=1e-7)


def test_after_a_pulse_the_last_formula_is_asked_for():
    given = {"A": "[0, 1; -2, -3]", "B": "[0; 1]", "x0": "[1; 0]", "u": "step(t) - step(t - 2)"}
    text, A = moodle_text(part("state_response", **given)), array(given["A"])
    at_two = solve_ivp(lambda _, x: A @ x + [0, 1], (0, 2), [1, 0], rtol=1e-11, atol=1e-12).y[:, -1]
    assert r"For \(t &gt; 2\)" in text
    assert filled_in(text, 3, False) == pytest.approx(expm(A) @ at_two, abs=1e-8)


def test_time_is_counted_from_the_start():
    text = moodle_text(part("expm", A="[-2]", t0="3"))
    assert r"(t-3)^{m_{1}}e^{\lambda_{1}(t-3)}" in text.replace(" ", "")
    assert filled_in(text, 1, False) == pytest.approx(np.exp(-2))


def test_coefficients_that_are_formulas():
    text = moodle_text(part("cayley_hamilton", A="[0, 1; -2, -3]", f="exp(x*t)"))
    beta, A = filled_in(text, 0.4, False), array("[0, 1; -2, -3]")
    assert beta[0] * np.eye(2) + beta[1] * A == pytest.approx(expm(0.4 * A))


def test_terms_come_in_the_stated_order():
    blocks = ["[-1, 1; -1, -1]", "[-3]", "[-1, 2; -2, -1]", "[2, 1; 0, 2]"]
    A = "[" + "; ".join(", ".join(f"{x:g}" for x in row) for row in block_diag(*map(array, blocks))) + "]"
    terms = named_numbers(moodle_text(part("state_response", A=A, x0="[1; 1; 1; 1; 1; 1; 1]"))).values()
    order = [[x[name][0] for name in ("lambda", "sigma", "omega", "m") if name in x] for x in terms]
    assert order == [[2, 0], [2, 1], [-3, 0], [-1, 2, 0], [-1, 1, 0]]


def test_an_impulse_comes_last():
    assert rights("impulse_response", A="[-2]", B="[1]", C="[3]", D="[5]") == [-2, 0, 3, 5]
