"""Values laid out as blanks, in forms whose size says as little as it can about the answer."""

from collections.abc import Collection, Iterator, Sequence

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, imaginary_part, is_real, real_part
from ltigrade.algebra.values import Entry
from ltigrade.exports.blanks.elements import Blank, Element, Table, number_blank
from ltigrade.grading.fields import Field
from ltigrade.grading.options import Options
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Grid, Name, Node, Number, Power, Product, Sum, Words
from ltigrade.problems.core.canonical import Canonical, NotExportable, descending
from ltigrade.problems.solutions.prose import say, show
from ltigrade.problems.solutions.writing import indexed, numbered, total

_PARTS = (("re", real_part), ("im", imaginary_part))


def matrix_tables(
    symbol: Node, matrix: Matrix, options: Options, known: Collection[tuple[int, int]] = ()
) -> Iterator[Table]:
    """One table, or for a complex matrix one of the real parts and one of the imaginary.

    The `known` entries of a real one are printed.
    """
    if all(map(is_real, matrix.entries)):
        parts = [(symbol, matrix)]
    else:
        parts, known = [(formula(f"{name}({{x}})", x=symbol), matrix.map(part)) for name, part in _PARTS], ()
    for name, part in parts:
        yield Table(
            name,
            [
                [
                    express(x) if (i, j) in known else number_blank(x, options, matrix.entries)
                    for j, x in enumerate(row)
                ]
                for i, row in enumerate(part.rows)
            ],
        )


def number_table(symbol: Node, x: Scalar, options: Options) -> Iterator[Table]:
    return matrix_tables(symbol, Matrix([[x]]), options)


def vectors_form(vectors: list[Matrix], field: Field, counts: range, options: Options) -> Iterator[Element]:
    """Room for as many vectors as the question leaves possible."""
    padded = Matrix.beside([*vectors, *[Matrix.zeros(field.shape[0], 1)] * (counts[-1] - len(vectors))])
    if field.chain:
        yield from matrix_tables(Grid((tuple(indexed("v", n) for n in range(counts[-1])),)), padded, options)
    elif counts[-1] == 1:
        yield say("Scale the vector so that its first non-zero entry is 1.")
        if 0 in counts:
            yield say("If the basis is empty, fill in 0 throughout.")
        yield from matrix_tables(Name("v"), padded, options)
    else:
        yield say(
            "Write your basis vectors as the rows of a matrix $V$, and bring it to reduced row echelon "
            "form. Fill any rows that are left over with 0."
        )
        yield from matrix_tables(Name("V"), padded.transpose(), options)


def root_table(letter: str, roots: Sequence[Scalar], count: int, options: Options) -> Table:
    """`count` rows, each with an imaginary part, so that neither their number nor their kind shows."""
    rows: list[list[Blank | Node]] = [[Words(""), Words("real part"), Words("imaginary part")]]
    for n, root in enumerate([*descending(roots), *[ZERO] * (count - len(roots))], 1):
        rows.append([numbered(letter, n), *(number_blank(part(root), options, [root]) for _, part in _PARTS)])
    return Table(None, rows)


def polynomial_form(symbol: Node, monic: Polynomial, variable: Node, options: Options) -> Iterator[Element]:
    leading = _power(variable, monic.degree)
    yield say("Give the coefficients in")
    yield show("{p} = {form}", p=symbol, form=Sum((leading, *_terms("a", variable, monic.degree))))
    for power in reversed(range(monic.degree)):
        yield from number_table(numbered("a", power), monic.coefficient(power), options)


def rational_form(
    symbol: Node, ratios: Matrix[Entry], form: Canonical, variable: Node, options: Options
) -> Iterator[Element]:
    """Over det(sI - A), which does not show whether anything cancels. Without an A, in lowest terms."""
    if (characteristic := form.denominator) is not None:
        count = len(form.counts)
        yield say(
            "Without cancelling, give the coefficients over the denominator $det({s}*I - A)$:", s=variable
        )
    elif ratios.shape == (1, 1):
        ratio = Rational.lift(ratios[0, 0])
        characteristic, count = ratio.denominator, max(ratio.denominator.degree, ratio.numerator.degree) + 1
        yield say("Cancel any common factor, and give the coefficients in")
    else:
        raise NotExportable("no denominator is known that would fix its coefficients")
    degree = characteristic.degree
    tops = ratios.map(Rational.lift).map(lambda r: Rational(r.numerator * (characteristic // r.denominator)))
    letter = "b" if ratios.shape == (1, 1) else "N"
    yield show(
        "{H} = {top}/{bottom}",
        H=symbol,
        top=total(_terms(letter, variable, count)),
        bottom=Sum((_power(variable, degree), *_terms("a", variable, degree))),
    )
    for power in reversed(range(count)):
        coefficients = Matrix([top.numerator.coefficient(power) for top in row] for row in tops.rows)
        yield from matrix_tables(numbered(letter, power), coefficients, options)
    for power in reversed(range(degree)):
        yield from number_table(numbered("a", power), characteristic.coefficient(power), options)


def _power(variable: Node, power: int) -> Node:
    return variable if power == 1 else Power(variable, Number(str(power)))


def _terms(letter: str, variable: Node, count: int) -> list[Node]:
    """… + a₁s + a₀."""
    return [
        Product((numbered(letter, power), _power(variable, power))) if power else numbered(letter, 0)
        for power in reversed(range(count))
    ]
