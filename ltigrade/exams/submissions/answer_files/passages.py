"""Cutting a student's text into passages, at each label."""

import re
from collections.abc import Iterable
from itertools import takewhile
from string import ascii_lowercase

from msgspec import Struct, field

from ltigrade.exams.exam import Question
from ltigrade.exams.submissions.answer_files.numbering import ROMAN, Found, Numbering, bare, is_like_a_label
from ltigrade.exams.submissions.answer_files.sign_offs import is_sign_off
from ltigrade.exams.submissions.answer_files.writer import about
from ltigrade.exams.submissions.headings import Headings
from ltigrade.files.texts.typography import CELL_END
from ltigrade.notation.dialects.text import depth_change

COMMENT = re.compile(r"\s*(%+|#|//|>) ?")
ITEM = re.compile(r"\(?([a-z]|[ivx]{2,4}|\d\d?)[.)]\s+\S", re.I)  # of a list

_LISTS = (tuple(ascii_lowercase), ROMAN, tuple(map(str, range(1, 100))))
_LOOK_AHEAD = 200  # lines


class Passage(Struct):
    """A label and the lines under it. `found` is None for what stands above the first label."""

    found: Found | None
    comment: str = ""  # the mark that its label's line starts with
    lines: list[str] = field(default_factory=list)
    beyond: list[str] = field(default_factory=list)  # lines after its cell or comment has ended
    closed: bool = False
    depth: int = 0  # of open brackets
    steps: int = 0  # the last number of a list of steps in its working
    signed: bool = False  # whether a sign-off has begun
    loose: bool = False  # whether it has lines that may be another part's answer
    items: set[str] = field(default_factory=set)  # the letters and numbers that start its lines

    @property
    def label(self) -> str:
        return self.found.label if self.found else ""

    @property
    def text(self) -> str:
        return "\n".join(self.lines).strip()

    @property
    def is_named(self) -> bool:
        """By our label, and not by the sheet's number."""
        return self.found is not None and self.found.kind in ("exact", "loose")

    @property
    def type(self) -> str | None:
        if self.found is None:
            return None
        question = self.found.question
        return next((part.type for part in question.parts if question.label(part) == self.label), None)

    def owns(self, line: str, found: Found) -> bool:
        """Whether what looks like a label may be an essay's heading or item, or a chosen option."""
        item = ITEM.match(bare(line))
        if self.type == "choice" and re.fullmatch(
            r"[A-L]", bare(line).strip()
        ):  # though a problem has that id
            return True
        if self.type == "choice" and item and found.kind == "letter":
            return self.is_named or bool(self.items and item[1].isupper())
        if self.type != "written" or found.kind == "exact":
            return False
        if self.is_named:
            return bool(item) or found.kind in ("letter", "number")
        mark = item[1].lower() if item else ""
        return any(mark in marks and self.items >= {*marks[: marks.index(mark)]} for marks in _LISTS)

    def may_hold_more(self, headings: Headings) -> bool:
        """Than its own part's answer. A line for each of the part's fields is not more."""
        texts = headings.spread(self.label, self.text).values()
        return self.loose and (any(map(str.strip, self.beyond)) or any("\n" in text for text in texts))

    def add(self, line: str) -> None:
        started = any(map(str.strip, self.lines))
        comment = COMMENT.match(line)
        if self.comment and comment and comment[1][0] == self.comment:
            line = line[comment.end() :]
        elif line.strip() and self.lines and self.comment:  # code, or the text under a heading
            is_code = self.comment in "%/" or (self.found and self.found.kind == "exact")
            self.closed = self.closed or bool(started and is_code)
            self.comment = ""
        if line == CELL_END or (
            re.fullmatch(r"\s*([-*_=])\1{2,}\s*", line) and not "".join(self.lines[-1:]).strip()
        ):
            self.closed = self.closed or started
            return
        self.signed = self.signed or (started and is_sign_off(line))
        if (step := re.match(r"\s*\(?(\d\d?)[.)]\s+[^\W\d]", line)) and self.label and self.lines:
            self.steps = int(step[1])
        if item := ITEM.match(bare(line)):
            self.items.add(item[1].lower())
        if line.strip() and not self.signed and (is_like_a_label(line) or (started and self.depth <= 0)):
            self.loose = True
        self.depth += depth_change(line)
        (self.beyond if self.closed else self.lines).append(line)


def passages_of(lines: list[str], numbering: Numbering, headings: Headings) -> list[Passage]:
    """An answer runs on to the next label, and over what only looks like one, as a numbered step does."""
    filled = [line for line in lines if line.strip()]
    finds = [numbering.find(line, None) for line in filled]
    answered = {
        headings.part_of(found.label)
        for found, below in zip(finds, [*finds[1:], None], strict=False)
        if found
        and found.kind == "exact"
        and (found.rest.strip() or (below is None and found is not finds[-1]))
    }
    passages = [Passage(None)]
    question: Question | None = None
    for at, line in enumerate(lines, 1):
        passage = passages[-1]
        found = numbering.find(line, question) if line.strip() else None
        if found and passage.owns(line, found):
            below = (numbering.find(each, question) for each in lines[at : at + _LOOK_AHEAD])
            found = found if _moves_on(found, passage, filter(None, below), headings) else None
        if found and _is_meant(found, line, passages, answered, headings):
            question = found.question
            comment = COMMENT.match(line)
            for each in numbering.inline(found):
                passages.append(Passage(each, comment[1][0] if comment else ""))
                passages[-1].add(each.rest)
                question = each.question
        elif not (any(about(line)) and (passage.found is None or re.search("[:：]", line))):
            passage.add(line)
    return passages


def _moves_on(found: Found, passage: Passage, below: Iterable[Found], headings: Headings) -> bool:
    """Under the sheet's numbering, an item is the label of a later part, unless that label comes again."""
    if passage.is_named or passage.type == "choice":
        return False
    order = headings.parts
    part = headings.part_of(found.label) or found.question.label(found.question.parts[0])
    nearby = takewhile(lambda each: found.kind != "letter" or each.question is found.question, below)
    return order.index(part) > order.index(passage.label) and not any(
        each.question is found.question and each.label == found.label for each in nearby
    )


def _is_meant(
    found: Found, line: str, passages: list[Passage], answered: set[str], headings: Headings
) -> bool:
    passage = passages[-1]
    if found.kind == "exact":
        return True
    part = headings.part_of(found.label)
    parts = [part] if part else [found.question.label(each) for each in found.question.parts]
    if found.kind in ("loose", "misspelt"):
        return found.label != passage.label and (part not in answered or found.label != part or ":" in line)
    if found.kind == "full":
        return passage.depth <= 0 or bool(found.rest.strip())
    if answered.issuperset(parts):
        return False
    if passage.depth > 0 and not (found.rest.strip() and re.match(r"\s*\(|[^\n]{1,3}[.:]", bare(line))):
        return False
    if any(each.text and headings.part_of(each.label) in parts for each in passages[-200:]):
        return False
    if found.kind == "letter":
        return True
    number = re.match(r"\W*(\d+)(\t?)", bare(line))
    if number and (
        int(number[1]) == passage.steps + 1 > 1 or (number[2] and passage.label and "\t" in passage.text)
    ):
        return False
    is_an_answer = passage.label and not passage.text and not found.rest.strip()  # `2.` under its label
    return not (
        is_an_answer or (passage.found and passage.found.question is found.question and passage.label)
    )
