import pytest

from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import problem


@pytest.mark.parametrize(
    ("f", "answer", "right"),
    [
        ("x^3", "-16, 12", True),
        ("x^3", "8, 0", True),
        ("x^3", "2, 3", True),
        ("x^3", "2, 4", False),
        ("exp(x)", "7.39, 0", True),
        ("exp(x)", "7.6, 0", False),
        ("exp(x*t)", "0, e^(2t)/2", True),
    ],
)
def test_any_coefficients_are_right_where_the_powers_are_dependent(f, answer, right):
    assert problem("cayley_hamilton", {"A": "[2 0; 0 2]", "f": f}).check(answer).correct == right


@pytest.mark.parametrize(
    ("answer", "code"),
    [("12, -16", "order_reversed"), ("8, 0", "jordan_terms_missing"), ("-8, 8", "derivative_missing")],
)
def test_mistakes(answer, code):
    assert problem("cayley_hamilton", {"A": "[2 1; 0 2]", "f": "x^3"}).check(answer).mistakes == [code]


@pytest.mark.parametrize(("answer", "words"), [("2, 3", "its derivatives"), ("1, 1", "at each eigenvalue")])
def test_the_hint_names_the_condition_that_fails(answer, words):
    assert words in problem("cayley_hamilton", {"A": "[2 1; 0 2]", "f": "x^3"}).check(answer).feedback


def test_a_wrong_list_names_each_coefficient_for_the_marker():
    posed = problem("cayley_hamilton", {"A": "[1 1; 0 2]", "f": "x^2"})
    (wrong,) = (each for each in posed.typical_mistakes() if each.code == "order_reversed")
    assert to_plain(wrong.stated(posed.key(), posed.symbols())) == "beta_0 = 3, beta_1 = -2"
