"""Saving and loading `exam.json`."""

from pathlib import Path

from ltigrade.errors import InputError
from ltigrade.exams.exam import FORMAT, Exam
from ltigrade.exams.upgrade import from_format_1
from ltigrade.files.records import load_record, save_record

EXAM_FILE = "exam.json"
_CURE = "Restore it from a copy."


def save_exam(exam: Exam, folder: str | Path) -> None:
    save_record(Path(folder) / EXAM_FILE, exam, indent=1)


def load_exam(folder_or_file: str | Path) -> Exam:
    place = Path(folder_or_file)
    if place.suffix.lower() == ".toml":
        raise InputError(f"{place} is a bank. Run `ltigrade make` on it, and name the folder that it writes.")
    path = place if place.is_file() else place / EXAM_FILE
    if (exam := load_record(path, Exam, FORMAT, _CURE)) is None:
        raise InputError(f"There is no {EXAM_FILE} in {place}. Name the folder that `ltigrade make` wrote.")
    if not exam.variants or len({variant.id for variant in exam.variants}) < len(exam.variants):
        raise InputError(f"{path} is damaged: it must list each variant once. {_CURE}")
    return from_format_1(exam) if exam.format == 1 else exam
