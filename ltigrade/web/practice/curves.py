"""A student's curves over the true ones, as coordinates for `curves.html`: one small panel an entry."""

from math import floor, log10
from typing import cast

from msgspec import Struct

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.values import Value, entries_of
from ltigrade.grading.fields import Field
from ltigrade.grading.options import Options
from ltigrade.problems.problem import Problem
from ltigrade.problems.solutions.plotting import response_plot

# The plotting area, inside the view box of curves.html.
_LEFT, _RIGHT, _TOP, _BOTTOM = 40.0, 290.0, 10.0, 140.0
_MOST_PANELS = 16

Point = tuple[float, float]
Tick = tuple[float, str]


class Panel(Struct, frozen=True):
    label: str
    true: list[Point]
    typed: list[Point]
    agrees: bool
    zero: float  # the height of the time axis
    time_ticks: list[Tick]
    value_ticks: list[Tick]


class Comparison(Struct, frozen=True):
    variable: str
    columns: int
    panels: list[Panel]


def compare_curves(problem: Problem, answer: dict[str, str], options: Options) -> list[Comparison]:
    """One for each field that is a real function of time and has been typed readably."""
    timed = [field for field in problem.fields if field.variable in ("t", "k")]
    typed = problem.read(answer, options) if timed else {}
    found = (_compare(problem, field, typed[field.name]) for field in timed if field.name in typed)
    return [comparison for comparison in found if comparison]


def _compare(problem: Problem, field: Field, typed: Value) -> Comparison | None:
    true, yours = entries_of(problem.key_values()[field.name]), entries_of(typed)
    count, width = len(true), field.shape[1]
    if problem.parameters or count != len(yours) or count > _MOST_PANELS:
        return None
    plot = response_plot(
        Matrix.column_of(cast(list[ModeSum], true + yours)), [""] * 2 * count, problem.origin
    )
    if plot is None:
        return None
    panels = []
    for n in range(count):
        label = (
            ""
            if count == 1
            else f"Entry {n + 1}"
            if width == 1
            else f"Entry ({n // width + 1}, {n % width + 1})"
        )
        panels.append(
            _panel(label, plot.times, plot.curves[n].values, plot.curves[count + n].values, plot.discrete)
        )
    return Comparison(field.variable or "t", width if width > 1 else min(count, 3), panels)


def _panel(
    label: str, times: tuple[float, ...], true: tuple[float, ...], typed: tuple[float, ...], discrete: bool
) -> Panel:
    # A wild answer runs off the panel, so that it does not flatten the true curve.
    reach = 4 * max(map(abs, true)) or max(map(abs, typed)) or 1.0
    low, high = max(min(0, *true, *typed), -reach), min(max(0, *true, *typed), reach)
    if high - low < 1e-9 * reach:
        low, high = -1.0, 1.0

    def across(time: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * (time - times[0]) / (times[-1] - times[0]), 1)

    def up(value: float) -> float:
        return round(min(max(_BOTTOM - (_BOTTOM - _TOP) * (value - low) / (high - low), -1e3), 1e3), 1)

    true_points, typed_points = (
        [*zip(map(across, times), map(up, curve), strict=True)] for curve in (true, typed)
    )
    return Panel(
        label,
        true_points,
        typed_points,
        agrees=all(abs(a[1] - b[1]) < 1 for a, b in zip(true_points, typed_points, strict=True)),
        zero=up(0),
        time_ticks=[
            (across(x), _numeral(x)) for x in _ticks(times[0], times[-1]) if not discrete or x % 1 == 0
        ],
        value_ticks=[(up(y), _numeral(y)) for y in _ticks(low, high)],
    )


def _ticks(low: float, high: float) -> list[float]:
    """Two to five round numbers between the two."""
    unit = 10.0 ** floor(log10((high - low) / 5))
    step = next(unit * n for n in (1, 2, 5, 10, 20) if (high - low) / (unit * n) < 5)
    return [n * step for n in range(-floor(-low / step), floor(high / step) + 1)]


def _numeral(value: float) -> str:
    return f"{value:.4g}".replace("-", "−").replace("e+0", "e")
