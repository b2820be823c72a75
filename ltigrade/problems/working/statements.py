"""From the text of a page to its statements: chains of sides with `=` between them."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ltigrade.errors import Unreadable
from ltigrade.grading.result import split_lines
from ltigrade.notation.dialects.text import depth_change, outermost, plain, split
from ltigrade.notation.read import vocabulary
from ltigrade.notation.read.cleaning.characters import NOTHING, is_blank
from ltigrade.problems.formulas.vocabulary import FUNCTIONS

_LINKING = (
    "so|then|thus|hence|therefore|and|now|next|finally|also|let|take|choose|pick|with|where|for|since|because"
    "|get|gets|got|have|find|obtain|gives?|giving|yields?|becomes|is|are"
)
_EQUALS = r"(?<![<>!=])(?:[:&=]?=(?!>)|\\approx\0?|\\simeq\0?)"
_COMPARES = r"!=|≠|\\n?eq?(?![a-z])|\\[lg]eq?(?![a-z])|[<>]=?"
_REDUCES = r"~|\\sim(?![a-z])\0?|-+>|\\(?:to|(?:long)?rightarrow)(?![a-z])\0?"
_IMPLIES = r"<?=+>|[⇒⟹⇔⟺∴]|\\(?:implies|iff|(?:Long)?[Rr]ightarrow|Leftrightarrow|therefore)\0?|-+>"
_BETWEEN = (
    rf"{_IMPLIES}|~(?=\s*\[)|[,;]|:(?!=)|\.\s|\b(?:so|then|thus|hence|and|or|for|with|where|since|because)\s"
)
_OPENING = re.compile(r"\s*(?:(?:Step\s*)?\(?\d{1,2}[.):]|\(?[a-h]\)|[*>]+)\s+(?![-+*/=^])")
_REMARK = re.compile(r"(?m)(?:^|\s)(?:%+|#+|//)\s.*$")
_WORD = re.compile(r"(?<![\\\w])([^\W\d_][^\W\dA-Z_]+)[ ]+(?=[^\W\d]|[\\(\[|])")
_BARE_ROW = re.compile(r"[-+\d\s.,;/ij]+")
_MATRIX = re.compile(r"\[|\\begin")
_NO_CLAIM = re.compile(r"(?:all\s+)?[tkn]\s*(?:>=?|\\geq?\0?)\s*(?:0|[tk]_?0)\W*")
_AT_ONE_POINT = re.compile(
    r"(?:\A|\b(?:[Aa][ts]|[Ff]or|[Ww]hen|[Ww]ith|[Ii]f|[LlSs]et|[Pp]ut|lim)\s)\s*([tknsz]) *(?:=|-+>|\\to)"
)
_MARKS = {"\u0302": "hat", "\u0303": "hat", "\u0304": "hat", "\u0307": "'", "\u0308": "''"}
_COMMANDS = dict.fromkeys(("hat", "widehat", "tilde", "widetilde", "bar"), "hat") | {"dot": "'", "ddot": "''"}
_COMMAND = re.compile(rf"\\?\b({'|'.join(_COMMANDS)})(?:\{{(\\?\w+)\}}|\((\w+)\)|(?<=\w) ([A-Za-z])\b)(_\w)?")
_MATHS = {*vocabulary.FUNCTIONS, *vocabulary.NAMES, *FUNCTIONS, "dim"}


class Statement(NamedTuple):
    """With no first side, it goes on from the statement before. A `reduction` has ~ or → for its signs."""

    sides: tuple[str, ...]
    words: str = ""  # that lead up to the first side
    tentative: bool = False  # words around it may change what it says
    reduction: bool = False
    bound: tuple[str, str] = ("", "")  # the sign and the far side of an inequality after the last side


def passages(text: str) -> Iterator[tuple[list[int], str]]:
    """The numbers and the text of each line, with those that an open bracket or a last sign joins to it."""
    lines = [(n, line) for n, line in enumerate(split_lines(text), 1) if not is_blank(line)]
    if len(lines) > 1 and all(re.match(r"\s*[-•]\s", line) for _, line in lines):
        lines = [(n, line.lstrip()[1:]) for n, line in lines]
    start = 0
    while start < len(lines):
        end, depth = start + 1, depth_change(lines[start][1])
        while end < len(lines) and _runs_on(lines[end - 1][1], lines[end][1], depth):
            depth, end = depth + depth_change(lines[end][1]), end + 1
        yield [n for n, _ in lines[start:end]], "\n".join(line for _, line in lines[start:end])
        start = end


def _runs_on(above: str, line: str, depth: int) -> bool:
    if depth > 0:
        return "=" not in re.split(r"[\])]|\\end", line)[0]
    is_table = bool(_BARE_ROW.fullmatch(above) and _BARE_ROW.fullmatch(line))
    return is_table or (above.rstrip().endswith(("=", "+", "-", "*", "...")) and "=" not in line)


def _with_marks_spelled(text: str) -> str:
    """Â and \\hat{A} as Ahat, and ẋ as x'. The reader of answers drops such marks."""

    def command(match: re.Match[str]) -> str:
        letter, mark, index = match[2] or match[3] or match[4], _COMMANDS[match[1]], match[5] or ""
        return f"{letter}{mark}{index}" if mark == "hat" else f"{letter}{index}{mark}"

    apart = unicodedata.normalize("NFD", text)
    marked = re.sub(
        rf"(?<![a-z])([A-Za-z])([{''.join(_MARKS)}])(?![a-z])", lambda m: m[1] + _MARKS[m[2]], apart
    )
    return re.sub(r"('+)(_?\d)", r"\2\1", _COMMAND.sub(command, unicodedata.normalize("NFC", marked)))


def spelled(text: str) -> str:
    """With each symbol as one word of plain letters and digits: `\\lambda_{1}` as lambda1."""
    text = re.sub(r"(?<![A-Za-z])I(?:_\{?|)(\d)\}?", r"eye(\1)", text)
    text = re.sub(rf"\\({'|'.join(vocabulary.GREEK.values())})(?![a-z])", rf"{NOTHING}\1", text)
    text = re.sub(r"_(?:\{([\w,\0]+)\}|(\d+))", rf"\1\2{NOTHING}", text)
    return re.sub(r"\bdim\b", "rank", text.replace("_", ""))


def squashed(text: str) -> str:
    """What two spellings of one label have in common."""
    return re.sub(r"[\s*\0\\]", "", spelled(text)).translate(str.maketrans("[]{}", "()()"))


def in_plain(text: str) -> str:
    """The reader of answers would put a comma into `v1 = N v2 = …` if it saw how the line starts."""
    text = plain("; " + _with_marks_spelled(text))[2:]
    if first := re.match(r"\s*(\W?[A-Za-z]+)\0?_?\{?\d\}? *=", text):  # λ1 = 1 λ2 = 2
        return re.sub(rf"(?<=[\d\]]) +(?={re.escape(first[1])}\0?_?\{{?\d\}}? *=)", ", ", text)
    return text


def _has(pattern: str, text: str) -> bool:
    return next(outermost(pattern, text), None) is not None


def statements(passage: str) -> list[Statement]:
    try:
        text = in_plain(_REMARK.sub("", passage))
    except Unreadable:
        return []
    text = (text[opening.end() :] if (opening := _OPENING.match(text)) else text).strip().rstrip(".;,\\")
    text = re.sub(r"(^|=\s*)\|([^|=\[]*;[^|=\[]*)\|", r"\1det([\2])", text)
    if not _has(_EQUALS, text):
        if re.search(r"\[|\\begin", text) and not _WORD.search(text):
            return [_reduction(text)]
        text = re.sub(r"\s*:\s*|\s+(?:is|are)\b:?\s*", " = ", text, count=1)
    found, hedged = _pieces(text)
    point = _AT_ONE_POINT.search(text)  # after "at t = 0", y(t) = 1 is no identity

    def is_hedged(piece: str) -> bool:
        return hedged or bool(point and re.search(rf"(?<![a-z]){point[1]}(?![a-z]| *=)", piece))

    return [
        _reduction(piece)
        if _MATRIX.match(piece) and not _has(_EQUALS, piece)
        else _statement(piece, is_hedged(piece))
        for piece in found or [text] * bool(text)
    ]


def _reduction(text: str) -> Statement:
    text = re.sub(r"\s*\|\s*", ", " if "," in text else " ", text) if "\\begin" not in text else text
    return Statement(tuple(split(_REDUCES, text)), reduction=True)


def _pieces(text: str) -> tuple[list[str], bool]:
    """Those that hold an equation, and whether a condition stands beside them."""
    cuts = list(outermost(_BETWEEN, text))
    starts, ends = [0, *(cut.end() for cut in cuts)], [*(cut.start() for cut in cuts), len(text)]
    found: list[str] = []
    waiting, hedged, is_open = "", False, False
    for sign, start, end in zip(["", *(cut[0].strip() for cut in cuts)], starts, ends, strict=True):
        piece, lists = text[start:end].strip(), sign in (",", ";", "and", "or")
        if _has(_EQUALS, piece):
            whole = f"{waiting},{piece}" if waiting and sign == "," else piece
            found.insert(0 if sign == "for" else len(found), whole)  # v = … for λ = 2
            waiting, is_open = "", sign != "for"
        elif _has(_COMPARES, piece):
            hedged, is_open = hedged or not _NO_CLAIM.fullmatch(piece), False
        elif found and re.fullmatch(_REDUCES, sign) and _MATRIX.match(piece):
            found, is_open = [*found, piece], False
        elif piece and is_open and lists and not _prose(piece):
            found[-1] += (";" if sign == ";" else ",") + " " * (not text[start].isdigit()) + piece
        elif piece:
            is_item = re.fullmatch(r"\D{1,9}\d,?", squashed(piece))  # as in λ1, λ2 = 1, 2
            waiting, is_open = f"{waiting},{piece}".lstrip(",") if is_item else "", False
    return found, hedged


def _prose(text: str) -> list[re.Match[str]]:
    return [word for word in outermost(_WORD.pattern, text) if word[0].strip().lower() not in _MATHS]


def _relation(sign: str) -> str:
    return sign if sign[0] in "<>" else {"l": "<=", "g": ">="}.get(sign[1:2], "!=")


def _statement(piece: str, hedged: bool) -> Statement:
    ends = [0, *(end for sign in outermost(_EQUALS, piece) for end in sign.span()), len(piece)]
    sides = [piece[start:end].strip() for start, end in list(pairwise(ends))[::2]]
    bound = ("", "")
    for n, side in enumerate(sides if sides[1:] else []):
        if compared := next(outermost(_COMPARES, side), None):  # det(T) = 5 ≠ 0
            bound = (_relation(compared[0]), side[compared.end() :])
            sides = [*sides[:n], side[: compared.start()].strip()]
            break
    words = _prose(sides[0])
    cut = words[-1].end() if words else 0
    hedged = hedged or bool(words and not re.fullmatch(_LINKING, words[-1][0].strip().lower()))
    return Statement((sides[0][cut:], *sides[1:]), sides[0][:cut], hedged, bound=bound)
