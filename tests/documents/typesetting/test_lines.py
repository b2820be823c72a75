import pytest

from ltigrade.documents.typesetting.lines import break_formula
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Grid, Name, Number, Sum


def modes(count, first=1):
    return Sum(tuple(formula(f"{n + 100}*t*e^(-{n + 1}*t)") for n in range(first, first + count)))


def grid(size, count):
    return Grid(
        tuple(tuple(modes(count, count * (size * i + j) + 1) for j in range(size)) for i in range(size))
    )


WIDE = {
    "sum": (formula("x(t) = {a}", a=modes(25)), 25),
    "chain": (formula("x = {a} = {b} => y = {c}", a=modes(5), b=modes(5, 6), c=modes(9, 11)), 19),
    "list": (formula("x = {a}, y = {b}", a=modes(5), b=modes(12, 6)), 17),
    "factor": (formula("x = -2*cos(t)*{a}*step(t)", a=modes(15)), 15),
    "subtracted": (formula("1 - {a}", a=modes(15)), 15),
    "numerator": (formula("{a}/(s + 1)", a=modes(15)), 15),
    "evaluated": (formula("where(x*{a}, t = 0) + {a}^2", a=modes(15)), 15),
    "span": (formula("span({a}, {b})", a=modes(6), b=modes(6, 7)), 12),
    "matrices": (formula("X = {a}*{a}*{a}", a=grid(3, 1)), 9),
    "entries": (formula("X = {a}", a=grid(3, 4)), 36),
    "columns": (formula("X = {a}", a=grid(6, 6)), 216),
}


@pytest.mark.parametrize("name", WIDE)
def test_a_wide_formula_is_broken_and_keeps_its_terms(name):
    node, count = WIDE[name]
    lines = break_formula(node, 40)
    text = " ".join(line.latex for line in lines)
    assert max(line.width for line in lines) <= 40
    assert len(lines) > 1 or "array" in text
    assert all(f"{n + 100}t e^{{-{n + 1}t}}" in text for n in range(1, count + 1))


def test_a_subtracted_sum_keeps_its_brackets():
    text = " ".join(line.latex for line in break_formula(WIDE["subtracted"][0], 40))
    assert r"- \Bigl( 101t" in text
    assert text.endswith(r"\Bigr)")


def test_equals_signs_stand_under_each_other():
    first, second = break_formula(formula("x = {a} = {a}", a=modes(5)), 40)
    assert first.latex.startswith("x {} = 101")
    assert second.latex.startswith(r"\phantom{x} {} = 101")


def test_what_fits_or_cannot_be_broken_is_one_line():
    assert [line.latex for line in break_formula(Name("x"), 40)] == ["x"]
    assert [line.width for line in break_formula(Number("1" * 200), 40)] == [100]
