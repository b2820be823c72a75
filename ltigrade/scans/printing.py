"""Making typeset sheets fit for scanning: a copy for everyone, codes on every page, and their layout."""

from collections.abc import Sequence
from contextlib import closing
from hashlib import blake2b
from pathlib import Path

import msgspec
from msgspec.structs import replace
from pypdfium2 import PdfDocument, PdfPage

from ltigrade.documents.typesetting import pdfs
from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Variant
from ltigrade.exams.labels import file_name
from ltigrade.files.atomic import write_atomically
from ltigrade.phrases import abridged
from ltigrade.progress import report
from ltigrade.scans import stamps
from ltigrade.scans.codes import MAX_SHEET_PAGES, new_code
from ltigrade.scans.layout import LAYOUT_FORMAT, SPARE_FILE, Layout, PartRegions, Printing, save_layout
from ltigrade.scans.positions import take_positions

_LEAST_SPARE_LEAVES = 10
_OWN = "Variant {1}, page {2}. Keep the codes in the corners clear."
_COPY = "Copy {0}, page {2}. It is for one student, and must not be photocopied. Keep the corner codes clear."
_SPARE = "Spare leaf {0}, side {1}. Keep the codes in the corners clear."


def add_codes(
    exam: Exam, folder: Path, typeset: Sequence[range], old: Layout | None, copies: int, own_templates: bool
) -> list[str]:
    """Rewrite the sheets in `folder`, and write the spare pages and the layout. Gives the warnings.

    `typeset` are each variant's pages in `sheets.pdf`, where a blank one follows an odd number of them.
    `copies` is the least number of sheets, of lettered versions. What `old` printed stays readable.
    """
    if max(map(len, typeset)) >= MAX_SHEET_PAGES:
        raise InputError(f"A sheet for scanning must have fewer than {MAX_SHEET_PAGES} pages.")
    press = _Press(exam, old, own_templates)
    rounds = -(-(copies or 1) // len(exam.variants)) if exam.lettered else 1
    if old and old.lettered and exam.lettered:
        rounds = max(rounds, len(old.sheets) // len({each.variant for each in old.sheets}))
    stamped: list[tuple[bytes, range]] = []
    for copy in range(1, rounds + 1):
        with closing(PdfDocument((folder / "sheets.pdf").read_bytes())) as document:
            booklets = []
            for variant, pages in zip(exam.variants, typeset, strict=True):
                report("Adding page codes", len(press.sheets), rounds * len(exam.variants))
                booklets.append(range(pages.start, pages.stop + len(pages) % 2))
                sheet = variant.id if copy == 1 else f"{variant.id}-{copy}"
                press.print(sheet, variant, [document[n] for n in booklets[-1]], len(pages))
            pdf = pdfs.saved(document)
        stamped += ((pdf, pages) for pages in booklets)
        for printing, own in zip(press.sheets[-len(booklets) :], pdfs.split(pdf, booklets), strict=True):
            write_atomically(folder / "sheets" / f"{file_name(printing.sheet)}.pdf", own)
    write_atomically(folder / "sheets.pdf", pdfs.join(stamped, duplex=True)[0])
    write_atomically(folder / SPARE_FILE, press.spare_pages())
    save_layout(press.layout(), folder)
    warnings = press.warnings()
    if exam.lettered and not copies and rounds == 1:
        warnings.append(
            "There is one copy of each version, and photocopies would mix students' pages when they are"
            " scanned. Give --roster or --copies to have a numbered copy for everyone."
        )
    return warnings


def _fingerprint(*content: object) -> str:
    return blake2b(msgspec.json.encode(content, order="sorted"), digest_size=8).hexdigest()


class _Press:
    def __init__(self, exam: Exam, old: Layout | None, own_templates: bool) -> None:
        self.sheets: list[Printing] = []
        self._lettered, self._own_templates = exam.lettered, own_templates
        self._exam = old.exam if old else new_code()
        self._spare = list(old.spare_leaves if old else ())
        self._before = (*old.earlier, *old.sheets) if old else ()
        self._known = {_fingerprint(replace(each, code="")): each.code for each in self._before}
        self._taken = {*self._spare, *self._known.values()}
        self._lost: dict[str, None] = {}
        self._shrunk = False

    def print(self, sheet: str, variant: Variant, pages: Sequence[PdfPage], typeset: int) -> None:
        """The pages after the first `typeset` are blank."""
        labels = [question.label(part) for question, part in variant.parts]
        name_box, parts, lost = take_positions(pages[:typeset], labels)
        self._lost |= dict.fromkeys(lost)
        size = (round(pages[0].get_width(), 1), round(pages[0].get_height(), 1))
        if any(page.get_rotation() or page.get_size() != pages[0].get_size() for page in pages):
            raise InputError("To be scanned, a sheet's pages must have one size. Change your template.")
        if self._own_templates and any(map(stamps.is_crowded, pages)):
            self._shrunk = True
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
        code = self._known.get(_fingerprint(printing)) or self._new_code()
        self.sheets.append(replace(printing, code=code))
        for number, page in enumerate(pages, 1):
            if number in spare:
                _head_extra_work(page)
            caption = _COPY if self._lettered else _OWN
            stamps.stamp(page, self._exam, code, number, caption.format(sheet, variant.code, number))
            page.close()

    def spare_pages(self) -> bytes:
        while len(self._spare) < max(_LEAST_SPARE_LEAVES, len(self.sheets) // 5):
            self._spare.append(self._new_code())
        document = PdfDocument.new()
        for leaf, code in enumerate(self._spare, 1):
            for side in (1, 2):
                with closing(document.new_page(*self.sheets[0].size)) as page:
                    _head_extra_work(page)
                    stamps.write(page, f"Name: {'_' * 48}     ID: {'_' * 22}", down=47, points=11)
                    stamps.stamp(page, self._exam, code, side, _SPARE.format(leaf, side))
        return pdfs.saved(document)

    def layout(self) -> Layout:
        asked, codes = {(s.sheet, s.problems) for s in self.sheets}, {s.code for s in self.sheets}
        earlier = (s for s in self._before if (s.sheet, s.problems) in asked and s.code not in codes)
        sheets, spare = tuple(self.sheets), tuple(self._spare)
        return Layout(LAYOUT_FORMAT, self._exam, self._lettered, sheets, tuple(earlier), spare)

    def warnings(self) -> list[str]:
        warnings = []
        if self._lost:
            warnings.append(
                f"Your sheet template does not tell where these parts lie: {abridged(list(self._lost), 5)}."
                " The marking desk will show whole pages for them. To have just the part shown, copy the"
                " lines with `position` from the shipped template."
            )
        if self._shrunk:
            warnings.append(
                "Your template prints where the page codes go, so its pages were made smaller. Margins of"
                " 21 mm at the sides and 12 mm at the top leave room for the codes."
            )
        return warnings

    def _new_code(self) -> str:
        while (code := new_code()) in self._taken:
            pass
        self._taken.add(code)
        return code


def _head_extra_work(page: PdfPage) -> None:
    stamps.write(page, "Extra work", down=28, points=14)
    stamps.write(page, "Say here which part you continue, and say in that part that you do.", 35, 11)
