from itertools import pairwise

from ltigrade.exams.bank.effort import Band, effort
from ltigrade.generator.draws import Draws
from ltigrade.problems.problem import problem


def test_the_band_holds_whatever_is_offered():
    band, draws = Band(100), Draws("band")
    for _ in range(400):
        if band.admits(offered := draws.integer(60, 160)):
            band.add(offered)
            assert max(map(abs, band.spread())) <= 0.15 + 1e-9
    assert len(band.efforts) > 50


def test_effort_grows_with_size_fractions_and_terms():
    matrices = ["[1 0; 0 2]", "[0 1; -2 -3]", "[0 1; -4 -5]", "[0 1; -77 -18]", "[0 1 0; 0 0 1; -6 -11 -6]"]
    efforts = [effort(problem("expm", {"A": A})) for A in matrices]
    assert all(easier < harder for easier, harder in pairwise(efforts))
