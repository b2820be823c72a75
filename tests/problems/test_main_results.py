"""The results on the way, which a brief key and the marking desk print."""

import pytest
import sympy as sp

from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import problem

A = "[0 1; -2 -3]"
t, k = sp.symbols("t k")


def named(results):
    return dict(to_plain(result).split(" = ") for result in results)


def matrix(text):
    return sp.Matrix(sp.sympify("[[" + text.strip("[]").replace(";", "], [") + "]]"))


def test_a_late_start_shifts_only_what_says_so():
    given = {"A": A, "B": "[0; 1]", "C": "[1 0]", "x0": "[1; 0]", "u": "1", "t0": "1"}
    found = named(problem("output_response", given).intermediate_results())
    a = sp.Matrix([[0, 1], [-2, -3]])
    expected = {
        "exp(J*t)": (matrix(found["J"]) * t).exp(),
        "exp(A*(t - 1))": (a * (t - 1)).exp(),
        "h(t)": (a * t).exp()[:1, 1:],
        "x_free(t)": (a * (t - 1)).exp()[:, 0],
        "beta_1(t)": (a * t).exp()[:1, 1:],
    }
    for symbol, value in expected.items():
        assert sp.simplify(matrix(found[symbol]) - value).is_zero_matrix, symbol


def test_a_late_first_step_leaves_the_power_of_j_as_it_is():
    found = named(problem("matrix_power", {"A": A, "k0": "2"}).main_results())
    assert matrix(found["J^k"]).subs(k, 5) == matrix(found["J"]) ** 5


@pytest.mark.parametrize(
    ("type", "given", "symbols"),
    [
        ("impulse_response", {"G": "1/(z^2 - 1/4)"}, {"p(lambda)", "lambda", "G(z)"}),
        ("general_solution", {"equation": "y'' + 3y' + 2y = 1"}, {"p(lambda)", "lambda", "y_p(t)", "y_h(t)"}),
    ],
)
def test_no_result_is_of_a_state_that_the_problem_does_not_have(type, given, symbols):
    assert named(problem(type, given).intermediate_results()).keys() == symbols


@pytest.mark.parametrize(
    ("type", "method", "other", "symbol"),
    [("expm", "series", "similarity", "J"), ("inverse", "gauss_jordan", "adjugate", "adj(A)")],
)
def test_a_method_gets_no_results_of_another(type, method, other, symbol):
    posed = problem(type, {"A": "[0 1; 0 0]" if type == "expm" else A})
    assert symbol in named(posed.main_results(other))
    assert not posed.main_results(method)
    assert posed.main_results() == posed.main_results(other)
