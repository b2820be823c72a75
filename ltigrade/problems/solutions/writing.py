"""Small pieces of formulas and sentences that the solutions of every family share."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_exact, is_zero, same
from ltigrade.algebra.numbers.symbolic import Symbolic, shared_atoms
from ltigrade.notation.express import express, express_modes
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import as_node, formula
from ltigrade.notation.tree import (
    Call,
    Grid,
    Items,
    Name,
    Neg,
    Node,
    Number,
    Product,
    Quotient,
    Relation,
    Sum,
)
from ltigrade.problems.solutions.solution import Display

_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight")
_ONE = Number("1")
_MOST_TERMS_IN_A_ROW = 9


def indexed(letter: str, *indices: int) -> Name:
    """x₁ or M₁₂, from indices that count from 0."""
    return Name(letter, subscript=Number("".join(str(index + 1) for index in indices)))


def numbered(letter: str, index: int, time: Node | None = None) -> Node:
    """β₀, or β₀(t)."""
    name = Name(letter, subscript=Number(str(index)))
    return name if time is None else formula("{name}({time})", name=name, time=time)


def in_words(count: int, noun: str) -> str:
    return f"{_WORDS[count] if count < len(_WORDS) else count} {noun}{'s' * (count != 1)}"


def equation(*sides: object) -> Node:
    """A chain of equal formulas or values, without any side that only repeats the one before it."""
    kept = [side for side, _ in groupby(map(as_node, sides))]
    return Relation(tuple(kept), ("=",) * (len(kept) - 1)) if len(kept) > 1 else kept[0]


def in_lines(formulas: Sequence[Node], per_line: int) -> list[Display]:
    lines = [formulas[start : start + per_line] for start in range(0, len(formulas), per_line)]
    return [Display(Items(tuple(line)) if len(line) > 1 else line[0]) for line in lines]


def side_by_side(formulas: Iterable[Node]) -> Display:
    """In one display, with any list among them opened up."""
    listed = tuple(x for node in formulas for x in (node.items if isinstance(node, Items) else (node,)))
    return Display(Items(listed) if len(listed) > 1 else listed[0])


def apart(result: Node) -> list[Node]:
    """`a, b = 1, 2` as `a = 1` and `b = 2`."""
    match result:
        case Relation((Items(symbols), Items(values)), signs) if len(symbols) == len(values):
            return [Relation(pair, signs) for pair in zip(symbols, values, strict=True)]
    return [result]


def total(terms: Sequence[Node]) -> Node:
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else Number("0")


def combination(pairs: Iterable[tuple[Scalar, Node | None]]) -> Node:
    """Σ coefficient·symbol as one writes it: `2x - y + 3`. A constant has None for its symbol."""
    terms: list[Node] = []
    for coefficient, symbol in pairs:
        if not is_zero(coefficient):
            negative = reads_negative(coefficient)
            size = -coefficient if negative else coefficient
            term = express(size)
            if symbol is not None:
                term = symbol if same(size, ONE) else Product((term, symbol))
            terms.append(Neg(term) if negative else term)
    return total(terms)


def reads_negative(x: Scalar) -> bool:
    node = express(x)
    if isinstance(node, Sum):
        return all(isinstance(term, Neg) for term in node.terms)
    return isinstance(node, Neg)


def has_parameters(x: Scalar) -> bool:
    return type(x) is Symbolic and x.has_parameters


def times(*factors: Node) -> Node:
    """A product with no factor 1, and with its sign in front, as is any fraction among matrices.

    Matrices that are all 1×1 are written as numbers.
    """
    kept: list[Node] = []
    negative = False
    if all(len(f.rows) == len(f.rows[0]) == 1 for f in factors if isinstance(f, Grid)):
        factors = tuple(f.rows[0][0] if isinstance(f, Grid) else f for f in factors)
    for factor in factors:
        if isinstance(factor, Neg):
            negative, factor = not negative, factor.operand
        kept += factor.factors if isinstance(factor, Product) else [factor] * (factor != _ONE)
    if any(isinstance(factor, Grid) for factor in kept):
        kept.sort(key=lambda factor: not isinstance(factor, Quotient))
    return Neg(product(kept)) if negative else product(kept)


def added(parts: Iterable[Node]) -> Node:
    """A sum with no term 0, and with no brackets round a part that is a sum."""
    terms = (term for part in parts for term in (part.terms if isinstance(part, Sum) else (part,)))
    return total([term for term in terms if term != Number("0")])


def minus(variable: Node, amount: Scalar) -> Node:
    """t - 2, t + 1, or just t."""
    return added([variable, express(-amount)])


def chain(*sides: object) -> Display:
    return Display(equation(*sides))


def mode_node(rate: Scalar, power: int, family: type[ModeSum]) -> Node:
    """The mode that an eigenvalue gives rise to, as tᵐ·e^{λt} or kᵐ·λᵏ, complex if λ is."""
    if family.discrete and is_zero(rate):
        return express(family.from_fractions([(rate, power, ONE)]))
    return express(family(((rate, power, ONE),)))


def unused(letters: Iterable[str], taken: Iterable[str]) -> Name:
    """The first of the letters that no parameter has."""
    names = {name.partition("_")[0] for name in taken}
    return Name(next((letter for letter in letters if letter not in names), "nu"))


def written(value: object, variable: str | Node | None = None) -> Node:
    """A 1×1 matrix loses its brackets, and one whose rows would not fit on a line goes mode by mode."""
    if not isinstance(value, Matrix):
        return express(value, variable)
    if value.width == 1:
        return express(value[0, 0] if value.height == 1 else value, variable)
    rows = [
        [term for x in row if isinstance(x, ModeSum) for term in x.terms + x.impulses] for row in value.rows
    ]
    # Surds and decimals take three times the room of small whole numbers.
    widths = [sum(1 if is_exact(rate) or has_parameters(rate) else 3 for rate, _, _ in row) for row in rows]
    return (express_modes if max(widths) > _MOST_TERMS_IN_A_ROW else express)(value, variable)


def power_symbol(of: str, exponent: int) -> Node:
    """I, A, A², …"""
    return formula("I" if exponent == 0 else "{A}" if exponent == 1 else "{A}^{n}", A=Name(of), n=exponent)


def dimensions(matrix: Matrix) -> str:
    return f"{matrix.height}×{matrix.width}"


def grouped(x: Scalar) -> Node:
    """A number in brackets if it has a sign or several terms, to stand in for a letter."""
    node = express(x)
    return formula("group({x})", x=node) if isinstance(node, Neg | Sum) else node


def as_sign(node: Node) -> Node:
    """u/|u|, as the derivative of |u| comes, is sign(u)."""
    match node:
        case Quotient(top, Call("abs", (inner,))) if top == inner:
            return Call("sign", (inner,))
    return node


def _parameters_of(matrix: Matrix) -> list[str]:
    return [atom.key for atom in shared_atoms(*matrix.entries)]


def eigenvalue_letter(matrix: Matrix) -> Name:
    """λ, unless a parameter of the matrix has taken that name."""
    return unused(("lambda", "s", "mu", "z", "x"), _parameters_of(matrix))


def basis_letter(parameters: Iterable[str]) -> Name:
    """T, unless a parameter of any given has taken that name. Answers may be labelled with any of these."""
    return unused("TPMV", parameters)
