import cmath
from xml.etree import ElementTree
from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from ltigrade.documents.pages.mathml import to_mathml
from ltigrade.documents.terminal import formula_text
from ltigrade.notation.formula import FUNCTIONS, formula
from ltigrade.notation.tree import Call, Grid, Markup, Name, Neg, Number, Power, Product, Quotient, Sum, Words
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import problem

VALUES = {"x": 0.7 + 0.2j, "y": 1.3 + 0.1j, "e": cmath.e, "exp": cmath.exp, "cos": cmath.cos}
SIGNS = str.maketrans({"−": "-", "⋅": "*", "\u2062": "*", "\u2061": ""})

trees = st.recursive(
    st.sampled_from([Number("2"), Number("3"), Number("0.5"), Name("x"), Name("y")]),
    lambda tree: st.one_of(
        st.builds(Neg, tree),
        st.builds(Sum, st.tuples(tree, tree)),
        st.builds(Product, st.tuples(tree, tree)),
        st.builds(Quotient, tree, tree),
        st.builds(
            Power, tree, st.sampled_from([Number("2"), Neg(Number("3")), Sum((Number("1"), Number("2")))])
        ),
        st.builds(Call, st.sampled_from(["exp", "cos"]), st.tuples(tree)),
    ),
    max_leaves=7,
)


def seen(element):
    """What the eye sees, as Python. A row groups nothing, so a missing bracket changes the value."""
    parts = [seen(child) for child in element]
    if element.tag == "mfrac":
        return f"(({parts[0]})/({parts[1]}))"
    if element.tag == "msup" and parts[0] == "cos":
        return f"(lambda v: cos(v)**({parts[1]}))"
    if element.tag == "msup":
        return f"{parts[0]}**({parts[1]})"
    return (element.text or "").translate(SIGNS) + "".join(parts)


def parsed(node):
    return ElementTree.fromstring(to_mathml(node))


def visible(node):
    return "".join(parsed(node).itertext()).replace("\u2062", "").replace("\u2061", "")


@given(trees)
def test_what_is_shown_has_the_value_of_the_tree(tree):
    try:
        value = eval(to_plain(tree).replace("^", "**"), dict(VALUES))
    except (ZeroDivisionError, OverflowError):
        assume(False)
    assume(1e-6 < abs(value) < 1e6)
    assert eval(seen(parsed(tree)), dict(VALUES)) == pytest.approx(value)


@pytest.mark.parametrize(
    ("template", "text"),
    [
        ("2*3^k", "2⋅3k"),
        ("2*(1/2)", "2⋅12"),
        ("2*factorial(3)", "2⋅3!"),
        ("2*t*e^(-t/2)", "2te−t/2"),
        ("u*(k - 1)", "u⋅(k−1)"),
        ("lambda_1 <= Phi(t)", "λ1≤Φ(t)"),
        ("-1 + pm(2*i)", "−1±2i"),
    ],
)
def test_factors_never_run_together(template, text):
    assert visible(formula(template)) == text


@pytest.mark.parametrize("name", sorted(FUNCTIONS))
def test_every_function_shows_all_its_arguments(name):
    count = {"integral": 4, "sum": 4, "limit": 3, "derivative": 3, "where": 2, "binomial": 2}.get(name, 1)
    letters = "ABCD"[:count]
    math = parsed(Call(name, tuple(map(Name, letters))))
    assert set(letters) <= set(math.itertext())
    arity = {"msup": 2, "msub": 2, "mfrac": 2, "mover": 2, "munder": 2, "msubsup": 3, "munderover": 3}
    assert all(len(element) == arity[element.tag] for element in math.iter() if element.tag in arity)


def test_only_brackets_round_something_tall_stretch():
    fences = parsed(formula("cos(t)*[[1, 2], [3, 4]]")).iterfind(".//mo[@fence]")
    assert {fence.text: fence.get("stretchy") for fence in fences} == {
        "(": "false",
        ")": "false",
        "[": "true",
        "]": "true",
    }


def test_a_line_may_break_before_each_sign():
    assert ["".join(piece.itertext()) for piece in parsed(formula("x = a - b = c"))] == [
        "x=a",
        "−b",
        "=c",
    ]


def test_an_augmented_matrix_marks_the_column_after_its_bar():
    grid = Grid(((Number("1"), Number("2"), Number("3")),), bar=2)
    assert [cell.get("class") for cell in parsed(grid).iter("mtd")] == [None, None, "after-bar"]


@pytest.mark.parametrize(
    "node", [Words("<b>&"), Name("<b>&"), Call("<b>&", ()), Markup(r"\text{<b>&}"), Markup(r"\left(<b>&")]
)
def test_text_is_never_markup(node):
    assert "<b>&" in visible(node)
    assert parsed(node).find(".//b") is None


def test_an_instructors_maths_keeps_no_link():
    assert "href" not in to_mathml(Markup(r"\href{there}{x}"))
    assert visible(Markup(r"\alpha \le \frac{1}{2}")) == "α≤12"


def test_a_line_cannot_break_between_a_label_and_its_value():
    posed = problem("transfer_function", {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]"})
    (statement,) = (b for b in posed.statement() if hasattr(b, "formula"))
    pieces = ["".join(piece.itertext()) for piece in fromstring(to_mathml(statement.formula))]
    assert [piece[:3] for piece in pieces] == ["A=[", "B=[", "C=["]
    for width in range(16, 60):
        assert "C = " in formula_text(statement.formula, width)
