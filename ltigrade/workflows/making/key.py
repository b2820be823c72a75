"""One student's full key, from `exam.json` alone."""

import re
from pathlib import Path

from ltigrade.documents.booklets import ENGINES, booklet_pdf, check_engine, check_templates
from ltigrade.documents.typesetting.binding import KEYS
from ltigrade.documents.typesetting.content import Design
from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Variant
from ltigrade.exams.labels import file_name
from ltigrade.exams.store import load_exam
from ltigrade.files.atomic import write_atomically
from ltigrade.suggestions import did_you_mean


def write_key(
    folder: Path, who: str, out: Path | None, engine: str, templates: Path | None
) -> tuple[Path, list[str]]:
    """`who` is a student's id, or the variant that a sheet prints. Gives the file and the warnings."""
    check_engine(engine, [name for name in ENGINES if name != "none"])
    check_templates(templates)
    exam = load_exam(folder)
    variant = _sheet(exam, who.strip(), folder)
    path = out or Path()
    if path.is_dir():
        path /= f"key-{file_name(variant.id)}.pdf"
    elif path.suffix.lower() != ".pdf":
        raise InputError(f"A key is a PDF, and {path} is not named as one. End the name in .pdf.")
    pdf, warnings = booklet_pdf(exam, variant, KEYS, Design(templates=templates), engine)
    write_atomically(path, pdf)
    return path, warnings


def _sheet(exam: Exam, who: str, folder: Path) -> Variant:
    by_id = {variant.id.casefold(): variant for variant in exam.variants}
    by_code = {variant.code.casefold(): variant for variant in exam.variants}
    name = re.sub(r"-\d+$", "", who) if exam.lettered else who  # A-2 is a copy of A
    if variant := (by_code | by_id).get(name.casefold()):
        return variant
    near = did_you_mean(who, [variant.id for variant in exam.variants])
    if exam.lettered:
        raise InputError(f"The keys of {folder} go by lettered versions, and '{who[:40]}' is none. {near}")
    raise InputError(f"No sheet of {folder} has the id or the variant '{who[:40]}'. {near}")
