from ltigrade import solve
from ltigrade.documents.terminal import formula_text, solution_text
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Markup


def test_a_matrix_is_laid_out_in_columns_beside_its_name():
    assert formula_text(formula("A^2 = [[1, -10], [lambda_1, 2*e^(-t)]]")).splitlines() == [
        "A² = ⎡  1      -10 ⎤",
        "     ⎣ λ₁  2e^(-t) ⎦",
    ]


def test_a_fraction_as_a_coefficient_does_not_look_like_a_denominator():
    assert formula_text(formula("R_3 - 2/3*R_1")) == "R₃ - (2/3)·R₁"


def test_an_instructor_s_maths_loses_its_commands():
    assert formula_text(Markup(r"\dot{x} = \frac{1}{m + 1}\lambda x")) == "x′ = 1/(m + 1)λ x"


def test_a_solution_keeps_to_the_width():
    text = solution_text(solve("expm", {"A": "[-2 3 -1; -2 -6 1; 0 2 -4]"}), width=72)
    assert max(map(len, text.splitlines())) <= 72
