"""One drawing of a problem, which may yet be turned down."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property

from ltigrade.errors import LtigradeError
from ltigrade.exams.bank.effort import effort
from ltigrade.exams.bank.kind import AnswerForm, Shortcuts, answer_form, shortcuts
from ltigrade.exams.exam import Part, Question
from ltigrade.generator.needs import Redraw
from ltigrade.problems.own.own_type import ORDER
from ltigrade.problems.problem import Problem


class Unsuited(LtigradeError):
    """A drawn system does not suit a part."""

    def __init__(self, part: Part, cause: LtigradeError) -> None:
        super().__init__(str(cause))
        self.part = part
        self.cause = cause


@contextmanager
def blaming_part(part: Part) -> Iterator[None]:
    try:
        yield
    except LtigradeError as cause:
        raise Unsuited(part, cause) from None


class Candidate:
    """A drawn question. What is costly to know about it is worked out on demand, and may raise `Unsuited`."""

    def __init__(self, question: Question, solvable: Mapping[str, bool] | None = None) -> None:
        self.question = question
        self._solvable = solvable or {}  # by part id, where the draw must see to it
        givens = (*(part.posed for part in question.parts), question.drawn)
        self.identity = tuple(
            tuple(sorted(item for item in each.items() if item[0] != ORDER)) for each in givens
        )
        self.matrix = next((part.given["A"] for part in question.parts if "A" in part.given), None)

    def problems(self) -> Iterator[tuple[Part, Problem]]:
        for part in self.question.parts:
            with blaming_part(part):
                built = part.problem
                if self._solvable.get(part.id) == (denied := bool(built.instances[0].denial)):
                    raise Redraw(f"the answer is{' not' * (not denied)} “{built.fields[0].denial}”")
                if part.method and part.method not in built.methods:
                    raise Redraw(
                        f"the method '{part.method}' does not apply (here {', '.join(built.methods)} do)"
                    )
            yield part, built

    @property
    def is_denied(self) -> bool:
        """Whether some part has no answer."""
        return any(built.instances[0].denial for _, built in self.problems())

    @cached_property
    def effort(self) -> int:
        total = 0
        for part, built in self.problems():
            with blaming_part(part):
                total += effort(built)
        return total

    @cached_property
    def shortcuts(self) -> Shortcuts:
        found: set[tuple[str, str]] = set()
        # A verdict must stay open, and it may turn on the eigenvalue 0.
        has_verdict = any(field.kind == "choice" for _, built in self.problems() for field in built.fields)
        for part, built in self.problems():
            with blaming_part(part):
                found |= {(part.id, name) for name in shortcuts(built, counts_rank=not has_verdict)}
        return frozenset(found)

    @cached_property
    def forms(self) -> list[AnswerForm]:
        forms = []
        for part, built in self.problems():
            with blaming_part(part):
                forms.append(answer_form(built))
        return forms

    @cached_property
    def masked(self) -> int:
        """How many typical mistakes would give the right answer."""
        total = 0
        for part, built in self.problems():
            with blaming_part(part):
                total += len(built.masked_mistakes())
        return total
