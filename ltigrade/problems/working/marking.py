"""An answer and its working, marked together."""

from contextlib import suppress

from msgspec.structs import replace

from ltigrade.errors import InputError, LtigradeError
from ltigrade.grading.credit import MOST_FOR_A_WRONG_ANSWER
from ltigrade.grading.options import Options
from ltigrade.grading.result import Result
from ltigrade.problems.problem import Problem
from ltigrade.problems.working.lines import check_working
from ltigrade.problems.working.progress import progress


def _noted(result: Result, note: str) -> Result:
    earlier = result.runs or (result.explanation,) * bool(result.explanation)
    runs = (*earlier, " ", note) if earlier else (note,)
    return replace(result, feedback=f"{result.feedback} {note}", runs=runs)


def with_working(result: Result, problem: Problem, working: str, options: Options) -> Result:
    """The working never changes a right answer's mark, nor lowers a wrong one's."""
    if result.verdict == "error":
        return result
    try:
        checked = check_working(problem, working, options)
    except InputError as limit:
        return _noted(replace(result, working=()), str(limit))
    result, credit = replace(result, working=checked.lines), options.credit
    if result.verdict in ("partial", "incorrect", "blank") and credit.partial and credit.working:
        with suppress(LtigradeError):  # there is no solution to measure it by
            earned = round(min(credit.working * progress(problem, checked).share, MOST_FOR_A_WRONG_ANSWER), 4)
            if earned > (result.score or 0.0):
                credited = replace(result, verdict="partial", score=earned)
                credited = replace(credited.explained(*filter(None, [result.explanation])), runs=result.runs)
                return _noted(credited, f"Your working earns {earned:.0%}.")
    return result
