"""A function of a matrix by the Cayley–Hamilton theorem: a polynomial that matches it at the eigenvalues."""

from collections.abc import Iterable, Iterator
from math import perm

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import Scalar, imaginary_part, is_real, real_part, whole_power
from ltigrade.algebra.values import Entry
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node, Product, Relation
from ltigrade.problems.quantities.transition.functions import ScalarFunction
from ltigrade.problems.quantities.transition.methods.matching import Matching, MatchingEquation
from ltigrade.problems.quantities.transition.terms import is_lower
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import chain, combination, in_lines, numbered, power_symbol, total


def polynomial_symbol(size: int, time: Node | None = None) -> Node:
    """β₀I + β₁A + …"""
    return total([Product((numbered("beta", n, time), power_symbol("A", n))) for n in range(size)])


def combined(weights: Iterable[Entry], matrices: Iterable[Matrix]) -> Matrix[Entry]:
    first, *rest = (matrix * weight for weight, matrix in zip(weights, matrices, strict=False))
    return sum(rest, first)


def power_displays(spectrum: Spectrum) -> list[Display]:
    """A², …, Aⁿ⁻¹."""
    powers = [formula("A^{n} = {P}", n=n, P=power) for n, power in enumerate(spectrum.powers) if n > 1]
    return in_lines(powers, 2)


def weights_at(x: Scalar, order: int, count: int) -> list[Scalar]:
    """The derivatives of this order of 1, x, x², …"""
    return [fmpq(perm(n, order)) * whole_power(x, max(n - order, 0)) for n in range(count)]


class Interpolation:
    """The way from the eigenvalues to the coefficients, which `steps` shows and `coefficients` holds."""

    def __init__(self, f: ScalarFunction) -> None:
        self.f = f
        self.count = sum(count for _, count in f.matched_orders)
        self.matching = Matching[Entry]([numbered("beta", n) for n in range(self.count)], f.write)
        self.equations: list[MatchingEquation[Entry]] = []
        why = (
            "An eigenvalue gives one equation for each time it occurs, so there is one for each unknown."
            if self.count > len(f.matched_orders)
            else "Each eigenvalue gives one equation, so there are as many equations as unknowns."
        )
        theorem = (
            "By the Cayley–Hamilton theorem $A$ satisfies its own characteristic equation, so ${An}$ and "
            "every higher power reduce to lower ones. Hence ${fA}$ is a polynomial in $A$ of degree at "
            "most {degree}."
        )
        reason = f.say(theorem, An=power_symbol("A", f.A.height), degree=f.A.height - 1)
        self.steps = [
            step("Reduce to a polynomial", reason, *self._ansatz()),
            step("Match at the eigenvalues", why, *f.remarks(), *self._conditions()),
        ]
        solving, self.coefficients = self.matching.solve(self.equations)
        if Matrix(row.weights for row in self.equations) != Matrix.identity(self.count):
            why = "The equations are linear in the unknowns, whatever stands on their right sides."
            self.steps.append(step("Solve for the coefficients", why, *solving))

    def _rule(self, order: int) -> Display:
        """A derivative of β₀ + β₁λ + … = f(λ)."""
        templates = ("{beta}", "{beta}*{x}", "{beta}*{x}^{n}")
        terms = [
            (fmpq(perm(n + order, order)), formula(templates[min(n, 2)], beta=beta, x=self.f.letter, n=n))
            for n, beta in enumerate(self.matching.unknowns[order:])
        ]
        right = self.f.derivative_formula(order)
        return chain(combination(terms), *(right.sides if isinstance(right, Relation) else [right]))

    def _ansatz(self) -> Iterator[Block]:
        f = self.f
        if self.count < f.A.height:
            text = "Here the minimal polynomial has degree {n}, so the later coefficients can be 0."
            yield say(text, n=self.count)
        yield f.show("{fA} = {p}", p=polynomial_symbol(self.count, f.time))
        yield f.say("On an eigenvector $A$ acts as a number, so the same holds at each eigenvalue ${x}$:")
        yield self._rule(0)
        if (highest := max(count for _, count in f.matched_orders)) > 1:
            yield f.say(
                "A repeated eigenvalue would only repeat this equation. There the derivatives with "
                "respect to ${x}$ must agree as well:"
            )
            yield from map(self._rule, range(1, highest))

    def _conditions(self) -> Iterator[Block]:
        """The equations as they are shown. The real ones are collected in `equations`."""
        f = self.f
        for x, count in f.matched_orders:
            if f.has_real_pairs and is_lower(x):
                continue
            split = f.has_real_pairs and not is_real(x)
            yield f.say("At ${x} = {value}${n#|, the value and then each derivative}:", value=x, n=count)
            rows = [MatchingEquation(weights_at(x, n, self.count), f.derivative(x, n)) for n in range(count)]
            for order, row in enumerate(rows):
                right = self._in_parts(row.value) if split else f.write(row.value)
                yield chain(self.matching.left(row), *f.working(x, order), right)
            if split:
                yield say(
                    "The coefficients are real, so the real parts must agree, and so must the imaginary "
                    "parts. That covers the conjugate eigenvalue too."
                )
                parts = (real_part, imaginary_part)
                rows = [
                    MatchingEquation([*map(part, left)], part(value))
                    for left, value in rows
                    for part in parts
                ]
                yield from map(self.matching.display, rows)
            self.equations += rows

    def _in_parts(self, value: Entry) -> Node:
        if not isinstance(value, ModeSum):
            return self.f.write(value)
        return formula("{a} + i*{b}", a=self.f.write(real_part(value)), b=self.f.write(imaginary_part(value)))


def interpolation_steps(f: ScalarFunction) -> Iterator[Step]:
    work = Interpolation(f)
    powers = f.spectrum.powers[: work.count]
    explicit = total([Product((numbered("beta", n, f.time), express(P))) for n, P in enumerate(powers)])
    yield from work.steps
    yield step(
        "Put the coefficients in",
        "Multiply each power of $A$ by its coefficient, and add entry by entry.",
        *power_displays(f.spectrum),
        f.show("{fA} = {explicit}", explicit=explicit),
        f.result(combined(work.coefficients, powers)),
    )
