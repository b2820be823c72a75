"""Choosing C and D so that a system with one input and one output has whole zeros."""

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial, series_quotient
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, is_zero, to_complex
from ltigrade.algebra.numbers.symbolic import content
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Redraw

_REACH = 7
_TRIES = 60  # sets of zeros, of which the one with the smallest C and D is taken


def place_zeros(A: Matrix, B: Matrix, direct: bool, draws: Draws) -> tuple[Matrix, Matrix]:
    """Whole C and D such that no mode that B reaches cancels. D is 0 unless `direct`.

    D, CB, CAB, … are the coefficients of H in powers of 1/s, which makes a linear system for C.
    """
    reached, poles = _reached(A, B)
    order = poles.degree
    free = [x for x in map(fmpq, range(-_REACH, _REACH + 1)) if not is_zero(poles(x))]
    options = []
    for _ in range(_TRIES):
        count = order if direct else draws.integer(order // 2, order - 1)
        top = Polynomial.with_roots([draws.choice(free) for _ in range(count)]).coefficients[::-1]
        d, *markov = series_quotient([*[ZERO] * (order - count), *top], poles.coefficients[::-1])
        c = reached.transpose().solve(Matrix.column_of(markov))
        assert c is not None  # the columns are independent
        unit = content([*c.entries, d])
        options.append([x / unit for x in (*c.entries, d)])
    *row, d = best = min(options, key=_height)
    # A few large ones pass, or eigenvalues that allow no others could never be drawn.
    if _height(best) > 5 ** (A.height - 2) and draws.integer(0, 23):
        raise Redraw("Whole zeros take a C with large entries.")
    return Matrix([row]), Matrix([[d]])


def _height(entries: list[Scalar]) -> float:
    return max(abs(to_complex(x)) for x in entries)


def _reached(A: Matrix, B: Matrix) -> tuple[Matrix, Polynomial]:
    """B, AB, A²B, … while they are independent, and the polynomial of the modes that they hold."""
    columns = [B]
    while (weights := Matrix.beside(columns).solve(A @ columns[-1])) is None:
        columns.append(A @ columns[-1])
    return Matrix.beside(columns), Polynomial([*(-weights).entries, fmpq(1)])
