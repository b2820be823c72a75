from ltigrade.documents.pages.html import blocks_html, solution_html
from ltigrade.notation.tree import Name
from ltigrade.problems.problem import problem
from ltigrade.problems.solutions.solution import Paragraph


def test_prose_is_escaped_and_a_formula_keeps_its_comma():
    html = blocks_html([Paragraph(("a <b> ", Name("x"), ", and ", Name("y"), " too"))])
    assert html == (
        '<p>a &lt;b&gt; <span class="unbroken"><math><mi>x</mi></math>,</span>'
        " and <math><mi>y</mi></math> too</p>"
    )


def test_a_solution_has_its_steps_and_plots_and_no_inline_style():
    solution = problem("expm", {"A": "[0 1; -2 -3]"}).solution(plots=True)
    html = solution_html(solution)
    assert html.count("<li>") == len(solution.steps)
    assert html.count('<figure class="plot">') == len(solution.plots) > 0
    assert " style=" not in html
    assert "<style" not in html
