"""Downloads laid out as each platform does. Only Moodle's layout was seen on a live system."""

import io
from zipfile import ZipFile

import pytest

from ltigrade.workflows.grading.grade import grade
from tests.exams.classroom import (
    FULL,
    LABELS,
    STUDENTS,
    edit_review,
    email,
    issue,
    right,
    rows_of,
    save,
    table,
)

PDF = b"%PDF-1.7 a scan"
NAMES = STUDENTS | {"s4": "Al Ng"}
SORTED = {"007": "nezjos", "0120": "oneilzoe", "s3": "ngal", "s4": "wubo"}  # Canvas may drop accented letters
# The path of a student's file, and that of their feedback.
LAYOUTS = {
    "Moodle": ("{name}_{n}_assignsubmission_file/{file}", "{name}_{n}_assignsubmission_file/feedback.html"),
    "Moodle 3": (
        "Quiz/{name}_{n}_assignsubmission_file_/{file}",
        "{name}_{n}_assignsubmission_file/feedback.html",
    ),
    "Moodle, flat": (
        "{name}_{n}_assignsubmission_file_{file}",
        "{name}_{n}_assignsubmission_file_feedback.html",
    ),
    "Canvas": ("{sort}_{n}_90{n}_{file}", "{sort}_{n}_90{n}_feedback.html"),
    "Canvas, late": ("{sort}_LATE_{n}_90{n}_{file}", "{sort}_LATE_{n}_90{n}_feedback.html"),
    "Blackboard": (
        "Quiz_1_u{id}_attempt_2026-03-09-10-05-00_{file}",
        "Quiz_1_u{id}_attempt_2026-03-09-10-05-00_feedback.html",
    ),
    "Brightspace": (
        "{n}-88 - {name} - Mar 9, 2026 1005 AM/{file}",
        "{n}-88 - {name} - Mar 9, 2026 1005 AM/feedback.html",
    ),
    "Brightspace, flat": (
        "{n}-88 - {name}- 9 March 2026 1305 - {file}",
        "{n}-88 - {name}- 9 March 2026 1305 - feedback.html",
    ),
}


def answers(student, says="", labels=LABELS):
    return f"id: {says}\n" * bool(says) + "".join(f"{label}: {right(student)[label]}\n" for label in labels)


def place(layout, student, file="answers.txt", which=0):
    number, name = 51 + list(STUDENTS).index(student), STUDENTS[student].replace("'", "")
    return LAYOUTS[layout][which].format(id=student, name=name, sort=SORTED[student], n=number, file=file)


def zipped(files):
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def receipt(name, login, typed="There is no student submission text data for this assignment."):
    return (
        f"Name: {name} ({login})\nAssignment: Quiz 1\nDate Submitted: Monday, March 9, 2026 10:05:00 AM CET\n"
        f"Current Grade: Needs Grading\n\nSubmission Field:\n{typed}\n\nComments:\n"
        "There are no student comments for this assignment.\n\n"
        "Files:\n\tOriginal filename: a.txt\n\tFilename: a.txt\n"
    )


@pytest.fixture
def run(tmp_path):
    """Gives each student's total and pending points, unless they are missing."""

    def run(files=None, names=STUDENTS, lettered=False, **options):
        issue(tmp_path, lettered, names)
        graded = grade(tmp_path, [save(tmp_path / "in.zip", zipped(files))] if files else (), **options)
        rows = {row["id"] for row in rows_of(graded.folder / "review.csv") if row["status"] == "open"}
        assert rows >= set(graded.pending)
        return {
            s: (total, graded.pending.get(s, 0))
            for s, total in graded.totals.items()
            if s not in graded.missing
        }

    return run


ALL, HELD = (FULL, 0), (0, FULL)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_path_says_whose_a_file_is_and_where_its_feedback_goes(run, tmp_path, layout):
    assert run({place(layout, s): answers(s) for s in STUDENTS}) == dict.fromkeys(STUDENTS, ALL)
    with ZipFile(tmp_path / "grades" / "feedback.zip") as archive:
        pages = {name: archive.read(name) for name in archive.namelist()}
    folder = tmp_path / "grades" / "feedback"
    assert pages == {place(layout, s, which=1): (folder / f"{s}.html").read_bytes() for s in STUDENTS}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_wrong_id_a_scan_and_a_zip_within(run, layout):
    files = {
        place(layout, "007"): answers("007", "007"),
        place(layout, "0120"): answers("s3", "007"),
        place(layout, "s3", "scan.pdf"): PDF,
        place(layout, "s4", "work.zip"): zipped({"a/answers.m": answers("s4"), "__MACOSX/._a": "\0"}),
    }
    assert run(files) == {"007": ALL, "0120": HELD, "s3": HELD, "s4": ALL}


def test_the_student_whose_id_was_used_stays_missing(run):
    assert run({place("Moodle", "s3"): answers("s4", "s4")}) == {"s3": HELD}


def test_a_mistyped_id_that_is_nobodys_is_outranked(run):
    assert run({place("Moodle", "s3"): answers("s3", "s33")}) == {"s3": ALL}


def test_an_uploader_who_is_not_on_the_roster_by_that_name(run):
    files = {
        "Al B Ng_1_assignsubmission_file/a.txt": answers("s3", "s3"),
        "Eve Park_2_assignsubmission_file/a.txt": answers("s3", "007"),
        place("Moodle", "007"): answers("007"),
        "Participant_4_assignsubmission_file/a.txt": answers("s4", "s4"),
        "Zoë Ann O'Neil_5_assignsubmission_file/a.txt": answers("0120"),
    }
    assert run(files) == {"007": ALL, "s3": ALL, "s4": ALL, "0120": HELD}


def test_namesakes_by_their_own_ids_or_the_gradebook(run, tmp_path):
    def download(first, second):
        return {"ngal_1_91_a.txt": answers("s3", first), "ngal_2_92_a.txt": answers("s4", second)}

    assert run(download("s3", "s4"), NAMES) == {"s3": ALL, "s4": ALL}
    assert run(download("s3", ""), NAMES) == {"s3": ALL, "s4": HELD}
    assert run(download("s3", "s3"), NAMES) == {"s3": HELD, "s4": HELD}
    book = save(tmp_path / "book.csv", 'Student,ID,SIS User ID,Section\n"Ng, Al",1,s3,A\n"Ng, Al",2,s4,A\n')
    assert run(download("", ""), NAMES, gradebook=book) == {"s3": ALL, "s4": ALL}


def test_blackboards_receipt_gives_the_name_and_the_text_box(run):
    typed = "".join(f"<p>{line}</p>" for line in answers("s4").replace("1/9", "9").splitlines())
    files = {
        "Quiz_a_ng_attempt_2026-03-09-10-05-00.txt": receipt("Al Ng", "a_ng"),
        "Quiz_a_ng_attempt_2026-03-09-10-05-00_a.txt": answers("s3", labels=["det.a"]),
        "Quiz_bw_attempt_2026-03-09-10-05-00.txt": receipt("Bo Wu", "bw", typed).replace("\n", "\r\n"),
        "Quiz_jn_attempt_2026-03-09-10-05-00.txt": receipt("José Núñez", "jn", "See my email."),
    }
    assert run(files) == {"s3": (2, 0), "s4": (10, 0), "007": HELD}


def test_attempts_go_by_their_times_and_an_unread_last_one_is_not_passed_over(run, tmp_path):
    def attempt(student, time):
        return f"53-88 - {STUDENTS[student]} - Mar 9, 2026 {time}/a"

    wrong = answers("s3", labels=LABELS[:-1]) + "det.a: 9"
    files = {
        attempt("s3", "915 AM"): wrong,
        attempt("s3", "105 PM"): answers("s3"),
        "index.html": "<p>Ng, Al</p>",
    }
    assert run(files) == {"s3": ALL}
    assert rows_of(tmp_path / "grades" / "review.csv") == []
    assert run(files | {attempt("s3", "105 PM"): PDF}) == {"s3": (10, 2)}


def test_the_files_of_one_upload_add_up(run):
    def upload(*contents):
        return run({place("Moodle", "s3", f"{at}.txt"): each for at, each in enumerate(contents)})["s3"]

    blank = "".join(f"{label}:\n" for label in LABELS)
    assert upload(answers("s3"), PDF, blank) == ALL
    assert upload(answers("s3", labels=LABELS[:3]), answers("s3", labels=LABELS[3:])) == ALL
    assert upload(answers("s3", labels=LABELS[:3]), PDF) == (5, 7)
    assert upload(answers("s3"), "det.a: 9") == (10, 2)
    assert upload(blank) == (0, 0)
    assert upload("") == HELD


@pytest.mark.parametrize(
    "rows",
    [
        [LABELS, list(right("s3").values())],
        [["Part", "Answer"], *right("s3").items()],
        list(right("s3").items()),
        [[label, *text.split(",")] for label, text in right("s3").items()],
        [[line] for line in answers("s3", "s3").splitlines()],
        [line.split(",") for line in answers("s3", "s3").splitlines()],
        [["id", "s3"], *right("s3").items()],
        [["id", "name", *LABELS], ["007", "José Núñez"], ["s3", "Al Ng", *right("s3").values()]],
    ],
)
def test_a_students_own_table(run, rows):
    assert run({place("Canvas", "s3", "a.csv"): table(rows)}) == {"s3": ALL}


def test_a_students_table_cannot_answer_for_another(run):
    rows = [["id", *LABELS], ["s4", *right("s3").values()]]
    files = {place("Moodle", "s3", "a.csv"): table(rows), place("Moodle", "s4"): answers("s4")}
    assert run(files) == {"s3": HELD, "s4": ALL}


@pytest.mark.parametrize(
    "name",
    [
        "0120.txt",
        "0120 (1).TXT",
        "0120/answers.txt",
        "quiz_1_0120_final.txt",
        "ONeil_Zoe_hw1.py",
        f"{email('0120')}",
    ],
)
def test_without_a_platform_the_files_name_says_whose_it_is(run, name):
    assert run({name: answers("0120")}) == {"0120": ALL}
    assert run({name: PDF}) == {"0120": HELD}


@pytest.mark.parametrize("name", ["s4.txt", "Wu, Bo/answers.txt", "zz_bo_wu.txt"])
def test_without_a_platform_a_name_and_an_id_that_disagree_touch_nobody_else(run, name):
    assert run({"s3.txt": answers("s3"), name: answers("s4", "s3")}) == {"s3": ALL, "s4": HELD}


@pytest.mark.parametrize("text", ["Student: Al Ng\n{}", "Al Ng\nQuiz 1\n{}", "{}\nThanks,\nAl Ng"])
def test_a_name_in_the_text_says_whose_it_is(run, text):
    assert run({"homework.txt": text.format(answers("s3"))}) == {"s3": ALL}


def test_a_file_that_is_nobodys_has_a_row_until_it_is_given_to_somebody(run, tmp_path):
    assert run({"s3.txt": answers("s3"), "homework.txt": answers("s4")}) == {"s3": ALL}
    edit_review(tmp_path / "grades", "", "file", corrected_answer="s4")
    assert run() == {"s3": ALL, "s4": ALL}


def test_a_scan_is_marked_in_the_review_and_a_new_scan_afresh(run, tmp_path):
    run({"s3.pdf": PDF})
    edit_review(tmp_path / "grades", "s3", "det.a", corrected_answer="1/7")
    edit_review(tmp_path / "grades", "s3", "modes.c", score="4")
    assert run() == {"s3": (6, 5)}
    assert run({"s3.pdf": PDF + b" again"}) == {"s3": HELD}


def test_a_score_for_a_missing_student_holds_when_their_scan_turns_up(run, tmp_path):
    run({"s4.txt": answers("s4")})
    with (tmp_path / "grades" / "review.csv").open("a") as review:
        review.write("s3,,det.a,,,,,,2\n")
    assert run()["s3"] == (2, 0)
    assert run({"s3.pdf": PDF}) == {"s3": (2, 10)}


def test_a_lettered_exam_knows_its_students_by_their_uploads(run, tmp_path):
    files = {
        place("Moodle", "007"): answers("A", "A"),
        place("Moodle", "0120"): "variant: B\n" + answers("B", "77"),
        place("Moodle", "s3"): answers("B"),
    }
    assert run(files, lettered=True) == {"José Núñez": ALL, "77": ALL, "Al Ng": HELD}
    (row,) = rows_of(tmp_path / "grades" / "review.csv")
    assert row["readings"].endswith("B => 12 of 12")
    assert "Problem" not in next((tmp_path / "grades" / "feedback").glob("Al*")).read_text(encoding="utf-8")
    edit_review(tmp_path / "grades", "Al Ng", "file", corrected_answer="78 B")
    assert run(lettered=True) == {"José Núñez": ALL, "77": ALL, "78": ALL}


@pytest.mark.parametrize("folder", ["Joe Ng_9_assignsubmission_file/", "ngjoe_9_909_"])
def test_a_stranger_with_a_students_surname_and_id_does_not_give_her_a_mark(run, folder):
    files = {f"{folder}a.txt": answers("007", "s3"), place("Canvas", "s4"): answers("s4")}
    assert run(files) == {"s3": HELD, "s4": ALL}


def test_two_nameless_accounts_that_give_one_id_go_to_review(run):
    files = {f"Participant_{n}_assignsubmission_file/a.txt": answers("s3", "s3") for n in (1, 2)}
    assert run(files) == {"s3": HELD}


def test_a_strangers_row_does_not_replace_one_from_the_students_own_address(run, tmp_path):
    rows = [["id", "email", *LABELS], ["s3", email("s3"), *right("s3").values()]]
    assert run({"form.csv": table([*rows, ["s3", "x@home.example", *right("s4").values()]])}) == {"s3": ALL}
    assert [row["part"] for row in rows_of(tmp_path / "grades" / "review.csv")] == ["file"]


def test_a_file_whose_name_is_only_an_ending_is_read(run):
    assert run({place("Moodle", "s3", ".txt"): answers("s3"), ".DS_Store": "x"}) == {"s3": ALL}


def test_a_second_download_comes_after_the_first(run):
    assert run({"007.txt": answers("s3"), "007 (2).txt": answers("s4"), "007 (10).txt": answers("007")}) == {
        "007": ALL
    }


@pytest.mark.parametrize(
    ("first", "last", "expected"), [("9. März 2026", "10. März 2026", HELD), ("9-03-2026", "13-03-2026", ALL)]
)
def test_an_earlier_attempt_is_not_taken_for_the_last(run, first, last, expected):
    files = {f"5-88 - Al Ng - {day} 1005/a.txt": answers(s) for day, s in ((first, "s4"), (last, "s3"))}
    assert run(files) == {"s3": expected}
