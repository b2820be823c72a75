"""The scalar functions that solutions apply to a matrix: e^{λt}, λᵏ, or one that the problem gives."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from math import factorial

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.domain import CLOSED_FORM, known_sign, polar_form
from ltigrade.algebra.numbers.scalars import (
    Scalar,
    conjugate,
    imaginary_part,
    is_real,
    is_zero,
    real_part,
    same,
)
from ltigrade.algebra.numbers.symbolic import shared_atoms
from ltigrade.algebra.values import Entry
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node, Product
from ltigrade.problems.quantities.transition import terms
from ltigrade.problems.solutions.prose import say, show
from ltigrade.problems.solutions.solution import Block, Display, Paragraph
from ltigrade.problems.solutions.writing import chain, eigenvalue_letter, equation, written


class ScalarFunction(ABC):
    """An f, with the matrix A to which it is applied."""

    def __init__(self, spectrum: Spectrum, letter: Name, time: Name | None, basis: Name) -> None:
        """`letter` is its variable, `time` what else it depends on, and `basis` names the eigenvectors."""
        self.spectrum, self.A = spectrum, spectrum.matrix
        self.letter, self.time, self.basis = letter, time, basis

    @abstractmethod
    def of(self, matrix: str) -> Node:
        """Its symbol at the matrix with this letter: e^{At}, Jᵏ, f(A)."""

    @abstractmethod
    def taylor(self, x: Scalar, order: int = 0) -> Entry:
        """The derivative of this order at x, over order!."""

    @abstractmethod
    def derivative_formula(self, order: int) -> Node: ...

    @abstractmethod
    def taylor_formula(self, order: int) -> Node: ...

    @abstractmethod
    def of_rotation(self) -> Node:
        """Its value at [σ ω; -ω σ]."""

    @abstractmethod
    def on(self, matrix: Matrix) -> "ScalarFunction":
        """The same function, applied to another matrix."""

    def derivative(self, x: Scalar, order: int) -> Entry:
        return self.taylor(x, order) * factorial(order)

    def write(self, value: Entry | Matrix[Entry], whole: bool = False) -> Node:
        """`whole` keeps a wide matrix in one grid."""
        return express(value) if whole else written(value)

    def working(self, x: Scalar, order: int) -> list[Node]:
        """The derivative's formula with x put in, where that is a step of its own."""
        return []

    def remarks(self, blockwise: bool = False) -> Iterator[Block]:
        """What it takes to find its values at the eigenvalues, or to fill in the blocks of f(J)."""
        yield from ()

    @cached_property
    def has_real_pairs(self) -> bool:
        """Whether conjugate eigenvalues give conjugate values, so that the work can stay real."""
        values = (x for x, _ in self.spectrum.eigenvalues if not is_real(x))
        mirrored = (same(self.taylor(conjugate(x)), conjugate(self.taylor(x))) for x in values)
        return terms.has_pairs(self.spectrum) and all(mirrored)

    @cached_property
    def matched_orders(self) -> list[tuple[Scalar, int]]:
        """Each eigenvalue with its multiplicity, or with its largest block's size if f is not that smooth."""
        try:
            for value, count in self.spectrum.eigenvalues:
                self.taylor(value, count - 1)
        except ZeroDivisionError:
            return [(value, self.spectrum.index(value)) for value, _ in self.spectrum.eigenvalues]
        return self.spectrum.eigenvalues

    @cached_property
    def _symbols(self) -> dict[str, Node | None]:
        return {"fA": self.of("A"), "fJ": self.of("J"), "T": self.basis, "x": self.letter, "time": self.time}

    def say(self, template: str, /, **holes: object) -> Paragraph:
        """With the holes {fA}, {fJ}, {T}, {x} and {time} filled by its own symbols. So does `show`."""
        return say(template, **self._symbols, **holes)

    def show(self, template: str, /, **holes: object) -> Display:
        return show(template, **self._symbols, **holes)

    def result(self, value: Matrix[Entry], *between: Node, whole: bool = False) -> Display:
        """`f(A) = … = value`."""
        return chain(self.of("A"), *between, self.write(value, whole))


class TransitionFunction(ScalarFunction):
    """e^{λt} or λᵏ."""

    def __init__(self, spectrum: Spectrum, discrete: bool, basis: Name) -> None:
        super().__init__(spectrum, eigenvalue_letter(spectrum.matrix), Name("k" if discrete else "t"), basis)
        self.discrete = discrete

    def on(self, matrix: Matrix) -> "TransitionFunction":
        return TransitionFunction(Spectrum(matrix, self.spectrum.domain), self.discrete, self.basis)

    def of(self, matrix: str) -> Node:
        return terms.transition_symbol(self.discrete, matrix)

    def taylor(self, x: Scalar, order: int = 0) -> ModeSum:
        return terms.mode_function(x, order, self.discrete)

    def derivative_formula(self, order: int) -> Node:
        if not order:
            return terms.transition_symbol(self.discrete, self.letter)
        if not self.discrete:
            return formula("t^{m}*e^({x}*t)" if order > 1 else "t*e^({x}*t)", x=self.letter, m=order)
        falling = [formula("k - {n}", n=n) for n in range(1, order)]
        return Product((Name("k"), *falling, formula("{x}^(k - {m})", x=self.letter, m=order)))

    def taylor_formula(self, order: int) -> Node:
        template = "binomial(k, {m})*{x}^(k - {m})" if self.discrete else "t^{m}/factorial({m})*e^({x}*t)"
        return formula(template, x=self.letter, m=order) if order > 1 else self.derivative_formula(order)

    def of_rotation(self) -> Node:
        if self.discrete:
            return formula("rho^k*[[cos(theta*k), sin(theta*k)], [-sin(theta*k), cos(theta*k)]]")
        return formula("e^(sigma*t)*[[cos(omega*t), sin(omega*t)], [-sin(omega*t), cos(omega*t)]]")

    def remarks(self, blockwise: bool = False) -> Iterator[Block]:
        paired = terms.has_pairs(self.spectrum)
        if not self.discrete:
            if paired and not blockwise:
                yield say(
                    "For a complex eigenvalue, Euler's formula gives "
                    "$e^((sigma + i*omega)*t) = e^(sigma*t)*(cos(omega*t) + i*sin(omega*t))$."
                )
            return
        if paired:
            yield say(
                "Powers of a complex eigenvalue are easiest in polar form: with modulus $rho$ and angle "
                "$theta$, $lambda^k = rho^k*(cos(theta*k) + i*sin(theta*k))$."
            )
        for value, count in self.spectrum.eigenvalues:
            if is_zero(value):
                yield say(
                    "For the eigenvalue 0, $0^k$ is the impulse $delta(k)$: it is 1 at $k = 0$ and 0 "
                    "afterwards.{n#| Likewise $binomial(k, m)*lambda^(k - m)$ becomes $delta(k - m)$.}",
                    n=count,
                )
            elif paired and not is_real(value) and not terms.is_lower(value):
                yield from _polar_form(value)


def _polar_form(value: Scalar) -> list[Block]:
    sigma, omega, (size, turned) = real_part(value), imaginary_part(value), polar_form(value)
    if any(atom.kind == "cos" for atom in shared_atoms(sigma)) and same(
        sigma, size * CLOSED_FORM.cos(turned)
    ):
        return [
            say("The eigenvalue ${x}$ has that form, with", x=value),
            show("(rho = {r}), (theta = {a})", r=size, a=turned),
        ]
    place, turn = {
        1: ("The eigenvalue ${x}$ lies in the first quadrant:", "atan({slope})"),
        0: ("The eigenvalue ${x}$ lies on the imaginary axis:", "pi/2"),
        -1: (
            "The eigenvalue ${x}$ lies in the second quadrant, where the arctangent alone is off by $pi$:",
            "pi + atan({slope})",
        ),
        None: ("The eigenvalue ${x}$ has a quadrant that depends on the parameters:", "atan2({b}, {a})"),
    }[known_sign(sigma) if known_sign(omega) else None]
    length = formula("sqrt({a}^2 + {b}^2)", a=sigma, b=omega)
    angle = formula(turn, slope=0 if is_zero(sigma) else omega / sigma, a=sigma, b=omega)
    rho = equation(formula("rho"), length, express(size))
    theta = equation(formula("theta"), angle, express(turned))
    return [say(place, x=value), show("{rho}, {theta}", rho=rho, theta=theta)]
