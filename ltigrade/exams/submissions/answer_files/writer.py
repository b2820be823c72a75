"""What a student's file says of who wrote it."""

import re
from collections.abc import Iterator

from ltigrade.exams.roster.columns import Identity
from ltigrade.exams.roster.roles import role_of
from ltigrade.exams.submissions.answer_files.numbering import bare
from ltigrade.files.decoding import tidy

_MOST_LINES = 2000
_ABOUT = dict.fromkeys(("number", "id", "registrar", "student", "login"), "id") | {
    role: role for role in ("name", "email", "variant")
}


def about(line: str) -> Iterator[tuple[str, str]]:
    """What a line such as `id: 1002`, `Name: Jo Bell, ID 1002` or `Jo Bell, id: 1002` says of its writer."""
    if len(line) > 300:
        return
    pieces = re.split(
        r"(?:[,;|]\s*|\s{2,}|(?<![:：])\t(?=.*[:：]))(?=[^:：,;]{1,30}[:：]|(?i:id) )", bare(line)
    )
    for at, piece in enumerate(pieces):
        match = re.match(r"([^:：=\t]{1,60})[:：=\t](.*)", piece) or re.fullmatch(
            r"(\D{1,30}?)[ #-]+(\S*\d{3}\S*) *", piece
        )
        role = _ABOUT.get(role_of(tidy(match[1])) or "") if match else None
        if match and role:
            yield role, tidy(match[2]).strip("\"'`*;, ")
        elif at == 0 and not (piece.istitle() and re.fullmatch(r"[^\W\d]+(?:[ .'-]+[^\W\d]+)+", piece)):
            return


def writer_of(text: str) -> tuple[Identity, str]:
    """Who the text says wrote it, and on which variant."""
    said: dict[str, str] = {}
    for line in text.split("\n")[:_MOST_LINES]:
        for role, value in about(line):
            said[role] = said.get(role) or value
    student_id, name = said.get("id", ""), said.get("name", "")
    if " " in student_id and not re.search(r"\d", student_id):  # as in `Student: Jo Bell`
        student_id, name = "", name or student_id
    if " " in student_id and len(numbers := re.findall(r"[\w@.-]*\d{3}[\w@.-]*", student_id)) == 1:
        student_id = (
            numbers[0] if re.search(r"[^\W\d]{2}", student_id.replace(numbers[0], "")) else student_id
        )
    elif not student_id and (both := re.fullmatch(r"(\D+?)[ ,(-]+(\w*\d{3}\w*)\)?", name)):
        name, student_id = both.groups()
    return Identity((student_id,), name, said.get("email", "")), said.get("variant", "")
