"""The characteristic polynomial."""

from collections.abc import Iterable

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_zero, same, sign, to_complex
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import far_apart
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.canonical import Canonical
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.elimination.expansion import (
    LARGEST_EXPANSION,
    SIGNS_MISSING,
    determinant_blocks,
    pivot_product,
    without_signs,
    written_determinant,
)
from ltigrade.problems.quantities.elimination.patterns import are_in_order, triangular_blocks
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import (
    chain,
    combination,
    eigenvalue_letter,
    grouped,
    in_lines,
    indexed,
    total,
)

DIAGONAL_ONLY = Finding(
    "The entries off the diagonal count too, unless the matrix is triangular.", "diagonal_entries"
)


def characteristic_matrix(matrix: Matrix) -> Matrix[Rational]:
    """λI - A, or sI - A."""
    return (-matrix).map(Rational.lift).shifted(-Rational.variable())


def polynomial_step(spectrum: Spectrum, purpose: str = "") -> Step:
    """`purpose` says why the polynomial is wanted, where that is not for its roots."""
    x = eigenvalue_letter(spectrum.matrix)
    name = formula("p({x})", x=x)
    if len(groups := expanded_blocks(spectrum.matrix)) > 1:
        blocks = _blockwise(spectrum, groups, x)
    elif spectrum.size > LARGEST_EXPANSION and not spectrum.matrix.is_triangular():
        blocks = _trace_blocks(spectrum, x)
    else:
        pencil = characteristic_matrix(spectrum.matrix)
        blocks = [show("{x}*I - A = {M}", x=x, M=express(pencil, x)), *determinant_blocks(pencil, name, x)]
    why = (
        "{purpose?{purpose}, so start from|A vector $v != 0$ with $A*v = {x}*v$ exists exactly when "
        "${x}*I - A$ is singular, so the eigenvalues are the roots of} $p({x}) = det({x}*I - A)$."
    )
    return step("Form the characteristic polynomial", say(why, x=x, purpose=purpose), *blocks)


def expanded_blocks(A: Matrix) -> list[list[int]]:
    """The diagonal blocks whose determinants are worked out one by one, which may be A as a whole."""
    blocks = triangular_blocks(A)
    is_short = A.height > 2 and max(map(len, blocks)) <= LARGEST_EXPANSION
    return blocks if is_short else [[*range(A.height)]]


def _blockwise(spectrum: Spectrum, groups: list[list[int]], x: Name) -> list[Block]:
    pencil = characteristic_matrix(spectrum.matrix)
    parts = [pencil.part(group, group) for group in groups]
    text = (
        "$A$ is {blocks?block }triangular{reordered? once its rows and columns are reordered}, so multiply "
        "the {blocks?determinants of the diagonal blocks|diagonal entries} of ${x}*I - A$"
        "{moved?, with rows and columns {moved} as one block}."
    )
    moved = next(([i + 1 for i in group] for group in groups if group[-1] - group[0] >= len(group)), [])
    is_larger, A = len(groups) < spectrum.size, spectrum.matrix
    starts = [n for n, group in enumerate(groups) for _ in group]
    sides = {starts[i] < starts[j] for i, j in A.places() if starts[i] != starts[j] and not is_zero(A[i, j])}
    blocks: list[Block] = [
        say(text, blocks=is_larger, reordered=not are_in_order(groups) or len(sides) > 1, moved=moved, x=x)
    ]
    for part in parts:
        blocks += determinant_blocks(part, written_determinant(part, x), x) if part.height > 1 else []
    factors = product([express(part.determinant(), x) for part in parts])
    return [*blocks, chain(formula("p({x})", x=x), factors, express(spectrum.characteristic, x))]


def _trace_blocks(spectrum: Spectrum, x: Name) -> list[Block]:
    """Newton's identities, where the determinant has too many minors to write out."""
    n = spectrum.size
    traces = [power.trace() for power in [*spectrum.powers[1:], spectrum.powers[-1] @ spectrum.matrix]]
    coefficients = spectrum.characteristic.coefficients[::-1]
    lines = []
    for m in range(1, n + 1):
        terms = [formula("{c}*{t}", c=coefficients[j], t=traces[m - j - 1]) for j in range(1, m)]
        value = combination([(fmpq(-1, m), total([express(traces[m - 1]), *terms]))])
        lines.append(chain(indexed("c", m - 1), value, coefficients[m]))
    listed = [
        formula("t[{m}] = trace(A^{m}) = {t}" if m > 1 else "t_1 = trace(A) = {t}", m=m, t=trace)
        for m, trace in enumerate(traces, 1)
    ]
    text = (
        "A determinant of this size is long to expand. The coefficients of $p({x}) = {x}^{n} + "
        "c_1*{x}^{below} + dots + c[{n}]$ also follow from the traces of the powers of $A$:"
    )
    return [
        say(text, x=x, n=n, below=n - 1),
        *in_lines(listed, 3),
        say("Newton's identities, $c_m = -(t_m + c_1*t[m - 1] + dots + c[m - 1]*t_1)/m$, then give"),
        *lines,
        show("p({x}) = {p}", x=x, p=express(spectrum.characteristic, x)),
    ]


def substituted(polynomial: Polynomial, value: Scalar) -> Node:
    """The polynomial with a number written in place of its variable."""
    higher = (formula("{x}^{n}", x=value, n=n) for n in range(2, polynomial.degree + 1))
    powers = [None, grouped(value), *higher]
    return combination(reversed(list(zip(polynomial.coefficients, powers, strict=False))))


def is_characteristic(polynomial: Polynomial, matrix: Matrix) -> bool:
    """A monic polynomial of degree n is fixed by its values at n points."""
    n = matrix.height
    values = (same(polynomial(fmpq(x)), pivot_product((-matrix).shifted(fmpq(-x)))) for x in range(n))
    return polynomial.degree == n and same(polynomial.leading, ONE) and all(values)


class Characteristic(SystemQuantity[Rational]):
    def field(self) -> Field:
        x = eigenvalue_letter(self.A)
        letters = ("p_A", "P", "χ", "χ_A", "Δ")
        labels = (
            f"det({x.name}I - A)",
            f"|{x.name}I - A|",
            *(f"{p}(s)" for p in letters),
            "characteristic polynomial",
        )
        return Field("polynomial", formula("p({x})", x=x), refuses=("det", "trace"), labels=labels)

    def derive(self) -> Rational:
        return Rational(self.spectrum.characteristic)

    def formulas(self) -> Iterable[str]:
        return ["det(s*I - A)"]

    def verify(self, value: Rational) -> bool:
        return not value.denominator.degree and is_characteristic(value.numerator, self.A)

    def written(self) -> Node:
        return express(self.value.numerator, eigenvalue_letter(self.A))

    def _as_monic(self, typed: Rational) -> Rational:
        """det(A - λI) is as good as det(λI - A), and is its negative at odd sizes."""
        is_negated = self.A.height % 2 and not typed.is_zero() and sign(typed.numerator.leading) < 0
        return -typed if is_negated else typed

    def judge(self, typed: Rational, compare: Comparer) -> Mark:
        return compare.mark(self._as_monic(typed), self.value)

    def mistakes(self) -> Iterable[Mistake[Rational]]:
        A = self.A
        if any(not is_zero(c) for c in self.spectrum.characteristic.coefficients[-2::-2]):
            hint = "You have worked out det(λI + A). Check the sign in front of A."
            yield Mistake("sign_of_a", hint, 0.5, lambda: Rational((-A).characteristic()))
        if not A.is_triangular():
            yield SIGNS_MISSING.giving(lambda: without_signs(characteristic_matrix(A)))
            yield DIAGONAL_ONLY.giving(lambda: Rational(Polynomial.with_roots(A.diagonal_entries())))

    def diagnose(self, typed: Rational, compare: Comparer) -> Iterable[Finding]:
        monic, n = self._as_monic(typed), self.A.height
        if monic is not typed:
            for mistake in self.mistakes():
                if (outcome := mistake.carry_out()) and compare.equal(monic, outcome):
                    yield mistake
        mine, right = monic.numerator, self.spectrum.characteristic
        if monic.denominator.degree or mine.degree != n:
            hint = "The characteristic polynomial of an n×n matrix has degree n, which is {n} here."
            yield Finding(Message(hint, n=n))
        elif far_apart(mine.leading, ONE):
            yield Finding("The highest power in det(λI − A) has the coefficient 1.")
        elif far_apart(mine.coefficient(n - 1), right.coefficient(n - 1)):
            hint = "In det(λI − A) the second-highest power has the coefficient −trace(A). Yours does not."
            yield Finding(hint)
        else:
            x = max(range(n + 1), key=lambda x: abs(to_complex((mine - right)(fmpq(x)))) / (1 + x) ** n)
            hint = "Put λ = {x} into your polynomial and into the determinant: the two differ."
            yield Finding(Message(hint, x=x))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield polynomial_step(self.spectrum)

    def check(self, method: str | None) -> Step:
        A, polynomial, x = self.A, self.spectrum.characteristic, eigenvalue_letter(self.A)
        at_one = (-A).shifted(-ONE)
        why = (
            "The second-highest power must have the coefficient $-trace(A)$, and at ${x} = 1$ the "
            "polynomial must agree with a determinant of plain numbers."
        )
        return step(
            "Check",
            say(why, x=x),
            chain(formula("trace(A)"), total([*map(express, A.diagonal_entries())]), A.trace()),
            chain(formula("p(1)"), substituted(polynomial, ONE), polynomial(ONE)),
            chain(formula("det(I - A)"), written_determinant(at_one), at_one.determinant()),
        )

    def canonical(self) -> Iterable[Canonical]:
        yield Canonical(self.value)
