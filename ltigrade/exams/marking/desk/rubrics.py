"""What a marker can give for a part: the bank's rubric, the typical mistakes, and what markers have added."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import count, takewhile

from msgspec.structs import replace

from ltigrade.exams.exam import Part, Question
from ltigrade.exams.marking.desk.journal import Definitions
from ltigrade.exams.marking.desk.presses import Award, RubricItem
from ltigrade.exams.marking.records.marked_sheets import digest
from ltigrade.files.tables import number_text
from ltigrade.grading.credit import MOST_FOR_A_WRONG_ANSWER
from ltigrade.notation.style import Style, basis_in_messages
from ltigrade.problems.own.formula import mistake_code
from ltigrade.problems.solutions.solution import Paragraph

MISTAKE = "mistake:"  # with its code, the id of a typical mistake
FOLLOW_THROUGH = "follow_through"
_FROM_THE_BANK = "bank:"
_FOLLOWS = "This follows correctly from your answer to an earlier part."
_FORMER = "This is a typical mistake."


class PartRubric:
    """Of one part of one sheet. What a marker has defined goes before what came with the part."""

    def __init__(self, question: Question, part: Part, definitions: Definitions) -> None:
        self._question, self._part = question, part
        label = question.label(part)
        self.defined = {id: signed for (owner, id), signed in definitions.items() if owner == label}

    @cached_property
    def from_the_bank(self) -> dict[str, tuple[RubricItem, Paragraph]]:
        """Known by their words, so that a line added to the bank's rubric cannot shift the marks."""
        if not self._part.by_hand:
            return {}
        posed, seen, items = self._part.problem, Counter[str](), {}
        points = posed.rubric_points()
        for number, (line, worth) in enumerate(zip(posed.rubric(), points, strict=True), 1):
            source = self._part.given[f"rubric.{number}.text"]  # the same on every sheet
            seen[source] += 1
            words = Paragraph(line.runs[1:])  # without its points
            item = RubricItem(words.text, "gives", worth / (sum(points) or 1))
            items[_FROM_THE_BANK + digest(source, seen[source])] = item, words
        return items

    @cached_property
    def mistakes(self) -> dict[str, tuple[RubricItem, Paragraph]]:
        return {
            MISTAKE + code: (RubricItem(hint.text, "gives", share), hint)
            for code, hint, share in self._mistakes()
        }

    def _mistakes(self) -> Iterator[tuple[str, Paragraph, float]]:
        part, credit = self._part, self._part.options.credit
        if part.by_hand:
            return
        for wrong in part.problem.typical_mistakes(part.options, replace(Style(), basis=basis_in_messages())):
            yield wrong.code, Paragraph(wrong.hint.runs), wrong.share
        if part.id != self._question.parts[0].id and credit.partial and credit.follow_through:
            yield FOLLOW_THROUGH, Paragraph((_FOLLOWS,)), min(credit.follow_through, MOST_FOR_A_WRONG_ANSWER)

    def as_issued(self, id: str) -> tuple[RubricItem, Paragraph] | None:
        return (self.mistakes if id.startswith(MISTAKE) else self.from_the_bank).get(id)

    def versions(self, id: str) -> list[RubricItem]:
        """One, unless the item is gone, or markers have changed it in different ways."""
        defined = list(dict.fromkeys(each.value for each in self.defined.get(id, ())))
        if (issued := self.as_issued(id)) is None:
            return [each for each in defined if each.text]
        return [replace(each, text=each.text or issued[0].text) for each in defined] or [issued[0]]

    def with_shown(self, award: Award) -> Award:
        """With what its typical mistakes earn now, unless it holds that already."""
        if award.credit == self._credit:
            return award
        ids = (id for id in award.items if id.startswith(MISTAKE) and id in self.mistakes)
        shown = {id: self.mistakes[id][0].share for id in ids}
        sources = {id: self._sources[id] for id in shown if id in self._sources}
        return replace(award, shown=shown, credit=self._credit if shown else "", sources=sources)

    @cached_property
    def _sources(self) -> dict[str, str]:
        """A digest of the answer of each mistake that the bank lists."""
        answers = takewhile(bool, (self._part.given.get(f"mistakes.{n}.answer") for n in count(1)))
        return {MISTAKE + mistake_code(n): digest(answer) for n, answer in enumerate(answers, 1)}

    def is_as_shown(self, id: str, award: Award) -> bool:
        is_same = award.sources.get(id) == self._sources.get(id)
        return id in award.shown and award.credit == self._credit and is_same

    @property
    def _credit(self) -> str:
        return digest(self._part.options.credit, size=3)

    def as_awarded(self, id: str, award: Award) -> list[RubricItem]:
        """Its versions for one mark, which a marker or the bank can change, but no later ltigrade."""
        versions = self.versions(id)
        if id in award.sources and award.sources[id] != self._sources.get(id):
            return []
        if not self.is_as_shown(id, award):
            return versions
        if id in self.defined:
            return versions or [replace(each.value, text=_FORMER) for each in self.defined[id]]
        return [RubricItem(versions[0].text if versions else _FORMER, "gives", award.shown[id])]

    def words(self, id: str) -> Paragraph:
        """With formulas, unless a marker wrote them: that stays text."""
        text, issued = self.versions(id)[0].text, self.as_issued(id)
        return issued[1] if issued and issued[0].text == text else Paragraph((text,))

    def points(self, item: RubricItem) -> str:
        return "−" * (item.effect == "deducts") + number_text(round(item.share * self._part.points, 2))


def share_of(items: list[RubricItem]) -> float:
    """Items that give add up from nothing. Where all of them deduct, they do so from full marks."""
    given = [item.share for item in items if item.effect == "gives"]
    deducted = sum(item.share for item in items if item.effect == "deducts")
    return round(min(max((sum(given) if given else 1) - deducted, 0.0), 1.0), 9)
