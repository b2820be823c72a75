"""Keys come in the forms that a textbook prints."""

import pytest
from scipy.linalg import expm

from ltigrade.documents.terminal import solution_text
from ltigrade.notation.tree import Relation, transform
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import problem
from tests.problems.solved import givens, true_solutions
from tests.problems.transition_cases import assert_close, evaluated

DAMPED = "A=[0, 1; -w^2, -2*zeta*w]"


@pytest.mark.parametrize(
    ("type", "given", "key"),
    [
        ("matrix_power", "A=[cos(1) sin(1); -sin(1) cos(1)]", "[cos(k), sin(k); -sin(k), cos(k)]"),
        ("matrix_power", "A=[cos(4) sin(4); -sin(4) cos(4)]", "[cos(4*k), sin(4*k); -sin(4*k), cos(4*k)]"),
        ("matrix_power", "A=r*[cos(a) -sin(a); sin(a) cos(a)]",
         "[r^k*cos(a*k), -r^k*sin(a*k); r^k*sin(a*k), r^k*cos(a*k)]"),
        ("inverse", "A=[cos(a) -sin(a); sin(a) cos(a)]", "[cos(a), sin(a); -sin(a), cos(a)]"),
        ("determinant", "A=[r*cos(a) -sin(a); r*sin(a) cos(a)]", "r"),
        ("determinant", "A=[sqrt(1 - cos(4)^2)]", "-sin(4)"),
        ("determinant", "A=[atan(sin(2)/cos(2))]", "2 - pi"),
        ("eigenvalues", "A=[0 1; -1 2*cos(a)]", "cos(a) + i*sin(a), cos(a) - i*sin(a)"),
    ],
)  # fmt: skip
def test_angles_stay_as_they_were_given(type, given, key):
    posed = problem(type, givens(given))
    assert posed.key() == {"answer": key}
    true_solutions(posed)


def cases(solution):
    """The answer under each condition, with the names of its rates put in."""
    found, names = {}, {}
    for left, right in (line.formula.sides for line in solution.answer):
        if isinstance(right, Relation):
            found[to_plain(left)] = to_plain(transform(right.sides[1], lambda node: names.get(node, node)))
        else:
            names[left] = right
    return found


def test_the_damped_oscillator_has_three_cases():
    solution = true_solutions(problem("expm", givens(DAMPED)))[0]
    found = cases(solution)
    assert list(found) == ["zeta > 1", "zeta < 1", "zeta = 1"]
    for text, zeta in zip(found.values(), (2.5, 0.3, 1), strict=True):
        assert_close(text, expm(evaluated(DAMPED[2:], zeta=zeta, w=1.7) * 0.6), t=0.6, zeta=zeta, w=1.7)
    assert "cos" in found["zeta < 1"] and "sqrt" not in found["zeta = 1"]
    text = solution_text(solution, 400)
    assert all(word in text for word in ("overdamped", "underdamped", "critically damped", "ω_d"))
    assert "of its own" not in text


@pytest.mark.parametrize(("assume", "waves"), [("zeta < 1", True), ("zeta > 1", False)])
def test_an_assumption_selects_its_case(assume, waves):
    (line,) = problem("expm", givens(DAMPED) | {"assume": assume}).solution().answer
    assert line.formula.signs == ("=",) and ("cos" in to_plain(line.formula)) == waves


@pytest.mark.parametrize(
    ("type", "given", "conditions"),
    [
        ("eigenvalues", "A=[0 1; -k/m -b/m]", ["b^2 > 4*k*m", "b^2 < 4*k*m", "k = b^2/(4*m)"]),
        ("impulse_response", "G=1/(s^2 + a*s + 1)", ["a^2 > 4", "a^2 < 4", "a = -2", "a = 2"]),
        ("state_response", "A=[0 1; -2 -b] | x0=[1; 0]", ["b^2 > 8", "b^2 < 8", "b = 2*sqrt(2)"]),
        ("eigenvalues", "A=[0 1; -K -2]", ["K < 1", "K > 1", "K = 1"]),
    ],
)
def test_other_systems_have_their_own_cases(type, given, conditions):
    assert sorted(cases(true_solutions(problem(type, givens(given)))[0])) == sorted(conditions)
