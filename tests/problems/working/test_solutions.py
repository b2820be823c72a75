"""Our own solutions, pasted in as working."""

import pytest

import ltigrade
from ltigrade.problems.core.registry import TYPES
from ltigrade.problems.problem import problem
from ltigrade.problems.working.progress import equations_in


def pasted(solution):
    return equations_in([*(block for step in solution.steps for block in step.blocks), *solution.answer])


@pytest.mark.parametrize("name", TYPES)
def test_a_solution_has_no_slip(name):
    (drawn,) = ltigrade.generate(name, seed="working")
    posed = problem(name, drawn["given"])
    for method in posed.methods or [None]:
        page = pasted(posed.solution(method))
        lines = ltigrade.check(name, drawn["given"], working="\n".join(page)).working
        assert [page[line.line - 1] for line in lines if line.verdict in ("slip", "follows")] == []
