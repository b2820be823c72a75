"""The resolvent, (sI - A)⁻¹."""

from collections.abc import Iterable, Iterator
from itertools import count

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import is_zero, reciprocal
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import Field
from ltigrade.grading.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Items, Name, Node
from ltigrade.problems.core.canonical import Canonical
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.eigenstructure.characteristic import characteristic_matrix
from ltigrade.problems.quantities.elimination.expansion import cross_products, written_determinant
from ltigrade.problems.quantities.transforms.fractions import fraction_node
from ltigrade.problems.solutions.plotting import eigenvalue_map
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Plot, Step
from ltigrade.problems.solutions.writing import added, chain, equation, in_lines, indexed, times, written


def sign_of_a(variable: str) -> Finding:
    return Finding(
        Message("A has the wrong sign: you inverted {s}I + A, where {s}I - A is due.", s=variable),
        "sign_of_a",
        0.4,
    )


class Resolvent(SystemQuantity[Matrix[Rational]]):
    methods = ("adjugate",)

    def field(self) -> Field:
        variable, shape = self.given.frequency, self.spectrum.matrix.shape
        symbol = formula("({s}*I - A)^-1", s=Name(variable))
        return Field("matrix", symbol, shape=shape, variable=variable, refuses=("inverse",))

    def derive(self) -> Matrix[Rational]:
        return self.spectrum.resolvent

    def verify(self, value: Matrix[Rational]) -> bool:
        product = characteristic_matrix(self.spectrum.matrix) @ value
        return product == Matrix.identity(self.spectrum.size)

    def mistakes(self) -> Iterable[Mistake[Matrix[Rational]]]:
        right, A, s = self.value, self.A, self.given.frequency
        pencil, span = characteristic_matrix(A), range(A.height)
        if not A.is_zero():
            yield sign_of_a(s).giving(lambda: Spectrum(-A, self.domain).resolvent)
        hint = "Every sign is reversed: you inverted A - {s}I, where {s}I - A is due."
        yield Mistake("overall_sign", Message(hint, s=s), 0.6, lambda: -right)
        hint = "This is {s}I - A. It has yet to be inverted."
        yield Mistake("not_inverted", Message(hint, s=s), 0.1, lambda: pencil)
        if self.given.discrete:
            hint = "This is the Z-transform of A^k. The resolvent has one factor z less."
            yield Mistake("extra_factor_z", hint, 0.7, lambda: right * Rational.variable())
        if A.is_diagonal():
            return
        if not A.is_symmetric():
            hint = "Rows and columns are exchanged. The adjugate is the transpose of the matrix of cofactors."
            yield Mistake("transposed", hint, 0.5, right.transpose)
        hint = "This is the adjugate of {s}I - A. It has yet to be divided by the determinant."
        yield Mistake("determinant_missing", Message(hint, s=s), 0.4, lambda: self.spectrum.adjugate)
        hint = "A matrix is not inverted entry by entry. Use the adjugate and the determinant."
        yield Mistake(
            "entrywise", hint, 0.0, lambda: pencil.map(lambda x: x if is_zero(x) else reciprocal(x))
        )
        hint = "Some entries off the diagonal have the wrong sign. The signs of cofactors alternate."
        unsigned = Matrix([-right[i, j] if (i + j) % 2 else right[i, j] for j in span] for i in span)
        yield Mistake("cofactor_sign", hint, 0.5, lambda: unsigned)

    def diagnose(self, typed: Matrix[Rational], compare: Comparer) -> Iterable[Finding]:
        point = next(sample_points(self.spectrum, typed))
        if entry := plain_gap(
            -self.A.shifted(point) @ values_at(typed, point), Matrix.identity(self.A.height)
        ):
            hint = (
                "Multiply {s}I - A by your matrix, say at {s} = {point}. The product must be I, and is "
                "not: see entry {entry}."
            )
            yield Finding(Message(hint, s=self.given.frequency, point=point, entry=entry))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        return resolvent_steps(self.spectrum, self.given.frequency)

    def check(self, method: str | None) -> Step:
        spectrum, variable = self.spectrum, self.given.frequency
        pencil, s = characteristic_matrix(spectrum.matrix), Name(variable)
        product = times(express(pencil, variable), express(spectrum.adjugate, variable))
        return step(
            "Check",
            say("Multiply ${s}*I - A$ by the adjugate. That must give the determinant times $I$.", s=s),
            chain(product, written(pencil @ spectrum.adjugate, variable)),
            say("Dividing by the determinant leaves $I$. So, with common factors cancelled in each entry,"),
            show("{R} = {value}", R=self.field().symbol, value=written(spectrum.resolvent, variable)),
        )

    def plots(self) -> Iterable[Plot | None]:
        yield eigenvalue_map(self.spectrum, self.given.discrete)

    def workings(self) -> Iterable[object]:
        yield from (self.spectrum.adjugate, Rational(self.spectrum.characteristic), self.value)

    def canonical(self) -> Iterable[Canonical]:
        yield Canonical(self.value, counts=range(self.A.height), denominator=self.spectrum.characteristic)


def sample_points(spectrum: Spectrum, functions: Matrix) -> Iterator[fmpq]:
    """Small whole numbers that are no eigenvalue, and no pole of the functions."""
    denominators = [spectrum.characteristic, *(entry.denominator for entry in functions.entries)]
    points = (fmpq(n * side) for n in count(1) for side in (1, -1))
    return filter(lambda point: not any(is_zero(q(point)) for q in denominators), points)


def values_at(functions: Matrix, point: fmpq) -> Matrix:
    return functions.map(lambda entry: entry.at(point))


def resolvent_steps(spectrum: Spectrum, variable: str) -> list[Step]:
    """From A to (sI - A)⁻¹, as the adjugate over the determinant."""
    s = Name(variable)
    shifted = characteristic_matrix(spectrum.matrix)
    inverse = chain(
        formula("({s}*I - A)^-1", s=s),
        *[formula("adj({s}*I - A)/det({s}*I - A)", s=s)] * (spectrum.size > 1),
        fraction_node(spectrum.adjugate, spectrum.characteristic, variable),
    )
    formed = show("{s}*I - A = {M}", s=s, M=written(shifted, variable))
    title = say("Invert ${s}*I - A$", s=s)
    if spectrum.size == 1:
        return [step(title, "With one state this is a single expression, so take its reciprocal.", inverse)]
    if spectrum.size == 2:
        determinant, adjugate = _two_by_two(spectrum, shifted, variable)
    elif spectrum.size == 3:
        determinant, adjugate = _by_cofactors(spectrum, shifted, variable)
    else:
        determinant, adjugate = _by_recursion(spectrum, variable)
    return [
        step(
            say("Form ${s}*I - A$ and its determinant", s=s),
            say(
                "Negate every entry of $A$ and add ${s}$ down the diagonal. The determinant will be the "
                "denominator of the inverse, and its roots are the eigenvalues.",
                s=s,
            ),
            formed,
            *determinant,
        ),
        step(
            title, "The inverse of a matrix is its adjugate divided by its determinant.", *adjugate, inverse
        ),
    ]


def _determinant_line(spectrum: Spectrum, variable: str, *working: Node) -> Display:
    return chain(
        formula("det({s}*I - A)", s=Name(variable)),
        *working,
        express(spectrum.characteristic, variable),
        express_factored(spectrum.characteristic, variable),
    )


def _two_by_two(spectrum: Spectrum, shifted: Matrix, variable: str) -> tuple[list[Block], list[Block]]:
    return [_determinant_line(spectrum, variable, cross_products(shifted, Name(variable)))], [
        say("For a 2×2 matrix, the adjugate swaps the two diagonal entries and negates the other two.")
    ]


def _by_cofactors(spectrum: Spectrum, shifted: Matrix, variable: str) -> tuple[list[Block], list[Block]]:
    def cofactor(row: int, column: int) -> Node:
        minor = written_determinant(shifted.without(row, column), Name(variable))
        return equation(
            indexed("c", row, column),
            formula("-{minor}", minor=minor) if (row + column) % 2 else minor,
            express(spectrum.adjugate[column, row], variable),
        )

    expansion = added(
        formula("{a}*{c}", a=express(entry, variable), c=indexed("c", 0, j))
        for j, entry in enumerate(shifted.rows[0])
        if not is_zero(entry)
    )
    determinant: list[Block] = [
        say("Expand along the first row, whose cofactors are"),
        *in_lines([cofactor(0, column) for column in range(3)], 3),
        _determinant_line(spectrum, variable, expansion),
    ]
    return determinant, [
        say("The adjugate is the transposed matrix of cofactors. The other two rows give"),
        *in_lines([cofactor(row, column) for row in (1, 2) for column in range(3)], 3),
        say("The cofactors of each row go into the column of the same number:"),
    ]


def _by_recursion(spectrum: Spectrum, variable: str) -> tuple[list[Block], list[Block]]:
    size, s = spectrum.size, Name(variable)
    characteristic, series = spectrum.matrix.adjugate_series()
    determinant: list[Block] = [
        say(
            "At this size the Faddeev–LeVerrier recursion is shorter than cofactors. From $N_1 = I$, the "
            "coefficient of ${s}^({size} - r)$ is $a_r = -trace(A*N_r)/r$, and $N[r + 1] = A*N_r + a_r*I$.",
            s=s,
            size=size,
        )
    ]
    for r, matrix in enumerate(reversed(series), 1):
        coefficient = formula("a[{r}] = {a}", r=r, a=characteristic.coefficient(size - r))
        lines = [formula("N[{r}] = {N}", r=r, N=matrix if r > 1 else Name("I")), coefficient]
        determinant.append(Display(Items(tuple(lines))))
    weighted = added(
        times(express(Polynomial.with_roots([fmpq(0)] * (size - r)), variable), indexed("N", r - 1))
        for r in range(1, size + 1)
    )
    return [*determinant, _determinant_line(spectrum, variable)], [
        say("The recursion has also given the adjugate, $adj({s}*I - A) = {total}$.", s=s, total=weighted)
    ]
