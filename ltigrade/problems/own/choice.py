"""A question whose answer is one or several of the instructor's options, each known by a letter."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from string import ascii_uppercase

from ltigrade.generator.needs import Redraw
from ltigrade.grading.fields import UNNAMED, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding
from ltigrade.notation.tree import Node, Words
from ltigrade.problems.formulas.conditions import holds
from ltigrade.problems.formulas.definitions import FormulaFault, blaming_key
from ltigrade.problems.own.own_type import ORDER, OwnQuantity, OwnType, Script
from ltigrade.problems.solutions.solution import Paragraph


class ChoiceScript(Script):
    def __init__(self, given: Mapping[str, str]) -> None:
        super().__init__(given)
        stems = self.numbered("choice")
        ordered = [f"choice.{number}" for number in self.authored.get(ORDER, "").split()] or stems
        if not 2 <= len(stems) <= len(ascii_uppercase) or sorted(ordered) != sorted(stems):
            raise FormulaFault("choice", "It must list two options or more, and `order` each of them once.")
        self.stems = dict(zip(ascii_uppercase, ordered, strict=False))
        self.options = {letter: self.paragraph(f"{stem}.text") for letter, stem in self.stems.items()}
        self.conditions = {
            key: self.definitions.condition(key, text)
            for key in (f"{stem}.correct" for stem in stems)
            if (text := self.authored.get(key, "false")) not in ("true", "false")
        }


class Choice(OwnQuantity[str]):
    script: ChoiceScript

    @cached_property
    def _texts(self) -> dict[str, str]:
        return {letter: option.text for letter, option in self.script.options.items()}

    def field(self) -> Field:
        synonyms = {text.lower(): letter for letter, text in self._texts.items()}
        several = "several" in self.script.authored
        return Field(
            "choice",
            UNNAMED,
            choices=(*self._texts,),
            synonyms=synonyms,
            lettered=True,
            several=several,
            room=self.script.room or 0,
        )

    def _is_correct(self, stem: str) -> bool:
        key, script = f"{stem}.correct", self.script
        if key not in script.conditions:
            return script.authored.get(key) == "true"
        with blaming_key(key, script.authored[key]):
            return holds(script.conditions[key], self.evaluator)

    def derive(self) -> str:
        letters = [letter for letter, stem in self.script.stems.items() if self._is_correct(stem)]
        if not letters:
            raise Redraw("no option is correct")
        if len({*self._texts.values()}) < len(self._texts):
            raise Redraw("two options read the same")
        return ", ".join(letters)

    def verify(self, value: str) -> bool:
        chosen = value.split(", ")
        return all(self._is_correct(stem) == (letter in chosen) for letter, stem in self.script.stems.items())

    def diagnose(self, typed: str, compare: Comparer) -> Iterator[Finding]:
        for letter in typed.split(", "):
            key = f"{self.script.stems[letter]}.hint"
            if letter not in self.value and key in self.script.authored:
                yield self.script.finding(key)

    def workings(self) -> Iterable[object]:
        for stem in self.script.stems.values():
            self.script.finding(f"{stem}.hint")  # so that a fault in one shows before it is needed
        return [self.value]

    def fillings(self) -> Mapping[str, Node]:
        return {"answer": Words(self.value)}


class ChoiceProblem(OwnType):
    name = "choice"
    title = "Multiple choice"
    asks = Choice
    reader = ChoiceScript

    def options(self) -> dict[str, Paragraph]:
        assert isinstance(self.script, ChoiceScript)
        return self.script.options
