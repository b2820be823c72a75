"""Making an exam from a bank: drawing every sheet, issuing it with its forms, and then working its key."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec import Struct, structs

from ltigrade.documents.booklets import check_engine, check_templates, write_documents
from ltigrade.documents.typesetting.binding import KEYS, MARKERS_KEY, SHEETS, Document
from ltigrade.documents.typesetting.content import Design, rooms_for
from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import Bank, load_bank
from ltigrade.exams.drawing.give_aways import give_aways
from ltigrade.exams.drawing.picker import Measure
from ltigrade.exams.drawing.variants import Drawn, Spread, draw_variants, lettered_versions
from ltigrade.exams.exam import FORMAT, Exam, Student
from ltigrade.exams.roster.roster import MAX_STUDENTS, Roster, read_roster
from ltigrade.exams.store import EXAM_FILE, save_exam
from ltigrade.exams.submissions.forms import filled_forms, write_forms, write_key_table
from ltigrade.files.cache import Cache
from ltigrade.files.staging import Staging, staging_in
from ltigrade.parallel import Workers
from ltigrade.phrases import abridged
from ltigrade.progress import announce
from ltigrade.scans.layout import LAYOUT_FILE, MAX_COPIES
from ltigrade.suggestions import did_you_mean
from ltigrade.workflows.making.issued import (
    issued_exam,
    keep_copy,
    note_issue,
    printed_layout,
    stale_files,
    start_from,
    with_issued,
)

_KEYS: dict[str, tuple[Document, ...]] = {"full": (KEYS, MARKERS_KEY), "brief": (KEYS,), "none": ()}
_SHEETS_PER_WORKER = 10  # fewer would not repay its start
_READY = "The sheets are ready: {path}."
_KEYS_FOLLOW = "If this run stops before their keys are written, run it again."


class Made(Struct, frozen=True):
    """What `make` did."""

    folder: Path
    sheets: int
    kept: int  # of the sheets, those that were issued before and still have the same problems
    points: float
    engine: str
    spreads: tuple[Spread, ...]
    warnings: tuple[str, ...]
    columns: str = ""  # which of the roster's were taken for ids, names and emails


def make(
    bank: str | Path,
    *,
    roster: str | Path | None = None,
    variants: int | None = None,
    seed: str | int | None = None,
    out: str | Path | None = None,
    engine: str = "auto",
    force: bool = False,
    templates: str | Path | None = None,
    encoding: str | None = None,
    id_column: str | None = None,
    scannable: bool = False,
    copies: int | None = None,
    keys: str = "full",
) -> Made:
    """Draw a different sheet for each student, and write the sheets, keys, answer forms and `exam.json`.

    Run again into the same folder, it adds late students and keeps everyone else's problems, and works only
    on what has changed. If it fails or is interrupted, the folder stays as it was or, once the sheets are
    written, lacks just their keys.

    Args:
        bank: A TOML file, or the name of a bundled bank.
        roster: A class list as CSV, TSV, xlsx or ods. Without `variants`, each student gets a sheet.
        variants: A number of lettered versions (A, B, …), for students to share on paper.
        seed: One seed and roster give one exam on any machine. By default the folder's own seed is used, or
            a secret one is drawn. It is kept in `exam.json`.
        out: The folder to write to. By default, the bank's name followed by `-exam`.
        engine: "latex", "typst", "none" for the LaTeX sources alone, or "auto" for TeX where it works.
        force: Allow problems that were already issued to be replaced or removed.
        templates: A folder of templates that take the place of the shipped ones, and of the bank's.
        encoding: The roster's code page, if it is not Unicode.
        id_column: The heading of the roster's column of ids, if another is taken.
        scannable: Put codes on every page, by which `scan` knows it. The folder's sheets then keep them.
        copies: How many numbered copies of scannable versions to print. By default, one for each student.
        keys: "full" for worked keys and the marker's key, "brief" for the main results alone, or "none".

    Returns:
        The `folder`, the number of `sheets`, how many were `kept`, the `points` of a sheet, the `engine`
        used, each problem's spread of effort in `spreads`, the roster's `columns`, and any `warnings`.

    Raises:
        InputError: The bank, the roster or the request is at fault. The message says where and why.
    """
    check_engine(engine)
    if keys not in _KEYS:
        raise InputError(f"There are no keys '{keys}'. {did_you_mean(str(keys), _KEYS)}")
    if seed == "":
        raise InputError("The seed is empty. Give some text, or leave it out to have a secret one drawn.")
    _check_class(roster, variants)
    source = load_bank(bank)
    folder = Path(out if out is not None else f"{Path(bank).stem}-exam")
    overrides = Path(templates) if templates is not None else source.templates
    with staging_in(folder) as staging, ExitStack() as ending:
        old, lettered = issued_exam(folder, force), variants is not None
        start = start_from(old, source, None if seed is None else str(seed), lettered, folder, force)
        printed = printed_layout(folder, force)
        scannable = scannable or bool(printed and start.issued)
        _check_printing(scannable, copies, lettered, engine)
        check_templates(overrides)
        class_list = old.class_list if old and start.issued else ()
        known = [each.id for each in (class_list if lettered else start.issued)]
        listed = Roster(class_list) if roster is None else read_roster(roster, encoding, id_column, known)
        holders = listed.students if variants is None else lettered_versions(variants)
        warnings = list(listed.notices)
        students, issued = with_issued(holders, start.issued, force, warnings)

        cache = Cache(folder, staging.new)
        workers = ending.enter_context(closing(Workers(len(students) // _SHEETS_PER_WORKER)))
        measured = cache.load("efforts", dict[bytes, Measure])
        drawn = draw_variants(source, start.seed, students, issued, measured, workers)
        cache.save("efforts", drawn.measures)
        exam = _exam(source, start.seed, drawn, listed.students if lettered else None)
        warnings += (*source.warnings, *give_aways(source.for_seed(start.seed)), *drawn.warnings)
        now = {variant.id: variant.questions for variant in exam.variants}
        if any(now[variant.id] != variant.questions for variant in issued):
            warnings.append(
                "The issued sheets keep their numbers, but now have the bank's new wording or marking."
            )

        design = Design(rooms_for(drawn.examples, exam.style), overrides, scannable)
        key_design = design._replace(brief=keys == "brief")
        if overrides:
            _try_out(exam, _KEYS[keys], key_design, engine)
        sheets = write_documents(exam, [SHEETS], design, engine, cache, workers)
        if scannable:
            from ltigrade.scans.printing import add_codes

            wanted = copies or len(exam.class_list)
            warnings += add_codes(
                exam, sheets.written.sheets, printed, wanted, bool(overrides), cache, workers
            )
        write_forms(exam, staging.new, sheets.written.fields)
        if (folder / EXAM_FILE).is_file() and (old is None or len(issued) < len(old.variants)):
            warnings.append(
                f"The exam that was replaced is kept as {folder / keep_copy(folder, staging.new)}."
            )
        stale = set(stale_files(old, printed, exam, cache, has_pdfs=engine != "none"))
        warnings += (*_issue(exam, staging, cache, stale), *sheets.warnings)
        ready = _READY.format(path=folder / ("tex/sheets.tex" if engine == "none" else "sheets.pdf"))
        announce(f"{ready} {_KEYS_FOLLOW}" if _KEYS[keys] else ready, warnings)

        setter = "typst" if sheets.engine == "typst" else engine
        worked = write_documents(exam, _KEYS[keys], key_design, setter, cache, workers)
        write_key_table(exam, staging.new, worked.written.fields)
        staging.install(())
    warnings += (each for each in worked.warnings if each not in warnings)
    count, points = len(students), exam.variants[0].points
    return Made(
        folder, count, len(issued), points, sheets.engine, drawn.spreads, tuple(warnings), listed.columns
    )


def _exam(bank: Bank, seed: str, drawn: Drawn, class_list: tuple[Student, ...] | None) -> Exam:
    """With a `class_list`, even an empty one, the variants are lettered versions."""
    lettered = class_list is not None
    return Exam(
        format=FORMAT,
        title=bank.title,
        course=bank.course,
        seed=seed,
        variants=tuple(structs.replace(v, code=v.id) if lettered else v for v in drawn.variants),
        lettered=lettered,
        instructions=bank.instructions,
        paper=bank.paper,
        style=bank.style,
        fingerprint=bank.fingerprint(),
        figures=dict(bank.figures),
        class_list=class_list or (),
    )


def _try_out(exam: Exam, keys: Sequence[Document], design: Design, engine: str) -> None:
    """Set one variant's keys, so that a fault in a user's template shows before any sheet is issued."""
    with TemporaryDirectory(prefix="ltigrade-") as name:
        first, cache = structs.replace(exam, variants=exam.variants[:1]), Cache(Path(name), Path(name))
        write_documents(first, keys, design, engine, cache, Workers())


def _issue(exam: Exam, staging: Staging, cache: Cache, stale: set[Path]) -> list[str]:
    """Put the sheets, their forms and `exam.json` in place. Gives the warnings."""
    save_exam(exam, staging.new)
    note_issue(exam, cache)
    filled = filled_forms(staging.folder)
    for path in filled:
        (staging.new / path).unlink(missing_ok=True)
    staging.install([EXAM_FILE], stale.difference(filled))
    if (staging.folder / LAYOUT_FILE).is_file() and (staging.folder / "scans").is_dir():
        from ltigrade.scans.store import Scans

        Scans(staging.folder).add(())  # pages of sheets that were replaced are now listed as unknown
    if not filled:
        return []
    return [f"Answers or marks are filled in already, so these stay as they are: {abridged(filled, 1)}."]


def _check_class(roster: str | Path | None, variants: int | None) -> None:
    if roster is None and variants is None:
        raise InputError(
            "Give either a roster (--roster FILE), for a sheet for each student, or a number of lettered"
            " versions (--variants N)."
        )
    if variants is None:
        return
    if isinstance(variants, bool) or not isinstance(variants, int) or not 1 <= variants <= MAX_STUDENTS:
        raise InputError(f"variants must be a whole number from 1 to {MAX_STUDENTS:,}, not {variants!r}.")


def _check_printing(scannable: bool, copies: int | None, lettered: bool, engine: str) -> None:
    if scannable and engine == "none":
        raise InputError("Page codes are put on PDFs, and the engine 'none' makes none. Choose another.")
    if copies is None:
        return
    if not (scannable and lettered):
        raise InputError("--copies numbers the copies of lettered versions. Add --variants and --scannable.")
    if isinstance(copies, bool) or not isinstance(copies, int) or not 1 <= copies <= MAX_COPIES:
        raise InputError(f"copies must be a whole number from 1 to {MAX_COPIES:,}, not {copies!r}.")
