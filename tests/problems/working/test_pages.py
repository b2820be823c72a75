"""Pages as students write them. A line's verdict stands before it: + correct, > follows, ! slip, ? unread."""

import json
from pathlib import Path

import pytest

import ltigrade
from ltigrade.problems.working.lines import MAX_LINES
from tests.problems.working import students

VERDICTS = {"+": "correct", ">": "follows", "!": "slip", "?": "unread"}
A = {"A": "[0 1; -2 -3]"}
CASES = [json.loads(line) for line in Path(__file__).with_name("pages.jsonl").read_bytes().splitlines()]
ROUTES = Path(__file__).with_name("routes.txt").read_text(encoding="utf-8").split("## ")[1:]


def assert_page(type, given, page):
    marked = [line.strip() for line in page.strip().splitlines()]
    lines = ltigrade.check(type, given, working="\n".join(line[2:] for line in marked)).working
    signs = {verdict: sign for sign, verdict in VERDICTS.items()}
    assert [signs[line.verdict] + text[1:] for line, text in zip(lines, marked, strict=True)] == marked


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_the_known_slip_is_the_only_one(case):
    lines = ltigrade.check(case["type"], case["given"], case["answer"], working=case["working"]).working
    assert [line.line for line in lines if line.verdict in ("slip", "unread")] == case["slips"]


@pytest.mark.parametrize("seed", range(30))
def test_a_drawn_slip_is_the_only_one(seed):
    page = students.page(seed)
    lines = ltigrade.check(page.type, page.given, working="\n".join(page.lines)).working
    assert [line.line for line in lines if line.verdict in ("slip", "unread")] == page.slips
    assert all(line.verdict == "correct" for line in lines[: min(page.slips, default=99) - 1])


@pytest.mark.parametrize("text", ROUTES, ids=lambda text: text.split()[0])
def test_a_route(text):
    heading, page = text.split("\n", 1)
    type, given = heading.split(" ", 1)
    assert_page(type, json.loads(given), page)


def test_similarity_with_prose():
    page = """
        ? First I find the eigenvalues.
        + 1) det(A - λI) = (-λ)(-3-λ) + 2 = λ^2 + 3λ + 2 = 0
        + (λ+1)(λ+2) = 0
        + so λ = -1, λ = -2
        + For λ = -1: A + I = [1 1; -2 -2] => v1 = (1, -1)
        + For λ = -2:
        ! A + 2I = [2 1; -2 1]
        + v2 = [1; -2]
        + P = [v1 v2] = [1 1; -1 -2]
        + det P = -1
        + P^-1 = 1/(-1) [-2 -1; 1 1] = [2 1; -1 -1]
        + D = diag(-1, -2)
        + e^{At} = P e^{Dt} P^{-1}
        ! P e^{Dt} = [e^-t, e^-2t; -e^-t, 2e^-2t]
        > e^{At} = [2e^-t - e^-2t, e^-t - e^-2t; -2e^-t - 2e^-2t, -e^-t - 2e^-2t]
        ? At t = 0 this gives I
        ? The inverse of P = [2 1; -1 -1]
    """
    assert_page("expm", A, page)


def test_laplace_from_a_wrong_pencil():
    page = r"""
        ! sI - A = [s, -1; 2, s - 3]
        > det(sI-A) = s(s-3) + 2
        > = s^2 - 3s + 2
        > = (s-1)(s-2)
        > adj(sI-A) = [s-3, 1; -2, s]
        > Φ(s) = 1/((s-1)(s-2)) [s-3, 1; -2, s]
        > (sI-A)^{-1} = \frac{1}{(s-1)(s-2)} \begin{bmatrix} s-3 & 1 \\
        > -2 & s \end{bmatrix}
        + (s-3)/((s-1)(s-2)) = A/(s-1) + B/(s-2)
        + A = 2, B = -1
        > Φ(t) = [2e^t - e^(2t), -e^t + e^(2t); 2e^t - 2e^(2t), -e^t + 2e^(2t)]
    """
    assert_page("expm", A, page)


def test_cayley_hamilton():
    page = """
        + Eigenvalues: -1, -2
        + e^{At} = α0 I + α1 A
        + e^{-t} = α0 - α1
        + e^{-2t} = α0 - 2α1
        ! α1 = e^{-t} + e^{-2t}
        > α0 = e^{-t} + α1 = 2e^{-t} + e^{-2t}
        > e^{At} = [2e^-t + e^-2t, e^-t + e^-2t; -2e^-t - 2e^-2t, -e^-t - 2e^-2t]
    """
    assert_page("expm", A, page)


def test_rounded_values():
    page = """
        + λ^2 - λ - 1 = 0
        + λ1 = 1.618, λ2 = -0.62
        + v1 = [1.618; 1]
        + v2 = [-0.618; 1]
        + W = [1.618 -0.618; 1 1]
        + W^-1 = [0.447 0.276; -0.447 0.724]
        + e^{Jt} = [e^(1.618t) 0; 0 e^(-0.618t)]
    """
    assert_page("expm", {"A": "[1 1;1 0]"}, page)


def test_complex_then_real_form():
    page = """
        + λ1,2 = -1 ± 2j
        + v1 = [1; j]
        + v2 = [1; -j]
        + T = [1 1; j -j]
        + Λ = [-1+2j 0; 0 -1-2j]
        + T^-1 = 1/2 [1 -j; 1 j]
        + T = [1 0; 0 1]
        + J = [-1 2; -2 -1]
    """
    assert_page("expm", {"A": "[-1 2;-2 -1]"}, page)


def test_partial_fractions():
    page = """
        + G(s) = C(sI-A)^-1 B = 1/(s^2+3s+2)
        + U(s) = 1/s
        + X(s) = (sI - A)^-1 (x(0) + B U(s))
        + X1(s) = (s^2+3s+1)/(s(s+1)(s+2))
        + Y(s) = X1(s)
        + Y(s) = R1/s + R2/(s+1) + R3/(s+2)
        ! R1 = 1/2, R2 = 1, R3 = 1/2
        > Y(s) = 1/(2s) + 1/(s+1) + 1/(2(s+2))
        > y(t) = 1/2 + e^-t + e^(-2t)/2, t >= 0
        > y(0) = 2
        + ẋ = Ax + Bu
        + x_2(t) = -e^-t + e^(-2t)
    """
    assert_page(
        "output_response", {"A": "[0 1;-2 -3]", "B": "[0;1]", "C": "[1 0]", "u": "1", "x0": "[1;0]"}, page
    )


def test_z_transform():
    page = """
        + H(z) = 1/(z - 0.5)
        + U(z) = z/(z-1)
        + Y(z) = z/((z-1)(z-1/2))
        ! Y(z)/z = 2/(z-1) + 2/(z-1/2)
        > y[n] = 2 + 2(1/2)^n
    """
    assert_page("output_response", {"A": "1/2", "B": "1", "C": "1", "u": "1", "time": "discrete"}, page)


def test_row_reduction():
    page = """
        ! [1 2 | 5; 3 4 | 6] ~ [1 2 | 5; 0 -2 | -8]
        ? R2 <- -R2/2
        > [1 2 | 5; 0 1 | 4]
        > x2 = 4
        > x1 = 5 - 2*4 = -3
        > x = (-3, 4)
    """
    assert_page("linear_system", {"A": "[1 2;3 4]", "b": "[5;6]"}, page)


def test_cofactors():
    page = """
        + |5 6; 8 10| = 2
        ! det([4 6; 7 10]) = 40 - 42 = 2
        > det A = 1*2 - 2*2 + 3*(-3) = -11
    """
    assert_page("determinant", {"A": "[1 2 3;4 5 6;7 8 10]"}, page)


def test_parameters():
    page = """
        + λ1 = -a, λ2 = -b
        + v1 = [1;0]
        ! v2 = [1; b - a]
        > T = [1 1; 0 b-a]
        > T^-1 = [1, -1/(b-a); 0, 1/(b-a)]
    """
    assert_page("expm", {"A": "[-a 1;0 -b]"}, page)


def test_a_verdict_in_words():
    page = """
        ! p(s) = s^2 + 3s + 2
        > s1 = -1, s2 = -2
        > stability: asymptotically stable
        > so the system is asymptotically stable
    """
    assert_page("stability", {"A": "[0 1;-2 3]"}, page)


def test_a_chain_from_its_top():
    page = """
        + λ1 = 2 (double), λ2 = 5
        + rank(A - 2I) = 2
        + N = A - 2I
        + N = [0 1 0;0 0 0;0 0 3]
        ! N^2 = [0 0 0;0 0 0;0 0 6]
        + v2 = (0,1,0)
        + v1 = N v2 = (1,0,0)
        ? v3 = e3
        + v3 = (0,0,1)
        + J = [5 0 0;0 2 1;0 0 2]
        ! T = [v1 v2 v3]
    """
    assert_page("jordan_form", {"A": "[2 1 0;0 2 0;0 0 5]"}, page)


def test_a_t_out_of_order_is_a_slip_though_its_columns_are_right():
    page = """
        ! A + I = [1 1; -2 2]
        + v1 = [1; -1]
        + v2 = [1; -2]
        + J = [-2 0; 0 -1]
        ! T = [1 1; -1 -2]
    """
    assert_page("expm", A, page)


def test_what_rests_on_an_unwritten_choice_is_no_slip():
    assert_page("expm", A, "? T^-1 = [-1 -1; 2 1]\n? e^{Jt} = [e^(-2t) 0; 0 e^(-t)]")


def test_feedback_states_no_right_value():
    (line,) = ltigrade.check("determinant", {"A": "[7 2; 3 20]"}, working="det(A) = 1").working
    assert line.verdict == "slip" and "134" not in line.feedback
    (line,) = ltigrade.check("eigenvalues", A, working="λ = 7", feedback="verdict").working
    assert (line.verdict, line.feedback) == ("slip", "")


def test_a_page_past_the_limit_leaves_the_answer_its_mark():
    result = ltigrade.check("eigenvalues", A, "-1, -2", working="λ = -1\n" * (MAX_LINES + 1))
    assert result.correct and result.working == () and str(MAX_LINES) in result.feedback
    wrong = ltigrade.check("eigenvalues", A, "-1, 7", working="λ = -1\n" * (MAX_LINES + 1))
    assert len(wrong.runs) > 2 and str(MAX_LINES) in wrong.runs[-1]


@pytest.mark.parametrize("text", ["T = [1 1; -1 -2]", "-1, -2", "[s+3, 1; -2, s]/(s^2+3s+2)"])
def test_a_step_on_the_way_is_recognised_in_the_answer_box(text):
    assert ltigrade.check("expm", A, text).mistakes == ["intermediate_result"]


def test_a_page_that_runs_out_of_work_is_unread_from_there_on():
    page = "\n".join(f"β0 + {n}β1 = e^(-{n}t)\nT = [{n} 1; 3 {n}]" for n in range(3, 103))
    lines = ltigrade.check("state_response", A | {"B": "[0; 1]", "u": "sin(t)"}, working=page).working
    first = next(n for n, line in enumerate(lines) if "limit" in line.feedback)
    assert first > 10 and {line.verdict for line in lines[first:]} == {"unread"}


def test_after_a_rounding_no_single_slip_is_named_as_the_cause():
    page = "λ1 = 1.618\ndet(A) = 7\n2 det(A) = 14"
    last = ltigrade.check("expm", {"A": "[1 1; 1 0]"}, working=page).working[-1]
    assert last.verdict == "follows" and "line 2" not in last.feedback
