import re
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import numpy as np
import pytest

from ltigrade.documents.plots import _trajectories, plot_pdf, plot_svg
from ltigrade.problems.solutions.solution import Curve, PhasePortrait, PoleMap, ResponsePlot
from tests.documents.pdfs import page_texts

CURVES = (Curve("x₁", (0.0, 1.0, 0.5)), Curve("<b>$\\bad$", (1.0, 0.0, -1.0)))
PLOTS = [
    ResponsePlot((0.0, 1.0, 2.0), CURVES, discrete=False),
    ResponsePlot((0.0, 1.0, 2.0), CURVES, discrete=True),
    PhasePortrait(((0.0, 0.0), (0.0, -1.0)), ((0.0, 1.0, 0.0), (-1.0, 0.0, 1.0)), discrete=False),
    PhasePortrait(((0.5, 0.5), (-0.5, 0.5)), (), discrete=True),
    PoleMap((0j, 0j), (), discrete=False),
    PoleMap((0.5 + 0.5j, 0.5 - 0.5j), (2 + 0j,), discrete=True),
]


@pytest.mark.parametrize("plot", PLOTS)
def test_an_svg_needs_no_style_and_takes_the_colour_of_the_page(plot):
    svg = plot_svg(plot)
    root = ElementTree.fromstring(svg)
    assert root.get("aria-label")
    assert not re.search(r"<style|style=|<script|<b>|#000000|#ffffff", svg)
    assert set(re.findall(r'(?:href="|url\()#([^")]+)', svg)) <= {
        element.get("id") for element in root.iter()
    }


def test_two_plots_on_one_page_share_no_id():
    first, second = (set(re.findall(r' id="([^"]+)"', plot_svg(plot))) for plot in PLOTS[:2])
    assert first
    assert not first & second


def test_a_pdf_is_the_same_from_any_thread():
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(plot_pdf, [PLOTS[-1]] * 2)
    assert first == second
    assert "poles" in page_texts(first)[0]


@pytest.mark.parametrize(
    "rows", [[[0, 1], [-1, -0.3]], [[-1, 1], [0, -1]], [[0.3, 1], [1, 0]], [[0, 1], [0, 0]]]
)
def test_a_drawn_trajectory_runs_along_the_flow(rows):
    matrix = np.array(rows, dtype=float)
    states = _trajectories(matrix, np.array([[0.5], [0.3]]))[100:140, :, 0]
    moves, flow = np.diff(states, axis=0), (states[1:] + states[:-1]) @ matrix.T
    cosines = (moves * flow).sum(axis=1) / np.hypot(*moves.T) / np.hypot(*flow.T)
    assert cosines == pytest.approx(1, abs=1e-4)
