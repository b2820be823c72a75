"""Partial fractions, and the way back from them to a function of time."""

from collections.abc import Iterable, Iterator
from math import factorial

from flint import fmpq

from ltigrade.algebra.domain import CLOSED_FORM
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.polynomial import Polynomial, series_quotient
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import (
    ONE,
    Scalar,
    conjugate,
    imaginary_part,
    is_real,
    is_zero,
    real_part,
    reciprocal,
    same,
    sign,
    textbook_order,
)
from ltigrade.algebra.spectrum import Mode, combine_modes
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Items, Name, Node, Number, Quotient
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.models.system import over_common_denominator
from ltigrade.problems.quantities.transforms.fractions import fraction_node, root_blocks, transform_node
from ltigrade.problems.solutions.prose import say, show
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import (
    added,
    chain,
    equation,
    indexed,
    minus,
    mode_node,
    times,
    written,
)


def _residue(number: int) -> Node:
    return indexed("R", number - 1)


def _pole_power(pole: Scalar, power: int, variable: str) -> Node:
    base = minus(Name(variable), pole)
    return base if power == 1 else formula("{base}^{power}", base=base, power=power)


def _multiplicities(denominator: Polynomial, candidates: Iterable[Scalar]) -> list[tuple[Scalar, int]]:
    found: list[tuple[Scalar, int]] = []
    for pole in sorted(candidates, key=textbook_order):
        series = denominator.taylor(pole, denominator.degree + 1)
        count = next(n for n, c in enumerate(series) if not is_zero(c))
        if count and not any(same(pole, known) for known, _ in found):
            found.append((pole, count))
    return found


def partial_fraction_blocks(
    transform: Matrix, symbol: Node, variable: str, poles: Iterable[Scalar]
) -> tuple[list[Block], list[Mode]]:
    """The working and the coefficients, for a strictly proper transform whose poles are among `poles`."""
    numerators, denominator = over_common_denominator(transform)
    found = sorted(_multiplicities(denominator, poles), key=lambda pair: pair[1] > 1)
    modes = [mode for pole, count in found for mode in _coefficients(numerators, denominator, pole, count)]
    wanted = added(
        Quotient(_residue(n), _pole_power(pole, order + 1, variable))
        for n, (pole, order, _) in enumerate(modes, 1)
    )
    blocks = root_blocks(denominator, variable)
    repeats = ", and a repeated root one for each power" * any(count > 1 for _, count in found)
    blocks += [
        say(f"Each root of the denominator gives one fraction{repeats}:"),
        chain(symbol, fraction_node(numerators, denominator, variable), wanted),
    ]
    if len(found) > 1 and any(count == 1 for _, count in found):
        blocks.append(say("For a simple root, cover up its factor, and evaluate the rest at that root."))
    is_real_transform = all(
        is_real(c) for p in (denominator, *(x.numerator for x in numerators.entries)) for c in p.coefficients
    )
    for pole, count in found:
        own = [(n, mode) for n, mode in enumerate(modes, 1) if mode.eigenvalue is pole]
        twins = [n for n, mode in enumerate(modes, 1) if same(mode.eigenvalue, conjugate(pole))]
        if is_real_transform and twins and twins[0] < own[0][0]:
            blocks.append(
                say(
                    "The conjugate root ${pole}$ has the conjugate coefficient" + "s" * (count > 1) + ":",
                    pole=pole,
                )
            )
            blocks += [
                show("R[{n}] = conj(R[{twin}]) = {R}", n=n, twin=twin, R=written(mode.matrix))
                for (n, mode), twin in zip(own, twins, strict=True)
            ]
        else:
            blocks += _cover_up(
                numerators, denominator // Polynomial.with_roots([pole] * count), own, variable
            )
    return blocks, modes


def _coefficients(numerators: Matrix, denominator: Polynomial, pole: Scalar, count: int) -> list[Mode]:
    """The coefficients at one pole, that of the highest power first."""
    rest = denominator.taylor(pole, 2 * count)[count:]
    series = [
        [series_quotient(entry.numerator.taylor(pole, count), rest) for entry in row]
        for row in numerators.rows
    ]
    return [
        Mode(pole, count - 1 - n, Matrix([entry[n] for entry in row] for row in series)) for n in range(count)
    ]


def _cover_up(
    numerators: Matrix, rest: Polynomial, own: list[tuple[int, Mode]], variable: str
) -> Iterator[Block]:
    s, (first, (pole, _, leading)) = Name(variable), own[0]
    covered = fraction_node(numerators, rest, variable)
    if len(own) == 1:
        top = written(numerators.map(lambda entry: entry.numerator(pole)))
        if rest.degree < 1:
            yield chain(_residue(first), written(leading))
            return
        value = rest(pole)
        if type(value) is fmpq:
            filled = times(express(reciprocal(value)), top)
        elif leading.shape == (1, 1):
            filled = Quotient(top, express(value))
        else:
            filled = times(Quotient(Number("1"), express(value)), top)
        at = formula("where({G}, {s} = {pole})", G=covered, s=s, pole=pole)
        adds_nothing = to_plain(filled) == to_plain(written(leading))
        yield chain(_residue(first), at, *[filled] * (not adds_nothing), written(leading))
        return
    yield say(
        "For the repeated root ${pole}$, cover up ${factor}$ and call the rest $F({s})$. Its Taylor "
        "coefficients at the root are the numerators, from the highest power down.",
        pole=pole,
        factor=_pole_power(pole, len(own), variable),
        s=s,
    )
    name: Node = Name("F")
    current = numerators.map(lambda entry: entry / Rational(rest))
    for order, (n, mode) in enumerate(own):
        value = formula("{G}({pole})", G=name, pole=pole)
        if order > 1:
            value = Quotient(value, Number(str(factorial(order))))
        function = formula("{G}({s}) = {f}", G=name, s=s, f=transform_node(current, variable))
        yield Display(Items((function, equation(_residue(n), value, written(mode.matrix)))))
        name, current = formula("prime({G})", G=name), current.map(_slope)


def _slope(entry: Rational) -> Rational:
    top, bottom = entry.numerator, entry.denominator
    return Rational(top.derivative() * bottom - top * bottom.derivative()) / Rational(bottom * bottom)


def _table_entry(pole: Scalar, order: int, family: type[ModeSum]) -> Node:
    """The inverse transform of 1/(s - pole)^(order + 1), or of z/(z - pole)^(order + 1)."""
    if not family.discrete or not order:
        return express(family.from_fractions([(pole, order, ONE)]))
    if is_zero(pole):
        return mode_node(pole, order, family)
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
    live = [(n, mode) for n, mode in enumerate(modes, 1) if not mode.matrix.is_zero()]
    lead = "Multiply by $z$ again, and look" if family.discrete else "Look"
    blocks: list[Block] = [
        say(lead + " each fraction up in the table of transforms:"),
        Display(Items(tuple(_table_pair(pole, order, family) for _, (pole, order, _) in live))),
    ]
    uppers: list[Scalar] = []
    for _, (pole, order, matrix) in live:
        paired = any(
            same(twin.eigenvalue, conjugate(pole)) and twin.order == order
            and twin.matrix == matrix.map(conjugate)
            for _, twin in live
        )  # fmt: skip
        if paired and sign(imaginary_part(pole)) > 0 and not any(same(pole, known) for known in uppers):
            uppers.append(pole)
    blocks += [_real_form(pole, family) for pole in uppers]
    total = added(times(_residue(n), _table_entry(pole, order, family)) for n, (pole, order, _) in live)
    return [*blocks, chain(symbol, total, written(combine_modes(modes, family)))]


def _real_form(pole: Scalar, family: type[ModeSum]) -> Block:
    plain = family.of([(pole, 0, ONE)])
    cosine, sine = real_part(plain), imaginary_part(plain)
    template = "A term $c*{mode}$ and its conjugate add up to the real $2*re(c)*{cosine} - 2*im(c)*{sine}$"
    if not family.discrete:
        return say(template + ".", mode=plain, cosine=cosine, sine=sine)
    return say(
        template + ", since ${pole}$ has modulus ${modulus}$ and angle ${angle}$.",
        mode=plain,
        cosine=cosine,
        sine=sine,
        pole=pole,
        modulus=CLOSED_FORM.modulus(pole),
        angle=CLOSED_FORM.angle(pole),
    )
