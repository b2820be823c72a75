"""Formulas as LaTeX. It needs amsmath and amssymb only, and the reader takes it back."""

import re
from functools import lru_cache
from typing import cast

from ltigrade.notation.tree import (
    Apply,
    Call,
    Grid,
    Items,
    Markup,
    Name,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
    Words,
)
from ltigrade.notation.write.commands import GREEK
from ltigrade.notation.write.printing import ARITHMETIC, flat_factors, is_loose, signed_terms

SIGNS = {
    **{sign: sign for sign in "+-=<>"},
    "±": r"\pm",
    "!=": r"\ne",
    "<=": r"\le",
    ">=": r"\ge",
    "~": r"\approx",
    "->": r"\to",
    "=>": r"\Rightarrow",
    "<-": r"\leftarrow",
    "<->": r"\leftrightarrow",
    **{word: rf"\;\text{{ {word} }}\;" for word in ("and", "or")},
    "in": r"\in",
}
_SYMBOLS = {name: "\\" + name for name in (*GREEK, "dots", "cdots", "vdots", "ddots", "ell", "partial")}
_SYMBOLS |= {"infinity": r"\infty", "integers": r"\mathbb{Z}", "reals": r"\mathbb{R}"}
# These take a short argument without brackets: cos 2t, det A.
_PREFIXES = {name: "\\" + name for name in ("sin", "cos", "tan", "sinh", "cosh", "det", "arg", "ker", "dim")}
_PREFIXES |= {"log": r"\ln", "atan": r"\arctan", "asin": r"\arcsin", "acos": r"\arccos"}
_PREFIXES |= {"re": r"\operatorname{Re}", "im": r"\operatorname{Im}", "trace": r"\operatorname{tr}"}
_PREFIXES |= {name: rf"\operatorname{{{name}}}" for name in ("adj", "rank", "range")}
_FUNCTIONS = {"delta": r"\delta", "max": r"\max", "min": r"\min", "group": ""}
_FUNCTIONS |= {"log10": r"\log_{10}", "log2": r"\log_{2}"}
_TRANSFORMS = {
    "laplace": r"\mathcal{L}",
    "inverse_laplace": r"\mathcal{L}^{-1}",
    "z_transform": r"\mathcal{Z}",
    "inverse_z_transform": r"\mathcal{Z}^{-1}",
    "span": r"\operatorname{span}",
    "set": "",
}
_ACCENTS = {"dot": r"\dot", "ddot": r"\ddot", "hat": r"\hat"}
_OPEN_ENDED = ("integral", "sum", "limit", "derivative")
_SCRIPTED = ("exp", "sqrt", "transpose", "prime", "factorial", "where", *_OPEN_ENDED)
_TALL = re.compile(r"\\(?:frac|begin|binom|sum|int|left)")
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")
_TEXT_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
)


def escape_text(text: str) -> str:
    """Text with no character left that TeX would act on."""
    return text.translate(_TEXT_ESCAPES)


def to_latex(node: Node, small: bool = False) -> str:
    """`small` is for an exponent, where a simple fraction is written with a slash."""
    if type(node) is Number:
        digits, _, exponent = node.text.partition("e")
        return rf"{digits} \times 10^{{{exponent.removeprefix('+')}}}" if exponent else digits
    if type(node) is Name:
        name = _SYMBOLS.get(node.name) or _letters(node.name)
        return name if node.subscript is None else f"{name}_{{{to_latex(node.subscript, True)}}}"
    if type(node) in ARITHMETIC:
        return _signed(node, small)
    if type(node) is Call:
        return _call(node, bare=True)
    if type(node) is Grid:
        return _grid(node)
    match node:
        case Power():
            return _power(node)
        case Apply():
            return to_latex(node.function) + _fenced(_listed(node.arguments))
        case Items():
            if node.bracketed:
                return _fenced(_listed(node.items))
            gap = r",\quad " if any(type(item) is Relation for item in node.items) else r",\; "
            return ("," if small else gap).join([to_latex(item, small) for item in node.items])
        case Relation():
            text = to_latex(node.sides[0], small)
            for sign, side in zip(node.signs, node.sides[1:], strict=True):
                text += f" {relation_latex(sign)} {to_latex(side, small)}"
            return text
        case Words():
            return rf"\text{{{escape_text(node.text)}}}"
    return cast(Markup, node).latex


def _signed(node: Node, small: bool) -> str:
    text = ""
    for sign, term in signed_terms(node):
        if text:
            text += sign if small and sign != "±" else f" {SIGNS[sign]} "
        elif sign != "+":
            text = r"\pm " if sign == "±" else sign
        text += r"\cdots" if text and type(term) is Name and term.name == "dots" else term_latex(term, small)
    return text


def relation_latex(sign: str) -> str:
    return r"\;\Rightarrow\;" if sign == "=>" else SIGNS[sign]


def _letters(name: str) -> str:
    return "T_{s}" if name == "Ts" else name if len(name) == 1 else rf"\mathrm{{{escape_text(name)}}}"


def _fenced(text: str, opening: str = "(", closing: str = ")") -> str:
    return rf"\left{opening}{text}\right{closing}" if _TALL.search(text) else opening + text + closing


def _listed(nodes: tuple[Node, ...]) -> str:
    return ", ".join(map(to_latex, nodes))


def _joined(first: str, second: str) -> str:
    return (
        f"{first} {second}"
        if second[:1].isalpha() and _ENDS_IN_COMMAND.search(first[-30:])
        else first + second
    )


def term_latex(node: Node, small: bool = False) -> str:
    """A term without a sign in front, so that one inside it is bracketed."""
    if type(node) is Quotient:
        if small and _is_single(node.denominator):
            top = term_latex(node.numerator)
            if not _TALL.search(top):
                return f"{top}/{to_latex(node.denominator)}"
        return rf"\frac{{{to_latex(node.numerator)}}}{{{to_latex(node.denominator)}}}"
    if type(node) is not Product:
        return _fenced(to_latex(node, small)) if is_loose(node) else to_latex(node, small)
    factors, text = flat_factors(node), ""
    for index, factor in enumerate(factors):
        if type(factor) is Call and index < len(factors) - 1:
            # What follows must not seem to be part of the argument.
            piece = _call(factor, bare=False)
            piece = _fenced(piece) if factor.name in _OPEN_ENDED else piece
        else:
            piece = term_latex(factor, small and type(factor) is not Quotient)
        text = _joined(text + _between(factors[index - 1], factor, piece), piece) if index else piece
    return text


def _is_single(node: Node) -> bool:
    """Whether it is one letter or one numeral. 2e-9 is printed as a product."""
    return type(node) is Name or (type(node) is Number and "e" not in node.text)


def _between(left: Node, right: Node, printed: str) -> str:
    """What stands between two factors: a dot wherever two numbers would run together."""
    if type(left) is Words or type(right) is Words:
        return r"\;"
    if printed[:1].isdigit() or printed.startswith((r"\frac", ".")):
        letter = left.base if type(left) is Power else left
        after_letter = type(letter) in (Name, Sum) and type(right) in (Power, Quotient)
        return r"\," if after_letter else r" \cdot "
    if type(left) is Number and (left.text in ("0", "1") or not _is_single(left)):
        return r" \cdot "
    if type(left) is Name and left.name in ("u", "delta") and printed.startswith(("(", r"\left(")):
        return r" \cdot "  # or it would be a step or an impulse
    if type(left) is Call and left.name == "sqrt":
        return r"\,"
    if type(right) is Call and right.name == "delta" and type(left) is not Number:
        return r"\,"
    return " " if type(left) is Name and printed[:1].isalpha() else ""


def _base(node: Node) -> str:
    """Something that takes a superscript."""
    if type(node) is Call and (node.name in _SCRIPTED or node.name in _PREFIXES):
        return _fenced(to_latex(node))
    if (
        is_loose(node)
        or type(node) in (Product, Quotient, Power)
        or (type(node) is Number and not _is_single(node))
    ):
        return _fenced(to_latex(node))
    return to_latex(node)


def _power(node: Power) -> str:
    match node:
        case Power(Call("sin" | "cos" | "tan" | "sinh" | "cosh" as name, (argument,)), Number(text)) if (
            text.isdigit()
        ):
            return f"{_PREFIXES[name]}^{{{text}}}{_fenced(to_latex(argument))}"
    return f"{_base(node.base)}^{{{to_latex(node.exponent, True)}}}"


def _is_short(node: Node) -> bool:
    match node:
        case Name() | Grid():
            return True
        case Number(text) | Product((Number(text), Name())):
            return text.isdigit() and (type(node) is Number or text not in ("0", "1"))
    return False


def _operand(node: Node) -> str:
    return _fenced(to_latex(node)) if is_loose(node) else to_latex(node)


def _call(node: Call, bare: bool) -> str:
    match node.name, node.arguments:
        case "exp", (x,):
            return "e" if type(x) is Number and x.text == "1" else f"e^{{{to_latex(x, True)}}}"
        case name, (x,) if name in _PREFIXES:
            if bare and _is_short(x):
                return f"{_PREFIXES[name]} {to_latex(x)}"
            return _PREFIXES[name] + _fenced(to_latex(x))
        case "sqrt", (x,):
            return rf"\sqrt{{{to_latex(x)}}}"
        case "cbrt", (x,):
            return rf"\sqrt[3]{{{to_latex(x)}}}"
        case "abs", (x,):
            return rf"\left|{to_latex(x)}\right|"
        case "conj", (x,):
            return rf"\overline{{{to_latex(x)}}}"
        case "transpose", (x,):
            return _base(x) + r"^{\mathsf{T}}"
        case "prime", (x,):
            return (to_latex(x) if type(x) is Call and x.name == "prime" else _base(x)) + "'"
        case "factorial", (x,):
            return _base(x) + "!"
        case "binomial", (n, k):
            return rf"\binom{{{to_latex(n)}}}{{{to_latex(k)}}}"
        case "eye", (size,):
            return f"I_{{{to_latex(size, True)}}}"
        case name, (Name(letter, _, index),) if name in _ACCENTS and index is not None:
            return f"{_ACCENTS[name]}{{{to_latex(Name(letter))}}}_{{{to_latex(index, True)}}}"
        case name, (x,) if name in _ACCENTS:
            return f"{_ACCENTS[name]}{{{to_latex(x)}}}"
        case name, members if name in _TRANSFORMS:
            return _TRANSFORMS[name] + _fenced(_listed(members), r"\{", r"\}")
    return _operator(node)


def _operator(node: Call) -> str:
    match node.name, node.arguments:
        case "integral", (f, x, low, high):
            return rf"\int_{{{to_latex(low, True)}}}^{{{to_latex(high, True)}}} {_operand(f)}\,d{to_latex(x)}"
        case "sum", (f, index, low, high):
            return (
                rf"\sum_{{{to_latex(index)}={to_latex(low, True)}}}^{{{to_latex(high, True)}}} {_operand(f)}"
            )
        case "limit", (f, x, to):
            return rf"\lim_{{{to_latex(x)} \to {to_latex(to, True)}}} {_operand(f)}"
        case "derivative", (f, x, *order):
            power = "".join(f"^{{{to_latex(n, True)}}}" for n in order if n != Number("1"))
            return rf"\frac{{d{power}}}{{d{to_latex(x)}{power}}} {_operand(f)}"
        case "where", (f, condition):
            return rf"\left.{_operand(f)}\right|_{{{to_latex(condition, True)}}}"
    name = _FUNCTIONS.get(node.name, rf"\operatorname{{{escape_text(node.name)}}}")
    return name + _fenced(_listed(node.arguments))


@lru_cache(maxsize=512)  # a solution shows the same few matrices again and again
def _grid(node: Grid) -> str:
    body = r" \\ ".join([" & ".join(map(to_latex, row)) for row in node.rows])
    if not node.bar:
        return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
    columns = "c" * node.bar + "|" + "c" * (len(node.rows[0]) - node.bar)
    return rf"\left[\begin{{array}}{{{columns}}} {body} \end{{array}}\right]"
