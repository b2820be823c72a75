from collections import Counter
from itertools import product

import numpy as np
import pytest

import ltigrade
from ltigrade.exams.exam import Part, Question
from ltigrade.exams.marking.questions import mark_question

FOCUS, SADDLE, DEFECTIVE, STAR = "[-1 2; -2 -1]", "[1 2; 2 1]", "[-1 1; 0 -1]", "[2 0; 0 2]"


def by_numpy(A):
    values = np.round(np.linalg.eigvals(A), 5)
    side = "stable" if values.real.sum() < 0 else "unstable"
    if values.imag.any():
        return f"{side} focus" if values.real.any() else "center"
    if not values.any():
        return "shear" if A.any() else "plane of equilibria"
    if values[0] == values[1]:
        return f"{side} {'degenerate node' if (A - values[0] * np.eye(2)).any() else 'star'}"
    return "saddle" if values.prod() < 0 else f"{side} {'node' if values.all() else 'line of equilibria'}"


def test_keys_agree_with_numpy():
    keys = set()
    for a, b, c, d in product((-2, 0, 1), (-1, 0, 1), (-1, 0, 1), (-2, -1, 0, 1, 2)):
        keys.add(key := ltigrade.solve("phase_portrait", {"A": f"[{a}, {b}; {c}, {d}]"}).key)
        assert key == by_numpy(np.array([[a, b], [c, d]]))
    assert len(keys) == 14


@pytest.mark.parametrize(
    ("A", "verdict", "answers"),
    [
        (FOCUS, "correct", "spiral sink|stabiler Strudel|foco estable|foyer stable|fuoco stabile"),
        (FOCUS, "correct", "stable spiral point|stable focus, since both lie in the left half plane"),
        (FOCUS, "unreadable", "spiral|stable focus or center"),
        (FOCUS, "partial", "sink|asymptotically stable sink|Senke"),
        (FOCUS, "incorrect", "stable node|source|spiral source|centre|line of equilibria"),
        (SADDLE, "correct", "saddle point (unstable)|Sattelpunkt|punto de silla|point selle|col|sella"),
        (SADDLE, "incorrect", "source|unstable node"),
        (DEFECTIVE, "correct", "degenerate sink|stable improper node|nœud dégénéré stable"),
        (DEFECTIVE, "partial", "sink|stable node|nodal sink"),
        (DEFECTIVE, "incorrect", "stable star|unstable degenerate node|unstable node|source"),
        (STAR, "partial", "source|unstable node"),
        (STAR, "correct", "star source|instabiler Sternknoten|nodo a stella instabile|unstable proper node"),
        (STAR, "unreadable", "unstable degenerate node"),
        ("[-1 0; 0 -2]", "correct", "sink|nodal sink|sink (stable node)|stable node, so a sink"),
        ("[-1 0; 0 -2]", "incorrect", "stable star|stable degenerate node"),
        ("[-1 0; 0 -2]", "unreadable", "stable improper node"),
        ("[0 1; 0 -1]", "correct", "non-isolated fixed points|droite d'équilibres stable"),
        ("[0 0; 0 0]", "correct", "every point is an equilibrium"),
        ("[0, 1; -k/m, 0]", "correct", "center point|Wirbel"),
    ],
)
def test_wordings(A, verdict, answers):
    for answer in answers.split("|"):
        assert ltigrade.check("phase_portrait", {"A": A}, answer).verdict == verdict, answer


@pytest.mark.parametrize(
    ("A", "answer"), [(STAR, "unstable node"), (FOCUS, "sink"), ("[-m, 1; 0, -m]", "stable node")]
)
def test_a_true_name_that_says_less_earns_half(A, answer):
    result = ltigrade.check("phase_portrait", {"A": A}, answer)
    assert (result.score, result.mistakes) == (0.5, ["too_general"])


def test_parameters_must_settle_the_portrait():
    given = {"A": "[0, 1; -w^2, -2*zeta*w]"}
    assert ltigrade.solve("phase_portrait", given | {"assume": "0 < zeta < 1"}).key == "stable focus"
    with pytest.raises(ltigrade.InputError, match="depends on the sign"):
        ltigrade.solve("phase_portrait", given)


def test_the_usual_portraits_all_come_up():
    counts = Counter(request["answer"] for request in ltigrade.generate("phase_portrait", count=60, seed=1))
    assert min(counts[name] for name in ("saddle", "center", "stable node", "unstable focus")) >= 4


def test_it_follows_from_wrong_eigenvalues():
    parts = Part("a", "eigenvalues", {"A": FOCUS}, 1), Part("b", "phase_portrait", {"A": FOCUS}, 1)
    answers = {"a": {"answer": "1 + 2i, 1 - 2i"}, "b": {"answer": "unstable focus"}}
    assert mark_question(Question("q", parts), answers)["b"].mistakes == ["follow_through"]
