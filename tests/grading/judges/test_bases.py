from random import Random

import pytest
import sympy

from ltigrade.grading.judges.bases import mark_basis, mark_chain
from tests.grading.typed import EXACT, THREE_DIGITS, codes, columns, hints, invertible, matrix, value


@pytest.mark.parametrize("seed", range(40))
def test_a_basis_is_independent_and_spans_the_space(seed):
    random = Random(seed)
    frame, count = invertible(random, 4), random.choice((1, 2, 2, 2, 3))
    weights = sympy.Matrix(
        4, count, lambda i, _: random.randint(-1, 2) if i < 2 or random.random() < 0.1 else 0
    )
    inside = weights[:, [n for n in range(count) if weights[2:, n].is_zero_matrix]]
    mark = mark_basis(columns(frame * weights), columns(frame[:, :2]), EXACT)
    assert mark.correct == (count == inside.cols == inside.rank() == 2)
    if not mark.correct:
        assert mark.entries == inside.rank() / max(count, 2)


@pytest.mark.parametrize("seed", range(8))
def test_a_rounded_orthonormal_basis_passes_only_with_a_tolerance(seed):
    space = invertible(Random(seed), 3)[:, :2]
    unit = (space * sympy.Matrix([[1, sympy.sqrt(2)], [sympy.sqrt(3), -1]])).evalf(30).QRdecomposition()[0]
    assert mark_basis(columns(unit, 4), columns(space), THREE_DIGITS).correct
    assert not mark_basis(
        columns(unit[:, 0].row_join(unit[:, 0] * 7), 4), columns(space), THREE_DIGITS
    ).correct


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ([[1, 1, 0]], ["incomplete_basis"]),
        ([[1, 1, 0], [2, 2, 0]], ["dependent_vectors"]),
        ([[1, 1, 0], [0, 1, 0], [0, 0, 0]], ["zero_vector"]),
        ([[1, 1, 0], [0, 1, 1]], []),
        ([], []),
    ],
)
def test_faults_of_a_basis_are_named(typed, found):
    mark = mark_basis([*map(matrix, typed)], columns(sympy.eye(3)[:, :2]), EXACT)
    assert (mark.correct, codes(mark)) == (False, found)


def test_the_zero_space_and_the_whole_space():
    assert mark_basis([], [], EXACT).correct
    assert mark_basis([matrix([0, 0])], [], EXACT).correct
    assert not mark_basis([matrix([0, 1])], [], EXACT).correct
    assert mark_basis([matrix([1, 2]), matrix([3, 4])], columns(sympy.eye(2)), EXACT).correct


def test_the_conjugate_eigenvector_is_recognised():
    def mark(last):
        return mark_basis([matrix([2, last])], [matrix([1, sympy.I])], EXACT, conjugate=True)

    assert mark(2 * sympy.I).correct
    assert [codes(mark(last)) for last in (-2 * sympy.I, 5)] == [["conjugate_eigenvector"], []]


@pytest.mark.parametrize("seed", range(6))
def test_chains_are_the_key_times_what_commutes_with_the_block(seed):
    random = Random(seed)
    frame, shift = invertible(random, 3), sympy.Matrix.jordan_block(3, 0)
    A = matrix(frame * (2 * sympy.eye(3) + shift) * frame.inv())
    chain = frame * (random.choice((-2, 3)) * sympy.eye(3) + random.randint(-3, 3) * shift + shift**2)

    def mark(vectors, digits=None, eigenvalue="2"):
        return mark_chain(
            columns(vectors, digits), A, value(eigenvalue), 3, THREE_DIGITS if digits else EXACT
        )

    assert mark(chain).correct
    assert mark(chain / 7, digits=4).correct
    for spoiled, code, share in [
        (chain[:, ::-1], "chain_reversed", 0),
        (chain[:, :2], "incomplete_basis", 2 / 3),
        (chain * sympy.diag(1, 2, 2), "chain_scaling", 1 / 3),
        (chain * shift, "zero_vector", 0),
    ]:
        assert (mark(spoiled).correct, codes(mark(spoiled)), mark(spoiled).entries) == (False, [code], share)
    assert not mark(chain * sympy.diag(1, 1, 2) / 7, digits=4).correct
    assert not mark(chain.row_join(chain[:, 0])).correct
    assert not mark(chain[:, :0]).correct
    assert "not an eigenvector" in hints(mark(chain, eigenvalue="3"))
