from collections import Counter
from pathlib import Path

import pytest

from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import load_bank
from ltigrade.exams.bank.wording import word_question
from ltigrade.exams.drawing.variants import draw_variants, lettered_versions
from ltigrade.notation.style import Style
from ltigrade.workflows.generate import generate
from tests.exams.banks import bank_of, question_of

SYSTEM = 'draw.a = "1..5"\ngiven.A = "[-a 0; 1 -7]"\ngiven.B = "[1; 0]"'
ASKED = "statement = 'Work it out.'\n"
YES_NO = 'choice = [{ text = "Yes", correct = true }, { text = "No" }, { text = "Maybe" }]\n'


@pytest.mark.parametrize(
    ("type", "part", "message"),
    [
        ("formula", 'answer = "-inv(A)*b"', "key 'answer': 'b' has no value.*Did you mean 'B'"),
        ("formula", 'answer = "-invv(A)*B"', "key 'answer': At character 2 of '-invv\\(A\\)\\*B'.*'inv'"),
        ("formula", 'answer = "B*A"', "key 'answer'.*multiplies a 2×1 matrix by a 2×2"),
        ("formula", 'answer = "expm(A*t"', "key 'answer': At character 5.*never closed"),
        ("formula", 'answer = "inv(A*0)"', "key 'answer'.*divides by zero"),
        ("formula", 'answer = "A + 1"', "Multiply the number by I"),
        ("formula", 'answer = "A^(10^9)"', "key 'answer'.*limit"),
        ("formula", 'answer = "a > 2"', "key 'answer'.*formula alone"),
        ("formula", "answer = \"open('/etc/passwd')\"", "key 'answer'.*no meaning"),
        ("formula", "answer = 'A\\B'", "key 'answer'.*Write inv"),
        ("formula", 'answer = "roots(a)"\ncompare = "same_span"', "key 'answer'.*no such roots"),
        ("formula", 'anwser = "A"', "Did you mean 'answer'"),
        ("formula", "", "'answer' is missing"),
        ("formula", 'answer = "A"\ncompare = "span"', "Did you mean 'same_span'"),
        ("formula", 'answer = "A"\ncompare = "any_order"', "key 'answer'.*list of values"),
        ("formula", 'answer = "a"\nsatisfies = "answer < 0"', "key 'satisfies'.*does not satisfy"),
        ("formula", 'answer = "a"\nsatisfies = "anwer > 0"', "key 'satisfies'.*Did you mean 'answer'"),
        ("formula", 'answer = "a"\nsatisfies = "a > 0"', "key 'satisfies'.*never mentions answer"),
        ("formula", 'answer = "a"\nsolution = "{{answr}}"', "key 'solution'.*Did you mean 'answer'"),
        ("formula", "answer = 'a'\nsolution = '$\\input{x}$'", "key 'solution'"),
        ("formula", "answer = 'a'\nsymbol = '\\input{x}'", "key 'symbol'"),
        ("formula", 'answer = "B"\nmistakes = [{ answer = "A" }]', "key 'mistakes.1.answer'.*size"),
        ("formula", 'answer = "B"\nmistakes = [{ answer = "-B", hint = "$x" }]', "key 'mistakes.1.hint'"),
        ("formula", 'answer = "B"\nmistakes = [{ answer = "-B", credit = 2 }]', "key 'mistakes.1.credit'"),
        ("formula", 'answer = "B"\n' + YES_NO, "key 'choice': It goes with type = \"choice\""),
        ("formula", 'answer = "M"\ngiven.M = "2*A"', "key 'given.M'.*let"),
        ("expm", 'answer = "A"', "key 'answer': It goes with type = \"formula\""),
        ("formla", "", "Did you mean 'formula'"),
        ("choice", 'choice = [{ text = "Yes" }, { text = "No" }]', "set correct on at least one"),
        ("choice", YES_NO.replace("true", '"a > 9"'), "no option is correct"),
        ("choice", YES_NO.replace("true", '"a >"'), "key 'choice.1.correct'"),
        ("choice", YES_NO.replace("true", '"yes"'), "key 'choice.1.correct'"),
        ("choice", YES_NO.replace("correct", "corect"), "key 'choice.1.corect'.*Did you mean 'correct'"),
        ("choice", YES_NO.replace("No", "Yes"), "two options read the same"),
        ("choice", YES_NO.replace("No", "{{b}}"), "key 'choice.2.text'"),
        ("written", 'space = "6"', "key 'space'.*unit"),
        ("written", 'points = 4\nrubric = [{ text = "All", points = 3 }]', "add up to 3, and the part has 4"),
        ("written", 'rubric = [{ text = "All" }]', "'points' is missing"),
    ],
)
def test_a_fault_names_the_file_the_problem_the_part_and_the_key(type, part, message):
    with pytest.raises(InputError, match=message) as caught:
        bank_of(SYSTEM, type, ASKED + part)
    assert str(caught.value).startswith("quiz.toml, problem 'q', part 'a'")


def test_a_statement_cannot_print_the_answer():
    with pytest.raises(InputError, match="Nothing here fills the placeholder"):
        bank_of(SYSTEM, "formula", 'answer = "a"\nstatement = "{answer}"')


def test_a_weight_of_one_is_not_printed():
    question = question_of("let.a = 1", "written", "statement = '$e^{-{{a}}t} + {{a}}kg + x^{{a}}t$'")
    assert word_question(question, Style()).parts["a"][0].text == "e^{-t} + {1}kg + x^{1}t"


def test_an_own_type_cannot_be_generated():
    with pytest.raises(InputError, match="Write it in a bank"):
        list(generate("formula"))


def test_an_own_part_has_the_system_that_the_others_have():
    part = '[[problem.part]]\ntype = "formula"\nanswer = "C*expm(A*Ts)*B"\n' + ASKED
    sampled, own = question_of("", "zoh", part).parts
    assert all(own.given[name] == sampled.given[name] for name in ("A", "B", "Ts")) and "C" in own.given


def test_a_letter_of_a_fixed_matrix_is_no_output_matrix():
    (part,) = question_of('given.A = "[-1/(R*C)]"', "formula", ASKED + 'answer = "R*C"').parts
    assert part.problem.check("CR").correct


def test_a_rubric_settles_the_points():
    rubric = 'rubric = [{ text = "One", points = 1.5 }, { text = "Two", points = 10 }]'
    (part,) = question_of("", "written", ASKED + rubric).parts
    assert part.points == 11.5 and part.problem.rubric()[1].text == "[10 points] Two"


@pytest.mark.parametrize(("setting", "letters"), [("", "ABC"), ("shuffle = false\n", "A")])
def test_options_are_shuffled_for_each_student(setting, letters):
    bank = bank_of('draw.a = "1..60"', "choice", ASKED + setting + YES_NO)
    variants = draw_variants(bank, "s", lettered_versions(40)).variants
    keys = Counter(variant.parts[0][1].problem.key()["answer"] for variant in variants)
    assert sorted(keys) == [*letters] and min(keys.values()) > 6


def test_a_bank_of_choices_alone_serves_a_class():
    assert len(draw_variants(bank_of("", "choice", ASKED + YES_NO), "s", lettered_versions(9)).variants) == 9


def test_questions_as_instructors_write_them_have_keys_and_solutions():
    bank = load_bank(Path(__file__).parents[3] / "samples" / "own-dozen.toml")
    for _, part in draw_variants(bank, "s", lettered_versions(1)).variants[0].parts:
        result = part.problem.check(part.problem.solution().key)
        assert result.verdict == ("undecided" if part.type == "written" else "correct")
