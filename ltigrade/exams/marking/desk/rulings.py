"""What the marks in the journals come to for one sheet."""

from collections.abc import Mapping

from msgspec import Struct, field, structs

from ltigrade.exams.exam import Part, Question
from ltigrade.exams.marking.desk.journal import Definitions, Signed
from ltigrade.exams.marking.desk.presses import Award, Piece, RubricItem
from ltigrade.exams.marking.desk.rubrics import MISTAKE, PartRubric, share_of
from ltigrade.exams.marking.records.marked_sheets import answer_digest, digest, problem_digest
from ltigrade.phrases import listed
from ltigrade.problems.solutions.solution import Paragraph

_NEW_PROBLEM = "This was marked, but its problem has changed since. It needs another look."
_NEW_WORK = "This was marked, but its pages or its typed answer have changed since. It needs another look."
_ITEM_GONE = "This was marked by a rubric item that is no longer there. It needs another look."


class Ruling(Struct, frozen=True):
    """With neither a `share` nor a `reading`, the desk gives no mark, and `trouble` may say why."""

    share: float | None = None
    reading: dict[str, str] = field(default_factory=dict)
    mistakes: tuple[str, ...] = ()
    reasons: tuple[Paragraph, ...] = ()  # its items, for the student
    comments: tuple[str, ...] = ()
    trouble: str = ""
    disputed: bool = False

    @property
    def is_mark(self) -> bool:
        return self.share is not None or bool(self.reading)


class DeskMarks(Struct, frozen=True):
    """`pages` has, for each part of a scanned sheet, a digest of the pages on which its work may be."""

    sheet: str
    awards: dict[Piece, list[Signed[Award]]]
    definitions: Definitions
    pages: dict[str, str] = field(default_factory=dict)

    def piece(self, question: Question, part: Part, answers: Mapping[str, str]) -> Piece:
        label = question.label(part)
        typed = texts_of(label, answers)
        work = digest(self.pages.get(label, ""), answer_digest([text for text in typed if text] or typed))
        return Piece(self.sheet, label, problem_digest(part), work)

    def ruling(self, question: Question, part: Part, answers: Mapping[str, str]) -> Ruling:
        label = question.label(part)
        if not (marked := [piece for piece in self.awards if piece.part == label]):
            return Ruling()
        if (piece := self.piece(question, part, answers)) not in self.awards:
            return Ruling(
                trouble=_NEW_WORK if any(p.problem == piece.problem for p in marked) else _NEW_PROBLEM
            )
        rubric, signed = PartRubric(question, part, self.definitions), self.awards[piece]
        rulings = [ruling_of(each.value, rubric) for each in signed]
        if troubled := next((each for each in rulings if each.trouble), None):
            return troubled
        marks = [each for each in rulings if each.is_mark] or rulings
        if any((each.share, each.reading) != (marks[0].share, marks[0].reading) for each in marks):
            markers = list(dict.fromkeys(each.marker for each in signed))
            trouble = f"There are different marks for this, by {listed(markers)}. Mark it again to settle it."
            return Ruling(trouble=trouble, disputed=True)
        comments = dict.fromkeys(comment for each in rulings for comment in each.comments)
        return structs.replace(marks[0], comments=tuple(comments))


def texts_of(part: str, answers: Mapping[str, str]) -> list[str]:
    """All that was typed for a part, found without setting up its problem."""
    return [answers[label] for label in sorted(answers) if f"{label}.".startswith(f"{part}.")]


def _reason(rubric: PartRubric, id: str, item: RubricItem) -> Paragraph:
    if id.startswith(MISTAKE):
        return rubric.words(id) if rubric.versions(id) else Paragraph((item.text,))
    return Paragraph((f"[{'+' * (item.effect == 'gives')}{rubric.points(item)}] ", *rubric.words(id).runs))


def ruling_of(award: Award, rubric: PartRubric) -> Ruling:
    items = []
    for id in award.items:
        if not (versions := rubric.as_awarded(id, award)):
            return Ruling(trouble=_ITEM_GONE)
        if len({(each.effect, each.share) for each in versions}) > 1:
            markers = listed(list(dict.fromkeys(each.marker for each in rubric.defined[id])))
            trouble = f"{markers} gave “{versions[0].text}” different points. Edit that item to settle it."
            return Ruling(trouble=trouble, disputed=True)
        items.append(versions[0])
    return Ruling(
        share_of(items) if items else award.share,
        award.reading,
        tuple(id.removeprefix(MISTAKE) for id in award.items if id.startswith(MISTAKE)),
        tuple(_reason(rubric, id, item) for id, item in zip(award.items, items, strict=True)),
        tuple(item.text for id in award.comments for item in rubric.versions(id)),
    )
