import pytest

import ltigrade
from ltigrade.exams.bank.bank import bundled_names, load_bank
from ltigrade.exams.drawing.give_aways import give_aways
from tests.exams.banks import bank_of, bank_text


def then(type, more=""):
    return f'\n[[problem.part]]\ntype = "{type}"\n{more}'


def leaks(*settings):
    return [warning.split(". ")[0] for warning in give_aways(bank_of(*settings))]


def leak(name, source, asked):
    return f"The given {name} of {source} is printed, and gives away an answer to {asked}"


def test_two_parts_that_answer_each_other():
    assert leaks("", "expm", then("recover_a")) == [leak("A", "q.a", "q.b"), leak("Phi", "q.b", "q.a")]


def test_a_hidden_given_gives_nothing_away():
    assert leaks("", "recover_a", then("eigenvalues")) == [leak("A", "q.b", "q.a")]
    assert leaks("", "recover_a", then("eigenvalues", 'hide = ["A"]')) == []
    assert leaks('story = "vehicle"', "state_space_model", then("transfer_function")) == []


def test_values_are_compared_in_whatever_form_and_across_problems():
    other = '\n[[problem]]\nid = "r"' + then("determinant", 'given.A = "[2/4, -0.5; 0, 1]"')
    assert leaks('given.A = "[2 1; 0 1]"', "inverse", other) == [leak("A", "r.a", "q.a")]


def test_a_fixed_number_that_happens_to_be_an_answer_is_no_give_away():
    assert leaks('given.A = "[1 0; 0 2]"', "determinant", then("eigenspace", "given.eigenvalue = 2")) == []


def test_a_given_that_is_right_only_because_nearly_anything_is_gives_nothing_away():
    assert leaks("", "lyapunov_equation", then("range_space")) == []


@pytest.mark.parametrize("name", bundled_names())
def test_bundled_banks_give_nothing_away(name):
    assert give_aways(load_bank(name)) == []


def test_make_passes_the_warning_on(tmp_path):
    (tmp_path / "bank.toml").write_text(bank_text("", "expm", then("recover_a")))
    made = ltigrade.make(tmp_path / "bank.toml", variants=1, out=tmp_path / "exam", engine="none")
    assert sum("gives away" in warning for warning in made.warnings) == 2


def test_nothing_is_given_away_of_a_part_that_has_no_answer():
    other = '[[problem]]\ngiven.A = "[1 0; 0 2]"\npart = [{ type = "determinant" }]'
    assert give_aways(bank_of('given.A = "[1 1; 0 1]"', "diagonalize", other)) == []
