"""The forms on which answers come back, and the keys laid out as one of them."""

from collections.abc import Iterable
from pathlib import Path

from ltigrade.exams.exam import Exam
from ltigrade.exams.labels import file_name, keys_of
from ltigrade.files.atomic import write_atomically
from ltigrade.files.tables import csv_text
from ltigrade.files.workbooks import workbook_bytes


def write_forms(exam: Exam, folder: Path, solved: Iterable[dict[str, str]] | None = None) -> None:
    """Write `answers.csv`, `answers.xlsx`, `key.csv` and `answers/ID.txt`. `solved` spares solving."""
    sheets = list(zip(exam.variants, solved or map(keys_of, exam.variants), strict=True))
    columns = list(dict.fromkeys(label for _, keys in sheets for label in keys))
    header = ["id", "name", *columns]
    blank = [[variant.id, variant.name, *[""] * len(columns)] for variant in exam.variants]
    keyed = ([variant.id, variant.name, *map(keys.get, columns)] for variant, keys in sheets)
    write_atomically(folder / "key.csv", csv_text(header, keyed, trusted_from=2))
    write_atomically(folder / "answers.csv", csv_text(header, blank))
    widths = [14, 24, *[30] * len(columns)]
    write_atomically(folder / "answers.xlsx", workbook_bytes("Answers", header, blank, widths))
    for variant, keys in sheets:
        write_atomically(folder / "answers" / f"{file_name(variant.id)}.txt", answer_form(variant.id, keys))


def answer_form(student_id: str, labels: Iterable[str]) -> str:
    """The text that one student fills in."""
    return f"id: {student_id}\n" + "".join(f"{label}: \n" for label in labels)
