"""Reading and evaluating a side that names givens, quantities and the student's own letters."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import cast

from ltigrade.algebra.forms.modes import ModeSum, OutsideFamily
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.algebra.linear.krylov import polynomial_of
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, as_integer, is_zero
from ltigrade.algebra.values import Entry, as_matrix, is_number
from ltigrade.errors import Unreadable
from ltigrade.notation.evaluate import Evaluated
from ltigrade.notation.tree import Call, Name, Node, Number, Power, Product, Sum, letters_in, spelling
from ltigrade.problems.formulas.calculus import convolved, derivative
from ltigrade.problems.formulas.evaluation import FormulaEvaluator
from ltigrade.problems.formulas.matrices import constant
from ltigrade.problems.formulas.reading import read_formula
from ltigrade.problems.formulas.vocabulary import bare
from ltigrade.problems.working.beliefs import Beliefs, family_of, variable_in
from ltigrade.problems.working.glossary import Glossary, Kind, Symbol
from ltigrade.problems.working.statements import spelled

VARIABLES = {"t", "k", "s", "z", "lambda"}
_SYNONYMS = {"where": "subs", "derivative": "diff", "ztransform": "ztrans", "inverselaplace": "ilaplace"}
_INTEGRAL = re.compile(
    r"(?:∫|\\int)\{?([\w\0]{1,4})\}?\^\{?((?<=\{)\w+|Ts|\w)\}?([^∫]{0,400}?)\s*d\s*(\0?(?:tau|sigma)|[a-z])\b"
)
_TRANSFORM = re.compile(r"([LZ])(\^[{(]?-1[})]?)?\s*(?:\\?\{|(?<=[1})])\[)(.*?)\\?[}\]]", re.DOTALL)
_SIGNAL = r"d ?(\0?Phi\0?|[A-Za-z]\d?\0?)(?:\(t\))?"
_LEIBNIZ = re.compile(rf"(?<![A-Za-z]){_SIGNAL} ?/ ?dt\b|\\frac\0?\{{{_SIGNAL}\}}\{{dt\}}")


def _as_calls(text: str) -> str:
    """With ∫, ∠, d/dt and L{…} as the reader of formulas knows them."""
    text = re.sub(r"[a-z]+(?=\()", lambda word: _SYNONYMS.get(word[0], word[0]), text)
    text = _LEIBNIZ.sub(lambda found: f" {found[1] or found[2]}'(t)", text)
    text = re.sub(r"\(([ij])([\d.]+)\)", r"(\2\1)", text)  # G(j2)
    text = re.sub(r"(?:∠|\\angle\0?)\s*(\w+\([^()]*\))", r"arg(\1)", text)
    text = _INTEGRAL.sub(r" integral((\3), \4, (\1), (\2)) ", text)
    if found := _TRANSFORM.fullmatch(text):
        return f"{'i' * bool(found[2])}{'laplace' if found[1] == 'L' else 'ztrans'}({found[3]})"
    return text


def _underived(name: str) -> str:
    """The x of xdot, which is how x' is spelled here."""
    return re.sub(r"(?<=.)(?:dot)+\Z", "", name)


class Names:
    """All that a page may name. Its own names hide the givens, and those hide the quantities."""

    def __init__(self, glossary: Glossary) -> None:
        self.glossary, self.given = glossary, glossary.work.given
        A = self.given.matrices.get("A")
        self.size = A.height if A and A.height == A.width else 0
        self.parameters = set(map(bare, self.given.parameters))
        self.own: dict[str, str | None] = {}  # with the variable of each
        self.unchecked: set[str] = set()  # own numbers, which may mean something else by the next line
        self.unworked: set[str] = set()  # own names that have a formula, and no value yet
        self.solved: set[str] = set()  # the constants of a form, whose values are known
        self.formulas: dict[object, str] = {}  # the last one that was written for each subject
        self.adopted: dict[tuple[Kind, str], str] = {}  # the label by which the page knows each field

    def symbols(self, label: str) -> list[Symbol]:
        """First the one that the page has used this label for."""
        stem = label.partition("(")[0].rstrip("0123456789")
        return sorted(self.glossary.symbols(label), key=lambda symbol: self.adopted.get(symbol.key) != stem)

    def adopt(self, name: str, symbol: Symbol) -> None:
        self.adopted[symbol.key] = name.rstrip("0123456789") if symbol.place else name
        self.own.pop(name, None)
        self.solved.discard(name)

    def is_free(self, name: str, variable: str | None) -> bool:
        """Whether a page may give this name a meaning, as it may z(t)."""
        is_variable = name in VARIABLES and not (name == "z" and variable == "t")
        return not is_variable and name not in self.parameters and len(name) <= 8

    def variable_of(self, name: str) -> str | None:
        name = _underived(name)
        if name in self.own:
            return self.own[name]
        if name in self.given.functions:
            return self.given.functions[name].variable
        if name in self.given.named:
            value = self.given.named[name]
            is_signal = any(isinstance(x, ModeSum) for x in as_matrix(value).entries)  # even a constant one
            return self.given.variable if is_signal else variable_in(value, self.given)
        fields = (symbol.field for symbol in self.glossary.symbols(name))
        return next(("s" if field.kind == "polynomial" else field.variable for field in fields), None)

    def read(self, text: str) -> Node:
        """Raises `Unreadable`."""
        text = _as_calls(spelled(text))
        if not self.given.varies("A"):
            text = re.sub(r"Phi\0?\(([^,()]+),([^,()]+)\)", r"Phi(\1 - (\2))", text)
        if self.given.discrete and "n" not in {*self.own, *self.parameters, *self.given.named}:
            text = re.sub(r"(?<![A-Za-z])n(?![A-Za-z])", "k", text)
        text = re.sub(r"prime\((\w+)\)", r"\1'", text)
        text = re.sub(
            r"([A-Za-z]+\d*)\0?('+)",
            lambda m: m[1] + "dot" * len(m[2]) if self.variable_of(m[1]) else m[0],
            text,
        )
        names = {*self.glossary.names, *self.given.named, *self.given.functions, *self.own, "lambda"}
        for word, ending in re.findall(r"([A-Za-z]+)(\d\d?(?:dot)*|(?<=dot))", text):
            tails = (word[start:] + ending for start in range(len(word)))
            names.update(tail for tail in tails if self.glossary.symbols(tail) or self.variable_of(tail))
        indexed = "xu" if self.given.discrete else "xuk"  # x1 and k2 are no products
        numbered = re.findall(rf"(?<![A-Za-z])([{indexed}])(\d)", text)
        names |= {f"{x}_{n}" for x, n in numbered if x + n not in names}
        signals = {name: variable for name in names if name in text and (variable := self.variable_of(name))}
        return read_formula(text, names | self.given.parameters, signals)

    def may_hide(self, text: str) -> bool:
        """Whether it has a letter that the reader of answers takes for a step function or a constant."""
        return any(self.variable_of(name) for name in re.findall(r"\b[UH](?=\()", text)) or "E" in self.own

    def used(self, tree: Node) -> set[str]:
        """The names in a tree, but for variables and parameters."""
        free = {*VARIABLES, "tau", *self.given.parameters} - {*self.given.named, *self.own}
        return {bare(name) for name in letters_in(tree) - free if name[:2] not in ("I", "I_")}


@dataclass
class Evaluation(FormulaEvaluator):
    """`doubts` gathers the names whose values the page has left open, and `slips` the false values used."""

    known: Names = field(kw_only=True)
    beliefs: Beliefs = field(kw_only=True)
    written: Beliefs = field(kw_only=True)  # all that the page has stated
    constants: Mapping[str, Evaluated] = field(default_factory=dict)  # which hide any other name
    in_frequency: bool = False  # whether the side holds s or z
    doubts: set[str] = field(default_factory=set)
    slips: list[Evaluated] = field(default_factory=list)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._identity = self.known.size

    def _name(self, node: Name) -> Evaluated:
        name = bare(spelling(node))
        if name in self.constants:
            return self.constants[name]
        if spelling(node) in self.names and name not in self.known.own:
            return super()._name(node)
        if (value := self._lookup(name)) is None:
            return super()._name(node)
        symbol = self._symbol(name)
        # A signal's letter without its variable may be anything, but for β0, a given G and the Y of sY.
        is_weight = symbol and symbol.field.kind == "coefficients" and symbol.place and self._is_weight(name)
        is_signal = self.known.variable_of(name) and (family_of(value) or name not in self.known.given.named)
        is_transform = family_of(value) is Rational and name not in self.known.own
        is_transform &= self.in_frequency or set(name) <= self.known.given.named.keys()
        if name in self.known.unchecked or (is_signal and not is_weight and not is_transform):
            self.doubts.add(name)
        return self._taken_at(value, None, symbol or self._symbol(_underived(name)))

    def _is_weight(self, name: str) -> bool:
        """c1 and c2 are more often the constants of a solution."""
        return len(name) > 2 or any(
            label.partition("(")[0] == f"{name[0]}0" for label in self.known.glossary.labels
        )

    def _symbol(self, name: str, variable: str | None = None) -> Symbol | None:
        known = self.known
        is_given = name in known.given.named and variable in (None, known.variable_of(name))
        if name in known.own or is_given or name in VARIABLES - {"lambda"}:
            return None
        for symbol in known.symbols(f"{name}({variable})" if variable else name):
            adopted = known.adopted.get(symbol.key)
            is_open = symbol.firm and not adopted and symbol.field.kind != "vectors"
            if symbol.usual or name.rstrip("0123456789") == adopted or is_open:
                return symbol
        return None

    def _lookup(self, name: str, variable: str | None = None) -> Evaluated | None:
        given = self.beliefs.given
        if name in self.known.own:
            return self.beliefs.names[name]
        if name in given.named and variable in (None, self.known.variable_of(name)):
            return self._as_taken(given.named[name])
        if symbol := self._symbol(name, variable):
            return self._stated(symbol, name)
        primitive = None if _underived(name) == name else self._lookup(name.removesuffix("dot"), variable)
        return None if primitive is None else as_matrix(primitive).map(derivative)

    def _stated(self, symbol: Symbol, name: str) -> Evaluated:
        stated = [field for quantity, field in self.written.stated if quantity is symbol.quantity]
        is_fixed = self.beliefs.work[symbol.quantity].is_fixed(symbol.field.name, stated)
        is_numbered = symbol.field.kind != "list" or name in self.known.glossary.labels  # by the page itself
        is_fixed &= not self.known.glossary.is_spare(symbol)
        if not is_numbered or not (is_fixed or self.written.has(symbol)):
            self.doubts.add(name)
        value = self.beliefs.value(symbol)
        if isinstance(value, list | str):
            if len(value) != 1 or isinstance(value, str):
                raise Unreadable("It is not clear which one is meant. Give it its number.")
            value = value[0]
        return (
            self._as_taken(value) if isinstance(value, Matrix) and not symbol.runs else cast(Evaluated, value)
        )

    def _taken_at(self, value: Evaluated, x: Evaluated | None, symbol: Symbol | None = None) -> Evaluated:
        """A signal is held with time counted from the start. Without x, its variable runs."""
        family = family_of(value)
        if family is None:
            return constant(value)
        if x is None and family is Rational:
            return value
        if isinstance(x, Matrix):
            polynomial = Rational.lift(as_matrix(value)[0, 0])
            if polynomial.denominator.degree or x.height != x.width:
                raise Unreadable("Only a polynomial takes a square matrix.")
            return polynomial_of(constant(x), polynomial.numerator)
        if x is None:
            x = cast(Entry, self(Name("k" if cast(type[ModeSum], family).discrete else "t")))
        origin, is_early = self.beliefs.given.origin, symbol and symbol.quantity.counts_from_zero
        if is_early and not is_zero(origin):
            self.doubts.add("t")  # some write Φ(t) for Φ(t - t0)
        at = x if family is Rational or is_early else x - origin
        return as_matrix(value).map(lambda f: self._at_value(f, at))

    def _is_a_factor(self, name: str, letter: str, end: Node) -> bool:
        """Y(s + 1) is Y times s + 1, though p(s + 1) is a shift."""
        symbol = self._symbol(name, letter)
        is_transform = symbol and symbol.field.variable == self.beliefs.given.frequency
        return bool(is_transform) and isinstance(end, Sum) and letter in letters_in(end)

    def _substituted(self, node: Node, letter: str, end: Node) -> Evaluated:
        if not isinstance(node, Name):
            return super()._substituted(node, letter, end)
        name, functions = bare(spelling(node)), self.beliefs.given.functions
        if self._is_a_factor(name, letter, end):
            return self._times(self._substituted(node, letter, Name(letter)), self(end))
        if name in self.constants:
            if not isinstance(end, Name):
                raise OutsideFamily
            return self.constants[name]
        if name in functions and name not in self.known.own:
            if not is_number(x := self(end)):
                raise Unreadable("A given function is worked out at numbers only.")
            return functions[name](x)
        if name in self.known.own:
            self.doubts.add(name)  # the same letter may have gone on to name the next such signal
        variable = next(iter(letters_in(end) & VARIABLES), None)
        variable = None if variable == "lambda" else variable
        if (value := self._lookup(name, variable)) is None:
            raise Unreadable(f"'{name}' is not known as a function of {variable or letter}.")
        there = self._taken_at(value, self(end), self._symbol(_underived(name), variable))
        if family_of(value) is Rational and not family_of(there):  # a gain, such as G(2j)
            return self._as_taken(there, numbers=True)
        return there

    def _integral(self, node: Node, letter: str, start: Node, end: Node) -> Evaluated:
        """With t under the sign, it must be a convolution: factors in t - τ, and then factors in τ."""
        if letter == "t" or "t" not in self._free(node):
            return super()._integral(node, letter, start, end)
        factors, time = node.factors if isinstance(node, Product) else (node,), Signal.variable()
        last = max(n for n, factor in enumerate(factors) if "t" in self._free(factor))
        early = [f for f in factors[:last] if letter in self._free(f) and "t" not in self._free(f)]
        kernel, lower = Product(tuple(f for f in factors[: last + 1] if f not in early)), self(start)

        def worked(node: Node, **names: Evaluated) -> Evaluated:
            inner = self.with_names(**names)
            inner.doubts, inner.slips = self.doubts, self.slips  # type: ignore[attr-defined]
            return inner(node)

        first, later = (worked(kernel, t=time + shift, **{letter: shift}) for shift in (ZERO, ONE))
        if not is_number(lower) or first != later or self(end) != time + lower or self.discrete:
            raise OutsideFamily
        weights = [worked(f, **{letter: time + lower}) for f in early]
        rest = [worked(f, **{letter: time + lower}) for f in factors[last + 1 :]]
        if any(isinstance(weight, Matrix) for weight in weights):
            raise OutsideFamily
        left, right = as_matrix(first), reduce(self._times, [*weights, *rest], cast(Evaluated, ONE))
        if not isinstance(right, Matrix):
            right = Matrix.identity(left.width) * right
        elif left.shape == (1, 1):
            left = Matrix.identity(right.height) * left[0, 0]
        if left.width != right.height:
            raise OutsideFamily
        return convolved(left, right, self.domain)

    def _call(self, name: str, arguments: list[Evaluated], at: int) -> Evaluated:
        first = arguments[0]
        is_square = isinstance(first, Matrix) and first.height == first.width
        value = super()._call("det" if name == "abs" and is_square else name, arguments, at)
        return self._as_taken(value, numbers=isinstance(first, Matrix))

    # The rest puts what the student took a value to be in its place.

    def _as_taken(self, value: Evaluated, numbers: bool = False) -> Evaluated:
        """Two numbers are too often the same by chance, unless they are determinants or the like."""
        if (is_number(value) and not numbers) or (taken := self.beliefs.taken_for(value)) is None:
            return value
        self.slips.append(taken)
        return taken

    def value(self, node: Node) -> Evaluated:
        if not self.beliefs.mistaken or isinstance(node, Name | Number | Call) or not self.known.used(node):
            return super().value(node)
        if isinstance(node, Product):
            return self._product([value for factor in node.factors for value in self._factors(factor)])
        if isinstance(node, Power) and len(factors := self._factors(node)) > 1:
            return self._product(factors)
        return self._as_taken(super().value(node))

    def _factors(self, node: Node) -> list[Evaluated]:
        """A³B as A, A, A and B, since it may have been worked as A(A²B)."""
        if not isinstance(node, Power):
            return [self(node)]
        count = as_integer(n) if is_number(n := self(node.exponent)) else None
        if count and 1 < count <= MAX_SIZE:
            return [self(node.base)] * count
        return [self._as_taken(super().value(node))]

    def _product(self, factors: list[Evaluated]) -> Evaluated:
        for length in range(len(factors), 1, -1):
            for start in range(len(factors) - length + 1):
                run = reduce(self._times, factors[start : start + length])
                if (taken := self._as_taken(run)) is not run:
                    return self._product([*factors[:start], taken, *factors[start + length :]])
        return reduce(self._times, factors)

    def _power(self, base: Evaluated, exponent: Evaluated, at: int) -> Evaluated:
        is_inverse = is_number(exponent) and as_integer(exponent) == -1
        if not (self.beliefs.mistaken and is_inverse and isinstance(base, Matrix)):
            return super()._power(base, exponent, at)
        adjugate, determinant = (self._call(name, [base], at) for name in ("adj", "det"))
        return self._times(adjugate, super()._power(determinant, exponent, at))
