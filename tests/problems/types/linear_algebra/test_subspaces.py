import pytest
import sympy

from tests.problems.matrix_cases import marked, oracle, vanishes, vectors, worked

A = "[1 2 1; 2 4 3; 3 6 4]"
MATRICES = [
    A,
    "[1 2 0 3; 2 4 1 4; -1 -2 1 -5]",
    "[1 2; 2 4; 3 6]",
    "[0 1 0; 0 0 2; 0 0 0]",
    "[1 2; 3 4]",
    "[0 0; 0 0]",
    "[2, 4, 6]",
    "[0.1 0.2; 0.3 0.6]",
    "[1, i; i, -1]",
    "[sqrt(2), 2; 1, sqrt(2)]",
    "[a, 1, b; a^2, a, a*b]",
    "[1 2 3 4 5; 2 3 4 5 6; 3 4 5 6 7; 4 5 6 7 8; 1 0 0 0 1]",
]


@pytest.mark.parametrize("matrix", MATRICES)
def test_keys_agree_with_sympy(matrix):
    M = oracle(matrix)
    rank = M.rank(simplify=True)
    assert worked("rank", A=matrix).key() == {"rank": str(rank), "nullity": str(M.cols - rank)}
    kernel = vectors(worked("null_space", A=matrix).key()["answer"])
    assert all(vanishes(M * v) for v in kernel)
    assert len(kernel) == sympy.Matrix.hstack(*kernel).rank() == M.cols - rank
    if M.rows > 1:
        span = vectors(worked("range_space", A=matrix, equations=rank > 0).key()["answer"])
        assert len(span) == sympy.Matrix.hstack(*span).rank() == sympy.Matrix.hstack(M, *span).rank() == rank


@pytest.mark.parametrize(("wording", "word"), [("span", "span"), ("independence", "independent")])
def test_rank_has_other_wordings(wording, word):
    assert word in str(worked("rank", A=A, wording=wording).task().runs)


def test_any_basis_is_accepted():
    assert marked("null_space", "[-6; 3; 0]", A=A).correct
    assert marked("range_space", "[0; 1; 1], [1; 0; 1]", A=A).correct


@pytest.mark.parametrize(("answer", "correct"), [("none", True), ("[0; 0]", True), ("[1; 0]", False)])
def test_a_null_space_of_zero_alone(answer, correct):
    assert marked("null_space", answer, A="[1 2; 3 4]").correct is correct


@pytest.mark.parametrize(
    ("type_name", "answer", "code"),
    [
        ("null_space", "[4; 2; 0]", "free_variable_sign"),
        ("null_space", "[-1; -1; 1]", "transposed"),
        ("null_space", "[0; 0; 0]", "zero_vector"),
        ("range_space", "[1; 0; 0], [0; 1; 0]", "reduced_columns"),
        ("range_space", "[1; 2; 1], [2; 4; 3]", "transposed"),
        ("range_space", "[1; 2; 3], [2; 4; 6], [1; 3; 4]", "dependent_vectors"),
        ("range_space", "[1; 2; 3]", "incomplete_basis"),
        ("rank", {"rank": "1", "nullity": "2"}, "fields_swapped"),
        ("rank", {"rank": "3", "nullity": "0"}, "rank_from_size"),
    ],
)
def test_slips_are_named(type_name, answer, code):
    assert code in marked(type_name, answer, A=A).mistakes
