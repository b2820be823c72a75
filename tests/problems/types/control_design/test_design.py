"""What instructors give and students type, for gains, regulators, Lyapunov equations and closed loops."""

import json
from pathlib import Path

import pytest

import ltigrade
from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.symbolic import NoClosedForm
from ltigrade.exams.bank.bank import parse_bank
from ltigrade.exams.drawing.variants import draw_variant
from ltigrade.exams.exam import Part, Question
from ltigrade.exams.marking.questions import mark_question
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.problem import Problem
from ltigrade.problems.quantities.design.regulator import RiccatiSolution
from tests.problems.solved import assert_mistake, givens, true_solutions

CASES = [json.loads(line) for line in Path(__file__).with_name("cases.jsonl").read_text("utf-8").splitlines()]
DOUBLE = "A=[0 1; 0 0] | B=[0; 1]"
PLANT = "A=[1 2; 3 0] | B=[1; 2]"


def key(name, line):
    return ltigrade.solve(name, givens(line)).key


def verdict(name, line, answer):
    return ltigrade.check(name, givens(line), answer).verdict


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_labelled_cases(case):
    result = ltigrade.check(case["type"], case["given"], case["answer"], **case.get("options", {}))
    assert result.verdict in (("correct",) if case["expect"] == "correct" else ("partial", "incorrect"))


@pytest.mark.parametrize(
    "Q", ["2I", "2*I", "2", "2*eye(2)", "2 I_2", "diag(2, 2)", "[2 2]", "[2; 2]", "np.diag([2, 2])", "2𝐈"]
)
def test_ways_to_give_a_weight(Q):
    assert key("lyapunov_equation", f"A=[0 1; -2 -3] | Q={Q}") == "[5/2, 1/2; 1/2, 1/2]"


def test_a_weight_is_stated_as_what_it_stands_for():
    posed = Problem("lqr", givens(f"{DOUBLE} | Q=[4 1] | R=2I"))
    assert to_plain(posed.given_formulas()["R"]) == "R = 2*I"
    assert "Q = [4, 0; 0, 1]" in [to_plain(run) for run in posed.task().runs if not isinstance(run, str)]


def test_an_inertia_is_not_taken_for_the_identity():
    assert key("lqr", "A=[0 1; 0 0] | B=[0; 1/I] | Q=I | R=1")["K"] == "[1, sqrt(2*I + 1)]"


@pytest.mark.parametrize(
    "poles", ["-1 ± 2i", "-1+2j, -1-2j", "[-1+2i -1-2i]", "s = -1 +- 2i", "s^2 + 2s + 5"]
)
def test_ways_to_give_poles(poles):
    assert key("pole_placement", f"{DOUBLE} | poles={poles}") == "[5, 2]"


@pytest.mark.parametrize(
    ("name", "line", "reason"),
    [
        ("lqr", "A=[1 0; 0 2] | B=[1; 0] | Q=I | R=1", "not stabilizable"),
        ("lqr", "A=[-2 0; 0 0.5] | B=[0; 1] | Q=I | R=1 | time=discrete", "not stabilizable"),
        ("lqr", f"{DOUBLE} | Q=[0 1] | R=1", "not detectable"),
        ("lqr", f"{DOUBLE} | Q=[1 2; 2 1] | R=1", "positive semidefinite"),
        ("lqr", f"{DOUBLE} | Q=[1 1; 0 1] | R=1", "symmetric"),
        ("lqr", f"{DOUBLE} | Q=I | R=0", "positive definite"),
        ("lqr", f"{DOUBLE} | Q=I | R=[1 1]", "must be 1×1"),
        ("lqr", f"{DOUBLE} | Q=C^T C | R=1", "the matrix C"),
        ("lyapunov_equation", "A=[0 1; -1 0] | Q=I", "no single solution"),
        ("lyapunov_equation", "A=[2 0; 0 1/2] | Q=I | time=discrete", "no single solution"),
        ("pole_placement", "A=[1 0; 0 -2] | B=[1; 0] | poles=-1, -3", "eigenvalue -2 of A cannot be moved"),
        ("pole_placement", f"{DOUBLE} | poles=-1", "one pole for each state"),
        ("pole_placement", f"{DOUBLE} | poles=-1 + i, -2", "conjugate pairs"),
        ("pole_placement", f"{DOUBLE} | poles=z^2", "polynomial in s"),
        ("observer_gain", "A=[1 0; 0 2] | C=[1 0] | poles=-1, -1", "not observable"),
        ("closed_loop_poles", f"{DOUBLE} | K=[1 2] | poles=-1, -2", "in one way"),
        ("closed_loop_poles", f"{DOUBLE} | K=[1 2 3]", "Make it 1×2"),
        ("closed_loop_response", "A=[0 1; 0 0] | B=[1 0; 0 1] | x0=[1; 0] | poles=-1, -2", "Give K"),
    ],
)
def test_refusals(name, line, reason):
    with pytest.raises(ltigrade.InputError, match=reason):
        key(name, line)


@pytest.mark.parametrize(
    ("line", "P"),
    [
        (f"{DOUBLE} | Q=I | R=1", "[sqrt(3), 1; 1, sqrt(3)]"),
        ("A=[0 1 0; 0 0 1; 0 0 0] | B=[0; 0; 1] | Q=[1 0 0] | R=1", "[2, 2, 1; 2, 3, 2; 1, 2, 2]"),
        ("A=[-1 0; 0 2] | B=[0; 1] | Q=I | R=1", "[1/2, 0; 0, 2 + sqrt(5)]"),
        ("A=1 | B=1 | Q=1 | R=1 | time=discrete", "(1 + sqrt(5))/2"),
        (f"{DOUBLE} | Q=I | R=1 | time=discrete", "[1, 0; 0, 2]"),
        ("A=a | B=1 | Q=1 | R=1", "a + sqrt(a^2 + 1)"),
        ("A=[1 -2; 0 2] | B=[-1; 1] | Q=I | R=2", "[39.4643, 26.8208; 26.8208, 26.5782]"),
    ],
)
def test_a_riccati_solution_is_exact_where_it_is_tidy(line, P):
    assert key("lqr", line)["P"] == P


@pytest.mark.parametrize("answer", ["[2 3]", "k2 = 3, k1 = 2", "k_1 = 2; k_2 = 3", "[2; 3]", "2.001, 2.999"])
def test_ways_to_type_a_gain(answer):
    assert verdict("pole_placement", f"{DOUBLE} | poles=-1, -2", answer) == "correct"


@pytest.mark.parametrize(
    ("answer", "due"),
    [
        ("p11 = 5/4, p12 = 1/4, p22 = 1/4", "correct"),
        ("p_{22} = 1/4\np_{21} = 1/4\np_{11} = 5/4", "correct"),
        ("p11 = 5/4, p12 = p21 = 1/4, p22 = 1/4", "correct"),
        ("p11 = 5/4, p12 = 1/4, p21 = 1, p22 = 1/4", "partial"),
        ("p1 = 5/4, p2 = 1/4, p3 = 1/4", "unreadable"),
    ],
)
def test_a_symmetric_matrix_entry_by_entry(answer, due):
    assert verdict("lyapunov_equation", "A=[0 1; -2 -3] | Q=I", answer) == due


@pytest.mark.parametrize(
    ("line", "right", "wrong"),
    [
        ("A=[1 0; 0 -2] | B=[1; 0] | poles=-2, -3", ["[4 0]", "[4 7]", "[4.001 pi]"], ["[4.2 0]", "[3 0]"]),
        (
            "A=[1 0; 0 1] | B=[1 0; 0 1] | poles=-1 ± i",
            ["[2 1; -1 2]", "[2 3; -0.333 2]", "[2 sqrt(2); -0.707 2]"],
            ["[2 1; 1 2]", "[2.1 1.05; -1.05 2.1]", "[2-i 0; 0 2+i]"],
        ),
        (
            "A=[0 1; 0 0] | B=[3 0; 0 3] | poles=-1, -1",
            ["[1/3 1/3; 0 1/3]", "[0.333 0.333; 0 0.333]", "[0.3333 5; 0 0.3333]"],
            ["[0.35 0.35; 0 0.35]", "[0.333 0; 0.333 0.333]"],
        ),
    ],
)
def test_any_gain_that_places_the_poles_passes(line, right, wrong):
    assert {verdict("pole_placement", line, answer) for answer in right} == {"correct"}
    assert {verdict("pole_placement", line, answer) for answer in wrong} <= {"partial", "incorrect"}


def test_no_allowance_makes_the_loop_unstable():
    line = "A=[0 1; 100.4 0] | B=[0; 1] | poles=-0.1, -1"
    assert key("pole_placement", line) == "[201/2, 11/10]"
    assert verdict("pole_placement", line, "[100.7 1.1]") == "correct"
    assert verdict("pole_placement", line, "[100.3 1.1]") != "correct"


@pytest.mark.parametrize(
    ("name", "line", "answer", "code"),
    [
        ("pole_placement", f"{DOUBLE} | poles=-1, -2", "[-2 -3]", "gain_sign"),
        ("pole_placement", f"{DOUBLE} | poles=-1, -2", "[3 2]", "order_reversed"),
        ("pole_placement", f"{DOUBLE} | poles=-1, -2", "[2 -3]", "root_sign"),
        ("pole_placement", f"{PLANT} | poles=-1, -2", "[8 4]", "not_transformed_back"),
        ("pole_placement", "A=[1 0; 0 1] | B=[1 0; 0 1] | poles=-1, -2", "[-2 0; 0 -3]", "gain_sign"),
        ("observer_gain", "A=[0 1; 0 0] | C=[1 0] | poles=-1, -2", "[-3; -2]", "gain_sign"),
        ("lyapunov_equation", "A=[-2 0; -2 -1] | Q=I", "[1/4 -1/6; -1/6 5/6]", "transposed"),
        ("lyapunov_equation", "A=-2 | Q=1", "-1/4", "overall_sign"),
        ("lyapunov_equation", "A=1/2 | Q=3 | time=discrete", "-3", "wrong_time_domain"),
        ("lqr", "A=1 | B=1 | Q=3 | R=1", {"P": "-1", "K": "-1"}, "wrong_root"),
        (
            "lqr",
            "A=[0 1; 0 0] | B=[0; 1] | Q=[1 6] | R=1",
            {"P": "[-2 -1; -1 2]", "K": "[-1 2]"},
            "wrong_root",
        ),
        ("lqr", "A=0 | B=1 | Q=16 | R=4", {"P": "4", "K": "4"}, "weight_missing"),
        ("lqr", "A=0 | B=1 | Q=16 | R=4", {"P": "8", "K": "8"}, "weight_missing"),
        ("closed_loop_poles", "A=[1 0; 1 2] | B=[1; 0] | K=[6 12]", "1, 2", "open_loop"),
    ],
)
def test_mistakes(name, line, answer, code):
    assert_mistake(name, givens(line), answer, code)


def marked(parts, answers):
    question = Question(
        "q", tuple(Part(id, name, givens(line), 1) for id, (name, line) in zip("abc", parts, strict=False))
    )
    texts = {id: {"answer": a} if isinstance(a, str) else a for id, a in zip("abc", answers, strict=False)}
    return ["follow_through" in result.mistakes for result in mark_question(question, texts).values()]


def test_a_wrong_gain_is_followed_into_the_closed_loop():
    line = f"{DOUBLE} | poles=-1, -2"
    parts = [("pole_placement", line), ("closed_loop_response", f"{line} | x0=[1; 0]")]
    of_own_gain = "[3/2 e^(-t) - 1/2 e^(-3t); -3/2 e^(-t) + 3/2 e^(-3t)]"
    assert marked(parts, ["[2 -3]", "[2e^t - e^(2t); 2e^t - 2e^(2t)]"]) == [False, True]
    assert marked(parts, ["[2 -3]", of_own_gain]) == [False, False]
    assert marked(parts, ["[2 3]", of_own_gain]) == [False, False]


def test_a_wrong_optimal_gain_is_followed_into_the_closed_loop():
    line = "A=0 | B=1 | Q=36 | R=4"
    assert marked([("lqr", line), ("closed_loop_poles", line)], [{"P": "6", "K": "6"}, "-6"]) == [False, True]


@pytest.mark.parametrize("name", ["pole_placement", "observer_gain"])
def test_each_method_reaches_the_gain(name):
    posed = Problem(name, givens(f"A=[1 2; 3 0] | {'B' if name[0] == 'p' else 'C'}=[1; 2] | poles=-1 ± i"))
    assert len(posed.methods) == 3
    for method in posed.methods:
        last = posed.solution(method).steps[-2].blocks[-1].formula
        assert to_plain(last.sides[-1]) == posed.key()["answer"]


@pytest.mark.parametrize(
    "name", ["lyapunov_equation", "lqr", "pole_placement", "observer_gain", "closed_loop_response"]
)
@pytest.mark.parametrize("time", ["continuous", "discrete"])
def test_the_steps_of_drawn_problems_are_true(name, time):
    for request in ltigrade.generate(name, count=2, seed="steps", time=time):
        true_solutions(Problem(name, request["given"]), plots=True)


def test_a_slip_in_the_controllability_matrix_is_followed_to_the_closed_loop():
    """AB is [5; 3], and the student has [5; 9]. Ackermann's formula then gives [12 8]."""
    line = f"{PLANT} | poles=-1, -2"
    parts = [("controllability", PLANT), ("pole_placement", line), ("closed_loop_poles", line)]
    tested = {"matrix": "[1 5; 2 9]", "rank": "2", "controllable": "yes"}
    assert marked(parts, [tested, "[12 8]", "-2, -25"]) == [False, True, True]


def drawn_parts(settings, *names):
    parts = ", ".join(f'{{ type = "{name}", points = 1 }}' for name in names)
    bank = parse_bank(f'title = "t"\n[[problem]]\n{settings}\npart = [{parts}]', "bank")
    return draw_variant(bank, "seed", "A").questions[0].parts


@pytest.mark.parametrize("design", ["pole_placement", "lqr"])
@pytest.mark.parametrize("settings", ["", 'time = "discrete"', 'story = "inverted_pendulum"'])
def test_the_parts_of_a_problem_share_one_design(design, settings):
    test, gain, loop = drawn_parts(settings, "controllability", design, "closed_loop_response")
    assert test.given.items() < gain.given.items() < loop.given.items()


@pytest.mark.parametrize("settings", ["inputs = 2", "size = 3\nuncontrollable_modes = 1"])
def test_where_many_gains_are_right_the_closed_loop_has_its_own(settings):
    gain, loop = drawn_parts(settings, "pole_placement", "closed_loop_response")
    assert "K" in loop.given
    assert gain.problem.check(loop.given["K"]).correct


def test_only_the_gain_can_be_asked_for():
    assert ltigrade.check("lqr", givens(f"{DOUBLE} | Q=I | R=1"), "K = [1 1.732]", ask=["K"]).correct


@pytest.mark.parametrize(
    ("name", "line", "working", "verdicts"),
    [
        (
            "pole_placement",
            f"{PLANT} | poles=-1, -2",
            ["p_d(s) = s^2 + 3s + 3", "p_d(A) = [13 8; 12 9]", "K = [2 1]"],
            "slip follows follows",
        ),
        (
            "lqr",
            f"{DOUBLE} | Q=[1 2] | R=1",
            ["p12 = -1", "p12 = 1", "P = [2 1; 1 3]", "K = [1 3]"],
            "unread correct slip follows",
        ),
    ],
)
def test_working(name, line, working, verdicts):
    result = ltigrade.check(name, givens(line), "", working="\n".join(working))
    assert [each.verdict for each in result.working] == verdicts.split()


def test_a_large_regulator_with_a_parameter_is_refused_untried():
    """Its Hamiltonian's polynomial takes seconds in closed form."""
    chain = "; ".join(", ".join(str(int(j == i + 1)) for j in range(8)) for i in range(7))
    given = {"A": f"[{chain}; a, 1, 0, 2, 0, 1, 3, 1]", "B": "[0; 0; 0; 0; 0; 0; 0; 1]", "Q": "1", "R": "1"}
    with work_limit(100_000), pytest.raises(NoClosedForm):
        Work(Givens(problem_type("lqr").written(given), CLOSED_FORM))[RiccatiSolution].derive()
