from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ltigrade.errors import InputError
from ltigrade.notation.write.markup import latex_markup
from ltigrade.notation.write.typst import latex_to_typst


@pytest.mark.parametrize(
    ("latex", "complaint"),
    [
        (r"\input{notes}", r"\input is not allowed"),
        (r"\def\x{1}", r"\def is not allowed"),
        (r"\lamda", r"Did you mean '\lambda'"),
        (r"\text{\input x}", "plain words"),
        (r"\text{a $ b}", "plain words"),
        ("^^5cinput", "needs its argument"),
        ("x % y", "cannot stand in a formula"),
        ("#x", "cannot stand in a formula"),
        ('"x"', "cannot stand in a formula"),
        ("é", r"\text"),
        ("{x", "no matching }"),
        ("x}", "stray }"),
        ("a & b", "stray &"),
        (r"a \\ b", "stray"),
        (r"\left( x", r"no matching \right"),
        (r"\left x \right)", "followed by a bracket"),
        (r"\frac{1}", "needs its argument"),
        ("x^1^2", "Two ^"),
        ("x^2'", "Two ^"),
        (r"\begin{document} x \end{document}", "'document' is not allowed"),
        (r"\begin{bmatrix} 1 \end{pmatrix}", "no matching"),
        (r"\begin{array}{c} 1 & 2 \end{array}", "more than 1"),
        (r"\begin{array} 1 \end{array}", "needs its columns"),
        ("{" * 100 + "}" * 100, "nested"),
        ("x" * 2001, "2,000 characters"),
        (" ", "between 1"),
        ("\tau", "single quotes"),
        ("\beta", "single quotes"),
    ],
)
def test_what_would_not_set_as_a_formula_is_refused(latex, complaint):
    with pytest.raises(InputError) as caught:
        latex_markup(latex)
    assert complaint in str(caught.value)


def test_a_formula_is_kept_on_one_line():
    assert latex_markup("\\dot x =\n\n  Ax").latex == r"\dot x = Ax"


PIECES = [
    *"{}^_'&[]|(.1x\\#é",
    *(r"\\", r"\left", r"\right", r"\big", r"\sum", r"\limits", r"\sqrt", r"\frac", r"\mathrm", r"\text"),
    *(r"\begin{array}", r"\end{array}", r"\begin{cases}", r"\end{cases}", "{c|c}"),
]


@settings(max_examples=300, derandomize=True, database=None, deadline=None)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_becomes_typst_or_is_refused(text):
    with suppress(InputError):
        assert latex_to_typst(text)
