"""Formulas by cases, as one formula with steps and impulses."""

import re
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.dialects.text import closing, outermost, split
from ltigrade.notation.logic import MIRRORED

MAX_CASES = 12
_CALL = re.compile(
    r"\\begin\{[dr]?cases\*?\}|(?i:\bpiecewise|\bwhere(?=\())\s*[(\[]|\\\{\s*\\begin\{array\}(?:\{\w*\})?"
)
_IF = r"\b(?:if|for|when|where|falls|wenn|f(?:ü|ue)r|si|para|pour|se|per)\b(?: all\b)?"
_ELSE = (
    r"\b(?:otherwise|else(?:where)?|o\.?w\b\.?|[Tt]rue"
    r"|sonst|sinon|ailleurs|altrimenti|altrove|en otro caso|si no)"
)
_SIGNS = {
    r"\\geq?(?:slant)?(?![a-z])|=>": ">=", r"\\leq?(?:slant)?(?![a-z])|=<": "<=", r"\\gt": ">", r"\\lt": "<",
    r"\\neq?(?![a-z])|≠|~=": "!=", r"\\(?:l|c)?dots\b|…": "...", "==": "=", r"\0": "",
}  # fmt: skip
_CONDITION = r"(?:-?[\d.]+ *(?:<=?|\\leq?\0?) *)?[tkn] *(?:[<>=!]=?|\\[gl]eq?\0?) *-?[\d.]+"
_REWORDINGS = [
    (rf"\Aif ({_CONDITION}) then (.+) else (.+)", r"\2 if \1; \3 otherwise"),
    (rf"({_CONDITION}),? (?:else|otherwise) (?=\S)(.+)", r"\1; \2 otherwise"),
    (
        rf"(?:\A|(?<=[\n;])|(?<=\. ))(?:[Ff]or )?({_CONDITION})[:,] *([^\n;]+?)(?:\. |\.?\Z|[\n;])",
        r"\2 if \1; ",
    ),
    (rf"({_CONDITION}) \((\S+) (?:before|otherwise)\)", r"\1; \2 otherwise"),
    (rf"({_CONDITION}) \((\S+ for {_CONDITION})\)", r"\1; \2"),
    (rf"({_CONDITION}),? (?:und|et|y|e|and) (?=[^;]*{_IF})", r"\1; "),
    (rf"(?<=\S)(?: \(({_CONDITION})\)| {{2}}({_CONDITION}))(?= *(?:[,;\n]|\Z))", r" if \1\2"),
]
_INDICATOR = re.compile(rf"(?:(?<=\*)|(?<=[\d)]))[(\[] *({_CONDITION}) *[)\]]|1_\{{({_CONDITION})\}}")
_BOUND = re.compile(r"[-+\w./*\\{} ]+")

_Case = tuple[str, str]  # a value and its condition


class _Range(NamedTuple):
    """From `low` up to, but without, `high`. A missing end is None."""

    low: str | None = None
    high: str | None = None


class _Cases:
    def __init__(self, discrete: bool, start: float | None) -> None:
        self.discrete, self.start = discrete, start
        self.letter = ""

    def _after(self, bound: str) -> str:
        """In continuous time, single points do not count."""
        if not self.discrete:
            return bound
        return str(int(bound) + 1) if re.fullmatch(r"-?\d{1,9}", bound) else f"{bound} + 1"

    def _comparisons(self, condition: str) -> Iterator[tuple[str, str]]:
        for clause in re.split(r"&&?|\band\b", condition):
            parts = [part.strip() for part in re.split(r"(<=|>=|!=|<|>|=)", clause.strip(" (){}"))]
            letters = [n for n, part in enumerate(parts) if part in (self.letter or "tkn") and len(part) == 1]
            if len(letters) != 1 or len(parts) not in (3, 5) or (len(parts) == 5 and letters != [2]):
                raise Unreadable(
                    f"The condition '{condition[:40]}' cannot be read. Write one such as 0 <= t < 2.", 0
                )
            self.letter = parts[n := letters[0]]
            yield from ([(MIRRORED[parts[n - 1]], parts[n - 2])] if n else [])
            yield from ([(parts[n + 1], parts[n + 2])] if n + 1 < len(parts) else [])

    def _ranges(self, condition: str) -> list[_Range]:
        for pattern, sign in _SIGNS.items():
            condition = re.sub(pattern, sign, condition)
        condition = re.sub(r"\bEq\((\w), *([^()]+)\)", r"\1 = \2", condition.strip(" ,;:")).removesuffix(". ")
        if listed := re.fullmatch(r"([tkn]) *= *(-?\d+(?: *, *-?\d+)*)(,? *\.\.\.)?\.?", condition):
            self.letter, points = listed[1], split(",", listed[2])
            if not listed[3]:
                return [_Range(point, self._after(point)) for point in points]
            if all(int(b) == int(a) + 1 for a, b in pairwise(points)):
                return [_Range(points[0])]
        found = _Range()
        for sign, bound in self._comparisons(condition.rstrip(".")):
            bound = bound.removesuffix(" s")
            if not _BOUND.fullmatch(bound):
                raise Unreadable(f"The bound '{bound[:40]}' cannot be read. Write a plain number.", 0)
            if sign == "!=":
                return [_Range(high=bound), _Range(self._after(bound))]
            if sign in (">", ">=", "="):
                found = found._replace(low=self._after(bound) if sign == ">" else bound)
            if sign in ("<", "<=", "="):
                found = found._replace(high=bound if sign == "<" else self._after(bound))
        return [found]

    def indicator(self, condition: str) -> str:
        return f"({' + '.join(self._window(span) for span in self._ranges(condition))})"

    def _window(self, span: _Range) -> str:
        low, high = (end and f"step({self.letter} - ({end}))" for end in span)
        if self.discrete and span.low and span.high == self._after(span.low):
            return f"delta({self.letter} - ({span.low}))"
        return f"({low or 1} - {high})" if high else low or "1"

    def formula(self, cases: list[_Case]) -> str:
        """The first case that applies counts."""
        if len(cases) > MAX_CASES:
            raise PastLimit(f"This passes the limit of {MAX_CASES} cases.", 0)
        rest = [value for value, condition in cases[-1:] if re.fullmatch(f"{_ELSE}[ .,]*", condition.strip())]
        spans: list[tuple[str, _Range]] = []
        for value, condition in cases[: len(cases) - len(rest)]:
            for span in self._ranges(condition):
                # In t < 1, t < 2, the second case starts where the first ends.
                own = span
                if spans and spans[0][1].low is None and span.low is None:
                    span = span._replace(low=spans[-1][1].high)
                elif spans and spans[0][1].high is None and span.high is None:
                    span = span._replace(high=spans[-1][1].low)
                with suppress(ValueError, ZeroDivisionError):  # bounds in letters are taken on trust
                    if (
                        span != own
                        and span.low
                        and span.high
                        and Fraction(span.low[:20]) >= Fraction(span.high[:20])
                    ):
                        raise Unreadable(f"The case '{condition[:40]}' lies within an earlier one.", 0)
                spans.append((value, span))
        self._refuse_gaps([span for _, span in spans], bool(rest))
        windows = [(value, self._window(span)) for value, span in spans if span.low != span.high]
        windows += [(value, f"(1 - {' - '.join(window for _, window in windows) or 0})") for value in rest]
        terms = [f"({value})*{window}" for value, window in windows if value.strip() != "0"]
        return f"({' + '.join(terms) or 0})"

    def _refuse_gaps(self, spans: list[_Range], has_rest: bool) -> None:
        """Where the bounds are numbers, each time needs one case."""
        with suppress(ValueError, ZeroDivisionError):
            bounds = [[None if end is None else Fraction(end[:20]) for end in span] for span in spans]
            ends = {end for pair in bounds for end in pair if end is not None}
            first = min(ends, default=0) if self.start is None else self.start
            for time in (first, *(end for end in ends if end > first)):
                count = sum(
                    (low is None or low <= time) and (high is None or time < high) for low, high in bounds
                )
                start = f"{self.letter} = {float(time):g}"
                if count > 1:
                    raise Unreadable(f"Two cases hold from {start} on. Give just one.", 0)
                if not (count or has_rest):
                    raise Unreadable(f"No case holds from {start} on. Give just one.", 0)


def _case(text: str) -> _Case | None:
    """`value if condition`, `value, condition` or `h(0) = value`."""
    if match := re.fullmatch(r"[A-Za-z]\w*[(\[](-?\d{1,4})[)\]]\s*=([^=<>]+)", text):
        return match[2], f"# = {match[1]}"
    marks = list(outermost(f"&|{_IF}|(?={_ELSE})|,", text))
    if not marks:
        return None
    value = re.sub(r"^[^=<>]*=", "", text[: marks[0].start()]).strip(" ,")
    condition = re.sub(rf"^(?:[\s,&]|{_IF})*", "", text[marks[0].start() :])
    return (value, condition) if value and re.search(rf"[<>=≠]|\\[glnGL]|{_ELSE}", condition) else None


def _listed(text: str) -> list[_Case] | None:
    """Cases in words. A comma parts two of them only after a whole one."""
    pieces: list[str] = []
    lines = [split(r",|\band\b(?= *[A-Za-z]\w*[(\[])", line) for line in split(r";|\n|\\\\", text)]
    if sum(map(len, lines)) > 4 * MAX_CASES:
        return None
    for line in lines:
        for n, piece in enumerate(line):
            if n and (not _case(pieces[-1]) or re.fullmatch(r"-?\d+|\.\.\.|\\l?dots|…", piece)):
                pieces[-1] += f", {piece}"
            else:
                pieces.append(piece)
    cases = [case for piece in pieces if (case := _case(piece))]
    if len({name[1] for piece in pieces if (name := re.match(r"(\w+)(?:[(\[][^=]*)? *=(?!=)", piece))}) > 1:
        return None  # the entries of a vector, each with its range
    letter = re.search(r"(?<![A-Za-z\\])[tkn](?![A-Za-z])", " ".join(condition for _, condition in cases))
    if len(cases) < max(len(pieces), 2) or not letter:
        return None
    return [(value, condition.replace("#", letter[0])) for value, condition in cases]


def _of_call(opening: str, inside: str) -> list[_Case] | None:
    if opening.startswith("\\"):
        rows = [_case(row) for row in split(r"\\\\(?:\[\w+\])?", inside)]
        return [row for row in rows if row] if all(rows) else None
    if not (items := split(",", inside)):
        return None
    if opening.endswith("["):  # Mathematica's, whose default is 0
        pairs = [split(",", pair[1:-1]) for pair in split(",", items[0][1:-1])]
        pairs.append([(items[1:] or ["0"])[0], "True"])
    elif opening.startswith("P"):  # SymPy's
        pairs = [split(",", pair[1:-1]) for pair in items]
    else:  # MATLAB's and Maple's, with the condition first
        pairs = [[value, condition] for condition, value in zip(items[::2], items[1::2], strict=False)]
        pairs += [[items[-1], "True"]] * (len(items) % 2)
    return [(pair[0], pair[1]) for pair in pairs] if all(len(pair) == 2 for pair in pairs) else None


def _in_one_form(text: str) -> str:
    """Other ways of saying `value if condition; value otherwise`."""
    text = re.sub(r"([tkn]) *(?:\\in\0?|in) *\[(-?[\d.]+), *(-?[\d.]+)[)\[]", r"\2 <= \1 < \3", text)
    text = re.sub(r"(?m)^ *\\?\{ *(?=[^{}\n]*$)", "", text) if text.count("{") > 1 + text.count("}") else text
    for pattern, replacement in _REWORDINGS:
        text = re.sub(pattern, replacement, text)
    return text


def from_cases(text: str, discrete: bool, start: float | None) -> str:
    """`start` is the time from which the cases must hold. If it is None, the first of them says."""

    def written(cases: list[_Case]) -> str:
        counts_steps = any(re.search(r"(?<![A-Za-z\\])[kn](?![A-Za-z])", condition) for _, condition in cases)
        return _Cases(discrete or (start is None and counts_steps), start).formula(cases)

    text = _INDICATOR.sub(lambda match: _Cases(discrete, start).indicator(match[1] or match[2]), text)
    calls = list(_CALL.finditer(text))[:64]
    for call in reversed(calls):
        opening = text.find("\\begin", call.start()) if call[0].startswith("\\") else call.end() - 1
        end = closing(text, opening)
        if end < 0 or not (cases := _of_call(call[0], text[call.end() : end])):
            return text
        after = text.find("}", end) if call[0].startswith("\\") else end
        text = text[: call.start()] + written(cases) + text[after + 1 :]
    braced = re.fullmatch(r"([^{}]*=)?\s*\\?\{(.*?)(?:\\?\})?\s*", text, re.DOTALL)
    inside = braced[2] if braced and braced[2].count("{") == braced[2].count("}") else text
    cases = None if calls else _listed(_in_one_form(inside))
    return ((braced and braced[1]) or "") + written(cases) if cases else text
