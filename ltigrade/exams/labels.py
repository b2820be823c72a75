"""The names by which sheets and forms refer to answer fields, and by which files refer to students."""

import re
import unicodedata
from hashlib import blake2b
from typing import NamedTuple

from ltigrade.exams.exam import Part, Question, Variant
from ltigrade.grading.fields import ONLY

_RESERVED = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])(\..*)?", re.IGNORECASE)  # on Windows


class FieldLabel(NamedTuple):
    """`text` is `modes.a` where the part has one field (`ONLY`), and else such as `modes.b.T`."""

    text: str
    question: str
    part: str
    field: str


def part_labels(question: Question, part: Part) -> list[FieldLabel]:
    stem = question.label(part)
    return [
        FieldLabel(stem if field.name == ONLY else f"{stem}.{field.name}", question.id, part.id, field.name)
        for field in part.problem.fields
    ]


def working_label(part: str) -> str:
    """Under which a part's working stands among a student's answers, where it has a column of its own."""
    return f"{part} working"


def labels(variant: Variant) -> list[FieldLabel]:
    """Every answer field of a sheet, in order."""
    return [label for question, part in variant.parts for label in part_labels(question, part)]


def file_name(student_id: str) -> str:
    """A file's stem that is safe on every system: the id itself if it can be, and else marked by its hash."""
    plain = unicodedata.normalize("NFKD", student_id).encode("ascii", "ignore").decode()
    safe = re.sub(r"[^A-Za-z0-9@+_.-]", "_", plain).strip(".-")[:80]
    if safe and safe == student_id and not _RESERVED.fullmatch(safe):
        return safe
    digest = blake2b(student_id.encode("utf-8", "surrogatepass"), digest_size=4).hexdigest()
    return f"{safe.replace('.', '_') or 'student'}-{digest}"


def keys_of(variant: Variant) -> dict[str, str]:
    """The key to each field of a sheet, by label."""
    return {
        label.text: part.problem.key()[label.field]
        for question, part in variant.parts
        for label in part_labels(question, part)
    }
