"""Marking the parts of one problem together, so that a slip is paid for once."""

import re
from collections.abc import Mapping

from msgspec.structs import replace

from ltigrade.errors import LtigradeError, own_fault
from ltigrade.exams.exam import Part, Question
from ltigrade.grading.credit import MOST_FOR_A_WRONG_ANSWER
from ltigrade.grading.result import Result
from ltigrade.problems.follow_through import Answered, follows


def _with_follow_through(attempt: Answered, slips: Mapping[str, Answered]) -> Result:
    result, credit = attempt.result, attempt.options.credit
    share = min(credit.follow_through, MOST_FOR_A_WRONG_ANSWER)
    if not credit.partial or share <= (result.score or 0.0):
        return result
    try:
        source = next((part for part, slip in slips.items() if follows(slip, attempt)), None)
    except Exception as bug:  # the mark stands without it
        own_fault(bug)
        return result
    if source is None:
        return result
    note = f"This follows correctly from your answer to part {source}, so it earns {share:.0%}."
    return replace(result, verdict="partial", score=share, mistakes=["follow_through"]).explained(note)


def shows_working(part: Part, working: str) -> bool:
    """Whether there is anything to check. It goes by the text alone, so it tells nothing of the key."""
    return bool(re.search(r"[=\d]", working)) and part.takes_working


def with_its_working(result: Result, part: Part, working: str) -> Result:
    if not shows_working(part, working):
        return result
    from ltigrade.problems.working.marking import with_working  # a class without working never loads it

    try:
        checked = with_working(result, part.problem, working, part.options)
        return checked if checked.working else replace(checked, runs=())  # its words say that it is too long
    except LtigradeError:
        return result
    except Exception as bug:  # the answer's mark stands without it
        own_fault(bug)
        return result


def mark_question(question: Question, answers: Mapping[str, Mapping[str, str]]) -> dict[str, Result]:
    """`answers` maps a part's id to its texts by field. Every part gets a result."""
    results: dict[str, Result] = {}
    slips: dict[str, Answered] = {}
    for part in question.parts:
        try:
            asked = part.problem
        except LtigradeError as fault:
            results[part.id] = Result("error", None, feedback=str(fault))
            continue
        texts = dict(answers.get(part.id, {}))
        results[part.id] = result = asked.check(texts, part.options)
        if result.verdict in ("partial", "incorrect"):
            attempt = Answered(asked, texts, part.options, result)
            results[part.id] = _with_follow_through(attempt, slips)
            slips[part.id] = attempt
    return results
