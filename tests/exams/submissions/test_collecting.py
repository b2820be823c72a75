import datetime
import io
import zipfile

import pytest
from openpyxl import Workbook

from ltigrade.errors import InputError
from ltigrade.exams.submissions.submission import Unread
from ltigrade.files.spreadsheet_damage import Damaged
from tests.exams.classroom import LABELS, STUDENTS, email, everyone, right, table, wide

ROWS = wide(everyone())
NUMBERS = [("1", "a"), ("1", "b.T"), ("1", "b.J"), ("1", "c"), ("2", "")]
EXPECTED = {student: [answers] for student, answers in everyone()}


def workbook(rows):
    book, buffer = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(buffer)
    return buffer.getvalue()


def archive(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as zipped:
        for name, content in files.items():
            zipped.writestr(name, content)
    return buffer.getvalue()


def form(student, answers=None):
    return f"id: {student}\n" + "".join(
        f"{label}: {text}\n" for label, text in (answers or right(student)).items()
    )


TABLES = {
    "clean": table(ROWS),
    "UTF-16 with tabs": table(ROWS, "\t").encode("utf-16"),
    "semicolons under a title": "Quiz 1; modes\n\n" + table(ROWS, ";"),
    "columns reversed, in capitals": table(
        [[cell.upper() for cell in ROWS[0][::-1]], *(r[::-1] for r in ROWS[1:])]
    ),
    "leading zeros lost": table([[row[0].lstrip("0"), *row[1:]] for row in ROWS]),
    "names alone": table([row[1:] for row in ROWS]),
    "names under Student": table([["Student", *LABELS], *(row[1:] for row in ROWS[1:])]),
    "xlsx": workbook([[int(row[0]) if row[0].isdigit() else row[0], *row[1:]] for row in ROWS]),
    "long": table(
        [["Student", "Part", "Answer"], *([s, *pair] for s, a in everyone() for pair in a.items())]
    ),
    "long, with the label in three columns": table(
        [["id", "problem", "part", "field", "answer"]]
        + [
            [s, *[*label.split("."), ""][:3], text]
            for s, answers in everyone()
            for label, text in answers.items()
        ]
    ),
    "two fields in a cell": table(
        [["id", "modes.a", "modes.b", "modes.c", "det.a"]]
        + [[row[0], row[2], f"T = {row[3]}, J = {row[4]}", *row[5:]] for row in ROWS[1:]]
    ),
    "Google Forms": table(
        [["Timestamp", "Email Address", "Score", *(f"Your answer to {label}." for label in LABELS)]]
        + [["3/9/2026 10:00:00", email(row[0]).upper(), "0 / 5", *row[2:]] for row in ROWS[1:]]
    ),
    "the sheet's numbers": table(
        [["id", "name", "1a", "Q1(b) T", "1b.J", "Problem 1(c)", "Question 2"], *ROWS[1:]]
    ),
    "long, with the sheet's numbers": table(
        [["id", "question", "part", "answer"]]
        + [[row[0], *pair, text] for row in ROWS[1:] for pair, text in zip(NUMBERS, row[2:], strict=True)]
    ),
    "ids under an unknown heading": table([["Kto", *LABELS], *([row[0], *row[2:]] for row in ROWS[1:])]),
    "a web page named .xls": "<table>"
    + "".join("<tr>" + "".join(f"<td>{cell}" for cell in row) for row in ROWS)
    + "</table>",
    "Google Forms in Polish": table(
        [["Sygnatura czasowa", "Adres poczty", "Wynik", *LABELS]]
        + [["2026-03-09 10:00:00", email(row[0]), "0 / 5", *row[2:]] for row in ROWS[1:]]
    ),
    "Microsoft Forms in French": table(
        [["ID", "Heure de début", "Heure de fin", "Adresse de messagerie", "Nom", *LABELS, "Barème – det.a"]]
        + [
            [n, "9/3/26 10:00:00", "9/3/26 10:05:00", email(r[0]), *r[1:], 0]
            for n, r in enumerate(ROWS[1:], 7)
        ]
    ),
    "Microsoft Forms": workbook(
        [["ID", "Start time", "Completion time", "Email", "Name", "Student ID", *LABELS, "Points - det.a"]]
        + [[7, "", "", "anonymous", "", row[0], *row[2:], 0] for row in ROWS[1:]]
    ),
}


@pytest.mark.parametrize("kind", TABLES)
def test_an_ordinary_table_reads_as_the_clean_one(read, kind):
    assert read(TABLES[kind]) == (EXPECTED, "")


def test_a_table_saved_as_unicode_text(read):
    assert read(TABLES["UTF-16 with tabs"], name="in.txt") == (EXPECTED, "")


def test_answer_files_in_a_folder_or_a_zip(read):
    files = {
        f"{name}_1_assignsubmission_file_/answers.txt": form(student) for student, name in STUDENTS.items()
    }
    files["__MACOSX/._answers.txt"] = "\0\5"
    assert read(files, name="in") == read(archive(files), name="in.zip") == (EXPECTED, "")


def test_an_answer_runs_on_to_the_next_label(read):
    text = "Name: Al Ng\r\nMODES.B.T : [1 1\r\n -5 -6]\r\n\r\nmodes.b.J:\r\ndet.a:\r\n1/7\r\n"
    attempts, _ = read(text.encode("utf-16"), name="s3.txt")
    assert attempts == {"s3": [{"modes.b.T": "[1 1\n -5 -6]", "modes.b.J": "", "det.a": "1/7"}]}


def test_every_file_that_is_not_marked_is_named(read):
    files = {"s3.txt": form("s3"), "scan.pdf": "%PDF-", "notes.txt": "hello", "007.txt": form("s4")}
    attempts, notices = read(files | {"x.txt": form("nobody", right("s3"))}, name="in")
    assert list(attempts) == ["s3"]
    assert all(f"{name} awaits you" in notices for name in ("scan.pdf", "notes.txt", "007.txt", "x.txt"))


def test_an_exams_own_files_among_the_submissions_are_not_graded(read):
    files = {"s3.txt": form("s3"), "key.csv": ROWS, "quiz/exam.json": "{}", "quiz/answers.csv": ROWS}
    attempts, notices = read(files, name="in")
    assert (list(attempts), notices.count("ltigrade's own")) == (["s3"], 2)


def test_tables_and_files_in_one_folder_are_both_read(read):
    assert read({"class.csv": ROWS[:-1], "s4.txt": form("s4")}, name="in") == (EXPECTED, "")


def test_unknown_students_and_labels_are_named(read):
    rows = [["id", "name", "part", "answer"], ["s9", "Al Ng", "det.a", "1"], ["s4", "", "det.z", "1"]]
    attempts, notices = read(rows)
    assert isinstance(attempts["s4"][0]["det.a"], Unread)
    assert "line 2 (s9, Al Ng) awaits you in review.csv. The id is not on the roster, where that" in notices
    assert "line 3 was not read: the exam has no label 'det.z'" in notices


@pytest.mark.parametrize(
    "rows",
    [
        [["id", "modes.a", "Second question"], ["s3", "1", "1/7"]],
        [["id", "det.a", "Upload"], ["s3", "", "https://drive.example/scan"]],
    ],
)
def test_a_column_that_was_not_read_may_hold_the_missing_answers(read, rows):
    assert isinstance(read(rows)[0]["s3"][0]["det.a"], Unread)


def test_what_a_workbook_did_to_answers_is_noticed(read):
    row = ["s3", datetime.datetime(2026, 1, 2), "#NAME?", "=-exp(t)", "=-1/3", 0.25]
    (answers,) = read(workbook([["id", *LABELS], row]))[0]["s3"]
    assert [isinstance(text, Damaged) for text in answers.values()] == [True, True, True, False, False]
    assert (answers["modes.b.J"].readings, answers["modes.c"], answers["det.a"]) == (
        ("-exp(t)",),
        "-1/3",
        "0.25",
    )


def test_a_row_split_at_an_unquoted_comma_is_not_trusted(read):
    (answers,) = read("id,modes.a,det.a\ns3,-5, -6,1/7\n")[0]["s3"]
    assert all(isinstance(text, Damaged) for text in answers.values())


@pytest.mark.parametrize(
    ("header", "message"),
    [
        (["id", "Question 1"], "no column of answers"),
        (["id", "det.a", "DET.A"], "two columns for det.a"),
        (["id", "det.a", "mode.c"], "'mode.c'.*'modes.c'"),
    ],
)
def test_an_unclear_header_names_the_cure(read, header, message):
    with pytest.raises(InputError, match=message):
        read([header, ["s3", "1", "1"][: len(header)]])


def test_a_table_that_says_of_no_row_whose_it_is_names_the_cure(read):
    with pytest.raises(InputError, match="--id-column"):
        read([["who", "det.a"], ["me", "1"]])
