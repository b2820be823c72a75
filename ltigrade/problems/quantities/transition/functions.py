"""The scalar functions that solutions apply to a matrix: e^{λt}, λᵏ, or one that the problem gives."""

from abc import ABC, abstractmethod
from math import factorial

from flint import fmpq

from ltigrade.algebra.domain import CLOSED_FORM, known_sign
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import Scalar, conjugate, imaginary_part, is_real, is_zero, real_part, same
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.quantities.transition.terms import (
    has_pairs,
    is_lower,
    mode_function,
    transition_symbol,
)
from ltigrade.problems.solutions.prose import say, show
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import eigenvalue_letter, equation, product, written


class ScalarFunction(ABC):
    time: Name | None = None  # what else its values depend on

    def __init__(self, letter: Name) -> None:
        """`letter` is its variable."""
        self.letter = letter

    @abstractmethod
    def of(self, matrix: str) -> Node:
        """Its symbol at the matrix with this letter: e^{At}, Jᵏ, f(A)."""

    @abstractmethod
    def taylor(self, x: Scalar, order: int) -> Scalar:
        """The derivative of this order at x, over order!."""

    @abstractmethod
    def derivative_formula(self, order: int) -> Node: ...

    @abstractmethod
    def taylor_formula(self, order: int) -> Node: ...

    @abstractmethod
    def of_rotation(self) -> Node:
        """Its value at [σ ω; -ω σ]."""

    def derivative(self, x: Scalar, order: int) -> Scalar:
        return self.taylor(x, order) * fmpq(factorial(order))

    def write(self, value: object, whole: bool = False) -> Node:
        """`whole` keeps a wide matrix in one grid."""
        return express(value) if whole else written(value)

    def working(self, x: Scalar, order: int) -> list[Node]:
        """The derivative's formula with x put in, where that is a step of its own."""
        return []

    def remarks(self, spectrum: Spectrum) -> list[Block]:
        """How to read its values at zero and complex eigenvalues."""
        return []

    def block_remarks(self, spectrum: Spectrum) -> list[Block]:
        """What else it takes to fill in the blocks of f(J)."""
        return []

    def has_real_pairs(self, spectrum: Spectrum) -> bool:
        """Whether conjugate eigenvalues give conjugate values, so that the work can stay real."""
        return has_pairs(spectrum) and all(
            same(self.taylor(conjugate(x), 0), conjugate(self.taylor(x, 0)))
            for x, _ in spectrum.eigenvalues
            if not is_real(x)
        )


class Exponential(ScalarFunction):
    time = Name("t")

    def of(self, matrix: str) -> Node:
        return transition_symbol(False, matrix)

    def taylor(self, x: Scalar, order: int) -> Scalar:
        return mode_function(x, order, discrete=False)

    def derivative_formula(self, order: int) -> Node:
        return formula(("e^({x}*t)", "t*e^({x}*t)", "t^{m}*e^({x}*t)")[min(order, 2)], x=self.letter, m=order)

    def taylor_formula(self, order: int) -> Node:
        if order < 2:
            return self.derivative_formula(order)
        return formula("t^{m}/factorial({m})*e^({x}*t)", x=self.letter, m=order)

    def of_rotation(self) -> Node:
        return formula("e^(sigma*t)*[[cos(omega*t), sin(omega*t)], [-sin(omega*t), cos(omega*t)]]")

    def remarks(self, spectrum: Spectrum) -> list[Block]:
        if not has_pairs(spectrum):
            return []
        euler = "e^((sigma + i*omega)*t) = e^(sigma*t)*(cos(omega*t) + i*sin(omega*t))"
        return [say(f"For a complex eigenvalue, Euler's formula gives ${euler}$.")]


class KthPower(ScalarFunction):
    time = Name("k")

    def of(self, matrix: str) -> Node:
        return transition_symbol(True, matrix)

    def taylor(self, x: Scalar, order: int) -> Scalar:
        return mode_function(x, order, discrete=True)

    def derivative_formula(self, order: int) -> Node:
        if not order:
            return formula("{x}^k", x=self.letter)
        falling = [formula("k - {n}", n=n) for n in range(1, order)]
        return product([Name("k"), *falling, formula("{x}^(k - {m})", x=self.letter, m=order)])

    def taylor_formula(self, order: int) -> Node:
        if order < 2:
            return self.derivative_formula(order)
        return formula("binomial(k, {m})*{x}^(k - {m})", x=self.letter, m=order)

    def of_rotation(self) -> Node:
        return formula("rho^k*[[cos(theta*k), sin(theta*k)], [-sin(theta*k), cos(theta*k)]]")

    def remarks(self, spectrum: Spectrum) -> list[Block]:
        blocks: list[Block] = []
        if has_pairs(spectrum):
            blocks.append(
                say(
                    "Powers of a complex eigenvalue are easiest in polar form: with modulus $rho$ and angle "
                    "$theta$, $lambda^k = rho^k*(cos(theta*k) + i*sin(theta*k))$."
                )
            )
        for value, count in spectrum.eigenvalues:
            if is_zero(value):
                blocks.append(_impulse_remark(count))
            elif spectrum.is_real and not is_real(value) and not is_lower(value):
                blocks += _polar_form(value)
        return blocks

    block_remarks = remarks


def _impulse_remark(multiplicity: int) -> Block:
    first = "For the eigenvalue 0, $0^k$ is the impulse $delta(k)$: it is 1 at $k = 0$ and 0 afterwards."
    later = " Likewise $binomial(k, m)*lambda^(k - m)$ becomes $delta(k - m)$."
    return say(first + later * (multiplicity > 1))


def _polar_form(value: Scalar) -> list[Block]:
    sigma, omega = real_part(value), imaginary_part(value)
    size = equation(
        formula("rho"),
        formula("sqrt({sigma}^2 + {omega}^2)", sigma=sigma, omega=omega),
        express(CLOSED_FORM.modulus(value)),
    )
    where, turn = {
        1: ("lies in the first quadrant", "atan({slope})"),
        0: ("lies on the imaginary axis", "pi/2"),
        -1: ("lies in the second quadrant, where the arctangent alone is off by $pi$", "pi + atan({slope})"),
        None: ("has a quadrant that depends on the parameters", "atan2({omega}, {sigma})"),
    }[known_sign(sigma) if known_sign(omega) else None]
    rule = formula(turn, slope=0 if is_zero(sigma) else omega / sigma, sigma=sigma, omega=omega)
    theta = equation(formula("theta"), rule, express(CLOSED_FORM.angle(value)))
    return [say(f"The eigenvalue ${{value}}$ {where}:", value=value), show("{a}, {b}", a=size, b=theta)]


def transition_function(discrete: bool, matrix: Matrix | None = None) -> ScalarFunction:
    """Its variable is λ, unless a parameter of the matrix has that name."""
    return (KthPower if discrete else Exponential)(eigenvalue_letter(matrix) if matrix else Name("lambda"))


def result(function: ScalarFunction, value: Matrix, *between: Node) -> Display:
    """`f(A) = … = value`."""
    return Display(equation(function.of("A"), *between, function.write(value)))
