import ltigrade
from ltigrade.documents.pages.notebook import problem_html, solution_html
from ltigrade.problems.problem import problem

GIVEN = {"A": "[0 1; 0 0]"}


def test_a_problem_shows_its_matrix_and_no_answer():
    html = problem_html(problem("expm", GIVEN))
    assert html.count("<mtable>") == 1
    assert "Answer" not in html


def test_a_solution_shows_the_statement_and_every_step():
    solution = ltigrade.solve("expm", GIVEN)
    html = solution_html(solution)
    assert "Find the transition matrix" in html
    assert html.count("<li>") == len(solution.steps)


def test_a_result_typesets_what_was_read():
    html = ltigrade.check("expm", GIVEN, "[1 t; 0 exp(t)]")._repr_html_()
    assert "<mtd><msup><mi>e</mi><mi>t</mi></msup></mtd>" in html


def test_a_word_is_not_taken_for_a_product_of_letters():
    assert ">unstable</mi>" in ltigrade.check("stability", GIVEN, "unstable")._repr_html_()


def test_an_unreadable_answer_stays_text():
    html = ltigrade.check("expm", GIVEN, "<img src=x>")._repr_html_()
    assert "&lt;img src=x&gt;" in html
    assert "<img" not in html


def test_feedback_is_typeset():
    html = ltigrade.check("expm", GIVEN, "[t 2; 2 t]", feedback="full")._repr_html_()
    assert "<math>" in html.partition("Not correct. ")[2].partition("</p>")[0]


def test_working_shows_each_line_with_its_mark_and_reading():
    page = ["<b>First</b> the roots", "λ1 = -1, λ2 = -2", "", "v2 = [1;", "2]"]
    html = ltigrade.check("expm", {"A": "[0 1; -2 -3]"}, working=page)._repr_html_()
    prose, roots, opening, vector = html.split("<li ")[1:]
    assert "&lt;b&gt;First" in prose
    assert "<math" not in prose + opening
    assert 'aria-label="Right"' in roots
    assert "<msub><mi>λ</mi><mn>1</mn></msub>" in roots
    assert vector.startswith('value="5" data-verdict="slip"')
    assert "not an eigenvector for <span" in vector
    assert "Nothing was typed" not in html
