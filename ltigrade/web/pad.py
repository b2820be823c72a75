"""The server's side of the pad for working, in `pad.html`."""

import re
from collections.abc import Sequence
from contextlib import suppress
from string import ascii_uppercase
from typing import Any

from flask import get_template_attribute
from werkzeug.datastructures import MultiDict

from ltigrade.algebra.limits import MAX_CHARACTERS, work_limit
from ltigrade.documents.pages.working import TypesetLine, typeset_lines
from ltigrade.errors import InputError, LtigradeError
from ltigrade.grading.options import Options
from ltigrade.grading.result import Line
from ltigrade.notation.dialects.text import split
from ltigrade.notation.message import Message
from ltigrade.notation.style import Style, calling_the_basis
from ltigrade.notation.tree import Items, Node, Relation, Words
from ltigrade.problems.core.instance import READING_WORK
from ltigrade.problems.formulas.reading import read_formula
from ltigrade.problems.problem import Problem
from ltigrade.problems.working.lines import MAX_LINES, check_working, is_too_long
from ltigrade.problems.working.on_paper import on_paper
from ltigrade.problems.working.statements import Statement, passages, spelled, statements

_LETTERS = {*ascii_uppercase, *"uvxy", "lambda"} - {"I"}
_SYMBOL = re.compile(r"(?:lambda|alpha|beta|Phi|(?<![a-z])[A-Za-z])(?:(?:hat)?\d*(?:dot)+|hat\d*|\d+)")
_DERIVED = re.compile(r"([uxy]\d*|[A-Za-z]\d?(?=\0?'+\())\0?('+)")
_SIGNAL = re.compile(
    r"(?<![A-Za-z])((?:Phi|beta|alpha|[A-Zfghpuxy])(?:hat)?\d*(?:dot)*)\0?\(\0?(?:[tksz0]|lambda)\0?\)"
)


def posted_working(form: "MultiDict[str, str]") -> str:
    """Cut short past the limit, so that it is still refused as too long."""
    return form.get("working", "").replace("\r\n", "\n")[: MAX_CHARACTERS + 5000].rstrip()


def require_one_page(page: str) -> None:
    if is_too_long(page):
        raise InputError(
            f"Working may have {MAX_LINES} lines and {MAX_CHARACTERS:,} characters. Shorten yours."
        )


def _side(text: str) -> Node:
    if (items := split(",", text))[1:]:
        return Items(tuple(map(_side, items)))
    text = _DERIVED.sub(lambda found: found[1] + "dot" * len(found[2]), spelled(text))
    signals = dict.fromkeys(_SIGNAL.findall(text), "t")
    return read_formula(text, {*_LETTERS, *_SYMBOL.findall(text), *signals}, signals) if text else Words("")


def _claim(statement: Statement) -> Node:
    label, rest = statement.sides[0], list(map(_side, statement.sides[1:]))
    first = Words(label) if re.fullmatch("[A-Za-z][a-z]{6,}", label) else _side(label)  # as "eigenvalues"
    return Relation((first, *rest), ("->" if statement.reduction else "=",) * len(rest)) if rest else first


def readings(page: str) -> tuple[TypesetLine, ...]:
    """How lines are read while they are typed. It is not given the problem, so it tells nothing of a key."""
    require_one_page(page)
    lines = []
    with work_limit(10 * READING_WORK):
        for numbers, passage in passages(page):
            reading: Node | None = None
            with suppress(LtigradeError):
                claims = [_claim(each) for each in statements(passage) if each.sides[1:] or each.reduction]
                reading = Items(tuple(claims)) if claims[1:] else next(iter(claims), None)
            lines.append(on_paper(Line(numbers[0], "correct", reading=reading)))
    return typeset_lines(lines, page, judged=False)


def judged(problem: Problem, page: str, options: Options, style: Style) -> tuple[TypesetLine, ...]:
    with calling_the_basis(style.basis):
        return typeset_lines(check_working(problem, page, options).lines, page)


def _summary(lines: Sequence[TypesetLine]) -> str:
    verdicts = {line.verdict for line in lines}
    if None in verdicts:
        return ""
    if slips := [line.line for line in lines if line.verdict == "slip" and (line.reading or line.feedback)]:
        text = "Look again at {slips#line|lines} {slips}.{follows? Lines marked ↳ follow from there.}"
        return Message(text, slips=slips, follows="follows" in verdicts).text
    if "follows" in verdicts:
        return "There is no slip, but the errors of your rounding have built up."
    if "correct" not in verdicts:
        return "Nothing here could be checked. Write each claim as a name, = and a value."
    return "Every line that could be checked is right." if "unread" in verdicts else "Every line is right."


def marked_lines(lines: Sequence[TypesetLine]) -> dict[str, Any]:
    """What the pad's script needs to show them."""
    pieces = {name: get_template_attribute("working.html", name) for name in ("reading", "sign", "remark")}
    shown = [
        {"line": line.line, "verdict": line.verdict}
        | {name: piece(line).strip() for name, piece in pieces.items()}
        for line in lines
    ]
    return {"lines": shown, "summary": _summary(lines)}
