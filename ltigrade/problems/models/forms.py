"""A drawn system, written as the given G or as an equation."""

from collections.abc import Mapping

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.numbers.symbolic import common_denominator
from ltigrade.generator.needs import Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.notation.express import express
from ltigrade.notation.tree import Grid, Name, Node, Quotient
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.models.system import System
from ltigrade.problems.solutions.writing import combination


def _cleared(top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
    scale = common_denominator(top.coefficients + bottom.coefficients)
    return top.scaled(scale), bottom.scaled(scale)


def fraction_text(rows: list[list[tuple[Polynomial, Polynomial]]], discrete: bool) -> str:
    """Each numerator over its denominator, multiplied out, so that the factoring is left to do."""

    def fraction(top: Polynomial, bottom: Polynomial) -> Node:
        above, below = (express(p, "z" if discrete else "s") for p in _cleared(top, bottom))
        return Quotient(above, below) if bottom.degree and not top.is_zero() else express(Rational(top))

    grid = Grid(tuple(tuple(fraction(*parts) for parts in row) for row in rows))
    return to_plain(grid if len(rows) > 1 or len(rows[0]) > 1 else grid.rows[0][0])


def equation_text(of_y: Polynomial, of_u: Polynomial, discrete: bool) -> str:
    def side(signal: str, polynomial: Polynomial) -> str:
        names = (
            (f"{signal}(k + {n})" if n else f"{signal}(k)") if discrete else signal + "'" * n
            for n in range(polynomial.degree + 1)
        )
        return to_plain(
            combination(reversed(list(zip(polynomial.coefficients, map(Name, names), strict=True))))
        )

    return " = ".join(map(side, "yu", _cleared(of_y, of_u)))


def input_output(drawn: DrawnSystem, model: str) -> Mapping[str, str]:
    """The given `G` or `equation`. With one input and one output, a hidden mode is left to be cancelled."""
    system = System(drawn.spectrum, drawn.B, drawn.C, drawn.D)
    if system.transfer.is_zero():
        raise Redraw("The input does not reach the output.")
    if system.D.shape == (1, 1):
        rows = [[(system.numerators[0, 0].numerator, drawn.spectrum.characteristic)]]
    elif model == "equation":
        raise Redraw('An equation has one input and one output. For several, set model = "G".')
    else:
        rows = [[(g.numerator, g.denominator) for g in row] for row in system.transfer.rows]
    if model == "G":
        return {"G": fraction_text(rows, drawn.discrete)}
    return {"equation": equation_text(*rows[0][0][::-1], drawn.discrete)}
