"""One student's full key, from `exam.json` alone."""

from pathlib import Path

from ltigrade.documents.booklets import ENGINES, booklet_pdf, check_engine, check_templates
from ltigrade.documents.typesetting.binding import KEYS
from ltigrade.documents.typesetting.content import Design
from ltigrade.errors import InputError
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
    by_id = {variant.id.casefold(): variant for variant in exam.variants}
    by_code = {variant.code.casefold(): variant for variant in exam.variants}
    if (variant := (by_code | by_id).get(who.strip().casefold())) is None:
        near = did_you_mean(who, [variant.id for variant in exam.variants])
        raise InputError(f"No sheet of {folder} has the id or the variant '{who[:40]}'. {near}")
    pdf, warnings = booklet_pdf(exam, variant, KEYS, Design(templates=templates), engine)
    write_atomically(path := out or Path(f"key-{file_name(variant.id)}.pdf"), pdf)
    return path, warnings
