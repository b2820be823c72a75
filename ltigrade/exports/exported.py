"""What every export starts from, and what it gives back."""

import io
import stat
import zipfile
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from ltigrade.exams.exam import Exam
from ltigrade.exams.marking.records.adjustments import adjusted, described
from ltigrade.exams.marking.records.decisions import load_decisions
from ltigrade.exams.store import load_exam


class Exported(NamedTuple):
    content: bytes
    table: Sequence[Sequence[str]]  # what the file holds, under a row of headings
    warnings: Sequence[str]


def exam_as_marked(place: Path, results: Path) -> tuple[Exam, list[str]]:
    """The exam with the changes of points and tolerance that its grading has made, and those in words."""
    exam, adjustments = load_exam(place), load_decisions(results).adjustments
    variants = tuple(adjusted(variant, adjustments) for variant in exam.variants)
    return replace(exam, variants=variants), described(adjustments)


def zipped(files: Mapping[str, bytes], executable: Collection[str] = ()) -> bytes:
    """The same bytes on every system and at any time."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, or else the permissions are ignored
            entry.external_attr = (stat.S_IFREG | (0o755 if name in executable else 0o644)) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
