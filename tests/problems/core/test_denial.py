"""“No solution”, “not invertible” and “not diagonalizable” as answers."""

import pytest
import sympy

import ltigrade
from ltigrade.exams.bank.bank import load_bank
from ltigrade.exams.drawing.variants import draw_variant
from ltigrade.exams.exam import Part
from ltigrade.exports.blanks.asking import ask
from ltigrade.notation.style import Style
from ltigrade.problems.core.canonical import NotExportable
from ltigrade.problems.problem import problem
from tests.problems.solved import assert_solved

# For each type: givens with no answer, their twin that has one, and that answer.
CASES = {
    "linear_system": ({"A": "[1 2; 2 4]", "b": "[1; 3]"}, {"A": "[1 2; 2 5]", "b": "[1; 3]"}, "[-1; 1]"),
    "inverse": ({"A": "[1 2; 2 4]"}, {"A": "[1 2; 2 5]"}, "[5 -2; -2 1]"),
    "diagonalize": ({"A": "[2 1; 0 2]"}, {"A": "[2 1; 0 3]"}, {"T": "[1 1; 0 1]", "J": "[2 0; 0 3]"}),
}
WORDINGS = {
    "linear_system": r"""no solution|No solutions.|The system is inconsistent|\text{no solution}
        |∅|\emptyset|DNE|none
        |there is no solution|x does not exist|keine Lösung|sin solución|pas de solution|nessuna soluzione
        |no solution, because rank [A b] = 2 > rank A|0 = 1, so the system has no solution|x = no solution""",
    "inverse": r"""not invertible|A is singular|non-invertible|noninvertible|det(A) = 0, so A has no inverse
        |The inverse does not exist.|A^-1 doesn't exist|singular matrix|nicht invertierbar|non inversible
        |A is not invertible (det = 0)|\text{A isn’t invertible}""",
    "diagonalize": r"""not diagonalizable|A is not diagonalisable|non-diagonalizable|defective|impossible
        |cannot be diagonalized|nicht diagonalisierbar|no es diagonalizable|A n'est pas diagonalisable
        |not diagonalizable: only one eigenvector""",
}


@pytest.mark.parametrize(
    ("type", "words"), [(type, words.strip()) for type, each in WORDINGS.items() for words in each.split("|")]
)
def test_a_wording_is_right_just_where_there_is_no_answer(type, words):
    without, twin, _ = CASES[type]
    assert ltigrade.check(type, without, words).correct
    wrong = ltigrade.check(type, twin, words)
    assert (wrong.verdict, wrong.score, wrong.mistakes) == ("incorrect", 0, ["wrongly_denied"])


@pytest.mark.parametrize(
    ("type", "words"),
    [
        ("linear_system", "no unique solution"),
        ("linear_system", "no solution or infinitely many"),
        ("linear_system", "singular"),
        ("linear_system", "not inconsistent"),
        ("inverse", "not singular"),
        ("inverse", "nonsingular"),
        ("inverse", "singular, if det = 0"),
        ("diagonalize", "not diagonalizable over R"),
        ("diagonalize", "not defective"),
    ],
)
def test_other_words_are_not_taken_for_it(type, words):
    assert ltigrade.check(type, CASES[type][0], words).verdict == "unreadable"


@pytest.mark.parametrize("type", CASES)
def test_nothing_but_the_key_tells_the_two_cases_apart(type):
    without, twin, answer = CASES[type]
    first, second = problem(type, without), problem(type, twin)
    assert (first.task(), first.fields, first.symbols()) == (second.task(), second.fields, second.symbols())
    wrong = first.check(answer)
    assert (wrong.verdict, wrong.score) == ("incorrect", 0)
    assert first.fields[0].denial not in wrong.feedback
    assert set(first.key().values()) == {first.fields[0].denial}
    assert_solved(type, without)
    with pytest.raises(NotExportable, match=first.fields[0].denial):
        ask(Part("a", type, without, 1), Style())


@pytest.mark.parametrize("other", ["", "-", "[2 1; 0 2]"])
@pytest.mark.parametrize("convention", ["x=Tz", "z=Tx"])
def test_one_box_says_it_for_all(other, convention):
    without, twin, answer = CASES["diagonalize"]
    for typed in ({"T": "not diagonalizable", "J": other}, {"T": other, "J": "does not exist"}):
        assert ltigrade.check("diagonalize", without | {"convention": convention}, typed).correct
    assert ltigrade.check("diagonalize", twin, answer | {"T": "not diagonalizable"}).score == 0


def test_with_parameters_it_must_hold_for_all_their_values():
    assert ltigrade.check("diagonalize", {"A": "[a 1; 0 a]"}, "not diagonalizable").correct
    assert ltigrade.check("diagonalize", {"A": "[1 a; 0 1]"}, "not diagonalizable").verdict == "error"
    assert ltigrade.check("diagonalize", {"A": "[1 a; 0 1]", "assume": "a > 0"}, "not diagonalizable").correct
    assert ltigrade.check("inverse", {"A": "[a 1; 1 a]"}, "singular").verdict == "incorrect"
    assert ltigrade.check("inverse", {"A": "[a 1; 1 a]"}, "[a -1; -1 a]/(a^2 - 1)").correct


def has_answer(type, given):
    A = sympy.Matrix([row.split(",") for row in given["A"].strip("[]").split(";")])
    if type == "linear_system":
        return A.rank() == A.row_join(sympy.Matrix(given["b"].strip("[]").split(";"))).rank()
    return A.det() != 0 if type == "inverse" else A.is_diagonalizable()


@pytest.mark.parametrize("type", CASES)
@pytest.mark.parametrize(
    ("solvable", "due"), [("false", {False}), ('"sometimes"', {False, True}), ("true", {True})]
)
def test_a_bank_can_ask_for_such_cases(type, solvable, due, tmp_path):
    path = tmp_path / "bank.toml"
    path.write_text(
        f'format = 1\ntitle = "T"\n[[problem]]\nid = "p"\nsolvable = {solvable}\n'
        f'[[problem.part]]\ntype = "{type}"\npoints = 1\n'
    )
    bank, found = load_bank(str(path)), set()
    for student in range(8):
        ((_, part),) = draw_variant(bank, "denial", str(student)).parts
        found.add(solved := has_answer(type, part.given))
        assert solved != (part.problem.fields[0].denial in part.problem.key().values())
    assert found == due


@pytest.mark.parametrize(
    ("type", "working"),
    [
        ("inverse", "det(A) = 0\nA^-1 = [1 0; 0 1]"),
        ("linear_system", "rank(A) = 1\nx = [1; 0]"),
        ("diagonalize", "λ = 2, 2\nT = [1 0; 0 1]"),
    ],
)
def test_working_is_checked_where_there_is_no_answer(type, working):
    result = ltigrade.check(type, CASES[type][0], "none", working=working)
    assert result.correct
    assert [line.verdict == "correct" for line in result.working] == [True, False]


def test_a_lone_request_that_inverts_a_singular_matrix_is_at_fault():
    assert ltigrade.check("inverse", CASES["inverse"][0], "[1 0; 0 1]").verdict == "error"
