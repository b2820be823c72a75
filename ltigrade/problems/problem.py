"""A problem as other folders see it: worded, solved and checked from the text of its givens."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property, lru_cache, partial
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from ltigrade.algebra.domain import CLOSED_FORM
from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum, OutsideFamily
from ltigrade.algebra.parameters import PROBES
from ltigrade.algebra.scalars import ensure_precision, is_zero
from ltigrade.algebra.values import has_balls
from ltigrade.errors import InputError, LtigradeError, PastLimit, Undecided, Unreadable, own_fault
from ltigrade.grading.fields import ONLY, UNNAMED, Answer, Field
from ltigrade.grading.options import Options
from ltigrade.grading.result import Result
from ltigrade.notation.express import express
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.formula import as_node, formula
from ltigrade.notation.message import Message, Quoted
from ltigrade.notation.read.characters import is_blank
from ltigrade.notation.style import Style, basis_in_messages, calling_the_basis
from ltigrade.notation.tree import Apply, Items, Name, Node, Relation, Words, transform, walk
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.checks.checking import Check, read_fields, texts_by_field
from ltigrade.problems.checks.coverage import Coverage
from ltigrade.problems.checks.validity import exclusions, narrow, refuse_unless_one_key
from ltigrade.problems.core.instance import READING_WORK, SOLVING_WORK, Instance
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Several, Work, leading_to
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.damping import Damping
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.givens.written import Written
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.rounding import approximate, in_enough_digits
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Solution, Step
from ltigrade.problems.solutions.styling import Lettering
from ltigrade.problems.solutions.writing import basis_letter, side_by_side
from ltigrade.suggestions import did_you_mean

_T = TypeVar("_T")
_DEFAULT_OPTIONS = Options()
_DEFAULT_STYLE = Style()
_BY_HAND = "A person marks this part."
_SYMBOLS = {
    "x0": "x({origin})", "u": "u({time})", "h": "h({time})", "Phi": "Phi({time})", "f": "f(x)",
    "eigenvalue": "lambda", "Ts": "T_s", "t0": "t_0", "k0": "k_0", "at": "{time}", "T": "{basis}",
    "xe": "x_e", "ue": "u_e",
}  # fmt: skip


class WrongAnswer(NamedTuple):
    """What a typical mistake gives on one problem, and what that earns."""

    code: str
    hint: Message
    share: float
    text: dict[str, str]
    formulas: dict[str, Node]


@contextmanager
def _solving(units: int = SOLVING_WORK) -> Iterator[None]:
    """Bound the work on a problem. What stops it is the problem's fault, not an answer's."""
    ensure_precision()
    try:
        with work_limit(units):
            yield
    except (Unreadable, Undecided) as obstacle:
        raise InputError(f"This problem cannot be solved as it stands. {obstacle}") from obstacle
    except ZeroDivisionError:
        raise InputError(
            "This problem has no answer: solving it divides by zero. Check the givens."
        ) from None


class Problem:
    def __init__(self, type: str, given: Mapping[str, str], ask: tuple[str, ...] = ()) -> None:
        with _solving():
            self.type = problem_type(type, own=True).posing(given).asking(ask)
        self.given = {name: text for name, text in given.items() if self._is_taken(name, text)}
        with _solving(SOLVING_WORK if self.type.is_own else 2 * READING_WORK):
            self._written = self.type.written(self.given)
            narrow(self.type, self._written)
            self.instances = self._instantiate()
        self.fields: tuple[Field, ...] = self.instances[0].fields
        self.all_fields = self.type(self.instances[0].quantity.work).asked.fields() if ask else self.fields
        self.parameters = self._written.parameters
        self.origin = self.instances[0].scope.origin
        for field in self.fields:
            if field.variable in self._written.parameters:
                raise InputError(
                    f"The givens cannot depend on {field.variable}. Use another letter for a parameter."
                )

    def _is_taken(self, name: str, text: str) -> bool:
        names = [given.name for given in self.type.takes]
        # `time` may come with any system, so long as it does not contradict the type.
        allowed = (self.type.needs.time,) if self.type.needs.time else TIME.choices
        if name == "time" and name not in names and text in allowed:
            return False
        if name not in names and name not in self.type.also_takes:
            raise InputError(f"{self.type.name} takes no given '{name[:40]}'. {did_you_mean(name, names)}")
        return True

    def _instantiate(self) -> list[Instance]:
        """One instance, or one for each probe of the parameters at which the problem makes sense."""
        instances, faults = [], []
        for index in range(PROBES if self._written.is_probed else 1):
            try:
                instances.append(Instance(self.type(Work(Givens(self._written, probe_index=index))).due))
            except InputError as fault:
                faults.append(fault)
        if not instances:
            raise faults[0]
        return instances

    @cached_property
    def _coverage(self) -> Coverage | None:
        return Coverage(self.type, self._written) if self._written.is_probed else None

    @cached_property
    def _keyed_instances(self) -> list[Instance]:
        with _solving():
            for instance in self.instances:
                _ = instance.key
        if self._coverage:
            texts = {}
            with suppress(LtigradeError):  # verdicts need no closed form
                texts = self._printed[1]
            with _solving():
                refuse_unless_one_key(self._coverage, self.instances, texts)
        return self.instances

    @cached_property
    def _closed(self) -> ProblemType:
        """The problem in closed form, for printing."""
        with _solving():
            return self.type(Work(Givens(self._written, CLOSED_FORM)))

    @cached_property
    def _solved(self) -> Instance:
        try:
            with _solving():
                solved = Instance(self._closed.due)
                verified = solved.quantity.verify(solved.quantity.value)
        except InputError as fault:
            if self._written.parameters or not isinstance(fault.__cause__, PastLimit):
                raise
            with _solving():  # the closed form is out of reach, so the key is numeric
                solved = self.instances[0]
                verified = solved.quantity.verify(solved.quantity.value)
        if not verified:
            raise LtigradeError(f"This {self.type.name} key failed its own check, so it is not shown.")
        return solved

    def _written_out(self, answer: Answer, fields: tuple[Field, ...] = ()) -> dict[str, Node]:
        given, formulas = self._solved.given, {}
        for field in fields or self.fields:
            value = answer[field.name]
            if isinstance(value, Matrix) and value.shape == (1, 1):
                value = value[0, 0]
            variable: str | Node | None = given.clock if field.variable == given.variable else field.variable
            if field.kind == "polynomial":
                in_s = fields and Name("s") in walk(field.symbol)
                variable = "s" if in_s or "lambda" in given.parameters else "lambda"
            if field.kind in ("general", "points"):
                from ltigrade.notation.express.families import express_family

                formulas[field.name] = express_family(value, self.parameters)
                continue
            node = Words(value) if isinstance(value, str) else express(value, variable)
            formulas[field.name] = self._at_instant(node)
        return formulas

    def _at_instant(self, node: Node) -> Node:
        """With the letter of `at` for k."""
        if not (letter := self._written.instant):
            return node
        return transform(node, lambda part: express_symbol(letter) if part == Name("k") else part)

    @cached_property
    def _printed(self) -> tuple[dict[str, Node], dict[str, str]]:
        with _solving():
            written = self._solved.quantity.written()
            formulas = {ONLY: self._at_instant(written)} if written else self._written_out(self._solved.key)
        return formulas, {name: to_plain(node) for name, node in formulas.items()}

    @cached_property
    def _key(self) -> tuple[dict[str, Node], dict[str, str]]:
        """The key as printed, once that very text has been graded correct."""
        check = Check(self._keyed_instances, _DEFAULT_OPTIONS)
        if not check.run(self._printed[1]).correct and not check.past_limit:
            raise LtigradeError(f"This {self.type.name} key does not read back, so it is not shown.")
        return self._printed

    def _basis(self, wanted: str) -> str:
        """The letter that the statement has for it."""
        return basis_letter(self.parameters).name if {"T", wanted} & self.parameters else wanted

    def _lettering(self, style: Style) -> Lettering:
        return Lettering(style, self._written.parameters)

    @property
    def methods(self) -> tuple[str, ...]:
        with _solving():
            return self.instances[0].quantity.applicable_methods()

    def _method(self, method: str | None) -> str | None:
        if method is None or method in self.methods:
            return method
        if method in self.type.methods:
            raise InputError(
                f"The method '{method}' does not apply here. Choose from: {', '.join(self.methods)}."
            )
        raise InputError(
            f"{self.type.name} has no method '{method[:40]}'. {did_you_mean(method, self.methods)}"
        )

    def context(self, style: Style = _DEFAULT_STYLE) -> Paragraph | None:
        context = self._closed.context()
        return context and self._lettering(style).paragraph(context)

    def premise(self, others: Collection[str], style: Style = _DEFAULT_STYLE) -> Paragraph | None:
        premise = self._closed.premise(others)
        return premise and self._lettering(style).paragraph(premise)

    def task(self, method: str | None = None, style: Style = _DEFAULT_STYLE) -> Paragraph:
        with _solving():
            task = self._closed.task(self._method(method))
            if self.fields != self.all_fields and task == problem_type(self.type.name)(
                self._closed.work
            ).task(method):
                only = say(" Give only {asked}.", asked=[field.symbol for field in self._closed.due.fields()])
                task = Paragraph((*task.runs, *only.runs))
            return self._lettering(style).paragraph(task.map(self._at_instant))

    def given_formulas(self, style: Style = _DEFAULT_STYLE) -> dict[str, Node]:
        """`A = […]` for each given that the task's sentence does not state."""
        values, formulas = self._closed.given, {}
        for given in self.type.takes:
            name = given.name
            if name not in self.given or not given.shown or given.kind in ("choice", "conditions"):
                continue
            if name in ("t0", "k0") and is_zero(values.origin):
                continue
            if given.kind in ("equation", "initial_values"):
                whole = values.tree(name) if given.kind == "equation" else values.stated_values()
                formulas[name] = self._lettering(style).formula(whole)
                continue
            plain = _SYMBOLS.get(name, name if len(name) == 1 else f"'{name}'")
            kind = self._written.takes[name].kind
            template = {"matrix_in_k": f"{name}(k)", "dynamics": name}.get(kind, plain)
            time, basis = formula(values.variable), basis_letter(self.parameters)
            symbol = given.symbol or formula(template, origin=values.origin, time=time, basis=basis)
            symbol = Apply(symbol, (Name(values.frequency),)) if given.kind == "fractions" else symbol
            formulas[name] = self._lettering(style).formula(Relation((symbol, values.tree(name)), ("=",)))
        return formulas

    def fillings(self, style: Style = _DEFAULT_STYLE) -> dict[str, Node]:
        """What a given's placeholder stands for."""
        trees, lettering = self._written.trees, self._lettering(style)
        return {
            each.name: lettering.formula(trees[each.name]) for each in self.type.takes if each.name in trees
        }

    def options(self, style: Style = _DEFAULT_STYLE) -> tuple[Paragraph, ...]:
        """Those of a multiple choice, each after its letter."""
        options, lettering = self._closed.options().items(), self._lettering(style)
        return tuple(lettering.paragraph(Paragraph((f"{letter}. ", *text.runs))) for letter, text in options)

    def rubric(self) -> list[Paragraph]:
        with _solving():
            return self._closed.rubric()

    def rubric_points(self) -> list[float]:
        return self._closed.rubric_points()

    def assumed(self, style: Style = _DEFAULT_STYLE) -> Paragraph | None:
        if not self._written.assumed:
            return None
        return self._lettering(style).paragraph(say("Assume that {all}.", all=self._written.assumed))

    def statement(self, method: str | None = None, style: Style = _DEFAULT_STYLE) -> tuple[Block, ...]:
        givens = self.given_formulas(style).values()
        context = self.context(style) or (Paragraph(("Let",)) if givens else None)
        shown = side_by_side(givens) if givens else None
        return tuple(
            block for block in (context, shown, self.task(method, style), self.assumed(style)) if block
        )

    def symbols(self, style: Style = _DEFAULT_STYLE) -> dict[str, Node]:
        return {
            field.name: self._lettering(style).formula(self._at_instant(field.symbol))
            for field in self._closed.due.fields()
        }

    def key(self) -> dict[str, str]:
        return dict(self._key[1])

    def _quoted_key(self) -> dict[str, Quoted]:
        formulas, texts = self._key
        return {name: Quoted(formulas[name], text) for name, text in texts.items()}

    def key_formulas(self, style: Style = _DEFAULT_STYLE) -> dict[str, Node]:
        return {name: self._lettering(style).formula(node) for name, node in self._key[0].items()}

    def key_values(self) -> Answer:
        return self._solved.key

    def new_system(self) -> Mapping[str, Matrix]:
        with _solving():
            return self._closed.new_system()

    def workings(self) -> list[object]:
        with _solving():
            return list(self.instances[0].quantity.workings())

    def caveat(self, style: Style = _DEFAULT_STYLE) -> tuple[Block, ...]:
        """Which other answers are right, and for which values of the parameters the key does not hold."""
        return self._lettering(style).blocks(self._caveat([]))

    @cached_property
    def _excluded(self) -> list[Node] | None:
        with suppress(InputError), _solving():
            return exclusions(self._coverage, self.key()) if self._coverage else []
        return None

    def _caveat(self, covered: list[Node]) -> list[Block]:
        """The values that are `covered` have their own answer."""
        with _solving():
            remarks = list[Block](self.type(self._solved.quantity.work).remarks())
        if self._excluded is None:
            text = "This holds for all values of the parameters that leave no denominator zero."
            return [*remarks, say(text)]
        excluded = [each for each in self._excluded if each not in covered]
        text = "This holds where {all}. Any other value needs a solution of its own."
        return [*remarks, say(text, all=excluded)] if excluded else remarks

    def _as_typed(self, write: Callable[[], _T], options: Options) -> _T:
        """What is written in decimals if the givens have some, and else in fractions and surds."""
        if self._solved.given.has_decimals() or has_balls(list(self._solved.key.values())):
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

    def _worked(self, method: str | None, caveat: list[Block]) -> tuple[list[Step], list[Node]]:
        """The steps and the answer."""
        quantity = self._solved.quantity
        with _solving():
            *steps, last = [*quantity.steps(method)] or [Step(say("Note"), ())]
            letter = self._written.instant
            renaming = [say("Write ${x}$ for $k$.", x=express_symbol(letter))] if letter else []
            steps.append(Step(last.title, (*last.blocks, *renaming, *caveat)))
            answer = self._equations(self._solved)
            if self._damping.regimes:
                cases, answer = self._damping.worked(self._equations)
                steps.append(cases)
            return [each for each in (*steps, quantity.check(method)) if each.blocks], answer

    def solution(
        self,
        method: str | None = None,
        style: Style = _DEFAULT_STYLE,
        plots: bool = False,
        options: Options = _DEFAULT_OPTIONS,
    ) -> Solution:
        """Decimal working has the digits that it takes to pass under `options`."""
        texts, lettering = self.key(), self._lettering(style)
        chosen = self._method(method) or next(iter(self.methods), None)
        worked, equations = self._as_typed(
            partial(self._worked, chosen, self._caveat(self._damping.covered)), options
        )
        steps = lettering.steps(each.map(approximate) for each in worked)
        answer = [Display(lettering.formula(approximate(equation))) for equation in equations]
        with _solving():
            drawn = tuple(filter(None, self._solved.quantity.plots())) if plots else ()
        numeric = has_balls(list(self._solved.key.values()))
        statement, key = self.statement(method, style), texts.get(ONLY, texts)
        return Solution(self.type.name, chosen, statement, steps, tuple(answer), key, numeric, drawn)

    def check(self, answer: str | Mapping[str, str], options: Options = _DEFAULT_OPTIONS) -> Result:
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
        self, field: str, text: str, options: Options = _DEFAULT_OPTIONS, style: Style = _DEFAULT_STYLE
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

    def read(self, answer: str | Mapping[str, str], options: Options = _DEFAULT_OPTIONS) -> Answer:
        """The values of the fields that are readable and have the right shape."""
        try:
            readings, _ = read_fields(
                self.instances[0], texts_by_field(self._asked_of(answer), self.fields), options
            )
        except LtigradeError:
            return {}
        return {name: reading.value for name, reading in readings.items() if reading.value is not None}

    def intermediate_results(
        self, style: Style = _DEFAULT_STYLE, options: Options = _DEFAULT_OPTIONS
    ) -> list[Node]:
        """The earlier quantities of every route to the answer, as `symbol = value`, the earliest first."""
        asked, results = self._solved.quantity.in_full, dict[Node, Node]()
        own = [type(part) for part in asked.parts.values()] if isinstance(asked, Several) else [type(asked)]
        for kind in sorted(leading_to(own), key=lambda kind: len(leading_to([kind]))):
            # Not every route applies to every problem. Vectors are left to the matrix that they make up.
            with suppress(LtigradeError, OutsideFamily, NotImplementedError), _solving():
                earlier = asked if kind is type(asked) else asked[kind]
                for field in (each for each in earlier.fields() if each.kind != "vectors"):
                    write = partial(self._written_out, earlier.as_answer(earlier.value), (field,))
                    results.setdefault(field.symbol, approximate(self._as_typed(write, options)[field.name]))
        return [
            self._lettering(style).formula(self._at_instant(Relation((symbol, value), ("=",))))
            for symbol, value in results.items()
            if all(symbol != field.symbol for field in self.fields)
        ]

    def masked_mistakes(self) -> list[str]:
        """The typical mistakes that would give the right answer here."""
        instance = self.instances[0]
        with _solving():
            masked = (mistake.code for mistake, answer in instance.outcomes if instance.is_right(answer))
            return list(dict.fromkeys(masked))

    def typical_mistakes(
        self, options: Options = _DEFAULT_OPTIONS, style: Style = _DEFAULT_STYLE
    ) -> list[WrongAnswer]:
        """One wrong answer for each typical mistake, with the share that grading would give it."""
        wrong_answers: dict[str, WrongAnswer] = {}
        options = replace(options, feedback="verdict")
        with _solving():
            for mistake, answer in self._solved.outcomes:
                if mistake.code in wrong_answers:
                    continue
                text = {name: to_plain(node) for name, node in self._written_out(answer).items()}
                if any(text == other.text for other in wrong_answers.values()):
                    continue
                result = self.check(text, options)
                if result.verdict in ("partial", "incorrect"):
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
