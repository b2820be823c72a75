import pytest

from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Number
from ltigrade.notation.write.as_typed import mode_name, to_plain_as_typed


@pytest.mark.parametrize(
    ("template", "name"),
    [
        ("e^t", "e^t"),
        ("e^(-(2*t))", "e^(-2t)"),
        ("e^(3*t/2)*cos(2*t)", "e^(3t/2) cos/sin(2t)"),
        ("(-3)^k", "(-3)^k"),
        ("sqrt(2)^k*cos(3*pi*k/4)", "sqrt(2)^k cos/sin(3*pi*k/4)"),
    ],
)
def test_a_mode_is_named_as_it_is_typed(template, name):
    assert mode_name(formula(template)) == name


@pytest.mark.parametrize(
    ("numeral", "text"), [("0.500000", "0.5"), ("2.00000", "2.0"), ("100", "100"), ("1.5e-10", "1.5e-10")]
)
def test_only_zeros_that_say_nothing_are_dropped(numeral, text):
    assert to_plain_as_typed(Number(numeral)) == text
