from contextlib import closing
from itertools import pairwise
from statistics import mean, median

import pytest
from msgspec.json import encode

from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import load_bank, parse_bank
from ltigrade.exams.bank.effort import effort
from ltigrade.exams.drawing.variants import draw_variant, draw_variants, lettered_versions
from ltigrade.exams.exam import Student
from ltigrade.exams.marking.questions import mark_question
from ltigrade.generator.seeds import SAMPLE_SEED
from ltigrade.parallel import Workers
from ltigrade.problems.problem import problem
from ltigrade.resources import PROBLEM_BANKS
from tests.exams.banks import bank_of, bank_text

QUIZ = """
[[problem]]
structure = "distinct"
size = 2
stable = true
part = [{ type = "eigenvalues", points = 2 }, { type = "expm", points = 5 }]

[[problem]]
structure = "defective"
size = 2
time = "discrete"
part = [{ type = "matrix_power", points = 6 }]
"""
ANOTHER = '[[problem]]\nid = "{}"\n{}\npart = [{{ type = "char_poly" }}]\n'


@pytest.fixture(scope="module")
def quiz():
    return parse_bank(QUIZ, "quiz.toml")


@pytest.fixture(scope="module")
def drawn(quiz):
    return draw_variants(quiz, "seed", lettered_versions(30))


def problems(question):
    return [problem(part.type, part.given) for part in question.parts]


def effort_of(question):
    return sum(map(effort, problems(question)))


def test_no_two_students_share_a_matrix_or_a_code(drawn):
    for number in (0, 1):
        assert len({variant.questions[number].parts[0].given["A"] for variant in drawn.variants}) == 30
    assert len({variant.code for variant in drawn.variants}) == 30
    assert not drawn.warnings


def test_effort_keeps_within_the_band_and_the_spread_is_true(drawn):
    for number, spread in enumerate(drawn.spreads):
        efforts = [effort_of(variant.questions[number]) for variant in drawn.variants]
        shares = [each / median(efforts) - 1 for each in efforts]
        assert (spread.easiest, spread.hardest) == (min(shares), max(shares))
        assert max(map(abs, shares)) <= 0.15


def test_the_band_turns_away_unlike_structures():
    bank = bank_of('structure = ["J1(a) + J1(b)", "J1(a) + J1(b) + J1(c)"]')
    variants = draw_variants(bank, "s", lettered_versions(8)).variants
    assert len({variant.questions[0].parts[0].given["A"].count(";") for variant in variants}) == 1


def test_no_typical_mistake_gives_the_right_answer(drawn):
    assert problem("matrix_power", {"A": "[2 1; -1 0]"}).masked_mistakes()  # the eigenvalue 1 hides one
    assert not any(
        each.masked_mistakes() for v in drawn.variants for q in v.questions for each in problems(q)
    )


def test_neighbours_differ_in_eigenvalues_and_gain_little_by_copying(drawn):
    shares = []
    for own, other in pairwise(drawn.variants):
        assert problems(own.questions[0])[0].key() != problems(other.questions[0])[0].key()
        earned = 0
        for question, copied in zip(own.questions, other.questions, strict=True):
            answers = {part.id: problem(part.type, part.given).key() for part in copied.parts}
            results = mark_question(question, answers)
            earned += sum(part.points * results[part.id].score for part in question.parts)
        shares.append(earned / 13)
    assert mean(shares) < 0.15


def test_the_order_of_the_roster_does_not_matter_and_the_seed_does(quiz, drawn):
    students = lettered_versions(4)
    assert draw_variants(quiz, "seed", students[::-1]).variants[::-1] == drawn.variants[:4]
    assert draw_variants(quiz, "other", students).variants[0].questions != drawn.variants[0].questions


def test_a_late_student_changes_nobody_else(quiz, drawn):
    issued = drawn.variants[:6]
    late, *others = draw_variants(
        quiz, "seed", [Student("0", "Late"), *lettered_versions(6)], issued
    ).variants
    assert tuple(others) == issued
    assert late.name == "Late"
    assert all(late.questions[0] != variant.questions[0] for variant in issued)


@pytest.mark.parametrize(("structure", "count"), [("J1(a) + J1(b)", 300), ("J2(a)", 100), ("C1(p)", 100)])
def test_the_smallest_supplies_last_within_the_band(structure, count):
    result = draw_variants(bank_of(f'structure = "{structure}"', "char_poly"), "s", lettered_versions(count))
    assert (result.spreads[0].different, result.warnings) == (count, ())


def test_a_short_supply_is_shared_evenly_with_a_warning_but_sheets_still_differ():
    short = bank_text("size = 1\neigenvalue_range = [-5, -2]", "eigenvalues")
    result = draw_variants(parse_bank(short + ANOTHER.format("r", ""), "b"), "s", lettered_versions(12))
    (warning,) = result.warnings
    assert "problem 'q'" in warning
    assert "eigenvalue_range" in warning
    firsts = [variant.questions[0].parts[0].given["A"] for variant in result.variants]
    assert len(set(firsts)) == 4
    assert max(map(firsts.count, firsts)) <= 4


def test_two_students_never_get_one_whole_sheet():
    short = "size = 1\neigenvalue_range = [-5, -3]"
    bank = parse_bank(ANOTHER.format("q", short) + ANOTHER.format("r", short), "b")
    assert len({repr(v.questions) for v in draw_variants(bank, "s", lettered_versions(9)).variants}) == 9
    with pytest.raises(InputError, match=r"only 9 different sheets.*eigenvalue_range"):
        draw_variants(bank, "s", lettered_versions(10))


def test_a_wholly_fixed_problem_is_shared_without_complaint():
    fixed = bank_text('given.A = "[0 1; 0 0]"')
    assert not draw_variants(
        parse_bank(fixed + ANOTHER.format("r", ""), "b"), "s", lettered_versions(3)
    ).warnings
    with pytest.raises(InputError, match="--variants 1"):
        draw_variants(parse_bank(fixed, "b"), "s", lettered_versions(2))


def test_each_sheet_gets_its_share_of_a_pool():
    pooled = "".join(ANOTHER.format(name, 'pool = "p"') for name in "xyz")
    bank = parse_bank(f'[[pool]]\nid = "p"\ndraw = 2\n{ANOTHER.format("q", "")}{pooled}', "b")
    variants = draw_variants(bank, "s", lettered_versions(15)).variants
    assert {"".join(question.id for question in v.questions) for v in variants} == {"qxy", "qxz", "qyz"}


def test_sheets_drawn_alone_are_repeatable_and_alike_in_effort(quiz):
    variants = [draw_variant(quiz, "seed", str(number)) for number in range(12)]
    assert draw_variant(quiz, "seed", "3") == variants[3]
    efforts = [effort_of(variant.questions[0]) for variant in variants]
    assert 100 * max(efforts) <= 115 * min(efforts)


def test_versions_are_lettered_like_columns():
    ids = [student.id for student in lettered_versions(703)]
    assert [ids[n] for n in (0, 25, 26, 701, 702)] == ["A", "Z", "AA", "ZZ", "AAA"]


@pytest.fixture(scope="module")
def workers():
    with closing(Workers(2)) as two:
        yield two


@pytest.mark.parametrize("seed", ["typed", SAMPLE_SEED])
@pytest.mark.parametrize(
    "source",
    [
        str(PROBLEM_BANKS / "starter" / "bank.toml"),
        pytest.param("nonlinear", marks=pytest.mark.slow),
        bank_text('structure = "defective"\nsize = 2\ndifficulty = "easy"', "char_poly")
        + ANOTHER.format("r", ""),
        bank_text('structure = "complex"', "expm"),
    ],
    ids=["starter", "nonlinear", "short supply", "one problem"],
)
def test_workers_draw_what_one_process_draws(source, seed, workers):
    bank, students = parse_bank(source, "b") if "\n" in source else load_bank(source), lettered_versions(24)
    alone = draw_variants(bank, seed, students)
    assert encode(draw_variants(bank, seed, students, workers=workers).variants) == encode(alone.variants)
    assert draw_variants(bank, seed, students, alone.variants[:3], workers=workers) == draw_variants(
        bank, seed, students, alone.variants[:3]
    )
