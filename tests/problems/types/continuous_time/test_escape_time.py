import mpmath
import pytest

from ltigrade.algebra.numbers.scalars import to_complex
from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.solved import assert_mistake, assert_solved


@pytest.mark.parametrize(
    ("f", "x0", "function"),
    [
        ("x^2", 0.25, lambda x: x**2),
        ("2x^3", 3, lambda x: 2 * x**3),
        ("x^3/5", -2, lambda x: x**3 / 5),
        ("-x^2", -4, lambda x: -(x**2)),
        ("-3x^4", -1, lambda x: -3 * x**4),
        ("x*sqrt(x)", 2, lambda x: x**1.5),
        ("-sqrt(x^6)", -2, lambda x: -(abs(x) ** 3)),
        ("x*sqrt(4x^2)", -3, lambda x: 2 * x * abs(x)),
    ],
)
def test_the_time_is_the_integral_of_one_over_f(f, x0, function):
    given = {"f": f, "x0": str(x0)}
    due = mpmath.quad(lambda x: 1 / function(x), [x0, x0 * mpmath.inf])
    assert to_complex(problem("escape_time", given).key_values()["answer"]) == pytest.approx(float(due))
    assert_solved("escape_time", given)


def test_parameters_stay_in_the_answer():
    given = {"f": "a*x^2", "x0": "c"}
    assert problem("escape_time", given).check("1/(a*c)").verdict == "correct"
    assert_solved("escape_time", given)


@pytest.mark.parametrize(
    ("f", "x0", "cause"),
    [
        ("x^2", "-1", "towards 0"),
        ("-x^3", "1", "towards 0"),
        ("x^2", "0", "rests"),
        ("3x", "1", "faster than x"),
        ("1 + x^2", "1", "not of the form"),
        ("k*x^2", "1", "not of the form"),
        ("[1; 2]*x^2", "1", "not of the form"),
        ("x^(3/2)", "-1", "only where x is positive"),
        ("sqrt(x^6)", "-1", "towards 0"),
    ],
)
def test_a_solution_that_does_not_escape_is_refused(f, x0, cause):
    with pytest.raises(InputError, match=cause):
        problem("escape_time", {"f": f, "x0": x0})


@pytest.mark.parametrize(
    ("answer", "code"),
    [("1/20", "integration_factor"), ("1/8", "coefficient_missing"), ("2/5", "initial_state_inverted")],
)
def test_typical_mistakes_are_named(answer, code):
    assert_mistake("escape_time", {"f": "5x^3", "x0": "2"}, answer, code)
