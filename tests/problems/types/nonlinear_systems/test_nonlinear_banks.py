import pytest

import ltigrade
from ltigrade.exams.bank.bank import read_bank
from ltigrade.exams.bank.wording import withheld_givens
from ltigrade.exams.drawing.variants import draw_variant
from ltigrade.exams.exam import Part
from ltigrade.exports.blanks.asking import ask
from ltigrade.exports.blanks.elements import blanks_in
from ltigrade.notation.style import Style


def drawn(settings, *types, student="A"):
    parts = ", ".join(f'{{ type = "{name}", points = 1 }}' for name in types)
    bank = read_bank(f'format = 1\ntitle = "T"\n[[problem]]\n{settings}\npart = [{parts}]\n', "bank")
    return draw_variant(bank, "seed", student).questions[0]


@pytest.mark.parametrize(
    "settings",
    [
        "",
        'time = "discrete"',
        "size = 3",
        'given.f = "[x2; 9*x1 - x1^3 - x2]"',
        'given.f = "[x2; -sin(x1) - x2]"',
        *(
            f'story = "{story}"'
            for story in ("pendulum", "coupled_tanks", "predator_prey", "nonlinear_spring")
        ),
    ],
)
def test_the_parts_share_one_model(settings):
    question = drawn(settings, "equilibria", "linearization", "stability")
    equilibria, linearization, stability = question.parts
    assert equilibria.given["f"] == linearization.given["f"]
    model = linearization.problem.instances[0].quantity
    assert model.model.rests_at(model.point) and not model.point.is_zero()
    # Follow-through takes it to be the equilibrium with the largest x1.
    claimed = equilibria.problem.instances[0].quantity
    supposed = model.work.supposing(claimed.claims(claimed.value), {})[type(model)]
    assert supposed.value["A"] == model.value["A"] == stability.problem.instances[0].given.matrix("A")
    assert withheld_givens(question, stability) == {"A"}


def test_later_parts_take_the_input_matrix_too():
    _, design = drawn('story = "pendulum"', "linearization", "pole_placement").parts
    assert design.given["A"].startswith("[0, 1; ") and design.given["B"].startswith("[0; ")


@pytest.mark.parametrize(
    ("settings", "type", "reason"),
    [
        ('story = "predator_prey"', "stability", "story is nonlinear"),
        ('story = "vehicle"', "equilibria", "no nonlinear model"),
        ('story = "pendulum"\nsize = 3', "equilibria", "two states"),
        ("stable = true", "linearization", "nonlinear model settles"),
    ],
)
def test_settings_that_cannot_hold_are_refused(settings, type, reason):
    with pytest.raises(ltigrade.InputError, match=reason):
        drawn(settings, type)


def test_an_export_leaves_room_for_four_points():
    part = Part("a", "equilibria", {"f": "[x2 - 1; 4 - x1^2]"}, 1)
    assert [float(blank.value) for blank in blanks_in(ask(part, Style()))] == [2, -2, 1, 2, 1, 0, 0, 0, 0]
