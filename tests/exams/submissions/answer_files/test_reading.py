"""Labels as students type them. The first four answers are the parts of problem 1, the last is problem 2."""

import pytest
from msgspec.structs import replace

import ltigrade
from ltigrade.errors import InputError
from ltigrade.exams.drawing.variants import draw_variant
from ltigrade.exams.roster.columns import Identity
from ltigrade.exams.submissions.answer_files.reading import read_answer_file
from ltigrade.exams.submissions.answer_files.writer import writer_of
from tests.exams.banks import bank_of
from tests.exams.classroom import variant
from tests.exams.samples import outcomes

LINES = [
    "modes.{p}: {x}", "modes.{p} = {x}", "modes.{p}={x}", "modes.{p} {x}", "modes.{p}\t{x}",
    "modes.{p}) {x}", "modes.{p}. {x}", "modes.{p} - {x}", "modes.{p} -> {x}", "modes.{p} := {x}",
    "modes.{p}：{x}", "modes.{p};  {x}", "Modes {p}: {x}", "MODES.{P}: {x}", "modes_{p} = {x};",
    "modes-{p}: {x}", "modes{p}: {x}", "modes,{p}: {x}", "modes ({p}): {x}", "modes({p}) {x}",
    "modes. {p}: {x}", "[modes.{p}] {x}", "(modes.{p}) {x}", "mode.{p}: {x}", "modes.{p}\n{x}",
    "modes.{p}:\n\n{x}\n", "modes.{p} (my answer): {x}", "My result (modes.{p}): {x}",
    "Answer to modes.{p}: {x}", "  - modes.{p}: {x}", "• modes.{p}: {x}", "> modes.{p}: {x}",
    "% modes.{p}: {x}", "# modes.{p}: {x}", "## modes.{p}\n\n{x}\n", "**modes.{p}**: {x}",
    "**modes.{p}:**{x}", "*modes.{p}:* {x}", "**modes.{p}: {x}**", "modes.{p}: **{x}**",
    "`modes.{p}`: `{x}`", "modes.{p}: ${x}$", '"modes.{p}": "{x}",', "modes.{p}:\n```\n{x}\n```",
    "\\textbf{{{{modes.{p}:}}}} {x}", "\\item[modes.{p}] {x}", "1{p}) modes.{p}: {x}", "1{p}) {x}",
    "1{p}. {x}", "1{p}: {x}", "1{p} {x}", "1{P}) {x}", "1.{p} {x}", "1.{p}) {x}", "1({p}) {x}",
    "1 ({p}) {x}", "1 {p}) {x}", "1. {p}) {x}", "1) {p}) {x}", "(1{p}) {x}", "1-{p}: {x}", "1{p} = {x}",
    "1{p}){x}", "Q1{p}: {x}", "Q1 ({p}) {x}", "Problem 1({p}): {x}", "Problem 1, part {p}: {x}",
    "Aufgabe 1{p}\n{x}", "**1{p})** {x}", "### 1{p}\n{x}", "1{p}) (2 points) {x}", "1{p}) Answer: {x}",
    "({p}) {x}", "{p}) {x}", "{p}. {x}", "{p}: {x}", "Part {p}: {x}", "Part ({p})\n{x}", "{P}) {x}",
]  # fmt: skip


@pytest.mark.parametrize("line", LINES)
def test_a_label_however_it_is_typed(line):
    lines = [line.format(p=part, P=part.upper(), x=f"{{{part}}}") for part in "abcd"]
    assert outcomes("\n".join(["id: 1002", *lines, "tau.a: 5"])) == "+++++"


PARTS = "(a) {a}\n(b) {b}\n(c) {c}\n(d) {d}\n"
NAMED = "modes.a: {a}\nmodes.b: {b}\nmodes.c: {c}\nmodes.d: {d}\n"


@pytest.mark.parametrize(
    "text",
    [
        f"Problem 1\n{PARTS}Problem 2\n5",
        f"Quiz 1, EE 301\n24/12/2026\n\nProblem 1 (8 points)\n{PARTS}\nProblem 2 (1 point)\n5",
        f"# Problem 1\n\n{PARTS}\n---\n\n# Problem 2\n\n5\n",
        f"Problem 2: 5\nProblem 1:\n{PARTS}",
        f"1.\n{PARTS}2.\n5",
        f"1) {PARTS}2) 5",
        f"Question 1\n{PARTS}Question 2\n(a) 5",
        f"modes\n{PARTS}tau: 5",
        f"{NAMED}2. 5",
        f"Problem 1. A pair of modes\n{PARTS}Problem 2: A time constant\n5",
        f"#1\n{PARTS}#2\n5",
        "P1a: {a}\n---------\nP1b: {b}\n=====\n1c - {c}\n１ｄ）{d}\nP2: 5\n-----",
        "%% Problem 1\n% (a)\n% {a}\n% (b) {b}\n% (c) {c}\n% (d) {d}\n%% Problem 2\n% 5",
        f"{NAMED}tau.a: 5\n\nProblem 1\n1a) s^2 + 7s + 12 = 0\n1b) the product\nProblem 2\nA = -1/5",
        f"{NAMED}\nProblem 2\ntau.a: 5",
        f"{NAMED}tau.a:\ntau = 5",
        "1. (i) {a}\n(ii) {b}\n(iii) {c}\n(iv) {d}\n2. 5",
        "1.1) {a}\n1.2) {b}\n1.3) {c}\n1.4) {d}\n2) 5",
        "1. a) {a}  b) {b}  c) {c}  d) {d}\n2. 5",
        "1a) {a}; 1b) {b}; 1c) {c}; 1d) {d}; 2) 5",
        "modes.a: {a}, modes.b: {b}, modes.c: {c} modes.d: {d} tau.a: 5",
        "1. modes.a: {a}\n2. modes.b: {b}\n3. modes.c: {c}\n4. modes.d: {d}\n5. tau.a: 5",
        "modes.a:\nmodes.b:\nmodes.c:\nmodes.d:\ntau.a:\n\n1a) {a}\n1b) {b}\n1c) {c}\n1d) {d}\n2) 5",
        "| Part | Answer |\n|---|---|\n| 1a | {a} |\n| 1b | {b} |\n"
        "| **modes.c** | {c} |\n| 1d | {d} |\n| 2 | 5 |",
        "1a) (-3,\n-4)\n1b) (10 +\n2)\n1c) [{0};\n{1}]\n1d) {d}\n2) 5",
        "1a)\n1. Find det(sI - A)\n2. Factor it\n{a}\n1b) {b}\n1c) {c}\n1d) {d}\n2) 5",
        "% modes.a: {a}\neig(A)\n% modes.b: {b}\n% modes.c: [{0};\n%   {1}]\nx = 3;\n"
        "% modes.d: {d}\n% tau.a: 5",
        "A = [0 1; -2 -3];\nmodes.a = [{a}];  % by eig\nmodes.b = {b};\nmodes.c = {c};\n"
        "modes.d = '{d}';\ntau.a = 5;",
        f"Dear Professor,\n\nhere are my 5 answers.\n\n{NAMED}tau.a: 5\nName: José Muñoz",
        '{{\n  "modes.a": "{a}",\n  "modes.b": 12,\n  "modes.c": "{c}",\n'
        '  "modes.d": "{d}",\n  "tau.a": 5\n}}',
    ],
)
def test_a_whole_file(text):
    assert outcomes(text) == "+++++"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1a) {a}\n1b) {b}\n2) 5", "++00+"),
        ("1a) {a}\n1b) 13\n1c) [{0};\n{1}]\n2) 6\n\nThanks,\nJosé", "+-+0-"),
        ("modes.a: {a}\nmodes.b: 3*4\n12\nmodes.c:\nmodes.d:\ntau.a: 5", "++00+"),
        ("1a) {a}\n1b) 3*4\n12\n2) 5", "++00+"),
        ("# Homework 3\nJosé Muñoz\n1002\nmodes.b: 12", "0+000"),
        # Whatever may be an answer keeps the parts without one from a 0.
        ("eigenvalues -3, -4\nmodes.b: {b}\nmodes.c: {c}\nmodes.d: {d}\ntau.a: 5", "?++++"),
        ("modes.a: {a}\nmodes.b: {b}\nthird one: {c}\nmodes.d: {d}\ntau.a: 5", "+??++"),
        ("modes.a: {a}\nmodes.b: {b}\nmodes.c: {c}\nmodes.e: {d}\ntau.a: 5", "+++?+"),
        ("modes.a: {a}\nmodes.b: {b}\nmodes.c: {c}\n{d}\ntau.a: 5", "+++?+"),
        ("determinant: 12\ntau.a: 5", "????+"),
        ("Section: 2\ntau.a: 5", "0000+"),
        ("tau.a: 5\nand the determinant is 12", "?????"),
        ("Problem 1\n{a}\n{b}\nProblem 2\n5", "????+"),
        ("1) {a}\n2) {b}\n3) {c}\n4) {d}\n5) 5", "?????"),
        ("modes.a:\nmodes.b:\nmodes.c:\nmodes.d:\ntau.a:\n{a}\n{b}\n{c}\n{d}\n5", "????+"),
        ("1a) {a}\n1b) {b}\n1c) ![scan](c.png)\n1d)\n2) 5", "++??+"),
        ("1a) {a}\n1b) {b}\n1c) [{0}; {1}\nd) {d}\n2) 5", "++??+"),
        ("modes.a - 3, -4\nmodes.b: 12", "?+000"),
        ("% modes.b:\nx = 3;\ny = 12;", "0+000"),
        ("% modes.b: 3\nx = 12;", "?????"),
        ("modes.b: 12\nmodes.b: 13", "0?000"),
        ("modes.b: 13\nmodes.b: 12", "0+000"),
    ],
)
def test_blank_is_told_from_unread(text, expected):
    assert outcomes(text) == expected


@pytest.mark.parametrize("text", ["", "Hello", "{a}\n{b}\n", "x\n" * 30_000 + "1b) 12"], ids=len)
def test_a_file_without_labels_is_not_read_as_blank(text):
    with pytest.raises(InputError, match=r"no line that starts with a label|over the limit"):
        outcomes(text)


@pytest.mark.parametrize(
    "text",
    [
        "id: 1002\nname: Jo Bell",
        "% ID = 1002;\n% Name = 'Jo Bell';",
        "Name: Jo Bell, Student ID: 1002",
        "Name: Jo Bell    ID 1002",
        "Student number\t1002\nName\tJo Bell",
        "Name: Jo Bell (1002)",
        "Matrikelnummer 1002\nName: Jo Bell",
        "학번: 1002\n이름: Jo Bell",
        "id: 1002 (Jo Bell)\nname: Jo Bell",
    ],
)
def test_who_wrote_it(text):
    assert writer_of(text) == (Identity(("1002",), "Jo Bell"), "")


def test_numbers_are_those_of_the_students_own_sheet():
    """Pools give students different problems under one number."""
    sheet = variant("s3", code="")
    for questions, label in ((sheet.questions, "modes.a"), (sheet.questions[::-1], "det.a")):
        assert read_answer_file(b"1a) 7", replace(sheet, questions=questions), "in").answers == {label: "7"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ans 1(a): {a}\nSolution 1b: {b}\nAns 2: 5", "++00+"),
        ("Exercice n°1\na) {a}\nExercice n°2\n5", "+000+"),
        ("{d}\nmodes.b: {b}", "0+0?0"),
        ("Stability: {d}\nmodes.b: {b}", "0+0?0"),
        ("# tau = 5\nmodes.b: {b}", "?+???"),
        ("{a}\nmodes.a:\n{b}\nmodes.b:\n5\ntau.a:", "?????"),
        ("1a\t{a}\t2\t5", "?????"),
        ("| Part | Answer | Points |\n|---|---|---|\n| 1a | {a} | 2 |", "?????"),
        ('{{"modes.a": "{a}", "modes.b": "{b}", "tau.a": "5"}}', "??00?"),
    ],
)
def test_an_answer_out_of_its_place_is_not_given_0(text, expected):
    assert outcomes(text) == expected


ESSAY = "Two cases.\n(a) It has an integrator.\n(b) 1/K\n(c) 5"


@pytest.mark.parametrize(
    ("text", "essay", "last"),
    [
        (f"q.a:\nq.b: {ESSAY}\nq.c:", ESSAY, ""),
        (f"q.a:\nq.b: {ESSAY}\n1. first\nq.c: 7", f"{ESSAY}\n1. first", "7"),
        (f"(a)\n(b) {ESSAY}\n(c) 7", ESSAY, "7"),
        (f"(a)\n(b) {ESSAY}", ESSAY.removesuffix("\n(c) 5"), "5"),
        (
            "Jo Bell, id: 12\n(a)\n(b) (i) one\n(ii) two\n(iii) three\n(c) 7",
            "(i) one\n(ii) two\n(iii) three",
            "7",
        ),
    ],
)
def test_an_essay_keeps_its_own_list(text, essay, last):
    parts = '[[problem.part]]\ntype = "written"\nstatement = "Why?"\n[[problem.part]]\ntype = "determinant"'
    sheet = draw_variant(bank_of("", "determinant", parts), "seed", "12")
    read = read_answer_file(text.encode(), sheet, "jo.txt")
    assert read.answers == {"q.a": "", "q.b": essay, "q.c": last}
    assert {*map(type, read.answers.values())} == {str} and not read.notices


LISTS = """
[[problem]]
id = "c"
given.f = "[x2; x1 - x1^3]"
part = [{ type = "equilibria" }]

[[problem]]
id = "pick"
[[problem.part]]
type = "choice"
statement = "Which are odd?"
shuffle = false
choice = [{ text = "one", correct = true }, { text = "two" }, { text = "three", correct = true }]
"""


def test_lettered_lines_are_never_marked_wrong_for_their_letters(tmp_path):
    earned = {
        "2) a) and c)": 1, "Problem 2\n(a), (c)": 1, "2) (a) (c)": 1, "2) a) A, C": 1, "2a) A, C": 1,
        "pick.a: A\nC": 1, "pick.a: A) one\nC) three": 1, "pick.a: A. one, C. three": 1,
        "2) (a)": 0, "pick.a: A) one\nB) two": 0,
        "pick.a: A) the first\nC) three": None, "c.a:\n(a) (0,0)\n(b) (1,0)\n(c) (-1,0)": None,
    }  # fmt: skip
    (bank := tmp_path / "bank.toml").write_text(LISTS)
    ltigrade.make(bank, variants=1, out=tmp_path / "out", engine="none")
    files = [tmp_path / f"{100 + n}.txt" for n in range(len(earned))]
    for file, text in zip(files, earned, strict=True):
        wrong = "pick.a: B" if text.startswith("c.a") else "c.a: (5, 5)"
        file.write_text(f"id: {file.stem}\nvariant: A\n{wrong}\n{text}\n")
    graded = ltigrade.grade(tmp_path / "out", files)
    marks = [None if graded.pending.get(file.stem) else graded.totals[file.stem] for file in files]
    assert dict(zip(earned, marks, strict=True)) == earned


@pytest.mark.parametrize(
    ("text", "verdict"),
    [("1, no", "no"), ("Rank 1, not controllable", "not controllable"), ("rank = 1; no", "no")],
)
def test_a_rank_and_a_verdict_need_no_names(text, verdict):
    sheet = draw_variant(bank_of("", "controllability", 'ask = ["rank", "controllable"]'), "seed", "12")
    read = read_answer_file(f"q.a: {text}".encode(), sheet, "jo.txt")
    assert read.answers == {"q.a.rank": "1", "q.a.controllable": verdict}
