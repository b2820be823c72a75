"""An exam as pools of questions in blanks. A quiz draws one question from each pool."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

import msgspec

from ltigrade.errors import InputError
from ltigrade.exams.bank.wording import word_question
from ltigrade.exams.exam import Exam, Part, Question
from ltigrade.exports.asking import ask
from ltigrade.exports.blanks import Blank, Element, blanks_in
from ltigrade.files.tables import number_text
from ltigrade.notation.style import Style
from ltigrade.problems.core.canonical import NotExportable
from ltigrade.problems.solutions.solution import Block
from ltigrade.progress import report


class AskedPart(NamedTuple):
    part: Part
    statement: tuple[Block, ...]
    form: list[Element]

    @property
    def blanks(self) -> list[Blank]:
        return list(blanks_in(self.form))


class Item(NamedTuple):
    """One variant of one problem."""

    problem: str
    lead: tuple[Block, ...]
    parts: list[AskedPart]
    lettered: bool  # the problem has several parts, to which its statements may refer

    @property
    def points(self) -> float:
        return sum(asked.part.points for asked in self.parts)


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
    drafts: dict[str, list[_Draft]] = defaultdict(list)
    for done, question in enumerate(distinct.values(), 1):
        drafts[question.id].append(_Draft(question, exam.style, objection))
        report("Exporting", done, len(distinct))

    items: dict[str, list[Item]] = {}
    warnings: list[str] = []
    for problem, variants in drafts.items():
        if kept := _parts_to_keep(variants):
            items[problem] = [draft.item(kept) for draft in variants if kept <= draft.exportable]
        warnings += _omissions(variants, kept)

    pools: list[QuizPool] = []
    for number, problems in enumerate(_slots(exam, items), 1):
        pooled = [item for problem in problems for item in items[problem]]
        pools.append(
            QuizPool(f"{number}. {' or '.join(problems)}", max(item.points for item in pooled), pooled)
        )
    if not pools:
        raise InputError(
            "\n".join(["No part of this exam can be asked in blanks. Export it for gradescope.", *warnings])
        )
    return Quiz(pools, warnings)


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

    def __init__(self, question: Question, style: Style, objection: Callable[[Item], str | None]) -> None:
        self.question = question
        self.wording = word_question(question, style)
        self.forms: dict[str, list[Element]] = {}
        self.reasons: dict[str, str] = {}
        for part in question.parts:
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
        return Item(self.question.id, self.wording.lead, parts, len(self.question.parts) > 1)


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
            points = f"{number_text(part.points)} point{'s' * (part.points != 1)}"
            yield f"{label}, worth {points}, is not exported: {where}{why}."
