import pytest

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.matrix_cases import DEFECTIVE, DIAGONALIZABLE, marked, oracle, vanishes, worked

MATRICES = {name: matrix for name, matrix in (DIAGONALIZABLE | DEFECTIVE).items() if name != "one by one"}
SLOW_FOR_SYMPY = ("biquadratic", "eight by eight")


def decomposed(type_name, matrix):
    made = worked(type_name, A=matrix)
    T, J = (oracle(made.key()[name]) for name in "TJ")
    assert vanishes(oracle(matrix) * T - T * J, 1e-4 if made.solution().numeric else 1e-25)
    assert not vanishes(T.det(), 1e-3)
    return T, J


@pytest.mark.parametrize("name", [name for name in MATRICES if name not in SLOW_FOR_SYMPY])
def test_jordan_form(name):
    _, J = decomposed("jordan_form" if name in DEFECTIVE else "diagonalize", MATRICES[name])
    assert J.is_upper
    assert J.is_diagonal() == (name in DIAGONALIZABLE)


@pytest.mark.parametrize(
    "name",
    ["distinct", "pair", "parameters", "cubic", "chain", "chain of pairs", "five by five"],
)
def test_real_jordan_form(name):
    T, J = decomposed("real_jordan_form", MATRICES[name])
    assert all(entry.is_real for entry in [*T, *J])


@pytest.mark.parametrize("type_name", ["diagonalize", "jordan_form", "real_jordan_form"])
def test_one_by_one(type_name):
    assert worked(type_name, A="[-4]").check({"T": "7", "J": "-4"}).correct


@pytest.mark.parametrize(
    ("type_name", "matrix", "T", "J", "code"),
    [
        ("diagonalize", "[0 1; -2 -3]", "[2 3; -4 -3]", "[-1 0; 0 -2]", "order_mismatch"),
        ("diagonalize", "[0 1; -2 -3]", "[3 -3; 2 -4]", "[-1 0; 0 -2]", "transposed"),
        ("diagonalize", "[0 1; -2 -3]", "[4 2; 3 3]", "[-1 0; 0 -2]", "inverse_swapped"),
        ("jordan_form", "[-2 1; -1 0]", "[5 3; 8 3]", "[-1 1; 0 -1]", "chain_reversed"),
        ("jordan_form", "[-2 1; -1 0]", "[1 5; 1 8]", "[-1 1; 0 -1]", "chain_scaling"),
        ("jordan_form", "[-2 1; -1 0]", "[1 1; 1 1]", "[-1 0; 0 -1]", "jordan_terms_missing"),
        ("real_jordan_form", "[-4 5; -2 2]", "[4 3; 3 1]", "[-1 1; -1 -1]", "rotation_sign"),
        ("real_jordan_form", "[-4 5; -2 2]", "[5, 5; 3+i, 3-i]", "[-1+i, 0; 0, -1-i]", "complex_form"),
    ],
)
def test_slips_are_named_whichever_basis_was_chosen(type_name, matrix, T, J, code):
    result = marked(type_name, {"T": T, "J": J}, A=matrix)
    assert result.verdict == "partial"
    assert code in result.mistakes


@pytest.mark.parametrize(
    ("type_name", "matrix", "message"),
    [
        ("real_jordan_form", "[1, i; 0, 2]", "complex entry"),
        ("real_jordan_form", "[0, 1; -k, -b]", "depends on its parameters"),
    ],
)
def test_a_form_that_does_not_exist_is_refused(type_name, matrix, message):
    with pytest.raises(InputError, match=message):
        problem(type_name, {"A": matrix}).key()


@pytest.mark.parametrize("type_name", ["diagonalize", "jordan_form", "real_jordan_form"])
def test_a_similar_matrix_in_no_jordan_form_is_no_key(type_name):
    quantity = problem(type_name, {"A": "[0 1; -2 -3]"}).instances[0].quantity
    assert quantity.verify(quantity.value)
    assert not quantity.verify({"T": Matrix.identity(2), "J": quantity.A})
