import pytest
from flint import fmpq

from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message, Position


@pytest.mark.parametrize(
    ("template", "holes", "text"),
    [
        ("Look at {at#entry|entries} {at}.", {"at": [Position(1, 2)]}, "Look at entry (1,2)."),
        ("Look at {at#entry|entries} {at}.", {"at": [1, 2, 3]}, "Look at entries 1, 2 and 3."),
        ("{x?In {x}, no|No} value fits.", {"x": "T"}, "In T, no value fits."),
        ("{x?In {x}, no|No} value fits.", {"x": ""}, "No value fits."),
        ("It holds{late? from then on}.", {"late": False}, "It holds."),
        ("You typed {typed}.", {"typed": "{x} $y$"}, "You typed {x} $y$."),
        ("{first} So is this.", {"first": Message("{n} is odd.", n=3)}, "3 is odd. So is this."),
    ],
)
def test_wording(template, holes, text):
    assert Message(template, **holes).text == text


def test_formulas_stay_formulas():
    message = Message("So $A*v = {x}*v$.", x=fmpq(2))
    assert message.runs == ("So ", formula("A*v = 2*v"), ".")
