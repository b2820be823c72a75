"""A problem as other folders see it: worded, solved and checked from the text of its givens."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple, TypeVar

from msgspec.structs import replace

from ltigrade.algebra.forms.modes import ModeSum, OutsideFamily
from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ensure_precision
from ltigrade.algebra.values import has_balls
from ltigrade.errors import InputError, LtigradeError, Undecided, Unreadable, own_fault
from ltigrade.grading.fields import ONLY, UNNAMED, Answer
from ltigrade.grading.options import Options
from ltigrade.grading.result import Result
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.formula import as_node
from ltigrade.notation.message import Message, Quoted
from ltigrade.notation.read.cleaning.characters import is_blank
from ltigrade.notation.style import Style, basis_in_messages, calling_the_basis
from ltigrade.notation.tree import Items, Name, Node, Relation, Words, walk
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.checks.checking import Check, read_fields, texts_by_field
from ltigrade.problems.checks.validity import exclusions
from ltigrade.problems.core.instance import SOLVING_WORK, Instance
from ltigrade.problems.core.quantity import Quantity, Several, leading_to, on_the_route
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.damping import Damping
from ltigrade.problems.givens.written import Written
from ltigrade.problems.posed import DEFAULT_OPTIONS, DEFAULT_STYLE, solving
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.rounding import approximate, in_enough_digits
from ltigrade.problems.solutions.solution import Block, Display, Solution, Step
from ltigrade.problems.solutions.writing import apart
from ltigrade.problems.worded import Worded
from ltigrade.suggestions import did_you_mean

_T = TypeVar("_T")
_Kinds = list[type[Quantity[Any]]]
_BY_HAND = "A person marks this part."
_OF_A_REALIZATION = {"A", "T", "J", "Phi", "beta"}  # which mean nothing beside a given G or equation


class WrongAnswer(NamedTuple):
    """What a typical mistake gives on one problem, and what that earns."""

    code: str
    hint: Message
    share: float
    text: dict[str, str]
    formulas: dict[str, Node]

    def stated(self, key: Mapping[str, str], symbols: Mapping[str, Node]) -> Node:
        """A lone value, or else `symbol = value` for each field in which it differs from the key."""
        changed = (name for name, text in self.text.items() if text != key[name])
        named = [
            each for name in changed for each in apart(Relation((symbols[name], self.formulas[name]), ("=",)))
        ]
        return self.formulas[ONLY] if ONLY in self.formulas and len(named) < 2 else Items(tuple(named))


class Problem(Worded):
    def _quoted_key(self) -> dict[str, Quoted]:
        formulas, texts = self._key
        return {name: Quoted(formulas[name], text) for name, text in texts.items()}

    def caveat(self, style: Style = DEFAULT_STYLE) -> tuple[Block, ...]:
        """Which other answers are right, and for which values of the parameters the key does not hold."""
        return self._lettering(style).blocks(self._caveat())

    @cached_property
    def _excluded(self) -> list[Node] | None:
        with suppress(InputError), solving():
            return exclusions(self._coverage, self.key()) if self._coverage else []
        return None

    def _caveat(self) -> list[Block]:
        """Values that have a case of their own in the answer are no exception."""
        with solving():
            remarks = list[Block](self.type(self._solved.quantity.work).remarks())
        if self._excluded is None:
            text = "This holds for all values of the parameters that leave no denominator zero."
            return [*remarks, say(text)]
        excluded = [each for each in self._excluded if each not in self._damping.covered]
        text = "This holds where {all}. Any other value needs a solution of its own."
        return [*remarks, say(text, all=excluded)] if excluded else remarks

    @cached_property
    def is_numeric(self) -> bool:
        """Whether the key is rounded, for want of a tidy closed form."""
        return has_balls(list(self._solved.key.values()))

    @cached_property
    def _is_in_decimals(self) -> bool:
        return self._solved.given.has_decimals() or self.is_numeric

    def _as_typed(self, write: Callable[[], _T], options: Options) -> _T:
        """What is written in decimals if the givens have some, and else in fractions and surds."""
        if self._is_in_decimals:
            digits = options.digits + (options.decimals or 0)
            return in_enough_digits(write, digits, rounds=not (self.parameters or options.exact))
        return write()

    @cached_property
    def _damping(self) -> Damping:
        with work_limit(SOLVING_WORK):
            return Damping(self.type, self._written, self._solved)

    def _equations(self, solved: Instance) -> list[Node]:
        """The answer, as `symbol = value` for each field."""
        if solved.denial:
            return [Words(self.fields[0].denial)]
        written, symbols = solved.quantity.written(), self.symbols()
        results = {ONLY: self._at_instant(written)} if written else self._written_out(solved.key)
        equations: list[Node] = []
        for field in () if self.type.by_hand else self.fields:
            symbol, node = symbols[field.name], results[field.name]
            if field.kind == "coefficients" and isinstance(symbol, Items) and isinstance(node, Items):
                equations += [Relation(pair, ("=",)) for pair in zip(symbol.items, node.items, strict=True)]
            else:
                is_whole_answer = field.kind in ("choice", "condition", "points") and len(self.fields) == 1
                bare = symbol == UNNAMED or is_whole_answer
                equations.append(node if bare else Relation((symbol, node), ("=",)))
        return equations

    def _method_or_default(self, method: str | None) -> str | None:
        return self._method(method) or next(iter(self.methods), None)

    def _worked(self, method: str | None, caveat: list[Block]) -> tuple[list[Step], list[Node]]:
        """The steps and the answer."""
        quantity = self._solved.quantity
        with solving():
            *steps, last = [*quantity.steps(method)] or [Step(say("Note"), ())]
            letter = self._written.instant
            renaming = [say("Write ${x}$ for $k$.", x=express_symbol(letter))] if letter else []
            steps.append(Step(last.title, (*last.blocks, *renaming, *caveat)))
            answer = self._equations(self._solved)
            if self._damping.regimes:
                cases, answer = self._damping.worked(self._equations)
                steps.append(cases)
            return [each for each in (*steps, quantity.check(method)) if each.blocks], answer

    def stated_key(
        self, style: Style = DEFAULT_STYLE, options: Options = DEFAULT_OPTIONS
    ) -> tuple[Display, ...]:
        """The answer with which a solution ends, for far less work."""

        def equations() -> list[Node]:
            with solving():
                damping = self._damping
                return (
                    damping.worked(self._equations)[1] if damping.regimes else self._equations(self._solved)
                )

        lettering = self._lettering(style)
        return tuple(Display(lettering.formula(approximate(x))) for x in self._as_typed(equations, options))

    def solution(
        self,
        method: str | None = None,
        style: Style = DEFAULT_STYLE,
        plots: bool = False,
        options: Options = DEFAULT_OPTIONS,
    ) -> Solution:
        """Decimal working has the digits that it takes to pass under `options`."""
        texts, lettering = self.key(), self._lettering(style)
        chosen = self._method_or_default(method)
        worked, equations = self._as_typed(partial(self._worked, chosen, self._caveat()), options)
        steps = lettering.steps(each.map(approximate) for each in worked)
        answer = [Display(lettering.formula(approximate(equation))) for equation in equations]
        with solving():
            drawn = tuple(filter(None, self._solved.quantity.plots())) if plots else ()
        statement, key = self.statement(method, style), texts.get(ONLY, texts)
        return Solution(self.type.name, chosen, statement, steps, tuple(answer), key, self.is_numeric, drawn)

    def check(self, answer: str | Mapping[str, str], options: Options = DEFAULT_OPTIONS) -> Result:
        if self.type.by_hand:  # it may be on paper, so even a blank is no 0
            texts = [answer] if isinstance(answer, str) else answer.values()
            return Result("blank" if all(map(is_blank, texts)) else "undecided", None, feedback=_BY_HAND)
        try:
            instances = self._keyed_instances
        except InputError as fault:
            return Result("error", None, feedback=str(fault))
        except Exception as bug:  # ours, so never the student's error
            return Result("undecided", None, feedback=own_fault(bug))
        ensure_precision()
        with calling_the_basis(self._basis(basis_in_messages())):
            return Check(instances, options, self._quoted_key, self._coverage).run(self._asked_of(answer))

    def _asked_of(self, answer: str | Mapping[str, str]) -> str | Mapping[str, str]:
        """Fields that were typed though not asked for are not marked."""
        if self.fields == self.all_fields:
            return answer
        try:
            texts = texts_by_field(answer, self.all_fields)
        except LtigradeError:
            return answer
        return {field.name: texts[field.name] for field in self.fields}

    def preview(
        self, field: str, text: str, options: Options = DEFAULT_OPTIONS, style: Style = DEFAULT_STYLE
    ) -> Node:
        """How a field's text is read. Raises `Unreadable`, and says nothing of whether it is right."""
        asked = next((candidate for candidate in self.fields if candidate.name == field), None)
        if asked is None:
            raise InputError(
                f"There is no field '{field[:40]}'. {did_you_mean(field, (f.name for f in self.fields))}"
            )
        try:
            reading = self.instances[0].read(asked, text, options.decimal_comma)
        except Undecided as doubt:
            raise Unreadable(str(doubt)) from None
        return self._lettering(style).formula(reading.shown)

    def read(self, answer: str | Mapping[str, str], options: Options = DEFAULT_OPTIONS) -> Answer:
        """The values of the fields that are readable and have the right shape."""
        try:
            readings, _ = read_fields(
                self.instances[0], texts_by_field(self._asked_of(answer), self.fields), options
            )
        except LtigradeError:
            return {}
        return {name: reading.value for name, reading in readings.items() if reading.value is not None}

    def intermediate_results(
        self, style: Style = DEFAULT_STYLE, options: Options = DEFAULT_OPTIONS
    ) -> list[Node]:
        """The earlier quantities of every route to the answer, as `symbol = value`, the earliest first."""
        return self._results(leading_to, style, options)

    def main_results(
        self, method: str | None = None, style: Style = DEFAULT_STYLE, options: Options = DEFAULT_OPTIONS
    ) -> list[Node]:
        """Those of the intermediate results that one method passes."""
        chosen = self._method_or_default(method)
        return self._results(partial(on_the_route, method=chosen, is_prescribed=bool(method)), style, options)

    def _results(self, reach: Callable[[_Kinds], _Kinds], style: Style, options: Options) -> list[Node]:
        asked, results = self._solved.quantity.in_full, dict[Node, Node]()
        own = [type(part) for part in asked.parts.values()] if isinstance(asked, Several) else [type(asked)]
        given, answered = self._solved.given, {field.symbol for field in self.fields}
        unstated = set() if given.model == "matrices" else _OF_A_REALIZATION
        for kind in sorted(reach(own), key=lambda kind: len(leading_to([kind]))):
            # Not every route applies to every problem. Vectors are left to the matrix that they make up.
            with suppress(LtigradeError, OutsideFamily, NotImplementedError), solving():
                earlier = asked if kind is type(asked) else asked[kind]
                for field in earlier.fields():
                    if field.kind == "vectors" or field.symbol in answered | results.keys():
                        continue
                    pieces = list(walk(field.symbol))
                    if unstated.isdisjoint(each.name for each in pieces if isinstance(each, Name)):
                        from_zero = earlier.counts_from_zero and given.clock not in pieces  # as in e^{Jt}
                        write = partial(
                            self._written_out, earlier.as_answer(earlier.value), (field,), from_zero
                        )
                        results[field.symbol] = approximate(self._as_typed(write, options)[field.name])
        return [
            each
            for sides in results.items()
            for each in apart(self._lettering(style).formula(self._at_instant(Relation(sides, ("=",)))))
        ]

    def masked_mistakes(self) -> list[str]:
        """The typical mistakes that would give the right answer here."""
        instance = self.instances[0]
        with solving():
            masked = (mistake.code for mistake, answer in instance.outcomes if instance.is_right(answer))
            return list(dict.fromkeys(masked))

    def typical_mistakes(
        self, options: Options = DEFAULT_OPTIONS, style: Style = DEFAULT_STYLE
    ) -> list[WrongAnswer]:
        """One wrong answer for each typical mistake, with the share that grading would give it."""
        wrong_answers: dict[str, WrongAnswer] = {}
        options = replace(options, feedback="verdict")
        with solving():
            for mistake, answer in self._solved.outcomes:
                if mistake.code in wrong_answers:
                    continue
                formulas = self._written_out(answer)
                text = {name: to_plain(node) for name, node in formulas.items()}
                if any(text == other.text for other in wrong_answers.values()):
                    continue
                result = self.check(text, options)
                if result.verdict in ("partial", "incorrect"):
                    if self._is_in_decimals:
                        formulas = self._as_typed(partial(self._written_out, answer), options)
                    styled = {name: self._lettering(style).formula(node) for name, node in formulas.items()}
                    hint = Message(
                        mistake.hint.template, **{"T": self._basis(style.basis)} | mistake.hint.holes
                    )
                    wrong_answers[mistake.code] = WrongAnswer(
                        mistake.code, hint, result.score or 0.0, text, styled
                    )
        return list(wrong_answers.values())


@lru_cache(maxsize=256)
def _cached(type: str, given: tuple[tuple[str, str], ...], ask: tuple[str, ...]) -> Problem:
    return Problem(type, dict(given), ask)


def problem(type: str, given: Mapping[str, str], ask: tuple[str, ...] = ()) -> Problem:
    """Raises `InputError` if the givens are at fault."""
    return _cached(type, tuple(given.items()), ask)


def given_tree(type: str, name: str, text: str, discrete: bool = False) -> Node:
    """How one given is read, whatever the others are. Raises `Unreadable`."""
    takes = {given.name: given for given in problem_type(type).takes}
    if name not in takes:
        raise InputError(f"{type} takes no given '{name[:40]}'. {did_you_mean(name, takes)}")
    try:
        # An equation may hold the input, if the type takes one.
        beside = [replace(takes["u"], optional=True)] if name == "equation" and "u" in takes else []
        written = Written((takes[name], *beside), {name: text}, discrete)
        return written.trees.get(name) or express_symbol(written.instant or "tk"[written.discrete])
    except InputError as fault:
        raise fault.__cause__ if isinstance(fault.__cause__, Unreadable) else Unreadable(str(fault)) from None


def write_givens(values: Mapping[str, object]) -> dict[str, str]:
    def written(value: object) -> str:
        if isinstance(value, str):
            return value
        if isinstance(value, Matrix) and value.shape == (1, 1) and isinstance(value[0, 0], ModeSum):
            value = value[0, 0]
        return to_plain(as_node(value))

    return {name: written(value) for name, value in values.items()}
