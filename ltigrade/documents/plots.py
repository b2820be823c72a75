"""Plots as vector images. Dashes and markers tell curves apart, so colour is never needed."""

import re
from collections import Counter
from hashlib import sha256
from io import BytesIO
from itertools import cycle
from threading import Lock
from typing import Any
from xml.etree import ElementTree

import numpy as np
from matplotlib import rc_context, rcParamsDefault
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle
from matplotlib.ticker import MaxNLocator

from ltigrade.problems.solution import PhasePortrait, Plot, PoleMap, ResponsePlot

# Middle tones, which stand out from a white page and from a dark one. The ink becomes the page's own.
_INK = "#000000"
_GREY = "#8a8a8a"
_COLOURS = ("#2b7bd0", "#d4680f", "#21936a", "#b152c4", "#d4455a", "#8f8a1e")
_DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 3)), (0, (2, 3)))
_MARKERS = "os^Dv"
_STYLE: dict[Any, Any] = {name: value for name, value in rcParamsDefault.items() if name != "backend"} | {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.7,
    "legend.frameon": False,
    "svg.hashsalt": "ltigrade",
    "text.parse_math": False,
    "pdf.fonttype": 42,
}
_SETTINGS_LOCK = Lock()  # matplotlib keeps its settings in one place for all threads


def _legend(axes: Axes, columns: int) -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.2, columnspacing=1.2)


def _cross_hairs(axes: Axes) -> None:
    for line in (axes.axhline, axes.axvline):
        line(0, color=_GREY, linewidth=0.5, zorder=0)


def _draw_response(axes: Axes, plot: ResponsePlot) -> None:
    axes.axhline(0, color=_GREY, linewidth=0.5, zorder=0)
    axes.grid(color=_GREY, alpha=0.25, linewidth=0.4)
    count = len(plot.curves)
    looks = zip(plot.curves, cycle(_COLOURS), cycle(_DASHES), cycle(_MARKERS), strict=False)
    for n, (curve, colour, dashes, marker) in enumerate(looks):
        if plot.discrete:
            # Stems at one k stand side by side, so that none hides another.
            places = np.array(plot.times) + (n - (count - 1) / 2) * min(0.14, 0.6 / count)
            axes.vlines(places, 0, curve.values, color=colour, linewidth=0.9)
            face = "none" if n % 2 else colour
            axes.plot(places, curve.values, marker, color=colour, mfc=face, markersize=4, label=curve.label)
        else:
            axes.plot(plot.times, curve.values, linestyle=dashes, color=colour, label=curve.label)
    if plot.discrete:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    else:
        axes.margins(x=0)
    axes.set_xlabel("k" if plot.discrete else "t", style="italic")
    _legend(axes, min(count, 6))


def _arrow(axes: Axes, tail: Any, head: Any, colour: str) -> None:
    look = {"arrowstyle": "-|>", "color": colour, "linewidth": 0, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", tuple(head), tuple(tail), arrowprops=look | {"mutation_scale": 12})


def _orbit(step: Any, start: Any, count: int) -> Any:
    """The states from `start` on, until one has left the picture."""
    states = [start]
    while len(states) <= count and np.abs(states[-1]).max() < 1.5:
        states.append(step @ states[-1])
    return np.array(states)


def _draw_flow(axes: Axes, matrix: Any) -> None:
    grid = np.linspace(-1, 1, 24)
    points = np.array(np.meshgrid(grid, grid))
    across, up = np.tensordot(matrix / (np.abs(matrix).max() or 1), points, axes=1)
    axes.streamplot(grid, grid, across, up, density=0.75, color=_COLOURS[0], linewidth=0.7, arrowsize=0.8)


def _draw_orbits(axes: Axes, matrix: Any) -> None:
    """A few orbits, from the rim if they shrink and from near the origin if they grow."""
    radius = 0.85 if np.abs(np.linalg.eigvals(matrix)).max() <= 1 + 1e-9 else 0.2
    starts = [radius * np.array([np.cos(angle), np.sin(angle)]) for angle in (0.3, 1.9, 3.44, 5.04)]
    orbits = [_orbit(matrix, start, 12) for start in starts]
    for orbit, colour, marker in zip(orbits, _COLOURS, _MARKERS, strict=False):
        axes.plot(*orbit.T, marker=marker, markersize=3, linewidth=0.6, color=colour)
        axes.plot(*orbit[0], marker=marker, markersize=7, mfc="none", color=colour)
        move = orbit[1] - orbit[0]
        if (length := np.hypot(*move)) > 0.1:
            head = orbit[0] + move * min(0.6, 0.35 / length)
            _arrow(axes, head - 0.01 * move / length, head, colour)


def _draw_portrait(axes: Axes, plot: PhasePortrait) -> None:
    _cross_hairs(axes)
    (_draw_orbits if plot.discrete else _draw_flow)(axes, np.array(plot.matrix))
    for (eigenvalue, x, y), dashes in zip(plot.directions, ("--", "-."), strict=False):
        label = f"λ = {eigenvalue:.3g}".replace("-", "−")
        axes.axline((0, 0), (x, y), color=_INK, linestyle=dashes, linewidth=1.2, label=label)
    axes.set(xlim=(-1, 1), ylim=(-1, 1), xticks=(-1, 0, 1), yticks=(-1, 0, 1), aspect="equal")
    axes.set_xlabel("x₁", style="italic")
    axes.set_ylabel("x₂", style="italic", rotation=0)
    if plot.directions:
        _legend(axes, 2)


def _draw_map(axes: Axes, plot: PoleMap) -> None:
    sizes = [max(abs(point.real), abs(point.imag)) for point in (*plot.poles, *plot.zeros)]
    reach = 1.3 * (max([*sizes, float(plot.discrete)]) or 1)
    region = Circle((0, 0), 1) if plot.discrete else Rectangle((-2 * reach, -2 * reach), 2 * reach, 4 * reach)
    region.set(facecolor=(_GREY, 0.16), edgecolor=_INK, linestyle="--", linewidth=0.9, label="stable")
    _cross_hairs(axes)
    kinds = ((plot.poles, "eigenvalues" if plot.of_eigenvalues else "poles", "x"), (plot.zeros, "zeros", "o"))
    for (points, label, marker), colour in zip(kinds, _COLOURS, strict=False):
        if not points:
            continue
        look: dict[str, Any] = {"color": colour, "mfc": "none", "markersize": 7, "markeredgewidth": 1.6}
        axes.plot(np.real(points), np.imag(points), marker, label=label, **look)
        for point, count in Counter(points).items():
            if count > 1:
                axes.annotate(f"({count})", (point.real, point.imag), (5, 5), textcoords="offset points")
    axes.add_patch(region)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", xlabel="Re", ylabel="Im")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    _legend(axes, 3)


def _rendered(plot: Plot, kind: str, metadata: dict[str, None]) -> bytes:
    with _SETTINGS_LOCK, rc_context(_STYLE):
        figure = Figure((5.2, 2.9) if isinstance(plot, ResponsePlot) else (3.4, 3.6), layout="constrained")
        axes = figure.add_subplot()
        if isinstance(plot, ResponsePlot):
            _draw_response(axes, plot)
        elif isinstance(plot, PhasePortrait):
            _draw_portrait(axes, plot)
        else:
            _draw_map(axes, plot)
        image = BytesIO()
        figure.savefig(image, format=kind, transparent=True, metadata=metadata)
    return image.getvalue()


def plot_caption(plot: Plot) -> str:
    """What the plot shows, for a caption and for those who cannot see it."""
    if isinstance(plot, ResponsePlot):
        return f"{', '.join(curve.label for curve in plot.curves)} against {'k' if plot.discrete else 't'}."
    if isinstance(plot, PhasePortrait):
        kind = (
            "Orbits in the state plane, each from its large marker." if plot.discrete else "Phase portrait."
        )
        return kind + " The broken lines are the eigen-directions." * bool(plot.directions)
    points = "Eigenvalues" if plot.of_eigenvalues else "Poles and zeros"
    return f"{points}. Modes decay {'inside the unit circle' if plot.discrete else 'in the left half-plane'}."


def plot_pdf(plot: Plot) -> bytes:
    return _rendered(plot, "pdf", dict.fromkeys(("Creator", "Producer", "CreationDate")))


def plot_svg(plot: Plot) -> str:
    """An `<svg>` element in the colour of the text around it.

    It has no style sheet and no `style` attribute, which a strict Content-Security-Policy would drop.
    """
    source = _rendered(plot, "svg", dict.fromkeys(("Creator", "Date", "Format", "Type")))
    # Several plots can share a page, where their ids must differ.
    prefix = f"p{sha256(source).hexdigest()[:8]}-"
    root = ElementTree.fromstring(source)
    for element in root.iter():
        element[:] = [child for child in element if not child.tag.endswith("}style")]
        element.tag = element.tag.rpartition("}")[2]
        attributes = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
        attributes |= dict(re.findall(r"([\w-]+): *([^;]+)", attributes.pop("style", "")))
        element.attrib = {
            name: prefix + value
            if name == "id"
            else re.sub(r"^(url\()?#(?![0-9a-f]{6}$)", rf"\g<0>{prefix}", value)
            for name, value in attributes.items()
        }
        element.attrib |= {name: "currentColor" for name, value in attributes.items() if value == _INK}
    root.attrib |= {
        "xmlns": "http://www.w3.org/2000/svg",
        "role": "img",
        "aria-label": plot_caption(plot),
        "fill": "currentColor",
        "stroke-linejoin": "round",
    }
    return ElementTree.tostring(root, encoding="unicode")
