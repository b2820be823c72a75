"""Formulas as MathML Core, the part of MathML that every browser lays out.

The tree is printed directly. By way of LaTeX and latex2mathml, a matrix's brackets stretch to their
neighbours, `cos t` runs together, nothing can wrap on a phone, and text is not escaped.

Every function here returns exactly one element, unless it returns a list of them.
"""

from html import escape

from ltigrade.documents.pages.mathml_markup import markup_mathml
from ltigrade.notation import tree
from ltigrade.notation.tree import Call, Grid, Items, Name, Node, Number, Power, Product, Quotient, Relation
from ltigrade.notation.write.commands import GREEK
from ltigrade.notation.write.printing import flat_factors, is_loose, signed_terms

_SYMBOLS = GREEK | {"dots": "⋯", "cdots": "⋯", "vdots": "⋮", "ddots": "⋱", "infinity": "∞", "ell": "ℓ"}
_SIGNS = {"-": "−", "!=": "≠", "<=": "≤", ">=": "≥", "~": "≈", "->": "→", "=>": "⇒", "<-": "←", "<->": "↔"}
_SIGNS["in"] = "∈"
_SYMBOLS |= {"integers": "ℤ", "reals": "ℝ", "partial": "∂"}
_SPELLINGS = {"log": "ln", "re": "Re", "im": "Im", "trace": "tr", "delta": "δ"}
_SPELLINGS |= {"atan": "arctan", "asin": "arcsin", "acos": "arccos"}
_TRANSFORMS = {"laplace": "ℒ", "z_transform": "𝒵", "span": "span"}
_ACCENTS = {"dot": "˙", "ddot": "¨", "hat": "^", "conj": "‾"}
_OPEN_ENDED = ("integral", "sum", "limit", "derivative")
_SCRIPTED = ("exp", "sqrt", "transpose", "factorial", "where", *_OPEN_ENDED)
_TALL = ("<mfrac", "<mtable", "<munder", "<msubsup")

# Unseen, but a screen reader says "times" and "of".
_TIMES = "<mo>\u2062</mo>"
_OF = "<mo>\u2061</mo>"
_THIN = '<mspace width="0.17em"></mspace>'


def to_mathml(node: Node, display: bool = False) -> str:
    """A `math` element. Its children are the pieces between which a line may break."""
    style = ' display="block"' if display else ""
    return f"<math{style}>{''.join(_pieces(node))}</math>"


def _tag(name: str, *children: str, attributes: str = "") -> str:
    return f"<{name}{attributes}>{''.join(children)}</{name}>"


def _row(*children: str) -> str:
    return children[0] if len(children) == 1 else _tag("mrow", *children)


def _sign(sign: str, form: str = "infix") -> str:
    if sign.isalpha() and sign not in _SIGNS:
        return f'<mo lspace="0.6em" rspace="0.6em">{sign}</mo>'
    return f'<mo form="{form}">{escape(_SIGNS.get(sign, sign))}</mo>'


def _pieces(node: Node) -> list[str]:
    """The node cut before its signs, after its commas, and between the matrices of a product."""
    match node:
        case Relation():
            pieces = _pieces(node.sides[0])
            label = [pieces.pop()] if len(pieces) == 1 and _is_label(pieces[0]) else []
            for sign, side in zip(node.signs, node.sides[1:], strict=True):
                first, *rest = _pieces(side)
                pieces += [_row(*label, _sign(sign), first), *rest]
                label = []
            return pieces
        case Items(items=(*leading, last), bracketed=False):
            gap = "1em" if any(type(item) is Relation for item in node.items) else "0.35em"
            comma = f'<mo separator="true" lspace="0" rspace="{gap}">,</mo>'
            return [_row(_element(item), comma) for item in leading] + _pieces(last)
    pieces = []
    for sign, term in signed_terms(node):
        factors = _factors(term)
        if sum("<mtable" in factor for factor in factors) < 2:
            factors = [_row(*factors)]
        if pieces or sign != "+":
            factors[0] = _row(_sign(sign, "infix" if pieces else "prefix"), factors[0])
        pieces += factors
    return pieces


def _is_label(printed: str) -> bool:
    """Whether it is too short to end a line by itself, as C in C = […]."""
    return "<mtable" not in printed and printed.count("<mi") + printed.count("<mn") < 4


def _element(node: Node) -> str:
    return _row(*_pieces(node))


def _fenced(inside: str, opening: str = "(", closing: str = ")") -> str:
    stretchy = "true" if any(tag in inside for tag in _TALL) else "false"
    fence = f'<mo fence="true" stretchy="{stretchy}" lspace="0" rspace="0">{{}}</mo>'
    return _row(fence.format(opening), inside, fence.format(closing))


def _listed(nodes: tuple[Node, ...], opening: str = "(", closing: str = ")") -> str:
    return _fenced(_tag("mrow", '<mo separator="true">,</mo>'.join(map(_element, nodes))), opening, closing)


def _operand(node: Node) -> str:
    return _fenced(_element(node)) if is_loose(node) else _element(node)


def _factors(term: Node) -> list[str]:
    """The factors of a term without its sign, each after the first with what joins it on."""
    factors, printed = flat_factors(term), []
    for index, factor in enumerate(factors):
        open_ended = type(factor) is Call and factor.name in _OPEN_ENDED and index < len(factors) - 1
        element = _fenced(_element(factor)) if is_loose(factor) or open_ended else _atom(factor)
        printed.append(_row(*_between(factors[index - 1], factor), element) if index else element)
    return printed


def _between(left: Node, right: Node) -> tuple[str, ...]:
    """A dot wherever the factors would otherwise read as one number, or as a function at an argument."""
    start = right.base if type(right) is Power else right
    if type(start) is Call and start.name == "factorial":
        start = start.arguments[0]
    if (
        type(start) is Number
        or (type(right) is tree.Neg and type(right.operand) is Number)
        or (type(right) is Quotient and type(left) in (Number, Quotient))
        or (type(left) is Number and (left.text in ("0", "1") or "e" in left.text.lower()))
        or (type(left) is Name and left.name in ("u", "delta") and is_loose(start))
    ):
        return (_sign("⋅"),)
    tight = (Name, Number, tree.Sum, tree.Apply)
    if type(left) in tight and (
        type(start) in tight or (type(right) is Call and right.name in ("exp", "sqrt"))
    ):
        return (_TIMES,)
    return (_TIMES, _THIN)


def _atom(node: Node) -> str:
    match node:
        case Number():
            digits, _, exponent = node.text.lower().partition("e")
            number = _tag("mn", escape(digits))
            if not exponent:
                return number
            power = _tag("mn", escape(exponent.removeprefix("+").replace("-", "−")))
            return _row(number, _sign("×"), _tag("msup", "<mn>10</mn>", power))
        case Name("Ts", subscript=None):
            return _tag("msub", _name("T"), _name("s"))
        case Name():
            letter = _name(node.name)
            return letter if node.subscript is None else _tag("msub", letter, _element(node.subscript))
        case Quotient():
            return _tag("mfrac", _element(node.numerator), _element(node.denominator))
        case Power(Call("sin" | "cos" | "tan" | "sinh" | "cosh" as name, arguments), Number() as power) if (
            not power.is_decimal
        ):
            return _row(_tag("msup", _name(name), _atom(power)), _OF, _listed(arguments))
        case Power():
            return _tag("msup", _base(node.base), _exponent(node.exponent))
        case Call():
            return _call(node)
        case tree.Apply():
            return _row(_element(node.function), _OF, _listed(node.arguments))
        case Grid():
            return _grid(node)
        case Items():
            return _listed(node.items) if node.bracketed else "<mrow></mrow>"
        case tree.Words():
            # Not mtext, which counts as space and so would take the gaps from a sign beside it.
            words = escape(node.text).replace(" ", "\N{NO-BREAK SPACE}")
            return _tag("mi", words, attributes=' mathvariant="normal"')
        case tree.Markup():
            return markup_mathml(node.latex)
    return _fenced(_element(node))


def _name(name: str) -> str:
    symbol = _SYMBOLS.get(name, name)
    upright = name in _SYMBOLS and not symbol.islower()
    return _tag("mi", escape(symbol), attributes=' mathvariant="normal"' if upright else "")


def _base(node: Node) -> str:
    """Something that takes a superscript."""
    bracketed = (
        type(node) in (Product, Quotient, Power)
        or (type(node) is Call and node.name in _SCRIPTED)
        or (type(node) is Number and "e" in node.text.lower())
    )
    return _fenced(_element(node)) if bracketed else _operand(node)


def _exponent(node: Node) -> str:
    """A simple fraction is written with a slash, since a stacked one is too small to read up there."""
    match signed_terms(node):
        case [(sign, Quotient(top, Number() | Name() as bottom))] if "<mfrac" not in (above := _operand(top)):
            slashed = (above, '<mo lspace="0" rspace="0">/</mo>', _atom(bottom))
            return _row(*slashed) if sign == "+" else _row(_sign(sign, "prefix"), *slashed)
    return _element(node)


def _grid(node: Grid) -> str:
    def cell(entry: Node, column: int) -> str:
        return _tag("mtd", _element(entry), attributes=' class="after-bar"' if 0 < node.bar == column else "")

    rows = (_tag("mtr", *(cell(entry, column) for column, entry in enumerate(row))) for row in node.rows)
    return _fenced(_tag("mtable", *rows), "[", "]")


def _call(node: Call) -> str:
    match node.name, node.arguments:
        case "exp", (Number("1"),):
            return _name("e")
        case "exp", (x,):
            return _tag("msup", _name("e"), _exponent(x))
        case "sqrt", (x,):
            return _tag("msqrt", _element(x))
        case "cbrt", (x,):
            return _tag("mroot", _element(x), "<mn>3</mn>")
        case "abs", (x,):
            return _fenced(_element(x), "|", "|")
        case "transpose", (x,):
            return _tag("msup", _base(x), "<mi>𝖳</mi>")
        case "prime", (x,):
            return _row(_base(x), _sign("′", "postfix"))
        case "factorial", (x,):
            return _row(_base(x), _sign("!", "postfix"))
        case "binomial", (n, k):
            return _fenced(_tag("mfrac", _element(n), _element(k), attributes=' linethickness="0"'))
        case "eye", (size,):
            return _tag("msub", _name("I"), _element(size))
        case name, (Name(letter, _, index),) if name in _ACCENTS and index is not None:
            return _tag("msub", _call(Call(name, (Name(letter),))), _element(index))
        case name, (x,) if name in _ACCENTS:
            base = _element(x) if type(x) is Name else _base(x)
            mark = f'<mo stretchy="false">{_ACCENTS[name]}</mo>'
            return _tag("mover", base, mark, attributes="" if name.endswith("dot") else ' accent="true"')
        case "set", members:
            return _listed(members, "{", "}")
        case "group", members:
            return _listed(members)
        case name, members if name.removeprefix("inverse_") in _TRANSFORMS:
            head = _name(_TRANSFORMS[name.removeprefix("inverse_")])
            inverted = _tag("msup", head, "<mn>−1</mn>") if name.startswith("inverse_") else head
            return _row(inverted, _OF, _listed(members, "{", "}"))
    return _operator(node)


def _operator(node: Call) -> str:
    d = _name("d")
    match node.name, node.arguments:
        case "integral", (f, x, low, high):
            sign = _tag("msubsup", "<mo>∫</mo>", _element(low), _element(high))
            return _row(sign, _operand(f), _THIN, d, _element(x))
        case "sum", (f, index, low, high):
            start = _element(Relation((index, low), ("=",)))
            return _row(_tag("munderover", "<mo>∑</mo>", start, _element(high)), _operand(f))
        case "limit", (f, x, to):
            approach = _element(Relation((x, to), ("->",)))
            sign = '<mo movablelimits="true" lspace="0" rspace="0.17em">lim</mo>'
            return _row(_tag("munder", sign, approach), _operand(f))
        case "derivative", (f, x, *order):
            top, bottom = d, _element(x)
            if order and order[0] != Number("1"):
                top, bottom = (_tag("msup", base, _element(order[0])) for base in (top, bottom))
            return _row(_tag("mfrac", top, _row(d, bottom)), _THIN, _operand(f))
        case "where", (f, condition):
            bar = '<mo stretchy="true" form="postfix" minsize="1.4em">|</mo>'
            return _tag("msub", _row(_operand(f), bar), _element(condition))
        case name, (Grid() as x,):
            return _row(_name(_SPELLINGS.get(name, name)), _OF, _THIN, _grid(x))
    return _row(_name(_SPELLINGS.get(node.name, node.name)), _OF, _listed(node.arguments))
