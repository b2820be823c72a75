"""The resolvent, (sI - A)⁻¹."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import count

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import is_zero
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message, Quoted
from ltigrade.notation.tree import Name, Neg, Node
from ltigrade.problems.core.canonical import Canonical
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.eigenstructure.characteristic import Characteristic, characteristic_matrix
from ltigrade.problems.quantities.elimination.expansion import cross_products, written_determinant
from ltigrade.problems.quantities.elimination.inversion import has_plain_inverse, plain_inverse_blocks
from ltigrade.problems.quantities.transforms.fractions import fraction_node
from ltigrade.problems.solutions.plotting import eigenvalue_map
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Plot, Step
from ltigrade.problems.solutions.writing import added, chain, equation, in_lines, indexed, times, written


def pencil_hint(template: str, variable: str, **holes: object) -> Message:
    """With the holes {s} and {pencil} for sI - A, and {added} and {negated} for sI + A and A - sI."""
    forms = {"pencil": "{s}I - A", "added": "{s}I + A", "negated": "A - {s}I"}
    quoted = {
        name: Quoted(formula(form.replace("I", "*I"), s=Name(variable)), form.format(s=variable))
        for name, form in forms.items()
    }
    return Message(template, s=variable, **quoted, **holes)


def sign_of_a(variable: str) -> Finding:
    hint = "A has the wrong sign: you inverted {added}, where {pencil} is due."
    return Finding(pencil_hint(hint, variable), "sign_of_a", 0.4)


class Resolvent(SystemQuantity[Matrix[Rational]]):
    methods = ("adjugate", "inspection")

    def read_givens(self) -> None:
        self.s = Name(self.given.frequency)
        self.symbol = formula("({s}*I - A)^-1", s=self.s)

    @cached_property
    def pencil(self) -> Matrix[Rational]:
        return characteristic_matrix(self.A)

    @property
    def fraction(self) -> Node:
        """As its steps leave it, unless a method is prescribed."""
        return express(self.value, self.s) if has_plain_inverse(self.A) else self._quotient

    @property
    def _quotient(self) -> Node:
        """The adjugate over the determinant, with nothing cancelled."""
        return fraction_node(self.spectrum.adjugate, self.spectrum.characteristic, self.s.name)

    def field(self) -> Field:
        s = self.given.frequency
        return Field(
            "matrix",
            self.symbol,
            shape=self.A.shape,
            variable=s,
            refuses=("inverse",),
            labels=(f"Phi({s})", f"phi({s})"),
        )

    def derive(self) -> Matrix[Rational]:
        return self.spectrum.resolvent

    @rule(Characteristic)
    def _over_the_determinant(self) -> Matrix[Rational]:
        return self.spectrum.adjugate * (1 / Rational(self[Characteristic].value.numerator.monic()))

    def formulas(self) -> Iterable[str]:
        return [f"({self.s.name}*I - A)^-1"]

    def verify(self, value: Matrix[Rational]) -> bool:
        return self.pencil @ value == Matrix.identity(self.A.height)

    def mistakes(self) -> Iterable[Mistake[Matrix[Rational]]]:
        right, A, s, pencil = self.value, self.A, self.given.frequency, self.pencil
        if not A.is_zero():
            yield sign_of_a(s).giving(lambda: Spectrum(-A, self.domain).resolvent)
        hint = "Every sign is reversed: you inverted {negated}, where {pencil} is due."
        yield Mistake("overall_sign", pencil_hint(hint, s), 0.6, lambda: -right)
        hint = "This is {pencil}. It has yet to be inverted."
        yield Mistake("not_inverted", pencil_hint(hint, s), 0.1, lambda: pencil)
        if self.given.discrete:
            hint = "This is the Z-transform of $A^k$. The resolvent has one factor z less."
            yield Mistake("extra_factor_z", hint, 0.7, lambda: right * Rational.variable())
        if A.is_diagonal():
            return
        if not A.is_symmetric():
            hint = "Rows and columns are exchanged. The adjugate is the transpose of the matrix of cofactors."
            yield Mistake("transposed", hint, 0.5, right.transpose)
        hint = "This is the adjugate of {pencil}. It has yet to be divided by the determinant."
        yield Mistake("determinant_missing", pencil_hint(hint, s), 0.4, lambda: self.spectrum.adjugate)
        hint = "A matrix is not inverted entry by entry. Use the adjugate and the determinant."
        yield Mistake("entrywise", hint, 0.0, lambda: pencil.map(lambda x: x if x.is_zero() else 1 / x))
        hint = "Some entries off the diagonal have the wrong sign. The signs of cofactors alternate."
        unsigned = Matrix(
            [-x if n % 2 else x for n, x in enumerate(row, i)] for i, row in enumerate(right.rows)
        )
        yield Mistake("cofactor_sign", hint, 0.5, lambda: unsigned)

    def diagnose(self, typed: Matrix[Rational], compare: Comparer) -> Iterable[Finding]:
        point = next(sample_points(self.spectrum, typed))
        product = -self.A.shifted(point) @ values_at(typed, point)
        if entry := plain_gap(product, Matrix.identity(self.A.height)):
            hint = (
                "Multiply {pencil} by your matrix, say at {s} = {point}. The product must be I, and is "
                "not: see entry {entry}."
            )
            yield Finding(pencil_hint(hint, self.given.frequency, point=point, entry=entry))

    def applicable_methods(self) -> tuple[str, ...]:
        return self.methods[::-1] if has_plain_inverse(self.given.general().matrix("A")) else self.methods[:1]

    def steps(self, method: str | None = None) -> Iterable[Step]:
        s, size, title = self.s, self.A.height, say("Invert ${s}*I - A$", s=self.s)
        if size == 1:
            why = "With one state this is a single expression, so take its reciprocal."
            return [step(title, why, chain(self.symbol, self.fraction))]
        if method != "adjugate" and has_plain_inverse(self.A):
            why = "Negate every entry of $A$ and add ${s}$ down the diagonal. Then use the zeros."
            formed = show("{s}*I - A = {M}", s=s, M=written(self.pencil, s))
            return [
                step(
                    title,
                    say(why, s=s),
                    formed,
                    *plain_inverse_blocks(self.pencil, s),
                    chain(self.symbol, self.fraction),
                )
            ]
        determinant, adjugate = {2: self._two_by_two, 3: self._by_cofactors}.get(size, self._by_recursion)()
        why = (
            "Negate every entry of $A$ and add ${s}$ down the diagonal. The determinant will be the "
            "denominator of the inverse, and its roots are the eigenvalues."
        )
        formed = show("{s}*I - A = {M}", s=s, M=written(self.pencil, s))
        inverse = chain(self.symbol, formula("adj({s}*I - A)/det({s}*I - A)", s=s), self._quotient)
        first = step(say("Form ${s}*I - A$ and its determinant", s=s), say(why, s=s), formed, *determinant)
        why = "The inverse of a matrix is its adjugate divided by its determinant."
        return [first, step(title, why, *adjugate, inverse)]

    def _determinant(self, *working: Node) -> Block:
        p, s = self.spectrum.characteristic, self.s
        return chain(formula("det({s}*I - A)", s=s), *working, express(p, s), express_factored(p, s))

    def _two_by_two(self) -> tuple[list[Block], list[Block]]:
        text = "For a 2×2 matrix, the adjugate swaps the two diagonal entries and negates the other two."
        return [self._determinant(cross_products(self.pencil, self.s))], [say(text)]

    def _by_cofactors(self) -> tuple[list[Block], list[Block]]:
        cofactors = []
        for i, j in self.pencil.places():
            minor = written_determinant(self.pencil.without(i, j), self.s)
            value = express(self.spectrum.adjugate[j, i], self.s)
            cofactors.append(equation(indexed("c", i, j), Neg(minor) if (i + j) % 2 else minor, value))
        row = [(j, express(x, self.s)) for j, x in enumerate(self.pencil.rows[0]) if not x.is_zero()]
        expansion = added(formula("{a}*{c}", a=entry, c=indexed("c", 0, j)) for j, entry in row)
        first, *others = in_lines(cofactors, 3)
        lead = say("Expand along the first row, whose cofactors are")
        return [lead, first, self._determinant(expansion)], [
            say("The adjugate is the transposed matrix of cofactors. The other two rows give"),
            *others,
            say("The cofactors of each row go into the column of the same number:"),
        ]

    def _by_recursion(self) -> tuple[list[Block], list[Block]]:
        size, s, (characteristic, series) = self.A.height, self.s, self.A.adjugate_series()
        text = (
            "At this size the Faddeev–LeVerrier recursion is shorter than cofactors. From $N_1 = I$, the "
            "coefficient of ${s}^({size} - r)$ is $a_r = -trace(A*N_r)/r$, and $N[r + 1] = A*N_r + a_r*I$."
        )
        blocks: list[Block] = [say(text, s=s, size=size)]
        terms = []
        for r, matrix in enumerate(reversed(series), 1):
            N, a = matrix if r > 1 else Name("I"), characteristic.coefficient(size - r)
            blocks.append(show("N[{r}] = {N}, a[{r}] = {a}", r=r, N=N, a=a))
            power = Polynomial.with_roots([fmpq(0)] * (size - r))
            terms.append(times(express(power, s), indexed("N", r - 1)))
        text = "The recursion has also given the adjugate, $adj({s}*I - A) = {total}$."
        return [*blocks, self._determinant()], [say(text, s=s, total=added(terms))]

    def check(self, method: str | None) -> Step:
        s, pencil, adjugate = self.s, self.pencil, self.spectrum.adjugate
        if method == "inspection":
            product = show("({s}*I - A)*{inverse} = I", s=s, inverse=self.fraction)
            return step("Check", "A matrix times its inverse is the identity. Multiply row by row.", product)
        return step(
            "Check",
            say("Multiply ${s}*I - A$ by the adjugate. That must give the determinant times $I$.", s=s),
            chain(times(express(pencil, s), express(adjugate, s)), written(pencil @ adjugate, s)),
            say("Dividing by the determinant leaves $I$. So, with common factors cancelled in each entry,"),
            chain(self.symbol, written(self.value, s)),
        )

    def plots(self) -> Iterable[Plot | None]:
        yield eigenvalue_map(self.spectrum, self.given.discrete)

    def workings(self) -> Iterable[object]:
        yield from (self.spectrum.adjugate, Rational(self.spectrum.characteristic), self.value)

    def canonical(self) -> Iterable[Canonical]:
        yield Canonical(self.value, counts=range(self.A.height), denominator=self.spectrum.characteristic)


class TransitionTransform(SystemQuantity[Matrix[Rational]]):
    """z(zI - A)⁻¹. In continuous time the resolvent is that transform."""

    def read_givens(self) -> None:
        if not self.given.discrete:
            raise InputError("Only Aᵏ has a transform other than the resolvent.")

    def field(self) -> Field:
        return Field("matrix", formula("Phi(z)"), shape=self.A.shape, variable="z")

    @rule(Resolvent)
    def _times_z(self) -> Matrix[Rational]:
        return self[Resolvent].value * Rational.variable()

    @property
    def resolvent(self) -> Matrix[Rational]:
        return self.value * (1 / Rational.variable())


def sample_points(spectrum: Spectrum | None, functions: Matrix[Rational]) -> Iterator[fmpq]:
    """Small whole numbers that are no eigenvalue, and no pole of the functions."""
    denominators = [entry.denominator for entry in functions.entries]
    denominators += [spectrum.characteristic] if spectrum else []
    points = (fmpq(n * side) for n in count(1) for side in (1, -1))
    return filter(lambda point: not any(is_zero(q(point)) for q in denominators), points)


def values_at(functions: Matrix[Rational], point: fmpq) -> Matrix:
    return functions.map(lambda entry: entry.at(point))
