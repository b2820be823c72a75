import random

import control
import numpy as np
import pytest
import sympy

import ltigrade
from ltigrade.exams.exam import Part, Question
from ltigrade.exams.marking.questions import mark_question

UPRIGHT = {"f": "[x2; u*cos(x1) - x2 - 2*sin(x1)]", "xe": "[pi; 0]", "ue": "0"}


def column(text):
    return [sympy.sympify(row) for row in text.strip("[]").split(";")]


def assert_agrees_with_python_control(given):
    xe = [float(x) for x in column(given["xe"])]
    letters = [sympy.symbols(f"x1:{len(xe) + 1}"), [sympy.Symbol("u")]]
    f, g = (sympy.lambdify(letters, column(given.get(name, "x1"))) for name in "fg")
    model = control.nlsys(
        lambda t, x, u, _: f(x, u), lambda t, x, u, _: g(x, u), states=len(xe), inputs=1, outputs=1
    )
    linear = model.linearize(xe, [float(given.get("ue", 0))], eps=1e-7)
    key = ltigrade.solve("linearization", given).to_sympy()
    for name, matrix in key.items() if isinstance(key, dict) else [("A", key)]:
        assert np.allclose(np.array(matrix, float), getattr(linear, name), atol=1e-3), given


def random_model(draw):
    terms = [
        "x1*x2",
        "sin(x1)*u",
        "cos(x2)",
        "exp(-x1)*x2",
        "sqrt(x1 + 4)",
        "u**2",
        "x2/(1 + x1**2)",
        "tanh(x2)",
    ]
    f1, f2, g = (
        " + ".join(f"{draw.randint(1, 3)}*{term}" for term in draw.sample(terms, 2)) for _ in range(3)
    )
    xe = f"[{draw.randint(-2, 2)}; {draw.choice(('0', '0.5', 'pi', '-1'))}]"
    return {"f": f"[{f1}; {f2} + u]", "g": g, "xe": xe, "ue": str(draw.randint(-1, 2))}


def test_keys_agree_with_python_control():
    draw = random.Random(1)
    drawn = [
        request["given"] for request in ltigrade.generate("linearization", count=4, seed=1, difficulty="hard")
    ]
    for given in drawn + [random_model(draw) for _ in range(8)]:
        assert_agrees_with_python_control(given)


@pytest.mark.parametrize(
    ("given", "key"),
    [
        ({"f": "x^2 - 1", "xe": "1"}, {"A": "2"}),
        ({"f": "u - x abs(x)", "xe": "0"}, {"A": "0", "B": "1"}),
        ({"f": "-x", "g": "x^3", "xe": "0"}, {"A": "-1", "C": "0"}),
        (
            {"f": "[x2; -g/l sin(x1) + u/(m l^2)]", "g": "y = l sin(x1)", "xe": "[0; 0]"},
            {"A": "[0, 1; -g/l, 0]", "B": "[0; 1/(l^2*m)]", "C": "[l, 0]", "D": "0"},
        ),
        (
            {"f": "[u1 - sqrt(x1); sqrt(x1) - u2 x2]", "xe": "[4; 1]", "ue": "[2; 2]"},
            {"A": "[-1/4, 0; 1/4, -2]", "B": "[1, 0; 0, -1]"},
        ),
    ],
)
def test_the_fields_are_those_that_apply(given, key):
    assert ltigrade.solve("linearization", given).key == key


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({"f": "abs(x)", "xe": "0"}, "no derivative at xe"),
        ({"f": "sqrt(x)", "xe": "0"}, "no derivative at xe"),
        ({"f": "sqrt(x)", "xe": "-1"}, "no real value at xe"),
        (UPRIGHT | {"xe": "0"}, "xe has 1 entry"),
        (UPRIGHT | {"ue": "[0; 1]"}, "ue has 2 entries"),
    ],
)
def test_refusals(given, reason):
    with pytest.raises(ltigrade.InputError, match=reason):
        ltigrade.solve("linearization", given)


def test_a_point_that_is_no_equilibrium_is_said_to_be_none():
    assert "no equilibrium" not in str(ltigrade.solve("linearization", UPRIGHT))
    words = " ".join(str(ltigrade.solve("linearization", UPRIGHT | {"ue": "1"})).split())
    assert words.count("no equilibrium") == 2


@pytest.mark.parametrize(
    ("given", "answer", "mistake"),
    [
        (UPRIGHT, {"A": "[0 1; -2 -1]", "B": "[0; 1]"}, "wrong_point"),
        (UPRIGHT, {"A": "[0 2; 1 -1]", "B": "[0; -1]"}, "transposed"),
        ({"f": "cos(x)", "xe": "pi/2"}, "1", "derivative_sign"),
    ],
)
def test_mistakes(given, answer, mistake):
    assert ltigrade.check("linearization", given, answer).mistakes == [mistake]


def test_a_wrong_equilibrium_is_paid_for_once():
    f, A = {"f": "[x2; 4x1 - x1^3 - 2x2]"}, {"A": "[0, 1; -8, -2]"}
    types = {
        "equilibria": f,
        "linearization": f | {"xe": "[2; 0]"},
        "eigenvalues": A,
        "stability": A,
        "phase_portrait": A,
    }
    question = Question("q", tuple(Part(name, name, given, 1) for name, given in types.items()))
    texts = "(0, 0), (1, 0)", "[0, 1; 1, -2]", "-1 ± sqrt(2)", "unstable", "saddle"
    answers = {
        name: {"A" if name == "linearization" else "answer": text}
        for name, text in zip(types, texts, strict=True)
    }
    results = list(mark_question(question, answers).values())
    assert [result.mistakes for result in results[1:]] == [["follow_through"]] * 4
    answers["linearization"] = {"A": "[0, 1; 3, -2]"}
    assert "follow_through" not in mark_question(question, answers)["linearization"].mistakes
