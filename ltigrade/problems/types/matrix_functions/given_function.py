"""The f of a problem, as a function that solutions and keys can apply to a matrix."""

from collections.abc import Iterator
from functools import reduce
from math import factorial
from operator import add

from flint import fmpq

from ltigrade.algebra.forms.modes import OutsideFamily, as_coefficient
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, as_integer, bounded
from ltigrade.algebra.values import Entry
from ltigrade.errors import InputError
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Neg, Node, Power, Product, Quotient, Sum, letters_in, transform
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.givens.values import Function
from ltigrade.problems.quantities.transition.functions import ScalarFunction
from ltigrade.problems.quantities.transition.terms import is_lower, mode_function
from ltigrade.problems.quantities.transition.values import standing_power
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import chain


def value_at(function: Function, x: Entry) -> Entry:
    if isinstance(value := function(x), Matrix):
        raise InputError("f must be one formula in x, such as sin(x), and it holds a matrix.")
    return value


def _primed(order: int, argument: Node) -> Node:
    name: Node = Name("f")
    for _ in range(order):
        name = formula("prime({f})", f=name)
    return formula("{f}({x})", f=name, x=argument)


class GivenFunction(ScalarFunction):
    def __init__(self, spectrum: Spectrum, function: Function, basis: Name) -> None:
        time = next((Name(t) for t in "tk" if t in function.names), None)
        super().__init__(spectrum, Name("x"), time, basis)
        self._derivatives = [function]

    def _derivative(self, order: int) -> Function:
        while len(self._derivatives) <= order:
            self._derivatives.append(self._derivatives[-1].derivative())
        return self._derivatives[order]

    def on(self, matrix: Matrix) -> "GivenFunction":
        return GivenFunction(Spectrum(matrix, self.spectrum.domain), self._derivatives[0], self.basis)

    def of(self, matrix: str) -> Node:
        return _primed(0, Name(matrix))

    def taylor(self, x: Scalar, order: int = 0) -> Entry:
        return value_at(self._derivative(order), x) * fmpq(1, factorial(order))

    def derivative_formula(self, order: int) -> Node:
        return formula("{f} = {tree}", f=_primed(order, self.letter), tree=self._derivative(order).tree)

    def taylor_formula(self, order: int) -> Node:
        value = _primed(order, self.letter)
        return value if order < 2 else formula("{f}/factorial({m})", f=value, m=order)

    def of_rotation(self) -> Node:
        value = _primed(0, formula("sigma + i*omega"))
        return formula("[[re({f}), im({f})], [-im({f}), re({f})]]", f=value)

    def working(self, x: Scalar, order: int) -> list[Node]:
        def put_in(node: Node) -> Node:
            return express(x) if isinstance(node, Name) and node.name == "x" else node

        filled = transform(self._derivative(order).tree, put_in)
        return [] if to_plain(filled) == to_plain(self.write(self.derivative(x, order))) else [filled]

    def remarks(self, blockwise: bool = False) -> Iterator[Block]:
        if not blockwise:
            return
        yield say("The values that are needed:")
        longest = max(mode.order for mode in self.spectrum.modes)
        yield from (Display(self.derivative_formula(order)) for order in range(1, longest + 1))
        for x, n, _ in self.spectrum.modes:
            if not (self.has_real_pairs and is_lower(x)):
                yield chain(_primed(n, express(x)), *self.working(x, n), self.write(self.derivative(x, n)))


class LargePower(GivenFunction):
    """xⁿ, worked as a sequence in n, so that 3^2020 stands where its digits would fill the page."""

    def __init__(self, spectrum: Spectrum, function: Function, basis: Name, exponent: int) -> None:
        super().__init__(spectrum, function, basis)
        self.exponent = exponent

    def on(self, matrix: Matrix) -> "LargePower":
        spectrum = Spectrum(matrix, self.spectrum.domain)
        return LargePower(spectrum, self._derivatives[0], self.basis, self.exponent)

    def taylor(self, x: Scalar, order: int = 0) -> Entry:
        return mode_function(x, order, discrete=True)

    def write(self, value: Entry | Matrix[Entry], whole: bool = False) -> Node:
        return standing_power(value, self.exponent)


def by_arithmetic(function: Function, matrix: Matrix) -> Matrix | None:
    """f(A) by sums, products and inverses, exact where eigenvalues are not. None if f needs more."""

    def constant(node: Node) -> Scalar:
        return as_coefficient(value_at(function.of(node), ZERO))

    def value(node: Node) -> Matrix:
        if "x" not in letters_in(node):
            return Matrix.diagonal([constant(node)] * matrix.height)
        match node:
            case Name():
                return matrix
            case Neg(operand):
                return -value(operand)
            case Sum(terms):
                return reduce(add, map(value, terms))
            case Product(factors):
                return reduce(lambda left, right: (left @ right).map(bounded), map(value, factors))
            case Quotient(top, bottom):
                return value(top) @ value(bottom).inverse()
            case Power(base, exponent) if "x" not in letters_in(exponent):
                if (n := as_integer(constant(exponent))) is not None:
                    return value(base).power(n)
        raise OutsideFamily

    try:
        return value(function.tree)
    except OutsideFamily:
        return None
