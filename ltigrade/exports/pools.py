"""An exam as pools of questions in blanks. A quiz draws one question from each pool."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

import msgspec

from ltigrade.errors import InputError
from ltigrade.exams.bank.own.figures import for_screens, kind_of
from ltigrade.exams.bank.wording import without_options, word_question
from ltigrade.exams.exam import Exam, Part, Question
from ltigrade.exams.marking.records.marked_sheets import digest
from ltigrade.exports.blanks.asking import ask
from ltigrade.exports.blanks.elements import Blank, Element, blanks_in
from ltigrade.files.tables import number_text
from ltigrade.grading.fields import ONLY
from ltigrade.notation.style import Style
from ltigrade.phrases import counted
from ltigrade.problems.core.canonical import NotExportable
from ltigrade.problems.solutions.solution import Block, Paragraph
from ltigrade.progress import report


class AskedPart(NamedTuple):
    part: Part
    statement: tuple[Block, ...]
    form: list[Element]

    @property
    def blanks(self) -> list[Blank]:
        return list(blanks_in(self.form))


class Picture(NamedTuple):
    name: str  # of its file
    content: bytes


class Item(NamedTuple):
    """One variant of one problem, or of one of its written parts."""

    problem: str
    lead: tuple[Block, ...]
    parts: list[AskedPart]
    lettered: bool  # the problem has several parts, to which its statements may refer
    figure: Picture | None
    style: Style

    @property
    def text(self) -> tuple[Block, ...]:
        return (*self.lead, *(block for asked in self.parts for block in asked.statement))

    @property
    def essay(self) -> Part | None:
        return self.parts[0].part if self.parts[0].part.by_hand else None

    def as_multiple_choice(self) -> "MultipleChoice | None":
        """Where that is all it asks, so that a platform's own kind of question can take it."""
        asked, posed = self.parts[0], self.parts[0].part.problem
        if len(self.parts) > 1 or not (options := posed.options(self.style)):
            return None
        stem = AskedPart(asked.part, without_options(asked.statement, posed, self.style), [])
        (field,), key = posed.fields, posed.key()[ONLY]
        marked = [(option, letter in key) for letter, option in zip(field.choices, options, strict=True)]
        return MultipleChoice(self._replace(parts=[stem]), marked, field.several)

    @property
    def points(self) -> float:
        return sum(asked.part.points for asked in self.parts)


class MultipleChoice(NamedTuple):
    stem: Item
    options: list[tuple[Paragraph, bool]]  # each with whether it is right
    several: bool


class QuizPool(NamedTuple):
    name: str
    points: float
    items: list[Item]


class Quiz(NamedTuple):
    pools: list[QuizPool]
    warnings: list[str]

    def table(self) -> list[list[str]]:
        rows = [[pool.name, str(len(pool.items)), number_text(pool.points)] for pool in self.pools]
        return [["Pool", "Variants", "Points"], *rows]


def quiz_of(exam: Exam, objection: Callable[[Item], str | None] = lambda item: None) -> Quiz:
    """Raises `InputError` if no part at all can be asked in blanks.

    `objection` says why the platform would not take a question, if it would not.
    """
    distinct = {msgspec.json.encode(each): each for variant in exam.variants for each in variant.questions}
    figures = {name: _picture(name, content) for name, content in exam.figures.items()}
    drafts: dict[str, dict[str, list[_Draft]]] = defaultdict(lambda: defaultdict(list))
    for done, question in enumerate(distinct.values(), 1):
        for name, parts in _pieces(question).items():
            draft = _Draft(name, question, parts, figures.get(question.figure or ""), exam.style, objection)
            drafts[question.id][name].append(draft)
        report("Exporting", done, len(distinct))

    items: dict[str, list[list[Item]]] = defaultdict(list)  # for each piece of a problem, its variants
    warnings: list[str] = []
    for problem, pieces in drafts.items():
        for name, variants in pieces.items():
            if kept := _parts_to_keep(variants):
                different: list[Item] = []
                for item in (draft.item(kept) for draft in variants if kept <= draft.exportable):
                    different += [item] * (not item.essay or all(item.text != o.text for o in different))
                items[problem].append(different)
                if name != problem and len(different) > 1:
                    warnings.append(
                        f"{name} is marked by hand, so it is a question of its own. A student may get other"
                        f" numbers in it than in the rest of {problem}."
                    )
            warnings += _omissions(variants, kept)

    pools: list[QuizPool] = []
    for problems in _slots(exam, items):
        for alike in zip_longest(*(items[problem] for problem in problems), fillvalue=[]):
            pooled = [item for variants in alike for item in variants]
            names = " or ".join(dict.fromkeys(item.problem for item in pooled))
            pools.append(QuizPool(f"{len(pools) + 1}. {names}", max(item.points for item in pooled), pooled))
    if not pools:
        raise InputError(
            "\n".join(["No part of this exam can be asked in blanks. Export it for gradescope.", *warnings])
        )
    return Quiz(pools, warnings)


def _picture(name: str, content: bytes) -> Picture:
    content = for_screens(content)
    return Picture(f"figure_{digest(name, content.hex())}.{kind_of(content)}", content)


def _pieces(question: Question) -> dict[str, list[Part]]:
    """The quiz questions that a problem makes, by name. Neither system has an essay among blanks."""
    if len(question.parts) == 1:
        return {question.id: [*question.parts]}
    essays = {question.label(part): [part] for part in question.parts if part.by_hand}
    return {question.id: [part for part in question.parts if not part.by_hand]} | essays


def _slots(exam: Exam, exported: Collection[str]) -> Iterator[list[str]]:
    """The problems that stand in for one another in each place of the quiz.

    Places are filled independently. So a bank's pool that gives a sheet several problems is split among
    as many places, and nobody gets one problem twice.
    """

    def source(question: Question) -> tuple[str, str]:
        return ("problem", question.id) if question.pool is None else ("pool", question.pool)

    questions = [question for variant in exam.variants for question in variant.questions]
    for name, places in Counter(map(source, exam.variants[0].questions)).items():
        problems = sorted({each.id for each in questions if source(each) == name and each.id in exported})
        yield from filter(None, (problems[place::places] for place in range(places)))


class _Draft:
    """One variant of a problem: each part's form, or the reason that it has none."""

    def __init__(
        self,
        name: str,
        question: Question,
        parts: Sequence[Part],
        figure: Picture | None,
        style: Style,
        objection: Callable[[Item], str | None],
    ) -> None:
        self.name, self.question, self.figure, self.style = name, question, figure, style
        self.wording = word_question(question, style)
        self.forms: dict[str, list[Element]] = {}
        self.reasons: dict[str, str] = {}
        for part in parts:
            if not part.dropped:
                try:
                    self.forms[part.id] = ask(part, style)
                except NotExportable as reason:
                    self.reasons[part.id] = str(reason)
                    continue
                if why := objection(self.item(frozenset(self.forms))):
                    self.reasons[part.id] = why
                    del self.forms[part.id]
        self.exportable = frozenset(self.forms)

    def item(self, kept: frozenset[str]) -> Item:
        parts = [
            AskedPart(part, self.wording.parts[part.id], self.forms[part.id])
            for part in self.question.parts
            if part.id in kept
        ]
        return Item(
            self.name, self.wording.lead, parts, len(self.question.parts) > 1, self.figure, self.style
        )


def _parts_to_keep(drafts: Sequence[_Draft]) -> frozenset[str]:
    """Every student must get the same parts. Either a part or some variants go, whichever loses less."""

    def worth(parts: frozenset[str]) -> tuple[float, int]:
        kept = [draft.item(parts) for draft in drafts if parts <= draft.exportable]
        return sum(item.points for item in kept), len(parts)

    choices = [draft.exportable for draft in drafts]
    return max(dict.fromkeys([*choices, frozenset.intersection(*choices)]), key=worth)


def _omissions(drafts: Sequence[_Draft], kept: frozenset[str]) -> Iterator[str]:
    question = drafts[0].question
    for part in question.parts:
        reasons = [draft.reasons[part.id] for draft in drafts if part.id in draft.reasons]
        if not reasons:
            continue
        label, why = f"{question.id}.{part.id} ({part.type})", "; or ".join(dict.fromkeys(reasons))
        share = f"{len(reasons)} of {len(drafts)} variants"
        if part.id in kept:
            yield f"{share} of {question.id} are left out, because in {label} {why}."
        else:
            where = f"in {share}, " if len(reasons) < len(drafts) else ""
            yield f"{label}, worth {counted(part.points, 'point')}, is not exported: {where}{why}."
