"""One marker's desk: how far each stack has got, and what a key press does."""

import secrets
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Literal, TypeAlias

from msgspec import structs

from ltigrade.errors import InputError
from ltigrade.exams.marking.desk.journal import Journals, Signed
from ltigrade.exams.marking.desk.presses import Award, Awarded, Defined, Effect, RubricItem
from ltigrade.exams.marking.desk.rubrics import MISTAKE, PartRubric
from ltigrade.exams.marking.desk.rulings import DeskMarks
from ltigrade.exams.marking.scoring import MarkedPart
from ltigrade.files.tables import number_text, read_number
from ltigrade.workflows.desk.cards import Card, card_of
from ltigrade.workflows.desk.stacks import Task, grading_files, last_grading, stacks_of

MAX_TEXT = 2000  # characters of an item or a comment
MAX_ITEMS = 200  # items and comments of one part
AS_THE_KEY = "="  # typed for a field
_ITEM_GONE = "That item is no longer in the rubric. Reload the page."

Standing: TypeAlias = Literal["marked", "unmarked", "troubled"]


class Desk:
    """It is not safe in threads. `refresh` takes in what other runs and other markers have changed."""

    def __init__(self, folder: Path, marker: str, out: Path | None = None) -> None:
        self.folder, self._out = folder, out or folder / "grades"
        self.journals = Journals(folder, marker)
        self._stamps: object = None
        self._standings: dict[str, Standing] = {}
        self._mistakes: dict[str, dict[str, None]] = {}  # by part, in the order in which they were met
        self._cards = lru_cache(maxsize=64)(self._card)
        self.refresh()

    def refresh(self) -> None:
        stamps = _stamp(grading_files(self.folder, self._out))
        if self.journals.refresh():
            self._standings.clear()
        if stamps == self._stamps:
            return
        last = last_grading(self.folder, self._out)
        self.exam, self.pile = last.exam, last.intake.pile
        self.stacks = stacks_of(last, self.journals.marked())
        self._tasks = {task.id: task for tasks in self.stacks.values() for task in tasks}
        self._cards.cache_clear()
        self._standings.clear()
        self._stamps = stamps

    def task(self, id: str) -> Task:
        if id not in self._tasks:
            raise InputError(
                "This sheet's pages or answers have changed. Open the part again from the overview."
            )
        return self._tasks[id]

    def card(self, task: Task) -> Card:
        return self._cards(task.id)

    def _card(self, id: str) -> Card:
        task = self._tasks[id]
        card = card_of(task.question, task.part, self.exam.style)
        self._mistakes.setdefault(task.piece.part, {}).update(dict.fromkeys(self.rubric(task).mistakes))
        return card

    def mistakes_met(self, part: str) -> list[str]:
        """So that a typical mistake keeps its key from sheet to sheet."""
        return list(self._mistakes.get(part, ()))

    def rubric(self, task: Task) -> PartRubric:
        return PartRubric(task.question, task.part, self.journals.items())

    def marks(self, task: Task) -> DeskMarks:
        sheet = task.piece.sheet
        return DeskMarks(sheet, self.journals.awards(sheet), self.journals.items(), task.pages)

    def marked(self, task: Task, supposing: Award | None = None) -> MarkedPart:
        marks = self.marks(task)
        if supposing:
            marks.awards[task.piece] = [Signed("", "", supposing)]
        return task.marked(marks)

    def standing(self, task: Task) -> Standing:
        if task.id not in self._standings:
            self._standings[task.id] = self._standing(task)
        return self._standings[task.id]

    def _standing(self, task: Task) -> Standing:
        marks = self.marks(task)
        awards = [each.value for each in marks.awards.get(task.piece, ())]
        items = [id for award in awards for id in award.items]
        if len(awards) == len(items) == 1 and items[0].startswith(MISTAKE):
            # What it earns would take solving the problem, which is too slow for a whole class.
            rubric = self.rubric(task)
            if rubric.is_as_shown(items[0], awards[0]) and len(rubric.defined.get(items[0], ())) < 2:
                return "marked"
        ruling = marks.ruling(task.question, task.part, task.answers)
        is_decided = any(
            f"{each.label}.".startswith(f"{task.piece.part}.") for each in task.decisions.values()
        )
        if ruling.is_mark or (is_decided and self.marked(task).mark.share is not None):
            return "marked"
        return "troubled" if ruling.trouble else "unmarked"

    def count_marked(self, part: str) -> int:
        return sum(self.standing(task) == "marked" for task in self.stacks[part])

    def first_unmarked(self, part: str) -> Task | None:
        return next((task for task in self.stacks[part] if self.standing(task) != "marked"), None)

    def next_unmarked(self, task: Task) -> Task | None:
        """Further on in its stack, or else from the top."""
        stack = self.stacks[task.piece.part]
        at = stack.index(task)
        return next((each for each in stack[at + 1 :] + stack[:at] if self.standing(each) != "marked"), None)

    def reading(self, task: Task, texts: Mapping[str, str]) -> dict[str, str]:
        """What the marker typed, as it is stored."""
        fields = [field.name for field in task.part.problem.fields]
        if task.part.by_hand or not texts.keys() <= set(fields) or not any(map(str.strip, texts.values())):
            raise InputError("Type what the student wrote, in at least one box.")
        typed = {name: texts.get(name, "").strip() for name in fields}
        return {
            name: task.part.problem.key()[name] if text == AS_THE_KEY else text
            for name, text in typed.items()
        }

    def share(self, task: Task, points: str) -> float:
        number, most = read_number(points), task.part.points
        if number is None or not 0 <= number <= most:
            raise InputError(f"Give points from 0 to {number_text(most)}, not '{points[:40]}'.")
        return number / most if most else 0.0

    def award_seen(self, task: Task, seen: Collection[str]) -> Award:
        """What a press builds on. Of marks that differ, that is only their comments."""
        standing, rubric = self.marks(task).awards.get(task.piece, []), self.rubric(task)
        awards = [each.value for each in standing if each.press in self._replaced(standing, seen)]
        comments = dict.fromkeys(id for award in awards for id in award.comments if rubric.versions(id))
        marks = [structs.replace(each, comments=()) for each in awards]
        is_sound = (
            bool(marks)
            and all(each == marks[0] for each in marks)
            and all(rubric.as_awarded(id, marks[0]) for id in marks[0].items)
        )
        return structs.replace(marks[0] if is_sound else Award(), comments=tuple(comments))

    def award(self, task: Task, award: Award, seen: Collection[str], new: RubricItem | None = None) -> None:
        """Give a mark, perhaps with a `new` item or comment, in place of the presses `seen`."""
        rubric, defined = self.rubric(task), None
        if new:
            id = next((id for id in rubric.defined if rubric.versions(id) == [new]), None)
            if id is None and len(rubric.defined) >= MAX_ITEMS:
                raise InputError(f"A part can have {MAX_ITEMS} items and comments. Use or edit one of those.")
            defined = None if id else Defined(task.piece.part, id := secrets.token_hex(6), new)
            field = "comments" if new.effect == "comment" else "items"
            award = structs.replace(award, **{field: tuple(dict.fromkeys((*getattr(award, field), id)))})
        self._check(task, award, rubric, defined.id if defined else "")
        standing = self.marks(task).awards.get(task.piece, [])
        self.journals.write(
            Awarded(task.piece, rubric.with_shown(award), self._replaced(standing, seen)), defined
        )
        self._standings.pop(task.id, None)

    def _check(self, task: Task, award: Award, rubric: PartRubric, new: str) -> None:
        for ids, are_comments in ((award.items, False), (award.comments, True)):
            for id in set(ids) - {new}:
                if not any((v.effect == "comment") == are_comments for v in rubric.as_awarded(id, award)):
                    raise InputError(_ITEM_GONE)
        if award.reading and (marked := self.marked(task, award)).result.score is None:
            raise InputError(marked.result.feedback)

    def item(self, task: Task, text: str, points: str | None, was: Effect = "gives") -> RubricItem:
        """Without `points` it is a comment. At 0 points an item stays the kind that it `was`."""
        if not 0 < len(text := text.strip()) <= MAX_TEXT:
            raise InputError(f"Write from 1 to {MAX_TEXT:,} characters.")
        if points is None:
            return RubricItem(text, "comment")
        unsigned = points.strip().removeprefix("+")
        deducts = unsigned.startswith(("-", "−", "–"))
        share = self.share(task, unsigned[deducts:])
        return RubricItem(text, "deducts" if deducts or (not share and was == "deducts") else "gives", share)

    def edit(self, task: Task, id: str, text: str, points: str, seen: Collection[str]) -> None:
        """Change an item, a typical mistake or a comment, for everyone who has it."""
        rubric = self.rubric(task)
        if not (versions := rubric.versions(id)):
            raise InputError(_ITEM_GONE)
        was = versions[0].effect
        item = self.item(task, text, None if was == "comment" else points, was)
        if (issued := rubric.as_issued(id)) and issued[0].text.strip() == item.text:
            item = structs.replace(item, text="")
        replaces = self._replaced(rubric.defined.get(id, []), seen)
        self.journals.write(defined=Defined(task.piece.part, id, item, replaces))
        self._standings.clear()

    def _replaced(
        self, standing: Iterable[Signed[Award] | Signed[RubricItem]], seen: Collection[str]
    ) -> tuple[str, ...]:
        """Never another marker's press that came in after the page was shown."""
        return tuple(
            each.press for each in standing if each.press in seen or each.marker == self.journals.marker
        )

    def undo(self) -> Task | None:
        """Take back the marker's last press. Gives the sheet that it marked, if it did."""
        if (press := self.journals.undo()) is None:
            raise InputError("There is nothing of yours to undo.")
        self._standings.clear()
        piece = press.awarded and press.awarded.piece
        return next((task for task in self._tasks.values() if task.piece == piece), None)


def _stamp(paths: Iterable[Path]) -> list[tuple[int, int, int] | None]:
    found = (path.stat() if path.exists() else None for path in paths)
    return [each and (each.st_ino, each.st_size, each.st_mtime_ns) for each in found]
