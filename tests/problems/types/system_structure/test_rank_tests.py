"""Controllability and its relatives, against python-control and SymPy."""

import control
import numpy as np
import pytest
import sympy as sp

import ltigrade
from ltigrade.errors import InputError
from ltigrade.exams.exam import Part, Question
from ltigrade.exams.marking.questions import mark_question
from ltigrade.problems.problem import Problem
from tests.problems.solved import assert_mistake, givens, true_solutions
from tests.problems.types.system_structure.oracles import (
    TRIALS,
    floats,
    krylov,
    lasts,
    random_system,
    read,
    roots_of,
    text,
)

SIDES = {
    "B": ("controllability", "controllable", "controllable_subspace", "stabilizability"),
    "C": ("observability", "observable", "unobservable_subspace", "detectability"),
}
HIDDEN = givens("A=[-3 5 -5; 0 -2 0; 0 -4 2] | B=[2; 1; 1]")


def assert_keys_agree(port, A, matrix, time):
    test, verdict, subspace, weaker = SIDES[port]
    given, n = {"A": text(A), port: text(matrix), "time": time}, A.rows
    key = Problem(test, given).key()
    due = (control.ctrb if port == "B" else control.obsv)(floats(A), floats(matrix))
    assert np.allclose(floats(read(key["matrix"])), due)
    Q = krylov(A, matrix) if port == "B" else krylov(A.T, matrix.T).T
    assert (key["rank"], key[verdict]) == (str(Q.rank()), "yes" if Q.rank() == n else "no")

    basis, posed = Q.columnspace() if port == "B" else Q.nullspace(), Problem(subspace, given)
    assert posed.key() and posed.check(", ".join(map(text, basis)) or "none").correct
    assert not basis or not posed.check(", ".join(map(text, basis[1:])) or "none").correct

    pair = floats(A if port == "B" else A.T), floats(matrix if port == "B" else matrix.T)
    lasting = [x for x in roots_of(A.charpoly().as_poly()) if lasts(x, time)]
    ranks = [np.linalg.matrix_rank(np.hstack([x * np.eye(n) - pair[0], pair[1]]), 1e-8) for x in lasting]
    assert Problem(weaker, given).key() == {"answer": "yes" if set(ranks) <= {n} else "no"}


@pytest.mark.parametrize("seed", TRIALS)
def test_random_systems(seed):
    A, B, C, time = random_system(seed)
    assert_keys_agree("B", A, B, time)
    assert_keys_agree("C", A, C, time)


@pytest.mark.parametrize("port", SIDES)
@pytest.mark.parametrize("time", ["continuous", "discrete"])
def test_drawn_systems(port, time):
    for name in SIDES[port][::3]:
        for request in ltigrade.generate(name, time=time, count=len(TRIALS) // 4, seed="oracle"):
            given = request["given"]
            assert_keys_agree(port, read(given["A"]), read(given[port]), time)


@pytest.mark.parametrize("name", [name for names in SIDES.values() for name in (names[0], *names[2:])])
def test_the_steps_are_true(name):
    for request in ltigrade.generate(name, count=len(TRIALS) // 2, seed="steps"):
        true_solutions(Problem(name, request["given"]))


@pytest.mark.parametrize(
    ("name", "answer", "code"),
    [
        ("controllability", {"matrix": "[2 1 1; -6 -2 -2; 18 4 4]"}, "rows_for_columns"),
        ("controllability", {"matrix": "[18 -6 2; 4 -2 1; 4 -2 1]"}, "order_reversed"),
        ("controllability", {"matrix": "[2 -6 68; 1 -2 4; 1 -2 20]"}, "entrywise"),
        ("controllability", {"controllable": "yes"}, "zeros_read_off"),
        ("controllable_subspace", "[0; -2; 2]", "complement"),
        ("controllable_subspace", "[4; 2; 2]", "first_block_only"),
    ],
)
def test_typical_mistakes(name, answer, code):
    assert_mistake(
        name, HIDDEN, Problem(name, HIDDEN).key() | answer if name == "controllability" else answer, code
    )


def test_stabilizability_is_neither_controllability_nor_stability():
    given = givens("A=[1 0; 0 -2] | B=[1; 0]")
    for code in ("full_rank_required", "stability_required", "wrong_time_domain"):
        assert_mistake("stabilizability", given, "no", code)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Not controllable", "no"),
        ("the system is uncontrollable", "no"),
        ("No, it is not completely controllable", "no"),
        ("no, since rank = 2 < 3", "no"),
        ("rank 2 < 3, so not controllable", "no"),
        ("nicht vollständig steuerbar", "no"),
        ("no es controlable", "no"),
        ("non raggiungibile", "no"),
        ("The pair (A, B) is controllable", "yes"),
        ("fully controllable", "yes"),
        ("Yes, it is reachable", "yes"),
        ("It isn't controllable", "no"),
        ("commandable", "yes"),
        ("observable", None),
        ("controllable or not", None),
        ("yes, it is uncontrollable", None),
        ("yes, not controllable", None),
        ("no, it is controllable", None),
    ],
)
def test_a_verdict_in_words(typed, meant):
    assert ltigrade.check("controllability", HIDDEN, typed, ask=["controllable"]).read_as == meant


@pytest.mark.parametrize(
    ("name", "line", "verdict"),
    [
        ("controllability", "A=[0, 1; -k/m, -b/m] | B=[0; 1/m]", "yes"),
        ("controllability", "A=[a 0; 0 2] | B=[1; 1] | assume=a < 0", "yes"),
        ("controllability", "A=[a 0; 0 2] | B=[1; 1]", None),
        ("controllability", "A=[0 1; -1 0] | B=[a; q]", None),
        ("stabilizability", "A=[a 0; 0 -1] | B=[1; 1]", "yes"),
        ("stabilizability", "A=[a 0; 0 1] | B=[1; 1]", None),
        ("stabilizability", "A=[a 0; 0 1] | B=[0; 1]", None),
        ("stabilizability", "A=[a 0; 0 1] | B=[0; 1] | assume=a <= 0", None),
        ("stabilizability", "A=[a - 5, 0; 0, -1] | B=[q; 1]", None),
        ("stabilizability", "A=[-a, 0; 0, 1] | B=[q; 1] | assume=a > 0", "yes"),
        ("detectability", "A=[a 0; 0 2] | C=[0 1] | time=discrete | assume=0 < a < 1", "yes"),
        ("detectability", "A=[0 1 0; -k, 0, 0; 0 0 -1] | C=[0 0 1] | assume=k > 0", "no"),
    ],
)
def test_with_parameters_a_verdict_holds_for_all_values_or_is_refused(name, line, verdict):
    if verdict is None:
        with pytest.raises(InputError, match="parameter_condition"):
            ltigrade.solve(name, givens(line))
    else:
        assert [*Problem(name, givens(line)).key().values()][-1] == verdict


def test_the_matrix_alone_needs_no_settled_rank():
    assert ltigrade.check(
        "controllability", givens("A=[a 0; 0 2] | B=[1; 1]"), "[1 a; 1 2]", ask=["matrix"]
    ).correct


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("2 < 3", "2"),
        ("rank(Qc) = 2 ≠ n = 3", "2"),
        ("3 = n", "3"),
        ("2 (not full rank)", "2"),
        ("3 < 2", None),
    ],
)
def test_a_rank_beside_the_number_of_states(typed, meant):
    assert ltigrade.check("controllability", HIDDEN, typed, ask=["rank"]).read_as == meant


@pytest.mark.parametrize("name", ["Im", "Im ", "range", "Bild", r"\operatorname{Im}"])
@pytest.mark.parametrize("matrix", ["[2 -6; 1 -2; 1 -2]", r"\begin{bmatrix}2&-6\\1&-2\\1&-2\end{bmatrix}"])
def test_the_image_of_a_matrix_is_no_imaginary_part(name, matrix):
    assert ltigrade.check("controllable_subspace", HIDDEN, name + matrix).correct


def test_a_matrix_may_be_longer_than_eight():
    A, B = sp.diag(1, 2, 3, 4), sp.ones(4, 3)
    assert ltigrade.check(
        "observability", {"A": text(A), "C": text(B.T)}, text(krylov(A, B).T), ask=["matrix"]
    ).correct


def test_a_slip_in_the_matrix_is_followed_into_the_gain():
    given = givens("A=[1 2; 0 3] | B=[1; 1/2]")
    A, slipped = sp.Matrix([[1, 2], [0, 3]]), sp.Matrix([[1, 1], [sp.S.Half, sp.Rational(7, 2)]])  # with Aᵀ
    K = slipped.inv()[1, :] * (A + sp.eye(2)) * (A + 2 * sp.eye(2))  # Ackermann's formula
    parts = (
        Part("a", "controllability", given, 1),
        Part("b", "pole_placement", given | {"poles": "-1, -2"}, 1),
    )
    typed = {"a": {"matrix": text(slipped), "rank": "2", "controllable": "yes"}, "b": {"answer": text(K)}}
    assert "follow_through" in mark_question(Question("q", parts), typed)["b"].mistakes


def test_a_slip_in_the_matrix_is_followed_into_the_subspace():
    parts = Part("a", "controllability", HIDDEN, 1), Part("b", "controllable_subspace", HIDDEN, 1)
    first = {"matrix": "[2 -6 18; 1 -2 4; 1 -2 5]", "rank": "3", "controllable": "yes"}
    results = mark_question(Question("q", parts), {"a": first, "b": {"answer": "[1 0 0; 0 1 0; 0 0 2]"}})
    assert "follow_through" in results["b"].mistakes
