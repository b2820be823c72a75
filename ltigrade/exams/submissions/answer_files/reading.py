"""Finding the text under each label of a student's file, and what may have been missed."""

import re
from collections.abc import Iterator

from msgspec import Struct

from ltigrade.exams.exam import Part, Variant
from ltigrade.exams.roster.columns import Identity
from ltigrade.exams.roster.roles import role_of
from ltigrade.exams.submissions.answer_files.numbering import Found, Numbering, bare, is_like_a_label
from ltigrade.exams.submissions.answer_files.passages import COMMENT, ITEM, Passage, passages_of
from ltigrade.exams.submissions.answer_files.writer import writer_of
from ltigrade.exams.submissions.headings import Headings
from ltigrade.exams.submissions.submission import Unread
from ltigrade.files.faults import FileFault
from ltigrade.files.spreadsheet_damage import Damaged
from ltigrade.files.texts.reading import read_text
from ltigrade.files.texts.typography import PICTURE
from ltigrade.phrases import listed, shortened

MAX_LINES = 20_000

_MOST_ABOVE = 20  # lines above the first label that are tried as answers
_RESULT = re.compile(r"=\s*[-\[\d]| \d\d?/\d\d?(?![/\d])")
_MATHEMATICS = re.compile(r"[=^\[]|(?<![\w)])[-−]\d|\d/\d+(?![/\d])|(?:^|:| - )\W*\d{1,3}(?:[.,]\d+)?\W*$")


class AnswerFile(Struct, frozen=True):
    """`answers` are by label, and hold the labels that the file has. An answer keeps the working above it."""

    identity: Identity
    variant: str
    answers: dict[str, str]
    notices: tuple[str, ...]


def read_answer_file(data: bytes, sheet: Variant, source: str) -> AnswerFile:
    """Raises `InputError` if the file has no text, or no label."""
    read = read_text(data, source)
    answers, notices = read_answers(read.text, sheet, Headings(sheet.parts), source, source)
    return AnswerFile(*writer_of(read.text), answers, (*read.notices, *notices))


def read_answers(
    text: str, sheet: Variant, headings: Headings, source: str, name: str
) -> tuple[dict[str, str], list[str]]:
    """Answers by label, and notices. Raises `InputError` if there is no label.

    Those name the file as `source`, and what a student reads has it as `name`.
    A field without an answer is `Unread` if the file has text, or a picture, that may be meant for it.
    """
    lines = text.split("\n")
    if len(lines) > MAX_LINES:
        raise FileFault("{file} is over the limit of {limit:,} lines.", source, limit=MAX_LINES)
    passages = passages_of(lines, Numbering(sheet, headings), headings)
    if not any(passage.label for passage in passages):
        raise FileFault(
            "{file} has no line that starts with a label, such as '{label}:'.",
            source,
            label=headings.labels[0],
        )
    strays = [line for passage in passages for line in _strays(passage)]
    notices = [f"{source}: '{shortened(line.strip(), 60)}' has no label of this exam." for line in strays[:3]]
    answers: dict[str, str] = {}
    # Where a part has both, the sheet's number heads the working, and our label the answer.
    labelled = [(passage.found, passage) for passage in passages if passage.found and passage.label]
    shifted = bool(_strays(passages[0])) and not (
        passages[-1].text or any(f.rest.strip() for f, _ in labelled)
    )
    for found, passage in sorted(labelled, key=lambda each: each[0].kind == "exact"):
        if found.kind == "misspelt":
            notices.append(f"{source}: a misspelt label was taken for {found.label}.")
        for label, answer in headings.spread(found.label, passage.text).items():
            if answer and answers.get(label) not in (None, "", answer):
                reason = "It is answered more than once, and it is not clear which answer counts."
                answer = Damaged(answer, reason, (str(answers[label]),))
            if answer and shifted:
                answer = Damaged(answer, "Each answer may stand above its label, and not below it.")
            answers[label] = _doubted(answer, found, passage, bool(strays)) or answers.get(label, "")
    return answers | dict(_unread(sheet, headings, passages, answers, strays, name)), notices


def _strays(passage: Passage) -> list[str]:
    """Lines that seem to be answers, and belong to no part."""
    if passage.label:
        unknown = [line for line in passage.lines[1:] + passage.beyond if is_like_a_label(line)]
        if passage.type in ("written", "choice"):
            return [line for line in unknown if not ITEM.match(bare(line))]
        return [line for line in unknown if not (passage.steps and re.match(r"\s*\(?\d\d?\)", line))]
    lines = [line for line in passage.lines + passage.beyond if not role_of(line.partition(":")[0][:60])]
    return [
        line
        for line in lines
        if is_like_a_label(line) or (_MATHEMATICS.search(line) and not COMMENT.match(line))
    ]


def _doubted(answer: str, found: Found, passage: Passage, has_strays: bool) -> str:
    """An answer that may have been misplaced or misread is `Damaged`, so that it is never marked wrong."""
    if not answer or isinstance(answer, Damaged):
        return answer
    if PICTURE in answer:
        return Damaged(answer.replace(PICTURE, "[picture]"), "Some of the answer is a picture or a link.")
    if any(re.search(r"\d", line) for line in passage.beyond):
        return Damaged(answer, "The answer may be in the code or the cell that follows this.")
    if _has_several_cells(passage):
        return Damaged(answer, "Its row has several cells, and it is not clear which is the answer.")
    if passage.type not in ("written", "choice") and _is_lettered_list(passage):
        return Damaged(answer, "Its lines are lettered, and the letters may be read as part of it.")
    if found.dashed and re.match(r"[\d.(]|e(xp)?\b", answer):
        return Damaged(answer, "The dash after the label may be a minus sign.", (f"-{answer}",))
    if found.kind == "misspelt" or (has_strays and found.kind == "number"):
        return Damaged(answer, "The label is not the sheet's, so this may be meant for another part.")
    return answer


def _is_lettered_list(passage: Passage) -> bool:
    return "b" in passage.items and bool(re.match(r"\s*\(?[b-z]\)\s", passage.text.rpartition("\n")[2]))


def _has_several_cells(passage: Passage) -> bool:
    """As in a table with a column of working or points. Several rows may be a matrix."""
    return "\t" in passage.text and "\n" not in passage.text and not re.search(r"\[[^]]*\t", passage.text)


def _line_for(part: Part, name: str, passages: list[Passage]) -> str | None:
    """A line that names the part, or that stands above every label and may be its answer."""
    named = re.compile(rf"(?<![\w.]){re.escape(name)}(?:\.\w+)?[\"']?\s*[:=] *\S", re.I)
    choices = [field.name for field in part.problem.fields if field.kind == "choice"]
    for line in passages[0].lines[-_MOST_ABOVE:]:
        text = bare(line).rpartition(":")[2].strip()
        if (COMMENT.match(line) and _RESULT.search(line)) or (
            0 < len(text) < 80 and part.problem.read(dict.fromkeys(choices, text), part.options)
        ):
            return line
    lines = (line for passage in passages for line in passage.lines + passage.beyond)
    return next(filter(named.search, lines), None)


def _unread(
    sheet: Variant,
    headings: Headings,
    passages: list[Passage],
    answers: dict[str, str],
    strays: list[str],
    source: str,
) -> Iterator[tuple[str, Unread]]:
    everywhere = ""
    filled = [passage for passage in passages if passage.label and passage.text]
    if strays:
        everywhere = f"{source} has a line that belongs to no part: {shortened(strays[0].strip(), 200)}"
    elif any(PICTURE in line for passage in passages for line in passage.lines + passage.beyond):
        everywhere = f"{source} has a picture or a link, which only a person can read."
    elif len(filled) == 1 and filled[0] is passages[-1] and filled[0].loose and len(passages) > 2:
        everywhere = f"{source} has all its answers under {filled[0].label}."
    elif row := next(filter(_has_several_cells, filled), None):
        everywhere = f"{source} has several cells in the row of {row.label}."
    labelled = {headings.part_of(passage.label) for passage in passages}
    headed = {
        passage.found.question.id
        for passage in passages
        if passage.found and not passage.label and passage.text
    }
    loose = [passage for passage in passages if passage.label and passage.may_hold_more(headings)]
    under = tuple(dict.fromkeys(headings.part_of(passage.label) for passage in loose))
    ended = any(line.strip() for passage in loose for line in passage.beyond)
    for question, part in sheet.parts:
        name = question.label(part)
        for label in (each for each in headings.spread(name, "") if not answers.get(each)):
            if everywhere:
                yield label, Unread.because(everywhere)
            elif name not in labelled and question.id in headed:
                reason = f"{source} has text under this problem's number, without the letter of a part."
                yield label, Unread.because(reason)
            elif line := _line_for(part, name, passages):
                yield (
                    label,
                    Unread.because(
                        f"{source} has a line that may be meant for it: {shortened(line.strip(), 200)}"
                    ),
                )
            elif under and label not in answers:
                reason = f"{source} has no label for it, but has several lines under {listed(under)}."
                yield label, Unread.because(reason, under=() if ended else under)
