import pytest

from ltigrade.exams.exam import Student
from ltigrade.exams.marking.scoring import mark_sheet
from ltigrade.exams.submissions.answer_files.reading import read_answer_file
from tests.exams.classroom import right, variant
from tests.exams.samples import marked, outcomes


def outcome(part, text):
    label = "tau.a" if part == "e" else f"modes.{part}"
    return outcomes(f"{label}: {text}")["abcde".index(part)]


@pytest.mark.parametrize(
    ("part", "text"),
    [
        ("a", "det(sI - A) = s^2 + 7s + 12 = 0\n(s + 3)(s + 4) = 0\n-3, -4"),
        ("a", "s^2 + 7s + 12 = 0\nλ1 = -3\nλ2 = -4"),
        ("a", "Find the eigenvalues of A.\nFinal answer: -3, -4"),
        ("b", "(-3)*(-4)\n12"),
        ("b", "The product of the eigenvalues\n(-3)*(-4)\n= 12"),
        ("b", "det A = ad - bc\n= 2 + 10\n= 12"),
        ("b", "12\n\nThanks,\nJosé\n1002"),
        ("b", "12\nJosé Muñoz"),
        ("b", "12\n1002"),
        ("b", "12\n-- \nSent from my iPhone 12"),
        ("b", "12\nViele Grüße\nJ."),
        ("b", "12\nI hope that this is right"),
        ("b", "12\nP.S. Problem 2 took me 3 hours"),
        ("b", "12  # the product"),
        ("b", "10 +\n2"),
        ("b", "ad - bc\n=> 12"),
        ("b", "\n* 12"),
        ("d", "\n- asymptotically stable\n\nHope this is fine"),
        ("c", "T = [1 1; 2 3]\nT^-1 = [3 -1; -2 1]\nso e^(At) =\n[{0};\n {1}]"),
        ("c", "Using the Laplace transform:\n\n{0}\n{1}"),
        ("d", "Both eigenvalues are negative.\nasymptotically stable\n\nBest regards\nJo"),
    ],
)
def test_the_answer_is_found_below_working_and_above_a_sign_off(part, text):
    assert outcome(part, text) == "+"


@pytest.mark.parametrize(
    ("part", "text", "expected"),
    [
        ("b", "(-3)*(-5)\n15", "-"),
        ("b", "15\nThanks", "-"),
        ("c", "T = [1 1; 2 3]\n[1 0; 0 exp(t)]", "-"),
        ("b", "12\n15", "?"),  # a right line is neither marked nor passed over
        ("b", "12\ncheck: trace = -7", "?"),
        ("b", "15\nno wait, less three", "?"),
        ("b", "12\n(1 +", "?"),
        ("b", "\n- 12", "?"),  # a bullet, or a minus sign
        ("a", "\n- -3\n- -4", "?"),
        ("a", "λ1 = -3 by the formula\nλ2 = -4", "?"),
        ("a", "-7, 12\n-3, -4", "?"),
        ("c", "1, 1\n{0}\n{1}", "?"),
        ("d", "asymptotically stable\nor maybe not", "?"),
        ("e", "1\n---\n5", "-?"),
    ],
)
def test_the_choice_of_lines_neither_costs_nor_gives_marks(part, text, expected):
    assert outcome(part, text) in expected


def test_the_working_is_kept_beside_the_answer():
    (entry,) = marked("modes.b: det = λ1 λ2\n(-3)*(-4)\n12\nThanks")[1].entries
    assert (entry.written.working, entry.written.answer) == ("det = λ1 λ2\n(-3)*(-4)", "12")
    assert entry.typed.endswith("12\nThanks")


@pytest.mark.parametrize(
    "text",
    [
        "1b) T = {T}, J = {J}",
        "1b) P = {T}\nD = {J}",
        "modes.b: T = {T}\nJ = {J}",
        "1b) The eigenvectors go in the columns.\nT = {T}\nJ = {J}",
        "1b.T: {T}\n1b.J: {J}",
        "1b T: {T}\n1b J: {J}",
        "modes b T = {T}\nmodes.b (J): {J}",
        "Problem 1\n(b)\nT: {T}\nJ: {J}",
    ],
)
def test_a_part_with_two_fields(text):
    sheet, answers = variant("s3", code=""), right("s3")
    text = text.format(T=answers["modes.b.T"], J=answers["modes.b.J"]) + "\n2)\ndet A = 1/7"
    parts = mark_sheet(Student("s3"), sheet, read_answer_file(text.encode(), sheet, "in").answers, {})
    assert [part.mark.share for part in parts[1::2]] == [1, 1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("modes.b: 3*5\nThanks to the sign rule, it is\n12", "0+000"),
        ("modes.b: 12\n--\n7", "0?000"),
        ("modes.b: 12\nS pozdravem\nPetr, 2. ročník", "0+000"),
        ("modes.b: 15\nThanks\nPS: sorry, it should be 12", "0?000"),
        ("modes.b: 15\nThanks\nPS: it took 3 hours", "0-000"),
        ("modes.d: {d}\nThanks\nPS the determinant is 12", "0?0+0"),
        ("modes.b: {b}\n{d}\nmodes.d:\nmodes.a:\nmodes.c:\ntau.a:", "0+0?0"),
        ("modes.b: 15\nmodes.d: {d}\nCorrection to modes.b: 12\nmodes.a:\nmodes.c:\ntau.a:", "0?0+0"),
        ("modes.b: {b}; so it is {d}", "0?0?0"),
        ("1b) {b}\n2) 6\n1b) {a}", "??00-"),
        ("modes.a: det = 12\nso the roots are\n{a}\nmodes.b: 15", "+-000"),  # working is no second answer
    ],
)
def test_a_line_that_is_set_aside_costs_no_marks(text, expected):
    assert outcomes(text) == expected
