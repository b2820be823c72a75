"""What the own types share. Their givens are the whole question, as flat text:

| Given                     | Holds                                                        |
|---------------------------|--------------------------------------------------------------|
| a name, such as `A`       | A formula that the sheet prints                              |
| `let.NAME`                | A drawn value or a derived one, which it does not            |
| `time`, `assume`          | As for any type                                              |
| any other, such as answer | What the instructor wrote, by its key: `mistakes.2.hint`     |
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, ClassVar, TypeVar

from ltigrade.errors import InputError
from ltigrade.grading.marks import Finding
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.message import Message
from ltigrade.notation.read.vocabulary import NAMES
from ltigrade.notation.tree import Apply, Name, Node, Words, letters_in
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Quantity, Work
from ltigrade.problems.formulas.definitions import (
    COLUMNS,
    Definitions,
    FormulaFault,
    Values,
    blaming_key,
    variable_of,
)
from ltigrade.problems.formulas.evaluation import FormulaEvaluator
from ltigrade.problems.givens.given import ASSUME, TIME, Given
from ltigrade.problems.givens.letters import Letters
from ltigrade.problems.givens.written import Written
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.statements import fill_statement, placeholders

V = TypeVar("V")

NAME = re.compile(r"[A-Za-z][A-Za-z0-9]{0,19}(?:_[A-Za-z0-9]{1,19})?")
LET = "let."
ORDER = "order"  # of a student's options
_AUTHORED = re.compile(
    r"answer|compare|satisfies|symbol|unit|solution|space|several|order|(?:mistakes|choice|rubric)\.\d\d?\.\w+"
)
_CONSTANT = ("A", "B", "C", "D", "x0")  # in continuous time, a k in these is a parameter
_MOST_GIVENS = 200
_MILLIMETRES = {"mm": 1, "cm": 10, "in": 25.4, "pt": 0.3528, "line": 8, "lines": 8, "page": 190}
_MOST_ROOM = 190  # a page holds no more below a statement


def is_authored(key: str) -> bool:
    return bool(_AUTHORED.fullmatch(key))


def _millimetres(space: str) -> int:
    found = re.fullmatch(r"\s*([0-9]{1,4}(?:\.[0-9]{1,4})?) ?([a-z]+)\s*", space)
    if not found or found[2] not in _MILLIMETRES:
        raise FormulaFault("space", 'Give a height with its unit, such as "6cm", "2in" or "8 lines".')
    return min(round(float(found[1]) * _MILLIMETRES[found[2]]), _MOST_ROOM)


class Script:
    """An own question as it was written, with its formulas read."""

    def __init__(self, given: Mapping[str, str]) -> None:
        if len(given) > _MOST_GIVENS:
            raise InputError(f"An own question may have at most {_MOST_GIVENS} givens and keys.")
        self.authored = {key: text for key, text in given.items() if is_authored(key)}
        self.room = _millimetres(given["space"]) if "space" in given else None
        self.settings = {key: given[key] for key in (TIME.name, ASSUME.name) if key in given}
        rest = {key: text for key, text in given.items() if key not in self.authored | self.settings}
        for key in rest:
            if not NAME.fullmatch(key.removeprefix(LET)):
                raise InputError(f"'{key[:40]}' is no name for a given. Use letters and digits, such as K1.")
        self.shown = [key for key in rest if not key.startswith(LET)]
        texts = {key: text for key, text in rest.items() if key.removeprefix(LET) not in self.shown}
        texts |= {f"given.{name}": rest[name] for name in self.shown}
        self.definitions = definitions = Definitions(texts)
        for name in self.shown:
            tree = definitions.trees[name]
            for other in sorted(letters_in(tree) & {*self.shown}):
                reason = f"{other} is a letter here, and a given too. Rename one, or write let.{other}."
                raise FormulaFault(f"given.{name}", reason)
        self._letters = {name: definitions.free(definitions.trees[name]) for name in self.shown}
        texts = {name: rest[name] for name in self.shown} | {"assume": given.get("assume", "")}
        self._inertia = {"I"} & Letters(texts, (), ()).declared if "I" in "".join(texts.values()) else set()
        # These stand for constants, though they could count time.
        self.constants = set(re.findall(r"\b[tszk]\b", given.get("assume", ""))) - {"t"}
        if given.get("time") != "discrete" and any("k" in self._letters.get(name, ()) for name in _CONSTANT):
            self.constants.add("k")
        # A parameter may be written without its underscore, as a given may.
        definitions.names |= {
            letter for letters in self._letters.values() for letter in letters if "_" in letter
        }

    def variable_of(self, name: str) -> str | None:
        """Of a given that is a function."""
        letters = self._letters[name] - self.constants
        is_sequence = "k" in letters and self.settings.get("time") == "discrete"
        return variable_of(self.definitions.texts[name], letters) or ("k" if is_sequence else None)

    @property
    def parameters(self) -> set[str]:
        """Those of the givens."""
        letters = (letters - {self.variable_of(name)} for name, letters in self._letters.items())
        return self._inertia.union(*letters)

    def symbol_of(self, name: str) -> Node | None:
        """None for a name that every type prints in one way, such as x0."""
        if name in COLUMNS:
            return None
        base = re.split(r"[_\d]", name)[0]
        base = (
            base[0] if base == name and len(name) == 2 and name not in NAMES and name[1].islower() else base
        )
        index = name.removeprefix(base).lstrip("_")
        is_letter = len(base) == 1 or base in NAMES
        symbol = express_symbol(f"{base}_{index}") if is_letter else Words(name)
        return Apply(symbol, (Name(variable),)) if (variable := self.variable_of(name)) else symbol

    def numbered(self, table: str) -> list[str]:
        """The stems of a list's keys, such as `mistakes.1`, in order."""
        numbers = {int(key.split(".")[1]) for key in self.authored if key.startswith(f"{table}.")}
        return [f"{table}.{number}" for number in sorted(numbers)]

    def required(self, key: str) -> str:
        if key not in self.authored:
            raise FormulaFault(key, "It is missing.")
        return self.authored[key]

    def blocks(self, key: str, **more: Node) -> tuple[Block, ...]:
        """Prose with its placeholders filled."""
        text, values = self.authored.get(key, ""), Values(self.definitions, {})
        fillings = dict.fromkeys(values.trees, express_symbol("x")) | more  # the rest only serve for advice
        for name in placeholders(text) & values.trees.keys() - more.keys():
            with blaming_key(self.definitions.keys[name], self.definitions.texts[name]):
                is_given = name in self.shown
                fillings[name] = values.trees[name] if is_given else values.shown(express_symbol(name))
        try:
            return fill_statement(text, fillings)
        except InputError as error:
            raise FormulaFault(key, str(error)) from None

    def paragraph(self, key: str, **more: Node) -> Paragraph:
        """The same, run together."""
        runs: list[str | Node] = []
        for block in self.blocks(key, **more):
            runs += [*[" "] * bool(runs), *(block.runs if isinstance(block, Paragraph) else [block.formula])]
        return Paragraph(tuple(runs))

    def finding(self, key: str, code: str | None = None) -> Finding:
        runs = {f"run{n}": run for n, run in enumerate(self.paragraph(key).runs)}
        return Finding(Message("".join(f"{{{hole}}}" for hole in runs), **runs), code)


class OwnQuantity(Quantity[V]):
    def __init__(self, work: Work, script: Script) -> None:
        self.script = script
        super().__init__(work)

    @cached_property
    def evaluator(self) -> FormulaEvaluator:
        trees = self.script.definitions.trees
        return FormulaEvaluator(
            self.given.parameter_values, self.domain, discrete=self.given.discrete, definitions=trees
        )

    def fillings(self) -> Mapping[str, Node]:
        """The placeholders that only the solution has."""
        return {}

    def steps(self, method: str | None = None) -> Iterator[Step]:
        if blocks := self.script.blocks("solution", **self.fillings()):
            yield Step(say("Solution"), blocks)

    def check(self, method: str | None) -> Step:
        return Step(say("Check"), ())  # the instructor's solution stands as it is


class OwnType(ProblemType):
    """The class that is registered stands for all its questions. `posing` gives that of one."""

    takes = (TIME,)
    methods = ()
    is_own = True
    asks: ClassVar[type[OwnQuantity[Any]]]
    script: ClassVar[Script]
    reader: ClassVar[type[Script]] = Script

    @classmethod
    def posing(cls, given: Mapping[str, str]) -> type[ProblemType]:
        script = cls.reader(given)
        takes = (*(Given(n, "formula", n, symbol=script.symbol_of(n)) for n in script.shown), *cls.takes)
        return type(cls.__name__, (cls,), {"script": script, "takes": takes, "also_takes": {*given}})

    @classmethod
    def written(cls, given: Mapping[str, str]) -> Written:
        script = cls.script
        written = Written((TIME, ASSUME), script.settings, discrete=False)
        with_formulas = {
            script.definitions.keys[name]: tree for name, tree in script.definitions.trees.items()
        }
        for key, tree in with_formulas.items():
            name = key.removeprefix("given.")
            written.takes[name], written.trees[name] = Given(name, "formula", name), tree
        variables = {script.variable_of(name) for name in script.shown}
        written.discrete |= bool(variables & {"k", "z"}) and "time" not in script.settings
        written.parameters = frozenset(script.parameters)
        written.assume([])
        return written

    @classmethod
    def posed(cls, given: Mapping[str, str]) -> dict[str, str]:
        return {key: text for key, text in given.items() if key == ORDER or not is_authored(key)}

    def quantity(self) -> Quantity[Any]:
        return self.asks(self.work, self.script)

    def task(self, method: str | None) -> Paragraph:
        return say("Answer the question.")  # a bank always has a statement of its own
