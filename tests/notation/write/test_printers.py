import pytest

from ltigrade.notation.formula import FUNCTIONS, formula
from ltigrade.notation.tree import Call, Grid, Name, Number, Words
from ltigrade.notation.write.latex import to_latex
from ltigrade.notation.write.plain import to_plain
from ltigrade.notation.write.typst import latex_to_typst


@pytest.mark.parametrize(
    ("template", "plain", "latex"),
    [
        ("x + {n}", "x - 3", "x - 3"),
        ("x - {n}", "x - (-3)", "x - (-3)"),
        ("x + {n}*y", "x - 3*y", "x - 3y"),
        ("x - {n}*{n}", "x - (-3)*(-3)", "x - (-3)(-3)"),
        ("x + {n}/2", "x - 3/2", r"x - \frac{3}{2}"),
        ("a - (b - c)", "a - (b - c)", "a - (b - c)"),
        ("{n}^k", "(-3)^k", "(-3)^{k}"),
        ("-3^k", "-3^k", "-3^{k}"),
        ("(a^b)^c", "(a^b)^c", "(a^{b})^{c}"),
        ("(e^t)^2", "exp(t)^2", "(e^{t})^{2}"),
        ("a/(b*c)", "a/(b*c)", r"\frac{a}{b c}"),
        ("a/(b/c)", "a/(b/c)", r"\frac{a}{\frac{b}{c}}"),
        ("2*3", "2*3", r"2 \cdot 3"),
        ("2*3^k", "2*3^k", r"2 \cdot 3^{k}"),
        ("2*(1/3)", "2*(1/3)", r"2 \cdot \frac{1}{3}"),
        ("1*e^t", "1*exp(t)", r"1 \cdot e^{t}"),
        ("sin(t)*x", "sin(t)*x", r"\sin(t)x"),
        ("sin(2*t)^2", "sin(2*t)^2", r"\sin^{2}(2t)"),
        ("lambda*t", "lambda*t", r"\lambda t"),
        ("e^(-t/2)", "exp(-t/2)", "e^{-t/2}"),
        ("e^(1/2*t)", "exp(1/2*t)", r"e^{\frac{1}{2}t}"),
        ("e^(t/1e-07)", "exp(t/(1e-07))", r"e^{\frac{t}{1 \times 10^{-07}}}"),
        ("-1 + pm(2*i)", "-1 ± 2*i", r"-1 \pm 2i"),
        ("v[n + 1] ~= x_1(0)", "v_(n + 1) ≈ x_1(0)", r"v_{n+1} \approx x_{1}(0)"),
        ("tuple(2, 1), tuple(3)", "(2, 1), (3)", r"(2, 1),\; (3)"),
        ("[[1, -t], [0, 1]]", "[1, -t; 0, 1]", r"\begin{bmatrix} 1 & -t \\ 0 & 1 \end{bmatrix}"),
        ("sum(a, n, 0, k)*b", "sum(a, n, 0, k)*b", r"\left(\sum_{n=0}^{k} a\right)b"),
    ],
)
def test_signs_and_brackets(template, plain, latex):
    node = formula(template, n=-3)
    assert (to_plain(node), to_latex(node)) == (plain, latex)


def test_words_stay_words():
    latex = to_latex(Words('50% of \\x_1 & "y"'))
    assert latex == r'\text{50\% of \textbackslash{}x\_1 \& "y"}'
    assert latex_to_typst(latex) == r'upright("50% of \\x_1 & \"y\"")'


def test_an_augmented_matrix_keeps_its_bar():
    grid = Grid(((Number("1"), Number("2"), Number("3")),), bar=2)
    assert to_plain(grid) == "[1, 2 | 3]"
    assert "{cc|c}" in to_latex(grid)
    assert "vline: (2,)" in latex_to_typst(to_latex(grid))


@pytest.mark.parametrize("name", sorted(FUNCTIONS))
def test_every_function_prints_all_its_arguments_in_both_languages(name):
    count = {"integral": 4, "sum": 4, "limit": 3, "derivative": 3, "where": 2, "binomial": 2}.get(name, 1)
    letters = "WXYZ"[:count]
    typst = latex_to_typst(to_latex(Call(name, tuple(map(Name, letters)))))
    assert all(letter in typst for letter in letters)
