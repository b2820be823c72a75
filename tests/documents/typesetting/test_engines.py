"""Both engines set the same text and formulas, within the margins."""

import re

import pytest
from pypdfium2 import PdfDocument

from ltigrade.documents.booklets import blocks_pdf
from ltigrade.documents.typesetting.choice import with_engine
from ltigrade.documents.typesetting.content import Working
from ltigrade.documents.typesetting.embedded import Typst
from ltigrade.documents.typesetting.engine import Source
from ltigrade.documents.typesetting.lines import break_formula
from ltigrade.documents.typesetting.tex import Tex
from ltigrade.documents.typesetting.tex_glyphs import tex_glyph
from ltigrade.documents.typesetting.widths import width
from ltigrade.errors import InputError
from ltigrade.notation.tree import Grid, Number, Quotient, Words
from ltigrade.notation.write.commands import CHARACTERS, LIMIT_OPERATORS, OPERATORS
from ltigrade.notation.write.markup import latex_markup
from ltigrade.problems.solutions.solution import Display, Paragraph
from tests.documents.pdfs import ENGINES, need, overfull_pages, page_texts
from tests.documents.typesetting.test_lines import WIDE, modes

NO_FONT_HAS = "\U0010fff0"  # for private use
MATHS = [
    *(f"a \\{name} b" for name in (*CHARACTERS, *OPERATORS, *LIMIT_OPERATORS)),
    r"\dot x_1'' + \sum\limits_{n=0}^\infty \frac12 \sqrt[3]{x} \le \|x\|_2 \bigl( x \Bigr]",
    r"{}^2 x^λ ≤ −1.",
    r"\mathbb{R}^n \mathcal L \mathbf{x}_\mathrm{in} \mathit{ab} A^\mathsf{T}",
    r"\boldsymbol\mu \operatorname{sgn}",
    r"\vec v \bar\lambda \ddot{x} \tilde x",
    r"\hat x \widehat{x} \underline{x} \dfrac{1}{2} \tfrac{}{2} \binom nk",
    r"\begin{cases} 1 & t \ge 0 \\[2pt] 0 & \text{else, 5\% \#é} \\ \end{cases} \, x",
    r"a \: \; \! \ ~ \quad \qquad b",
    r"\begin{vmatrix} a \\ b & c \end{vmatrix} \left\{ \begin{array}{r|rr} 1 & 2 \end{array} \right.",
    r"[0, 1) a/b @ ?",
    r"\begin{bmatrix} & \begin{bmatrix} 1 \\ 2 \end{bmatrix} \\[2pt] {}[a] & \\ \end{bmatrix}",
    r"\displaystyle \begin{pmatrix} 1 \end{pmatrix} \begin{Bmatrix} 1 \end{Bmatrix}",
    r"\textbf{a} \textit{b} \mbox{c} *",
]


@pytest.fixture(params=ENGINES)
def engine(request):
    need(request.param)
    return request.param


def test_every_allowed_command_is_set(engine):
    formulas = [latex_markup(latex) for latex in MATHS]
    pdf = blocks_pdf("Maths", [("", [*map(Display, formulas), Paragraph(tuple(formulas[-13:]))])], engine).pdf
    assert "else, 5% #é" in " ".join(page_texts(pdf))


def test_text_stays_text(engine):
    words = r"""R&D 100% a_b #1 \input{x} $5 ~ ^ *b* `c` <<a>> @x // "q" [y] a--b Zoë Łukasz Çağrı ß"""
    (page,) = page_texts(blocks_pdf(words, [(words, [Paragraph((words, "\x00\n\n", "end"))])], engine).pdf)
    assert page.replace(" ", "").count(words.replace(" ", "")) == 4  # with the footer


def test_nothing_runs_off_the_page(engine):
    blocks = [Display(node) for node, _ in WIDE.values()]
    blocks += [Display(Number("7" * 300)), Paragraph(("W" * 200, " and ", modes(20), ". So."))]
    assert overfull_pages(blocks_pdf("T" * 120, [("Wide", blocks)], engine).pdf) == []


def test_a_formula_far_wider_than_its_estimate_is_scaled(engine):
    formulas = [latex_markup(r"a\qquad " * 19 + "b"), Words("W" * 56)]
    assert all(width(formula) < 0.9 * 44 for formula in formulas)
    blocks = [Display(formula) for formula in formulas]
    assert overfull_pages(blocks_pdf("Wide", [("", blocks)], engine).pdf) == []


@pytest.mark.parametrize(
    "block",
    [
        Paragraph(("Words. " * 12,)),
        Display(Grid(((Quotient(Number("1"), Number("2")),),) * 6)),
    ],
    ids=["words", "matrices"],
)
def test_typst_keeps_a_short_answer_on_one_page_and_breaks_a_long_one(block):
    typst = Typst()

    def pages(count):
        working = Working(
            (), (Paragraph(("First",)), *[block] * count, Paragraph(("Last",))), "a", "", [], True
        )
        body = "#v(235mm) Above\n" + typst.fill("working", working=working)
        pdf = typst.compile(typst.document(body, paper="a4", size=10, duplex=False), {}).pdf
        assert overfull_pages(pdf) == []
        return [[word for word in ("First", "Last") if word in page] for page in page_texts(pdf)]

    assert pages(2) == [[], ["First", "Last"]]
    first, *_, last = pages(60)
    assert (first, last) == (["First"], ["Last"])


def test_typst_keeps_a_headings_points_on_the_right_however_its_line_ends():
    typst = Typst()
    body = "".join(f"#problem[{'on ' * count}][points]" for count in range(24, 36))
    with PdfDocument(typst.compile(typst.document(body, paper="a4", size=10, duplex=False), {}).pdf) as pdf:
        text = pdf[0].get_textpage()
        lefts = [text.get_charbox(start)[0] for start, _ in iter(text.search("points").get_next, None)]
    assert lefts == pytest.approx([508] * 12, abs=3)


@pytest.mark.parametrize("field", ["__class__", "_replace", "index.__self__"])
def test_own_templates_reach_nothing_inside_python(field, tmp_path):
    (tmp_path / "latex").mkdir()
    (tmp_path / "latex" / "working.tex").write_text(f"<< working.labels >> << working.{field} >>")
    with pytest.raises(InputError, match="unsafe"):
        Tex(tmp_path).fill("working", working=Working((), (), "a", "", [], True))


@pytest.mark.parametrize(
    ("made", "body"),
    [(Tex, r"\mbox{%s}" % ("W" * 48)), (Typst, "#box(width: 200mm)[%s]" % ("W" * 48))],
    ids=ENGINES,
)
def test_an_overfull_line_would_be_seen(made, body):
    need(made.name)
    engine = made()
    assert overfull_pages(
        engine.compile(engine.document(body, paper="a4", size=10, duplex=False), {}).pdf
    ) == [1]


def test_broken_lines_fit_without_scaling():
    need("latex")
    tex, lines = Tex(), [line for node, _ in WIDE.values() for line in break_formula(node, 44)]
    body = "".join(rf"\sbox0{{$\displaystyle {line.latex}$}}\the\wd0\par " for line in lines)
    pdf = tex.compile(tex.document(Source(body), paper="a4", size=10, duplex=False), {}).pdf
    ems = [float(points) / 10 for points in re.findall(r"([\d.]+)pt", " ".join(page_texts(pdf)))]
    assert ems == pytest.approx([line.width for line in lines], rel=0.2)
    assert max(ems) < 45.7


def test_tex_sets_every_character_that_it_claims():
    need("latex")
    claimed = " ".join(c for c in map(chr, range(0xA1, 0x2C00)) if tex_glyph(c))
    text = " ".join(
        page_texts(blocks_pdf("Nguyễn Thị Phương Ỷ ỹ", [("", [Paragraph((claimed,))])], "latex").pdf)
    )
    assert "Nguyễn Thị Phương Ỷ ỹ" in text
    assert "U+" not in text


def test_a_glyph_that_no_font_has_is_named_and_warned_of(engine):
    pdf, (warning,) = blocks_pdf(f"A{NO_FONT_HAS}", [], engine)
    assert "[U+10FFF0]" in page_texts(pdf)[0]
    assert "U+10FFF0" in warning
    _, (warning,) = with_engine(engine, f"é{NO_FONT_HAS}", lambda chosen: None)
    assert "U+10FFF0" in warning
    assert "é" not in warning


def test_auto_takes_tex_unless_typst_has_more_of_the_letters():
    need("latex")
    assert with_engine("auto", "Nguyễn", lambda chosen: chosen.name) == ("latex", [])
    name, (warning,) = with_engine("auto", "Иван", lambda chosen: chosen.name)
    assert name == "typst"
    assert "TeX cannot print И" in warning


def test_without_tex(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert with_engine("auto", "", lambda chosen: chosen.name) == ("typst", [])
    with pytest.raises(InputError, match="pdflatex is not installed"):
        blocks_pdf("Title", [], "latex")
