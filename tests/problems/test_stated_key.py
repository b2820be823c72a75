import pytest

from ltigrade.problems.problem import problem


@pytest.mark.parametrize(
    ("type", "given"),
    [
        ("jordan_form", {"A": "[2.87 -4; 1 7]"}),
        ("expm", {"A": "[0 1; -1 -2*zeta]"}),
        ("inverse", {"A": "[1 1; 1 1]"}),
    ],
)
def test_the_stated_key_is_the_answer_of_the_solution(type, given):
    posed = problem(type, given)
    assert posed.stated_key() == posed.solution().answer != ()


def test_a_value_with_its_own_case_is_not_called_an_exception():
    assert not problem("expm", {"A": "[0 1; -1 -2*zeta]"}).caveat()
    assert problem("expm", {"A": "[a 1; 0 b]"}).caveat()
