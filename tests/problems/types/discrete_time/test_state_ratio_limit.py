import pytest
from flint import fmpz_mat

from ltigrade.algebra.numbers.scalars import to_complex
from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.solved import assert_mistake, assert_solved, givens


@pytest.mark.parametrize(
    ("A", "x0"),
    [
        ([[1, 4], [1, 1]], [[1], [1]]),
        ([[1, 4], [1, 1]], [[-2], [1]]),
        ([[1, 1], [1, 0]], [[1], [0]]),
        ([[1, 2], [3, -4]], [[1], [1]]),
        ([[3, 1], [-1, 1]], [[1], [0]]),
        ([[1, 0], [1, 2]], [[1], [1]]),
        ([[1, 1, 0], [1, 0, 0], [0, 0, 5]], [[1], [0], [1]]),
        ([[1, 1, 1], [1, 0, 0], [0, 1, 0]], [[1], [0], [0]]),
    ],
)
def test_the_limit_is_where_exact_iteration_goes(A, x0):
    given = {"A": str(A), "x0": str(x0)}
    late = fmpz_mat(A) ** 3000 * fmpz_mat(x0)
    limit = to_complex(problem("state_ratio_limit", given).key_values()["answer"])
    assert limit == pytest.approx(int(late[0, 0]) / int(late[1, 0]), abs=1e-3)
    assert_solved("state_ratio_limit", given)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("A=[0 1; 1 0] | x0=[1; 2]", "oscillating"),
        ("A=[1 1; -1 1] | x0=[1; 2]", "oscillating"),
        ("A=[2 0; 0 1] | x0=[1; 1]", "outgrows"),
        ("A=[2 0; 0 0] | x0=[1; 1]", "zero from some step"),
        ("A=[2] | x0=[1]", "no second state"),
        ("A=[a 1; 0 2] | x0=[1; 1]", "parameters"),
    ],
)
def test_a_ratio_with_no_limit_is_refused(line, cause):
    with pytest.raises(InputError, match=cause):
        problem("state_ratio_limit", givens(line))


@pytest.mark.parametrize(
    ("answer", "code"), [("1/2", "ratio_inverted"), ("3", "eigenvalue_for_ratio"), ("-2", "wrong_mode")]
)
def test_typical_mistakes_are_named(answer, code):
    assert_mistake("state_ratio_limit", givens("A=[1 4; 1 1] | x0=[1; 1]"), answer, code)
