"""The stories of a control course, against the transfer functions that textbooks give for them."""

import pytest
import sympy

import ltigrade
from ltigrade.algebra.forms.roots import roots
from ltigrade.algebra.numbers.scalars import as_integer, imaginary_part, real_part
from ltigrade.exams.bank.bank import parse_bank
from ltigrade.exams.bank.wording import withheld_givens
from ltigrade.exams.drawing.variants import draw_variant
from ltigrade.generator.draws import Draws
from ltigrade.generator.models.apparatus import APPARATUS

TRANSFER = {
    "pendulum": "1/(mass*length**2*s**2 + friction*s + mass*gravity*length)",
    "inverted_pendulum": "1/(mass*length**2*s**2 + friction*s - mass*gravity*length)",
    "rlc_circuit": "1/(inductance*capacitance*s**2 + resistance*capacitance*s + 1)",
    "dc_motor": "constant/((inertia*s + friction)*(inductance*s + resistance) + constant**2)",
    "coupled_tanks": "valve1/((area1*s + valve1)*(area2*s + valve1 + valve2) - valve1**2)",
}


@pytest.mark.parametrize("story", APPARATUS)
def test_the_model_has_the_textbook_transfer_function(story):
    numbers = dict(zip(APPARATUS[story].names, (2, 3, 5, 7, 11), strict=False))
    given = {"story": story} | {name: str(x) for name, x in numbers.items()}
    A, B, C = map(sympy.Matrix, ltigrade.solve("state_space_model", given).to_sympy().values())
    found = (C * (sympy.Symbol("s") * sympy.eye(2) - A).inv() * B)[0]
    assert sympy.cancel(found - sympy.sympify(TRANSFER[story], numbers)) == 0


@pytest.mark.parametrize("apparatus", APPARATUS.values(), ids=APPARATUS)
def test_drawn_numbers_give_whole_eigenvalues(apparatus):
    for seed in range(30):
        A = apparatus.matrices(apparatus.drawn(Draws(str(seed))))["A"]
        parts = [part(x) for x, _ in roots(A.characteristic()) for part in (real_part, imaginary_part)]
        assert None not in map(as_integer, parts)


def bank(story, more=""):
    parts = '[{ type = "state_space_model", points = 1 }, { type = "pole_placement", points = 1 }]'
    return parse_bank(f'title = "t"\n[[problem]]\nstory = "{story}"\n{more}\npart = {parts}', "bank")


@pytest.mark.parametrize("story", APPARATUS)
def test_a_later_part_does_not_give_the_model_away(story):
    (question,) = draw_variant(bank(story), "seed", "A").questions
    model, design = question.parts
    assert design.given["A"] == model.problem.key()["A"]
    assert {"A", "B"} <= withheld_givens(question, design)


def test_a_bank_fixes_all_the_numbers_or_none():
    fixed = "given = { resistance = 3, inductance = 1, capacitance = 0.5 }"
    (question,) = draw_variant(bank("rlc_circuit", fixed), "seed", "A").questions
    assert question.parts[1].given["A"] == "[0, 2; -1, -3]"
    with pytest.raises(ltigrade.InputError, match="Fix none, or all of"):
        bank("rlc_circuit", "given.resistance = 3")
    with pytest.raises(ltigrade.InputError, match="stores nothing"):
        bank("rlc_circuit", fixed.replace("0.5", "0"))


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({"story": "rlc_circuit", "resistance": "1"}, "This story takes"),
        ({"m": "1", "b": "1", "k": "1", "length": "2"}, "goes with a `story`"),
    ],
)
def test_numbers_must_be_those_of_the_story(given, reason):
    with pytest.raises(ltigrade.InputError, match=reason):
        ltigrade.solve("state_space_model", given)
