"""A function of a matrix by the Cayley–Hamilton theorem: a polynomial that matches it at the eigenvalues."""

from collections.abc import Iterator
from math import perm

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import ONE, Scalar, imaginary_part, is_real, real_part, whole_power
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.algebra.values import Value
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node, Product, Relation
from ltigrade.problems.quantities.transition.functions import ScalarFunction, result
from ltigrade.problems.quantities.transition.methods.matching import Equation, Matching
from ltigrade.problems.quantities.transition.terms import is_lower
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import combination, equation, in_lines, numbered, power_symbol, total


def polynomial_symbol(size: int, time: Node | None = None) -> Node:
    """β₀I + β₁A + …"""
    return total([Product((numbered("beta", n, time), power_symbol("A", n))) for n in range(size)])


def combined(weights: list[Value], matrices: list[Matrix]) -> Matrix:
    parts: list[Matrix] = [matrix * weight for weight, matrix in zip(weights, matrices, strict=False)]
    return sum(parts[1:], parts[0])


def power_displays(spectrum: Spectrum) -> list[Display]:
    """A², …, Aⁿ⁻¹."""
    powers = [formula("A^{n} = {P}", n=n, P=power) for n, power in enumerate(spectrum.powers) if n > 1]
    return in_lines(powers, 2)


def matched_orders(spectrum: Spectrum, function: ScalarFunction) -> list[tuple[Scalar, int]]:
    """Each eigenvalue with its multiplicity, or with its largest block's size if f is not that smooth."""
    try:
        for value, count in spectrum.eigenvalues:
            function.taylor(value, count - 1)
    except ZeroDivisionError:
        return [(value, spectrum.index(value)) for value, _ in spectrum.eigenvalues]
    return spectrum.eigenvalues


def weights_at(x: Scalar, order: int, count: int) -> list[Scalar]:
    """The derivatives of this order of 1, x, x², …"""
    return [fmpq(perm(n, order)) * whole_power(x, max(n - order, 0)) for n in range(count)]


class Interpolation:
    """The way from the eigenvalues to the coefficients, which `steps` shows and `coefficients` holds."""

    def __init__(self, spectrum: Spectrum, function: ScalarFunction) -> None:
        self.spectrum = spectrum
        self.function = function
        self.orders = matched_orders(spectrum, function)
        self.count = sum(count for _, count in self.orders)
        self.matching = Matching([numbered("beta", n) for n in range(self.count)], function.write)
        self.equations: list[Equation] = []
        conditions = list(self._conditions())
        solving, self.coefficients = self.matching.solve(self.equations)
        self.steps = [
            self._ansatz(),
            step(
                "Match at the eigenvalues",
                "An eigenvalue gives one equation for each time it occurs, so there is one for each unknown."
                if self.count > len(self.orders)
                else "Each eigenvalue gives one equation, so there are as many equations as unknowns.",
                *function.remarks(spectrum),
                *conditions,
            ),
        ]
        if Matrix(row.weights for row in self.equations) != Matrix.identity(self.count):
            why = "The equations are linear in the unknowns, whatever stands on their right sides."
            self.steps.append(step("Solve for the coefficients", why, *solving))

    def _rule(self, order: int) -> Display:
        """A derivative of β₀ + β₁λ + … = f(λ)."""
        templates, letter = ("{beta}", "{beta}*{x}", "{beta}*{x}^{n}"), self.function.letter
        terms = [
            (fmpq(perm(n + order, order)), formula(templates[min(n, 2)], beta=beta, x=letter, n=n))
            for n, beta in enumerate(self.matching.unknowns[order:])
        ]
        right = self.function.derivative_formula(order)
        return Display(
            equation(combination(terms), *(right.sides if isinstance(right, Relation) else [right]))
        )

    def _ansatz(self) -> Step:
        function, size = self.function, self.spectrum.size
        blocks: list[Block] = [
            show("{fA} = {p}", fA=function.of("A"), p=polynomial_symbol(self.count, function.time)),
            say(
                "On an eigenvector $A$ acts as a number, so the same holds at each eigenvalue ${x}$:",
                x=function.letter,
            ),
            self._rule(0),
        ]
        if self.count < size:
            blocks.insert(
                0,
                say(
                    "Here the minimal polynomial has degree {n}, so the later coefficients can be 0.",
                    n=self.count,
                ),
            )
        if (highest := max(count for _, count in self.orders)) > 1:
            blocks.append(
                say(
                    "A repeated eigenvalue would only repeat this equation. There the derivatives with "
                    "respect to ${x}$ must agree as well:",
                    x=function.letter,
                )
            )
            blocks += map(self._rule, range(1, highest))
        return step(
            "Reduce to a polynomial",
            say(
                "By the Cayley–Hamilton theorem $A$ satisfies its own characteristic equation, "
                "so ${An}$ and every higher power reduce to lower ones. Hence ${fA}$ is a polynomial in "
                "$A$ of degree at most {degree}.",
                An=power_symbol("A", size),
                fA=function.of("A"),
                degree=size - 1,
            ),
            *blocks,
        )

    def _conditions(self) -> Iterator[Block]:
        """The equations as they are shown. The real ones are collected in `equations`."""
        function, paired = self.function, self.function.has_real_pairs(self.spectrum)
        for value, count in self.orders:
            if paired and is_lower(value):
                continue
            split = paired and not is_real(value)
            what = ", the value and then each derivative:" if count > 1 else ":"
            yield say("At ${place}$" + what, place=equation(function.letter, express(value)))
            rows = [
                Equation(weights_at(value, n, self.count), function.derivative(value, n))
                for n in range(count)
            ]
            for order, row in enumerate(rows):
                right = self._in_parts(row.value) if split else function.write(row.value)
                yield Display(equation(self.matching.left(row), *function.working(value, order), right))
            if split:
                yield say(
                    "The coefficients are real, so the real parts must agree, and so must the imaginary "
                    "parts. That covers the conjugate eigenvalue too."
                )
                parts = (real_part, imaginary_part)
                rows = [
                    Equation([*map(part, row.weights)], part(row.value)) for row in rows for part in parts
                ]
                yield from map(self.matching.display, rows)
            self.equations += rows

    def _in_parts(self, value: Value) -> Node:
        write = self.function.write
        if not isinstance(value, ModeSum):
            return write(value)
        return formula("{a} + i*{b}", a=write(real_part(value)), b=write(imaginary_part(value)))


def interpolation_steps(spectrum: Spectrum, function: ScalarFunction) -> list[Step]:
    work = Interpolation(spectrum, function)
    explicit = combination(
        (ONE, Product((numbered("beta", n, function.time), express(power))))
        for n, power in enumerate(spectrum.powers[: work.count])
    )
    return [
        *work.steps,
        step(
            "Put the coefficients in",
            "Multiply each power of $A$ by its coefficient, and add entry by entry.",
            *power_displays(spectrum),
            show("{fA} = {explicit}", fA=function.of("A"), explicit=explicit),
            result(function, combined(work.coefficients, spectrum.powers)),
        ),
    ]
