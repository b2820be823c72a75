"""What the tests of responses, transfer functions, stability and models ask of every problem."""

from contextlib import suppress
from itertools import pairwise

import mpmath
import pytest
import sympy

from ltigrade.notation.tree import Apply, Call, Name, Relation
from ltigrade.problems.core.problem import problem
from ltigrade.problems.solutions.solution import Display, Paragraph
from tests.problems.steps import NotExplicit, assert_steps_true, value

_NOW = {"t": sympy.Rational(13, 10), "k": sympy.Integer(5)}


def _number(node, **names):
    result = value(node, _NOW | names)
    return [complex(sympy.N(x)) for x in (result if isinstance(result, sympy.MatrixBase) else [result])]


def _worked(call):
    """The values that an integral, a sum or a substitution has."""
    if call.name == "where":
        body, (variable, point) = call.arguments[0], call.arguments[1].sides
        return _number(body, **{variable.name: value(point, {})})
    body, index, low, high = call.arguments
    low, high = value(low, _NOW), value(high, _NOW)
    if call.name == "sum":
        return [sum(_number(body, **{index.name: sympy.Integer(n)})[0] for n in range(low, high + 1))]
    integrand = sympy.lambdify(x := sympy.Dummy(), value(body, _NOW | {index.name: x}), "mpmath")
    return [complex(mpmath.quad(integrand, [float(low), float(high)], maxdegree=3))]


def assert_operators_true(blocks):
    """Each integral, sum and substitution that is worked out, and each antiderivative on the way."""
    for before, block in pairwise(blocks):
        if not (isinstance(block, Display) and isinstance(block.formula, Relation)):
            continue
        _, *sides = block.formula.sides
        if not (isinstance(call := sides[0], Call) and call.name in ("integral", "sum", "where")):
            continue
        with suppress(NotExplicit):
            due = pytest.approx(_number(sides[-1]), rel=1e-3, abs=1e-4)
            assert _worked(call) == due, block
            for run in getattr(before, "runs", ()):
                match run:
                    case Relation((Apply(Name("F"), (Name(index),)), function)):
                        end = value(call.arguments[3], _NOW) + (call.name == "sum") * 1
                        ends = [_number(function, **{index: at})[0] for at in (end, sympy.Integer(0))]
                        assert [ends[0] - ends[1]] == due, before


def assert_solved(type_name: str, given: dict[str, str]) -> list[str]:
    """Every method shows true steps and ends in a check, and the key is marked right. Gives their texts."""
    posed, texts = problem(type_name, given), []
    for method in posed.methods or (None,):
        solution = posed.solution(method, plots=True)
        assert_steps_true(solution)
        assert solution.steps[-1].title.runs == ("Check",)
        blocks = [block for step in solution.steps for block in step.blocks]
        assert_operators_true(blocks)
        prose = (run for block in blocks if isinstance(block, Paragraph) for run in block.runs)
        texts.append("".join(run for run in prose if isinstance(run, str)))
    assert posed.check(posed.key()).verdict == "correct"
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
