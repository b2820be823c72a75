"""What the tests of the types ask of every problem."""

from ltigrade.problems.problem import Problem, problem
from ltigrade.problems.solutions.solution import Paragraph, Solution
from tests.problems.steps import assert_steps_true


def true_solutions(posed: Problem, *, equations: bool = True, plots: bool = False) -> list[Solution]:
    """The solution by every method, once the key is marked right and each has true steps and a check."""
    assert posed.check(posed.key()).verdict == "correct"
    solutions = [posed.solution(method, plots=plots) for method in posed.methods or [None]]
    for solution in solutions:
        assert solution.steps[-1].title.runs == ("Check",)
        assert_steps_true(solution, posed.given, equations=equations)
    return solutions


def assert_solved(type_name: str, given: dict[str, str], *, equations: bool = True) -> list[str]:
    """Gives the prose of each true solution."""
    texts = []
    for solution in true_solutions(problem(type_name, given), equations=equations, plots=True):
        blocks = (block for step in solution.steps for block in step.blocks)
        prose = (run for block in blocks if isinstance(block, Paragraph) for run in block.runs)
        texts.append("".join(run for run in prose if isinstance(run, str)))
    return texts


def assert_mistake(type_name: str, given: dict[str, str], answer: object, code: str) -> None:
    result = problem(type_name, given).check(answer)
    assert result.verdict in ("partial", "incorrect")
    assert code in result.mistakes


def feedback_on(type_name: str, given: dict[str, str], answer: object) -> str:
    result = problem(type_name, given).check(answer)
    assert result.verdict in ("partial", "incorrect")
    return result.feedback


def givens(line: str) -> dict[str, str]:
    """`A=[1 2; 3 4] | x0=[1; 0]` as a mapping."""
    return dict(piece.strip().split("=", 1) for piece in line.split("|"))
