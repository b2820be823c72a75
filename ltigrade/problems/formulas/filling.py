"""Putting drawn values into the text of a given, so that it reads as if it had been typed with them."""

import re
from collections.abc import Collection

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.errors import Unreadable
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.tree import (
    Call,
    Name,
    Neg,
    Node,
    Number,
    PlusMinus,
    Power,
    Product,
    Quotient,
    Sum,
    children,
    letters_in,
    spelling,
    walk,
    with_children,
)
from ltigrade.notation.write.plain import to_plain
from ltigrade.notation.write.printing import flat_factors, signed_terms, split_sign
from ltigrade.problems.formulas.definitions import Values
from ltigrade.problems.formulas.letters import free_letters
from ltigrade.problems.formulas.names import spelled_out, tokens_named, unbraced
from ltigrade.problems.formulas.reading import read_formula
from ltigrade.problems.formulas.vocabulary import ARITY
from ltigrade.problems.givens.letters import called_at_a_time

_NO_FORMULA = re.compile(r"[=<>≤≥≠]")  # an equation, conditions or cases
_ZERO, _ONE = Number("0"), Number("1")


def filled(text: str, names: Collection[str], values: Values) -> str:
    """`[-a, 0; a, -b]` as `[-3, 0; 3, -2]`. Only numbers are worked out, so a factored form stays one."""
    text = unbraced(text)
    # The reader of givens knows σ(t - 1) for a step, and must see it as it was typed.
    if not _NO_FORMULA.search(text) and not any(called_at_a_time(text, names)):
        try:
            tree = read_formula(spelled_out(text, names), names)
        except Unreadable:
            pass  # it may be in a notation that only the reader of givens knows
        else:
            return to_plain(_Folder(names, values).folded(tree))
    for token in reversed(list(tokens_named(text, names))):
        value = to_plain(values.shown(express_symbol(token.text)))
        before, after = text[: token.at], text[token.end :]
        is_bare = re.fullmatch(r"[\d.]+", value) and not re.search(r"[\w.)]\s*$", before)
        text = f"{before}{value if is_bare and not re.match(r'[eE(]', after) else f'({value})'}{after}"
    return text


class _Folder:
    def __init__(self, names: Collection[str], values: Values) -> None:
        self._names, self._values = names, values

    def _is_constant(self, node: Node) -> bool:
        """A bare I is left to the reader of givens, for which it may be an inertia."""
        parts = list(walk(node))
        holds_identity = any(isinstance(part, Name) and part.name == "I" for part in parts)
        is_worked = any(isinstance(part, Call) and part.name in ARITY for part in parts)
        if any(isinstance(part, PlusMinus) for part in parts):  # it has two values
            return False
        return (is_worked or not holds_identity) and not free_letters(node, self._values.trees)

    def _needs_working_out(self, node: Node) -> bool:
        """Whether it is, or acts on, something that a given cannot hold."""
        if isinstance(node, Call) and node.name in (*ARITY, "index"):
            return True
        named = (c for c in children(node) if isinstance(c, Name) and spelling(c) in self._names)
        return any(isinstance(self._values.of(name)[0], Matrix) for name in named)

    def folded(self, node: Node) -> Node:
        if not letters_in(node) & {*self._names}:
            return node
        if isinstance(node, Name) or self._is_constant(node) or self._needs_working_out(node):
            return self._values.shown(node)
        if isinstance(node, Sum):
            return self._sum(node)
        if isinstance(node, Product):
            return self._product(node)
        node = with_children(node, tuple(map(self.folded, children(node))))
        match node:
            case Power(base, Number("1")) | Quotient(base, Number("1")) | Neg(Neg(base)):
                return base
            case Quotient(Number("0")) | Neg(Number("0")):
                return _ZERO
            case Call("exp", (Number("0"),)) | Power(_, Number("0")):
                return _ONE
        return node

    def _sum(self, node: Sum) -> Node:
        constants = [term for term in node.terms if self._is_constant(term)]
        terms = []
        for term in node.terms:
            if len(constants) < 2 or not any(term is other for other in constants):
                terms.append(self.folded(term))
            elif term is constants[0]:
                terms.append(self._values.shown(Sum(tuple(constants))))
        kept = [
            Neg(term) if sign == "-" else PlusMinus(term) if sign == "±" else term
            for sign, term in signed_terms(Sum(tuple(terms)))
            if to_plain(term) != "0"
        ]
        return Sum(tuple(kept)) if len(kept) > 1 else kept[0] if kept else _ZERO

    def _product(self, node: Product) -> Node:
        factors = flat_factors(node)
        numbers = [
            f for f in factors if self._is_constant(f) and not isinstance(self._values.of(f)[0], Matrix)
        ]
        others = [self.folded(f) for f in factors if not any(f is number for number in numbers)]
        sign, size = split_sign(self._values.shown(Product((_ONE, *numbers))))
        kept = [factor for factor in (size, *others) if to_plain(factor) != "1"]
        if "0" in map(to_plain, kept) and not any(to_plain(factor).startswith("[") for factor in kept):
            return _ZERO
        product = Product(tuple(kept)) if len(kept) > 1 else kept[0] if kept else _ONE
        return Neg(product) if sign == "-" else product
