import random

import numpy as np
import pytest
import scipy.linalg
import sympy as sp

import ltigrade
from ltigrade.problems.problem import Problem
from tests.problems.solved import assert_mistake, givens, true_solutions
from tests.problems.types.system_structure.oracles import TRIALS, floats, krylov, random_system, read, text

NAME = "kalman_decomposition"
HIDDEN = givens("A=[-3, 5, -5; 0, -2, 0; 0, -4, 2] | B=[2; 1; 1]")
FOURFOLD = givens("A=diag(1, 2, 3, 4) | B=[1; 1; 0; 0] | C=[1 0 1 0]")


def has_the_form(T, A, B, C):
    """By the definition, with the controllable part first if there is a B."""
    n = A.rows
    if not T.det():
        return False
    reached, seen = (
        krylov(*pair).rank() if pair[1] is not None else n for pair in ((A, B), (A.T, C and C.T))
    )
    unseen = [j for j in range(n) if C is not None and (krylov(A.T, C.T).T * T[:, j]).is_zero_matrix]
    is_first = B is None or not any((T.inv() * krylov(A, B))[reached:, :])
    return is_first and len(unseen) == n - seen and (B is not None or unseen == [*range(seen, n)])


@pytest.mark.parametrize("seed", TRIALS)
def test_keys_and_changed_keys_on_random_systems(seed):
    (A, B, C, _), rng = random_system(seed), random.Random(seed)
    for ports in ({"B": B}, {"C": C}, {"B": B, "C": C}):
        given = {name: text(x) for name, x in ({"A": A} | ports).items()}
        posed = Problem(NAME, given)
        T = read(posed.key()["T"])
        assert has_the_form(T, A, ports.get("B"), ports.get("C")) and T * read(posed.key()["A"]) == A * T
        other = Problem(NAME, given | {"convention": "z=Tx"})
        assert read(other.key()["T"]) == T.inv()
        for _ in range(2 * (A.rows > 1)):
            i, j = rng.sample(range(A.rows), 2)
            T[:, j] = 2 * T[:, j] + T[:, i]
            new, due = text(T.inv() * A * T), has_the_form(T, A, ports.get("B"), ports.get("C"))
            verdicts = [p.check({"T": text(x), "A": new}).correct for p, x in ((posed, T), (other, T.inv()))]
            # With both ports the definition above leaves the order of the blocks open.
            assert verdicts == [due] * 2 or (len(ports) == 2 and verdicts[0] == verdicts[1])
            assert not verdicts[0] or ltigrade.check(NAME, given, new, ask=["A"]).correct


@pytest.mark.parametrize("seed", TRIALS)
@pytest.mark.parametrize("digits", [3, 5])
def test_an_orthogonal_basis_in_rounded_decimals(seed, digits):
    A, B, _, _ = random_system(seed)
    Q = floats(krylov(A, B))
    T = np.hstack([scipy.linalg.orth(Q, 1e-10), scipy.linalg.null_space(Q.T, 1e-10)])
    new, posed = T.T @ floats(A) @ T, Problem(NAME, {"A": text(A), "B": text(B)})
    assert posed.check({"T": text(T, digits), "A": text(new, digits)}).correct
    new[0, 0] += 0.1 * max(abs(new).max(), 1)
    assert not posed.check({"T": text(T, digits), "A": text(new, digits)}).correct


@pytest.mark.parametrize(
    ("order", "right"),
    [("0123", True), ("1032", True), ("1023", True), ("0213", True), ("2301", False), ("1203", False)],
)
def test_the_four_blocks_may_stand_in_any_usual_order(order, right):
    T = sp.eye(4)[:, [*map(int, order)]]
    assert (
        ltigrade.check(NAME, FOURFOLD, {"T": text(T), "A": text(T.T * sp.diag(1, 2, 3, 4) * T)}).correct
        == right
    )


def test_typical_mistakes():
    A, T = read(HIDDEN["A"]), sp.Matrix([[2, -6, 0], [1, -2, 0], [1, -2, 1]])
    right = text(T.inv() * A * T)
    assert_mistake(NAME, HIDDEN, {"T": text(T), "A": text(T * A * T.inv())}, "inverse_swapped")
    assert_mistake(NAME, HIDDEN, {"T": text(T.inv()), "A": right}, "inverse_swapped")
    assert_mistake(NAME, HIDDEN, {"T": text(T[:, ::-1]), "A": right}, "wrong_order")
    assert_mistake(NAME, HIDDEN, {"T": text(T.T), "A": right}, "transposed")
    assert_mistake(NAME, HIDDEN, {"T": text(krylov(A, read(HIDDEN["B"]))), "A": right}, "dependent_vectors")


@pytest.mark.parametrize(
    ("new", "right"),
    [
        ("[-2 0 7; 0 -3 0; 0 0 2]", True),
        ("[2 0 0; 0 -3 0; 0 0 -2]", False),
        ("[-2 0 0; 0 -3 0; 1 0 2]", False),
    ],
)
def test_the_new_matrix_alone(new, right):
    assert ltigrade.check(NAME, HIDDEN, new, ask=["A"]).correct == right


def test_a_chain_that_joins_the_parts_cannot_be_cut():
    given = givens("A=[1 1; 0 1] | B=[1; 0]")
    assert [ltigrade.check(NAME, given, x, ask=["A"]).correct for x in ("[1 5; 0 1]", "[1 0; 0 1]")] == [
        True,
        False,
    ]


def test_the_steps_are_true():
    drawn = ltigrade.generate(NAME, count=4, seed="steps") + ltigrade.generate(
        NAME, difficulty="hard", seed="steps"
    )
    for given in (*(request["given"] for request in drawn), FOURFOLD, HIDDEN | {"convention": "z=Tx"}):
        true_solutions(Problem(NAME, given))


@pytest.mark.parametrize("port", ["B=[2; 1; 1]", "C=[0 1 0]"])
def test_the_exported_answer_is_right(port):
    solved = Problem(NAME, {"A": HIDDEN["A"]} | givens(port))._solved
    assert solved.is_right({each.field: each.value for each in solved.quantity.canonical()})
