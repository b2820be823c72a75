import random

import numpy as np
import pytest
import sympy
from scipy.optimize import fsolve

import ltigrade
from ltigrade.algebra.linear.point_sets import PointFamily
from ltigrade.algebra.numbers.scalars import to_complex
from ltigrade.grading.options import Options
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import Problem

CUBIC = {"f": "[x2; -x1^3 + 4*x1 - x2*(x1 + 1)]"}
PENDULUM = {"f": "[x2; -2 sin(x1) - x2 + u]", "u": "0"}
PUSHED = PENDULUM | {"u": "1"}
LINE = {"A": "[1 2; 2 4]", "B": "[1; 2]", "u": "3"}
NOWHERE = LINE | {"B": "[1; 0]"}
STEPPED = {"A": "[0.5 1; 0 0.2]", "B": "[0; 1]", "u": "1", "time": "discrete"}
LORENZ = {"f": "[10(y - x); x(28 - z) - y; x y - 8/3 z]"}
SQUARE = {"f": "[x1^2 - 1; x2^2 - 1]"}


def floats(column):
    return np.array([to_complex(x).real for x in column.entries])


def lies_in(family, point):
    moves = np.array([floats(move) for move in family.moves]).reshape(-1, len(point)).T
    weights = np.linalg.lstsq(moves, point - floats(family.point))[0]
    weights[: len(family.periods)] = weights[: len(family.periods)].round()
    return np.abs(floats(family.point) + moves @ weights - point).max() < 1e-2


def assert_agrees_with_newton(given, starts=25):
    """Every point of the key is a root, and a search from many starts finds no other."""
    families = [
        PointFamily.unpacked(packed) for packed in Problem("equilibria", given).key_values()["answer"]
    ]
    rows = [sympy.sympify(row).subs("u", given.get("u", 0)) for row in given["f"].strip("[]").split(";")]
    states = sympy.symbols(f"x1:{len(rows) + 1}")
    shift = int(given.get("time") == "discrete")
    f = sympy.lambdify([states], [row - shift * x for row, x in zip(rows, states, strict=True)])
    for family in families:
        assert np.allclose(f(floats(family.point) - 3 * sum(map(floats, family.moves))), 0, atol=1e-6), given
    with np.errstate(all="ignore"):
        for start in np.random.default_rng(0).uniform(-6, 6, (starts, len(rows))):
            point = fsolve(f, start, full_output=True, xtol=1e-14)[0]
            if np.abs(f(point)).max() < 1e-13 and np.abs(point).max() < 20:
                assert any(lies_in(family, point) for family in families), (given, point)


def random_model(draw):
    size = draw.choice((1, 2, 2, 2, 3))
    states = [f"x{n + 1}" for n in range(size)]
    terms = ["1", *states, *(f"{a}*{b}" for a in states for b in states), "x1**3"]
    if draw.random() < 0.4:
        terms = [
            "1",
            *states[1:],
            *draw.choice((["sin(x1)", "cos(x1)", "sin(2*x1)"], ["sqrt(x1)", "x1"], ["abs(x1)", "x1"])),
        ]
        terms += [f"{term}*{states[-1]}" for term in terms[-2:-1]]
    rows = (
        " + ".join(f"({draw.choice((-3, -2, -1, 1, 2))})*{t}" for t in draw.sample(terms, 3)) for _ in states
    )
    return {"f": f"[{'; '.join(rows)}]"}


def test_keys_of_random_and_drawn_models_are_complete():
    draw, refusals = random.Random(2), []
    for given in [random_model(draw) for _ in range(30)]:
        try:
            assert_agrees_with_newton(given)
        except ltigrade.InputError as refusal:
            refusals.append(str(refusal))
    assert len(refusals) < 5 and all("proved complete" in text for text in refusals)
    for settings in ({"size": 1}, {"time": "discrete"}, {"size": 3}):
        for request in ltigrade.generate("equilibria", count=3, seed=1, **settings):
            assert_agrees_with_newton(request["given"])


@pytest.mark.parametrize(
    ("given", "key"),
    [
        ({"f": "[u - 2 sqrt(x1 - x2); 2 sqrt(x1 - x2) - sqrt(x2)]", "u": "4"}, "(20, 16)"),
        ({"f": "u - a sqrt(x)", "assume": "u > 0, a > 0"}, "u^2/a^2"),
        ({"f": "u + sqrt(x)", "u": "1"}, "none"),
        ({"f": "[x2; -g/l sin(x1) - k/m x2]"}, "(n*pi, 0), n in Z"),
        ({"f": "[x2; cos(x1) - 2 sin(x1)]"}, "(atan(1/2) + n*pi, 0), n in Z"),
        ({"f": "u - sin(x)", "assume": "0 < u < 1"}, "asin(u) + 2*n*pi, pi - asin(u) + 2*n*pi, n in Z"),
        (PENDULUM | {"u": "3"}, "none"),
        ({"f": "sin(2x) - sin(x)"}, "-pi/3 + 2*n*pi, n*pi, pi/3 + 2*n*pi, n in Z"),
        ({"f": "[x2 + x1(1 - x1^2 - x2^2); -x1 + x2(1 - x1^2 - x2^2)]"}, "(0, 0)"),
        ({"f": "[-x1(x1^2 + x2^2); -x2(x1^2 + x2^2)]"}, "(0, 0)"),
        ({"f": "[x1^2 + x2^2 + x3^2 - 3; x1^2 - x2 x3; x1 x2 x3 - 1]"}, "(1, -1, -1), (1, 1, 1)"),
        ({"f": "r x(1 - x)", "time": "discrete"}, "0, (r - 1)/r"),
        ({"f": "[-x1 x2; x1 x2 - x2]"}, "(alpha, 0), alpha in R"),
        ({"f": "(x^2 - 1)/(x - 1)"}, "-1"),
        ({"f": "4 - x abs(x)"}, "2"),
        ({"f": "[x2; x1^5 - x1 - 1]"}, "(1.16730, 0)"),
        ({"f": "x2' = exp(x1) - 2; x1' = x2"}, "(log(2), 0)"),
        ({"f": "theta' = omega, omega' = -sin(theta) - omega"}, "(n*pi, 0), n in Z"),
        ({"f": "x1(k+1) = x2(k), x2(k+1) = x1(k)^2"}, "(0, 0), (1, 1)"),
        ({"f": "[x2(k); x1(k)^2]"}, "(0, 0), (1, 1)"),
        ({"f": "[x(2); 1 - x(1)^2]"}, "(-1, 0), (1, 0)"),
    ],
)
def test_keys(given, key):
    assert ltigrade.solve("equilibria", given).key == key


@pytest.mark.parametrize(
    ("f", "reason"),
    [
        ("[x1(1 - x1^2 - x2^2); x2(1 - x1^2 - x2^2)]", "may hold on a curve"),
        ("[x2 - x1^2; 0]", "along a curve"),
        ("x - 2 sin(x)", r"neither sin\(x\) nor"),
        ("x - abs(x)", r"neither abs\(x\) nor"),
        ("[x2/x1; x2]", "denominator may vanish"),
        ("sign(x)", "not built from"),
        ("(x + 1)^13", "degree 12"),
        ("a - x^2", "depends on where the parameters lie"),
        ("x (x^4 + a x + 10^6)", "no closed form"),
        ("[x2; x3]", "holds x_3"),
        ("x - t", "cannot depend on t"),
    ],
)
def test_what_cannot_be_proved_complete_is_refused(f, reason):
    with pytest.raises(ltigrade.InputError, match=reason):
        ltigrade.solve("equilibria", {"f": f})
    assert ltigrade.check("equilibria", {"f": f}, "0").verdict == "error"


@pytest.mark.parametrize(
    ("given", "answers"),
    [
        (
            CUBIC,
            [
                "(0,0), (±2,0)",
                "{(0,0),(2,0),(-2,0)}",
                "[0;0], [2;0] and [-2;0]",
                "[[0,0],[2,0],[-2,0]]",
                "[0 2 -2; 0 0 0]",
                "x_e1 = (0,0); x_e2 = (2,0); x_e3 = (-2,0)",
                "x2 = 0, x1 = 0, ±2",
                "x1 ∈ {0, 2, -2}, x2 = 0",
                "x1 = 0 and x2 = 0 or x1 = ±2 and x2 = 0",
                "[{x1: 0, x2: 0}, {x1: 2, x2: 0}, {x1: -2, x2: 0}]",
                "{{x1->0,x2->0},{x1->2,x2->0},{x1->-2,x2->0}}",
                "The equilibria are the origin and (+-2, 0)",
                "P1(0|0), P2(2|0), P3(-2|0)",
                r"\bar{x}_1 = (0, 0), \bar{x}_{2,3} = \begin{pmatrix}\pm 2\\0\end{pmatrix}",
                "(0 0) (2 0) (-2 0)",
                "A(0,0), B(2,0) & C(-2,0)",
                "- (0,0)\n- (2,0)\n- (-2,0)",
                "1) (0,0)\n2) (2,0)\n3) (-2,0)",
                "There are three equilibria: 0, <2,0> and ⟨-2,0⟩",
                "[0;0] [2;0] [-2;0]",
                "[0 0]^T\n[2 0]'\n(-2.00, 0)",
            ],
        ),
        (
            PENDULUM,
            [
                "(kπ, 0)",
                "x1 = kπ (k ∈ ℤ), x2 = 0",
                "(2kπ, 0), ((2k+1)π, 0)",
                "{(nπ, 0) : n ∈ Z}",
                r"(k\pi,0),\ k\in\mathbb{Z}",
                "(kπ, 0), k = 0, ±1, ±2, ...",
                "(±kπ, 0), k = 0, 1, 2, ...",
                "(3.14k, 0)",
                "(2kπ,0), (π+2kπ,0) ∀k∈ℤ",
                "(kpi, 0) for any integer k",
                "(3kπ, 0), (3kπ ± π, 0)",
            ],
        ),
        (PUSHED, ["((-1)^k π/6 + kπ, 0)", "(0.524 + 2kπ, 0), (2.618 + 2kπ, 0)"]),
        (
            LINE,
            [
                "(-3 - 2s, s)",
                "[-1; -1] + c[2; -1], c real",
                "x1 = -3 - 2x2",
                "x1 + 2x2 = -3",
                "(-3, 0) + s(0.894, -0.447)",
            ],
        ),
        ({"A": "[1 2; 2 4]"}, ["span{(2, -1)}", "x1 = -2 x2, x2 arbitrary"]),
        (NOWHERE, ["none", "no equilibria", "∅", "keine Ruhelage"]),
        (STEPPED, ["2.5, 1.25", "x = [5/2; 5/4]"]),
        ({"f": "x - x^3"}, ["0, ±1", "x = 0, x = 1, x = -1", "{-1, 0, 1}", "[-1 0 1]"]),
        (LORENZ, ["(0,0,0), (±6√2, ±6√2, 27)", "(0,0,0), (±8.49, ±8.49, 27)"]),
        (SQUARE, ["(±1, ±1), (±1, ∓1)"]),
        ({"f": "[x2; -g/l sin(x1) - k/m x2]"}, ["(nπ, 0)", "(kπ, 0), k ∈ Z"]),
    ],
)
def test_right_answers(given, answers):
    assert [answer for answer in answers if not ltigrade.check("equilibria", given, answer).correct] == []


@pytest.mark.parametrize(
    ("given", "answer", "mistakes"),
    [
        (CUBIC, "(0, 0), (2, 0)", ["incomplete_list"]),
        (CUBIC, "(0, 0), (±2, 0), (1, 0)", []),
        (CUBIC, "(0, 0), (±2.05, 0)", []),
        (CUBIC, "(a, 0)", []),
        (CUBIC, "none", []),
        (CUBIC, "0, 2, -2", ["wrong_shape"]),
        ({"f": "x + x^3"}, "0, ±i", []),
        (PENDULUM, "(0, 0), (π, 0)", ["family_missing"]),
        (PENDULUM, "(2kπ, 0)", ["incomplete_list"]),
        (PENDULUM, "(3kπ, 0), (3kπ + π, 0)", ["incomplete_list"]),
        (PENDULUM, "(kπ/2, 0)", []),
        (PENDULUM, "(kπ, 0), k ∈ R", []),
        (PUSHED, "(kπ, 0)", ["input_missing"]),
        (LINE, "(3, 0) + t(2, -1)", ["overall_sign"]),
        (LINE, "(-3 - 2n, n), n ∈ Z", ["incomplete_list"]),
        (STEPPED, "(10, -5)", ["wrong_time_domain"]),
        (LORENZ, "(0,0,0), (±8.4, ±8.4, 27)", ["too_few_digits"]),
    ],
)
def test_wrong_answers(given, answer, mistakes):
    result = ltigrade.check("equilibria", given, answer)
    assert (result.verdict in ("partial", "incorrect"), result.mistakes) == (True, mistakes)


@pytest.mark.parametrize(
    ("given", "answer"),
    [
        (SQUARE, "(±1, ±1)"),
        (SQUARE, "x1 = 1, -1, x2 = 1, -1"),
        (PENDULUM, "(aπ, 0)"),
        (PENDULUM, "(kπ, 0), k = 0, 1, 2, ..."),
        (PENDULUM, "(0, 0), (±π, 0), ..."),
        (PENDULUM, "(k^2 π, 0)"),
        (STEPPED, "(2,5; 1,25)"),
        ({"f": "1 - 2x"}, "0,5"),
        ({"A": "[1 2; 2 4]"}, "C(2, -1)"),
        (STEPPED, "(x2, x1) = (1.25, 2.5)"),
        (CUBIC, "(0, 0) saddle, (±2, 0) node"),
    ],
)
def test_doubtful_answers_get_no_verdict(given, answer):
    assert ltigrade.check("equilibria", given, answer).verdict == "unreadable"


def test_decimal_commas():
    assert Problem("equilibria", STEPPED).check("(2,5; 1,25)", Options(decimal_comma=True)).correct


def test_the_preview_says_what_each_letter_runs_over():
    shown = Problem("equilibria", PENDULUM).preview("answer", "[kπ; 0], (a, ±1)")
    assert to_plain(shown) == "(k*pi, 0), (a, 1), (a, -1), a in R, k in Z"


def test_a_point_of_another_size_is_no_fault_of_the_grader(caplog):
    with caplog.at_level("DEBUG", "ltigrade"):
        (line,) = ltigrade.check("equilibria", LORENZ, "", working="x = [1; 1]").working
    assert (line.verdict, caplog.records) == ("unread", [])


def test_working_may_name_one_equilibrium_at_a_time():
    page = "x_e = (0, 0)\nx_e = (2, 0)\nx_e = (3, 0)"
    lines = ltigrade.check("equilibria", CUBIC, "", working=page).to_dict()["working"]
    assert [line["verdict"] for line in lines] == ["correct", "correct", "slip"]
