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
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle
from matplotlib.ticker import MaxNLocator

from ltigrade.problems.solutions.solution import PhasePortrait, Plot, PoleMap, ResponsePlot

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
    "axes.formatter.limits": (-3, 4),
}
_REFERENCE = re.compile(r"^(url\()?#(?![0-9a-f]{6}$)")  # to an id, and not a colour
_SETTINGS_LOCK = Lock()  # matplotlib keeps its settings in one place for all threads


def _legend(axes: Axes, columns: int) -> None:
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=columns, borderaxespad=0.2, columnspacing=1.2)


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


def _arrowheads(axes: Axes, places: Any, directions: Any, colour: str) -> None:
    lengths = np.hypot(*directions.T)
    moving = lengths > 1e-9
    size: dict[str, Any] = {"scale": 22, "width": 0.008, "headwidth": 4, "headlength": 6, "headaxislength": 5}
    units = directions[moving] / lengths[moving, None]
    axes.quiver(*places[moving].T, *units.T, color=colour, pivot="middle", zorder=3, **size)


def _orbit(step: Any, start: Any, count: int) -> Any:
    """The states from `start` on, until one has left the picture."""
    states = [start]
    while len(states) <= count and np.abs(states[-1]).max() < 1.5:
        states.append(step @ states[-1])
    return np.array(states)


def _trajectories(matrix: Any, starts: Any) -> Any:
    """e^{At}·start, forwards and backwards in time, indexed by time, coordinate and start."""
    eigenvalues = np.linalg.eigvals(matrix).astype(complex)
    centre, spread = eigenvalues.mean().real, (eigenvalues[0] - eigenvalues[1]) / 2
    slowest = min((abs(value) for value in eigenvalues if abs(value) > 1e-3), default=0.5)
    span = 6 / max(abs(spread), abs(centre)) if abs(spread.imag) > 1e-3 else 6 / slowest
    # Close to t = 0 the steps are short, so that a fast mode is drawn smoothly beside a slow one.
    times = (span * np.sinh(np.linspace(-2.5, 2.5, 241)) / np.sinh(2.5))[:, None, None]
    with np.errstate(all="ignore"):
        sideways = times * np.sinc(1j * spread * times / np.pi) * (matrix @ starts - centre * starts)
        states = (np.exp(centre * times) * (np.cosh(spread * times) * starts + sideways)).real
        return np.where(np.abs(states).max(axis=1, keepdims=True) < 50, states, np.nan)


def _half_of_starts(matrix: Any) -> Any:
    """Points on trajectories that are well spread, once their mirror images in the origin are added."""
    determinant, trace, radii = np.linalg.det(matrix), np.trace(matrix), np.array([0.2, 0.45, 0.7, 0.95])
    if determinant < -1e-9:  # a saddle: between its eigen-directions
        first, second = np.linalg.eig(matrix)[1].T
        return np.hstack([np.outer(way / np.hypot(*way), radii) for way in (first + second, first - second)])
    if determinant > 1e-9 and trace**2 < 0.01 * determinant:  # nearly closed orbits: along their long axis
        return np.outer(np.linalg.svd(matrix)[2][1], radii)
    count = 5 if trace**2 < 4 * determinant - 1e-9 else 8
    angles = 0.2 + np.pi * np.arange(count) / count
    return 0.7 * np.array([np.cos(angles), np.sin(angles)])


def _draw_flow(axes: Axes, matrix: Any) -> None:
    matrix = matrix / (np.abs(matrix).max() or 1)
    half = _half_of_starts(matrix)
    starts = np.hstack([half, -half])
    curves = _trajectories(matrix, starts).transpose(2, 0, 1)
    axes.add_collection(LineCollection(curves, colors=_COLOURS[0], linewidths=0.8), autolim=False)
    _arrowheads(axes, starts.T, (matrix @ starts).T, _COLOURS[0])


def _draw_orbits(axes: Axes, matrix: Any) -> None:
    """A few orbits, from the rim if they shrink and from near the origin if they grow."""
    radius = 0.85 if np.abs(np.linalg.eigvals(matrix)).max() <= 1 + 1e-9 else 0.2
    starts = [radius * np.array([np.cos(angle), np.sin(angle)]) for angle in (0.3, 1.9, 3.44, 5.04)]
    orbits = [_orbit(matrix, start, 12) for start in starts]
    for orbit, colour, marker in zip(orbits, _COLOURS, _MARKERS, strict=False):
        axes.plot(*orbit.T, marker=marker, markersize=3, linewidth=0.6, color=colour)
        axes.plot(*orbit[0], marker=marker, markersize=7, mfc="none", color=colour)
        move = orbit[1:2] - orbit[:1]
        _arrowheads(axes, orbit[:1] + move * 0.35 / max(np.hypot(*move[0]), 0.7), move, colour)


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
        # Fixed margins: an automatic layout would draw everything twice.
        is_wide = isinstance(plot, ResponsePlot)
        figure = Figure((5.2, 2.9) if is_wide else (3.4, 3.5))
        axes = figure.add_axes((0.11, 0.15, 0.86, 0.75) if is_wide else (0.17, 0.13, 0.79, 0.77))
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
            name: prefix + value if name == "id" else _REFERENCE.sub(rf"\g<0>{prefix}", value)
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
