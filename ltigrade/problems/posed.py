"""A problem from the text of its givens: its instances, and its verified key."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property

from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.parameters import PROBES
from ltigrade.algebra.numbers.scalars import ensure_precision
from ltigrade.errors import InputError, LtigradeError, PastLimit, Undecided, Unreadable
from ltigrade.grading.fields import ONLY, Answer, Field
from ltigrade.grading.options import Options
from ltigrade.notation.express import express
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.style import Style
from ltigrade.notation.tree import Name, Node, Words, transform, walk
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.checks.checking import Check
from ltigrade.problems.checks.coverage import Coverage
from ltigrade.problems.checks.validity import narrow, refuse_unless_one_key
from ltigrade.problems.core.instance import READING_WORK, SOLVING_WORK, Instance
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.solutions.styling import Lettering
from ltigrade.problems.solutions.writing import basis_letter
from ltigrade.suggestions import did_you_mean

DEFAULT_OPTIONS = Options()
DEFAULT_STYLE = Style()


@contextmanager
def solving(units: int = SOLVING_WORK) -> Iterator[None]:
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


class Posed:
    def __init__(self, type: str, given: Mapping[str, str], ask: tuple[str, ...] = ()) -> None:
        with solving():
            self.type = problem_type(type, own=True).posing(given).asking(ask)
        self.given = {name: text for name, text in given.items() if self._is_taken(name, text)}
        with solving(SOLVING_WORK if self.type.is_own else 2 * READING_WORK):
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

    def __del__(self) -> None:
        """A stream of problems would otherwise leave tens of megabytes of garbage."""
        for instance in vars(self).get("instances", ()):
            instance.quantity.work.forget()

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
        with solving():
            for instance in self.instances:
                _ = instance.key
        if self._coverage:
            texts = {}
            with suppress(LtigradeError):  # verdicts need no closed form
                texts = self._printed[1]
            with solving():
                refuse_unless_one_key(self._coverage, self.instances, texts)
        return self.instances

    @cached_property
    def _closed(self) -> ProblemType:
        """The problem in closed form, for printing."""
        with solving():
            return self.type(Work(Givens(self._written, CLOSED_FORM)))

    @cached_property
    def _solved(self) -> Instance:
        try:
            with solving():
                solved = Instance(self._closed.due)
                verified = solved.quantity.verify(solved.quantity.value)
        except InputError as fault:
            if self._written.parameters or not isinstance(fault.__cause__, PastLimit):
                raise
            with solving():  # the closed form is out of reach, so the key is numeric
                solved = self.instances[0]
                verified = solved.quantity.verify(solved.quantity.value)
        if not verified:
            raise LtigradeError(f"This {self.type.name} key failed its own check, so it is not shown.")
        return solved

    def _written_out(
        self, answer: Answer, fields: tuple[Field, ...] = (), from_zero: bool = False
    ) -> dict[str, Node]:
        """With `from_zero`, a formula is in t and not in t - t0."""
        given, formulas = self._solved.given, {}
        for field in fields or self.fields:
            value = answer[field.name]
            if isinstance(value, Matrix) and value.shape == (1, 1):
                value = value[0, 0]
            is_shifted = field.variable == given.variable and not from_zero
            variable: str | Node | None = given.clock if is_shifted else field.variable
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
        with solving():
            written = self._solved.quantity.written()
            formulas = {ONLY: self._at_instant(written)} if written else self._written_out(self._solved.key)
        return formulas, {name: to_plain(node) for name, node in formulas.items()}

    @cached_property
    def _key(self) -> tuple[dict[str, Node], dict[str, str]]:
        """The key as printed, once that very text has been graded correct."""
        check = Check(self._keyed_instances, DEFAULT_OPTIONS)
        if not check.run(self._printed[1]).correct and not check.past_limit:
            raise LtigradeError(f"This {self.type.name} key does not read back, so it is not shown.")
        return self._printed

    def _basis(self, wanted: str) -> str:
        """The letter that the statement has for it."""
        return basis_letter(self.parameters).name if {"T", wanted} & self.parameters else wanted

    def _lettering(self, style: Style) -> Lettering:
        return Lettering(style, self._written.parameters)

    @cached_property
    def methods(self) -> tuple[str, ...]:
        with solving():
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

    def key(self) -> dict[str, str]:
        return dict(self._key[1])

    def key_formulas(self, style: Style = DEFAULT_STYLE) -> dict[str, Node]:
        return {name: self._lettering(style).formula(node) for name, node in self._key[0].items()}

    def key_values(self) -> Answer:
        return self._solved.key

    def new_system(self) -> Mapping[str, Matrix]:
        with solving():
            return self._closed.new_system()

    def workings(self) -> list[object]:
        with solving():
            return list(self.instances[0].quantity.workings())
