"""The forms on which answers come back, and the keys laid out as one of them."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam
from ltigrade.exams.labels import file_name
from ltigrade.exams.roster.roles import role_of
from ltigrade.files.atomic import write_atomically
from ltigrade.files.decoding import decode, read_file
from ltigrade.files.tables import csv_text, read_tables
from ltigrade.files.workbooks import workbook_bytes

_HOW_TO = """\
# Type each answer after its label, and leave the labels as they are. A matrix is typed [1, 2; 3, 4].
# An answer may run over several lines. If you show working, put the answer last, on a line of its own.
# Leave a label empty to skip that part. Hand in this file itself, and not a PDF or a photograph of it.

"""


def write_forms(exam: Exam, folder: Path, labels: Sequence[Collection[str]]) -> None:
    """Write `answers.csv`, `answers.xlsx`, `answers/ID.txt` and `marks.xlsx`, given each variant's labels."""
    columns = _columns(labels)
    header = ["id", "name", *columns]
    blank = [[variant.id, variant.name, *[""] * len(columns)] for variant in exam.variants]
    write_atomically(folder / "answers.csv", csv_text(header, blank))
    widths = [14, 24, *[30] * len(columns)]
    write_atomically(folder / "answers.xlsx", workbook_bytes("Answers", header, blank, widths))
    write_atomically(folder / "marks.xlsx", _marks_form(exam))
    for variant, own in zip(exam.variants, labels, strict=True):
        who = f"id: \nname: \nvariant: {variant.id}\n" if exam.lettered else f"id: {variant.id}\n"
        form = _HOW_TO + who + "".join(f"{label}: \n" for label in own)
        write_atomically(folder / "answers" / f"{file_name(variant.id)}.txt", form)


def write_key_table(exam: Exam, folder: Path, keys: Sequence[Mapping[str, str]]) -> None:
    """Write `key.csv`, given each variant's keys by label."""
    columns = _columns(keys)
    rows = ([v.id, v.name, *map(own.get, columns)] for v, own in zip(exam.variants, keys, strict=True))
    write_atomically(folder / "key.csv", csv_text(["id", "name", *columns], rows, trusted_from=2))


def _columns(labels: Sequence[Collection[str]]) -> list[str]:
    return list(dict.fromkeys(label for own in labels for label in own))


def _marks_form(exam: Exam) -> bytes:
    points = {question.label(part): part.points for each in exam.variants for question, part in each.parts}
    who = ["id", "name", *["variant"] * exam.lettered]
    students = exam.class_list if exam.lettered else exam.variants
    widths = [14, 24, *(max(len(heading) + 3, 10) for heading in (*who[2:], *points))]
    rows = ([student.id, student.name] for student in students)
    return workbook_bytes("Marks", [*who, *points], rows, widths, points)


def filled_forms(folder: Path) -> list[Path]:
    """Those that somebody has filled in, which `make` must not replace. Paths are relative to the folder."""
    forms = [folder / "answers.csv", folder / "answers.xlsx", folder / "marks.xlsx"]
    forms += sorted(folder.glob("answers/*.txt"))
    return [path.relative_to(folder) for path in forms if path.is_file() and not _is_blank(path)]


def _is_blank(path: Path) -> bool:
    """When in doubt, a form is not blank."""
    try:
        data = read_file(path)
        if path.suffix == ".txt":
            lines = [line.strip() for line in decode(data, path.name).text.splitlines()]
            typed = (line for line in lines if line not in _HOW_TO.splitlines() and not line.endswith(":"))
            return all(line.startswith(("id:", "variant:")) for line in typed)
        return all(
            table.headings[:2] == ["id", "name"]
            and not any(cell.strip() for row in table.rows for cell in row.cells[2:])
            for table in read_tables(data, path.name, role_of)
        )
    except InputError:
        return False
