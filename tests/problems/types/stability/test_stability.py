from itertools import product

import numpy as np
import pytest
from scipy.linalg import expm

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from ltigrade.workflows.generate import generate
from tests.problems.solved import assert_mistake, assert_solved, givens


@pytest.mark.parametrize("time", ["continuous", "discrete"])
def test_the_verdict_is_what_the_transition_matrix_does(time):
    for entries in product((-1, 0, 1), repeat=4):
        A = np.reshape(entries, (2, 2))
        size = np.abs(expm(40 * A) if time == "continuous" else np.linalg.matrix_power(A, 40)).max()
        due = "asymptotically stable" if size < 1e-4 else "marginally stable" if size < 5 else "unstable"
        assert problem("stability", {"A": str(A.tolist()), "time": time}).key() == {"answer": due}


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        ("A=[0 0; 0 0]", "marginally stable"),
        ("A=[0 1 1 0; -1 0 0 1; 0 0 0 1; 0 0 -1 0]", "unstable"),
        ("A=[0 1 0; 0 0 1; -1 -3 -1]", "asymptotically stable"),
        ("A=[0 1 0; 0 0 1; -2 -2 -1]", "marginally stable"),
        ("A=[0.6 0.8; -0.8 0.6] | time=discrete", "marginally stable"),
        ("A=[-1 1; 0 -1] | time=discrete", "unstable"),
        ("A=[0 omega; -omega 0]", "marginally stable"),
        ("A=[0 1; -c/m -b/m]", "asymptotically stable"),
        ("A=[-1 a; 0 -2]", "asymptotically stable"),
        ("A=[-1 - a^2]", "asymptotically stable"),
        ("A=[0 1; -k/m 0]", "marginally stable"),
        ("A=[0 1; g/l 0]", "unstable"),
    ],
)
def test_boundaries_and_parameters(line, verdict):
    assert problem("stability", givens(line)).key() == {"answer": verdict}
    assert_solved("stability", givens(line))


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("stability", "A=[sigma 1; -1 sigma]"),
        ("stability", "A=[m] | time=discrete"),
        ("stability", "A=[-a - 5]"),
        ("stability", "A=[-p*q]"),
        ("stability", "A=[0 1; a 0]"),
        ("mode_behaviour", "eigenvalue=lambda"),
    ],
)
def test_an_answer_that_depends_on_a_parameter_is_not_guessed(name, line):
    with pytest.raises(InputError, match="depends on the sign"):
        problem(name, givens(line))


@pytest.mark.parametrize(
    ("line", "growth", "oscillates"),
    [
        ("eigenvalue=-1 | order=2", "decays", "no"),
        ("eigenvalue=0", "bounded", "no"),
        ("eigenvalue=0 | order=1", "grows", "no"),
        ("eigenvalue=2i", "bounded", "yes"),
        ("eigenvalue=i*omega", "bounded", "yes"),
        ("eigenvalue=1/2 - 3i", "grows", "yes"),
        ("eigenvalue=0 | order=1 | time=discrete", "decays", "no"),
        ("eigenvalue=-1/2 | order=1 | time=discrete", "decays", "yes"),
        ("eigenvalue=1 | time=discrete", "bounded", "no"),
        ("eigenvalue=exp(i*pi/3) | time=discrete", "bounded", "yes"),
        ("eigenvalue=0.8 + 0.8i | time=discrete", "grows", "yes"),
    ],
)
def test_mode_behaviour(line, growth, oscillates):
    assert problem("mode_behaviour", givens(line)).key() == {"growth": growth, "oscillates": oscillates}
    assert_solved("mode_behaviour", givens(line))


@pytest.mark.parametrize(
    ("name", "line", "answer", "code"),
    [
        ("stability", "A=[0 1; 0 0]", "marginally stable", "jordan_blocks_ignored"),
        ("stability", "A=[0 0; 0 0]", "unstable", "jordan_blocks_ignored"),
        ("stability", "A=[-2] | time=discrete", "asymptotically stable", "wrong_time_domain"),
        ("stability", "A=[-1 3; 3 -1]", "asymptotically stable", "diagonal_for_eigenvalues"),
        (
            "mode_behaviour",
            "eigenvalue=0 | order=1",
            {"growth": "bounded", "oscillates": "no"},
            "power_of_time",
        ),
        (
            "mode_behaviour",
            "eigenvalue=-2 | time=discrete",
            {"growth": "grows", "oscillates": "no"},
            "alternation_missed",
        ),
    ],
)
def test_typical_mistakes_are_named(name, line, answer, code):
    assert_mistake(name, givens(line), answer, code)


def test_there_are_modes_enough_for_a_class():
    drawn = generate("mode_behaviour", time="discrete", count=100, seed="class")
    assert len({str(request["given"]) for request in drawn}) == 100


@pytest.mark.parametrize(
    ("line", "due"),
    [
        ("A=[0 1 0; 0 0 1; -a -1 -5] | assume=0 < a < 5", "asymptotically stable"),
        ("A=[0 1 0; 0 0 1; -a -1 -5] | assume=a > 5", "unstable"),
        ("A=[0 1 0; 0 0 1; -c -b -a] | assume=a > 2, b > 3, c < 6", "asymptotically stable"),
        ("G=1/(s^3 + 3s^2 + 2s + K) | assume=K < 6", "asymptotically stable"),
        ("A=[0 1; -a 1] | time=discrete | assume=0 < a < 1", "asymptotically stable"),
        ("A=[0 1; -a 1]", "unstable"),
    ],
)
def test_the_coefficients_settle_it_where_the_roots_do_not(line, due):
    assert problem("stability", givens(line)).solution().key == due


@pytest.mark.parametrize("assume", ["0 < a <= 5", "a >= 5", "0 < a < 6"])
def test_a_range_that_reaches_the_boundary_is_refused(assume):
    with pytest.raises(InputError, match="parameter_condition"):
        problem("stability", {"A": "[0 1 0; 0 0 1; -a -1 -5]", "assume": assume}).key()
