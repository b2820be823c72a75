"""The public functions' values in a notebook, `print`, SymPy and PyLaTeX. Each loads only when asked for."""

from typing import Any

from ltigrade.grading.fields import ONLY
from ltigrade.grading.result import Result
from ltigrade.problems.problem import problem
from ltigrade.problems.solutions.solution import Solution


class DrawnRequest(dict[str, Any]):
    """A request for `check`. A notebook shows its statement, and not its answer."""

    def _repr_html_(self) -> str:
        from ltigrade.documents.pages.notebook import problem_html

        return problem_html(problem(self["type"], self["given"]))

    def to_pylatex(self) -> Any:
        """The statement, without the answer, to append to a PyLaTeX document."""
        from ltigrade.documents.pylatex import to_pylatex

        return to_pylatex(problem(self["type"], self["given"]).statement())


class DrawnRequests(list[dict[str, Any]]):
    def _repr_html_(self) -> str:
        return "<hr>".join(DrawnRequest(request)._repr_html_() for request in self)


class ShownResult(Result, frozen=True):
    _page: str = ""  # the working, as it was typed

    def _repr_html_(self) -> str:
        from ltigrade.documents.pages.notebook import result_html

        return result_html(self, self._page)


class ShownSolution(Solution, frozen=True):
    _given: tuple[tuple[str, str], ...] = ()

    def to_sympy(self) -> Any:
        """The key as a SymPy object, or a dict of them by field. Its symbols have no assumptions."""
        from ltigrade.documents.sympy import key_to_sympy

        key = key_to_sympy(problem(self.type, dict(self._given)), self.numeric)
        return key[ONLY] if isinstance(self.key, str) else {name: key[name] for name in self.key}

    def to_pylatex(self, *, statement: bool = True) -> Any:
        """The statement, steps and answer, to append to a PyLaTeX document."""
        from ltigrade.documents.pylatex import to_pylatex

        return to_pylatex(self.statement if statement else (), self)

    def _repr_html_(self) -> str:
        from ltigrade.documents.pages.notebook import solution_html

        return solution_html(self)

    def __str__(self) -> str:
        from ltigrade.documents.terminal import solution_text

        return solution_text(self)
