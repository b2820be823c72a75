"""From each platform's export as the roster, through `make` and `grade`, to the file that goes back."""

import pytest
from openpyxl import Workbook

from ltigrade.errors import InputError
from ltigrade.workflows.grading.grade import grade
from ltigrade.workflows.making.make import make
from tests.exams.classroom import email, everyone, issue, rows_of, save, wide

BANK = """
title = "Quiz 1"
[[problem]]
id = "p"
  [[problem.part]]
  type = "eigenvalues"
  points = 2.5
"""
# The three students are right, unreadable and missing. {} stands for their cells.
EXPORTS = {
    "canvas.csv": (
        "\ufeffStudent,ID,SIS User ID,SIS Login ID,Section,Homework (11),Quiz 1 (12),Final Score\n"
        ",,,,,,Manual Posting,\n    Points Possible,,,,,10.00,2.50,(read only)\n"
        '"Núñez, José",51,007,jn,A,9.00,{},90.00\n"Ng, Al",52,008,an,A,EX,{},\n"Wu, Bo",53,009,bw,A,N/A,{},\n'
        '"Student, Test",54,,3fa9,A,,,\n'
    ),
    "canvas-semicolons.csv": (
        "LastName;FirstName;ID;SIS Login ID;Section;Quiz 1 (12)\r\n    Points Possible;;;;;2,50\r\n"
        "Núñez;José;51;jn;A;{}\r\nNg;Al;52;an;A;{}\r\nWu;Bo;53;bw;A;{}\r\n"
    ),
    "moodle.csv": (
        "First name,Last name,ID number,Email address,Assignment: Quiz 1 (Real),Course total (Real)\n"
        "José,Núñez,,j@u.example,{},-\nAl,Ng,,a@u.example,{},-\nBo,Wu,,b@u.example,{},-\n"
    ),
    "blackboard.xls": (
        '"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Total [Total Pts: up to 2.5 Score] |1"\t'
        '"Quiz 1 [Total Pts: 2.5 Score] |2"\r\n"Núñez"\t"José"\t"jn"\t"007"\t""\t"{}"\r\n'
        '"Ng"\t"Al"\t"an"\t""\t""\t"{}"\r\n"Wu"\t"Bo"\t"bw"\t"009"\t""\t"{}"\r\n'
    ),
    "brightspace.csv": (
        "OrgDefinedId,Username,Quiz 1 Points Grade <Numeric MaxPoints:2.5>,End-of-Line Indicator\r\n"
        "#007,#jn,{},#\r\n#008,#an,{},#\r\n#009,#bw,{},#\r\n"
    ),
    "gradescope.csv": (
        "First Name,Last Name,SID,Email,Role,Quiz 1\nJosé,Núñez,007,j@u.example,Student,{}\n"
        "Al,Ng,008,a@u.example,Student,{}\nBo,Wu,009,b@u.example,Student,{}\n"
    ),
}


# Where the export has other columns, which an import would set back.
UPLOADS = EXPORTS | {
    "canvas.csv": (
        "\ufeffStudent,ID,SIS User ID,SIS Login ID,Section,Quiz 1 (12)\n"
        ",,,,,Manual Posting\n    Points Possible,,,,,2.50\n"
        '"Núñez, José",51,007,jn,A,{}\n"Ng, Al",52,008,an,A,{}\n"Wu, Bo",53,009,bw,A,{}\n'
        '"Student, Test",54,,3fa9,A,\n'
    ),
    "moodle.csv": (
        "First name,Last name,ID number,Email address,Assignment: Quiz 1 (Real)\n"
        "José,Núñez,,j@u.example,{}\nAl,Ng,,a@u.example,{}\nBo,Wu,,b@u.example,{}\n"
    ),
    "blackboard.xls": (
        '"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Quiz 1 [Total Pts: 2.5 Score] |2"\r\n'
        '"Núñez"\t"José"\t"jn"\t"007"\t"{}"\r\n"Ng"\t"Al"\t"an"\t""\t"{}"\r\n"Wu"\t"Bo"\t"bw"\t"009"\t"{}"\r\n'
    ),
    "gradescope.csv": EXPORTS["gradescope.csv"].replace("Role,", "").replace("Student,", ""),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_upload_has_the_students_and_our_column_alone(tmp_path, name):
    def export(*cells, of=UPLOADS):
        return of[name].format(*cells).encode("utf-16" if name.endswith(".xls") else "utf-8")

    roster, exam = save(tmp_path / name, export("", "1", "", of=EXPORTS)), tmp_path / "exam"
    make(save(tmp_path / "bank.toml", BANK), roster=roster, seed="s", out=exam, engine="none")
    first, second, _ = rows_of(exam / "key.csv")
    answers = save(tmp_path / "in.csv", [["id", "p.a"], [first["id"], first["p.a"]], [second["id"], "(("]])
    full = "2,5" if "semicolons" in name else "2.5"
    graded = grade(exam, answers, gradebook=roster)
    assert graded.upload.read_bytes() == export(full, "", "")
    assert any("pending" in warning and second["id"] in warning for warning in graded.warnings)
    assert grade(exam, zeros=True).upload.read_bytes() == export(full, "0", "0")


@pytest.fixture
def upload(tmp_path):
    """Gives the upload's lines and the warnings, for a class in which everyone has all 12 points."""
    issue(tmp_path)
    answers = save(tmp_path / "in.csv", wide(everyone()))

    def upload(export, **options):
        graded = grade(tmp_path, answers, gradebook=save(tmp_path / "export.csv", export), **options)
        return graded.upload.read_text(encoding="utf-8").splitlines(), "\n".join(graded.warnings)

    return upload


@pytest.mark.parametrize("export", ["id,Homework\ns3,7\n", "id,Test,Exam\ns3,,\n"])
def test_a_column_is_not_guessed_at(upload, export):
    with pytest.raises(InputError, match="--column"):
        upload(export)


def test_a_column_is_named_or_added(upload):
    export = "Username,Last Name,Test Points Grade,Exam Points Grade,End-of-Line Indicator\n#us3,Ng,,,#\n"
    assert upload(export, column="exam")[0][1] == "#us3,12,#"
    assert upload(export, column="Resit")[0] == [
        "Username,Resit Points Grade,End-of-Line Indicator",
        "#us3,12,#",
    ]


def test_another_maximum_is_pointed_out_or_scaled_to(upload):
    export = "Username,Quiz 1 [Total Pts: 100] |9\ns3,\n"
    lines, warnings = upload(export)
    assert (lines[1], "--scale" in warnings) == ("s3,12", True)
    assert upload(export, scale=True)[0][1] == "s3,100"


def test_an_unknown_maximum_is_pointed_out_and_a_given_one_is_kept(upload, tmp_path):
    export = "id,Aufgabe: Quiz 1 (Punkte),Aufgabe: Test (Punkte)\ns3,-,3\n"
    lines, warnings = upload(export)
    assert (lines[1], "--out-of" in warnings) == ("s3,12", True)
    lines, warnings = upload(export, out_of=100)
    assert (lines[1], "--out-of" in warnings) == ("s3,100", False)
    assert grade(tmp_path).upload.read_text().splitlines()[1] == "s3,100"
    assert (
        "has 'Quiz 1 [Total Pts: 50]' out of 50" in upload("id,Quiz 1 [Total Pts: 50]\ns3,\n", out_of=10)[1]
    )


def test_a_grading_worksheet_in_any_language_keeps_what_moodle_asks_for(upload):
    export = (
        "ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Bewertung kann geändert werden,"
        "Zuletzt geändert (Abgabe),Zuletzt geändert (Bewertung),Feedback als Kommentar\n"
        f'Teilnehmer/in7,Al Ng,{email("s3")},Zur Bewertung abgegeben,,"24,00",Ja,-,-,Gut\n'
    )
    assert upload(export, scale=True)[0] == [
        "ID,Vollständiger Name,E-Mail-Adresse,Bewertung,Zuletzt geändert (Bewertung)",
        f"Teilnehmer/in7,Al Ng,{email('s3')},24,-",
    ]


def test_rows_that_do_not_fit_are_unchanged_and_named(upload):
    lines, warnings = upload("id,name,Quiz 1\ns3,=1+1,\ns4,Bo,EX\nzz,Cy,3\n")
    assert lines[1:] == ["s3,'=1+1,12", "s4,Bo,EX", "zz,Cy,3"]
    assert all(
        fact in warnings for fact in ("(zz, Cy)", "excused in upload.csv: s4", "upload.csv: 007, 0120")
    )


def test_namesakes_get_no_mark_by_name(upload):
    lines, warnings = upload("id,name,Quiz 1\n1,Al Ng,\n2,Al Ng,\n3,Wu Bo,\n")
    assert (lines[1:], "matched by name" in warnings) == (["1,Al Ng,", "2,Al Ng,", "3,Wu Bo,12"], True)


def test_a_workbook_comes_back_as_csv(tmp_path):
    issue(tmp_path)
    book = Workbook()
    book.active.append(["Email address", "Assignment: Quiz 1 (Real)"])
    book.active.append([email("s3"), "-"])
    book.save(tmp_path / "export.xlsx")
    graded = grade(tmp_path, save(tmp_path / "in.csv", wide(everyone())), gradebook=tmp_path / "export.xlsx")
    assert graded.upload.read_text().splitlines()[1] == f"{email('s3')},12"
    assert "upload.csv is from an earlier grading" in grade(tmp_path, tmp_path / "in.csv").warnings[0]
