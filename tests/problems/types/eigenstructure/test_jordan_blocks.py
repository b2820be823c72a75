import pytest
from sympy.utilities.iterables import ordered_partitions

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.matrix_cases import marked, worked

GIVEN = {"algebraic": "5", "geometric": "2"}


@pytest.mark.parametrize(("algebraic", "geometric"), [(1, 1), (4, 1), (4, 4), (5, 2), (9, 3), (16, 5)])
def test_lists_agree_with_sympy(algebraic, geometric):
    made = worked("jordan_blocks", algebraic=str(algebraic), geometric=str(geometric))
    expected = [tuple(reversed(sizes)) for sizes in ordered_partitions(algebraic, geometric)]
    assert sorted(made.key_values()["answer"]) == sorted(expected)


def test_order_does_not_matter():
    assert marked("jordan_blocks", "(2, 3), (1, 4)", **GIVEN).correct


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("(4, 1)", "more possibilities"),
        ("(4, 1), (3, 2), (3, 1, 1)", "(3, 1, 1) has three blocks"),
        ("(4, 1), (3, 3)", "adds up to 6"),
    ],
)
def test_a_wrong_answer_is_told_what_fails(answer, words):
    result = marked("jordan_blocks", answer, **GIVEN)
    assert result.verdict == "partial"
    assert words in result.feedback


@pytest.mark.parametrize("change", [{"geometric": "6"}, {"geometric": "0"}, {"algebraic": "1000"}])
def test_impossible_multiplicities_are_refused(change):
    with pytest.raises(InputError, match="from 1 to"):
        problem("jordan_blocks", GIVEN | change)
