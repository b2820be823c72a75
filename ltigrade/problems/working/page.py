"""Judging the statements of a page in turn, and keeping what each changes for the next."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any, cast

from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import is_real, is_zero, sign
from ltigrade.algebra.values import Value, is_number
from ltigrade.grading.options import Options
from ltigrade.notation.evaluate import Evaluated
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.message import Message
from ltigrade.problems.core.quantity import Quantity, Several
from ltigrade.problems.formulas.vocabulary import bare
from ltigrade.problems.givens.assume import ALLOWED_SIGNS
from ltigrade.problems.own.own_type import OwnQuantity
from ltigrade.problems.working.beliefs import Beliefs, family_of
from ltigrade.problems.working.equations import Equations
from ltigrade.problems.working.expressions import Names
from ltigrade.problems.working.glossary import Glossary
from ltigrade.problems.working.sides import Context, Side
from ltigrade.problems.working.statements import Statement, squashed
from ltigrade.problems.working.subjects.choosing import is_firm, meanings
from ltigrade.problems.working.subjects.gains import FREQUENCY_LETTERS, only_frequency
from ltigrade.problems.working.subjects.reductions import Reduction
from ltigrade.problems.working.subjects.values import LEADS_NOWHERE, Expression, Inference, Named, Subject
from ltigrade.problems.working.trials import Judged, Trial, tried, worst
from ltigrade.problems.working.unknowns import Forms

PARTLY = Message("Only part of this line could be checked. That part is right.")
_MOST_SIDES = 12
_SIDE_WORK = 200


class Page:
    """`labels` are the whole page's first sides and chains, since later lines explain earlier ones."""

    def __init__(self, asked: Quantity[Any], options: Options, labels: Collection[str]) -> None:
        own = asked if isinstance(asked, OwnQuantity) else None
        asked = Several(asked.work, {}) if own else asked  # no rules lead to an instructor's answer
        self.asked, self.glossary, self.given = asked, Glossary(asked, labels), asked.given
        self.names = Names(self.glossary)
        self.truth, self.written = Beliefs(asked.work, true=True), Beliefs(asked.work, true=False)
        self.context = Context(self.names, self.truth, self.written, options)
        self._forms, self._equations = Forms(self.context), Equations(self.context)
        self._inference = Inference(self.context)
        self._subject = ""  # from which a line that starts with = goes on
        letters, is_by_cases = self.names.parameters, any(f.kind == "condition" for f in asked.fields())
        self._has_cases = bool(letters) and (is_by_cases or not letters.isdisjoint(labels))
        if "eigenvalue" in self.given.named:
            self.written.eigenvalue = self.given.number("eigenvalue")
        if (frequency := only_frequency(self.context)) is not None:
            for letter in set(FREQUENCY_LETTERS) - letters:
                self.context.define(letter, frequency, frequency)
        if own:
            self._take_definitions(own)

    def _take_definitions(self, question: OwnQuantity[Any]) -> None:
        """A student may not have seen them all, so only a matrix is surely what its letter means."""
        for name in question.script.definitions.trees:
            with suppress(*LEADS_NOWHERE):
                value, label = question.evaluator(express_symbol(name)), bare(name)
                self.context.define(label, value, value)
                if not isinstance(value, Matrix):
                    self.names.unchecked.add(label)

    def side(self, text: str) -> Side:
        return Side(text, self.names, self.context.options.decimal_comma)

    def sides_of(self, statement: Statement) -> list[Side]:
        first, *rest = statement.sides
        whole = statement.words + first
        return [*map(self.side, (whole if self.glossary.symbols(squashed(whole)) else first, *rest))]

    def judge(self, statement: Statement, sides: list[Side]) -> Judged:
        if statement.reduction:
            judged = self._reduce(sides)
        else:
            firm = not statement.tentative or sides[0].text != statement.sides[0]
            # What holds for a = 1 need not hold for all a.
            firm &= not self._has_cases or any(name in sides[-1].label for name in self.names.parameters)
            self._subject = sides[0].text or self._subject
            judged = self._statement(
                [sides[0] if sides[0].text else self.side(self._subject), *sides[1:]], firm
            )
            if (
                firm
                and judged.verdict in ("correct", "follows")
                and self._is_false(sides[-1], *statement.bound)
            ):
                return Judged(
                    "slip", [Message("The value is in order, but the inequality after it is false.")]
                )
        if judged.verdict == "unread" and (len(sides) == 1 or statement.words):
            last = self.side(statement.words + sides[0].text) if len(sides) == 1 else sides[-1]
            return self._as_the_answer(last, is_alone=len(sides) == 1) or judged
        return judged

    def _is_false(self, last: Side, relation: str, bound: str) -> bool:
        """With parameters an inequality is a condition, and a rounded value may lie on its bound."""
        sides = (last, self.side(bound)) if relation and not self.given.parameters else ()
        found = (side.evaluated(self.context, self.written) for side in sides)
        numbers = [each[0] for each in found if each and not each[1].doubts]
        if len(numbers) < 2 or not (is_number(numbers[0]) and is_number(numbers[1])):
            return False
        if is_zero(gap := numbers[0] - numbers[1]) and "." in last.text:
            return False
        return is_zero(gap) if relation == "!=" else is_real(gap) and sign(gap) not in ALLOWED_SIGNS[relation]

    def _statement(self, sides: list[Side], firm: bool) -> Judged:
        if not 1 < len(sides) <= _MOST_SIDES:
            return Judged("unread")
        spend(_SIDE_WORK * len(sides))
        first, trials = sides[0], list[Trial]()
        for subject, rest in meanings(sides, self.context):
            if len(rest) == 1 and (judged := self._form(subject, rest[0])):
                return judged
            if trial := tried(subject, rest):
                if trial.verdict == "slip" and self._equations.allow(first.label, trial.value):
                    trial = trial._replace(verdict="follows", fault=None)
                if trial.verdict != "slip" and trial.is_whole:
                    return self._accept(trial, sides)
                trials.append(trial)
        for trial in (trial for trial in trials if trial.verdict == "slip"):
            if firm and self._is_by_another_convention(trial, sides):
                return Judged("correct", (), trial.subject.symbol, first.label)
            if firm and is_firm(trial.subject, trial.value, sides):
                return self._accept(trial, sides)
        if begun := next((trial for trial in trials if trial.verdict != "slip"), None):
            judged = self._accept(begun, sides[:1])
            is_whole = judged.verdict == "follows" or self._form(begun.subject, sides[-1])
            return judged if is_whole else judged._replace(verdict="unread", sentences=[PARTLY])
        rest_is = self._statement(sides[1:], firm and not self.glossary.symbols(sides[1].label))
        symbols = self.glossary.symbols(first.label)
        is_new = bool(first.atom) and not any(symbol.usual for symbol in symbols)
        is_partial = rest_is.verdict == "correct" and not is_new
        judged = Judged("unread", [PARTLY]) if is_partial else Judged(rest_is.verdict, rest_is.sentences)
        is_free = firm and first.atom and not any(map(self.glossary.is_kept, symbols))
        return self._define(sides, judged) if is_free else judged

    def _form(self, subject: Subject, side: Side) -> Judged | None:
        if judged := self._forms.judge(subject, side):
            self._equations.kept.clear()
        return judged

    def _is_by_another_convention(self, trial: Trial, sides: list[Side]) -> bool:
        """Then its label is a name of the student's own, for the value as they wrote it."""
        name, found = sides[0].name, sides[-1].evaluated(self.context, self.truth)
        with suppress(*LEADS_NOWHERE):
            if name and found and trial.subject.takes_converted(trial.value):
                self.context.define(name, found[0], found[0])
                return True
        return False

    # What a statement changes.

    def _accept(self, trial: Trial, sides: list[Side]) -> Judged:
        subject, written, first = trial.subject, self.written, sides[0]
        sentences = subject.explained(*trial.fault) if trial.fault else []
        name = first.name
        # A true formula may still give a false value, from the slips that are put into it.
        true = trial.verdict == "correct" and (trial.is_result or not written.is_astray)
        with suppress(*LEADS_NOWHERE):
            if trial.is_result or trial.verdict != "correct" or subject.is_a_choice():
                subject.record(trial.value, true)
        if subject.symbol and name and not isinstance(subject, Expression):
            self.names.adopt(name, subject.symbol)
        elif name in self.names.own:
            written.names[name] = cast(Evaluated, trial.value)
            self.names.unworked.discard(name)
        if not isinstance(subject, Reduction):
            self._note_matrix(subject, trial.value)
        written.is_rounded |= trial.rounding is not None
        if true and subject.symbol and not subject.symbol.place:
            self.truth.roundings[subject.symbol.key] = trial.rounding
        written.is_astray |= trial.verdict != "correct"
        if self._equations.note(sides) or (name in self.names.solved and not true):
            self._forms.fill()
        if trial.verdict != "correct":
            if isinstance(subject, Expression) and subject.field.variable and not subject.named:
                self._equations.solve_for_transform(first, sides[-1])
            self._inference.carry_on()
        return Judged(trial.verdict, sentences, subject.symbol, first.label * trial.is_result)

    def _note_matrix(self, subject: Subject, value: Value) -> None:
        """It may be reduced next. If it is A - λI, the vectors that come next belong to that λ."""
        if not isinstance(value, Matrix) or family_of(value) or value.width < 2:
            return
        true = cast(Matrix, values[0] if subject.is_unique and (values := subject.values()) else value)
        self.written.matrix, self.truth.matrix = cast(Matrix, value), true
        A, is_shifted = (
            self.given.matrices.get("A"),
            isinstance(subject, Expression) and subject.side.label != "A",
        )
        for side in (1, -1) if A and A.shape == true.shape and is_shifted else ():
            rest = cast(Matrix, A) - true * side
            if rest.shifted(rest[0, 0]).is_zero():
                self.written.eigenvalue = rest[0, 0]

    def _define(self, sides: list[Side], judged: Judged) -> Judged:
        """The first side is a name of the student's own."""
        names, (name, variable) = self.names, cast(tuple[str, str | None], sides[0].atom)
        values = [(side, found) for side in sides[1:] if (found := side.evaluated(self.context, self.truth))]
        if not values or not names.is_free(name, variable):
            return judged
        (first, (true, evaluation)), (last, (stated, _)) = values[0], values[-1]
        if len(values) == 1 and not first.used and (recognised := self._recognise(sides[0], first, true)):
            return recognised
        believed = last.evaluated(self.context, self.written)
        self.context.define(
            name, stated if evaluation.doubts else true, believed[0] if believed else true, variable
        )
        if is_number(true) or not first.used or evaluation.doubts:
            names.unchecked.add(name)
        if last.used and not evaluation.doubts:
            names.unworked.add(name)
        if judged.verdict != "unread":
            return judged._replace(result=sides[0].label * (not last.used))
        if first.used and len(values) == 1 and not self.glossary.symbols(sides[0].label):
            return Judged("correct", is_definition=True)
        if judged.sentences:
            return judged
        text = "{name} is taken as a name of your own, so this is not checked."
        return Judged("unread", [Message(text, name=sides[0].shown)])

    def _recognise(self, label: Side, side: Side, value: Evaluated) -> Judged | None:
        """A new name for a right value of something on the way to the answer."""
        is_new = not is_number(value) and not self.glossary.symbols(label.label)
        for symbol in self.glossary.matrices if is_new else ():
            subject = Named(self.context, symbol)
            trial = None if self.written.has(symbol) else tried(subject, [side], is_guess=True)
            if trial and trial.verdict != "slip":
                self.glossary.learn(label.label.partition("(")[0], symbol._replace(usual=False))
                return self._accept(trial, [label])
        return None

    def _as_the_answer(self, side: Side, is_alone: bool) -> Judged | None:
        """A value with no label that we know may be the answer. Only a verdict in words is surely that."""
        for symbol in self.glossary.answers:
            is_verdict = symbol.field.kind in ("choice", "condition")
            trial = tried(Named(self.context, symbol), [side]) if is_verdict or not side.used else None
            is_sure = is_alone and symbol.field.kind == "choice" and len(self.glossary.answers) == 1
            if trial and (trial.verdict != "slip" or (is_sure and not self._has_cases)):
                return self._accept(trial._replace(is_result=True), [side])
        return None

    def _reduce(self, sides: list[Side]) -> Judged:
        found: list[Judged] = []
        for side in sides:
            matrix = (side.evaluated(self.context, self.truth) or (None,))[0]
            if isinstance(matrix, Matrix) and matrix.width > 1 and not family_of(matrix):
                subject = Reduction(self.context, cast(Matrix, matrix), firm="." not in side.text)
                trial = tried(subject, [side]) if subject.origins else None
                if trial and (subject.firm or trial.verdict != "slip"):
                    found.append(self._accept(trial, [side]))
        sentences = [sentence for each in found for sentence in each.sentences]
        return Judged(worst([each.verdict for each in found]), sentences[:1])

    # A problem within this one, such as that of a closed loop's matrix, has a page of its own.

    def inner_pages(self) -> list["Page"]:
        pages = [Page(inner, self.context.options, self.glossary.labels) for inner in self.asked.within()]
        for page in pages:
            page.context.define("A", self.given.matrix("A"), self.given.matrix("A"))
        return pages

    def hand_to(self, pages: list["Page"], label: Side, judged: Judged) -> None:
        """Tell them what this page has just read."""
        name, symbol = label.name, judged.symbol
        with suppress(*LEADS_NOWHERE):
            if pages and symbol and symbol.field.kind == "matrix" and not symbol.runs:
                true, believed = Named(self.context, symbol).values()
                for page, inner in zip(pages, self.written.work[type(self.asked)].within(), strict=True):
                    if name and symbol.quantity not in page.glossary.quantities:
                        page.context.define(name, true, believed)
                    if judged.verdict != "correct":
                        page.written.other_givens = {"A": inner.given.matrix("A")}
                        page.written.is_astray = True
