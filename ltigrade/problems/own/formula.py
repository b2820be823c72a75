"""A question whose answer is the value of an instructor's formula."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property, partial
from typing import Literal, cast

from flint import fmpq
from msgspec.structs import replace

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.algebra.linear.krylov import pivot_columns
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import Scalar, is_zero
from ltigrade.algebra.numbers.symbolic import Symbolic, parameter
from ltigrade.algebra.values import FAMILIES, Value, as_matrix, entries_of, has_balls, numbers_in
from ltigrade.errors import InputError, LtigradeError, Unreadable
from ltigrade.grading.fields import UNNAMED, Field
from ltigrade.grading.judges.bases import mark_basis
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Finding, Mark, Mistake
from ltigrade.notation.dialects.text import closing
from ltigrade.notation.express import express
from ltigrade.notation.express.decimals import Decimals, in_decimals
from ltigrade.notation.tree import Node, letters_in
from ltigrade.notation.write.markup import latex_markup
from ltigrade.problems.core.canonical import (
    NOT_UNIQUE,
    Canonical,
    NotExportable,
    descending,
    echelon_basis,
)
from ltigrade.problems.formulas.conditions import is_unordered, outermost_call
from ltigrade.problems.formulas.definitions import FormulaFault, blaming_key
from ltigrade.problems.formulas.evaluation import FormulaEvaluator
from ltigrade.problems.formulas.matrices import constant
from ltigrade.problems.formulas.vocabulary import SPANNING, VARIABLES
from ltigrade.problems.givens.given import Given
from ltigrade.problems.givens.written import Written
from ltigrade.problems.own.comparing import is_multiple, satisfies
from ltigrade.problems.own.own_type import OwnQuantity, OwnType, Script
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.suggestions import did_you_mean

COMPARISONS = ("equal", "up_to_scale", "same_span", "any_order")
_OTHERS = {
    "up_to_scale": "Any non-zero multiple of the answer is right too.",
    "same_span": "Any other basis of the same space is right too.",
    "satisfies": "Any answer that meets the question's conditions is right.",
}
_WORK = ("det", "trace", "inverse", "power")


def mistake_code(number: int) -> str:
    return f"mistake_{number}"


class FormulaScript(Script):
    def __init__(self, given: Mapping[str, str]) -> None:
        super().__init__(given)
        keys = ["answer", *(f"{stem}.answer" for stem in self.numbered("mistakes"))]
        self.trees = {key: self.definitions.formula(key, self.required(key)) for key in keys}
        self.condition = None
        if "satisfies" in self.authored:
            self.condition = self.definitions.condition("satisfies", self.authored["satisfies"], "answer")
        self.compare = self.authored.get("compare") or self._usual_comparison()
        if self.compare not in COMPARISONS:
            advice = did_you_mean(self.compare, COMPARISONS)
            raise FormulaFault("compare", f"There is no comparison '{self.compare[:40]}'. {advice}")
        self.letters = {key: self.definitions.free(tree) for key, tree in self.trees.items()}
        if self.condition:
            letters = self.definitions.free(self.condition)
            if "answer" not in letters:
                raise FormulaFault("satisfies", "It never mentions answer, so it would pass anything.")
            self.letters["satisfies"] = letters - {"answer"}
        self.variable = self._variable()

    @property
    def unit(self) -> str:
        """Degrees and decibels need no stating where the formula shows them, as `arg(G(i))*180/pi` does."""
        names = self.definitions.reached(letters_in(self.trees["answer"])) & self.definitions.texts.keys()
        texts = (self.authored["answer"], *(self.definitions.texts[name] for name in names))
        in_degrees = any(re.search(r"180\b[^+]*/\s*(?:pi|π)|/\s*(?:pi|π)\s*\*\s*180", text) for text in texts)
        in_decibels = any(re.search(r"20\s*\*?\s*log10", text) for text in texts)
        return self.authored.get("unit", "°" if in_degrees else "dB" * in_decibels).strip()

    @property
    def is_phase(self) -> bool:
        """Whether the answer is the angle of a number, in radians or degrees, and nothing more."""
        text = "".join(self.authored["answer"].split())
        text = text[7:] if text.startswith("180/pi*") else text.removesuffix("*180/pi")
        call = re.match(r"(?:arg|angle)\(", text)
        return call is not None and closing(text, call.end() - 1) == len(text) - 1

    def _usual_comparison(self) -> str:
        """Roots have no order, and a basis is one of many."""
        tree, definitions = self.trees["answer"], self.definitions.trees
        call = outermost_call(tree, definitions)
        if self.condition:
            return "equal"
        if is_unordered(tree, definitions):
            return "any_order"
        return "same_span" if call and call.name in SPANNING else "equal"

    def _variable(self) -> str | None:
        """The letter in which the answer has a normal form. Any other is compared as a parameter is."""
        letters = self.letters["answer"] | super().parameters
        is_constant = self.compare in ("same_span", "any_order")
        for variable in () if is_constant else VARIABLES:
            if variable in self.letters["answer"] - super().parameters - self.constants:
                names = {name: parameter(name) for name in letters - {variable}}
                evaluator = FormulaEvaluator(names, CLOSED_FORM, definitions=self.definitions.trees)
                with blaming_key("answer", self.authored["answer"]), suppress(OutsideFamily):
                    evaluator.value(self.trees["answer"])
                    return variable
        return None

    @property
    def parameters(self) -> set[str]:
        """A condition may be about functions, so a variable that only it holds stays one."""
        held = (
            letters - {*VARIABLES} if key == "satisfies" else letters for key, letters in self.letters.items()
        )
        return super().parameters.union(*held) - {self.variable}


class Formula(OwnQuantity[Value]):
    script: FormulaScript

    def _value_of(self, key: str) -> Value:
        """As the field holds it."""
        script = self.script
        with blaming_key(key, script.authored[key]):
            value = self.evaluator.value(script.trees[key])
            if max(as_matrix(value).shape) > MAX_SIZE:
                raise Unreadable(f"An answer may have at most {MAX_SIZE} rows and {MAX_SIZE} columns.")
            if script.compare == "any_order":
                if min(as_matrix(value).shape) > 1:
                    raise Unreadable("any_order is for a list of values, and this is a matrix.")
                return constant(value).entries
            if not entries_of(value):
                raise Unreadable("There are no such roots, and only any_order can compare an empty list.")
            if script.compare == "same_span":
                matrix = constant(value)
                matrix = matrix.transpose() if matrix.height == 1 else matrix
                self._height = matrix.height
                return pivot_columns(matrix)
            if script.variable:
                lift = FAMILIES[script.variable].lift
                return value.map(lift) if isinstance(value, Matrix) else lift(value)
            return value

    def derive(self) -> Value:
        return self._value_of("answer")

    def field(self) -> Field:
        return replace(self._unsized_field(), room=self.script.room, unit=self.script.unit)

    def _unsized_field(self) -> Field:
        script, value = self.script, self.value
        try:
            symbol = (
                latex_markup(script.authored["symbol"].strip("$= "))
                if "symbol" in script.authored
                else UNNAMED
            )
        except InputError as error:
            raise FormulaFault("symbol", str(error)) from None
        if script.compare == "any_order":
            return Field("list", symbol, refuses=_WORK)
        if script.compare == "same_span":
            return Field("vectors", symbol, shape=(self._height, 1), refuses=_WORK)
        variable = cast(Literal["t", "k", "s", "z"] | None, script.variable)
        if isinstance(value, Matrix):
            return Field(
                "matrix", symbol, shape=value.shape, variable=variable, refuses=_WORK, either_way=True
            )
        return Field("number", symbol, variable=variable, refuses=_WORK)

    def verify(self, value: Value) -> bool:
        script = self.script
        if script.condition is None:
            return self.judge(value, Comparer()).correct
        if not self._satisfies(value, Comparer()):
            raise FormulaFault("satisfies", "The answer that is given for the key does not satisfy this.")
        return True

    def _satisfies(self, value: Value, compare: Comparer) -> bool:
        assert self.script.condition is not None
        return satisfies(self.script.condition, value, self.evaluator, compare)

    def _against(self, typed: Value, key: Value, compare: Comparer) -> Mark:
        match self.script.compare:
            case "any_order":
                return compare.mark_unordered(cast(list[Scalar], typed), cast(list[Scalar], key), "value")
            case "same_span":
                return mark_basis(cast(list[Matrix], typed), cast(list[Matrix], key), compare)
            case "up_to_scale":
                return RIGHT if is_multiple(typed, key, compare) else Mark(correct=False)
        if self.script.is_phase and isinstance(key, Scalar):  # a Bode plot runs on below -180°
            turn = (
                fmpq(360)
                if "180/pi" in "".join(self.script.authored["answer"].split())
                else 2 * self.domain.pi()
            )
            if any(compare.equal(typed, key + turn * n) for n in (-2, -1, 1)):
                return RIGHT
        return compare.mark(typed, key)

    def judge(self, typed: Value, compare: Comparer) -> Mark:
        if self.script.condition is None:
            return self._against(typed, self.value, compare)
        is_right = compare.equal(typed, self.value) or self._satisfies(typed, compare)
        return RIGHT if is_right else Mark(correct=False)

    @property
    def judged_by_key(self) -> bool:
        return self.script.compare == "equal" and self.script.condition is None

    @cached_property
    def _mistakes(self) -> list[Mistake[Value]]:
        return [
            self.script.finding(f"{stem}.hint", mistake_code(number)).giving(
                partial(self._value_of, f"{stem}.answer")
            )
            for number, stem in enumerate(self.script.numbered("mistakes"), 1)
        ]

    def mistakes(self) -> Iterable[Mistake[Value]]:
        return self._mistakes

    def diagnose(self, typed: Value, compare: Comparer) -> Iterator[Finding]:
        """A mistake has as many forms as the answer has."""
        for mistake in self._mistakes if self.script.compare in ("up_to_scale", "same_span") else ():
            with suppress(LtigradeError, ValueError):
                if (value := mistake.carry_out()) is not None and self._against(
                    typed, value, compare
                ).correct:
                    yield mistake

    def workings(self) -> Iterable[object]:
        """Every formula is worked out here, so that a variant on which one has no value is never issued."""
        if self.script.condition:
            with blaming_key("satisfies", self.script.authored["satisfies"]):
                self.verify(self.value)
        for key in self.script.trees:
            value = self._value_of(key)
            if _shape(value) != _shape(self.value):
                raise FormulaFault(
                    key, "Its size is not the answer's, so no student's answer would match it."
                )
        return [self.value]

    def fillings(self) -> Mapping[str, Node]:
        return {"answer": express(self.value, self.script.variable)}

    def canonical(self) -> Iterable[Canonical]:
        if self.script.compare == "any_order":
            return [Canonical(descending(cast(list[Scalar], self.value)))]
        if self.script.compare == "same_span":
            basis = echelon_basis(cast(list[Matrix], self.value))
            return [Canonical(basis, counts=range(self._height + 1))]
        is_direction = self.script.compare == "up_to_scale" and not (
            self.script.condition or self.script.variable
        )
        if is_direction and isinstance(self.value, Matrix) and not self.value.is_zero():
            entries = constant(self.value)
            lead = next(x for x in entries.entries if not is_zero(x))
            rule = say("Scale it so that its first non-zero entry, row by row, is 1.")
            return [Canonical(entries * (1 / lead), (rule,))]
        if not self.judged_by_key:
            raise NotExportable(NOT_UNIQUE)
        return [Canonical(self.value)]


def _shape(value: Value) -> object:
    return value.shape if isinstance(value, Matrix) else isinstance(value, list) or len(entries_of(value))


class FormulaProblem(OwnType):
    name = "formula"
    title = "Own question"
    asks = Formula
    reader = FormulaScript

    def remarks(self) -> list[Paragraph]:
        script = cast(FormulaScript, self.script)
        others = _OTHERS.get("satisfies" if script.condition else script.compare)
        remarks = [say(others)] if others else []
        value = self.asked.value
        numbers = list(numbers_in(value))
        is_irrational = any(type(x) is Symbolic for x in numbers) and not has_balls(numbers)
        if is_irrational and not (script.variable or self.given.parameters or self.given.has_decimals()):
            with in_decimals(Decimals()):
                remarks.insert(0, say("In decimals, this is {value}.", value=express(value)))
        return remarks

    @classmethod
    def written(cls, given: Mapping[str, str]) -> Written:
        written, script = super().written(given), cast(FormulaScript, cls.script)
        written.discrete |= script.variable in ("k", "z")
        # The key is printed in decimals if its formula has some.
        written.takes["answer"] = Given("answer", "formula", "answer")
        written.trees["answer"] = script.trees["answer"]
        return written
