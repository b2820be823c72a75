"""A linear differential or difference equation with constant coefficients, and its initial values."""

import re
import unicodedata
from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.limits import MAX_DIALECT, MAX_SIZE
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, is_zero
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.evaluate import Evaluator
from ltigrade.notation.formula import formula
from ltigrade.notation.read.lexer import tokenize
from ltigrade.notation.read.reading import parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.read.vocabulary import GREEK
from ltigrade.notation.tree import (
    Call,
    Name,
    Neg,
    Node,
    Number,
    Product,
    Quotient,
    Relation,
    Sum,
    letters_in,
    spelling,
    transform,
    walk,
)
from ltigrade.problems.solutions.writing import reads_negative

_EXAMPLE = "Write it as y'' + 3y' + 2y = u' + u, or as y(k) = 0.9y(k-1) + u(k-1)."
_SIGNS = {
    **{name: letter for letter, name in GREEK.items()},
    "frac": "÷", "\\dot": "·", "\\ddot": "··", "\\dddot": "···", "\\ddddot": "····", '"': "''",
    "\\differentialD": "d",
}  # fmt: skip
_L = r"(?P<letter>[A-Za-zα-γε-ω])"
_AT = r"(?:\(t\))?"
_D = r"d(?:\^?[{(]?(?P<order>\d)[})]?)?"
_DT = r"dt(?:\^?(?:(?P=order)|[{(](?P=order)[})]))?"
_OF = rf"\*?(?P<in>[(\[])?{_L}{_AT}(?(in)[)\]])"
_SUBSCRIPTED = r"[A-Za-zθω](?:_(?:in|out|[A-Za-z\d])|_\{[A-Za-z\d]{1,3}\}|[\d₀-₉])"
_LATE_STEP = r"u_\{?(\d+|\\?pi|π)\}?\(t\)"
_STEP = r"(?:[uHσθε]|\\?(?:sigma|theta|(?:var)?epsilon))[(\[][tkn][)\]]"
_INSTANT = r"[(\[] *(?:-?[\d.]+|\\?[^\W\d]+(?:_?\d)?) *[)\]]"
_OPERATOR = r"D(?:\^\d|\^\{\d\})?"
_INDEX = r"(?P<index>[knt])(?P<shift>[+-]\d{1,3})?"
# Each is a style of printing and a pattern. The last three may be a coefficient too, as w_n and a^(2) are.
_NOTATIONS = [
    ("leibniz", rf"÷\{{{_D}{_L}{_AT}\}}\{{{_DT}\}}{_AT}"),
    ("leibniz", rf"÷\{{{_D}\}}\{{{_DT}\}}{_OF}"),
    ("leibniz", rf"{_D}{_L}{_AT}/(?:{_DT}|\({_DT}\))"),
    ("leibniz", rf"(?P<round>\()?{_D}/{_DT}(?(round)\)){_OF}"),
    ("dots", rf"(?P<marks>·+)(?P<in>[{{(])?{_L}{_AT}(?(in)[}})]){_AT}"),
    ("primes", rf"{_L}(?:\^(?P<in>\{{)?)?(?P<marks>'+)(?(in)\}}){_AT}"),
    ("primes", rf"{_L}\^\{{\((?P<order>\d)\)\}}{_AT}"),
    ("shift", rf"{_L}(?:[(\[]|_[{{(](?=.[+-])){_INDEX}[)\]}}]"),
    ("primes", rf"(?=[xyu]){_L}\^\((?P<order>\d)\){_AT}"),
    ("shift", rf"{_L}_(?P<in>[{{(])?(?P<index>[knt])(?(in)[}})])"),
    ("bare", rf"{_L}(?![_\d])"),
]
_SURE = len(_NOTATIONS) - 2
_DOTS = {"\u0307": "dot", "\u0308": "ddot", "\u20db": "dddot", "˙": "dot", "¨": "ddot"}
_LABELLED = re.compile(
    r"(?P<name>.*?)[(\[]\s*(?P<at>-?\d{1,2})\s*(?:\^?\{?[-⁻]\}?)?\s*[)\]]|y_?\{?(?P<n>-?\d)\}?"
)


class Term(NamedTuple):
    """A derivative of the input or the output, or its value some steps on."""

    signal: str
    order: int
    style: str


def term_node(signal: str, order: int, style: str, at: Node | None = None) -> Node:
    """y″, ÿ, d²y/dt² or y(k + 2). With `at`, its value there."""
    name: Node = Name(signal)
    if style == "shift":
        shift = "k" if not order else "k + {n}" if order > 0 else "k - {n}"
        return formula("{y}({at})", y=name, at=at or formula(shift, n=abs(order)))
    if order and style == "leibniz" and not at:
        return Call("derivative", (name, Name("t"), *[Number(str(order))] * (order > 1)))
    if order > 3:
        name = formula("{y}^group({n})", y=name, n=order)
    elif style == "dots" and order in (1, 2):
        name = Call("d" * order + "ot", (name,))
    else:
        name = reduce(lambda node, _: Call("prime", (node,)), range(order), name)
    return formula("{y}({at})", y=name, at=at) if at else name


class _Mention(NamedTuple):
    start: int
    end: int
    term: Term
    clock: str


def _with_dot_commands(text: str) -> str:
    text = re.sub("[ẋẏẍÿü]", lambda match: unicodedata.normalize("NFD", match[0]), text)
    text = re.sub(r"([xyu])_?(d{1,3}ot)(?![a-z])", r"\\\2{\1}", text)
    text = re.sub(r"(?<![A-Za-z\\])(d{1,3}ot)(?=\()", r"\\\1", text)
    return re.sub(f"(\\w)([{''.join(_DOTS)}])", lambda match: f"\\{_DOTS[match[2]]}{{{match[1]}}}", text)


def _mentions(text: str, known: str = "") -> Iterator[_Mention]:
    """Without `known`, just those whose notation shows that their letter is a signal."""
    signs, owners = "", []
    for token in tokenize(text, Setting(parameters=None))[:-1]:
        sign = _SIGNS.get(token.text) or (token.text if token.kind == "number" else token.text[:2])
        sign = "ƒ" if sign == token.text[:2] and len(sign) > 1 and token.kind != "number" else sign
        signs += sign
        owners += [token] * len(sign)
    at = 0
    while at < len(signs):
        start, at = at, at + 1
        for style, pattern in _NOTATIONS if known else _NOTATIONS[:_SURE]:
            match = None if signs[:start].endswith(("_", "_{")) else re.compile(pattern).match(signs, start)
            if match and (not known or match["letter"] in known):
                found = match.groupdict()
                order = int(found.get("shift") or found.get("order") or style == "leibniz")
                term = Term(match["letter"], order or len(found.get("marks") or ""), style)
                at = match.end()
                yield _Mention(owners[start].at, owners[at - 1].end, term, found.get("index") or "")
                break


def _roles(text: str) -> dict[str, str]:
    """The output is y, or else the signal of highest order, and u is the input.

    But a controller's u(k) = u(k-1) + e(k) has the output u, and x'' = y - x has x.
    """
    marked = sorted(_mentions(text), key=lambda mention: -mention.term.order)
    usual = (mention for mention in _mentions(text, "yux") if mention.term[::2] != ("x", "bare"))
    letters = sorted(
        dict.fromkeys(m.term.signal for m in (*marked, *usual)), key=lambda x: (x != "y", x == "u")
    )
    if not letters or letters[0] == "u":
        raise Unreadable(f"It holds no output y. {_EXAMPLE}")
    if len(letters) > 2:
        raise Unreadable(
            f"It holds the signals {', '.join(letters)}, and takes one output and one input, with constant "
            "coefficients. For several, give G as a matrix."
        )
    if len(letters) == 2 and letters != ["y", "u"]:
        mentions = list(_mentions(text, "".join(letters)))
        output, other = (max(m.term.order for m in mentions if m.term.signal == x) for x in letters)
        outranks = other >= output and letters[0] == "e" if letters[1] == "u" else other > output
        if mentions[0].term.signal == letters[1] and outranks:
            letters.reverse()
    return dict(zip(letters, "yu", strict=False))


def _lone_input(text: str, output: str) -> str | None:
    """The F of m x'' + k x = F: a letter that is one whole side, and stands nowhere else."""
    sides = text.split("=")
    for side, other in zip(sides, reversed(sides), strict=True):
        if re.fullmatch(_L, letter := side.strip()) and letter not in (output, *"tkn"):
            return None if any(_mentions(other, letter)) else letter
    return None


def _without_subscripts(text: str, needs_input: bool) -> str:
    """With an unused letter for each signal such as v_C. It is printed as y or u anyway."""
    marked = rf"({_SUBSCRIPTED})(?=['′″]|[(\[][tkn](?: ?[-+] ?\d+)?[)\]]| ?/ ?dt)"
    names = re.findall(marked, text) + re.findall(rf"= *({_SUBSCRIPTED}) *\Z", text) * needs_input
    free = (letter for letter in "vwqhgfrb" if letter not in text)
    for name, letter in zip(dict.fromkeys(names), free, strict=False):
        text = re.sub(rf"{re.escape(name)}(?!\d)", letter, text)
    return text


def _with_steps(text: str) -> str:
    """In a formula that drives a differential equation, u(t - 1) and the u(t) of e^(-t)u(t) are steps."""
    is_step = re.search(rf"{_LATE_STEP}|[uH]\(t ?[-+−]|(?:e\^|exp|sin|cos)[^+=]*u\(t\)", text)
    if is_step and any(m.term.order and m.term.style != "shift" for m in _mentions(text)):
        return re.sub(r"(?<![A-Za-z])[uH](?=\(t)", " step", re.sub(_LATE_STEP, r" step(t - \1)", text))
    return text


def _refuse_false_products(text: str, mentions: list[_Mention], discrete: bool) -> None:
    """The reader would take y(0) for y times 0, and Δy(k) for a parameter times y(k)."""
    for start, end, _, clock in mentions:
        own = text[start:end]
        if not clock and not own.endswith(")") and (at := re.match(_INSTANT, text[end:])):
            raise Unreadable(
                f"{own}{at[0]} could be a value at one instant or a product. Count time in t, k or n, "
                "and give initial values as y0."
            )
        if discrete and re.search(r"(?:Δ|Delta)(?:\^\{?\d\}?|[²³])? *\Z", text[:start]):
            raise Unreadable("Δ could be a difference or a constant. Write it out, as in y(k+1) - y(k).")


def _without_operator(text: str) -> str:
    """(D^2 + 3D)y as (y^{(2)} + 3y^{(1)}), where D is d/dt. MATLAB's D2y is D^2 y."""

    def applied(match: re.Match[str]) -> str:
        terms = []
        for term in re.split(r"(?<=[^-+*/^ ]) *(?=[-+])", match["inside"] or match["alone"]):
            if not (found := re.fullmatch(rf"([^D]*?)\*? ?(?:({_OPERATOR})(/\d+)?)?", term.strip())):
                return match[0]
            order = (found[2] or "0").strip("D^{}") or "1"
            terms.append(f"{found[1]} {match['letter']}^{{({order})}}{found[3] or ''}")
        return f"({' '.join(terms)})"

    pattern = rf"(?:\((?P<inside>[^()]*D[^()]*)\)|(?P<alone>{_OPERATOR})) ?\*?(?P<letter>[xyuf]){_AT}"
    spelled = re.sub("[²³]", lambda match: f"^{unicodedata.digit(match[0])}", text.replace("−", "-"))
    return re.sub(pattern, applied, re.sub(r"D(\d)(?=[xyuf])", r"D^\1", spelled))


class Equation(NamedTuple):
    """of_y(D)·y = of_u(D)·u, where D is d/dt or the step ahead. It was written `delay` steps back."""

    of_y: Polynomial
    of_u: Polynomial
    delay: int
    style: str


class WrittenEquation:
    """`text` has a plain name in place of each term, so that any given's reader can take it.

    With `needs_input`, a formula cannot stand for the input, and so a lone letter is its name.
    """

    def __init__(self, text: str, needs_input: bool = False) -> None:
        text = _with_dot_commands(text)
        if len(text) < MAX_DIALECT:
            text = _without_subscripts(text if needs_input else _with_steps(text), needs_input)
        if "D" in text and len(text) < MAX_DIALECT and not any(m.term.order for m in _mentions(text)):
            text = _without_operator(text)
        roles = _roles(text)
        if needs_input and len(roles) == 1 and (letter := _lone_input(text, *roles)):
            roles[letter] = "u"
        mentions = list(_mentions(text, "".join(roles)))
        clocks = {mention.clock for mention in mentions} - {""}
        changing = {mention.term.style for mention in mentions if mention.term.order}
        self.discrete = "shift" in changing or bool(clocks - {"t"})
        if len(clocks) > 1 or (self.discrete and changing - {"shift"}):
            raise Unreadable(f"It mixes derivatives with shifts, or two letters for time. {_EXAMPLE}")
        _refuse_false_products(text, mentions, self.discrete)
        self.clock = min(clocks, default="t")
        self.input_letter = next((letter for letter, role in roles.items() if role == "u"), None)
        inputs = [text[m.start : m.end] for m in mentions if m.term.signal == self.input_letter]
        self.step_or_input = inputs[0] if len(inputs) == 1 and re.fullmatch(_STEP, inputs[0]) else None
        self.style = "shift" if self.discrete else min(changing, default="primes")
        self.terms: dict[str, Term] = {}
        self._typed: dict[str, str] = {}
        for number, (start, end, (letter, order, _), _) in reversed(list(enumerate(mentions, 90_000))):
            self.terms[f"Y_{number}"] = Term(roles[letter], order, self.style)
            self._typed[f" Y_{{{number}}} "] = text[start:end]
            text = f"{text[:start]} Y_{{{number}}} {text[end:]}"
        self.text = text
        self.has_input = self.input_letter is not None
        self._sides: tuple[Node, ...] = ()

    def read(self, text: str, setting: Setting) -> Node:
        """The equation as it is printed, from its `text` with the names of parameters spelled out."""
        sides = re.split(r"==?", text.replace("&", ""))
        if len(sides) != 2:
            raise Unreadable(f"It needs one '='. {_EXAMPLE}")
        try:
            self._sides = tuple(parse(side, setting).tree for side in sides)
        except Unreadable as obstacle:
            typed = re.sub(
                r"(?:(?<![a-z]{2}) )?(Y_\{9\d{4}\}) ?",
                lambda match: self._typed[f" {match[1]} "],
                str(obstacle),
            )
            raise Unreadable(typed) from None
        if "x" in self.letters:
            raise Unreadable(
                "Its x could count time or be the input. Write t for time, u for the input, or another "
                "letter for a constant."
            )

        def printed(node: Node) -> Node:
            term = self.terms.get(spelling(node)) if isinstance(node, Name) else None
            return term_node(*term) if term else node

        return transform(Relation(self._sides, ("=",)), printed)

    @property
    def letters(self) -> set[str]:
        return set().union(*map(letters_in, self._sides)) - self.terms.keys()

    def _holds_term(self, node: Node) -> bool:
        return any(isinstance(part, Name) and spelling(part) in self.terms for part in walk(node))

    def _summands(self, node: Node, factors: tuple[Node, ...]) -> Iterator[tuple[Term | None, Node]]:
        """Each term with its coefficient, brackets multiplied out. What is free of y and u has no term."""
        if not self._holds_term(node):
            yield None, Product((*factors, node)) if factors else node
        elif isinstance(node, Name):
            yield self.terms[spelling(node)], Product((Number("1"), *factors))
        elif isinstance(node, Neg):
            yield from self._summands(node.operand, (*factors, Neg(Number("1"))))
        elif isinstance(node, Sum):
            for term in node.terms:
                yield from self._summands(term, factors)
        elif isinstance(node, Product) and len(inner := list(filter(self._holds_term, node.factors))) == 1:
            yield from self._summands(inner[0], (*factors, *(x for x in node.factors if x is not inner[0])))
        elif isinstance(node, Quotient) and not self._holds_term(node.denominator):
            yield from self._summands(node.numerator, (*factors, Quotient(Number("1"), node.denominator)))
        else:
            raise Unreadable(
                "It must be linear: a sum of constants times y, u and their derivatives or shifts."
            )

    def summands(self) -> list[tuple[Term | None, Node]]:
        """Of the right side less the left."""
        return [*self._summands(Neg(self._sides[0]), ()), *self._summands(self._sides[1], ())]

    def forcing(self) -> Node | None:
        """A formula that stands where the input would, as in y' + y = sin(t)."""
        free = [node for term, node in self.summands() if not term and not _is_nought(node)]
        return None if not free else free[0] if len(free) == 1 else Sum(tuple(free))

    def evaluated(self, evaluate: Evaluator) -> Equation:
        found: dict[str, dict[int, Scalar]] = {"y": {}, "u": {0: ONE} if self.forcing() else {}}
        for term, node in self.summands():
            if term and ("k" if self.discrete else "t") in letters_in(node):
                raise Unreadable("Its coefficients must be constants, and one of them depends on time.")
            if term:
                if not isinstance(value := evaluate(node), Scalar):
                    raise Unreadable("Its coefficients must be numbers, and one of them is a matrix.")
                found[term.signal][term.order] = found[term.signal].get(term.order, ZERO) + value
        orders = [order for own in found.values() for order, value in own.items() if not is_zero(value)]
        lowest = min(orders, default=0) if self.discrete else 0
        if max(orders, default=0) - lowest > MAX_SIZE:
            raise PastLimit(f"Its order passes the limit of {MAX_SIZE}.")
        powers = range(lowest, lowest + MAX_SIZE + 1)
        of_y, of_u = (Polynomial(found[signal].get(n, ZERO) for n in powers) for signal in "yu")
        if of_y.is_zero():
            raise Unreadable(f"Its terms in y cancel. {_EXAMPLE}")
        return Equation(*_leading_positive(-of_y, of_u), -lowest, self.style)


def _is_nought(node: Node) -> bool:
    node = node.operand if isinstance(node, Neg) else node
    return isinstance(node, Number) and not node.text.strip("0.")


def _leading_positive(of_y: Polynomial, of_u: Polynomial) -> tuple[Polynomial, Polynomial]:
    """As written, whichever side y stands on."""
    return (-of_y, -of_u) if reads_negative(of_y.leading) else (of_y, of_u)


def listed_values(text: str, equation: WrittenEquation | None) -> tuple[str, int]:
    """Initial values as a plain list, and the order or the step of the first. They may carry labels."""
    if "=" not in text or re.match(r"\s*y_?0\s*=\s*[\[(]", text):
        return text, 0
    values: dict[int, str] = {}
    discrete = equation.discrete if equation else None
    outputs = "".join(x for x in "xyθviqhφω" if not equation or x != equation.input_letter)
    for piece in filter(str.strip, re.split(r"[,;\n]|\band\b", _with_dot_commands(text).replace("−", "-"))):
        *labels, value = piece.split("=")
        for label in labels or [piece]:
            place = _place(label.strip(), discrete, outputs)
            if place is None or not labels or place in values:
                example = "y(0) = 1, y(1) = 0, or y(-1) = 1, y(-2) = 0" if discrete else "y(0) = 1, y'(0) = 0"
                raise Unreadable(f"'{piece.strip()[:40]}' is no further initial value. Write {example}.")
            values[place] = value
    first = min(values)
    if first not in (0, -len(values)) or max(values) - first >= len(values):
        raise Unreadable("One of the values is missing. List them without a gap, from 0 on or back from -1.")
    return f"[{'; '.join(f'({values[place]})' for place in sorted(values))}]", first


def _place(label: str, discrete: bool | None, outputs: str) -> int | None:
    if not (match := _LABELLED.fullmatch(label)):
        return None
    at, name = int(match["at"] or match["n"]), re.sub(r"_\w", "", match["name"] or "y")
    named = [m for m in _mentions(name, outputs) if not (name[: m.start] + name[m.end :]).strip()]
    if not named or (named[0].term.order if discrete else discrete is not None and at):
        return None
    return at or named[0].term.order
