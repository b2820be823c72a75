"""Judging the statements of a page in turn: what each is about, and what it changes for the next."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any, cast

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.values import Value, as_matrix, is_number
from ltigrade.grading.compare import Comparer
from ltigrade.grading.credit import is_half_right
from ltigrade.grading.fields import ONLY
from ltigrade.grading.options import Options
from ltigrade.notation.evaluate import Evaluated
from ltigrade.notation.message import Message
from ltigrade.notation.tree import letters_in
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.quantities.eigenstructure.characteristic import Characteristic
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.eigenstructure.eigenvectors import Eigenvectors
from ltigrade.problems.working.beliefs import Beliefs, family_of, variable_in
from ltigrade.problems.working.eigenvectors import Eigenvector, SomeEigenvalues
from ltigrade.problems.working.expressions import VARIABLES, Names
from ltigrade.problems.working.glossary import Glossary, Symbol, atom
from ltigrade.problems.working.reductions import Reduction
from ltigrade.problems.working.sides import Context, Side, fitted
from ltigrade.problems.working.statements import Statement, squashed
from ltigrade.problems.working.subjects import LEADS_NOWHERE, Expression, Named, Subject, infer
from ltigrade.problems.working.trials import Judged, Trial, tried, worst
from ltigrade.problems.working.unknowns import Form, solved, unknowns_in

PARTLY = Message("Only part of this line could be checked. That part is right.")
_SEVERAL = re.compile(r"(\D+)\d(?:,\D*\d)+")


class Page:
    """`labels` are those of the whole page, since a later one can show what an earlier one means."""

    def __init__(self, asked: Quantity[Any], options: Options, labels: Collection[str]) -> None:
        self.glossary, self.given = Glossary(asked, labels), asked.given
        self.names = Names(self.glossary)
        self.truth, self.written = Beliefs(asked.work, true=True), Beliefs(asked.work, true=False)
        self.context = Context(self.names, self.truth, self.written, options)
        self._subject = ""  # from which a line that starts with = goes on
        self._form: Form | None = None
        self._letters = {name.replace("_", "") for name in self.given.parameters}
        is_by_cases = any(field.kind == "condition" for field in asked.fields())
        self._has_cases = bool(self._letters) and (is_by_cases or not self._letters.isdisjoint(labels))
        if "eigenvalue" in self.given.named:
            self.written.eigenvalue = self.given.number("eigenvalue")

    def sides_of(self, statement: Statement) -> list[Side]:
        first, *rest = statement.sides
        whole = statement.words + first
        return [
            Side(text, self.names)
            for text in (whole if self.glossary.symbols(squashed(whole)) else first, *rest)
        ]

    def judge(self, statement: Statement, sides: list[Side]) -> Judged:
        if statement.reduction:
            judged = self._reduce(sides)
        else:
            is_firm = not statement.tentative or sides[0].text != statement.sides[0]
            # What holds for a = 1 need not hold for all a.
            is_firm &= not self._has_cases or any(name in sides[-1].label for name in self._letters)
            self._subject = sides[0].text or self._subject
            judged = self._statement(
                [sides[0] if sides[0].text else Side(self._subject, self.names), *sides[1:]], is_firm
            )
        if judged.verdict == "unread" and (len(sides) == 1 or statement.words):
            last = Side(statement.words + sides[0].text, self.names) if len(sides) == 1 else sides[-1]
            return self._as_the_answer(last, is_alone=len(sides) == 1) or judged
        return judged

    def _statement(self, sides: list[Side], firm: bool) -> Judged:
        if len(sides) < 2:
            return Judged("unread")
        first, trials = sides[0], list[Trial]()
        for subject, rest in self._subjects(sides):
            if len(rest) == 1 and (judged := self._with_unknowns(subject, rest[0])):
                return judged
            if trial := tried(subject, rest):
                if trial.verdict != "slip" and trial.is_whole:
                    return self._accept(trial, first)
                trials.append(trial)
        for trial in trials:
            if trial.verdict == "slip" and firm and self._is_firm(trial, sides):
                return self._accept(trial, first)
        if begun := next((trial for trial in trials if trial.verdict != "slip"), None):
            judged = self._accept(begun, first)
            is_whole = judged.verdict == "follows" or self._with_unknowns(begun.subject, sides[-1])
            return judged if is_whole else judged._replace(verdict="unread", sentences=[PARTLY])
        rest_is = self._statement(sides[1:], firm and not self.glossary.symbols(sides[1].label))
        is_new = bool(atom(first.label)) and not self.glossary.symbols(first.label)
        is_partial = rest_is.verdict == "correct" and not is_new
        judged = Judged("unread", [PARTLY]) if is_partial else Judged(rest_is.verdict, rest_is.sentences)
        return (
            self._define(sides, judged) if firm and atom(first.label) and not self._keeps(first) else judged
        )

    # What a statement may be about.

    def _subjects(self, sides: list[Side]) -> Iterator[tuple[Subject, list[Side]]]:
        first, *rest = sides
        context, (name, variable) = self.context, atom(first.label) or ("", None)
        if name in self._letters:
            return
        if eigenvalues := self._eigenvalues(sides):
            yield eigenvalues
            return
        symbols = self.glossary.symbols(first.label)
        is_label = symbols and name and name not in self.given.named | self.names.own
        is_new = variable and not self.names.variable_of(name)  # w(t) is no product
        found = None if is_label or is_new or name in VARIABLES else first.evaluated(context, self.truth)
        for symbol in symbols if name or found is None else ():
            is_vector = symbol.quantity is Eigenvectors or (symbol.field.chain and bool(symbol.place))
            subject = (Eigenvector if is_vector else Named)(context, symbol)
            yield subject, _without_zero(rest, symbol.field.kind == "polynomial")
        if found is None:
            return
        value, evaluation = found
        is_curve = family_of(value) is not None and not isinstance(value, Matrix)
        if is_curve and not first.used and not any(side.tree and letters_in(side.tree) for side in rest):
            yield from self._equation(first, value, rest)
            return
        yield Expression(context, first, value, bool(evaluation.doubts)), _without_zero(rest, is_curve)
        if "lambda" in first.label and self.written.eigenvalue is not None:
            context = context._replace(eigenvalue=self.written.eigenvalue)
            if found := first.evaluated(context, self.truth):
                yield Expression(context, first, found[0], bool(found[1].doubts)), rest

    def _eigenvalues(self, sides: list[Side]) -> tuple[Subject, list[Side]] | None:
        """One statement may have several of their labels: λ1 = λ2 = 3, or λ1,2 = -1 ± i."""
        numbers: list[int] = []
        found: Symbol | None = None
        for count, side in enumerate(sides):
            several = _SEVERAL.fullmatch(side.label)
            symbols = self.glossary.symbols(f"{several[1]}1" if several else side.label)
            symbol = next((each for each in symbols if each.quantity is Eigenvalues), None)
            if symbol is None or count == len(sides) - 1:
                return (SomeEigenvalues(self.context, found, numbers), sides[count:]) if found else None
            found = found or symbol
            numbers += [int(digit) - 1 for digit in re.findall(r"\d", side.label)]
        return None

    def _equation(
        self, left: Side, value: Evaluated, rest: list[Side]
    ) -> Iterator[tuple[Subject, list[Side]]]:
        """λ² - 4 = 0 is no identity. It may be the characteristic equation."""
        for symbol in self.glossary.formulas:
            if symbol.quantity is Characteristic and rest[-1].label == "0" and isinstance(value, Rational):
                is_whole = value.numerator.degree == self.names.size and "lambda" in left.label
                is_whole &= Comparer().equal(
                    value.numerator.leading * value.numerator.leading, Rational.lift(1)
                )
                yield Named(self.context, symbol._replace(firm=is_whole)), [left]

    def _is_firm(self, trial: Trial, sides: list[Side]) -> bool:
        """Whether a false statement is a slip, and does not just use a letter for something else."""
        subject, names, given = trial.subject, self.names, self.given.named
        (name, variable), used = atom(sides[0].label) or ("", None), sides[1].used
        if not subject.firm or not name:
            return subject.firm
        if name in names.own:
            return isinstance(subject, Expression) and name in names.unworked | names.solved and not used
        if not isinstance(subject, Named):
            is_copy = name in given and is_half_right(
                [subject.field], {ONLY: trial.value}, {ONLY: given[name]}
            )
            return (
                name not in given or bool(variable) or (is_copy and len(as_matrix(given[name]).entries) > 1)
            )
        symbol = subject.symbol
        if (
            symbol.field.variable
            and not variable
            and len(name) < 4
            and not family_of(cast(Evaluated, trial.value))
        ):
            return False  # x1 = 2 is an unknown of some equation, and not the signal
        is_definition = used and not variable and all(x in given or x.startswith("lambda") for x in used)
        has_another = names.adopted.get(symbol.key, name) != name
        return symbol.usual or bool(symbol.place) or not (is_definition or has_another)

    def _keeps(self, label: Side) -> bool:
        """Whether a label means its quantity, even after a line that could not be checked."""
        return any(
            symbol.usual and symbol.firm and not symbol.runs for symbol in self.glossary.symbols(label.label)
        )

    # What it changes.

    def _accept(self, trial: Trial, first: Side) -> Judged:
        subject, written = trial.subject, self.written
        sentences = subject.explained(*trial.fault) if trial.fault else []
        name = (atom(first.label) or ("",))[0]
        # A true formula may still give a false value, from the slips that are put into it.
        true = trial.verdict == "correct" and (trial.is_result or not written.is_astray)
        with suppress(*LEADS_NOWHERE):
            if trial.is_result or trial.verdict != "correct" or not subject.is_unique:
                subject.record(trial.value, true)
        if subject.symbol and name and not isinstance(subject, Expression):
            self.names.adopted[subject.symbol.key] = (
                name.rstrip("0123456789") if subject.symbol.place else name
            )
            self.names.own.pop(name, None)
        elif name in self.names.own:
            written.names[name] = cast(Evaluated, trial.value)
            self.names.unworked.discard(name)
            self._fill_form(name, true)
        if not isinstance(subject, Reduction):
            self._note_matrix(subject, trial.value)
        written.is_rounded |= trial.is_rounded
        if trial.verdict != "correct":
            written.is_astray = True
            infer(self.context)
        return Judged(trial.verdict, sentences, subject.symbol, first.label * trial.is_result)

    def _note_matrix(self, subject: Subject, value: Value) -> None:
        """It may be reduced next. If it is A - λI, the vectors that come next belong to that λ."""
        if not isinstance(value, Matrix) or family_of(value) or value.width < 2:
            return
        true = cast(Matrix, values[0] if subject.is_unique and (values := subject.values()) else value)
        self.written.matrix, self.truth.matrix = cast(Matrix, value), true
        A = self.given.matrices.get("A")
        for side in (1, -1) if A and A.shape == true.shape and isinstance(subject, Expression) else ():
            rest = cast(Matrix, A) - true * side
            if rest.shifted(rest[0, 0]).is_zero():
                self.written.eigenvalue = rest[0, 0]

    def _define(self, sides: list[Side], judged: Judged) -> Judged:
        """The first side is a name of the student's own."""
        names, (name, variable) = self.names, cast(tuple[str, str | None], atom(sides[0].label))
        values = [(side, found) for side in sides[1:] if (found := side.evaluated(self.context, self.truth))]
        if not values or name in VARIABLES | self._letters or len(name) > 8:
            return judged
        (first, (true, evaluation)), (last, (stated, _)) = values[0], values[-1]
        if len(values) == 1 and not first.used and (recognised := self._recognise(sides[0], first, true)):
            return recognised
        believed = last.evaluated(self.context, self.written)
        self.truth.names[name] = stated if evaluation.doubts else true
        self.written.names[name] = believed[0] if believed else true
        names.own[name] = variable or variable_in(true, self.given)
        for kept, belongs in (
            (names.unchecked, is_number(true) or not first.used or evaluation.doubts),
            (names.unworked, last.used and not evaluation.doubts),
            (names.solved, False),
        ):
            (kept.add if belongs else kept.discard)(name)
        if judged.verdict != "unread":
            return judged._replace(result=sides[0].label * (not last.used))
        if first.used and len(values) == 1 and not self.glossary.symbols(sides[0].label):
            return Judged("correct")
        if judged.sentences:
            return judged
        text = "{name} is taken as a name of your own, so this is not checked."
        return Judged("unread", [Message(text, name=sides[0].shown)])

    def _recognise(self, label: Side, side: Side, value: Evaluated) -> Judged | None:
        """A new name for a right value of something on the way to the answer."""
        is_new = not is_number(value) and not self.glossary.symbols(label.label)
        for symbol in self.glossary.matrices if is_new else ():
            trial = None if self.written.has(symbol) else tried(Named(self.context, symbol), [side])
            if trial and trial.verdict != "slip":
                self.glossary.learn(label.label.partition("(")[0], symbol._replace(usual=False))
                return self._accept(trial, label)
        return None

    def _as_the_answer(self, side: Side, is_alone: bool) -> Judged | None:
        """A value with no label that we know may be the answer. Only a verdict in words is surely that."""
        for symbol in self.glossary.answers:
            is_verdict = symbol.field.kind in ("choice", "condition")
            trial = tried(Named(self.context, symbol), [side]) if is_verdict or not side.used else None
            is_sure = is_alone and symbol.field.kind == "choice" and len(self.glossary.answers) == 1
            if trial and (trial.verdict != "slip" or (is_sure and not self._has_cases)):
                return self._accept(trial._replace(is_result=True), side)
        return None

    def _with_unknowns(self, subject: Subject, side: Side) -> Judged | None:
        if not subject.field.variable or not subject.is_unique:
            return None
        form = Form(subject, side, unknowns_in(side, self.context, subject.field.shape == (1, 1)))
        dues = subject.values() if form.unknowns else None
        if not dues or not all(map(family_of, dues)):
            return None
        true, believed = (solved(form, *pair) for pair in zip(dues, (self.truth, self.written), strict=True))
        is_filled = all(name in self.names.own for name in form.unknowns) and side.typed(
            subject.field, self.context, self.written
        )
        if not believed or (
            is_filled
            and tried(subject, [side])
            and (self._form is None or self._form.side.label == side.label or not self.names.solved)
        ):
            return None
        self._form = form
        self.truth.names |= true or believed
        self.written.names |= believed
        self.names.own |= dict.fromkeys(form.unknowns)
        self.names.solved |= set(form.unknowns)
        self.names.unchecked -= set(form.unknowns)
        return Judged("correct" if true else "follows")

    def _fill_form(self, name: str, true: bool) -> None:
        """A false constant makes a false value of the form that it belongs to."""
        if not true and self._form and name in self._form.unknowns:
            with suppress(*LEADS_NOWHERE):
                if found := self._form.side.evaluated(self.context, self.written):
                    self._form.subject.record(fitted(found[0], self._form.subject.field), true=False)

    def _reduce(self, sides: list[Side]) -> Judged:
        found: list[Judged] = []
        for side in sides:
            value = side.evaluated(self.context, self.truth)
            if (
                value
                and isinstance(matrix := value[0], Matrix)
                and matrix.width > 1
                and not family_of(matrix)
            ):
                subject = Reduction(self.context, cast(Matrix, matrix), firm="." not in side.text)
                trial = tried(subject, [side]) if subject.origins else None
                if trial and (subject.firm or trial.verdict != "slip"):
                    found.append(self._accept(trial, side))
        sentences = [sentence for each in found for sentence in each.sentences]
        return Judged(worst([each.verdict for each in found]), sentences[:1])


def _without_zero(sides: list[Side], is_curve: bool) -> list[Side]:
    """The end of p(λ) = λ² - 4 = 0 is an equation to solve."""
    return sides[:-1] if is_curve and sides[-1].label == "0" else sides
