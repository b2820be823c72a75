"""The forms on which answers come back, and the keys laid out as one of them."""

from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from ltigrade.exams.exam import Exam, Variant
from ltigrade.exams.labels import file_name, part_labels
from ltigrade.exams.tables import csv_text
from ltigrade.exams.workbooks import workbook_bytes
from ltigrade.files import write_atomically
from ltigrade.parallel import in_parallel
from ltigrade.problems.problem import problem

_CHUNK = 25  # variants: about a second's work


def write_forms(exam: Exam, folder: Path) -> None:
    """Write `answers.csv`, `answers.xlsx`, `key.csv` and `answers/ID.txt`."""
    chunks = [exam.variants[at : at + _CHUNK] for at in range(0, len(exam.variants), _CHUNK)]
    sheets = list(zip(exam.variants, chain.from_iterable(in_parallel(_keys_of, chunks)), strict=True))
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


def _keys_of(variants: Sequence[Variant]) -> list[dict[str, str]]:
    """Each variant's keys, by label."""
    return [
        {
            label.text: problem(part.type, part.given).key()[label.field]
            for question in variant.questions
            for part in question.parts
            for label in part_labels(question, part)
        }
        for variant in variants
    ]
