import pytest

import ltigrade
from ltigrade.problems.core.registry import TYPES
from ltigrade.problems.problem import problem

A = {"A": "[0 1; -2 -3]"}


@pytest.mark.parametrize(
    ("ask", "answer", "verdict"),
    [
        (["J"], "[-1 0; 0 -2]", "correct"),
        (["J"], "J = [-2 0; 0 -1]", "correct"),
        ("D", {"D": "[-2 0; 0 -1]"}, "correct"),
        (["J"], {"T": "nonsense (", "J": "[-2 0; 0 -1]"}, "correct"),
        (["J"], "T = [1 0; 0 1], J = [-2 0; 0 -1]", "correct"),
        (["J"], "[1 0; 0 2]", "incorrect"),
        (["J"], {"T": "[1 1; -1 -2]"}, "blank"),
        (["T"], "[1 1; -1 -2]", "correct"),
        (["T"], "[3 -1; -6 1]", "correct"),
        (["T"], "[1 1; 1 2]", "incorrect"),
        (["K"], "1", "error"),
    ],
)
def test_a_field_is_right_if_some_right_answer_has_it(ask, answer, verdict):
    assert ltigrade.check("diagonalize", A, answer, ask=ask).verdict == verdict


def test_only_what_is_asked_is_printed():
    solution = problem("diagonalize", A, ("J",)).solution()
    assert list(solution.key) == ["J"] and len(solution.answer) == 1
    assert solution.statement[-1].runs[-3] == " Give only "


@pytest.mark.parametrize("name", TYPES)
def test_each_field_of_every_type_can_be_asked_alone(name):
    (drawn,) = ltigrade.generate(name, seed="alone")
    for field, text in drawn["answer"].items() if isinstance(drawn["answer"], dict) else ():
        alone = problem(name, drawn["given"], (field,))
        assert alone.solution().key == {field: text}
        assert alone.check(text).correct
        assert all(list(wrong.text) == [field] for wrong in alone.typical_mistakes())
