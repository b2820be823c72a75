import os
import random

import pytest
import sympy

import ltigrade
from ltigrade.problems.problem import Problem, problem
from tests.problems.solved import assert_mistake, assert_solved, givens

NAME = "interconnection"
LOOP = "G=2/(s + 1) | H=1/(s + 3) | connection=feedback"
MATRICES = "G=[1/s, 1; 0, 1/(s + 1)] | H=[1 0; 1 2]"


@pytest.mark.parametrize(
    ("line", "answers"),
    [
        (
            LOOP,
            [
                "2(s + 3)/(s^2 + 4s + 5)",
                "Y(s)/R(s) = (2/(s+1))/(1 + 2/((s+1)(s+3)))",
                "(s+3)/(0.5s^2+2s+2.5)",
            ],
        ),
        (f"{LOOP} | sign=+1", ["(2s + 6)/(s^2 + 4s + 1)", "2(s+3)/((s + 0.268)(s + 3.73))"]),
        ("G=K/(s(s + a)) | connection=feedback", ["K/(s^2 + a s + K)"]),
        ("G=1/(T s + 1) | H=K | connection=feedback", ["1/(T s + 1 + K)"]),
        (
            "G=0.5/(z - 1) | H=z^-1 | connection=feedback",
            ["0.5z/(z^2 - z + 0.5)", "0.5z^-1/(1 - z^-1 + 0.5z^-2)"],
        ),
        ("G=(s + 1)/(s + 2) | H=3/(s + 1) | connection=series", ["3/(s + 2)", "3(s + 1)/((s + 1)(s + 2))"]),
        ("G=2 + 1/s + s | H=1/(s + 1)^2 | connection=series", ["1/s"]),
        ("G=1/(s + 1) | H=-1/(s + 1) | connection=parallel", ["0"]),
        ("G=[1/s; 1] | H=[1, 2/(s + 1)] | connection=series", ["(3s + 1)/(s(s + 1))"]),
        ("G=[1/s, 0; 0, 2/s] | connection=feedback", ["diag(1/(s + 1), 2/(s + 2))"]),
        (f"{MATRICES} | connection=series", ["[1/s, 1; 1/s, (s + 3)/(s + 1)]"]),
    ],
)
def test_right_answers(line, answers):
    assert [problem(NAME, givens(line)).check(text).verdict for text in answers] == ["correct"] * len(answers)
    assert_solved(NAME, givens(line), equations="H=" in line)


def test_random_keys_agree_with_sympy():
    rng, s = random.Random(1), sympy.Symbol("s")

    def block(height, width):
        return sympy.Matrix(
            height, width, lambda i, j: (rng.randint(0, 1) * s + rng.randint(1, 4)) / (s + rng.randint(0, 3))
        )

    for turn in range(int(os.environ.get("LTIGRADE_ROUNDS", "12"))):
        connection, sign = ("series", "parallel", "feedback")[turn % 3], rng.choice((1, -1))
        G = block(rng.randint(1, 2), rng.randint(1, 2))
        H = block(*G.shape) if connection == "parallel" else block(*G.shape[::-1])
        given = {"G": str(G.tolist()), "H": str(H.tolist()), "connection": connection, "sign": str(sign)}
        g, h = (matrix.subs(s, sympy.Rational(17, 7)) for matrix in (G, H))
        if connection == "feedback" and not (sympy.eye(g.rows) - sign * g * h).det():
            continue
        due = (
            h * g
            if connection == "series"
            else g + h
            if connection == "parallel"
            else (sympy.eye(g.rows) - sign * g * h).solve(g)
        )
        key = sympy.Matrix([ltigrade.solve(NAME, given).to_sympy()])
        assert key.subs(dict.fromkeys(key.free_symbols, sympy.Rational(17, 7))) == due, given


@pytest.mark.parametrize(
    ("line", "answer", "code"),
    [
        (LOOP, "(2s + 6)/(s^2 + 4s + 1)", "feedback_sign"),
        (LOOP, "2/(s + 3)", "unity_feedback"),
        (LOOP, "2/(s^2 + 4s + 5)", "loop_in_numerator"),
        (LOOP, "2/((s + 1)(s + 3))", "open_loop"),
        (LOOP.replace("feedback", "parallel"), "3/(2s + 4)", "fractions_added_by_parts"),
        (f"{MATRICES} | connection=series", "[1/s + 1, 2; 1/(s + 1), 2/(s + 1)]", "order_reversed"),
    ],
)
def test_typical_mistakes(line, answer, code):
    assert_mistake(NAME, givens(line), answer, code)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("G=1/s | connection=series", "H is missing"),
        ("G=1/s | H=1/z | connection=series", "discrete time"),
        ("G=-1 | connection=feedback", "no unique solution"),
        ("G=[1/s, 1] | H=[1, 2] | connection=feedback", "H must be 2×1"),
    ],
)
def test_refusals(line, words):
    with pytest.raises(ltigrade.InputError, match=words):
        Problem(NAME, givens(line))
