import pytest

from ltigrade.exams.exam import Part, Question
from ltigrade.exams.marking.questions import mark_question
from ltigrade.grading.options import Credit, Options

SYSTEM = {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]", "x0": "[1; 0]", "b": "[1; 1]"}
TAKES = {
    "state_response": "A x0",
    "output_response": "A C x0",
    "transfer_function": "A B C",
    "poles_zeros": "A B C",
    "linear_system": "A b",
}
J = "[-1 0; 0 -2]"


def second_result(first, second, options=Options()):  # noqa: B008
    parts, answers = [], {}
    for id, (type, answer) in zip("ab", (first, second), strict=True):
        given = {name: SYSTEM[name] for name in TAKES.get(type, "A").split()}
        parts.append(Part(id, type, given, 1, options=options))
        answers[id] = answer if isinstance(answer, dict) else {"answer": answer}
    return mark_question(Question("q", tuple(parts)), answers)["b"]


def through(basis, diagonal="e^-t, e^-2t"):
    return "expm", f"{basis} diag({diagonal}) {basis}^-1"


SLIP = (("diagonalize", {"T": "[1 1; -1 2]", "J": J}), through("[1 1; -1 2]"))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        SLIP,
        (("diagonalize", {"T": "[1 1; -2 -1]", "J": J}), through("[1 1; -2 -1]")),
        (("char_poly", "s^2 + 3s - 4"), ("eigenvalues", "1, -4")),
        (("eigenvalues", "1, 2"), ("stability", "unstable")),
        (("eigenvalues", "1, 2"), ("expm", "(2e^t - e^2t) I + (e^2t - e^t) A")),
        (
            ("expm", "[2e^-t - e^-2t, e^-t - e^-2t; 2e^-t + 2e^-2t, -e^-t + 2e^-2t]"),
            ("state_response", "[2e^-t - e^-2t; 2e^-t + 2e^-2t]"),
        ),
        (("state_response", "[e^-t; -2e^-t + 2e^-2t]"), ("output_response", "e^-t")),
        (("transfer_function", "1/(s^2 - 3s + 2)"), ("poles_zeros", {"poles": "1, 2", "zeros": "none"})),
        (("resolvent", "[s+3, 4; -2, s]/(s^2+3s+2)"), ("transfer_function", "4/(s^2+3s+2)")),
        (("inverse", "[-3/2 -1/2; 7 0]"), ("linear_system", "[-2; 7]")),
    ],
)
def test_work_from_an_own_slip_earns_the_share_that_the_bank_sets(first, second):
    result = second_result(first, second, Options(credit=Credit(follow_through=0.8)))
    assert (result.verdict, result.score, result.mistakes) == ("partial", 0.8, ["follow_through"])
    assert "your answer to part a" in result.feedback


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("diagonalize", {"T": "[1 0; 0 1]", "J": J}), through("[1 0; 0 1]")),
        (("diagonalize", {"T": "[2 1; 1 1]", "J": J}), through("[2 1; 1 1]")),
        (("diagonalize", {"T": "[1 1; -1 3]", "J": "[-1 0; 0 -4]"}), through("[1 1; -1 3]", "e^-t, e^-4t")),
        (("expm", "[1 0; 0 1]"), ("state_response", "[1; 0]")),
        (("eigenvalues", "0, 0"), ("expm", "I + tA")),
        (SLIP[0], through("[1 1; -1 3]")),
    ],
    ids=["identity", "neighbour", "neighbour sharing a mode", "trivial", "zeros", "a second slip"],
)
def test_nothing_follows_from_junk_or_from_another_problem(first, second):
    assert "follow_through" not in second_result(first, second).mistakes


def test_all_or_nothing_has_no_follow_through():
    assert second_result(*SLIP, Options(credit=Credit(partial=False))).score == 0


@pytest.mark.parametrize(
    ("gain", "poles", "follows"),
    [("[6 1]", "-2 ± 2i", True), ("[6 1]", "-1, -8", False), ("[0 0]", "-1, -2", False)],
)
def test_an_own_part_follows_from_a_result_that_was_asked_for_by_name(gain, poles, follows):
    """The right gain is [6 3]."""
    shared = {"A": SYSTEM["A"], "B": SYSTEM["B"], "let.K": "place(A, B, [-2, -4])"}
    parts = tuple(
        Part(id, "formula", shared | {"answer": answer}, 1, options=Options())
        for id, answer in (("a", "K"), ("b", "eig(A - B*K)"))
    )
    result = mark_question(Question("q", parts), {"a": {"answer": gain}, "b": {"answer": poles}})["b"]
    assert ("follow_through" in result.mistakes) == follows
