import pytest

import ltigrade


@pytest.mark.parametrize(
    ("answer", "is_a_step"),
    [
        ("[1 1; -1 -2]", True),  # T
        ("[s + 3, 1; -2, s]/((s + 1)(s + 2))", True),
        ("[e^-t, 0; 0, e^(-3t)]", False),
    ],
)
def test_a_step_on_the_way_is_told_from_a_wrong_answer(answer, is_a_step):
    result = ltigrade.check("expm", {"A": "[0 1; -2 -3]"}, answer)
    assert ("intermediate_result" in result.mistakes) == is_a_step
