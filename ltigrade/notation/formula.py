"""Formulas for statements and solutions, written as templates in our own source. Never for users' text.

The syntax is Python's, with `^` for powers and these additions:

| Written                                  | Gives                                            |
|------------------------------------------|--------------------------------------------------|
| `{X}`                                    | the keyword argument X: a node, number or value  |
| `x_1`, `beta_n`, `v[{n} + 1]`            | subscripts                                       |
| `x(t)`, `x_1(0)`                         | a named signal at an argument                    |
| `[[a, b], [c, d]]`; `a, b`; `tuple(a, b)`| a matrix; a list; a list in round brackets       |
| `= != < <= > >= ~= -> => <- <->`         | relations, which chain                           |
| `'text'`                                 | upright words                                    |
| `a + pm(b)`                              | a ± b                                            |
| `group(a)`                               | brackets that are always printed                 |

`FUNCTIONS` lists the rest. `i` is always the imaginary unit, so it is never an index, and nor is `j`.
"""

import ast
import re
from collections.abc import Mapping
from functools import cache

from ltigrade.notation.express import express
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.tree import (
    Apply,
    Call,
    Grid,
    Items,
    Name,
    Neg,
    Node,
    Number,
    PlusMinus,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
    Words,
)

FUNCTIONS = {
    *("exp", "sqrt", "log", "sin", "cos", "tan", "sinh", "cosh", "atan", "atan2", "abs", "arg", "re", "im"),
    *("conj", "delta", "step", "binomial", "factorial", "max", "min"),
    *("det", "adj", "trace", "rank", "ker", "range", "span", "dim", "diag", "transpose", "set", "group"),
    *("dot", "ddot", "prime", "hat"),  # marks on a name: dot(x)(t) is ẋ(t)
    *("laplace", "inverse_laplace", "z_transform", "inverse_z_transform"),
    "integral",  # (f, variable, from, to)
    "sum",  # (f, index, from, to)
    "limit",  # (f, variable, to)
    "derivative",  # (f, variable) or (f, variable, order)
    "where",  # (f, relation): f with an evaluation bar
}

_TOKENS = re.compile(r"'[^']*'|\{\w+\}|<->|<-|->|=>|<=|>=|!=|~=|[=<>^]|\blambda\b")


@cache
def _parsed(template: str) -> tuple[ast.expr, dict[ast.expr, str]]:
    """The syntax tree, and the sign that stands before each side of a relation."""
    signs: list[str] = []

    def to_python(match: re.Match[str]) -> str:
        token = match[0]
        if token[0] in "'{":
            return token
        if token in ("^", "lambda"):
            return "**" if token == "^" else "lambda_"
        signs.append("~" if token == "~=" else token)
        return "=="

    tree = ast.parse(_TOKENS.sub(to_python, template).strip(), mode="eval").body
    sides = [side for node in ast.walk(tree) if isinstance(node, ast.Compare) for side in node.comparators]
    return tree, dict(zip(sorted(sides, key=lambda side: side.col_offset), signs, strict=True))


def as_node(value: object) -> Node:
    """A node as it is, text as upright words, and a value in its usual variable."""
    if isinstance(value, Node):
        return value
    return Words(value) if isinstance(value, str) else express(value)


def formula(template: str, /, **holes: object) -> Node:
    return fill(template, holes)


def fill(template: str, holes: Mapping[str, object]) -> Node:
    tree, signs = _parsed(template)

    def build(node: ast.expr) -> Node:
        match node:
            case ast.Constant(value=str(text)):
                return Words(text)
            case ast.Constant(value=number):
                return Number(str(number))
            case ast.Name(id=name):
                return express_symbol(name)
            case ast.Set(elts=[ast.Name(id=hole)]):
                return as_node(holes[hole])
            case ast.Subscript(value=base, slice=index_node) if isinstance(named := build(base), Name):
                return Name(named.name, subscript=build(index_node))
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return Neg(build(operand))
            case ast.BinOp(left=left, op=operator, right=right):
                return _binary(build(left), operator, build(right), chained=isinstance(left, ast.BinOp))
            case ast.Compare(left=left, comparators=rest):
                return Relation(tuple(map(build, [left, *rest])), tuple(signs[side] for side in rest))
            case ast.Tuple(elts=items):
                return Items(tuple(map(build, items)))
            case ast.List(elts=rows):
                return Grid(tuple(tuple(map(build, row.elts)) for row in rows if isinstance(row, ast.List)))
            case ast.Call(func=ast.Name(id="pm"), args=[operand]):
                return PlusMinus(build(operand))
            case ast.Call(func=ast.Name(id="tuple"), args=items):
                return Items(tuple(map(build, items)), bracketed=True)
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in FUNCTIONS:
                return Call(name, tuple(map(build, arguments)))
            case ast.Call(func=function, args=arguments):
                return Apply(build(function), tuple(map(build, arguments)))
        raise ValueError(f"'{ast.unparse(node)}' has no meaning in the template {template!r}")

    return build(tree)


def _binary(left: Node, operator: ast.operator, right: Node, chained: bool) -> Node:
    if isinstance(operator, ast.Add | ast.Sub):
        terms = left.terms if chained and isinstance(left, Sum) else (left,)
        return Sum((*terms, right if isinstance(operator, ast.Add) else Neg(right)))
    if isinstance(operator, ast.Mult):
        return Product((*(left.factors if chained and isinstance(left, Product) else (left,)), right))
    if isinstance(operator, ast.Div):
        return Quotient(left, right)
    return Call("exp", (right,)) if left == Name("e") else Power(left, right)
