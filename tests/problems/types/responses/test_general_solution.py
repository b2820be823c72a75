import random

import numpy as np
import pytest
import sympy

import ltigrade
from ltigrade.exams.exam import Part, Question
from ltigrade.exams.marking.questions import mark_question

SADDLE = {"A": "[-4, -6; 3, 5]"}
FOCUS = {"A": "[0 1; -5 -2]", "B": "[0; 1]", "u": "5"}
GOLDEN = {"A": "[1 1; 1 0]"}
HALVING = {"A": "[0.5 1; 0 0.5]", "time": "discrete"}
LAGGING = "y(k) = 0.5y(k-1) + u(k-2)"
MODES = "[1; -1] e^(2t) + {} [2; -1] e^-t"


def assert_solves_by_sympy(given):
    """The key obeys the equation whatever its constants are, and they reach every initial state."""
    x = sympy.Matrix([ltigrade.solve("general_solution", given).to_sympy()])
    discrete = given.get("time") == "discrete"
    t = sympy.Symbol("k" if discrete else "t")
    A, B, u = (
        sympy.Matrix([sympy.sympify(row + ",") for row in given.get(name, "0").strip("[]").split(";")])
        for name in "ABu"
    )
    residual = (x.subs(t, t + 1) if discrete else x.diff(t)) - A * x - (B * u if "u" in given else 0 * x)
    constants = sorted(x.free_symbols - {t}, key=str)
    for time in (0, 1, 3):
        values = {t: time, **dict(zip(constants, (2, -3, 5, 7), strict=False))}
        assert np.allclose(np.array(residual.subs(values).evalf(), complex), 0, atol=1e-6), given
    assert abs(complex(x.subs(t, 0).jacobian(constants).det())) > 1e-9


def random_system(draw):
    n, time = draw.choice((1, 2, 2)), draw.choice(("continuous", "discrete"))
    A, B = (
        "; ".join(", ".join(str(draw.randint(-2, 2)) for _ in range(w)) for _ in range(n)) for w in (n, 1)
    )
    inputs = ("1", "k", "2**k", "(-1)**k + 1") if time == "discrete" else ("1", "t", "exp(t)", "sin(t) + 2")
    return {"A": f"[{A}]", "B": f"[{B}]", "u": draw.choice(inputs), "time": time}


def test_keys_solve_their_equations():
    draw = random.Random(1)
    for _ in range(12):
        assert_solves_by_sympy(random_system(draw))


@pytest.mark.parametrize(
    ("given", "answer"),
    [
        (SADDLE, "x(t) = A" + MODES.format("B") + ", where A and B are arbitrary constants"),
        (SADDLE, "x1(t) = c_1e^{2t} + 2c_2e^{-t}, x2(t) = -c_1e^{2t} - c_2e^{-t}, c_1, c_2 ∈ ℝ"),
        (SADDLE, "α(1,-1)e^(2t) + β(2,-1)e^(-t), (α, β) ∈ R^2"),
        (SADDLE, "[e^(2t), 2e^-t; -e^(2t), -e^-t] c"),
        (SADDLE, "[e^(2t), 2e^-t; -e^(2t), -e^-t]*[k1; k2]"),
        (SADDLE, "[_C1*exp(2*t)+2*_C2*exp(-t), -_C1*exp(2*t)-_C2*exp(-t)]"),
        (SADDLE, "{C[1] E^(2 t) + 2 C[2] E^-t, -C[1] E^(2 t) - C[2] E^-t}"),
        (SADDLE, "C1 v1 e^(2t) + C2 v2 e^-t, v1 = [1; -1], v2 = [2; -1]"),
        (SADDLE, "x1(0)[2e^-t - e^(2t); e^(2t) - e^-t] + x2(0)[2e^-t - 2e^(2t); 2e^(2t) - e^-t]"),
        (SADDLE, "(C1 + 1)" + MODES.format("(C2 - C3)")),
        (FOCUS, "e^-t[Acos(2t) + Bsin(2t); (2B-A)cos(2t) - (2A+B) sin(2t)] + [1; 0]"),
        (FOCUS, "C1 e^((-1+2i)t)[1; -1+2i] + C2 e^((-1-2i)t)[1; -1-2i] + [1; 0]"),
        (FOCUS, "Re(C e^((-1+2i)t)[1; -1+2i]) + [1; 0]"),
        (FOCUS, "R e^-t [cos(2t+φ); 2.236cos(2t+φ+2.034)] + [1; 0]"),
        (GOLDEN, "C1 e^(1.62t)[0.851; 0.526] + C2 e^(-0.618t)[-0.526; 0.851]"),
        (HALVING, "c1 0.5^n [1; 0] + c2 0.5^n [2n; 1]"),
        ({"A": "[a 1; 0 a]"}, "e^(a t)[c1 + c2 t; c2]"),
        ({"A": "-3", "B": "1", "u": "1"}, "Ce^(-3t) + 0.333"),
        ({"equation": "y'' + y = cos(t)"}, "y = C1 sin(t + C2) + 0.5 t sin t"),
        ({"equation": "y(k) - 5y(k-1) + 6y(k-2) = 4^k"}, "A 2^k + B 3^k + 8*4^k"),
        ({"equation": LAGGING}, "C 0.5^k"),
        ({"equation": LAGGING, "u": "k"}, "C 0.5^k + 2k - 6"),
        ({"equation": LAGGING + " + u(k)", "u": "delta(k)"}, "C 0.5^k + 0.5^(k - 2) step(k - 2)"),
    ],
)
def test_right_answers(given, answer):
    assert ltigrade.check("general_solution", given, answer).correct


def test_a_lag_in_the_input_brings_no_constant():
    given = {"equation": LAGGING, "u": "1"}
    assert ltigrade.solve("general_solution", given).key == "C_1*(1/2)^k + 2"
    assert not ltigrade.check("general_solution", given, "C1 0.5^k + C2 delta(k) + 2").correct
    page = ltigrade.check(
        "general_solution", given, "", working="p(λ) = λ - 0.5\ny_h = C 0.5^k\ny_p = 2"
    ).working
    assert [line.verdict for line in page] == ["correct"] * 3
    with pytest.raises(ltigrade.InputError, match="no free constant"):
        ltigrade.solve("general_solution", {"equation": "y(k) = u(k) + u(k-1)"})


@pytest.mark.parametrize(
    ("given", "answer", "mistakes"),
    [
        (SADDLE, "C1 e^(2t)[1; -1]", ["solutions_missing"]),
        (SADDLE, "C1" + MODES.format("C1"), ["solutions_missing"]),
        (SADDLE, "C1" + MODES.format("C2") + " + C3 [1; 0]", []),
        (SADDLE, "a e^(-t)[2; -2] + b e^(2t)[2; -1]", ["order_mismatch"]),
        (FOCUS, "R e^-t [cos(2t+φ); -cos(2t+φ) - 2sin(2t+φ)]", ["particular_missing"]),
        (FOCUS, "R e^-t [cos(2t+φ); -cos(2t+φ) + 2sin(2t+φ)] + [1; 0]", ["conjugate_eigenvector"]),
        (FOCUS, "R e^-t [cos(2t+φ); -cos(2t+φ) - 2sin(2t+φ)] + C [1; 0]", []),
        (GOLDEN, "C1 e^(1.6t)[1.6; 1] + C2 e^(-0.6t)[-0.6; 1]", ["too_few_digits"]),
        (GOLDEN, "C1 e^(1.618t)[1.618; 1] + C2 e^(1.618t)[1; 0.618]", ["solutions_missing"]),
        (GOLDEN, "C1 e^(1.618t)[1.718; 1] + C2 e^(-0.618t)[-0.618; 1]", []),
        (HALVING, "c1 0.5^k [1; 0] + c2 k 0.5^k [1; 0]", ["generalized_eigenvector"]),
        ({"A": "-3", "B": "1", "u": "1"}, "Ce^(-3t) + 0.343", []),
    ],
)
def test_wrong_answers(given, answer, mistakes):
    result = ltigrade.check("general_solution", given, answer)
    assert (result.verdict in ("partial", "incorrect"), result.mistakes) == (True, mistakes)


@pytest.mark.parametrize(
    "answer",
    [
        "C1^2" + MODES.format("C2"),
        "e^C1" + MODES.format("C2"),
        "e^(At) c",
        "C1" + MODES.format("C2") + ", C1 in Z",
    ],
)
def test_constants_that_are_not_free_factors_get_no_verdict(answer):
    assert ltigrade.check("general_solution", SADDLE, answer).verdict == "unreadable"


def test_it_follows_from_a_wrong_exponential():
    given = {"A": "[-1 1; 0 -2]"}
    parts = Part("a", "expm", given, 1), Part("b", "general_solution", given, 1)
    answers = {"a": {"answer": "[e^-t, e^-2t - e^-t; 0, e^-2t]"}}
    for text, follows in (
        ("C1 e^-t [1; 0] + C2 e^-2t [1; 1]", True),
        ("C1 e^-t [1; 0] + C2 e^-2t [2; 1]", False),
    ):
        result = mark_question(Question("q", parts), answers | {"b": {"answer": text}})["b"]
        assert (result.mistakes == ["follow_through"]) == follows
