import pytest
from msgspec.structs import replace

from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import load_bank
from ltigrade.exams.drawing.variants import draw_variant
from ltigrade.problems.core.registry import TOPICS, problem_type
from ltigrade.problems.problem import problem
from ltigrade.workflows.practice import (
    Selection,
    another_like,
    draw_exercise,
    hints,
    new_seed,
    next_after,
    own_exercise,
    place_reached,
)


@pytest.mark.parametrize("topic", TOPICS)
def test_a_topic_gives_one_of_its_types_even_with_an_awkward_structure(topic):
    exercise = draw_exercise(Selection(topic, structure="defective", seed="1"))
    assert problem_type(exercise.type).topic == topic


def test_naming_the_type_that_a_topic_gave_gives_the_same_problem():
    drawn = draw_exercise(Selection("eigenstructure", seed="7"))
    assert draw_exercise(Selection("eigenstructure", drawn.type, seed="7")) == drawn


def test_seeds_give_different_problems():
    assert len({draw_exercise(Selection(type="expm", seed=str(n))).given["A"] for n in range(6)}) > 4


def test_a_structure_is_passed_over_where_it_means_nothing():
    assert draw_exercise(Selection(type="lipschitz", structure="complex", seed="1")).type == "lipschitz"


def test_an_unknown_topic_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'stability'"):
        draw_exercise(Selection("stabilty", seed="1"))


def test_a_bank_is_gone_through_on_one_sheet_and_then_drawn_again():
    first = Selection(bank="midterm", seed="1")
    exercise = draw_exercise(first)
    assert next_after(first, exercise) == Selection(bank="midterm", part=2, seed="1")
    last = Selection(bank="midterm", part=exercise.parts, seed="1")
    assert another_like(last, exercise) == Selection(bank="midterm", part=exercise.parts)
    assert next_after(last, exercise) == Selection(bank="midterm")
    with pytest.raises(InputError, match="no part 0"):
        draw_exercise(Selection(bank="midterm", part=0, seed="1"))


def test_knowing_an_exams_seed_does_not_draw_its_variant():
    graded = draw_variant(load_bank("midterm"), "secret", "practice")
    givens = [part.given for question in graded.questions for part in question.parts]
    practised = [draw_exercise(Selection(bank="midterm", part=n, seed="secret")).given for n in (1, 2, 3)]
    assert practised != givens[:3]


def test_hints_hold_back_the_last_working_and_the_check():
    solution = problem("expm", {"A": "[0 1; -2 -3]"}).solution()
    *working, last, _ = solution.steps
    given = hints(solution)
    assert [hint.title for hint in given] == [step.title for step in (*working, last)]
    assert [hint.earlier_working for hint in given] == [(), *(step.blocks[1:] for step in working)]


@pytest.mark.parametrize(
    ("working", "answer", "chosen", "method", "title"),
    [
        ("", "", None, "similarity", "Form the characteristic polynomial"),
        ("λ = -1, -2\nv1 = [1; 1]", "[t t; t t]", None, "similarity", "Find an eigenvector for lambda = -1"),
        ("", "[1 1; -1 -2]", None, "similarity", "Assemble T and J"),
        ("inv(sI - A) = [s+3 1; -2 s]/(s^2+3s+2)", "", None, "laplace", "Expand in partial fractions"),
        ("λ = -1, -2", "", "cayley_hamilton", "cayley_hamilton", "Reduce to a polynomial"),
    ],
)
def test_hints_start_after_the_last_thing_that_is_right(working, answer, chosen, method, title):
    exercise = own_exercise("expm", {"A": "[0 1; -2 -3]"})
    found, start = place_reached(exercise, working, {"answer": answer}, chosen)
    assert (found, hints(exercise.problem.solution(found))[start].title.text) == (method, title)


def test_our_own_seeds_reach_the_types_that_a_topic_gained():
    seeds = [f"{new_seed()[:-8]}{n:08x}" for n in range(12)]
    drawn = {draw_exercise(Selection("stability", seed=seed)).type for seed in seeds}
    assert "phase_portrait" in drawn


@pytest.mark.parametrize("seed", ["typed", "ltg2.0a1b2c3d"])
def test_an_input_is_honoured_by_the_types_that_take_one(seed):
    for selection in (Selection(type="state_response"), Selection()):
        exercise = draw_exercise(replace(selection, input="ramp", seed=seed))
        assert "t" in exercise.given["u"]
    plain = Selection(type="expm", seed=seed)
    assert draw_exercise(replace(plain, input="ramp")) == draw_exercise(plain)
