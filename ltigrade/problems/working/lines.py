"""A verdict for each line of a page."""

from collections.abc import Sequence
from typing import NamedTuple

from ltigrade.algebra.limits import MAX_CHARACTERS, spend, work_limit
from ltigrade.algebra.numbers.scalars import ensure_precision
from ltigrade.errors import InputError, LtigradeError, PastLimit, own_fault
from ltigrade.grading.options import Options
from ltigrade.grading.result import Line, LineVerdict
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Items, Node, Relation
from ltigrade.problems.problem import Problem
from ltigrade.problems.working.on_paper import on_paper
from ltigrade.problems.working.page import PARTLY, Page
from ltigrade.problems.working.sides import Side
from ltigrade.problems.working.statements import Statement, passages, squashed, statements
from ltigrade.problems.working.trials import Judged, worst

MAX_LINES = 200
_PAGE_WORK = 1_500_000
_LONGEST_LABEL = 60
_PROBES = 2  # sets of values for the parameters, at which a line must hold

_NOT_TIED = Message("This could not be tied to the problem, so it is not checked.")
_PAST_LIMIT = Message("The page passes the limit on work before this line, so it is not checked.")
_ROUNDED = Message("This follows from your rounded values, whose errors have built up. Keep more digits.")
_FOLLOWS = Message("This follows correctly from your earlier lines.")
_FROM_UNREAD = Message("This is not right, but it follows from an earlier line that could not be checked.")
_FALSE = Message("This is not right.")


class Checked(NamedTuple):
    """`results` are the values that the page works out, each with its line."""

    lines: tuple[Line, ...]
    results: tuple[tuple[int, Judged], ...]


def _judged(page: Page, statement: Statement) -> tuple[Judged, list[Side]]:
    sides = page.sides_of(statement)
    try:
        judged = page.judge(statement, sides)
        spend(0)  # a route that was cut short at the limit proves nothing
        return judged, sides
    except PastLimit:
        return Judged("unread", [_PAST_LIMIT]), sides
    except LtigradeError:
        return Judged("unread"), sides
    except Exception as bug:  # ours, and so never held against the student
        return Judged("unread", [Message("{fault}", fault=own_fault(bug))]), sides


def _kindest(page: Page, inner: list[Page], statement: Statement) -> tuple[Judged, Node]:
    """Of the readings that say anything."""
    order, own = ("correct", "follows", "slip", "definition", "unread"), _judged(page, statement)
    judged, sides = min(
        [own, *(_judged(other, statement) for other in inner)],
        key=lambda pair: order.index("definition" if pair[0].is_definition else pair[0].verdict),
    )
    if judged is own[0]:
        page.hand_to(inner, sides[0], judged)
    signs = ("->" if statement.reduction else "=",) * (len(sides) - 1)
    shown = Relation(tuple(side.shown for side in sides), signs) if signs else sides[0].shown
    return judged._replace(after_rounding=any(each.written.is_rounded for each in (page, *inner))), shown


def _verdict(each: Sequence[Judged]) -> LineVerdict:
    """A line is correct only if all of it is known to be."""
    verdicts = [judged.verdict for judged in each]
    return "unread" if set(verdicts) == {"correct", "unread"} else worst(verdicts)


def _sentences(each: Sequence[Judged], slips: list[int], says_something: bool) -> list[Message]:
    verdict = _verdict(each)
    own = next((list(judged.sentences) for judged in each if judged.verdict == verdict), [])
    if verdict == "follows":
        is_rounded = any(judged.after_rounding for judged in each)
        if len(slips) == 1 and not is_rounded:
            return [Message("This follows correctly from the slip on line {n}.", n=slips[0])]
        return [_FOLLOWS if slips else _ROUNDED if is_rounded else _FROM_UNREAD]
    if verdict == "unread":
        is_partial = any(judged.verdict == "correct" for judged in each)
        return [PARTLY] if is_partial else own or [_NOT_TIED] * says_something
    return own or [_FALSE] * (verdict == "slip")


def is_too_long(text: str) -> bool:
    return len(text) > MAX_CHARACTERS or sum(len(numbers) for numbers, _ in passages(text)) > MAX_LINES


def check_working(problem: Problem, text: str, options: Options) -> Checked:
    """Raises `InputError` for a page that is too long."""
    if is_too_long(text):
        raise InputError(
            f"The working passes the limit of {MAX_LINES} lines or {MAX_CHARACTERS:,} characters. Shorten it."
        )
    return checked_lines(problem, text, options)


def checked_lines(problem: Problem, text: str, options: Options) -> Checked:
    ensure_precision()
    read = [(numbers, statements(passage)) for numbers, passage in passages(text)]
    chains = [[*map(squashed, statement.sides)] for _, found in read for statement in found]
    labels = {label for sides in chains for label in (sides[0], "=".join(sides)[:_LONGEST_LABEL])}
    probes = []
    with work_limit(_PAGE_WORK):
        for instance in problem.instances[:_PROBES]:
            inner = (page := Page(instance.quantity.in_full, options, labels)).inner_pages()
            probes.append([[_kindest(page, inner, each) for each in found] for _, found in read])
    lines: list[Line] = []
    results: list[tuple[int, Judged]] = []
    for (numbers, found), *tried in zip(read, *probes, strict=True):
        judged = max(tried, key=lambda each: [judged.verdict == "slip" for judged, _ in each])
        each, shown = [one for one, _ in judged], [node for _, node in judged]
        verdict = _verdict(each)
        slips = [line.line for line in lines if line.verdict == "slip" and line.reading]
        sentences = (
            _sentences(each, slips, any(len(one.sides) > 1 or one.reduction for one in found))
            if options.feedback != "verdict"
            else []
        )
        reading = Items(tuple(shown)) if len(shown) > 1 else next(iter(shown), None)
        lines += [Line.of(numbers[0], verdict, sentences, reading), *(Line(n, verdict) for n in numbers[1:])]
        results += [(numbers[0], one) for one in each if one.result]
    return Checked(tuple(map(on_paper, lines)), tuple(results))
