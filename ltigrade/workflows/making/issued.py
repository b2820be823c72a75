"""What a run of `make` takes over from the exam that is already in its folder, and what it removes."""

from collections.abc import Iterator, Sequence
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

from msgspec import structs

from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import Bank
from ltigrade.exams.exam import Exam, Student, Variant
from ltigrade.exams.labels import file_name
from ltigrade.exams.store import EXAM_FILE, load_exam
from ltigrade.files.atomic import write_atomically
from ltigrade.files.cache import Cache, digest_of_files
from ltigrade.generator.seeds import new_seed
from ltigrade.phrases import abridged
from ltigrade.scans.layout import LAYOUT_FILE, SPARE_FILE, Layout, load_layout

_OF_THE_CLASS = (
    "sheets.pdf", "keys.pdf", "markers-key.pdf", "tex/keys.tex", "tex/markers-key.tex", "key.csv",
    LAYOUT_FILE, SPARE_FILE,
)  # fmt: skip


class Start(NamedTuple):
    seed: str
    issued: tuple[Variant, ...] = ()


def printed_layout(folder: Path, force: bool) -> Layout | None:
    try:
        return load_layout(folder)
    except InputError:
        if force:
            return None
        raise


def issued_exam(folder: Path, force: bool) -> Exam | None:
    try:
        return load_exam(folder) if (folder / EXAM_FILE).exists() else None
    except InputError as error:
        if force:
            return None
        raise InputError(f"{error} To start again, choose another --out or add --force.") from None


def start_from(
    old: Exam | None, bank: Bank, seed: str | None, lettered: bool, folder: Path, force: bool
) -> Start:
    if old is None:
        return Start(seed or new_seed())
    if seed not in (None, old.seed):
        change = "another seed"
    elif bank.fingerprint() != old.fingerprint:
        change = "a bank with other problems or settings"
    elif lettered != old.lettered:
        change = "--variants" if old.lettered else "a roster alone"
    else:
        return Start(old.seed, old.variants)
    if not force:
        raise InputError(
            f"{folder} holds an exam that was made with {change}, and this would replace problems that may"
            " have been issued. Choose another --out, or add --force to replace them."
        )
    return Start(seed or old.seed)


def with_issued(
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


def keep_copy(folder: Path, staging: Path) -> Path:
    """Answers to the old exam can still be graded from this copy."""
    content = (folder / EXAM_FILE).read_bytes()
    path = Path("replaced", blake2b(content, digest_size=4).hexdigest(), EXAM_FILE)
    write_atomically(staging / path, content)
    if (folder / LAYOUT_FILE).is_file():
        write_atomically(staging / path.with_name(LAYOUT_FILE), (folder / LAYOUT_FILE).read_bytes())
    return path


def note_issue(exam: Exam, cache: Cache) -> None:
    """Once the exam is saved, record that the folder's other files are written for it."""
    cache.save("issue", (digest_of_files([cache.new / EXAM_FILE]), [each.id for each in exam.variants]))


def _written_for(old: Exam | None, exam: Exam, cache: Cache) -> dict[str, Variant | None]:
    """By id, the sheets that may have files in the folder. None stands for one whose problems are unknown.

    That is so where `exam.json` has been deleted, damaged or swapped for another.
    """
    noted, ids = cache.load("issue", tuple[bytes, list[str]]) or (None, [])
    if old and noted in (None, digest_of_files([cache.old / EXAM_FILE])):
        return {each.id: each if old.frame() == exam.frame() else None for each in old.variants}
    if not (noted or (cache.old / EXAM_FILE).exists() or (cache.old / "tex" / "sheets.tex").exists()):
        return {}  # no exam was made here, so a file called keys.pdf is the user's own
    return dict.fromkeys([*ids, *(each.id for each in (*exam.variants, *(old.variants if old else ())))])


def stale_files(
    old: Exam | None, printed: Layout | None, exam: Exam, cache: Cache, has_pdfs: bool
) -> Iterator[Path]:
    """What an earlier run may have written, and would mislead beside this exam unless it is written anew."""
    before, now = _written_for(old, exam, cache), {each.id: each for each in exam.variants}
    changed = [name for name, variant in before.items() if variant is None or variant != now.get(name)]
    if changed or (before and list(before) != list(now)):
        yield from map(Path, _OF_THE_CLASS)
    elif printed:
        yield from map(Path, ("sheets.pdf", LAYOUT_FILE, SPARE_FILE))
    current = now.keys() if has_pdfs else ()  # the writer has seen to theirs
    for sheet in {*changed, *(each.sheet for each in (printed.sheets if printed else ()))}.difference(
        current
    ):
        yield Path("sheets", f"{file_name(sheet)}.pdf")
    for stem in map(file_name, changed):
        yield from (Path("keys", f"{stem}.pdf"), Path("answers", f"{stem}.txt"))
