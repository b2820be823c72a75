import re
import shutil
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from msgspec.structs import replace
from pypdfium2 import PdfDocument

from ltigrade.documents.booklets import check_templates, solution_latex, solution_pdf, write_documents
from ltigrade.documents.typesetting.binding import KEYS, MARKERS_KEY, SHEETS
from ltigrade.documents.typesetting.content import Design, compose, round_mark
from ltigrade.documents.typesetting.tex import Tex
from ltigrade.errors import InputError, LtigradeError
from ltigrade.exams.bank.bank import bundled_banks, load_bank
from ltigrade.exams.drawing.variants import draw_variant
from ltigrade.exams.exam import FORMAT, Exam, Part, Question, Variant
from ltigrade.files.cache import Cache
from ltigrade.grading.options import Options
from ltigrade.notation.style import Style
from ltigrade.parallel import Workers
from ltigrade.problems.problem import problem
from ltigrade.problems.solutions.solution import Display
from ltigrade.progress import watching
from ltigrade.resources import TEMPLATES
from tests.documents.pdfs import ENGINES, need, overfull_pages, page_texts
from tests.documents.typesetting.test_lines import grid
from tests.exams.banks import bank_of


def variant(student, name, entry):
    given = {"A": f"[0, 1; {entry}, -3]"}
    parts = (
        Part("a", "eigenvalues", given, 1, options=Options(exact=True)),
        Part("b", "diagonalize", given, 2.5),
        Part("c", "expm", given, 4, method="similarity"),
    )
    stability = Question("calm_1", (Part("a", "stability", given, 1),))
    return Variant(student, f"V{-entry}", (Question("modes", parts, title="Modes & more"), stability), name)


EXAM = Exam(
    FORMAT,
    title="Quiz #1: 100% of A_b",
    course=r"R&D \ Systems",
    seed="the-secret-seed",
    variants=(variant("s_1", "Zoë Łukasz", -2), variant("s2", "Ann Other", 4)),
    instructions="Take $t \\ge 0$.\n\nNo notes.",
    paper="letter",
    style=Style(basis="P"),
)
ONE = replace(EXAM, variants=EXAM.variants[:1])


def write(exam, folder, engine, templates=None, documents=(SHEETS, KEYS, MARKERS_KEY), brief=False):
    check_templates(templates)
    with closing(Workers(len(exam.variants) // 5)) as workers:
        design = Design(templates=templates, brief=brief)
        return write_documents(exam, documents, design, engine, Cache(folder, folder), workers)


@pytest.fixture(scope="module", params=ENGINES)
def made(request, tmp_path_factory):
    need(request.param)
    folder = tmp_path_factory.mktemp(request.param)
    assert write(EXAM, folder, request.param)[:2] == (request.param, [])
    return folder


@pytest.fixture(scope="module")
def bundled():
    """An exam with a variant from each bank."""
    return replace(
        EXAM, variants=tuple(draw_variant(bank, "seed", name) for name, bank in bundled_banks().items())
    )


def test_a_sheet_says_what_a_student_needs_and_no_more(made):
    pages = page_texts(made / "sheets" / "s_1.pdf")
    text = " ".join(pages)
    for words in (
        EXAM.title,
        EXAM.course,
        "Zoë Łukasz",
        "s_1",
        "Variant V2",
        "8.5 points",
        "[1 point]",
        "No notes.",
    ):
        assert words in text
    for words in (
        "Modes & more",
        "modes.a",
        "modes.b.T",
        "modes.b.J",
        "modes.c",
        "calm_1.a",
        "marginally stable",
    ):
        assert words in text
    assert Options().rounding_rule() in text
    assert Options(exact=True).rounding_rule() in text
    assert all(f"Page {n} of {len(pages)}" in page for n, page in enumerate(pages, 1))
    assert not re.search("secret|Ann Other|Answer", text)
    assert re.search("invertible [P𝑃]", text)


@pytest.mark.parametrize("kind", ["sheets", "keys"])
def test_the_class_file_is_the_students_files_each_on_a_fresh_leaf(made, kind):
    own = [page_texts(made / kind / f"{student.id}.pdf") for student in EXAM.variants]
    assert page_texts(made / f"{kind}.pdf") == [
        page for pages in own for page in pages + [""] * (len(pages) % 2)
    ]
    with PdfDocument(made / f"{kind}.pdf") as document:
        assert {page.get_size() for page in document} == {(612, 792)}


def test_a_key_works_a_step_once(made):
    text = " ".join(page_texts(made / "keys" / "s2.pdf"))
    assert "Ann Other (s2)" in text
    assert "From part (a)," in text and "From part (b)," in text
    assert text.count("Answer") == 4


@pytest.mark.parametrize("engine", ENGINES)
def test_the_key_of_a_quiz_of_eight_parts_fits_six_pages(engine, tmp_path):
    need(engine)
    bank = load_bank(Path(__file__).with_name("quiz.toml"))
    variants = tuple(draw_variant(bank, "seed", name) for name in "ABC")
    write(replace(EXAM, variants=variants, paper="a4"), tmp_path, engine)
    assert all(len(page_texts(tmp_path / "keys" / f"{name}.pdf")) <= 6 for name in "ABC")


def test_the_markers_key_gives_typical_mistakes_their_points(made):
    wrong = {
        w.code: w for w in problem("expm", EXAM.variants[0].questions[0].parts[2].given).typical_mistakes()
    }
    first, second, guide = page_texts(made / "markers-key.pdf")
    assert "Variant V2" in first
    assert "Variant V-4" in second
    assert f"Transposed: {round(8 * wrong['transposed'].share) / 2:g}" in first
    assert "Find the transition matrix" in first
    assert wrong["transposed"].hint.text[:20] in guide


@pytest.mark.parametrize(
    ("share", "points", "mark"),
    [
        (0.33, 5, 1.5),
        (0.4, 8, 3),
        (0.95, 2, 1.5),
        (0.3, 1, 0.25),
        (0.5, 0.5, 0.25),
        (0.02, 3, 0),
        (1, 2.2, 2.2),
        (0.5, 0, 0),
    ],
)
def test_a_suggested_mark_is_round_and_below_full(share, points, mark):
    assert round_mark(share, points) == mark


def test_no_page_is_overfull(made):
    assert not any(overfull_pages(made / f"{name}.pdf") for name in ("sheets", "keys", "markers-key"))


def test_a_source_compiles_alone_in_one_run(tmp_path):
    need("latex")
    assert write(EXAM, tmp_path, "none")[:2] == ("none", [])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cache", "tex"]
    subprocess.run(
        ["pdflatex", "-halt-on-error", "keys"], cwd=tmp_path / "tex", capture_output=True, check=True
    )
    starts = [
        n
        for n, page in enumerate(page_texts(tmp_path / "tex" / "keys.pdf"))
        if re.search(r"Page 1 of \d", page)
    ]
    assert [start % 2 for start in starts] == [0, 0]


@pytest.mark.parametrize("engine", ENGINES)
def test_plots_and_a_logo_reach_the_key(engine, tmp_path):
    need(engine)
    question = Question("q", (Part("a", "state_response", {"A": "[-1]", "x0": "[2]"}, 1),), plots=True)
    exam = replace(ONE, variants=(replace(ONE.variants[0], questions=(question,)),))
    name, logo = {
        "latex": ("working.tex", r"\includegraphics{logo.pdf}"),
        "typst": ("working.typ", '#image("logo.pdf")'),
    }[engine]
    own = tmp_path / "own" / engine
    own.mkdir(parents=True)
    (own / name).write_text((TEMPLATES / engine / name).read_text("utf-8") + logo, "utf-8")
    with PdfDocument.new() as picture:
        picture.new_page(20, 20)
        picture.save(own / "logo.pdf")
    write(exam, tmp_path, engine, own.parent)
    assert "against t." in " ".join(page_texts(tmp_path / "keys" / "s_1.pdf"))
    (plot,) = (tmp_path / "tex" / "plots").iterdir()
    assert f"plots/{plot.name}" in (tmp_path / "tex" / "keys.tex").read_text("utf-8")


def override(folder, text):
    (folder / "own" / "latex").mkdir(parents=True)
    (folder / "own" / "latex" / "sheet.tex").write_bytes(text.encode() if isinstance(text, str) else text)
    return folder / "own"


def test_the_manuals_template_works_as_saved_on_windows(tmp_path):
    need("latex")
    manual = (Path(__file__).parents[2] / "docs" / "templates.md").read_text("utf-8")
    text = "\ufeff" + re.search(r"```latex\n(.*?)```", manual, re.DOTALL)[1].replace("\n", "\r\n")
    write(ONE, tmp_path, "latex", override(tmp_path, text))
    (page,) = page_texts(tmp_path / "sheets" / "s_1.pdf")
    assert EXAM.title in page
    assert "modes.c" in page


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("\n<< sheet.nmae >>", r"sheet\.tex, line 2: .*nmae"),
        ("\n\n<% if %>", r"sheet\.tex, line 3"),
        ("é".encode("cp1252"), r"sheet\.tex.*UTF-8"),
    ],
)
def test_a_fault_in_a_template_is_placed(tmp_path, text, complaint):
    with pytest.raises(InputError, match=complaint):
        write(ONE, tmp_path, "none", override(tmp_path, text))


def test_a_folder_without_templates_is_refused(tmp_path):
    shutil.copy(TEMPLATES / "latex" / "sheet.tex", tmp_path)
    with pytest.raises(InputError, match=r"latex/sheet\.tex"):
        write(ONE, tmp_path / "out", "none", tmp_path)


def test_typst_takes_over_when_tex_fails(tmp_path):
    need("latex")
    own = override(tmp_path, r"\nosuchcommand")
    with pytest.raises(LtigradeError, match=r"Undefined control sequence.*nosuchcommand"):
        write(ONE, tmp_path, "latex", own)
    engine, warnings, _ = write(ONE, tmp_path, "auto", own)
    assert engine == "typst"
    assert "nosuchcommand" in warnings[0]
    assert "do not apply" in warnings[1]
    assert "Zoë" in page_texts(tmp_path / "sheets.pdf")[0]


def test_a_class_that_takes_several_workers_and_runs_stays_in_order(tmp_path):
    questions = (Question("q", (Part("a", "determinant", {"A": "[1, 2; 3, 4]"}, 1),)),)
    students = tuple(Variant(f"s{n}", f"V{n}", questions, f"Student {n}.") for n in range(17))
    seen = []
    with watching(lambda *report: seen.append(report)):
        write(replace(EXAM, variants=students), tmp_path, "typst")
    pages = page_texts(tmp_path / "sheets.pdf")
    assert all(s.name in page for s, page in zip(students, pages[::2], strict=True))
    assert all(s.name in page_texts(tmp_path / "keys" / f"{s.id}.pdf")[0] for s in students)
    assert seen == sorted(seen)
    assert seen[-1] == ("Setting the sheets", 17, 17)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_statement_and_an_answer_longer_than_a_page_run_on(engine, tmp_path):
    need(engine)
    part = Part("a", "determinant", {"A": "[2]"}, 1, statement="Read on.\n\n" * 70 + "The end.")
    write(replace(ONE, variants=(Variant("s", "A", (Question("q", (part,)),)),)), tmp_path, engine)
    long = replace(problem(part.type, part.given).solution(), answer=(Display(grid(7, 9)),))
    assert not any(
        map(overfull_pages, (tmp_path / "sheets.pdf", tmp_path / "keys.pdf", solution_pdf(long, engine).pdf))
    )
    assert "The end." in " ".join(page_texts(tmp_path / "sheets.pdf"))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.slow
def test_every_bundled_bank_stays_within_the_margins(engine, bundled, tmp_path):
    need(engine)
    assert write(bundled, tmp_path, engine).warnings == []
    assert not any(overfull_pages(tmp_path / f"{name}.pdf") for name in ("sheets", "keys", "markers-key"))


def test_choices_are_named_where_a_part_has_several(tmp_path):
    part = Part("a", "mode_behaviour", {"eigenvalue": "-1"}, 1)
    write(replace(ONE, variants=(Variant("s", "A", (Question("q", (part,)),)),)), tmp_path, "typst")
    assert re.search(r"oscillates: \W*yes", page_texts(tmp_path / "sheets.pdf")[0])


def test_one_solution():
    need("latex")
    solution = problem("state_response", {"A": "[0, 1; -2, -2]", "x0": "[1; 0]"}).solution(plots=True)
    assert "against t." in " ".join(page_texts(solution_pdf(solution, "typst").pdf))
    assert "Worked solution" in page_texts(Tex().compile(solution_latex(solution), {}).pdf)[0]


@pytest.mark.parametrize(("engine", "name"), [("latex", "sheet.tex"), ("typst", "sheet.typ")])
def test_a_templates_own_words_keep_their_accents_or_get_a_warning(engine, name, tmp_path):
    need(engine)
    shipped = (TEMPLATES / engine / name).read_text(encoding="utf-8")
    own = shipped.replace("<% for problem", "Gene\u0300ve \U0010fff0\n<% for problem", 1)
    (tmp_path / engine).mkdir()
    (tmp_path / engine / name).write_text(own, encoding="utf-8")
    (warning,) = write(ONE, tmp_path / "out", engine, tmp_path).warnings
    assert "U+10FFF0" in warning
    assert "Genève [U+10FFF0]" in page_texts(tmp_path / "out" / "sheets.pdf")[0]


@pytest.mark.parametrize("first", ["expm", "matrix_power"])
def test_a_key_builds_a_response_on_the_transition_matrix_before_it(first):
    later = "".join(f'[[problem.part]]\ntype = "{name}"\n' for name in ("state_response", "general_solution"))
    variant = draw_variant(bank_of('structure = "distinct"', first, later), "seed", "A")
    source = Tex().fill("key", sheet=compose(replace(EXAM, variants=(variant,)), variant, Design()))
    response, general = source.split("Find the state")[1].split("Find the general solution")
    assert "From part (a)" in response and "Find the free response" in response and "adj" not in response
    assert re.search(r"From part \(a\).*v_\{?1.*v_\{?2", general)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_brief_key_has_the_givens_the_answers_and_each_main_result_once(engine, tmp_path):
    need(engine)
    write(EXAM, tmp_path, engine, documents=[KEYS], brief=True)
    (page,) = page_texts(tmp_path / "keys" / "s_1.pdf")
    assert "Brief key" in page and page.count("Answer") == 4 and "Check" not in page
    modes = (tmp_path / "tex" / "keys.tex").read_text("utf-8").split("Problem 1")[1].split("Problem 2")[0]
    for formula in (
        r"0 & 1 \\ -2 & -3",
        r"\lambda^{2} + 3 \lambda + 2",
        "P^{-1} =",
        "e^{J t} =",
        "e^{A t} =",
    ):
        assert modes.replace(" ", "").count(formula.replace(" ", "")) == 1, formula


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.slow
def test_the_brief_key_of_every_bundled_bank_stays_within_the_margins(engine, bundled, tmp_path):
    need(engine)
    assert write(bundled, tmp_path, engine, documents=[KEYS], brief=True).warnings == []
    assert not overfull_pages(tmp_path / "keys.pdf")


def test_a_markers_key_of_several_booklets_a_variant_keeps_them_all(tmp_path):
    (tmp_path / "typst").mkdir()
    twice = "#booklet[a][One of << sheet.code >>]\n#booklet[b][Two of << sheet.code >>]\n"
    (tmp_path / "typst" / "markers-key.typ").write_text(twice, encoding="utf-8")
    for exam in (ONE, EXAM):
        write(exam, tmp_path / "out", "typst", tmp_path, [MARKERS_KEY])
    text = " ".join(page_texts(tmp_path / "out" / "markers-key.pdf"))
    assert re.findall(r"(?:One|Two) of V\S+", text) == [
        "One of V2", "Two of V2", "One of V-4", "Two of V-4",
    ]  # fmt: skip
    assert "Under each answer" in text
