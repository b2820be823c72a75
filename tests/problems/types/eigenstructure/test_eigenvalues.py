import pytest
import sympy

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.matrix_cases import DEFECTIVE, DIAGONALIZABLE, marked, oracle, vanishes, worked

MATRICES = DIAGONALIZABLE | DEFECTIVE
A = "[-2 2 -3; 2 1 -6; -1 -2 0]"


@pytest.mark.parametrize("matrix", MATRICES.values(), ids=MATRICES)
def test_eigenvalues_are_the_roots_that_sympy_expects(matrix):
    M, made = oracle(matrix), worked("eigenvalues", A=matrix)
    values = [oracle(text) for text in made.key()["answer"].split(", ")]
    assert len(values) == M.rows
    for power in range(1, min(M.rows, 4) + 1):
        difference = sum(x**power for x in values) - (M**power).trace()
        assert vanishes(difference, 0.05 if made.solution().numeric else 1e-25)


@pytest.mark.parametrize("matrix", MATRICES.values(), ids=MATRICES)
def test_characteristic_polynomial_agrees_with_sympy(matrix):
    M, key = oracle(matrix), oracle(worked("char_poly", A=matrix).key()["answer"])
    (x,) = key.free_symbols - M.free_symbols
    assert vanishes(key - (x * sympy.eye(M.rows) - M).det("berkowitz"))


@pytest.mark.parametrize("answer", ["(s - 5)(s + 3)^2", "-x^3 - x^2 + 21x + 45 = 0"])
def test_either_sign_convention_is_accepted(answer):
    assert marked("char_poly", answer, A=A).correct


def test_a_negated_polynomial_of_even_degree_is_wrong():
    assert not marked("char_poly", "-s^2 - 3s - 2", A="[0 1; -2 -3]").correct


@pytest.mark.parametrize(
    ("type_name", "matrix", "answer", "code"),
    [
        ("char_poly", A, "(s + 5)(s - 3)^2", "sign_of_a"),
        ("char_poly", A, "-(s + 5)(s - 3)^2", "sign_of_a"),
        ("char_poly", "[-1 1; -1 1]", "(s + 1)(s - 1) - 1", "cofactor_signs_missing"),
        ("eigenvalues", A, "5, -3", "repeats_missing"),
        ("eigenvalues", A, "3, -5, 3", "sign_of_a"),
        ("eigenvalues", A, "0, 1, -2", "diagonal_entries"),
        ("eigenvalues", "[-1 2; -2 -1]", "-1 - 2i", "conjugate_missing"),
    ],
)
def test_slips_are_named(type_name, matrix, answer, code):
    assert marked(type_name, answer, A=matrix).mistakes == [code]


@pytest.mark.parametrize(
    ("matrix", "eigenvalue", "algebraic", "geometric"),
    [
        (A, "-3", 2, 2),
        (A, "5", 1, 1),
        ("[0.9 0.1; 0 0.9]", "0.9", 2, 1),
        (DEFECTIVE["two chains"], "2", 4, 2),
        (DEFECTIVE["chain of pairs"], "-i", 2, 1),
        (DEFECTIVE["parameter lambda"], "lambda", 2, 1),
        (DIAGONALIZABLE["cubic"], "-0.5698", 1, 1),
    ],
)
def test_multiplicities(matrix, eigenvalue, algebraic, geometric):
    key = worked("multiplicities", A=matrix, eigenvalue=eigenvalue).key()
    assert key == {"algebraic": str(algebraic), "geometric": str(geometric)}


@pytest.mark.parametrize("eigenvalue", ["4", "5.001"])
def test_a_number_that_is_no_eigenvalue_is_refused(eigenvalue):
    with pytest.raises(InputError, match=r"not an eigenvalue of A\. Choose from 5, -3"):
        problem("multiplicities", {"A": A, "eigenvalue": eigenvalue})
