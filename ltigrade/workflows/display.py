"""How the public functions' values show in a notebook and in `print`. Documents load only when asked for."""

from typing import Any

from ltigrade.grading.result import Result
from ltigrade.problems.problem import problem
from ltigrade.problems.solutions.solution import Solution


class DrawnRequest(dict[str, Any]):
    """A request for `check`. A notebook shows its statement, and not its answer."""

    def _repr_html_(self) -> str:
        from ltigrade.documents.notebook import problem_html

        return problem_html(problem(self["type"], self["given"]))


class DrawnRequests(list[dict[str, Any]]):
    def _repr_html_(self) -> str:
        return "<hr>".join(DrawnRequest(request)._repr_html_() for request in self)


class ShownResult(Result, frozen=True):
    def _repr_html_(self) -> str:
        from ltigrade.documents.notebook import result_html

        return result_html(self)


class ShownSolution(Solution, frozen=True):
    def _repr_html_(self) -> str:
        from ltigrade.documents.notebook import solution_html

        return solution_html(self)

    def __str__(self) -> str:
        from ltigrade.documents.terminal import solution_text

        return solution_text(self)
