import pytest

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.matrix_cases import INVERTIBLE, column, marked, oracle, vanishes, worked

SYSTEMS = [(matrix, str(list(range(1, matrix.count(";") + 2)))) for matrix in INVERTIBLE.values()]
SYSTEMS += [("[1 2 3; 2 4 7]", "[1, 3]"), ("[1 2; 2 1; 3 3]", "[1, 2, 3]"), ("[0 0; 0 0]", "[0, 0]")]


@pytest.mark.parametrize(("matrix", "b"), SYSTEMS)
def test_every_method_solves_the_equations(matrix, b):
    x = column(worked("linear_system", A=matrix, b=b).key()["answer"])
    assert vanishes(oracle(matrix) * x - oracle(b).T)


@pytest.mark.parametrize("answer", ["[-2; 0; 1]", "[0; -1; 1]", "[-2.667; 0.333; 1]"])
def test_any_solution_is_accepted(answer):
    assert marked("linear_system", answer, A="[1 2 3; 2 4 7]", b="[1; 3]").correct


def test_a_wrong_solution_is_shown_an_equation_that_fails():
    result = marked("linear_system", "[1; 0; 0]", A="[1 2 3; 2 4 7]", b="[1; 3]")
    assert result.verdict == "incorrect"
    assert "equation 2" in result.feedback


@pytest.mark.parametrize(("matrix", "b"), [("[1 1]", "2"), ("[1 2; 2 1; 3 3]", "[1; 2; 3]")])
def test_a_matrix_that_is_not_square_leads_back_to_no_inverse(matrix, b):
    posed = problem("linear_system", {"A": matrix, "b": b})
    assert posed.check("[2 - t; t]").verdict == "unreadable"
    assert posed.check("[1 2; 3 4]").mistakes == ["wrong_shape"]
    assert len(posed.intermediate_results()) == 2  # L and U


def test_a_right_hand_side_of_another_length_is_refused():
    with pytest.raises(InputError, match="one entry for each row"):
        problem("linear_system", {"A": "[1 2; 2 4]", "b": "[1; 2; 3]"})
