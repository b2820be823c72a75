"""A problem with numbers for its parameters, and all that verdicts on it can share."""

from functools import cached_property

from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.modes import OutsideFamily
from ltigrade.errors import LtigradeError
from ltigrade.grading.answers import Reading, Scope, read_field
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import Answer, Field, Value
from ltigrade.grading.marks import Mark, Mistake
from ltigrade.problems.core.problem_type import ProblemType

READING_WORK = 120_000
SOLVING_WORK = 3_000_000


class Instance:
    def __init__(self, kind: ProblemType) -> None:
        self.kind = kind
        self.fields: tuple[Field, ...] = kind.fields()
        self._last: dict[str, tuple[tuple[str, bool], Reading]] = {}
        given = kind.given
        names: dict[str, Value] = dict(given.parameter_values)
        takes = {taken.name: taken.kind for taken in kind.takes}
        matrix = given.matrix("A") if takes.get("A") in ("square", "matrix") else None
        square = matrix if matrix and matrix.height == matrix.width else None
        if square is not None and "A" not in names:
            names["A"] = square
        self.scope = Scope(names, given.origin, square.height if square else 0)

    def read(self, field: Field, text: str, decimal_comma: bool) -> Reading:
        """The last reading is kept, since follow-through and feedback pages ask for it again."""
        asked, reading = self._last.get(field.name, (None, None))
        if reading is None or asked != (text, decimal_comma):
            with work_limit(READING_WORK):
                reading = read_field(text, field, self.scope, decimal_comma)
            self._last[field.name] = (text, decimal_comma), reading
        return reading

    @cached_property
    def key(self) -> Answer:
        with work_limit(SOLVING_WORK):
            return self.kind.key()

    @cached_property
    def outcomes(self) -> list[tuple[Mistake, Answer]]:
        """Each typical mistake that can occur here, with the answer that it leads to."""
        found = []
        with work_limit(SOLVING_WORK):
            for mistake in self.kind.mistakes(self.key):
                try:
                    answer = mistake.carry_out()
                except (LtigradeError, OutsideFamily, ZeroDivisionError):
                    continue  # a student could not have carried it out either
                if answer is not None:
                    found.append((mistake, self.key | answer))
        return found

    @property
    def judged_by_key(self) -> bool:
        """Whether an answer is right just when it equals the key."""
        return type(self.kind).judge is ProblemType.judge

    def marks(self, answer: Answer, compare: Comparer) -> dict[str, Mark]:
        return {name: self.kind.judge(name, answer, self.key, compare) for name in answer}

    def is_right(self, answer: Answer) -> bool:
        if self.judged_by_key:  # with no need to say where it fails
            return all(Comparer().equal(answer[name], self.key[name]) for name in answer)
        return all(self.kind.judge(name, answer, self.key, Comparer()).correct for name in answer)

    def is_outcome(self, typed: Answer, outcome: Answer, compare: Comparer) -> bool:
        """Whether a wrong answer is the one that a mistake leads to."""
        return all(
            compare.mark_unordered(typed[field.name], outcome[field.name]).correct
            if field.kind == "list"
            else compare.equal(typed[field.name], outcome[field.name])
            for field in self.fields
        )
