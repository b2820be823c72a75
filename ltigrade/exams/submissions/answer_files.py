"""Reading the text file that one student hands back: an `id:` line, then a `label:` line a field."""

import re

from msgspec import Struct

from ltigrade.errors import InputError
from ltigrade.exams.roster.columns import Identity, role_of
from ltigrade.exams.submissions.headings import Headings
from ltigrade.files.decoding import decode, is_fence, tidy

MAX_ANSWER_FILE_BYTES = 2_000_000

_LABELLED = re.compile(r"([^:：]{1,200})[:：](.*)")
_LIKE_A_LABEL = re.compile(r"[^\W\d][\w-]*(\.[\w-]+)+")
_ABOUT = {
    "number": "id",
    "id": "id",
    "student": "id",
    "login": "id",
    "name": "name",
    "email": "email",
    "variant": "variant",
}


class AnswerFile(Struct, frozen=True):
    """`answers` are by label, and hold only the labels that the file has."""

    identity: Identity
    variant: str
    answers: dict[str, str]
    notices: tuple[str, ...]


def read_answer_file(data: bytes, headings: Headings, source: str, encoding: str | None = None) -> AnswerFile:
    """An answer runs on to the next label. Raises `InputError` if the file is not text or has no label."""
    if len(data) > MAX_ANSWER_FILE_BYTES:
        raise InputError(
            f"{source} is over the limit of {MAX_ANSWER_FILE_BYTES // 10**6} MB for an answer file."
        )
    decoded = decode(data, source, encoding)
    notices = list(decoded.notices)
    about: dict[str, str] = {}
    entries: list[tuple[str, list[str]]] = []
    for number, line in enumerate(decoded.text.splitlines(), 1):
        match = _LABELLED.match(line)
        head, rest = (tidy(match[1]), match[2]) if match else ("", "")
        if label := headings.named(head):
            entries.append((label, [rest]))
        elif role := _ABOUT.get(role_of(head) or ""):
            about[role] = about.get(role) or tidy(rest)
        else:
            if _LIKE_A_LABEL.fullmatch(head):
                notices.append(f"{source}, line {number}: the exam has no label '{head}'.")
            if entries and not is_fence(line):
                entries[-1][1].append(line)
    if not entries:
        raise InputError(f"{source} has no line that starts with a label, such as '{headings.labels[0]}:'.")
    answers: dict[str, str] = {}
    for heading, lines in entries:
        for label, text in headings.spread(heading, "\n".join(lines).strip()).items():
            if text and answers.get(label) not in (None, "", text):
                notices.append(f"{source} answers {label} more than once. The last answer counts.")
            answers[label] = text or answers.get(label, "")
    identity = Identity((about.get("id", ""),), about.get("name", ""), about.get("email", ""))
    return AnswerFile(identity, about.get("variant", ""), answers, tuple(notices))
