import pytest

from ltigrade import check

EXPM = ("expm", {"A": "[0 1; -2 -3]"})
INVERSE = ("inverse", {"A": "[1 2 0; 0 1 0; 0 0 1]"})
DIAGONALIZE = ("diagonalize", {"A": "[0 1; -2 -3]"})
ONE_SLIP = "[2e^-t - e^-2t, e^-t - e^-2t; -2e^-t + 2e^-2t, -e^-t + 3e^-2t]"
TRANSPOSED = "[2e^-t - e^-2t, -2e^-t + 2e^-2t; e^-t - e^-2t, -e^-t + 2e^-2t]"


def test_entries_earn_their_share_and_are_named():
    result = check(*EXPM, ONE_SLIP)
    assert (result.verdict, result.score) == ("partial", 0.5)
    assert result.fields["answer"].wrong_entries == ((2, 2),)
    assert "e^(-t) terms are right, the e^(-2t) terms are not" in result.feedback


def test_a_right_mode_earns_its_share_when_no_entry_is_right():
    assert check(*EXPM, "e^-t [2 1; -2 -1] + e^-2t [5 5; 5 5]").score == 0.5 / 2


def test_a_field_earns_its_weight():
    answer = {"T": "", "J": "[-1 0; 0 -2]"}
    assert check(*DIAGONALIZE, answer).score == 0.5
    assert check(*DIAGONALIZE, answer, credit={"fields": {"T": 3}}).score == 0.25


def test_a_bank_can_price_a_mistake_or_refuse_partial_credit():
    assert check(*EXPM, TRANSPOSED, credit={"mistakes": {"transposed": 0.1}}).score == 0.1
    assert check(*EXPM, TRANSPOSED, credit={"mistakes": {"transposed": 1}}).score < 1
    assert check(*EXPM, TRANSPOSED, credit={"partial": False}).verdict == "incorrect"


@pytest.mark.parametrize(
    ("problem", "junk"),
    [
        (INVERSE, "eye(3)"),
        (INVERSE, "zeros(3)"),
        (INVERSE, "[1 2 0; 0 1 0; 0 0 1]"),
        (("expm", {"A": "[0 1; 0 0]"}), "[1 0; 0 1]"),
        (("eigenvalues", {"A": "[0 1; 0 -1]"}), "0, 0"),
        (("jordan_form", {"A": "[1 0 0; 1 1 0; 0 0 2]"}), {"T": "eye(3)", "J": "[1 0 0; 1 1 0; 0 0 2]"}),
    ],
)
def test_junk_earns_nothing_though_some_entries_match(problem, junk):
    assert check(*problem, junk).score == 0


def test_feedback_has_three_levels_and_only_the_last_gives_the_answer():
    verdict, hint, full = (
        check(*EXPM, "[e^-t 1; 2 3]", feedback=f).feedback for f in ("verdict", "hint", "full")
    )
    assert verdict == "Not correct."
    assert len(hint) > len(verdict)
    assert "-2" not in hint
    assert "2*exp(-t) - exp(-2*t)" in full


def test_several_fields_may_come_as_one_text_or_under_a_course_s_letters():
    assert check(*DIAGONALIZE, "T = [1 1; -1 -2], J = [-1 0; 0 -2]").correct
    assert check(*DIAGONALIZE, {"P": "[1 1; -1 -2]", "D": "[-1 0; 0 -2]"}).correct
    assert check(*DIAGONALIZE, "[1 1; -1 -2]").verdict == "unreadable"
    assert check(*DIAGONALIZE, {"Q": "1"}).verdict == "error"
