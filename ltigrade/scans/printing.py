"""Making typeset sheets fit for scanning: a copy for everyone, codes on every page, and their layout."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from hashlib import blake2b
from typing import NamedTuple

import msgspec
from msgspec import Struct
from msgspec.structs import replace
from pypdfium2 import PdfDocument, PdfPage

from ltigrade.documents.typesetting import pdfs
from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Variant
from ltigrade.exams.labels import file_name
from ltigrade.files.atomic import write_atomically
from ltigrade.files.cache import Cache, digest
from ltigrade.parallel import Workers
from ltigrade.phrases import abridged
from ltigrade.progress import report
from ltigrade.scans import stamps
from ltigrade.scans.codes import MAX_SHEET_PAGES, new_code
from ltigrade.scans.layout import LAYOUT_FORMAT, SPARE_FILE, Layout, PartRegions, Printing, save_layout
from ltigrade.scans.positions import take_positions

_LEAST_SPARE_LEAVES = 10
_SHEETS_PER_JOB = 25
_OWN = "Variant {1}, page {2}. Keep the codes in the corners clear."
_COPY = "Copy {0}, page {2}. It is for one student, and must not be photocopied. Keep the corner codes clear."
_SPARE = "Spare leaf {0}, side {1}. Keep the codes in the corners clear."


class _Copy(NamedTuple):
    """A sheet that is to be stamped."""

    sheet: str
    variant: Variant
    pages: range  # a blank one follows an odd number of them
    fresh_code: str = ""  # for it, unless it was printed just so before


class _Stamped(Struct):
    printing: Printing
    lost: tuple[str, ...]  # parts whose place the template does not tell
    shrunk: bool
    pages: tuple[int, int]  # from and up to, in the PDF that holds it


class _Pile(Struct):
    pdf: bytes
    sheets: dict[bytes, _Stamped]  # by a fingerprint of the typeset sheet, the copy and the exam's code


def add_codes(
    exam: Exam,
    typeset: Mapping[bytes, range],
    old: Layout | None,
    copies: int,
    own_templates: bool,
    cache: Cache,
    workers: Workers,
) -> list[str]:
    """Rewrite the sheets in `cache.new`, and write the spare pages and the layout. Gives the warnings.

    `typeset` has each variant's pages in `sheets.pdf`, by a fingerprint of them. `copies` is the least number
    of sheets, of lettered versions. What `old` printed stays readable.
    """
    if max(map(len, typeset.values())) >= MAX_SHEET_PAGES:
        raise InputError(f"A sheet for scanning must have fewer than {MAX_SHEET_PAGES} pages.")
    rounds = -(-(copies or 1) // len(exam.variants)) if exam.lettered else 1
    if old and old.lettered and exam.lettered:
        rounds = max(rounds, len(old.sheets) // len({each.variant for each in old.sheets}))
    register, folder = _Register(old), cache.new
    press = _Press(register.exam, register.known, exam.lettered, own_templates)
    due = [
        {
            digest(fingerprint, copy, register.exam): _Copy(v.id if copy == 1 else f"{v.id}-{copy}", v, pages)
            for v, (fingerprint, pages) in zip(exam.variants, typeset.items(), strict=True)
        }
        for copy in range(1, rounds + 1)
    ]
    pile = _stamped(due, press, register, cache, workers)
    stamped = list(pile.sheets.values())
    for each, own in zip(stamped, pdfs.split(pile.pdf, [range(*s.pages) for s in stamped]), strict=True):
        write_atomically(folder / "sheets" / f"{file_name(each.printing.sheet)}.pdf", own)
    write_atomically(folder / "sheets.pdf", pile.pdf)
    layout = register.layout([each.printing for each in stamped], exam.lettered)
    write_atomically(folder / SPARE_FILE, _spare_pages(layout))
    save_layout(layout, folder)
    warnings = _warnings(stamped)
    if exam.lettered and not copies and rounds == 1:
        warnings.append(
            "There is one copy of each version, and photocopies would mix students' pages when they are"
            " scanned. Give --roster or --copies to have a numbered copy for everyone."
        )
    return warnings


def _stamped(
    rounds: list[dict[bytes, _Copy]], press: "_Press", register: "_Register", cache: Cache, workers: Workers
) -> _Pile:
    """All these copies, of which only those that the cache lacks are stamped."""
    kept, typeset = cache.load("stamped", _Pile) or _Pile(b"", {}), (cache.new / "sheets.pdf").read_bytes()
    found = {name: (kept.pdf, each) for name, each in kept.sheets.items() if register.has(each.printing)}
    jobs, names = [], list[bytes]()
    for own in rounds:  # two copies of a version in one PDF would share their pages
        lacking = [name for name in own if name not in found]
        names += lacking
        for start in range(0, len(lacking), _SHEETS_PER_JOB):
            batch = [own[name] for name in lacking[start : start + _SHEETS_PER_JOB]]
            pdf, places = pdfs.join([(typeset, copy.pages) for copy in batch], duplex=True)
            placed = zip(batch, places, strict=True)
            jobs.append(
                (pdf, [c._replace(pages=pages, fresh_code=register.new_code()) for c, pages in placed])
            )
    outcomes = ((pdf, each) for pdf, batch in workers.map(press.print, jobs) for each in batch)
    for done, (name, outcome) in enumerate(zip(names, outcomes, strict=True), 1):
        found[name] = outcome
        report("Adding page codes", done, len(names))
    ordered = {name: found[name] for own in rounds for name in own}
    whole, places = pdfs.join([(pdf, range(*each.pages)) for pdf, each in ordered.values()], duplex=True)
    moved = (
        replace(each, pages=(pages.start, pages.stop))
        for (_, each), pages in zip(ordered.values(), places, strict=True)
    )
    cache.save("stamped", pile := _Pile(whole, dict(zip(ordered, moved, strict=True))))
    return pile


def _fingerprint(*content: object) -> str:
    return blake2b(msgspec.json.encode(content, order="sorted"), digest_size=8).hexdigest()


class _Register:
    """The codes of an exam: those that were printed before, and new ones."""

    def __init__(self, old: Layout | None) -> None:
        self.exam = old.exam if old else new_code()
        self._spare = list(old.spare_leaves if old else ())
        self._before = (*old.earlier, *old.sheets) if old else ()
        self.known = {_fingerprint(replace(each, code="")): each.code for each in self._before}
        self._taken = {*self._spare, *self.known.values()}

    def has(self, printing: Printing) -> bool:
        return self.known.get(_fingerprint(replace(printing, code=""))) == printing.code

    def new_code(self) -> str:
        while (code := new_code()) in self._taken:
            pass
        self._taken.add(code)
        return code

    def layout(self, sheets: Sequence[Printing], lettered: bool) -> Layout:
        while len(self._spare) < max(_LEAST_SPARE_LEAVES, len(sheets) // 5):
            self._spare.append(self.new_code())
        asked, codes = {(s.sheet, s.problems) for s in sheets}, {s.code for s in sheets}
        earlier = (s for s in self._before if (s.sheet, s.problems) in asked and s.code not in codes)
        return Layout(LAYOUT_FORMAT, self.exam, lettered, tuple(sheets), tuple(earlier), tuple(self._spare))


class _Press(NamedTuple):
    exam: str
    known: dict[str, str]  # codes, by the fingerprints of the printings that have them
    lettered: bool
    own_templates: bool

    def print(self, job: tuple[bytes, list[_Copy]]) -> tuple[bytes, list[_Stamped]]:
        with closing(PdfDocument(job[0])) as document:
            stamped = [self._print(document, copy) for copy in job[1]]
            return pdfs.saved(document), stamped

    def _print(self, document: PdfDocument, copy: _Copy) -> _Stamped:
        sheet, variant, typeset = copy.sheet, copy.variant, len(copy.pages)
        leaves = (copy.pages.start, copy.pages.stop + typeset % 2)
        pages = [document[number] for number in range(*leaves)]
        labels = [question.label(part) for question, part in variant.parts]
        name_box, parts, lost = take_positions(pages[:typeset], labels)
        size = (round(pages[0].get_width(), 1), round(pages[0].get_height(), 1))
        if any(page.get_rotation() or page.get_size() != pages[0].get_size() for page in pages):
            raise InputError("To be scanned, a sheet's pages must have one size. Change your template.")
        if shrunk := self.own_templates and any(map(stamps.is_crowded, pages)):
            for page in pages:
                stamps.shrink(page)
            name_box = stamps.shrunk(name_box, size[1])
            for label, part in parts.items():
                moved = (tuple(stamps.shrunk(r, size[1]) for r in each) for each in (part.room, part.box))
                parts[label] = PartRegions(*moved)
        problems = _fingerprint(
            variant.code,
            [(q.label(p), p.type, p.posed, q.values, q.drawn) for q, p in variant.parts],
        )
        spare = tuple(range(typeset + 1, len(pages) + 1))
        printing = Printing(sheet, variant.id, "", problems, len(pages), size, name_box, parts, spare)
        code = self.known.get(_fingerprint(printing)) or copy.fresh_code
        for number, page in enumerate(pages, 1):
            if number in spare:
                _head_extra_work(page)
            caption = _COPY if self.lettered else _OWN
            stamps.stamp(page, self.exam, code, number, caption.format(sheet, variant.code, number))
            page.close()
        return _Stamped(replace(printing, code=code), tuple(lost), shrunk, leaves)


def _spare_pages(layout: Layout) -> bytes:
    document = PdfDocument.new()
    for leaf, code in enumerate(layout.spare_leaves, 1):
        for side in (1, 2):
            with closing(document.new_page(*layout.sheets[0].size)) as page:
                _head_extra_work(page)
                stamps.write(page, f"Name: {'_' * 48}     ID: {'_' * 22}", down=47, points=11)
                stamps.stamp(page, layout.exam, code, side, _SPARE.format(leaf, side))
    return pdfs.saved(document)


def _warnings(stamped: Sequence[_Stamped]) -> list[str]:
    warnings = []
    if lost := list(dict.fromkeys(label for each in stamped for label in each.lost)):
        warnings.append(
            f"Your sheet template does not tell where these parts lie: {abridged(lost, 5)}."
            " The marking desk will show whole pages for them. To have just the part shown, copy the"
            " lines with `position` from the shipped template."
        )
    if any(each.shrunk for each in stamped):
        warnings.append(
            "Your template prints where the page codes go, so its pages were made smaller. Margins of"
            " 21 mm at the sides and 12 mm at the top leave room for the codes."
        )
    return warnings


def _head_extra_work(page: PdfPage) -> None:
    stamps.write(page, "Extra work", down=28, points=14)
    stamps.write(page, "Say here which part you continue, and say in that part that you do.", 35, 11)
