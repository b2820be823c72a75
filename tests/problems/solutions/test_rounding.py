"""Decimal givens get decimal working, and the key stays exact."""

import random

import numpy as np
import pytest

from ltigrade.grading.options import Options
from ltigrade.notation.tree import Call, Number, Quotient, Relation, walk
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import problem
from ltigrade.problems.solutions.solution import Display
from tests.problems.evaluation import Evaluation, floats
from tests.problems.solved import givens, true_solutions

MOTOR = "A=[-10 1; -0.02 -2]"


def displays(solution):
    blocks = (block for step in solution.steps for block in step.blocks)
    return [block.formula for block in (*blocks, *solution.answer) if isinstance(block, Display)]


def lines(solution):
    return [*map(to_plain, displays(solution))]


def shown_answer(posed, solution):
    return {
        f.name: to_plain(line.formula.sides[1]) for f, line in zip(posed.fields, solution.answer, strict=True)
    }


@pytest.mark.parametrize(
    ("type", "given"),
    [
        ("expm", MOTOR),
        ("diagonalize", MOTOR),
        ("state_response", f"{MOTOR} | B=[0; 2] | u=1"),
        ("matrix_power", "A=[0.5 0.3; -0.2 0.7]"),
        ("transfer_function", f"{MOTOR} | B=[0; 2] | C=[1 0]"),
        ("inverse", "A=[0.3 1.1; 2 0.7]"),
        ("zoh", f"{MOTOR} | B=[0; 2] | Ts=0.05"),
    ],
)
def test_decimal_working_has_no_fraction_and_passes(type, given):
    posed = problem(type, givens(given))
    assert "." not in "".join(posed.key().values())
    for solution in true_solutions(posed):
        assert posed.check(shown_answer(posed, solution)).correct
        for node in (node for line in solution.answer for node in walk(line.formula)):
            assert not (isinstance(node, Call) and node.name == "sqrt")
            assert not (isinstance(node, Quotient) and isinstance(node.denominator, Number))


def test_only_a_rounded_number_has_the_sign_for_about():
    shown = lines(problem("eigenvalues", givens(MOTOR)).solution())
    assert any(line.endswith("= lambda^2 + 12*lambda + 20.02") for line in shown)
    assert shown[-1] == "lambda ≈ -2.00250, -9.99750"
    assert lines(problem("eigenvalues", {"A": "[0.5 1; 0 0.25]"}).solution())[-1] == "lambda = 0.5, 0.25"


@pytest.mark.parametrize("A", ["[0 1; -4 -5]", "[0.0 1.0; -4.0 -5.0]"])
def test_work_on_whole_numbers_stays_exact(A):
    steps = problem("expm", {"A": A}).solution().steps[:-1]
    assert problem("zoh", {"A": A, "B": "[0; 1]", "Ts": "0.1"}).solution().steps[1 : len(steps) + 1] == steps
    assert "4/3" in lines(problem("expm", {"A": A}).solution())[-1]


def test_fractions_and_decimals_of_one_matrix_are_kept_apart():
    for A, last in [("[1/2 1; 0 1/4]", "1/4"), ("[0.5 1; 0 0.25]", "0.25")] * 2:
        assert lines(problem("eigenvalues", {"A": A}).solution())[0].endswith(last)


def test_parameters_are_never_rounded():
    solution = problem("transfer_function", givens("A=[0 1; -2.5 -b/3] | B=[0; 0.3] | C=[1 0]")).solution()
    assert lines(solution)[-1] == "H(s) = 0.3/(s^2 + b/3*s + 2.5)"


@pytest.mark.parametrize("options", [Options(digits=8), Options(decimals=6), Options(exact=True)])
def test_the_answer_passes_under_the_rule_of_its_part(options):
    posed = problem("expm", givens(MOTOR))
    assert posed.check(shown_answer(posed, posed.solution(options=options)), options).correct


def test_a_rate_next_to_the_unit_circle_stays_inside():
    solution = problem("eigenvalues", {"A": "[0.9999999 0.00001; 0.000003 0.2]"}).solution()
    assert lines(solution)[-1].startswith("lambda ≈ 0.9999999")


def test_a_student_who_goes_on_from_the_printed_numbers_passes():
    draws = random.Random(1)
    for _ in range(20):
        a, b, c, d = (round(draws.uniform(0.1, 9) * 10 ** draws.randint(-2, 1), 3) for _ in range(4))
        posed = problem("expm", {"A": f"[{-a} {b}; {c} {-d}]"})
        found = (part for line in displays(posed.solution("similarity")) for part in walk(line))
        shown = {to_plain(part.sides[0]): part.sides[-1] for part in found if isinstance(part, Relation)}
        T, J = (floats(Evaluation({}, {})(shown[name])).real for name in "TJ")
        terms = [
            f"exp({J[n, n]:.8g}*t)*" + str(np.outer(T[:, n], np.linalg.inv(T)[n]).tolist()) for n in range(2)
        ]
        assert posed.check(" + ".join(terms)).correct, posed.given
