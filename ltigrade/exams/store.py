"""Saving and loading `exam.json`."""

from pathlib import Path

import msgspec

from ltigrade.errors import InputError
from ltigrade.exams.exam import FORMAT, Exam
from ltigrade.files import write_atomically

EXAM_FILE = "exam.json"


class _Versioned(msgspec.Struct):
    format: int


def save_exam(exam: Exam, folder: str | Path) -> None:
    text = msgspec.json.format(msgspec.json.encode(exam), indent=1)
    write_atomically(Path(folder) / EXAM_FILE, text + b"\n")


def load_exam(folder_or_file: str | Path) -> Exam:
    place = Path(folder_or_file)
    path = place if place.is_file() else place / EXAM_FILE
    if not path.is_file():
        raise InputError(f"There is no {EXAM_FILE} in {place}. Name the folder that `ltigrade make` wrote.")
    data = path.read_bytes()
    try:
        # An editor may have saved it with a byte order mark, or as UTF-16.
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        version = msgspec.json.decode(text, type=_Versioned).format
        if version != FORMAT:
            raise InputError(
                f"{path} has format {version}, and this ltigrade reads format {FORMAT}. Upgrade ltigrade."
            )
        exam = msgspec.json.decode(text, type=Exam)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"{path} is damaged or is not an exam: {error}. Restore it from a copy.") from None
    if not exam.variants or len({variant.id for variant in exam.variants}) < len(exam.variants):
        raise InputError(f"{path} is damaged: it must list each variant once. Restore it from a copy.")
    return exam
