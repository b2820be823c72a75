"""Making an exam from a bank: drawing every sheet, and writing it with its key and its forms."""

from collections.abc import Iterator, Sequence
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

from msgspec import Struct, structs

from ltigrade.documents.booklets import write_documents
from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import Bank, load_bank
from ltigrade.exams.drawing.give_aways import give_aways
from ltigrade.exams.drawing.variants import Spread, draw_variants, lettered_versions
from ltigrade.exams.exam import FORMAT, Exam, Student, Variant
from ltigrade.exams.labels import file_name
from ltigrade.exams.roster.roster import MAX_STUDENTS, Roster, read_roster
from ltigrade.exams.store import EXAM_FILE, load_exam, save_exam
from ltigrade.exams.submissions.forms import filled_forms, write_forms
from ltigrade.files.atomic import write_atomically
from ltigrade.files.staging import staging_in
from ltigrade.generator.seeds import new_seed
from ltigrade.phrases import abridged
from ltigrade.scans.layout import LAYOUT_FILE, MAX_COPIES, SPARE_FILE, Layout, load_layout
from ltigrade.suggestions import did_you_mean

_ENGINES = ("auto", "latex", "typst", "none")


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


class _Start(NamedTuple):
    """What a run takes over from the exam that is already in the folder."""

    seed: str
    issued: tuple[Variant, ...] = ()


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
) -> Made:
    """Draw a different sheet for each student, and write the sheets, keys, answer forms and `exam.json`.

    Run again into the same folder, it adds late students and keeps everyone else's problems. If it fails or
    is interrupted, the folder stays as it was.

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

    Returns:
        The `folder`, the number of `sheets`, how many were `kept`, the `points` of a sheet, the `engine`
        used, each problem's spread of effort in `spreads`, the roster's `columns`, and any `warnings`.

    Raises:
        InputError: The bank, the roster or the request is at fault. The message says where and why.
    """
    if engine not in _ENGINES:
        raise InputError(f"There is no engine '{engine}'. {did_you_mean(str(engine), _ENGINES)}")
    if seed == "":
        raise InputError("The seed is empty. Give some text, or leave it out to have a secret one drawn.")
    _check_class(roster, variants)
    source = load_bank(bank)
    folder = Path(out if out is not None else f"{Path(bank).stem}-exam")
    with staging_in(folder) as staging:
        old, lettered = _issued_exam(folder, force), variants is not None
        start = _start(old, source, None if seed is None else str(seed), lettered, folder, force)
        printed = _printed_layout(folder, force)
        scannable = scannable or bool(printed and start.issued)
        _check_printing(scannable, copies, lettered, engine)
        class_list = old.class_list if old and start.issued else ()
        known = [each.id for each in (class_list if lettered else start.issued)]
        listed = Roster(class_list) if roster is None else read_roster(roster, encoding, id_column, known)
        holders = listed.students if variants is None else lettered_versions(variants)
        warnings = list(listed.notices)
        students, issued = _with_issued(holders, start.issued, force, warnings)

        drawn = draw_variants(source, start.seed, students, issued)
        exam = Exam(
            format=FORMAT,
            title=source.title,
            course=source.course,
            seed=start.seed,
            variants=tuple(structs.replace(v, code=v.id) if lettered else v for v in drawn.variants),
            lettered=lettered,
            instructions=source.instructions,
            paper=source.paper,
            style=source.style,
            fingerprint=source.fingerprint(),
            figures=dict(source.figures),
            class_list=listed.students if lettered else (),
        )
        warnings += (*source.warnings, *give_aways(source.for_seed(start.seed)), *drawn.warnings)
        now = {variant.id: variant.questions for variant in exam.variants}
        if any(now[variant.id] != variant.questions for variant in issued):
            warnings.append(
                "The issued sheets keep their numbers, but now have the bank's new wording or marking."
            )

        save_exam(exam, staging.new)
        overrides = Path(templates) if templates is not None else source.templates
        typeset = write_documents(exam, staging.new, engine, overrides, scannable)
        if scannable:
            from ltigrade.scans.printing import add_codes

            wanted = copies or len(exam.class_list)
            warnings += add_codes(exam, staging.new, printed, wanted, own_templates=overrides is not None)
        write_forms(exam, staging.new, typeset.keys)
        filled = filled_forms(folder)
        for path in filled:
            (staging.new / path).unlink(missing_ok=True)
        if filled:
            warnings.append(
                f"Answers or marks are filled in already, so these stay as they are: {abridged(filled, 1)}."
            )
        if (folder / EXAM_FILE).is_file() and (old is None or len(issued) < len(old.variants)):
            warnings.append(
                f"The exam that was replaced is kept as {folder / _keep_copy(folder, staging.new)}."
            )
        stale = set(_files_of(old, printed)) - set(filled) if old and (old != exam or printed) else set()
        staging.install([EXAM_FILE], stale)
        if scannable and (folder / "scans").is_dir():
            from ltigrade.scans.store import Scans

            Scans(folder).add(())  # pages of sheets that were replaced are now listed as unknown
    warnings += typeset.warnings
    sheets, points = len(students), exam.variants[0].points
    return Made(
        folder, sheets, len(issued), points, typeset.engine, drawn.spreads, tuple(warnings), listed.columns
    )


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


def _printed_layout(folder: Path, force: bool) -> Layout | None:
    try:
        return load_layout(folder)
    except InputError:
        if force:
            return None
        raise


def _issued_exam(folder: Path, force: bool) -> Exam | None:
    try:
        return load_exam(folder) if (folder / EXAM_FILE).exists() else None
    except InputError as error:
        if force:
            return None
        raise InputError(f"{error} To start again, choose another --out or add --force.") from None


def _start(
    old: Exam | None, bank: Bank, seed: str | None, lettered: bool, folder: Path, force: bool
) -> _Start:
    if old is None:
        return _Start(seed or new_seed())
    if seed not in (None, old.seed):
        change = "another seed"
    elif bank.fingerprint() != old.fingerprint:
        change = "a bank with other problems or settings"
    elif lettered != old.lettered:
        change = "--variants" if old.lettered else "a roster alone"
    else:
        return _Start(old.seed, old.variants)
    if not force:
        raise InputError(
            f"{folder} holds an exam that was made with {change}, and this would replace problems that may"
            " have been issued. Choose another --out, or add --force to replace them."
        )
    return _Start(seed or old.seed)


def _with_issued(
    students: Sequence[Student], issued: tuple[Variant, ...], force: bool, warnings: list[str]
) -> tuple[list[Student], list[Variant]]:
    """Everyone who is to have a sheet, and the issued sheets that stay."""
    # Ids that differ only in case are one student, whose files keep the spelling that was issued.
    spelling = {variant.id.casefold(): variant.id for variant in issued}
    listed = [structs.replace(s, id=spelling.get(s.id.casefold(), s.id)) for s in students]
    ids = {student.id for student in listed}
    absent = [variant for variant in issued if variant.id not in ids]
    if force:
        return listed, [variant for variant in issued if variant.id in ids]
    if absent:
        names = abridged([variant.id for variant in absent], 5)
        warnings.append(
            f"Sheets were issued that are no longer listed ({names}). They stay: --force removes them."
        )
    return listed + [Student(v.id, v.name, v.email) for v in absent], list(issued)


def _keep_copy(folder: Path, staging: Path) -> Path:
    """Answers to the old exam can still be graded from this copy."""
    content = (folder / EXAM_FILE).read_bytes()
    path = Path("replaced", blake2b(content, digest_size=4).hexdigest(), EXAM_FILE)
    write_atomically(staging / path, content)
    if (folder / LAYOUT_FILE).is_file():
        write_atomically(staging / path.with_name(LAYOUT_FILE), (folder / LAYOUT_FILE).read_bytes())
    return path


def _files_of(exam: Exam, printed: Layout | None) -> Iterator[Path]:
    """What an earlier run may have written, and would mislead if it outlived its exam."""
    yield from map(Path, ("sheets.pdf", "keys.pdf", "markers-key.pdf", LAYOUT_FILE, SPARE_FILE))
    yield from (
        Path("sheets", f"{file_name(each.sheet)}.pdf") for each in (printed.sheets if printed else ())
    )
    for stem in (file_name(variant.id) for variant in exam.variants):
        yield from (
            Path("sheets", f"{stem}.pdf"),
            Path("keys", f"{stem}.pdf"),
            Path("answers", f"{stem}.txt"),
        )
