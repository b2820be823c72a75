import math

import pytest

from ltigrade.grading.options import Options
from ltigrade.problems.problem import problem
from ltigrade.web.practice.curves import compare_curves


def compared(type, given, text):
    return compare_curves(problem(type, given), {"answer": text}, Options())


def on_axis(ticks, position):
    """The number that a reader takes from the ticks."""
    (a, low), (b, high) = (
        (place, float(numeral.replace("−", "-"))) for place, numeral in (ticks[0], ticks[-1])
    )
    return low + (high - low) * (position - a) / (b - a)


def test_both_curves_lie_where_the_axes_say():
    ((panel,),) = (one.panels for one in compared("expm", {"A": "[-1]", "t0": "2"}, "cos(t)"))
    for points, function in ((panel.true, lambda t: math.exp(2 - t)), (panel.typed, math.cos)):
        for x, y in points:
            assert on_axis(panel.value_ticks, y) == pytest.approx(
                function(on_axis(panel.time_ticks, x)), abs=0.01
            )


def test_only_the_wrong_entry_differs():
    (comparison,) = compared("matrix_power", {"A": "[1 1; 0 1]"}, "[1, k + 1; 0, 1]")
    assert [panel.label for panel in comparison.panels if not panel.agrees] == ["Entry (1, 2)"]


@pytest.mark.parametrize(
    ("A", "text"), [("[-1]", "1 +"), ("[-1]", "[1 2]"), ("[-1]", "e^(i t)"), ("[a]", "e^(a t)")]
)
def test_nothing_is_drawn_of_what_has_no_real_curve(A, text):
    assert compared("expm", {"A": A}, text) == []
