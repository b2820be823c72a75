from itertools import permutations
from random import Random

import pytest
import sympy
from sympy import I, Matrix, diag

from ltigrade.grading.judges.decompositions import mark_decomposition
from tests.grading.typed import EXACT, THREE_DIGITS, codes, invertible, matrix

ROTATION = Matrix([[-1, 2], [-2, -1]])
BLOCKS = [
    ("diagonal", [Matrix([2]), Matrix([-1]), Matrix([2])]),
    ("jordan", [Matrix.jordan_block(2, 3), Matrix([3]), Matrix([-1])]),
    ("real", [ROTATION, Matrix([4])]),
    ("real", [Matrix(sympy.BlockMatrix([[ROTATION, sympy.eye(2)], [sympy.zeros(2), ROTATION]]))]),
]
FRAME = Matrix([[1, 2, 0], [0, 1, 1], [1, 0, 3]])


def marker(T, J, form):
    A, key = matrix(T * J * T.inv()), {"T": matrix(T), "J": matrix(J)}

    def mark(field, T, J, digits=None):
        answer = {"T": matrix(T, digits)} | ({} if J is None else {"J": matrix(J)})
        return mark_decomposition(field, answer, A, key, THREE_DIGITS if digits else EXACT, form)

    return mark


@pytest.mark.parametrize(("form", "blocks"), BLOCKS)
@pytest.mark.parametrize("seed", range(2))
def test_the_blocks_may_come_in_any_order_and_each_at_any_scale(form, blocks, seed):
    random = Random(seed)
    T = invertible(random, diag(*blocks).rows)
    mark, starts = marker(T, diag(*blocks), form), [diag(*blocks[:n]).rows for n in range(len(blocks) + 1)]
    for order in permutations(range(len(blocks))):
        J = diag(*(blocks[n] for n in order))
        mine = Matrix.hstack(*(T[:, starts[n] : starts[n + 1]] * random.choice((-1, 2, 5)) for n in order))
        assert mark("J", mine, J).correct
        assert mark("T", mine, J).correct
        assert mark("T", mine, None).correct
        assert mark("T", mine / 7, J, digits=4).correct


@pytest.mark.parametrize(("form", "blocks"), BLOCKS)
def test_t_is_right_exactly_if_it_is_invertible_and_at_equals_tj(form, blocks):
    random, J = Random(form), diag(*blocks)
    T = invertible(random, J.rows)
    mark, A = marker(T, J, form), T * J * T.inv()
    for i in range(J.rows):
        for j in range(J.rows):
            mixing = sympy.eye(J.rows)
            mixing[i, j] -= 1
            mine = T * mixing
            assert mark("T", mine, J).correct == (A * mine == mine * J and i != j), (i, j)


@pytest.mark.parametrize(
    ("form", "J", "field", "mine", "my_j", "code"),
    [
        ("diagonal", diag(1, 2, 3), "T", FRAME[:, ::-1], None, "order_mismatch"),
        ("diagonal", diag(1, 2, 3), "T", FRAME.T, None, "transposed"),
        ("diagonal", diag(1, 2, 3), "T", FRAME * diag(1, 0, 1), None, "zero_vector"),
        ("diagonal", diag(2, 2, 3), "T", FRAME[:, [0, 0, 2]], None, "dependent_vectors"),
        ("diagonal", diag(I, -I, 3), "T", None, None, "conjugate_eigenvector"),
        ("jordan", Matrix.jordan_block(3, 2), "T", FRAME[:, ::-1], None, "chain_reversed"),
        ("jordan", Matrix.jordan_block(3, 2), "J", FRAME, Matrix.jordan_block(3, 2).T, "transposed"),
        ("jordan", Matrix.jordan_block(3, 2), "J", FRAME, diag(2, 2, 2), "wrong_block_sizes"),
        ("jordan", Matrix.jordan_block(3, 2), "J", FRAME, FRAME, "not_jordan_form"),
        ("real", diag(ROTATION, 4), "T", FRAME * diag(1, -1, 1), None, "rotation_sign"),
        ("real", diag(ROTATION, 4), "J", FRAME, diag(-1 + 2 * I, -1 - 2 * I, 4), "not_jordan_form"),
    ],
)
def test_typical_faults_are_named(form, J, field, mine, my_j, code):
    mine = FRAME[:, [1, 0, 2]] if mine is None else mine
    mark = marker(FRAME, J, form)(field, mine, J if my_j is None else my_j)
    assert not mark.correct
    assert code in codes(mark)


def test_a_wrong_j_does_not_spoil_a_right_t_and_a_wrong_column_costs_its_share():
    J = diag(1, 2, 3)
    mark = marker(FRAME, J, "diagonal")
    assert mark("T", FRAME, diag(1, 2, 9)).correct
    assert not mark("T", FRAME.T, diag(1, 2, 9)).correct
    assert mark("J", FRAME, diag(1, 2, 9)).entries == pytest.approx(2 / 3)
    assert mark("T", FRAME + diag(1, 0, 0), J).entries == pytest.approx(2 / 3)


def test_a_real_form_takes_either_sign_of_omega_but_no_complex_t():
    J = diag(ROTATION, 4)
    mark = marker(FRAME, J, "real")
    assert mark("J", FRAME, J.T).correct
    assert mark("T", FRAME * diag(1, -1, 1), J.T).correct
    assert not mark("T", FRAME * I, J).correct


def test_two_roundings_of_one_eigenvector_are_not_independent():
    J = diag(2, 2, 3)
    twice = FRAME * Matrix([[7, 1, 0], [14, 2, 0], [0, 0, 1]]) / 3
    assert "dependent_vectors" in codes(marker(FRAME, J, "diagonal")("T", twice, J, digits=3))
