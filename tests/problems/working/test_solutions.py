"""Our own solutions, pasted in as working: whole, and with one result spoiled."""

import random
import re

import pytest

import ltigrade
from ltigrade.grading.options import Options
from ltigrade.problems.core.registry import TYPES
from ltigrade.problems.problem import problem
from ltigrade.problems.quantities.eigenstructure.eigenvectors import Eigenvectors
from ltigrade.problems.working.lines import check_working
from ltigrade.problems.working.progress import equations_in

_NUMERAL = re.compile(r"(?<![\w.^(/])\d+")
# A changed bound may still be true. Roots after =>, and the poles of a form, stay unread if false.
_UNFIT = re.compile(r"[<>]|R_1")


def pasted(solution):
    return equations_in([*(block for step in solution.steps for block in step.blocks), *solution.answer])


def spoiled(line, draw):
    """With another numeral in its last value."""
    value = max(line.rfind(" = "), line.rfind(" ≈ "))
    if value < 0 or _UNFIT.search(line) or not (numerals := list(_NUMERAL.finditer(line, value))):
        return None
    numeral = draw.choice(numerals)
    return f"{line[: numeral.start()]}{int(numeral[0]) + 7}{line[numeral.end() :]}"


def is_pinned(symbol):
    """A changed vector of a basis often leaves a basis."""
    is_basis = (
        symbol.field.kind == "vectors" and not symbol.field.chain and symbol.quantity is not Eigenvectors
    )
    return symbol.usual and not is_basis


def spoiled_pages(page, checked, draw):
    """Each has one of the named results spoiled, and comes with the number of that line."""
    results = {n for n, judged in checked.results if judged.symbol and is_pinned(judged.symbol)}
    results -= {n for n in results if page[n - 1].startswith("A*x =")}  # a bare x may be any vector
    for n in draw.sample(sorted(results), len(results)):
        if checked.lines[n - 1].verdict == "correct" and (line := spoiled(page[n - 1], draw)):
            yield n, [*page[: n - 1], line, *page[n:]]


def lines_with(verdicts, checked):
    return [line.line for line in checked.lines if line.verdict in verdicts]


@pytest.mark.parametrize("name", TYPES)
def test_a_solution_has_no_slip_but_the_one_put_in(name):
    (drawn,) = ltigrade.generate(name, seed="working")
    posed, options = problem(name, drawn["given"]), Options(feedback="verdict")
    for method in posed.methods or [None]:
        page = pasted(posed.solution(method))
        checked = check_working(posed, "\n".join(page), options)
        assert [page[n - 1] for n in lines_with(("slip", "follows"), checked)] == []
        for n, other in spoiled_pages(page, checked, random.Random(name)):
            assert lines_with(("slip",), check_working(posed, "\n".join(other), options)) == [n], other[n - 1]
            break
