"""An instructor's tree to its value. The reader of answers never gets this evaluator."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from math import gcd

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum, OutsideFamily
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.limits import MAX_TERMS, spend, too_many_terms
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import spectrum_of
from ltigrade.algebra.numbers.domain import CLOSED_FORM, floor
from ltigrade.algebra.numbers.scalars import HALF, ONE, ZERO, Scalar, as_integer, is_real, sign, whole_power
from ltigrade.algebra.numbers.symbolic import parameter
from ltigrade.algebra.values import FAMILIES, Entry, as_constant, as_matrix, entries_of, is_number
from ltigrade.errors import Unreadable
from ltigrade.notation.evaluate import Evaluated, Evaluator
from ltigrade.notation.express import express
from ltigrade.notation.tree import Call, Name, Node, Power, Quotient, Sum, spelling, walk
from ltigrade.problems.formulas import calculus
from ltigrade.problems.formulas.letters import free_letters
from ltigrade.problems.formulas.matrices import OF_MATRICES, constant, square
from ltigrade.problems.formulas.vocabulary import BINDING, INFINITY, TRANSFORMS, VARIABLES


def _each(value: Evaluated, change: Callable[[Entry], Entry]) -> Evaluated:
    return value.map(change) if isinstance(value, Matrix) else change(value)


def _single(value: Evaluated) -> Entry:
    if isinstance(value, Matrix):
        raise Unreadable(f"This needs a single value, and has a {value.height}×{value.width} matrix.")
    return value


def _number(value: Evaluated) -> Scalar:
    return constant(_single(value))[0, 0]


def _whole(value: Evaluated) -> int:
    if (n := as_integer(_number(value))) is None:
        raise Unreadable("This needs a whole number.")
    return n


def _holds_identity(node: Node) -> bool:
    return any(type(part) is Name and spelling(part) == "I" for part in walk(node))


def _letter(node: Node) -> str:
    assert isinstance(node, Name)  # the parser has seen to it
    return spelling(node)


@dataclass
class FormulaEvaluator(Evaluator):
    """`definitions` are worked out when they are used, so that `subs` reaches into them.

    Unless they are among the names, t and k run as signals do, and s and z as in a rational function.
    What has no such form raises `OutsideFamily`, and can be evaluated with a number for the variable.
    """

    definitions: Mapping[str, Node] = field(default_factory=dict)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._defined: dict[str, Evaluated] = {}
        self._identity = 0  # its size, in a sum that shows it

    def with_names(self, **names: Evaluated) -> FormulaEvaluator:
        return replace(self, names={**self.names, **names})

    def value(self, node: Node) -> Evaluated:
        """As a call does, but the value may be a list of no roots, which is a matrix without columns."""
        if type(node) is Sum and _holds_identity(node):
            return self._sum_with_identity(node)
        value = super().__call__(node)
        return value[0, 0] if isinstance(value, Matrix) and value.shape == (1, 1) else value

    def __call__(self, node: Node) -> Evaluated:
        value = self.value(node)
        if isinstance(value, Matrix) and not value.width:
            raise Unreadable("There are no such roots, so nothing can be worked out from them.", self._at)
        return value

    def _sum_with_identity(self, node: Sum) -> Evaluated:
        others = [self(term) for term in node.terms if not _holds_identity(term)]
        outer = self._identity
        self._identity = next((term.height for term in others if isinstance(term, Matrix)), outer)
        try:
            return self._sum([*others, *(self(term) for term in node.terms if _holds_identity(term))])
        finally:
            self._identity = outer

    def _name(self, node: Name) -> Evaluated:
        name = spelling(node)
        if name in self.names:
            return super()._name(node)
        if name in self.definitions:
            if name not in self._defined:
                self._defined[name] = self._definition(name, node.at)
            self._at = max(node.at, 0)
            return self._defined[name]
        if name in FAMILIES:
            return FAMILIES[name].variable()
        if name == "I":
            has_A = "A" in self.names or "A" in self.definitions
            if size := self._identity or (has_A and as_matrix(self(Name("A", node.at))).height):
                return Matrix.identity(size)
            raise Unreadable("Nothing here shows the size of I. Write eye(2), or the like.", node.at)
        if name == INFINITY:
            raise Unreadable("inf can only be the end of a limit, an integral or a sum.", node.at)
        return super()._name(node)

    def _definition(self, name: str, at: int) -> Evaluated:
        try:
            return self(self.definitions[name])
        except Unreadable as obstacle:
            obstacle.at = at  # its own place is in another text
            raise

    def _operation(self, node: Call | Power | Quotient) -> Evaluated:
        try:
            return super()._operation(node)
        except Unreadable as obstacle:
            obstacle.at = node.at if obstacle.at is None and node.at >= 0 else obstacle.at
            raise

    def _function(self, node: Call, at: int) -> Evaluated:
        """These are given their arguments as trees."""
        first, *rest = node.arguments
        if node.name == "index":
            return self._indexed(as_matrix(self(first)), rest)
        if node.name == "diff":
            return self._derivative(first, rest)
        if node.name == "conv":
            letter = "k" if "k" in self._free(node) and "t" not in self._free(node) else "t"
            f, g = (
                FAMILIES[letter].lift(_single(self._running(x, letter, FAMILIES[letter])))
                for x in node.arguments
            )
            return self._at_end(calculus.convolution(f, g, self.domain), Name(letter))
        if node.name in TRANSFORMS:
            return self._transformed(node.name, first)
        if node.name in ("roots", "poles", "zeros", "residue") and not self._is_size(node):
            return self._of_fraction(node.name, first, rest)
        if node.name in BINDING:
            letter = _letter(rest[0])
            if letter in self.definitions and letter not in self.names:
                raise Unreadable(f"{letter} has a value already. Use another letter here.", at)
            if node.name == "sum":
                return self._series(first, letter, *rest[1:])
            if node.name == "integral":
                return self._integral(first, letter, *rest[1:])
            return self._substituted(first, letter, rest[1])
        return super()._function(node, at)

    def _is_size(self, node: Call) -> bool:
        return node.name == "zeros" and not self._free(node.arguments[0]) & {"s", "z"}

    def _free(self, node: Node) -> set[str]:
        return free_letters(node, self.definitions)

    def _running(self, node: Node, letter: str, family: type[Signal | Sequence | Rational]) -> Evaluated:
        """The value as a normal form in one letter. Any other variable must have been given a number."""
        if any(not is_number(self(Name(other))) for other in self._free(node) & {*VARIABLES} - {letter}):
            raise OutsideFamily
        return self.with_names(**{letter: family.variable()})(node)

    def _at_value(self, f: Entry, x: Entry) -> Entry:
        """f(x), for a normal form f."""
        if isinstance(f, Rational):
            return _single(self._times(f.numerator(x), self._elementary.power(f.denominator(x), -ONE)))
        if not isinstance(f, ModeSum):
            return f
        if is_number(x):
            return f.at(x, self.domain)
        if type(x) is type(f) and x == f.variable():
            return f
        if f.events:
            raise OutsideFamily

        def mode(rate: Scalar, power: int, c: Scalar) -> Entry:
            grown = (
                self._elementary.power(rate, x) if f.discrete else self._elementary.apply("exp", [x * rate])
            )
            return grown * self._elementary.power(x, fmpq(power)) * c

        return _single(self._sum([ZERO, *(mode(*term) for term in f.terms)]))

    def _at_end(self, value: Evaluated, end: Node) -> Evaluated:
        if isinstance(end, Name) and end.name == INFINITY:
            return _each(value, calculus.final_value)
        x = _single(self(end))
        return _each(value, lambda f: self._at_value(f, x))

    def _substituted(self, node: Node, letter: str, end: Node) -> Evaluated:
        """By way of a normal form where there is one, so that a factor which cancels does no harm."""
        is_infinite = isinstance(end, Name) and end.name == INFINITY
        if letter in FAMILIES or is_infinite:
            try:
                return self._at_end(self._running(node, letter, FAMILIES.get(letter, Rational)), end)
            except OutsideFamily:
                if is_infinite:
                    raise
        return self.with_names(**{letter: self(end)})(node)

    def _integral(self, node: Node, letter: str, start: Node, end: Node) -> Evaluated:
        primitive = _each(
            self._running(node, letter, Signal), lambda f: calculus.antiderivative(f, self.domain)
        )
        # An impulse at 0 belongs to an integral that starts there.
        is_from_rest = as_integer(x) == 0 if is_number(x := self(start)) else False
        upper = self._at_end(primitive, end)
        return upper if is_from_rest else self._sum([upper, -self._at_end(primitive, start)])

    def _series(self, node: Node, letter: str, start: Node, end: Node) -> Evaluated:
        first = _whole(self(start))
        if self._free(end) & {"k"} - {*self.names} or (isinstance(end, Name) and end.name == INFINITY):
            ones = Sequence.step(fmpq(first))
            terms = self._running(node, letter, Sequence)
            sums = _each(terms, lambda f: calculus.convolution(ones * f, Sequence.lift(ONE), self.domain))
            return self._at_end(sums, end)
        count = _whole(self(end)) + 1 - first
        if count > MAX_TERMS:
            raise too_many_terms()
        spend(50 * max(count, 0))
        return self._sum([self.with_names(**{letter: fmpq(first + n)})(node) for n in range(count)] or [ZERO])

    def _transformed(self, name: str, node: Node) -> Evaluated:
        before, after = TRANSFORMS[name]
        for letter in {before, after} & self.definitions.keys():
            raise Unreadable(
                f"{name}(…) needs {letter} as its variable. Give the value {letter} another name."
            )
        family = Sequence if "k" in (before, after) else Signal
        value = self._running(node, before, FAMILIES[before])
        if before in "tk":
            value = _each(value, lambda f: calculus.transformed(f, family))
        else:
            value = _each(value, lambda F: calculus.transformed_back(F, family, self.domain))
        return self._at_end(value, Name(after))

    def _of_fraction(self, name: str, node: Node, rest: list[Node]) -> Evaluated:
        value = self._running(node, "z" if "z" in self._free(node) else "s", Rational)
        if name == "residue":
            pole = _number(self(rest[0]))
            return _each(value, lambda F: calculus.residue(F, pole, self.domain))
        F = Rational.lift(_single(value))
        found = repeated(roots(F.denominator if name == "poles" else F.numerator, self.domain))
        return Matrix.column_of(found) if found else Matrix([[]])

    def _derivative(self, node: Node, rest: list[Node]) -> Evaluated:
        letters = [_letter(rest[0])] if rest else sorted(self._free(node) & {*VARIABLES})
        if len(letters) != 1 or letters[0] in self.definitions:
            raise Unreadable("Name a free letter by which to differentiate, as in diff(f, t).")
        letter, order = letters[0], _whole(self(rest[1])) if len(rest) > 1 else 1
        if not 0 <= order <= 8:
            raise Unreadable("The order of a derivative is a whole number from 0 to 8.")
        try:
            value = self._running(node, letter, FAMILIES.get(letter, Rational))
            for _ in range(order):
                value = _each(value, calculus.derivative)
            return self._at_end(value, express(parameter(letter)))
        except OutsideFamily:
            return self._derivative_of_tree(node, letter, order)

    def _derivative_of_tree(self, node: Node, letter: str, order: int) -> Evaluated:
        from ltigrade.notation.write.sympy import differentiate

        letters = {name: parameter(name) for name in self._free(node)}
        closed = FormulaEvaluator(letters, CLOSED_FORM, definitions=self.definitions)(node)
        return _each(
            closed,
            lambda f: _single(
                self(reduce(lambda tree, _: differentiate(tree, letter), range(order), express(f)))
            ),
        )

    def _indexed(self, matrix: Matrix[Entry], places: list[Node]) -> Evaluated:
        def chosen(place: Node, count: int) -> list[int]:
            bounds = place.arguments if isinstance(place, Call) and place.name == "slice" else (place,)
            numbers = [_whole(self(bound)) for bound in bounds] or [1, count]
            if len(numbers) > 2 or not 1 <= numbers[0] <= numbers[-1] <= count:
                raise Unreadable(f"An index counts from 1, here up to {count}. For a product, write *.")
            return list(range(numbers[0] - 1, numbers[-1]))

        if len(places) == 2:
            return matrix.part(chosen(places[0], matrix.height), chosen(places[1], matrix.width))
        if len(places) > 2 or 1 not in matrix.shape:
            raise Unreadable("An entry of a matrix has a row and a column, as in A[1, 2].")
        own = chosen(places[0], len(matrix.entries))
        return matrix.part(own, [0]) if matrix.width == 1 else matrix.part([0], own)

    def _power(self, base: Evaluated, exponent: Evaluated, at: int) -> Evaluated:
        if isinstance(exponent, Matrix):
            raise Unreadable("Only e takes a matrix as its exponent. For a transpose, write A' or A^T.", at)
        if isinstance(base, Matrix) and base.height == base.width:
            if isinstance(exponent, Sequence) and as_constant(exponent) is None:
                powers = spectrum_of(constant(base), self.domain).transition(Sequence)
                return powers.map(lambda f: self._shifted(f, exponent))
            if (n := as_constant(exponent)) is None or as_integer(n) is None:
                raise Unreadable("The power of a matrix is a whole number, or is written in k.", at)
        return super()._power(base, exponent, at)

    def _shifted(self, f: Sequence, x: Sequence) -> Entry:
        """f(x). A singular matrix has impulses in its powers, which k + 1 and k - 1 move."""
        steps = as_integer(gap) if (gap := as_constant(x - Sequence.variable())) is not None else None
        return self._at_value(f, x) if steps is None else f.advanced(steps)

    def _exponential(self, matrix: Matrix[Entry]) -> Matrix[Entry]:
        """Of M·τ, for a constant M and a time τ such as t, t - 1 or 2."""
        square(matrix)
        time = next((x for x in matrix.entries if as_constant(x) is None), ONE)
        if not is_number(time):
            if not isinstance(time, ModeSum) or (line := time.linear()) is None:
                raise OutsideFamily
            time = time / line[0]
        slopes = constant(matrix if is_number(time) else matrix.map(_slope))
        if slopes * time != matrix:
            raise OutsideFamily
        return spectrum_of(slopes, self.domain).transition(Signal).map(lambda f: self._at_value(f, time))

    def _call(self, name: str, arguments: list[Evaluated], at: int) -> Evaluated:
        first = arguments[0]
        if name in OF_MATRICES:
            return OF_MATRICES[name](self.domain, *map(constant, arguments))
        if name in ("exp", "expm"):
            return (
                self._exponential(first) if isinstance(first, Matrix) else super()._call("exp", arguments, at)
            )
        if name in ("adj", "charpoly", "det", "trace"):
            square(matrix := as_matrix(first))
            if name == "charpoly":
                x = _single(arguments[1] if len(arguments) > 1 else self(Name("s")))
                return (-matrix).shifted(-x).determinant()
            return matrix.adjugate() if name == "adj" else super()._call(name, arguments, at)
        if name in ("min", "max"):
            numbers = [x for argument in arguments for x in constant(argument).entries]
            if not all(map(is_real, numbers)):
                raise Unreadable(f"{name}(…) compares real numbers. Take re(…) or abs(…) of them first.", at)
            return super()._call(name, [*numbers], at)
        if name == "dot":
            left, right = (Matrix.column_of(entries_of(argument)) for argument in arguments)
            return self._times(left.transpose(), right)
        if name in ("numerator", "denominator"):
            if not isinstance(F := _single(first), Rational):
                raise OutsideFamily
            return Rational(getattr(F, name))
        if name == "gcd":
            return fmpq(gcd(*map(_whole, arguments)))
        if name == "mod":
            x, modulus = map(_number, arguments)
            return x - modulus * floor(x / modulus)
        if name == "round":
            scale = whole_power(fmpq(10), _whole(arguments[1]) if len(arguments) > 1 else 0)
            return constant(first).map(lambda x: floor(x * sign(x) * scale + HALF) * sign(x) / scale)
        if name == "abs" and isinstance(first, Matrix):
            return constant(first).map(self.domain.modulus)
        if name == "diag" and len(arguments) == 1:
            if 1 in (matrix := as_matrix(first)).shape:
                return Matrix.diagonal(matrix.entries)
            return Matrix.column_of(matrix[n, n] for n in range(min(matrix.shape)))
        takes_matrices = ("diag", "inv", "transpose", "re", "im", "conj")
        if name not in takes_matrices and any(isinstance(argument, Matrix) for argument in arguments):
            raise Unreadable(f"{name}(…) takes no matrix. Pick an entry, as in A[1, 2].", at)
        return super()._call(name, arguments, at)


def _slope(x: Entry) -> Scalar:
    if not isinstance(x, ModeSum):
        return ZERO
    if (line := x.linear()) is None:
        raise OutsideFamily
    return line[0]
