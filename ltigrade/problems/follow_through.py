"""Whether a wrong answer was worked correctly from the student's own slip in an earlier part."""

from typing import NamedTuple

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.limits import work_limit
from ltigrade.errors import LtigradeError
from ltigrade.grading.credit import is_junk
from ltigrade.grading.fields import Answer
from ltigrade.grading.options import Options
from ltigrade.grading.result import Result
from ltigrade.notation.express import express
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.checks.checking import JUDGING_WORK, Check
from ltigrade.problems.core.instance import Instance
from ltigrade.problems.problem import Problem, problem

# These say what is wrong with an answer, and not that it came from work on this problem.
_NO_SIGN_OF_WORK = {
    "wrong_basis", "wrong_shape", "zero_vector", "dependent_vectors", "not_jordan_form", "wrong_block_sizes",
    "follow_through",
}  # fmt: skip


class Answered(NamedTuple):
    problem: Problem
    texts: dict[str, str]
    options: Options
    result: Result

    def shown_work(self) -> Answer:
        """The values typed, or nothing if all are junk."""
        answer, givens = self.problem.read(self.texts, self.options), self.problem.instances[0].given.matrices
        if self.problem.instances[0].denial or self.problem.instances[0].is_denied_in(answer):
            return {}
        return {} if all(is_junk(value, givens.values()) for value in answer.values()) else answer


def _leads_on_to(earlier: Problem, later: Problem) -> bool:
    """Whether two parts are about one system, and the later asks for something else."""
    first, second = earlier.instances[0], later.instances[0]
    shared = earlier.given.keys() & later.given.keys() - {g.name for g in later.type.takes if not g.of_system}
    clocks = {field.variable for field in earlier.fields} & {"t", "k"}
    return (
        all(earlier.given[name] == later.given[name] for name in shared)
        and clocks <= {second.given.variable}
        and earlier.type is not later.type
        and [field.symbol for field in first.fields] != [field.symbol for field in second.fields]
    )


def _named_result(earlier: Problem, later: Problem) -> str | None:
    """The derived value that an own part asks for by name, if a later one uses it."""
    if not (earlier.type.is_own and later.type.is_own) or earlier.fields[0].kind not in ("number", "matrix"):
        return None
    name = earlier.given.get("answer", "").strip()
    return key if (key := f"let.{name}") in later.given and later.given.get("answer") != name else None


def follows(earlier: Answered, later: Answered) -> bool:
    """Both answers are wrong. Is the later one right, taking the earlier one as its start?"""
    named = _named_result(earlier.problem, later.problem)
    if earlier.problem.parameters or not (named or _leads_on_to(earlier.problem, later.problem)):
        return False
    quantity = earlier.problem.instances[0].quantity
    try:
        with work_limit(JUDGING_WORK):
            if len(answer := earlier.shown_work()) < len(earlier.problem.fields) or not later.shown_work():
                return False
            claimed = quantity.from_answer(answer)
            right = [name for name, field in earlier.result.fields.items() if field.correct]
            if not (set(earlier.result.mistakes) - _NO_SIGN_OF_WORK or quantity.is_near(claimed, right)):
                return False
            if named:
                value = to_plain(express(claimed, earlier.problem.fields[0].variable))
                reposed = problem(later.problem.type.name, {**later.problem.given, named: value})
                return reposed.check(later.texts, later.options).correct
            work = later.problem.instances[0].quantity.work.supposing(
                quantity.claims(claimed), quantity.implied_givens(claimed)
            )
            supposed = Instance(later.problem.type(work).due)
            return Check([supposed], later.options).run(later.texts).correct
    except (LtigradeError, OutsideFamily, ZeroDivisionError):
        return False
