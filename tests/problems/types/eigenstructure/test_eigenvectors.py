import pytest
import sympy

from tests.problems.matrix_cases import DEFECTIVE, DIAGONALIZABLE, marked, oracle, vanishes, vectors, worked

MATRICES = DIAGONALIZABLE | DEFECTIVE
CASES = [
    ("distinct", "-2", 1, 1),
    ("pair", "-1 - i", 1, 1),
    ("repeated", "-3", 2, 1),
    ("scalar", "3", 2, 1),
    ("fibonacci", "(1 + sqrt(5))/2", 1, 1),
    ("complex", "2", 1, 1),
    ("parameters", "sigma + i*omega", 1, 1),
    ("chain", "-1", 1, 2),
    ("chain and eigenvector", "1", 2, 2),
    ("long chain", "-1", 1, 3),
    ("chain of pairs", "i", 1, 2),
    ("five by five", "2", 1, 3),
    ("parameter lambda", "lambda", 1, 2),
]


@pytest.mark.parametrize(("name", "eigenvalue", "dimension", "length"), CASES)
def test_keys_have_their_defining_properties(name, eigenvalue, dimension, length):
    given, A = {"A": MATRICES[name], "eigenvalue": eigenvalue}, oracle(MATRICES[name])
    N = A - oracle(eigenvalue) * sympy.eye(A.rows)
    for side, matrix in (("right", N), ("left", N.T)):
        basis = vectors(worked("eigenspace", side=side, **given).key()["answer"])
        assert len(basis) == sympy.Matrix.hstack(*basis).rank() == dimension
        assert all(vanishes(matrix * v) for v in basis)
    chain = vectors(worked("jordan_chain", **given).key()["answer"])
    assert len(chain) == length
    assert not vanishes(chain[0])
    assert all(vanishes(N * v - w) for v, w in zip(chain, [0 * chain[0], *chain], strict=False))


def test_an_irrational_eigenvalue_may_be_given_rounded():
    made = worked("eigenspace", A=DIAGONALIZABLE["cubic"], eigenvalue="-0.57")
    assert made.check("[1; -0.570; 0.325]").correct


@pytest.mark.parametrize(
    ("name", "eigenvalue", "answer", "code"),
    [
        ("distinct", "-2", "[2; 2]", "transposed"),
        ("distinct", "-2", "[3; -3]", "other_eigenvalue"),
        ("distinct", "-2", "[2; 1]", "row_for_eigenvector"),
        ("pair", "-1 + i", "[2; 5 - i; -3 + i]", "conjugate_eigenvector"),
        ("repeated", "-3", "[3; 0; 1]", "incomplete_basis"),
    ],
)
def test_slips_in_a_basis_are_named(name, eigenvalue, answer, code):
    assert code in marked("eigenspace", answer, A=MATRICES[name], eigenvalue=eigenvalue).mistakes


@pytest.mark.parametrize(
    ("answer", "codes"),
    [
        ("[3; 3], [5; 8]", []),
        ("[5; 8], [3; 3]", ["chain_reversed"]),
        ("[3; 3], [-5; -8]", ["chain_scaling", "sign_of_a"]),
        ("[1; 1], [5; 8]", ["chain_scaling"]),
    ],
)
def test_slips_are_named_whichever_chain_was_chosen(answer, codes):
    result = marked("jordan_chain", answer, A=DEFECTIVE["chain"], eigenvalue="-1")
    assert (result.correct, result.mistakes) == (not codes, codes)
