"""Partial fractions, and the way back from them to a function of time."""

from collections.abc import Iterable, Iterator
from math import factorial

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial, series_quotient
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Mode, combine_modes
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import (
    ONE,
    Scalar,
    conjugate,
    distinct,
    imaginary_part,
    is_zero,
    real_part,
    reciprocal,
    same,
    sign,
    textbook_order,
)
from ltigrade.algebra.values import is_real_valued
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Items, Name, Node, Number, Quotient
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.models.system import over_common_denominator
from ltigrade.problems.quantities.transforms.fractions import fraction_node, root_blocks, transform_node
from ltigrade.problems.solutions.prose import say, show
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import added, chain, equation, indexed, minus, times, written


def _pole_power(pole: Scalar, power: int, variable: str) -> Node:
    base = minus(Name(variable), pole)
    return base if power == 1 else formula("{base}^{power}", base=base, power=power)


def _multiplicities(denominator: Polynomial, candidates: Iterable[Scalar]) -> list[tuple[Scalar, int]]:
    def count(pole: Scalar) -> int:
        series = denominator.taylor(pole, denominator.degree + 1)
        return next(n for n, c in enumerate(series) if not is_zero(c))

    return [(pole, n) for pole in distinct(sorted(candidates, key=textbook_order)) if (n := count(pole))]


def partial_fraction_modes(transform: Matrix[Rational], poles: Iterable[Scalar]) -> list[Mode]:
    """Pole by pole, and at each from the highest power down."""
    tops, denominator = over_common_denominator(transform)
    return [
        mode
        for pair in _multiplicities(denominator, poles)
        for mode in _coefficients(tops, denominator, *pair)
    ]


def partial_fraction_blocks(
    transform: Matrix[Rational], symbol: Node, variable: str, poles: Iterable[Scalar]
) -> tuple[list[Block], list[Mode]]:
    """The working and the coefficients, for a strictly proper transform whose poles are among `poles`."""
    numerators, denominator = over_common_denominator(transform)
    found = sorted(_multiplicities(denominator, poles), key=lambda pair: pair[1] > 1)
    modes = [mode for pole, count in found for mode in _coefficients(numerators, denominator, pole, count)]
    named = [(indexed("R", n), mode) for n, mode in enumerate(modes)]
    wanted = added(Quotient(R, _pole_power(pole, order + 1, variable)) for R, (pole, order, _) in named)
    text = (
        "Each root of the denominator gives one fraction{repeats?, and a repeated root one for each power}:"
    )
    blocks = [
        *root_blocks(denominator, variable),
        say(text, repeats=len(modes) > len(found)),
        chain(symbol, fraction_node(numerators, denominator, variable), wanted),
    ]
    if len(found) > 1 and any(count == 1 for _, count in found):
        blocks.append(say("For a simple root, cover up its factor, and evaluate the rest at that root."))
    done = 0
    for pole, count in found:
        own = [(R, mode.matrix) for R, mode in named if mode.eigenvalue is pole]
        twins = [R for R, mode in named[:done] if same(mode.eigenvalue, conjugate(pole))]
        done += count
        if twins and is_real_valued(transform):
            text = "The conjugate root ${pole}$ has the conjugate {count#coefficient|coefficients}:"
            blocks.append(say(text, pole=pole, count=count))
            for (R, value), twin in zip(own, twins, strict=True):
                blocks.append(show("{R} = conj({twin}) = {value}", R=R, twin=twin, value=written(value)))
        else:
            rest = denominator // Polynomial.with_roots([pole] * count)
            blocks += _cover_up(numerators, rest, pole, own, variable)
    return blocks, modes


def _coefficients(tops: Matrix[Rational], denominator: Polynomial, pole: Scalar, count: int) -> list[Mode]:
    """The coefficients at one pole, that of the highest power first."""
    rest = denominator.taylor(pole, 2 * count)[count:]
    series = [[series_quotient(x.numerator.taylor(pole, count), rest) for x in row] for row in tops.rows]
    return [Mode(pole, count - 1 - n, Matrix([x[n] for x in row] for row in series)) for n in range(count)]


def _cover_up(
    tops: Matrix[Rational], rest: Polynomial, pole: Scalar, own: list[tuple[Name, Matrix]], variable: str
) -> Iterator[Block]:
    s, (R, residue) = Name(variable), own[0]
    if len(own) > 1:
        text = (
            "For the repeated root ${pole}$, cover up ${factor}$ and call the rest $F({s})$. Its Taylor "
            "coefficients at the root are the numerators, from the highest power down."
        )
        yield say(text, pole=pole, factor=_pole_power(pole, len(own), variable), s=s)
        F, current = formula("F"), tops.map(lambda entry: entry / Rational(rest))
        for order, (R, residue) in enumerate(own):
            taylor = formula("{F}({x})/{n}" if order > 1 else "{F}({x})", F=F, x=pole, n=factorial(order))
            function = formula("{F}({s}) = {f}", F=F, s=s, f=transform_node(current, variable))
            yield Display(Items((function, equation(R, taylor, written(residue)))))
            F, current = formula("prime({F})", F=F), current.map(_slope)
    elif rest.degree < 1:
        yield chain(R, written(residue))
    else:
        top, bottom = written(tops.map(lambda entry: entry.numerator(pole))), rest(pole)
        if type(bottom) is fmpq:
            filled = times(express(reciprocal(bottom)), top)
        elif residue.shape == (1, 1):
            filled = Quotient(top, express(bottom))
        else:
            filled = times(Quotient(Number("1"), express(bottom)), top)
        at = formula("where({G}, {s} = {pole})", G=fraction_node(tops, rest, variable), s=s, pole=pole)
        adds_nothing = to_plain(filled) == to_plain(written(residue))
        yield chain(R, at, *[filled] * (not adds_nothing), written(residue))


def _slope(entry: Rational) -> Rational:
    top, bottom = entry.numerator, entry.denominator
    return Rational(top.derivative() * bottom - top * bottom.derivative()) / Rational(bottom * bottom)


def _table_entry(pole: Scalar, order: int, family: type[ModeSum]) -> Node:
    """The inverse transform of 1/(s - pole)^(order + 1), or of z/(z - pole)^(order + 1)."""
    if not family.discrete or not order or is_zero(pole):
        return express(family.from_fractions([(pole, order, ONE)]))
    count = Name("k") if order == 1 else formula("binomial(k, {order})", order=order)
    return count if same(pole, ONE) else times(count, formula("{pole}^(k - {order})", pole=pole, order=order))


def _table_pair(pole: Scalar, order: int, family: type[ModeSum]) -> Node:
    top, variable = (Name("z"), "z") if family.discrete else (Number("1"), "s")
    fraction: Node = Quotient(top, _pole_power(pole, order + 1, variable))
    if family.discrete and is_zero(pole):
        fraction = express(Rational(Polynomial([ONE]), Polynomial.with_roots([pole] * order)), variable)
    return formula("{fraction} <-> {mode}", fraction=fraction, mode=_table_entry(pole, order, family))


def inversion_blocks(modes: list[Mode], family: type[ModeSum], symbol: Node) -> list[Block]:
    """From the coefficients that `partial_fraction_blocks` found to `symbol` as a function of time."""
    live = [(indexed("R", n), *mode) for n, mode in enumerate(modes) if not mode.matrix.is_zero()]
    text = "{z?Multiply by $z$ again, and look|Look} each fraction up in the table of transforms:"
    pairs = Display(Items(tuple(_table_pair(pole, order, family) for _, pole, order, _ in live)))
    uppers = distinct(
        pole
        for _, pole, order, matrix in live
        if any(n == order and same(p, conjugate(pole)) and M == matrix.map(conjugate) for _, p, n, M in live)
        and sign(imaginary_part(pole)) > 0
    )
    total = added(times(R, _table_entry(pole, order, family)) for R, pole, order, _ in live)
    result = chain(symbol, total, written(combine_modes(modes, family)))
    return [say(text, z=family.discrete), pairs, *(_real_form(pole, family) for pole in uppers), result]


def _real_form(pole: Scalar, family: type[ModeSum]) -> Block:
    mode = family.of([(pole, 0, ONE)])
    polar = {"r": CLOSED_FORM.modulus(pole), "angle": CLOSED_FORM.angle(pole)} if family.discrete else {}
    text = (
        "A term $c*{mode}$ and its conjugate add up to the real $2*re(c)*{cos} - 2*im(c)*{sin}$"
        "{z?, since ${p}$ has modulus ${r}$ and angle ${angle}$}."
    )
    return say(text, mode=mode, cos=real_part(mode), sin=imaginary_part(mode), p=pole, z=polar, **polar)
