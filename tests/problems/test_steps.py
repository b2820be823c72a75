"""The checker of worked solutions must be able to fail."""

from contextlib import suppress
from decimal import Decimal
from itertools import count

import pytest
from msgspec.structs import replace

from ltigrade.notation.tree import Number, transform, walk
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import problem
from ltigrade.problems.solutions.solution import Display
from tests.problems.solved import givens
from tests.problems.steps import assert_steps_true

PLANT = "A=[-3 2; 1 -2] | B=[2; 3]"


def numbers_in(display):
    return [node for node in walk(display.formula) if isinstance(node, Number)]


def with_wrong_result(solution, display):
    """The last number of one display is greater by 1."""
    last = numbers_in(display)[-1]
    wrong, places = Number(str(Decimal(last.text) + 1)), count(1 - len(numbers_in(display)))
    spoiled = Display(
        transform(display.formula, lambda x: wrong if isinstance(x, Number) and not next(places) else x)
    )

    def changed(blocks):
        return [spoiled if block is display else block for block in blocks]

    steps = [replace(step, blocks=changed(step.blocks)) for step in solution.steps]
    return replace(solution, steps=steps, answer=changed(solution.answer))


@pytest.mark.parametrize(
    ("type_name", "method", "line", "unread"),
    [
        ("determinant", "cofactors", "A=[2 4 1; 3 5 2; 2 7 3]", ()),
        ("inverse", "gauss_jordan", "A=[2 4; 3 5]", ()),
        ("linear_system", "lu", "A=[2 4; 3 5] | b=[3; 7]", ("l_21", "L =")),
        ("eigenspace", None, "A=[3 2; 4 5] | eigenvalue=7", ()),
        ("expm", "laplace", "A=[-3 2; 1 -2]", ("s*X(s)", "exp(A*t) = inverse_laplace")),
        ("expm", "cayley_hamilton", "A=[-3 2; 1 -2]", ()),
        ("matrix_power", "similarity", "A=[1 1; 2 2]", ()),
        ("state_response", "convolution", f"{PLANT} | u=exp(-2t)", ()),
        ("transfer_function", None, f"{PLANT} | C=[2 5]", ()),
        ("convolution", "convolution", "h=2^k | u=3^k", ()),
        ("lipschitz", None, "f=atan(x)", ()),
    ],
)
def test_one_wrong_number_is_found(type_name, method, line, unread):
    """In every display but the `unread`: general laws, and definitions that no later formula uses."""
    given = givens(line)
    solution = problem(type_name, given).solution(method)
    assert_steps_true(solution, given)
    blocks = [*(block for step in solution.steps for block in step.blocks), *solution.answer]
    displays = [block for block in blocks if isinstance(block, Display) and numbers_in(block)]
    missed = []
    for display in displays:
        with suppress(AssertionError):
            assert_steps_true(with_wrong_result(solution, display), given)
            missed.append(to_plain(display.formula))
    assert len(displays) > len(missed)
    assert [text for text in missed if not text.startswith(unread)] == []


def test_steps_with_nothing_to_compare_fail():
    given = {"A": "[2 4; 3 5]"}
    solution = problem("determinant", given).solution()
    prose = [
        replace(step, blocks=[block for block in step.blocks if not isinstance(block, Display)])
        for step in solution.steps
    ]
    with pytest.raises(AssertionError, match="0 equations were compared"):
        assert_steps_true(replace(solution, steps=prose), given)
