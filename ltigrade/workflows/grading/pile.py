"""The class as `mark` and `grade` both see it: each student's answers, pages and marks."""

from collections.abc import Iterator
from pathlib import Path

from msgspec import Struct

from ltigrade.documents.returned import OwnPage
from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Student
from ltigrade.exams.marking.desk.journal import Journals
from ltigrade.exams.marking.desk.rulings import DeskMarks
from ltigrade.exams.marking.records.marked_sheets import digest
from ltigrade.exams.roster.lookup import StudentLookup
from ltigrade.exams.submissions.matching.attempts import MatchedStudent
from ltigrade.phrases import abridged, counted
from ltigrade.scans.layout import Area, load_layout
from ltigrade.scans.store import Crop, Scans

_MOST_NAMED = 12
_FOOTER = Area(0, 0.09, 0.94, 0.72, 0.965)  # where the bundled templates repeat the student's name


class HandedIn(Struct, frozen=True):
    """`sheet` is the name of the student's scanned sheet, or '' if they have none."""

    matched: MatchedStudent
    sheet: str = ""


def scans_in(folder: Path) -> Scans | None:
    """None until a page has been scanned."""
    scans = Scans(folder) if load_layout(folder) else None
    return scans if scans and scans.pages else None


class Pile:
    def __init__(self, exam: Exam, matches: list[MatchedStudent], scans: Scans | None) -> None:
        """Adds to the `matches`. A sheet that has no student yet stands under its own name."""
        self.scans, self._matches = scans, matches
        self._sheets: dict[str, str] = {}  # by student
        if scans:
            self._match(exam, scans)

    def _match(self, exam: Exam, scans: Scans) -> None:
        variants = {variant.id: variant for variant in exam.variants}
        by_id = {each.student.id: each for each in self._matches}
        known = StudentLookup(each.student for each in self._matches)
        for sheet in scans.scanned_sheets():
            if (variant := variants.get(scans.sheets[sheet].variant)) is None:
                raise InputError(
                    f"Sheet {sheet} was scanned, but exam.json no longer has it. Make the exam again with "
                    "the roster or the versions that were printed."
                )
            owner = scans.student_of(sheet)
            student = (owner and known.by_id(owner)) or Student(owner or sheet)
            if (other := self._sheets.setdefault(student.id, sheet)) != sheet:
                raise InputError(f"{student.id} cannot have both of the sheets {other} and {sheet}.")
            if (matched := by_id.get(student.id)) is None:
                self._matches.append(matched := MatchedStudent(student, variant))
            if matched.variant_known and matched.variant.id != variant.id:
                raise InputError(
                    f"{student.id} cannot have the scanned sheet {sheet}, and typed answers to version "
                    f"{matched.variant.id}. Correct one of the two."
                )
            matched.variant, matched.variant_known = variant, True

    def __iter__(self) -> Iterator[HandedIn]:
        return (HandedIn(each, self._sheets.get(each.student.id, "")) for each in self._matches)

    def page_digests(self, handed_in: HandedIn) -> dict[str, str]:
        """A part's work may be on its own pages, and on those for extra work."""
        if not (scans := self.scans) or not (sheet := handed_in.sheet):
            return {}
        extra = sorted(page.id for page in scans.pages_of(sheet) if page.spare)
        return {
            label: digest([crop.page and crop.page.id for crop in scans.part_crops(sheet, label)], extra)
            for label in scans.printing(sheet).parts
        }

    def desk_marks(self, handed_in: HandedIn, journals: Journals) -> DeskMarks:
        sheet = handed_in.sheet or handed_in.matched.student.id
        return DeskMarks(sheet, journals.awards(sheet), journals.items(), self.page_digests(handed_in))

    def own_pages(self, handed_in: HandedIn) -> tuple[OwnPage, ...]:
        if not (scans := self.scans) or not (sheet := handed_in.sheet):
            return ()
        starts = {}
        for label in scans.printing(sheet).parts:
            if crop := next((crop for crop in scans.part_crops(sheet, label) if crop.page), None):
                starts[label] = crop
        return tuple(
            OwnPage(page.image, {label: at.region.top for label, at in starts.items() if at.page == page})
            for page in scans.pages_of(sheet)
        )

    def names_on(self, crop: Crop, sheet: str) -> list[Area]:
        """The regions of a crop's page that say whose it is. None is where a part's work may be."""
        if not self.scans or not crop.page or not self.scans.is_aligned(crop.page):
            return []
        printing, number = self.scans.printing(sheet), crop.page.sheet_page
        names = [] if self.scans.layout.lettered else [_FOOTER]
        # A template that tells no positions has its whole first page for a name box.
        names += [box for box in [printing.name_box] if box.page == number and box != Area(box.page)]
        work = [
            each
            for part in printing.parts.values()
            for each in (*part.room, *part.box)
            if each.page == number
        ]
        return [name for name in names if not any(w.top < name.bottom and name.top < w.bottom for w in work)]

    def unnamed(self) -> list[str]:
        scans = self.scans
        return [sheet for sheet in scans.scanned_sheets() if not scans.student_of(sheet)] if scans else []

    def gaps(self) -> list[tuple[str, int]]:
        """The pages that scanned sheets lack, other than those for extra work."""
        if not (scans := self.scans):
            return []
        return [
            (sheet, number)
            for sheet in scans.scanned_sheets()
            for number in scans.missing(sheet)
            if number not in scans.printing(sheet).spare
        ]

    def notices(self) -> Iterator[str]:
        """On pages and sheets that the grades do not account for yet."""
        if not (scans := self.scans):
            return
        if unknown := len(scans.unknown()):
            yield (
                f"Not placed yet, and so in nobody's marks: {counted(unknown, 'scanned page')}. "
                "Open Pages in `ltigrade mark`."
            )
        if unnamed := self.unnamed():
            yield (
                f"These sheets have no student yet, and are listed under their own names: "
                f"{abridged(unnamed, _MOST_NAMED)}. Open Names in `ltigrade mark`."
            )
        if gaps := [f"{scans.student_of(sheet) or sheet} page {number}" for sheet, number in self.gaps()]:
            yield f"These pages have not been scanned: {abridged(gaps, _MOST_NAMED)}."
