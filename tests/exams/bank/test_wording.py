import pytest

from ltigrade.documents.terminal import blocks_text
from ltigrade.errors import InputError
from ltigrade.exams.bank.wording import word_question
from ltigrade.notation.formula import formula
from ltigrade.notation.style import Style
from ltigrade.notation.tree import Grid, Markup, Relation
from ltigrade.problems.solutions.solution import Display, Paragraph
from ltigrade.problems.solutions.statements import fill_statement
from tests.exams.banks import question_of

VALUES = {"m": formula("3"), "a": formula("-2"), "p": formula("1 + i"), "h": formula("1/2")}


def worded(*settings, style=None, **named):
    """The text of the lead, then of each part."""
    wording = word_question(question_of(*settings, **named), style or Style())
    return [blocks_text(blocks, 500) for blocks in (wording.lead, *wording.parts.values())]


def then(type, more=""):
    return f'\n[[problem.part]]\ntype = "{type}"\n{more}'


def test_prose_maths_paragraphs_and_escapes():
    text = "Mass {m} or {{ m }},\n  costs \\$5 \\{x\\} & 100% $e^{At}$\n\nThen $$x = {{a}}$$ so."
    assert fill_statement(text, VALUES) == (
        Paragraph(("Mass ", VALUES["m"], " or ", VALUES["m"], ", costs $5 {x} & 100% ", Markup("e^{At}"))),
        Paragraph(("Then",)),
        Display(Relation((Markup("x"), VALUES["a"]), ("=",))),
        Paragraph(("so.",)),
    )


@pytest.mark.parametrize(
    ("maths", "expected"),
    [
        ("{{m}} x", "{3} x"),
        ("x^{{a}}", "x^{-2}"),
        (r"\frac{m}{{m}}", r"\frac{m}{3}"),
        (r"\frac{{p}}{{m}}", r"\frac{1 + i}{3}"),
        ("y + {{a}}", r"y + {\left(-2\right)}"),
        ("{{a}}^2", r"{\left(-2\right)}^2"),
        ("2{{m}}", r"2{\left(3\right)}"),
        ("2{{h}}", r"2{\left(\frac{1}{2}\right)}"),
        ("{{m}}{{m}}", r"{3}{\left(3\right)}"),
        ("{{p}} x", r"{\left(1 + i\right)} x"),
        ("f({{p}})", "f({1 + i})"),
        ("e^{{{a}} t}", "e^{{-2} t}"),
    ],
)
def test_a_value_in_maths_is_bracketed_where_it_would_be_misread(maths, expected):
    assert fill_statement(f"${maths}$", VALUES) == (Paragraph((Markup(expected),)),)


def test_an_unclosed_dollar_is_refused():
    with pytest.raises(InputError, match="never closed"):
        fill_statement("It costs $5.", {})


def test_a_shared_given_is_printed_once_and_the_others_with_their_part():
    lead, first, second = worded('input = "step"', "eigenvalues", then("state_response"))
    assert "A =" in lead
    assert "A =" not in first + second
    assert "B =" in second
    assert "B =" not in lead + first


def test_givens_that_differ_stay_with_their_parts():
    lead, first, second = worded(part=then("expm", 'given.A = "[77]"'))
    assert "A =" not in lead
    assert "77" in second
    assert "A =" in first


def test_a_part_that_needs_no_given_still_says_what_its_system_is():
    _, _, second = worded("", "expm", then("matrix_power"))
    assert "x(k + 1)" in second
    assert "as above." in second


def test_a_hidden_given_is_not_said_to_be_above():
    _, first, second = worded('hide = ["A"]', "expm", then("matrix_power"))
    assert "x(k + 1)" in second
    assert "above" not in first + second


def test_a_problem_states_its_model_once_and_in_full():
    lead, first, second = worded('input = "step"', "expm", then("state_response"))
    assert "Bu" in lead.replace("·", "").replace(" ", "")
    assert "B =" in lead
    assert "system" not in first + second
    assert "u(t) =" in second


def test_the_models_of_two_parts_are_joined():
    lead, first, second = worded("", "controllability", then("observability"))
    assert all(piece in lead for piece in ("x′ = Ax + Bu, y = Cx", "A =", "B =", "C ="))
    assert "Consider" not in first + second


def test_a_nonlinear_model_follows_a_statement_without_one():
    lead, _ = worded('statement = "A reactor is stirred."', "equilibria")
    assert "The model is x′ = f(x" in lead


def test_a_terminal_shows_filled_in_matrices_and_numbers_plainly():
    values = {"x": Grid(((formula("1/2"),), (formula("-3"),))), "a": formula("2")}
    blocks = fill_statement("$-x = {{x}} = y$ and $e^{-{{a}}t}$", values)
    assert blocks_text(blocks) == "-x = [1/2; -3] = y and e^(-2t)"


def test_a_part_without_input_says_so_beside_one_with_an_input():
    settings = 'time = "discrete"\ninput = "step"'
    _, forced, free = worded(settings, "state_response", then("state_ratio_limit"))
    assert "input is zero" in free
    assert "input is zero" not in forced


@pytest.mark.parametrize("second", ["", then("expm"), then("zoh"), then("transfer_function")])
def test_an_own_statement_replaces_the_standard_opening(second):
    settings = "statement = 'Two levels obey $\\dot{x} = Ax + Bu$.'\ninput = \"step\""
    text = "".join(worded(settings, "state_response", second))
    assert "Consider" not in text
    assert text.count("Ax") + text.count("A·x") + text.count("A x") == 1
    assert all(given in text for given in ("A =", "B =", "x(0) =", "u(t) ="))
    assert ("is sampled with the period" in text) == ("zoh" in second)


def test_a_statement_without_an_equation_is_followed_by_the_model():
    lead, _ = worded('statement = "Two herds are counted."\ntime = "discrete"', "stability")
    assert "x(k + 1)" in lead
    assert "Consider" not in lead


def test_a_part_that_states_a_given_itself_is_not_introduced_again():
    text = "".join(worded('input = "step"', "state_response", 'statement = "With $A = {{A}}$, find $x$."'))
    assert "Consider" not in text
    assert "B =" in text


def test_a_statement_shows_a_given_in_place_of_the_standard_wording():
    lead, part = worded('statement = "A tank has the rate {A}."\ngiven.A = -7')
    assert lead.strip() == "A tank has the rate -7."
    assert "-7" not in part


def test_a_given_that_no_statement_mentions_is_printed_unless_hidden():
    settings = 'given.A = "[7 1; 0 7]"\nstatement = "A tank."'
    assert "λ = 7" in "".join(worded(settings, "eigenspace", 'statement = "Find the eigenvectors."'))
    assert "7" not in "".join(worded(settings + '\nhide = ["A"]'))


def test_a_story_does_not_give_away_the_model_that_it_asks_for():
    story = 'story = "vehicle"\ngiven = { m = 4, b = 12 }'
    text = "".join(worded(story, "state_space_model", then("transfer_function")))
    assert "mass 4 kg" in text
    assert "A =" not in text
    assert "A =" in "".join(worded(story, "transfer_function"))


def test_notation_reaches_the_statements():
    _, part = worded(
        'structure = "C1(1+2i)"', "eigenspace", 'statement = "Use {eigenvalue}."', style=Style("j")
    )
    assert "2j" in part


@pytest.mark.parametrize("type", ["cayley_hamilton", "matrix_function"])
def test_a_shared_matrix_is_introduced_once(type):
    lead, _, later = worded('given.A = "[1 2; 0 3]"', "expm", then(type, 'given.f = "x^5"'))
    assert lead.startswith("Consider the system")
    assert later.startswith("Let") and "f(x) =" in later
