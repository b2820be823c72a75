from base64 import b64decode
from io import BytesIO
from xml.etree import ElementTree

import pytest
from PIL import Image

import ltigrade
from ltigrade.exams.store import load_exam, save_exam
from ltigrade.exports.autograder import run
from ltigrade.exports.gradescope import export_gradescope
from ltigrade.exports.moodle import export_moodle
from ltigrade.exports.qti import export_qti
from tests.exports.quizzes import cloze_fields, moodle_texts, unzipped
from tests.exports.test_gradescope import results_in, submit

FORMULA = '[[problem.part]]\ntype = "formula"\nstatement = "Find it."\n'
WRITTEN = """[[problem.part]]
id = "why"
type = "written"
statement = "Explain."
solution = "Because $a = {{a}}$."
rubric = [{ text = "Names the mode", points = 1 }, { text = "Concludes", points = 3 }]
"""
ONE = """[[problem.part]]
type = "choice"
statement = "Which?"
choice = [{ text = "yes {1:x}", correct = true }, { text = "no" }, { text = "never" }]
"""
SEVERAL = ONE.replace('"no" }', '"indeed", correct = true }')


@pytest.fixture
def exam(tmp_path):
    def exam(parts, problem="let.a = 3", students=1):
        (tmp_path / "bank.toml").write_text(f'[[problem]]\nid = "q"\n{problem}\n{parts}', encoding="utf-8")
        names = ["ada", "bo", "cy"][:students]
        (tmp_path / "roster.csv").write_text("id,email\n" + "".join(f"{n},{n}@uni.example\n" for n in names))
        made = ltigrade.make(
            tmp_path / "bank.toml", roster=tmp_path / "roster.csv", out=tmp_path / "x", engine="none", seed=1
        )
        return load_exam(made.folder)

    return exam


def questions(exam):
    root = ElementTree.fromstring(export_moodle(exam).content)
    return [question for question in root if question.get("type") != "category"]


def items(exam):
    (text,) = (text for text in unzipped(export_qti(exam)).values() if b"<questestinterop" in text)
    return list(ElementTree.fromstring(text).iterfind(".//{*}item"))


@pytest.mark.parametrize(
    ("answer", "rights"),
    [
        ('answer = "inv([a, 0; 1, 2])*6"', [2, 0, -1, 3]),
        ('answer = "eig([a, 0; 1, 2])"', [3, 0, 2, 0]),
        ('answer = "nullspace([a, -6; 1, -2])"', [1, 0.5, 0, 0]),
        ('answer = "[0; 2; 2*a]"\ncompare = "up_to_scale"', [0, 1, 3]),
        ('answer = "(2*s + 2)/((s + 1)*(2*s + 2*a))"', [0, 1, 3]),
        ('answer = "5*exp(-a*t)"', [5, 0, -3]),
    ],
)
def test_a_formula_is_asked_in_blanks(exam, answer, rights):
    (text,) = moodle_texts(export_moodle(exam(FORMULA + answer)))
    found = [field.right for field in cloze_fields(text)]
    assert (sorted(found) == sorted(rights)) if "exp" in answer else (found == rights)


def test_a_formula_with_many_answers_is_left_out_and_named(exam):
    exported = export_moodle(exam(f'{FORMULA}answer = "2"\nsatisfies = "answer > 1"\n{FORMULA}answer = "a"'))
    assert "q.a (formula), worth 1 point, is not exported" in exported.warnings[0]


@pytest.mark.parametrize(
    ("parts", "single", "fractions", "kind"),
    [
        (ONE, "true", {"yes": 100, "no": 0, "never": 0}, "multiple_choice_question"),
        (SEVERAL, "false", {"yes": 50, "indeed": 50, "never": -100}, "multiple_answers_question"),
    ],
)
def test_a_choice_alone_is_the_platforms_own_multiple_choice(exam, parts, single, fractions, kind):
    def word(html):
        return html.removesuffix("</p>").split()[1]

    made = exam(parts)
    (question,), (item,) = questions(made), items(made)
    assert (question.get("type"), question.findtext("single")) == ("multichoice", single)
    assert {word(a.findtext("text")): float(a.get("fraction")) for a in question.iter("answer")} == fractions
    assert "never" not in question.findtext("questiontext/text")
    assert item.findtext(".//{*}fieldentry") == kind
    words = {o.get("ident"): word(o.findtext(".//{*}mattext")) for o in item.iterfind(".//{*}response_label")}
    named, denied = ({words[v.text] for v in item.iterfind(f".//{p}{{*}}varequal")} for p in ("", "{*}not/"))
    assert named - denied == {name for name, fraction in fractions.items() if fraction > 0}


def test_choices_beside_other_parts_are_menus(exam):
    made = exam(ONE + SEVERAL)
    (text,) = moodle_texts(export_moodle(made))
    one, several = (
        ["".join(o.runs) for o in p.problem.options()] for p in made.variants[0].questions[0].parts
    )
    letter = next(option[0] for option in one if "yes" in option)
    verdicts = ["wrong" if "never" in option else "right" for option in several]
    assert [field.right for field in cloze_fields(text)] == [letter, *verdicts]


def test_a_written_part_is_an_essay_whose_rubric_only_the_marker_sees(exam):
    made = exam(f'{FORMULA}answer = "a"\n{WRITTEN}', 'draw.a = "2..9"\nstatement = "Let $a = {{a}}$."', 3)
    exported = export_moodle(made)
    assert exported.table[1:] == [["1. q", "3", "1"], ["2. q.why", "3", "4"]]
    assert "may get other numbers" in exported.warnings[0]
    essay, a = questions(made)[3], made.variants[0].questions[0].drawn["a"]
    assert (essay.get("type"), essay.findtext("defaultgrade")) == ("essay", "4")
    assert all(text in essay.findtext("graderinfo/text") for text in ("[3 points] Concludes", f"a = {a}"))
    assert f"a = {a}" in essay.findtext("questiontext/text")
    assert "Because" not in essay.findtext("questiontext/text")
    assert items(made)[3].findtext(".//{*}fieldentry") == "essay_question"
    assert all(b"Because" not in content for content in unzipped(export_qti(made)).values())


@pytest.mark.parametrize("name", ["tank.png", "tank.pdf"])
def test_a_figure_travels_with_its_question(exam, tmp_path, name):
    Image.new("RGB", (60, 30), "navy").save(tmp_path / name)
    made = exam(ONE, f'figure = "{name}"')
    file = questions(made)[0].find("questiontext/file")
    picture = Image.open(BytesIO(b64decode(file.text)))
    assert (picture.format, picture.width / picture.height) == ("PNG", 2)
    assert f'src="@@PLUGINFILE@@/{file.get("name")}"' in questions(made)[0].findtext("questiontext/text")
    files, path = unzipped(export_qti(made)), f"images/{file.get('name')}"
    assert files[path] == b64decode(file.text)
    assert path.encode() in files["imsmanifest.xml"]
    assert path in items(made)[0].findtext(".//{*}mattext")


def test_the_autograder_marks_formulas_and_choices_and_leaves_writing_to_a_person(exam, tmp_path):
    made = exam(f'{FORMULA}answer = "diff(t^a, t)"\n{ONE}{WRITTEN}')
    exported = export_gradescope(made, "visible")
    assert exported.table[1][1] == "2"
    assert "q.why. Enable manual grading, with 4 points" in exported.warnings[0]
    assert b"sympy==" in unzipped(exported)["requirements.txt"]
    save_exam(made, tmp_path / "source")
    letter = made.variants[0].questions[0].parts[1].problem.key()["answer"]
    submit(tmp_path, {"a.txt": f"q.a: 3t^2\nq.b: {letter}\nq.why: It decays.\n"})
    run(tmp_path, "visible")
    results = results_in(tmp_path)
    assert (results["score"], results["extra_data"]["unmarked"]) == (2, [])
    assert "It decays." in results["tests"][-1]["output"]
    assert not results["tests"][-1].keys() & {"score", "status"}
