"""What must hold of the quantities of every type."""

import ast
from contextlib import suppress
from pathlib import Path

import pytest

import ltigrade
from ltigrade.documents.titles import METHOD_TITLES, MISTAKE_TITLES
from ltigrade.problems.core.instance import Instance
from ltigrade.problems.core.registry import TYPES, all_types
from ltigrade.problems.problem import Problem
from ltigrade.workflows.generate import generate

PACKAGE = Path(ltigrade.__file__).parent


def drawn(name):
    return [Problem(name, request["given"]) for request in generate(name, count=3, seed="rules")]


def test_each_rule_gives_a_right_value_from_right_ones():
    unfollowed, followed = set(), set()
    plant = {"A": "[0 1; 0 0]", "B": "[0; 1]"}  # only beside a design is a closed loop drawn without its gain
    loops = [
        Problem("closed_loop_poles", plant | gain) for gain in ({"poles": "-1, -2"}, {"Q": "I", "R": "1"})
    ]
    responses = [
        Problem("output_response", {"equation": "y'' + 3y' + 2y = u", "u": "t", "y0": "[1, 0]"}),
        Problem("output_response", {"G": "1/(s + 1)", "u": "1"}),
        Problem("state_response", plant | {"u": "1", "x0": "[1; 2]", "time": "discrete"}),
    ]
    for posed in (*loops, *responses, *(posed for name in TYPES for posed in drawn(name))):
        waiting = [posed.instances[0].quantity]
        for quantity in waiting:
            for rule in quantity.rules:
                unfollowed.add(rule)
                for earlier in rule.inputs:
                    with suppress(ltigrade.InputError):
                        waiting += [quantity[earlier]] * (quantity[earlier] not in waiting)
                try:
                    value = rule.follow(quantity)
                except ltigrade.InputError:  # this problem has no such input, as a matrix may have no LU
                    continue
                if value is not None:
                    assert Instance(quantity).is_right(quantity.as_answer(value)), (posed.given, rule)
                    followed.add(rule)
    assert followed == unfollowed


@pytest.mark.parametrize("name", TYPES)
def test_methods_and_mistakes_have_titles(name):
    assert set(all_types()[name].methods) <= METHOD_TITLES.keys()
    codes = {mistake.code for posed in drawn(name) for mistake in posed.instances[0].quantity.mistakes()}
    assert codes <= MISTAKE_TITLES.keys()


def test_no_module_compares_anything_with_the_name_of_a_type():
    found = [
        f"{path.name}:{node.lineno}"
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Compare | ast.Subscript)
        and any(isinstance(n, ast.Attribute) and n.attr == "type" for n in ast.walk(node))
        and any(isinstance(n, ast.Constant) and n.value in TYPES for n in ast.walk(node))
    ]
    assert not found
