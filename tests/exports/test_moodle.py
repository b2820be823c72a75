import html
import re
from xml.etree import ElementTree

import pytest
from msgspec.structs import replace

from ltigrade.exams.bank.bank import bundled_banks, parse_bank
from ltigrade.exams.drawing.variants import draw_variant
from ltigrade.exports.moodle import export_moodle
from ltigrade.notation.style import Style
from tests.exports.quizzes import CLOZE, cloze_fields, exam_of, moodle_text, moodle_texts, part

A = "[0, 1; -2, -3]"


def determinant(value, **settings):
    return part("determinant", A=f"[{value}]", **settings)


@pytest.mark.parametrize(
    ("value", "options", "right", "wrong"),
    [
        ("2/3", {}, [0.667, 0.666, 0.6667], [0.7, 0.65, -0.667]),
        ("200", {}, [200], [201, 199]),
        ("12345", {}, [12345, 12300], [12000]),
        ("1/3000", {}, [0.000333], [0, 0.0003]),
        ("0", {}, [0], [0.01]),
        ("2/3", {"decimals": 1}, [0.7, 0.67], [0.5, 0.8]),
        ("3/2", {"digits": 1}, [2, 1.5], [0, 3]),
        ("2/3", {"digits": 15}, [2 / 3], [0.6666666]),
        ("3/8", {"exact": True}, [0.375], [0.3751]),
    ],
)
def test_the_margin_is_the_rounding_rule(value, options, right, wrong):
    (field,) = cloze_fields(moodle_text(determinant(value, options=options)))
    assert [x for x in right + wrong if abs(x - field.right) <= field.margin] == right


@pytest.mark.parametrize("points", [(2, 6, 0.5), (1, 0, 1), (0.001, 997, 13.37)])
def test_weights_keep_the_parts_in_proportion(points):
    types = ("stability", "inverse", "expm")
    fields = cloze_fields(moodle_text(*(part(t, t, p, A=A) for t, p in zip(types, points, strict=True))))
    weights = [sum(field.weight for field in each) for each in (fields[:1], fields[1:5], fields[5:])]
    assert min(field.weight for field in fields) >= 1 and sum(weights) < 100_000
    assert [w / sum(weights) for w in weights] == pytest.approx([p / sum(points) for p in points], abs=1e-3)


def test_a_choice_lists_every_option():
    (field,) = cloze_fields(moodle_text(part("stability", A="[0, 1; -1, 0]")))
    assert (field.right, len(field.answers)) == ("marginally stable", 3)


def test_every_box_is_as_wide_as_the_others():
    fields = cloze_fields(moodle_text(part("inverse", A="[-3, 0; 0, 1]")))
    assert len({max(map(len, field.answers)) for field in fields}) == 1


@pytest.mark.parametrize("options", [{}, {"digits": 1}, {"digits": 8}, {"decimals": 2}])
@pytest.mark.parametrize("size", [3, 4, 5])
def test_a_key_that_is_cut_to_fit_takes_every_rounding_and_nothing_new(size, options):
    rows = (
        ", ".join(f"{(7 * i + 3 * j) % 11 - 5}/{3 + i * j * 40}" for j in range(size)) for i in range(size)
    )
    asked = part(
        "forward_euler", A=f"[{'; '.join(rows)}]", B=f"[{'; '.join('1' * size)}]", Ts="1", options=options
    )
    (text,) = moodle_texts(export_moodle(exam_of([asked])))
    pairs = list(zip(cloze_fields(text), cloze_fields(moodle_text(asked)), strict=True))
    assert any(cut.right != whole.right for cut, whole in pairs)
    for cut, whole in pairs:
        shift = abs(cut.right - whole.right)
        assert cut.weight == whole.weight
        assert shift + cut.margin <= whole.margin * 1.001 and cut.margin - shift >= whole.margin * 0.89


def test_questions_fit_a_quiz_page_and_what_cannot_is_scrolled_to(browser):
    """Moodle's box holds one character more than the longest answer, and up to 15% more at random.

    The sizes in pixels are such that the 3 by 3 matrix of `nilpotent`, uncut, needs the 797 seen in Moodle.
    """

    def box(match):
        size = round((max(map(len, cloze_fields(match[0])[0].answers)) + 1) * 1.15)
        return f'<span style="display: inline-block; width: {72 + 8 * size}px">box</span>'

    def widths(questions):
        texts = moodle_texts(export_moodle(exam_of(questions)))
        bare = (re.sub(r"\\\(.*?\\\)", "M", CLOZE.sub(box, text)) for text in texts)
        page.set_content(f'<!doctype html><main style="width: 657px">{"".join(bare)}</main>')
        return page.eval_on_selector_all("main, div", "all => all.map((each) => each.scrollWidth)")

    with browser.new_page() as page:
        assert max(widths(draw_variant(bundled_banks()["sampling"], "s", "1").questions)) == 657
        assert max(widths([part("inverse", A="[3, 1, 0, 0; 1, 3, 1, 0; 0, 1, 3, 1; 0, 0, 1, 3]")])) == 657
        six = "; ".join(", ".join("3" if i == j else "0" for j in range(6)) for i in range(6))
        whole, *inner = widths([part("inverse", A=f"[{six}]")])
        assert whole == 657 < max(inner)


def test_a_long_formula_can_break_between_its_terms_and_a_short_one_cannot():
    waves = "[-1, 2, 0, 0; -2, -1, 0, 0; 0, 0, 0, 3; 0, 0, -3, 0]"
    for matrix, count in ((waves, 1), (A, 0)):
        assert moodle_text(part("expm", A=matrix)).count(r"\) \(\displaystyle {} + ") == count


def test_an_instructors_text_stays_text():
    words = "<script>x</script> & ]]> {1:SA:=y} {#1} \\(z\\) \x0b $a < b^{1:SA:=c}$"
    exported = export_moodle(exam_of([determinant(5, statement=words)], title="A/B <i>\x00"))
    (text,) = moodle_texts(exported)
    assert [field.right for field in cloze_fields(text)] == [5]
    assert "<script>" not in text and "{#1}" not in text and r"\(z" not in text
    assert "<script>x</script> & ]]> {1:SA:=y} {#1}" in html.unescape(text)
    path = ElementTree.fromstring(exported.content).findtext("question/category/text")
    assert [name.strip() for name in path.split("/")] == ["$course$", "top", "A∕B ‹i›", "1. q"]


def test_the_courses_letters_are_used():
    exam = replace(exam_of([part("diagonalize", A=A)]), style=Style(basis="P"))
    (text,) = moodle_texts(export_moodle(exam))
    assert r"\(P\) =" in text and r"\(T\)" not in text


def test_repeats_and_dropped_parts_are_left_out():
    dropped = replace(part("inverse", "b", A=A), dropped=True)
    exported = export_moodle(exam_of(*([determinant(n), dropped] for n in (1, 2, 1))))
    assert [[f.right for f in cloze_fields(text)] for text in moodle_texts(exported)] == [[1], [2]]
    assert exported.warnings == []


@pytest.mark.parametrize(
    ("pools", "draw", "names"),
    [
        ("-XYXY", 1, ["a", "b or d", "c or e"]),
        ("XXXXX", 2, ["a or c or e", "b or d"]),
        ("XX-", 2, ["a", "b", "c"]),
    ],
)
def test_a_banks_pool_gives_as_many_problems_as_on_paper_and_none_twice(pools, draw, names):
    bank = "".join(f"[[pool]]\nid = '{pool}'\ndraw = {draw}\n" for pool in sorted(set(pools) - {"-"}))
    for name, pool in zip("abcde", pools, strict=False):
        bank += f"[[problem]]\nid = '{name}'\nsize = 2\n" + f"pool = '{pool}'\n" * (pool != "-")
        bank += "[[problem.part]]\ntype = 'determinant'\n"
    sheets = [draw_variant(parse_bank(bank, "bank"), "seed", str(number)).questions for number in range(12)]
    assert sorted(row[0][3:] for row in export_moodle(exam_of(*sheets)).table[1:]) == names


@pytest.mark.parametrize(
    ("values", "row", "warning"),
    [
        (["1", "2", "1/3"], ["1. q", "2", "3"], "1 of 3 variants of q are left out, because in q.b"),
        (["1", "1/7", "1/9", "1/3"], ["1. q", "4", "1"], "is not exported: in 3 of 4 variants, it asks"),
    ],
)
def test_every_variant_in_a_pool_has_the_same_parts(values, row, warning):
    sheets = ([determinant(x), determinant(x, id="b", points=2, options={"exact": True})] for x in values)
    exported = export_moodle(exam_of(*sheets))
    assert exported.table[1:] == [row]
    assert len(exported.warnings) == 1 and warning in exported.warnings[0]
