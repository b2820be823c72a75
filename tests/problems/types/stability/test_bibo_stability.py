import pytest
import sympy as sp

import ltigrade
from ltigrade.errors import InputError
from ltigrade.problems.problem import Problem
from tests.problems.solved import assert_mistake, givens, true_solutions
from tests.problems.types.system_structure.oracles import TRIALS, lasts, random_system, read, roots_of, text

NAME = "bibo_stability"


def due(A, B, C, time):
    """By the poles of each entry, which is det(sI - A + bc)/det(sI - A) - 1."""
    bottom = A.charpoly().as_poly()
    tops = [(A - B[:, j] * C[i, :]).charpoly().as_poly() for i in range(C.rows) for j in range(B.cols)]
    poles = [x for top in tops for x in roots_of(sp.quo(bottom, bottom.gcd(top)))]
    return "no" if any(lasts(x, time) for x in poles) else "yes"


@pytest.mark.parametrize("seed", TRIALS)
def test_random_systems(seed):
    *matrices, time = random_system(seed)
    given = dict(zip("ABC", map(text, matrices), strict=True)) | {"time": time}
    assert Problem(NAME, given).key() == {"answer": due(*matrices, time)}


@pytest.mark.parametrize("time", ["continuous", "discrete"])
def test_drawn_systems(time):
    for request in ltigrade.generate(NAME, time=time, count=len(TRIALS) // 2, seed="oracle"):
        assert request["answer"] == due(*(read(request["given"][name]) for name in "ABC"), time)
        true_solutions(Problem(NAME, request["given"]))


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        ("G=1/(s^3 + 2s^2 + 3s + 1)", "yes"),
        ("G=1/(s^3 + s^2 + s + 1)", "no"),
        ("G=s^2/(s + 1)", "no"),
        ("G=(s - 1)/(s - 1)", "yes"),
        ("G=[1/(s + 1), 1/(s - 2)]", "no"),
        ("equation=y'' - y = u' - u", "yes"),
        ("equation=y(k) = y(k-1) + u(k)", "no"),
        ("G=1/(m s^2 + b s + k)", "yes"),
        ("G=1/(s^3 + 3s^2 + 2s + K) | assume=0 < K < 6", "yes"),
        ("G=1/(s^3 + 3s^2 + 2s + K) | assume=K > 6", "no"),
        ("G=1/(s^3 + 3s^2 + 2s + K) | assume=0 < K <= 6", None),
        ("G=1/(z^2 + a) | assume=0 < a < 1", "yes"),
        ("G=(s - a)/((s - 1)(s + 2))", None),
        ("G=(s - a)/((s - 1)(s + q - 5))", None),
    ],
)
def test_a_verdict_holds_for_all_values_or_is_refused(line, verdict):
    if verdict is None:
        with pytest.raises(InputError, match="parameter_condition"):
            ltigrade.solve(NAME, givens(line))
    else:
        assert ltigrade.solve(NAME, givens(line)).key == verdict


def test_typical_mistakes():
    assert_mistake(NAME, {"G": "(s - 1)/(s^2 - 1)"}, "not BIBO stable", "cancellation_missed")
    assert_mistake(NAME, {"G": "1/(s^2 + 1)"}, "BIBO-stable", "boundary_counted_stable")
    assert_mistake(NAME, {"G": "1/(z + 2)"}, "stable", "wrong_time_domain")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("yes, the unstable mode cancels", "yes"),
        ("Yes, although it is internally unstable", "yes"),
        ("not BIBO stable (marginally stable)", "no"),
        ("stable EBSB", "yes"),
        ("yes, it is unstable", None),
        ("marginally stable", None),
    ],
)
def test_a_verdict_in_words(typed, meant):
    assert ltigrade.check(NAME, {"G": "1/s"}, typed).read_as == meant


def test_the_poles_are_a_line_of_working():
    result = ltigrade.check(NAME, {"G": "(s - 1)/(s^2 - 1)"}, "", working="poles = 1, -1\npoles = -1")
    assert [line.verdict for line in result.working] == ["slip", "correct"]
