from math import exp

import numpy as np
import pytest

from ltigrade.problems.problem import problem
from ltigrade.problems.solutions.solution import PhasePortrait, PoleMap, ResponsePlot
from tests.problems.solved import givens


def plots_of(name, line):
    return problem(name, givens(line)).solution(plots=True).plots


def test_a_response_runs_from_its_start_until_it_has_settled():
    (plot,) = plots_of("state_response", "A=[-2] | B=[2] | u=step(t - 4) | x0=[3] | t0=1")
    due = [3 * exp(-2 * (t - 1)) + (1 - exp(-2 * (t - 4))) * (t >= 4) for t in plot.times]
    assert plot.times[0] == 1
    assert plot.curves[0].values == pytest.approx(due)
    assert plot.curves[0].values[-1] == pytest.approx(1, abs=0.01)


def test_stems_hold_the_impulse_terms():
    (plot,) = plots_of("impulse_response", "A=[1/2] | B=[1] | C=[4] | D=[7] | time=discrete")
    assert plot.discrete
    assert plot.times[:3] == (0, 1, 2)
    assert plot.curves[0].values[:3] == pytest.approx((7, 4, 2))


def test_a_free_response_comes_with_its_eigen_directions():
    curves, portrait = plots_of("state_response", "A=[1 2; 3 0] | x0=[1; 0]")
    assert isinstance(curves, ResponsePlot)
    assert isinstance(portrait, PhasePortrait)
    assert len(portrait.directions) == 2
    for value, *vector in portrait.directions:
        assert np.array(portrait.matrix) @ vector == pytest.approx(value * np.array(vector))


def test_a_cancelled_pole_is_not_on_the_map():
    plots = plots_of("transfer_function", "A=[1 1; 0 -1] | B=[1; 1] | C=[0 1] | D=[1]")
    assert plots == (PoleMap((-1,), (-2,), discrete=False),)


@pytest.mark.parametrize("line", ["A=[0 omega; -omega 0] | x0=[1; 0]", "A=[i] | x0=[1]"])
def test_parameters_and_complex_signals_are_not_drawn(line):
    assert plots_of("state_response", line) == ()
