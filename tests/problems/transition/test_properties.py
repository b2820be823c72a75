import numpy as np
import pytest
from scipy.linalg import expm

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.transition.oracle import MATRICES, assert_close, evaluated, worked


@pytest.mark.parametrize("source", ["expm", "matrix_power"])
@pytest.mark.parametrize(
    "name", ["scalar", "singular", "defective", "complex pair", "Fibonacci", "parameter block"]
)
def test_the_state_matrix_is_recovered(source, name):
    made, _ = worked("recover_a", Phi=problem(source, {"A": MATRICES[name]}).key()["answer"])
    assert_close(made.key()["answer"], evaluated(MATRICES[name]))


def test_a_forgotten_product_rule_is_named():
    made = problem("recover_a", {"Phi": "e^(2t)*[1, 3t; 0, 1]"})
    assert "product_rule_missing" in made.check("[2 0; 0 2]").mistakes


@pytest.mark.parametrize(
    ("A", "B"),
    [
        ("[2, 0; 0, 2]", "[0, 1; -1, 0]"),
        ("[0, 1; 0, 0]", "[0, 0; 1, 0]"),
        ("[a, 1; 0, a]", "[b, 2; 0, b]"),
        ("[1]", "[2]"),
    ],
)
def test_exponentials_multiply_exactly_when_the_matrices_commute(A, B):
    made, _ = worked("exp_commutes", A=A, B=B)
    a, b = evaluated(A), evaluated(B)
    right, wrong = ("yes", "no") if np.allclose(expm(a) @ expm(b), expm(a + b)) else ("no", "yes")
    assert made.key() == {"answer": right}
    assert "AB" in made.check(wrong).feedback


@pytest.mark.parametrize("A", [*MATRICES.values(), "[0, 1, 0; 0, 0, 1; a, b, m]"])
def test_the_determinant_of_the_exponential(A):
    made, _ = worked("exp_determinant", A=A)
    assert_close(made.key()["answer"], np.linalg.det(expm(evaluated(A) * 0.3)), t=0.3)


@pytest.mark.parametrize(
    ("answer", "code"),
    [
        ("e^(2t)", "determinant_for_trace"),
        ("e^-t + e^(-2t)", "trace_for_determinant"),
        ("e^(3t)", "sign_of_a"),
        ("exp(-3)", "time_missing"),
    ],
)
def test_mistakes_in_the_determinant(answer, code):
    assert problem("exp_determinant", {"A": MATRICES["distinct"]}).check(answer).mistakes == [code]


@pytest.mark.parametrize(
    ("type_name", "given", "words"),
    [
        ("recover_a", {"Phi": "[e^t, 1; 0, e^t]"}, r"must be I, and entry \(1,2\)"),
        ("recover_a", {"Phi": "[1, t^2; 0, 1]"}, "no constant A"),
        ("recover_a", {"Phi": "[1, k; 0, 2^k]"}, "no constant A"),
        ("exp_commutes", {"A": "[1]", "B": "[1 0; 0 1]"}, "one size"),
    ],
)
def test_bad_givens_are_refused(type_name, given, words):
    with pytest.raises(InputError, match=words):
        problem(type_name, given)
