import re
from pathlib import Path

import pytest

from ltigrade.errors import InputError
from ltigrade.exams.bank import format as bank_format
from ltigrade.exams.bank.bank import bundled_banks, load_bank, parse_bank
from ltigrade.exams.bank.typical import try_out
from ltigrade.exams.bank.wording import word_question
from ltigrade.exams.drawing.variants import draw_variant
from ltigrade.grading.options import Credit, Options
from ltigrade.problems.core.registry import all_types
from ltigrade.problems.problem import problem
from tests.exams.banks import bank_of, bank_text, question_of

FROZEN = Path(__file__).parents[2] / "formats" / "bank-1.toml"
POOL = '[[pool]]\nid = "p"\ndraw = {}'
SECOND = '[[problem]]\nid = "{}"\npool = "p"\npart = [{{ type = "expm", points = {} }}]'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (bank_text("sise = 2"), "problem 'q', key 'sise': There is no such key here. Did you mean 'size'?"),
        (bank_text(type="expn"), "problem 'q', part 'a', key 'type': There is no problem type 'expn'. Did"),
        (bank_text('structure = "defectiv"'), "key 'structure': There is no structure 'defectiv'. Did"),
        (bank_text(part='method = "laplas"'), "key 'method': 'expm' has no method 'laplas'. Did you mean"),
        (bank_text('input = "stpe"'), "key 'input': There is no input 'stpe'. Did you mean 'step'?"),
        (bank_text('size = "2"'), "from 1 to 6, not '2'. Write it without quotation marks."),
        (bank_text(part="size = 3"), "part 'a', key 'size': There is no such key here. It goes under [[pro"),
        (bank_text(part="points = nan"), "points must be a number from 0 to 10000"),
        (bank_text(part='id = "a.b"'), "key 'id': An id is"),
        (bank_text(part='id = "b"\n[[problem.part]]\ntype = "expm"'), "Two parts have the id 'b'"),
        (bank_text() + bank_text(), "Two problems have the id 'q'"),
        (bank_text(top="options.digit = 3"), "key 'options.digit': There is no such key here. Did you"),
        (bank_text(top="credit.fields = { t = 2 }", type="jordan_form"), "field 't'. Did you mean 'T'?"),
        (bank_text(top="credit.mistakes = { transposd = 0.5 }"), "Did you mean 'transposed'?"),
        (bank_text(top="format = 2\nnovelty = 1"), "reads banks of format 1, not 2"),
        (bank_text('given.a = "1"'), "key 'given.a': No type here takes a given 'a'. Did you mean 'A'?"),
        (bank_text('given.A = "[1 2; 3]"'), "key 'given.A'"),
        (bank_text('given.A = "[1]"\nstable = true'), "key 'stable': 'stable' cannot be set here"),
        (bank_text("given.eigenvalue = 17", "eigenspace"), "No system with these settings suits"),
        (bank_text('structure = "defective"', "diagonalize"), "key 'structure': 'diagonalize' needs a"),
        (bank_text('story = "mass_spring_damper"\ngiven.k = 3'), "Fix m alone"),
        (bank_text('statement = "See {a}."'), "key 'statement': Nothing here fills the placeholder {a}"),
        (bank_text(part="statement = '$\\input{x}$'"), "part 'a', key 'statement': In the formula"),
        (bank_text('statement = "$\\dot x$"'), "single quotes"),
        (bank_text('pool = "x"', top=POOL.format(1)), "key 'pool': There is no pool 'x'"),
        (bank_text('pool = "p"', top=POOL.format(2)), "pool 'p', key 'draw': It draws 2 of 1"),
        (bank_text('pool = "p"', top=POOL.format(1)) + SECOND.format("r", 2), "worth the same points"),
        ("[[problem]]\npart = [{ points = 1 }]", "problem 1, part 'a': The key 'type' is missing."),
        ("[[problem]]", "problem 1: A problem has 1 to 26"),
        ("[problem]", "[[double brackets]]"),
        ("", "A bank holds 1 to 100"),
        ("a = " + "[" * 5000, "too deeply nested"),
        ("a." * 5000 + "a = 1", "full stops"),
        (("[[problem]]\n" + "[[problem.part]]\n" * 20) * 16, "300 parts in all"),
        ("#" * 200_001, "at most 200,000 characters"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_mistake_names_its_place_and_its_cure(text, message):
    with pytest.raises(InputError, match=rf"(?s)^quiz\.toml.*{re.escape(message)}"):
        parse_bank(text, "quiz.toml")


def test_the_nearest_setting_of_each_option_holds():
    top = (
        "options = { exact = true, real_form = true }\ncredit = { entries = 0.2, mistakes.transposed = 0.1 }"
    )
    middle = "options.digits = 5\ncredit.mistakes.entrywise = 0.3"
    question = question_of(middle, part="credit.entries = 0.5\noptions.real_form = false", top=top)
    credit = Credit(mistakes={"transposed": 0.1, "entrywise": 0.3})
    assert question.parts[0].options == Options(digits=5, credit=credit)


def test_the_rest_is_drawn_to_suit_fixed_givens():
    bank = bank_of('given.x0 = [1, 1, 0]\nstructure = "distinct"', "state_response")
    for student in range(25):
        given = draw_variant(bank, "seed", str(student)).questions[0].parts[0].given
        assert given["x0"] == "[1, 1, 0]"
        state = problem("state_response", given).key_values()["answer"]
        assert len({rate for entry in state.entries for rate, _, _ in entry.terms}) == 3


def test_a_part_may_fix_a_matrix_of_its_own():
    part = '[[problem.part]]\ntype = "eigenspace"\ngiven.A = "[7 1; 0 7]"'
    first, second = question_of("size = 3", part=part).parts
    assert first.given["A"].count(";") == 2
    assert second.given == {"A": "[7 1; 0 7]", "eigenvalue": "7"}


def test_parts_agree_on_a_drawn_given_unless_a_type_is_repeated():
    for student in "ab":
        hold, euler = question_of(
            type="zoh", part='[[problem.part]]\ntype = "forward_euler"', student=student
        ).parts
        assert hold.given == euler.given
    first, second = question_of(type="convolution", part='[[problem.part]]\ntype = "convolution"').parts
    assert first.given != second.given


def test_the_fingerprint_follows_the_draw_and_not_the_wording():
    plain = bank_of("size = 2").fingerprint()
    assert bank_of('size = 2\ntitle = "New"', part="points = 9\noptions.digits = 4").fingerprint() == plain
    assert bank_of("size = 3").fingerprint() != plain
    assert bank_of("size = 2", part="given.t0 = 1").fingerprint() != plain


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_bank_saved_on_windows_reads_the_same(tmp_path, encoding):
    path = tmp_path / "quiz.toml"
    path.write_text(bank_text(top='title = "Contrôle"'), encoding=encoding, newline="\r\n")
    assert load_bank(path).title == "Contrôle"


def test_pasted_text_reads_the_same():
    pasted = bank_text("\xa0 size\xa0=\xa03", top='title = "a\xa0b"').replace("\n", "\r")
    bank = parse_bank(pasted, "quiz.toml")
    assert (bank.title, bank.fingerprint()) == ("a\xa0b", bank_of("size = 3").fingerprint())


def test_a_code_page_is_not_guessed(tmp_path):
    path = tmp_path / "quiz.toml"
    path.write_text(bank_text(top='title = "Contrôle"'), encoding="cp1252")
    with pytest.raises(InputError, match="Save it again as UTF-8"):
        load_bank(path)


def test_templates_are_found_beside_the_bank(tmp_path):
    (tmp_path / "quiz.toml").write_text(bank_text(top='templates = "mine"'), encoding="utf-8")
    with pytest.raises(InputError, match="key 'templates': There is no folder"):
        load_bank(tmp_path / "quiz.toml")
    (tmp_path / "mine").mkdir()
    assert load_bank(tmp_path / "quiz.toml").templates == tmp_path / "mine"


def test_a_misspelt_bundled_bank_is_suggested():
    with pytest.raises(InputError, match="Did you mean 'midterm'"):
        load_bank("mid-term")


def test_the_bundled_banks_use_every_type():
    used = {p.type for bank in bundled_banks().values() for o in bank.problems for p in o.question.parts}
    assert used == set(all_types())


def test_bundled_banks_made_with_one_seed_share_no_problem():
    ids = [template.id for bank in bundled_banks().values() for template in bank.problems]
    assert len(set(ids)) == len(ids)


@pytest.mark.parametrize("name", bundled_banks())
def test_a_bundled_bank_can_be_drawn_and_worded(name):
    bank = load_bank(name)
    for template in bank.problems:
        question = try_out(template, bank.style).question
        assert all(word_question(question, bank.style).parts.values())


def test_the_frozen_bank_uses_every_key_and_keeps_its_meaning():
    bank = parse_bank(FROZEN.read_text(encoding="utf-8"), FROZEN.name)
    text = "".join(path.read_text(encoding="utf-8") for path in FROZEN.parent.glob("bank-*.toml"))
    tables = (bank_format.BankTable, bank_format.ProblemTable, bank_format.PartTable, bank_format.PoolTable)
    assert all(re.search(rf"\b{key}\b", text) for table in tables for key in table.__struct_fields__)
    assert bank.fingerprint() == "c1d2fb5a70c77d04"  # or no exam made before could take a late student
    assert [question.id for question in draw_variant(bank, "s", "1").questions][:3] == ["all", "own", "story"]


def test_a_shared_time_leaves_the_fingerprint_of_a_convolution_as_released():
    text = bank_text('given.time = "discrete"', "convolution", part='[[problem.part]]\ntype = "stability"')
    assert parse_bank(text, "bank").fingerprint() == "94fed55ca01b1655"


@pytest.mark.parametrize(
    ("time", "h", "key"),
    [("continuous", "1", "t"), ("continuous", "t", "t^2/2"), ("discrete", "2^t", "2*2^k - 1")],
)
def test_the_time_of_a_problem_holds_for_a_fixed_convolution(time, h, key):
    (part,) = question_of(f'time = "{time}"\ngiven = {{ h = "{h}", u = "1" }}', "convolution").parts
    assert part.problem.check(key).correct


def test_a_convolution_integral_is_not_drawn():
    with pytest.raises(InputError, match="discrete time"):
        bank_of('time = "continuous"\ngiven.h = "exp(-t)"', "convolution")


@pytest.mark.parametrize(
    ("type", "given", "denial"),
    [
        ("inverse", 'given.A = "[1 2; 2 4]"', "not invertible"),
        ("inverse", 'draw.a = "3..5"\ngiven.A = "[1, 2; 2, a]"', "not invertible"),
        ("diagonalize", 'given.A = "[1 1; 0 1]"', "not diagonalizable"),
        ("linear_system", 'given = { A = "[1 2; 2 4]", b = "[1; 1]" }', "no solution"),
    ],
)
def test_fixed_givens_with_no_answer_get_a_warning_unless_that_is_meant(type, given, denial):
    (warning,) = bank_of(given, type).warnings
    assert f"“{denial}”" in warning
    assert not bank_of(f"solvable = false\n{given}", type).warnings


def test_fixed_givens_with_an_answer_get_no_warning():
    assert not bank_of('given.A = "[1 2; 3 4]"', "inverse").warnings
