"""The forms on which answers come back, and the keys laid out as one of them."""

from pathlib import Path

from ltigrade.exams.exam import Exam, Variant
from ltigrade.exams.labels import file_name, labels
from ltigrade.exams.tables import csv_text
from ltigrade.exams.workbooks import workbook_bytes
from ltigrade.files import write_atomically
from ltigrade.problems.problem import problem


def write_forms(exam: Exam, folder: Path) -> None:
    """Write `answers.csv`, `answers.xlsx`, `key.csv` and `answers/ID.txt`."""
    columns = list(dict.fromkeys(label.text for variant in exam.variants for label in labels(variant)))
    header = ["id", "name", *columns]
    blank = [[variant.id, variant.name, *[""] * len(columns)] for variant in exam.variants]
    keyed = ([variant.id, variant.name, *map(_keys(variant).get, columns)] for variant in exam.variants)
    write_atomically(folder / "key.csv", csv_text(header, keyed, trusted_from=2))
    write_atomically(folder / "answers.csv", csv_text(header, blank))
    widths = [14, 24, *[30] * len(columns)]
    write_atomically(folder / "answers.xlsx", workbook_bytes("Answers", header, blank, widths))
    for variant in exam.variants:
        write_atomically(folder / "answers" / f"{file_name(variant.id)}.txt", answer_form(variant))


def answer_form(variant: Variant) -> str:
    """The text that one student fills in."""
    return f"id: {variant.id}\n" + "".join(f"{label.text}: \n" for label in labels(variant))


def _keys(variant: Variant) -> dict[str, str]:
    keys = {
        (question.id, part.id): problem(part.type, part.given).key()
        for question in variant.questions
        for part in question.parts
    }
    return {label.text: keys[label.question, label.part][label.field] for label in labels(variant)}
