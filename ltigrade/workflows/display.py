"""How the public functions' values show in a notebook and in `print`. Documents load only when asked for."""

from typing import Any

from ltigrade.grading.result import Result
from ltigrade.problems.core.problem import problem
from ltigrade.problems.solutions.solution import Solution


class Request(dict[str, Any]):
    """A request for `check`. A notebook shows its statement, and not its answer."""

    def _repr_html_(self) -> str:
        from ltigrade.documents.notebook import problem_html

        return problem_html(problem(self["type"], self["given"]))


class Requests(list[dict[str, Any]]):
    def _repr_html_(self) -> str:
        return "<hr>".join(Request(request)._repr_html_() for request in self)


def _result_html(result: Result) -> str:
    from ltigrade.documents.notebook import result_html

    return result_html(result)


def _solution_html(solution: Solution) -> str:
    from ltigrade.documents.notebook import solution_html

    return solution_html(solution)


def _solution_text(solution: Solution) -> str:
    from ltigrade.documents.terminal import solution_text

    return solution_text(solution)


def attach_displays() -> None:
    """The folders that define results and solutions know nothing of documents."""
    for kind, method, display in (
        (Result, "_repr_html_", _result_html),
        (Solution, "_repr_html_", _solution_html),
        (Solution, "__str__", _solution_text),
    ):
        setattr(kind, method, display)
