"""One part of one sheet, as its page shows it."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from io import BytesIO
from itertools import chain, repeat
from typing import NamedTuple

from flask import Response
from msgspec import structs
from PIL import Image

from ltigrade.documents.pages.working import explanation_of
from ltigrade.documents.titles import mistake_title
from ltigrade.errors import LtigradeError
from ltigrade.exams.marking.desk.presses import Award, RubricItem
from ltigrade.exams.marking.desk.rubrics import MISTAKE
from ltigrade.exams.marking.desk.rulings import Ruling, ruling_of
from ltigrade.exams.marking.scoring import MarkedPart
from ltigrade.notation.tree import Node
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.scans.layout import Area
from ltigrade.scans.store import Crop
from ltigrade.workflows.desk.cards import Card
from ltigrade.workflows.desk.desk import Desk
from ltigrade.workflows.desk.stacks import Task

_ITEM_KEYS = "123456789"
_MISTAKE_KEYS = "asdghjklqyuivbnm"  # the letters that no command has


class DeskAward(NamedTuple):
    """An item, a typical mistake or a comment that can be given."""

    id: str
    key: str
    title: Paragraph
    text: str
    points: str  # with a sign where it deducts
    formula: Node | None  # the answer that a typical mistake gives here
    given: bool
    disputed: bool
    seen: str


def jpeg(image: Image.Image) -> Response:
    """Its address changes with what it shows, so the browser may keep it."""
    with BytesIO() as buffer:
        image.save(buffer, "JPEG", quality=85)
        return Response(
            buffer.getvalue(), mimetype="image/jpeg", headers={"Cache-Control": "private, max-age=3600"}
        )


class TaskView:
    def __init__(self, desk: Desk, task: Task, supposing: Award | None = None) -> None:
        self._desk, self.task, self._supposing = desk, task, supposing
        self.stack = desk.stacks[task.piece.part]
        self.number = self.stack.index(task) + 1
        self.previous = self.stack[self.number - 2] if self.number > 1 else None
        self.following = next(iter(self.stack[self.number :]), None)
        self._rubric = desk.rubric(task)
        self._standing = desk.marks(task).awards.get(task.piece, [])
        self.seen = " ".join(each.press for each in self._standing)

    @cached_property
    def card(self) -> Card:
        return self._desk.card(self.task)

    @cached_property
    def marked(self) -> MarkedPart:
        return self._desk.marked(self.task, self._supposing)

    @cached_property
    def award(self) -> Award:
        return self._desk.award_seen(self.task, self.seen.split())

    @cached_property
    def crops(self) -> list[Crop]:
        scans, sheet = self._desk.pile.scans, self.task.handed_in.sheet
        return (
            scans.part_crops(sheet, self.task.piece.part)
            if scans and self.task.piece.part in self.task.pages
            else []
        )

    @cached_property
    def pages(self) -> list[Crop]:
        scans, sheet = self._desk.pile.scans, self.task.handed_in.sheet
        return [Crop(page, Area(page.sheet_page or 0)) for page in (scans.pages_of(sheet) if scans else ())]

    def stack_beside(self, step: int) -> Task | None:
        labels = list(self._desk.stacks)
        at = labels.index(self.task.piece.part) + step
        if not 0 <= at < len(labels):
            return None
        return self._desk.first_unmarked(labels[at]) or self._desk.stacks[labels[at]][0]

    @property
    def explanation(self) -> Paragraph:
        return explanation_of(self.marked.result)

    def read(self, field: str) -> Node | None:
        part, text = self.task.part, self.marked.texts[field]
        with suppress(LtigradeError):
            return part.problem.preview(field, text, part.options, self._desk.exam.style) if text else None
        return None

    @property
    def has_rival_marks(self) -> bool:
        first, *others = [structs.replace(each.value, comments=()) for each in self._standing] or [Award()]
        return any(each != first for each in others)

    def rivals(self) -> list[tuple[str, Ruling]]:
        """The marks of markers who disagree."""
        signed = self._standing if self.has_rival_marks and self.marked.ruling.disputed else []
        return [(each.marker, ruling_of(each.value, self._rubric)) for each in signed]

    def markers(self) -> list[str]:
        return list(dict.fromkeys(each.marker for each in self._standing))

    def mistakes(self) -> list[DeskAward]:
        _ = self.card  # which meets them
        keys = dict(zip(self._desk.mistakes_met(self.task.piece.part), _MISTAKE_KEYS, strict=False))
        return [self._offer(id, keys.get(id, "")) for id in self._rubric.mistakes]

    def items(self) -> list[DeskAward]:
        ids = (id for id, item in self._own() if item.effect != "comment")
        return list(map(self._offer, ids, chain(_ITEM_KEYS, repeat(""))))

    def comments(self) -> list[DeskAward]:
        return [self._offer(id, "") for id, item in self._own() if item.effect == "comment"]

    def _own(self) -> Iterator[tuple[str, RubricItem]]:
        ids = dict.fromkeys([*self._rubric.from_the_bank, *self._rubric.defined])
        return (
            (id, item) for id in ids if not id.startswith(MISTAKE) for item in self._rubric.versions(id)[:1]
        )

    def _offer(self, id: str, key: str) -> DeskAward:
        item, *others = self._rubric.versions(id)
        title = (
            Paragraph((mistake_title(id.removeprefix(MISTAKE)),))
            if id.startswith(MISTAKE)
            else self._rubric.words(id)
        )
        return DeskAward(
            id,
            key,
            title,
            item.text,
            "" if item.effect == "comment" else self._rubric.points(item),
            self.card.wrong_answers.get(id),
            id in (*self.award.items, *self.award.comments),
            any((each.effect, each.share) != (item.effect, item.share) for each in others),
            " ".join(each.press for each in self._rubric.defined.get(id, ())),
        )
