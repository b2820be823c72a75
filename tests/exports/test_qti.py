import math
import re
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from ltigrade.exports.qti import export_qti
from tests.exports.quizzes import exam_of, part, unzipped

A = "[0, 1; -2, -3]"


def assessment(exam):
    """Found through the manifest."""
    files = unzipped(export_qti(exam))
    manifest = ElementTree.fromstring(files["imsmanifest.xml"])
    assert {file.get("href") for file in manifest.iterfind(".//{*}file")} == set(files) - {"imsmanifest.xml"}
    trees = {name: ElementTree.fromstring(content) for name, content in files.items()}
    return trees[manifest.find(".//{*}resource[@type='imsqti_xmlv1p2']/{*}file").get("href")]


def item_of(*parts):
    (item,) = assessment(exam_of(parts)).iterfind(".//{*}item")
    return item, item.findtext(".//{*}fieldentry"), item.findtext("{*}presentation/{*}material/{*}mattext")


def listed(item):
    return {
        response.findtext("{*}material/{*}mattext"): {
            label.get("ident"): label.findtext(".//{*}mattext")
            for label in response.iterfind(".//{*}response_label")
        }
        for response in item.iterfind(".//{*}response_lid")
    }


def accepted(value, **options):
    item, _, _ = item_of(part("forward_euler", A="[0]", B=f"[{value}]", Ts="1", options=options))
    return set(listed(item)["blank2"].values())


def test_a_group_draws_one_of_its_variants():
    exam = exam_of(*([part("determinant", points=2.5, A=f"[{n}]")] for n in (1, 2, 3)), title='"A" <&> \x01')
    (group,) = assessment(exam).iterfind(".//{*}section/{*}section")
    assert (
        group.findtext(".//{*}selection_number") == "1" and group.findtext(".//{*}points_per_item") == "2.5"
    )
    assert len({item.get("ident") for item in group.iterfind("{*}item")}) == 3
    assert export_qti(exam).content == export_qti(exam).content


def test_one_number_is_a_numerical_question():
    item, kind, _ = item_of(part("determinant", A="[-2/3]"))
    low, exact, high = (float(item.findtext(f".//{{*}}{tag}")) for tag in ("vargte", "varequal", "varlte"))
    assert kind == "numerical_question" and exact == pytest.approx(-2 / 3)
    assert -0.68 < low < -0.667 < -0.666 < high < -0.65


def test_choices_are_menus():
    item, kind, _ = item_of(part("mode_behaviour", eigenvalue="-1 + 2i"))
    texts = {ident: text for menu in listed(item).values() for ident, text in menu.items()}
    assert kind == "multiple_dropdowns_question" and len(texts) == 5
    assert [texts[right.text] for right in item.iterfind(".//{*}varequal")] == ["decays", "yes"]


def test_among_boxes_only_the_right_choice_is_listed():
    item, kind, text = item_of(part("stability", A=A), part("inverse", "b", A=A))
    boxes = [list(texts.values()) for texts in listed(item).values()]
    assert kind == "fill_in_multiple_blanks_question" and "type one of: asymptotically stable, marg" in text
    assert boxes[0] == ["asymptotically stable"]
    assert [texts[0] for texts in boxes[1:]] == ["-3/2", "-1/2", "1", "0"]


def test_a_large_problem_in_three_parts_is_within_the_length_that_canvas_imports():
    large = "[1, 1, 0, 0; 0, 2, 1, 0; 0, 0, 3, 1; 0, 0, 0, 4]"
    item, _, text = item_of(*(part(type, type, A=large) for type in ("expm", "resolvent", "matrix_power")))
    assert len(text) < 16_384 and len(listed(item)) == 212


def test_a_part_that_would_pass_that_length_is_named_and_the_others_stay():
    parts = [
        part("inverse", id, A=A, statement="word " * n)
        for id, n in zip("abcd", (4000, 2000, 2000, 1), strict=True)
    ]
    _, _, text = item_of(*parts)
    assert len(text) < 16_384 and re.findall(r"<strong>\((.)\)", text) == ["b", "d"]
    first, second, _ = export_qti(exam_of(parts)).warnings
    assert first.startswith("q.a") and "shorter statement" in first
    assert second.startswith("q.c") and "a problem of its own" in second


def test_a_statement_cannot_take_a_box():
    item, _, text = item_of(part("inverse", A=A, statement="See [blank1] and <b>[blankx2]</b>."))
    assert [text.count(f"[{name}]") for name in listed(item)] == [1] * 4
    assert "See [blank1] and &lt;b&gt;[blankx2]" in text


@pytest.mark.parametrize(
    ("value", "options", "right", "wrong"),
    [
        ("2", {}, "2 2.0 2.00", "2.01 -2 1.99"),
        ("0", {}, "0 0.0 0.00", "1"),
        ("-3/4", {}, "-3/4 -0.75 -.75 -0.750", "3/4 0.75 -0.8"),
        ("2/3", {}, "2/3 0.667 .667 0.666 0.6667 0.666667", "0.7 1"),
        ("sqrt(2)*sqrt(8)/3", {}, "4/3 1.33", "1.3"),
        ("exp(-1/5000)", {}, "1.00 1 0.9998", "0.9"),
        ("1000*pi", {}, "3140 3142 3141.59", "3100"),
        ("-exp(-7)", {"decimals": 2}, "0.00 -0.00 0 -0.001", "0.01"),
        ("3/8", {"exact": True}, "3/8 0.375", "0.38"),
    ],
)
def test_spellings(value, options, right, wrong):
    texts = accepted(value, **options)
    assert set(right.split()) <= texts and not set(wrong.split()) & texts


@pytest.mark.parametrize("digits", [2, 3, 5])
def test_a_rounding_as_instructed_always_counts_and_nothing_far_off_does(digits):
    for n in range(-9, 3):
        true, texts = -math.exp(n), accepted(f"-exp({n})", digits=digits)
        places = digits - 1 - math.floor(math.log10(-true))
        assert f"{true:.{places}f}" in texts
        assert all(abs(Fraction(text) / true - 1) < 10 ** (1 - digits) for text in texts)
