"""The givens, evaluated as often as needed."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from copy import copy
from decimal import Decimal
from typing import TYPE_CHECKING, Literal, cast

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum, OutsideFamily
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM, NUMERIC, Domain
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, as_integer, is_real, is_zero, sign
from ltigrade.algebra.numbers.symbolic import Symbolic, parameter
from ltigrade.algebra.values import Entry, Value, as_matrix
from ltigrade.errors import InputError, Unreadable
from ltigrade.grading.answers import Misfit, Reading, Scope
from ltigrade.grading.fields import Field
from ltigrade.notation.evaluate import Evaluated, Evaluator, Undefined
from ltigrade.notation.express import express
from ltigrade.notation.tree import (
    Grid,
    Items,
    Name,
    Neg,
    Node,
    Number,
    Quotient,
    Relation,
    Sum,
    Words,
    children,
    letters_in,
    transform,
    walk,
)
from ltigrade.problems.givens.given import TIMED_KINDS, Given
from ltigrade.problems.givens.written import Written, blaming

if TYPE_CHECKING:
    from ltigrade.problems.givens.equations import Equation

_COLUMNS = ("vector", "signals", "sequences", "initial_values")
_FIRST_STEPS = (3, 8, 13, 6)  # the probes of a k0 that is a letter


class Function:
    """A given formula, which can be evaluated and differentiated."""

    def __init__(self, tree: Node, variable: str, values: Mapping[str, Scalar], domain: Domain) -> None:
        self.tree = tree
        self.variable = variable
        self.names = frozenset(letters_in(tree) - {variable})
        self._values = values
        self._domain = domain

    def __call__(self, x: Entry) -> Evaluated:
        """A `Signal` if it holds t, a `Sequence` if k. Where undefined, it raises `ZeroDivisionError`."""
        names = {"t": Signal.variable(), "k": Sequence.variable(), **self._values, self.variable: x}
        try:
            value = Evaluator(names, self._domain, discrete="t" not in self.names)(self.tree)
        except Undefined:
            raise ZeroDivisionError from None
        except OutsideFamily:
            raise InputError(
                "The given function must be a sum of modes in t or k, such as exp(x*t) or x^k."
            ) from None
        if self.variable == "k":
            return as_matrix(value)
        family = Signal if "t" in self.names else Sequence if "k" in self.names else None
        return family.lift(value) if family and not isinstance(value, Matrix) else value

    def of(self, tree: Node) -> Function:
        """Another formula in the same letters."""
        return Function(tree, self.variable, self._values, self._domain)

    def derivative(self) -> Function:
        from ltigrade.notation.write.sympy import differentiate

        derivative = self.of(differentiate(self.tree, self.variable))
        derivative.names = self.names
        return derivative


def _unsized(node: Node) -> Node:
    """A weight's I was read as that of size 1."""
    match node:
        case Name("I", _, Number("1")):
            return Name("I")
    return node


def _whole(x: Scalar) -> fmpq:
    """A small whole number to stand for a first step, in place of any value of a parameter."""
    return fmpq(2 + (x.p - 2) % 17 if type(x) is fmpq else 2)


class Givens:
    """The values of the givens: in closed form, or with the parameters at their probes of one index.

    With `values` for them, it is a problem in numbers, which knows of no parameter. `fixed` holds closed
    forms for some of them.
    """

    def __init__(
        self,
        written: Written,
        domain: Domain = NUMERIC,
        probe_index: int = 0,
        values: Mapping[str, Scalar] | None = None,
        fixed: Mapping[str, Scalar] | None = None,
    ) -> None:
        self._written = written
        self.domain = domain = CLOSED_FORM if written.are_unknowns else domain
        self.parameters = frozenset() if values else written.parameters
        self.assumptions = assumptions = written.assumptions
        self.discrete = written.discrete
        self.family: type[Signal] | type[Sequence] = Sequence if self.discrete else Signal
        self.variable: Literal["t", "k"] = "k" if self.discrete else "t"
        self.frequency: Literal["s", "z"] = "z" if self.discrete else "s"
        probes = values or assumptions.named(assumptions.probes[probe_index])
        self.parameter_values: dict[str, Scalar] = {
            name: parameter(name, assumptions) if domain.closed else probes[name]
            for name in written.parameters
        } | dict(fixed or {})
        if written.start and not domain.closed:
            drawn = _whole(probes[written.start]) if values else fmpq(_FIRST_STEPS[probe_index])
            self.parameter_values[written.start] = drawn
        self.instant = written.instant
        self._values: dict[str, Value | Function | Equation] = {}
        self.origin: Scalar = ZERO
        for name in sorted(written.trees, key=lambda name: name not in ("t0", "k0")):
            with blaming(name):
                self._values[name] = self._evaluate(written.takes[name], written.trees[name])
            if name in ("t0", "k0") and not is_zero(self.number(name)):
                self._start_at(name, self.number(name))

    def _start_at(self, name: str, value: Scalar) -> None:
        if name[0] != self.variable:
            time = "discrete" if self.discrete else "continuous"
            raise InputError(
                f"In {time} time the start is {self.variable}0, not {name}. Rename it, or change `time`."
            )
        if not is_real(value):
            raise InputError(f"The given {name} must be a real number.")
        self.origin = value

    def _evaluate(self, given: Given, tree: Node) -> Value | Function | Equation:
        if isinstance(tree, Words):
            return tree.text
        if given.kind == "formula":
            return ""
        if given.kind in ("dynamics", "function", "matrix_in_k"):
            variable = "k" if given.kind == "matrix_in_k" else "x"
            return Function(tree, variable, self.parameter_values, self.domain)
        timed = given.kind in TIMED_KINDS
        names: dict[str, Evaluated] = dict(self.parameter_values)
        if given.kind == "equation" and self._written.equation:
            return self._written.equation.evaluated(Evaluator(names, self.domain))
        if given.kind == "fractions":
            return self._fractions(tree)
        if timed:
            names[self.variable] = self.family.variable() + self.origin
        if given.kind == "roots":
            return self._roots(tree)
        value = Evaluator(names, self.domain, discrete=self.discrete)(tree)
        matrix = as_matrix(value)
        if given.kind in _COLUMNS and matrix.height == 1:
            matrix = matrix.transpose()
        height, width = matrix.shape
        if given.kind in ("square", "transition") and height != width:
            raise Unreadable(f"It must be square, but it is {height}×{width}. Part rows with a semicolon.")
        if given.kind in _COLUMNS and width > 1:
            raise Unreadable(f"It must be a column, such as [1; 2], but it is {height}×{width}.")
        if given.kind in ("number", "integer"):
            whole = type(x := matrix[0, 0]) is fmpq and x.q == 1 and abs(x) < 10**9
            whole = whole or (given.name == "k0" and bool(self._written.start))
            if matrix.shape != (1, 1) or (given.kind == "integer" and not whole):
                raise Unreadable(f"It must be one {'whole ' * (given.kind == 'integer')}number.")
            return matrix[0, 0]
        return matrix.map(self.family.lift) if timed else matrix

    def _fractions(self, tree: Node) -> Matrix[Rational]:
        names: dict[str, Evaluated] = {**self.parameter_values, self.frequency: Rational.variable()}
        try:
            return as_matrix(Evaluator(names, self.domain)(tree)).map(Rational.lift)
        except OutsideFamily:
            raise Unreadable(f"It must be a ratio of polynomials in {self.frequency}.") from None

    def _roots(self, tree: Node) -> list[Scalar]:
        variables = letters_in(tree) & {"s", "z"}
        scope = Scope(self.parameter_values, domain=self.domain)
        with suppress(Misfit):
            if not variables:
                return cast(list[Scalar], Reading(Field("list", tree), tree).value_in(scope))
            if variables == {self.frequency}:
                p = cast(Rational, Reading(Field("polynomial", tree), tree, self.frequency).value_in(scope))
                if not p.denominator.degree and p.numerator.degree <= MAX_SIZE:
                    return repeated(roots(p.numerator, self.domain))
        raise Unreadable(
            f"It must be a list of numbers, such as -1, -2 ± 3i, or a polynomial in {self.frequency}."
        )

    @property
    def is_probed(self) -> bool:
        """Whether numbers stand in for its parameters."""
        return bool(self.parameters) and not self._written.are_unknowns

    def closed_form(self) -> Givens:
        return self if self.domain.closed else Givens(self._written, CLOSED_FORM)

    def general(self) -> Givens:
        """With any parameters as letters, so that a sign is never taken from a probe."""
        return self.closed_form() if self.parameters else self

    @property
    def clock(self) -> Node:
        """t, or t - t0: what stands for the variable of a normal form."""
        variable = Name(self.variable)
        if is_zero(self.origin):
            return variable
        early = type(self.origin) is not Symbolic and sign(self.origin) < 0
        return Sum((variable, express(-self.origin) if early else Neg(express(self.origin))))

    def replacing(self, values: Mapping[str, Value]) -> Givens:
        """With other values for those of them that were given."""
        changed = copy(self)
        changed._values = {name: values.get(name, value) for name, value in self._values.items()}
        return changed

    def adding(self, choices: Mapping[str, str]) -> Givens:
        """With the choices that the quantities of another type read."""
        changed = copy(self)
        changed._values = {**choices, **self._values}
        return changed

    @property
    def matrices(self) -> dict[str, Matrix[Entry]]:
        return {name: value for name, value in self._values.items() if isinstance(value, Matrix)}

    @property
    def named(self) -> dict[str, Evaluated]:
        """The numbers and the matrices."""
        return {name: x for name, x in self._values.items() if isinstance(x, Matrix | Scalar)}

    @property
    def functions(self) -> dict[str, Function]:
        return {name: value for name, value in self._values.items() if isinstance(value, Function)}

    def has(self, name: str) -> bool:
        return name in self._values and not self._written.takes[name].unused

    def has_decimals(self, *names: str) -> bool:
        """Whether one of these givens, or of all, was typed with a number such as 0.5. 2.0 is none."""
        trees = (
            tree for name, tree in self._written.trees.items() if name in (names or [name]) and self.has(name)
        )
        numerals = (node for tree in trees for node in walk(tree) if type(node) is Number and node.is_decimal)
        return any((x := Decimal(numeral.text)) != x.to_integral_value() for numeral in numerals)

    def varies(self, name: str) -> bool:
        """Whether a matrix is a formula in k, to be had as a `function`."""
        return self.has(name) and self._written.takes[name].kind == "matrix_in_k"

    def tree(self, name: str) -> Node:
        tree = self._written.trees[name]
        return transform(tree, _unsized) if self._written.takes[name].kind == "weight" else tree

    def matrix(self, name: str) -> Matrix:
        return cast(Matrix, self._values[name])

    def signals(self, name: str) -> Matrix[ModeSum]:
        return cast(Matrix[ModeSum], self._values[name])

    def fractions(self, name: str) -> Matrix[Rational]:
        """Each in lowest terms. A single one is a 1×1 matrix."""
        return cast(Matrix[Rational], self._values[name])

    def uncancelled(self, name: str) -> tuple[Polynomial, Polynomial] | None:
        """The numerator and the denominator of a single fraction, with any factor that they share."""
        tree, value = self.tree(name), self.fractions(name)
        tree = tree.rows[0][0] if isinstance(tree, Grid) else tree
        if value.shape != (1, 1):
            return None
        if not isinstance(tree, Quotient):
            return value[0, 0].numerator, value[0, 0].denominator
        top, bottom = (self._fractions(part)[0, 0] for part in (tree.numerator, tree.denominator))
        shared = top.denominator.gcd(bottom.denominator)
        return top.numerator * (bottom.denominator // shared), bottom.numerator * (top.denominator // shared)

    @property
    def equation(self) -> Equation:
        return cast("Equation", self._values["equation"])

    @property
    def model(self) -> Literal["matrices", "G", "equation"]:
        """The form in which the system is given."""
        return "G" if self.has("G") else "equation" if self.has("equation") else "matrices"

    @property
    def maps_to_new(self) -> bool:
        """Whether the convention is z = Tx."""
        return self.has("convention") and self.choice("convention") == "z=Tx"

    def stated_values(self) -> Node:
        """y0 as it is printed: y(0) = 1, y′(0) = 0."""
        from ltigrade.problems.givens.equations import term_node

        tree, style = self.tree("y0"), self.equation.style
        values = list(children(tree)) if isinstance(tree, Grid) else [tree]
        if len(values) != self.matrix("y0").height:
            values = list(map(express, self.matrix("y0").entries))
        stated = (
            Relation((term_node("y", n, style, express(self.origin + n * self.discrete)), value), ("=",))
            for n, value in enumerate(values, self.first_value)
        )
        return Items(tuple(stated))

    @property
    def is_forced(self) -> bool:
        """Whether an equation holds its input as a formula, which then counts as the given u."""
        return bool(self._written.equation and self._written.equation.forcing())

    @property
    def first_value(self) -> int:
        """The step at which `y0` begins: 0, or below it if it lists the past."""
        return self._written.first_value

    def number(self, name: str) -> Scalar:
        return cast(Scalar, self._values[name])

    def roots(self, name: str) -> list[Scalar]:
        return cast(list[Scalar], self._values[name])

    def integer(self, name: str) -> int:
        return as_integer(self.number(name)) or 0

    def choice(self, name: str) -> str:
        return str(self._values[name])

    def function(self, name: str) -> Function:
        return cast(Function, self._values[name])
