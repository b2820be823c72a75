"""The data of plots. Each function gives None where there is nothing real and numeric to draw."""

import cmath
from collections.abc import Iterable, Sequence
from math import ceil, hypot, isfinite, log, pi

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.jordan import eigenspace
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, as_integer, is_real, to_complex
from ltigrade.algebra.values import numbers_in
from ltigrade.problems.solutions.solution import Curve, PhasePortrait, PoleMap, ResponsePlot
from ltigrade.problems.solutions.writing import has_parameters

_SAMPLES = 240
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def _drawable(numbers: Iterable[Scalar]) -> bool:
    return all(not has_parameters(x) and abs(to_complex(x)) < 1e100 for x in numbers)


def entry_labels(letter: str, shape: tuple[int, int]) -> list[str]:
    """x₁, x₂, … for a column, h₁₁, h₁₂, … for a matrix, and the bare letter for one entry."""
    places = Matrix.zeros(*shape).places()
    indices = ["" if shape == (1, 1) else f"{i + 1}{j + 1 if shape[1] > 1 else ''}" for i, j in places]
    return [letter + index.translate(_SUBSCRIPTS) for index in indices]


def _horizon(signals: list[ModeSum], discrete: bool) -> float:
    """Long enough for the slowest mode to show what it does, and short enough for growth to hide nothing."""
    modes = [(to_complex(rate), power) for signal in signals for rate, power, _ in signal.all_terms]
    rates = [(cmath.log(rate) if discrete else rate, power) for rate, power in modes if rate or not discrete]
    settling = [(5 + 1.5 * power) / -rate.real for rate, power in rates if rate.real < -1e-9]
    periods = [2 * pi / abs(rate.imag) for rate, _ in rates if abs(rate.imag) > 1e-9]
    lasting = [2.5 * 2 * pi / abs(r.imag) for r, _ in rates if abs(r.imag) > 1e-9 and r.real >= -1e-9]
    growing = [log(20) / rate.real for rate, _ in rates if rate.real > 1e-9]
    span = min(
        [max(settling + lasting, default=8.0 if discrete else 5.0), *growing, *(12 * p for p in periods)]
    )
    events = [to_complex(time).real for signal in signals for time in signal.events]
    return max(events, default=0.0) + (min(max(span, 4 if growing else 6), 40) if discrete else span)


def _samples(signal: ModeSum, times: list[float]) -> list[complex]:
    values = [0j] * len(times)
    for onset, terms in ((0, signal.terms), *signal.delayed):
        start = to_complex(onset).real
        for exact_rate, power, coefficient in terms:
            rate, c = to_complex(exact_rate), to_complex(coefficient)
            for n, time in enumerate(times):
                if time >= start:
                    growth = rate ** int(time) if signal.discrete else cmath.exp(rate * time)
                    values[n] += c * time**power * growth
    for moment, _, weight in signal.impulses if signal.discrete else ():
        values[as_integer(moment) or 0] += to_complex(weight)
    return values


def response_plot(
    column: Matrix[ModeSum], labels: Sequence[str], origin: Scalar = ZERO
) -> ResponsePlot | None:
    """One curve an entry, with time counted from `origin`. An impulse in continuous time is left out."""
    signals = column.entries
    if not _drawable([origin, *numbers_in(column)]):
        return None
    discrete = signals[0].discrete
    span = _horizon(signals, discrete)
    if discrete and span > _SAMPLES:
        return None
    count = ceil(span) if discrete else _SAMPLES
    times = [float(n) if discrete else span * n / count for n in range(count + 1)]
    try:
        curves = [_samples(signal, times) for signal in signals]
        scale = max(abs(value) for curve in curves for value in curve)
    except OverflowError:
        return None
    if not isfinite(scale) or any(abs(value.imag) > 1e-9 * scale for curve in curves for value in curve):
        return None
    start = to_complex(origin).real
    return ResponsePlot(
        tuple(start + time for time in times),
        tuple(
            Curve(label, tuple(v.real for v in curve)) for label, curve in zip(labels, curves, strict=True)
        ),
        discrete,
    )


def phase_portrait(spectrum: Spectrum, discrete: bool) -> PhasePortrait | None:
    matrix = spectrum.matrix
    if spectrum.size != 2 or not spectrum.is_real or not _drawable(matrix.entries):
        return None
    directions = []
    for eigenvalue, _ in spectrum.eigenvalues:
        for vector in eigenspace(matrix, eigenvalue) if is_real(eigenvalue) else ():
            x, y = (to_complex(entry).real for entry in vector.entries)
            directions.append((to_complex(eigenvalue).real, x / hypot(x, y), y / hypot(x, y)))
    rows = tuple(tuple(to_complex(entry).real for entry in row) for row in matrix.rows)
    return PhasePortrait(rows, tuple(directions), discrete)


def pole_map(
    poles: Sequence[Scalar], zeros: Sequence[Scalar], discrete: bool, of_eigenvalues: bool = False
) -> PoleMap | None:
    if not (poles or zeros) or not _drawable([*poles, *zeros]):
        return None
    return PoleMap(tuple(map(to_complex, poles)), tuple(map(to_complex, zeros)), discrete, of_eigenvalues)


def eigenvalue_map(spectrum: Spectrum, discrete: bool) -> PoleMap | None:
    if not _drawable(spectrum.matrix.entries):
        return None
    return pole_map(spectrum.repeated_eigenvalues, (), discrete, of_eigenvalues=True)
