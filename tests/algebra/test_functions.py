import pytest

from ltigrade.algebra.domain import CLOSED_FORM, known_sign
from ltigrade.algebra.symbolic import parameter

a, b, m = map(parameter, ("a", "p", "m"))


@pytest.mark.parametrize(
    ("value", "sign"),
    [
        (a + 50, None),
        (a * b, None),
        (m - 1, None),
        (a * a + 1, 1),
        (-m / (m + 2), -1),
        (CLOSED_FORM.exp(a) * m, 1),
    ],
    ids=str,
)
def test_a_sign_is_known_only_if_it_holds_for_all_parameters(value, sign):
    assert known_sign(value) == sign
