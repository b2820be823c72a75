import pytest

from ltigrade.problems.formulas.conditions import exclude_each_other
from ltigrade.problems.problem import problem

TEXTS = ["Stable", "$-2$", "$2$", "bad"]


def choice(*correct, order="1 2 3 4"):
    given = {f"choice.{n}.text": text for n, text in enumerate(TEXTS, 1)}
    given |= {f"choice.{n}.correct": "a > 1" for n in correct}
    return problem("choice", {**given, "let.a": "2", "order": order, "choice.3.hint": "Mind the sign."})


@pytest.mark.parametrize(
    "typed",
    ["B", "b", "(b)", "B.", "b)", "Option B", "Answer: B", "-2", "B. -2", "B, because a > 1", r"\text{B}"],
)
def test_one_option_is_named_by_its_letter_or_its_words(typed):
    assert choice(2).check(typed).correct


@pytest.mark.parametrize("typed", ["A, C", "c,a", "AC", "ac", "CA", "A and C", "a c", "[A; C]", "A & C"])
def test_several_options_come_in_any_order(typed):
    assert choice(1, 3).check(typed).correct


@pytest.mark.parametrize("typed", ["A", "A, B, C", "D", "bad"])
def test_all_and_only_the_right_ones_earn_points(typed):
    assert choice(1, 3).check(typed).score == 0


@pytest.mark.parametrize("typed", ["E", "A or B", "B?", "1", "a is greater", "A. -2", "B, B", "not B", "cab"])
def test_a_doubtful_answer_is_not_guessed_at(typed):
    assert choice(2).check(typed).verdict == "unreadable"


def test_letters_follow_the_students_order():
    posed = choice(2, order="3 4 1 2")
    assert posed.key() == {"answer": "D"}
    assert [option.text for option in posed.options()] == ["A. 2", "B. bad", "C. Stable", "D. -2"]
    assert "Mind the sign." in posed.check("A").feedback


@pytest.mark.parametrize(
    ("conditions", "exclusive"),
    [
        (["a > b", "b > a", "a == b"], True),
        (["0 < zeta < 1", "zeta >= 1 and a > 0"], True),
        (["det(A) != 0", "det(A) = 0"], True),
        (["a >= b", "b >= a"], False),
        (["a > b", "b < a"], False),
        (["a > b or c > 0", "b > a"], False),
        (["a > b", "b > a", "True"], False),
    ],
)
def test_options_that_exclude_each_other_are_no_choice_of_several(conditions, exclusive):
    assert exclude_each_other(conditions) == exclusive
