"""Matrices that are written as linear equations: a model, a feedback law, or what a subspace obeys."""

import re
from itertools import pairwise

from ltigrade.notation.dialects.text import closing, outermost, plain, split

_DEVIATION = r"(?:\\?[dD]elta\0? ?|(?<![A-Za-z\\])d(?=[xuy]))"
_ACCENTED = r"\\(?:tilde|hat|bar|vec)\0? ?(?:\{([xuy])\}|([xuy]))"
_RATE = re.compile(
    r"(?:x(\d?)(?:'|\u0307|_?dot)|x(?:\u0307|_?dot)_?\{?(\d)\}?|\\dot\0? ?\{?x(\d?)\}?(?:_?\{?(\d)\}?)?"
    r"|x(\d?) ?/ ?dt|\\frac\{x(\d?)\}\{dt\})(?:\(t\))?"
)
_NEXT = re.compile(r"x(\d?)(?:[(\[][knt] ?\+ ?1[)\]]|_\{[knt] ?\+ ?1\}|\^\{?\+\}?)")
_TERM = re.compile(r"(?P<factor>[^xyzu]*?) ?\*? ?(?P<name>[xyzu]\d?)(?P<divisor> ?/ ?[\d.]+)?")
_SET = re.compile(r"\A\\?\{[^=]*?(?:[:|]|\\mid\0?)(.*?)\\?\}\Z|\A(?:the )?(?:plane|line|all x with) (.*)")

Form = dict[str, str]  # the coefficient of each letter, as it was typed


def _lines(text: str) -> list[list[str]]:
    """The sides of each equation, with x_{1}(t) and δx₁ as x1."""
    text = plain(text.replace("ẋ", "x\u0307"))
    text = re.sub(r"\\(?:begin|end)\{(?:aligned|align\*?|cases)\}|&(?= ?=)", "", text)
    text = re.sub(_DEVIATION, "", re.sub(_ACCENTED, r"\1\2", text))
    text = re.sub(r"([xuy])_(?:\{(\d)\}|(\d))", r"\1\2\3", text)
    text = re.sub(r"([xuy]\d?)(?:[(\[][tkn][)\]]|_[kn]\b|_\{[kn]\})", r"\1", text).strip(" \n.")
    if inner := _SET.fullmatch(text):
        text = inner[1] or inner[2] or ""
    return [split("=", line) for line in split(r"[,;\n]|\\\\|\band\b", text)]


def _negated(factor: str) -> str:
    return factor[1:] if factor.startswith("-") else f"-{factor}"


def _form(side: str) -> Form | None:
    """None unless each term is a multiple of another letter."""
    if side.startswith("-(") and closing(side, 1) == len(side) - 1:
        return (inner := _form(side[2:-1])) and {name: _negated(x) for name, x in inner.items()}
    cuts = [sign.start() for sign in outermost(r"(?<=[xyzu\d]) *[-+]", side)]
    form: Form = {}
    for start, stop in pairwise([0, *cuts, len(side)]):
        if (typed := re.sub(r"\A *(?:\+|(-))? *", r"\1", side[start:stop]).strip()) == "0":
            continue
        # The x of a matrix's name is no state.
        masked = re.sub(r"[A-Za-z]{3,}", lambda word: "_" * len(word[0]), typed)
        if not (term := _TERM.fullmatch(masked)) or term["name"] in form:
            return None
        factor = typed[: term.end("factor")]
        form[term["name"]] = factor + "1" * (factor in ("", "-")) + (term["divisor"] or "")
    return form


def _matrix(rows: list[Form], letter: str, count: int) -> str:
    """A lone row may have a matrix before the bare letter."""
    if len(rows) == 1 and letter in rows[0]:
        return rows[0][letter]
    names = [letter] if any(letter in row for row in rows) else [f"{letter}{n + 1}" for n in range(count)]
    return f"[{'; '.join(', '.join(f'({row.get(name, 0)})' for name in names) for row in rows)}]"


def _rows(numbered: list[tuple[str, str]], letters: set[str]) -> list[Form] | None:
    """The right sides in the order of their labels' numbers, if they hold only those letters."""
    numbers = sorted(number for number, _ in numbered)
    if numbers not in ([""], [str(n + 1) for n in range(len(numbers))]):
        return None
    forms = [_form(side) for _, side in sorted(numbered)]
    rows = [form for form in forms if form is not None and form.keys() <= letters]
    return rows if len(rows) == len(forms) else None


def _spellings(letter: str, count: int) -> set[str]:
    return {f"{letter}{n + 1}" for n in range(count)}


def model_matrices(text: str, discrete: bool, inputs: int) -> dict[str, str] | None:
    """A and B of the state equations, with C and D if there are output equations."""
    rates, outputs = [], []
    for label, *sides in filter(None, _lines(text)):
        if len(sides) == 1 and (rate := (_NEXT if discrete else _RATE).fullmatch(label)):
            rates.append(("".join(filter(None, rate.groups())), sides[0]))
        elif len(sides) == 1 and re.fullmatch(r"y\d?", label):
            outputs.append((label[1:], sides[0]))
        else:
            return None
    whole = len(rates) == 1 and not rates[0][0]
    letters = {"x"} if whole else _spellings("x", len(rates))
    letters |= {"u"} if whole or inputs == 1 else _spellings("u", inputs)
    top, bottom = _rows(rates, letters), _rows(outputs, letters)
    if not top or bottom is None:
        return None
    return {
        name: _matrix(rows, letter, count)
        for names, rows in (("AB", top), ("CD", bottom))
        for name, letter, count in zip(names, "xu", (len(rates), inputs), strict=True)
        if rows
    }


def feedback_gain(text: str, states: int) -> str | None:
    """The K of u = -Kx, from `u = -2x1 - 3x2` or `u = -[2 3]x`."""
    lines = _lines(text)
    if not all(len(sides) == 2 and re.fullmatch(r"u\d?(?:\^?\{?\*\}?)?", sides[0]) for sides in lines):
        return None
    laws = [(re.sub(r"\D", "", label), side) for label, side in lines]
    rows = _rows(laws, _spellings("x", states)) or (_rows(laws, {"x"}) if len(laws) == 1 else None)
    if not rows:
        return None
    return _matrix([{name: _negated(x) for name, x in row.items()} for row in rows], "x", states)


def constraints(text: str, size: int) -> str | None:
    """The M of Mx = 0, from `x1 + x2 = 0, x3 = 2x1`, or the same in x, y and z."""
    lines = _lines(text)
    # A lone letter, as in y = 0, may name the whole vector.
    is_spatial = size <= 3 and len({*re.findall(r"\b\d*([xyz])\b", " ".join(map(" ".join, lines)))}) > 1
    names = list("xyz"[:size]) if is_spatial else sorted(_spellings("x", size))
    rows = []
    for sides in lines:
        forms = [form for form in map(_form, sides) if form is not None and form.keys() <= {*names}]
        if len(forms) < max(len(sides), 2):
            return None
        rows += [", ".join(f"(({a.get(x, 0)}) - ({b.get(x, 0)}))" for x in names) for a, b in pairwise(forms)]
    return f"[{'; '.join(rows)}]" if rows else None
