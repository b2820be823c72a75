"""Values laid out as blanks, in forms whose size says as little as it can about the answer."""

from collections.abc import Iterator, Sequence

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import ZERO, Scalar, imaginary_part, is_real, real_part
from ltigrade.exports.blanks import Blank, Element, Table, number_blank
from ltigrade.exports.normal_forms import descending
from ltigrade.grading.options import Options
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node, Number, Power, Product, Sum, Words
from ltigrade.problems.solutions.prose import say, show

_PARTS = (("re", real_part), ("im", imaginary_part))


def matrix_tables(symbol: Node, matrix: Matrix, options: Options) -> Iterator[Table]:
    """One table, or for a complex matrix one of the real parts and one of the imaginary."""
    if all(map(is_real, matrix.entries)):
        parts = [(symbol, matrix)]
    else:
        parts = [(formula(f"{name}({{x}})", x=symbol), matrix.map(part)) for name, part in _PARTS]
    for name, part in parts:
        yield Table(name, [[number_blank(x, options, matrix.entries) for x in row] for row in part.rows])


def number_table(symbol: Node, x: Scalar, options: Options) -> Iterator[Table]:
    return matrix_tables(symbol, Matrix([[x]]), options)


def padded(columns: Sequence[Matrix], height: int, count: int) -> Matrix:
    """`count` columns: these, and then zeros."""
    return Matrix.beside([*columns, *[Matrix.zeros(height, 1)] * (count - len(columns))])


def root_table(letter: str, roots: Sequence[Scalar], count: int, options: Options) -> Table:
    """`count` rows, each with an imaginary part, so that neither their number nor their kind shows."""
    rows: list[list[Blank | Node]] = [[Words(""), Words("real part"), Words("imaginary part")]]
    for n, root in enumerate([*descending(roots), *[ZERO] * (count - len(roots))], 1):
        rows.append([indexed(letter, n), *(number_blank(part(root), options, [root]) for _, part in _PARTS)])
    return Table(None, rows)


def polynomial_form(symbol: Node, monic: Polynomial, variable: Node, options: Options) -> Iterator[Element]:
    leading = _power(variable, monic.degree)
    yield say("Give the coefficients in")
    yield show("{p} = {form}", p=symbol, form=Sum((leading, *_terms("a", variable, monic.degree))))
    for power in reversed(range(monic.degree)):
        yield from number_table(indexed("a", power), monic.coefficient(power), options)


def rational_form(
    symbol: Node, ratios: Matrix, characteristic: Polynomial, variable: Node, proper: bool, options: Options
) -> Iterator[Element]:
    """Over det(sI - A), which fixes the coefficients and does not show whether anything cancels."""
    degree = characteristic.degree
    tops = ratios.map(Rational.lift).map(lambda r: r.numerator * (characteristic // r.denominator))
    letter, count = "b" if ratios.shape == (1, 1) else "N", degree + proper
    yield say("Without cancelling, give the coefficients over the denominator $det({s}*I - A)$:", s=variable)
    yield show(
        "{H} = {top}/{bottom}",
        H=symbol,
        top=total(_terms(letter, variable, count)),
        bottom=Sum((_power(variable, degree), *_terms("a", variable, degree))),
    )
    for power in reversed(range(count)):
        coefficients = Matrix([top.coefficient(power) for top in row] for row in tops.rows)
        yield from matrix_tables(indexed(letter, power), coefficients, options)
    for power in reversed(range(degree)):
        yield from number_table(indexed("a", power), characteristic.coefficient(power), options)


def indexed(letter: str, index: int) -> Name:
    return Name(letter, subscript=Number(str(index)))


def total(terms: Sequence[Node]) -> Node:
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0]


def _power(variable: Node, power: int) -> Node:
    return variable if power == 1 else Power(variable, Number(str(power)))


def _terms(letter: str, variable: Node, count: int) -> list[Node]:
    """… + a₁s + a₀."""
    return [
        Product((indexed(letter, power), _power(variable, power))) if power else indexed(letter, 0)
        for power in reversed(range(count))
    ]
