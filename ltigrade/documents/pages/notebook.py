"""Problems, results and solutions as a notebook shows them: typeset, and in need of no script."""

from contextlib import suppress

from ltigrade.documents.pages.html import html_template
from ltigrade.documents.pages.working import beside_their_text, typeset_result
from ltigrade.errors import Unreadable
from ltigrade.grading.result import Result
from ltigrade.notation.read.reading import parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import Node, Words
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import Problem
from ltigrade.problems.solutions.solution import Solution


def _cell(**parts: object) -> str:
    return html_template("notebook.html").render(**parts)


def problem_html(problem: Problem) -> str:
    return _cell(statement=problem.statement())


def result_html(result: Result, page: str) -> str:
    texts = {"": result.read_as} if isinstance(result.read_as, str) else result.read_as or {}
    readings, typeset = {name: _typeset(text) for name, text in texts.items()}, typeset_result(result, page)
    lines = beside_their_text(typeset.lines, page)
    return _cell(result=result, explanation=typeset.explanation, readings=readings, lines=lines)


def _typeset(plain: str) -> Node:
    """A result keeps its reading as text alone. What does not print back exactly so stays as words."""
    for variable in "tks":
        with suppress(Unreadable):
            tree = parse(plain, Setting(variable, parameters=None)).tree
            if to_plain(tree) == plain:
                return tree
    return Words(plain)


def solution_html(solution: Solution) -> str:
    return _cell(statement=solution.statement, solution=solution)
