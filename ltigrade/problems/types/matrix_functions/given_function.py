"""The f of a problem, as a function that solutions and keys can apply to a matrix."""

from functools import reduce
from math import factorial
from operator import add

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import OutsideFamily
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import ZERO, Scalar, as_integer, bounded
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Neg, Node, Number, Power, Product, Quotient, Sum, transform, walk
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.core.givens import Function, letters_in
from ltigrade.problems.quantities.transition import functions
from ltigrade.problems.quantities.transition.terms import is_lower, mode_function
from ltigrade.problems.quantities.transition.values import standing_power
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import equation


def _primed(order: int, argument: Node) -> Node:
    name: Node = Name("f")
    for _ in range(order):
        name = formula("prime({f})", f=name)
    return formula("{f}({x})", f=name, x=argument)


class GivenFunction(functions.ScalarFunction):
    def __init__(self, function: Function) -> None:
        super().__init__(Name("x"))
        self._derivatives = [function]
        self.time = next((Name(letter) for letter in "tk" if letter in function.names), None)

    def _derivative(self, order: int) -> Function:
        while len(self._derivatives) <= order:
            self._derivatives.append(self._derivatives[-1].derivative())
        return self._derivatives[order]

    def of(self, matrix: str) -> Node:
        return _primed(0, Name(matrix))

    def taylor(self, x: Scalar, order: int) -> Scalar:
        return self._derivative(order)(x) * fmpq(1, factorial(order))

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

    def block_remarks(self, spectrum: Spectrum) -> list[Block]:
        longest, paired = max(mode.order for mode in spectrum.modes), self.has_real_pairs(spectrum)
        values = [
            equation(
                _primed(order, express(x)), *self.working(x, order), self.write(self.derivative(x, order))
            )
            for x, order, _ in spectrum.modes
            if not (paired and is_lower(x))
        ]
        slopes = [self.derivative_formula(order) for order in range(1, longest + 1)]
        return [say("The values that are needed:"), *map(Display, slopes + values)]


class LargePower(GivenFunction):
    """xⁿ, worked as a sequence in n, so that 3^2020 stands where its digits would fill the page."""

    def __init__(self, function: Function, exponent: int) -> None:
        super().__init__(function)
        self.exponent = exponent

    def taylor(self, x: Scalar, order: int) -> Scalar:
        return mode_function(x, order, discrete=True)

    def write(self, value: object, whole: bool = False) -> Node:
        return standing_power(value, self.exponent)


def by_arithmetic(function: Function, matrix: Matrix) -> Matrix | None:
    """f(A) by sums, products and inverses, exact where eigenvalues are not. None if f needs more."""

    def constant(node: Node) -> Scalar:
        return function.of(node)(ZERO)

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


def as_polynomial(function: Function, highest: int) -> Polynomial | None:
    """The polynomial that f is, unless it is none or has a degree above `highest`."""
    powers = [
        node.exponent for node in walk(function.tree) if isinstance(node, Power) and "x" in letters_in(node)
    ]
    if not all(isinstance(n, Number) and n.text.isdigit() and int(n.text) <= highest for n in powers):
        return None
    value = Rational.lift(function(Rational.variable()))
    return value.numerator if not value.denominator.degree and value.numerator.degree <= highest else None


def whole_exponent(tree: Node) -> int | None:
    """n, if the tree is xⁿ."""
    match tree:
        case Power(base=Name(name="x"), exponent=Number(text=digits)) if digits.isdigit():
            return int(digits)
    return None


def is_transition(tree: Node, discrete: bool) -> bool:
    return to_plain(tree) in (("x^k",) if discrete else ("exp(x*t)", "exp(t*x)"))
