"""Telling an answer from the working above it and the words below it. The key has no say in this."""

import re
from collections.abc import Callable, Iterator

from msgspec import Struct

from ltigrade.exams.exam import Student
from ltigrade.exams.submissions.answer_files.sign_offs import is_sign_off
from ltigrade.files.decoding import words
from ltigrade.files.spreadsheet_damage import Damaged
from ltigrade.grading.fields import Field
from ltigrade.notation.dialects.text import depth_change

_LONGEST = 20_000  # characters
_MOST_STATEMENTS = 12  # from the end, that are tried as the start of the answer
_LEAD_IN = re.compile(r"(?m)^((?:[^\W\d]+[ ,]+)*[^\W\d]{3,}:)[ \t]+(?=\S)")  # as in `Final answer: 12`
_REMARK = re.compile(r"(?m)(?:^|(?<=[\s;]))(?:%+|#+|//)(?= +[^\W\d]|[^\W\d]{3}).*$")
_ARROW = re.compile(r"(?m)^ *(?:=+>|-+>|[⇒→⟹∴•]|\*(?= ))[ ]*")
_BULLET = re.compile(r"(?m)^ *- +")  # or a minus sign
_QUOTED = re.compile(r"""(["'“*_`])(?=\S)((?:(?!\1).)+?)(?:\1|”)[;,]?""")
_OPTION = re.compile(r"\s*\(?[A-La-l][).]")
_UNFINISHED = re.compile(r"(?:[-+−*/^=&]|\.\.\.)\s*$")
_RULE = re.compile(r"\s*[-_─—]{2}[\s_─—-]*$")  # of a fraction that is drawn


class WorkedAnswer(Struct, frozen=True):
    """What stands under a label. `others` are pieces that could have been taken for the answer."""

    answer: str
    working: str = ""
    others: tuple[str, ...] = ()
    below: str = ""  # words after the answer that are no known sign-off
    sure: bool = True  # that no piece of the answer was set aside, nor any working left in it


def separated(text: str, field: Field, student: Student, fits: Callable[[str], bool]) -> WorkedAnswer:
    """The answer is the longest ending that `fits`: that is readable, and has the field's shape."""
    if len(text) > _LONGEST or not re.search(r"[\n\r:%#]|//|^([\"'“*_`•⇒→]|[-=]>|- )", text):
        return WorkedAnswer(text)
    body = _before_sign_off(text, student)
    listed = (_BULLET.sub("", body),) if _BULLET.search(body) else ()
    if fits(body):
        return WorkedAnswer(body, others=listed + _pieces(_statements(body)))
    plain = _ARROW.sub("", _REMARK.sub("", listed[0] if listed and field.kind == "choice" else body))
    statements = _statements(_LEAD_IN.sub("\\1\n", plain))
    end = len(statements)
    while end > 1 and _is_chat(statements[:end], field) and not fits(statements[end - 1]):
        end -= 1
    for start in range(max(0, end - _MOST_STATEMENTS), end):
        answer = _unquoted("".join(statements[start:end]).strip())
        if (start == 0 or _may_cut(statements[start - 1], statements[start], field)) and fits(answer):
            listing = field.kind in ("list", "vectors", "partitions", "coefficients", "condition", "points")
            runs_on = listing or statements[start].startswith(("+", "- ", "*", "/"))
            runs_on = runs_on or (field.kind == "choice" and bool(_OPTION.match(statements[start - 1])))
            sure = end == len(statements) and not (start and runs_on)
            above, below = ("".join(each).strip() for each in (statements[:start], statements[end:]))
            return WorkedAnswer(answer, above, listed + _pieces(statements), below, sure)
    bare_rows = not _is_scalar(field) and not re.search(r"[\[=]", body)
    return WorkedAnswer(body, others=_pieces(statements), sure=len(statements) < 2 or bare_rows)


def asides(typed: str, written: WorkedAnswer, with_working: bool) -> list[str]:
    """The statements under a label that are not its answer, or may be more than that."""
    if len(typed) > _LONGEST:
        return []
    statements = [each.strip() for each in _statements(typed)]
    if with_working and isinstance(typed, Damaged):
        return [*statements[-_MOST_STATEMENTS:], *typed.readings]
    above = len(_statements(written.working))
    spare = statements[: above * with_working] + statements[above + 1 :]
    return [each for each in spare if each != written.answer.strip()][-_MOST_STATEMENTS:]


def endings(statement: str) -> list[str]:
    """The statement, and what follows its words, as in `PS: the determinant is 12`."""
    breaks = [match.end() for match in re.finditer(r"[:=]\s*|^\S{1,6}\)\s+|[^\W\d]{2},?\s+", statement)]
    return [text for start in (0, *breaks[-4:]) if (text := statement[start:].strip())]


def _before_sign_off(text: str, student: Student) -> str:
    lines = text.splitlines()
    while lines[1:] and re.fullmatch(r"\s*(?:[-_=*]{3,}\s*)?", lines[-1]):  # a rule between two answers
        lines.pop()
    own = {*words(student.name), *words(student.id), *words(student.email)}
    for at, line in enumerate(lines[1:], 1):
        signed = len(line.strip()) > 2 and words(line) and own.issuperset(words(line))
        if _RULE.match(line) and not re.search(r"[^\W\d]{2}", "".join(lines[at + 1 : at + 2]) or "end"):
            continue  # a fraction's
        if is_sign_off(line) or (signed and (len(student.id) > 3 or not line.strip(" -").isdigit())):
            return "\n".join(lines[:at]).strip()
    return "\n".join(lines)


def _statements(text: str) -> list[str]:
    """Lines, each with those that an open bracket, a last operator or a fraction's rule joins to it."""
    statements: list[str] = []
    depth, joined = 0, False
    for line in text.strip().splitlines():
        if statements and (joined or _RULE.match(line) or not line.strip()):
            statements[-1] += line + "\n"
        else:
            statements.append(line + "\n")
        depth = max(depth + depth_change(line), 0)
        if line.strip():
            joined = depth > 0 or bool(_UNFINISHED.search(line) or _RULE.match(line))
    return statements


def _pieces(statements: list[str]) -> tuple[str, ...]:
    def each() -> Iterator[str]:
        last = statements[-_MOST_STATEMENTS:]
        yield from ("".join(last[start:]) for start in range(1, len(last)))
        yield from ("".join(last[:end]) for end in range(1, len(last)))
        yield from last

    return tuple(dict.fromkeys(map(str.strip, each()))) if statements[1:] else ()


def _is_scalar(field: Field) -> bool:
    return field.kind in ("number", "polynomial", "choice") or (field.kind, field.shape) == ("matrix", (1, 1))


def _may_cut(above: str, below: str, field: Field) -> bool:
    """Not between two bare rows, which may be one matrix with a row too many."""
    return (
        _is_scalar(field)
        or above.endswith(("\n\n", ":\n"))
        or bool(re.search(r"[\[=]|\\begin|[^\W\d]{5}", above + below))
    )


def _is_chat(statements: list[str], field: Field) -> bool:
    """Of the last one. Words can qualify a choice, so only an empty line sets them apart from one."""
    apart = field.kind != "choice" or any(each.endswith("\n\n") for each in statements[:-1])
    return apart and not re.search(r"[\d=^\[]", statements[-1])


def _unquoted(text: str) -> str:
    quoted = _QUOTED.fullmatch(text)
    return quoted[2] if quoted else text
