import ltigrade
from ltigrade.documents.notebook import problem_html, result_html, solution_html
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
    html = result_html(ltigrade.check("expm", GIVEN, "[1 t; 0 exp(t)]"))
    assert "<mtd><msup><mi>e</mi><mi>t</mi></msup></mtd>" in html


def test_a_word_is_not_taken_for_a_product_of_letters():
    assert ">unstable</mi>" in result_html(ltigrade.check("stability", GIVEN, "unstable"))


def test_an_unreadable_answer_stays_text():
    html = result_html(ltigrade.check("expm", GIVEN, "<img src=x>"))
    assert "&lt;img src=x&gt;" in html
    assert "<img" not in html
