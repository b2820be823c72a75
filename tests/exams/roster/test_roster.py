import io

import pytest
from openpyxl import Workbook

from ltigrade.errors import InputError
from ltigrade.exams.exam import Student
from ltigrade.exams.roster.roster import read_roster

CLEAN = "id,name,email\n007,José Núñez,jose@uni.example\n0120,Zoë O'Neil,zoe@uni.example\n"
CLASS = (Student("007", "José Núñez", "jose@uni.example"), Student("0120", "Zoë O'Neil", "zoe@uni.example"))


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "roster.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_roster(path, **options)

    return read


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Markdown fence": f"```csv\n{CLEAN}```\n",
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Linear Systems, autumn; group 2\nStudents\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "padding": CLEAN.replace(",", " , ").replace("José Núñez", "José\xa0Núñez"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "guarded ids": CLEAN.replace("007", '="007"').replace("0120", "'0120"),
    "repeated header": CLEAN.replace("0120", "id,name,email\n0120"),
    "other headings": "E-Mail Address,SURNAME,Given name,Student No.\n"
    "jose@uni.example,Núñez,José,007\nzoe@uni.example,O'Neil,Zoë,0120",
    "Moodle": "First name,Surname,ID number,Institution,Department,Email address,Course total\n"
    "José,Núñez,007,,,jose@uni.example,-\nZoë,O'Neil,0120,,,zoe@uni.example,-\n",
    "Brightspace": "OrgDefinedId,Username,Last Name,First Name,Email,End-of-Line Indicator\n"
    "#007,#jn,Núñez,José,jose@uni.example,#\n#0120,#zo,O'Neil,Zoë,zoe@uni.example,#\n",
    "two dates beside real ids": "Student ID,Enrolled,Last seen,Email,Name\n"
    "007,2026-01-05 10:00,2026-02-05 10:00,jose@uni.example,José Núñez\n"
    "0120,2026-01-05 10:00,2026-02-05 10:00,zoe@uni.example,Zoë O'Neil\n",
    "Microsoft Forms": "ID,Start time,Completion time,Email,Name,Your student ID\n"
    "1,a,b,jose@uni.example,José Núñez,007\n2,a,b,zoe@uni.example,Zoë O'Neil,0120\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_file_reads_as_the_clean_one(read, form):
    roster = read(FORMS[form])
    assert (roster.students, roster.notices) == (CLASS, ())


def test_canvas_without_its_points_row_and_test_student(read):
    roster = read(
        "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (1)\n,,,,,Manual Posting\n"
        '    Points Possible,,,,,10.00\n"Núñez, José",55,007,jose@uni.example,A,\n'
        '"Guest, Gil",56,,gil,A,\n"Student, Test",57,,3fa9,A,\n'
    )
    assert roster.students == (
        Student("007", "Núñez, José", "jose@uni.example"),
        Student("gil", "Guest, Gil"),
    )
    assert "test student" in roster.notices[0]


def test_blackboard_falls_back_on_the_username(read):
    text = "Last Name\tFirst Name\tUsername\tStudent ID\nNg\tAl\tang\t\nWu\tBo\tbwu\t09\n"
    assert read(text.encode("utf-16")).students == (Student("ang", "Al Ng"), Student("09", "Bo Wu"))


def test_gradescope_staff_are_left_out_and_named(read):
    roster = read("First Name,Last Name,SID,Email,Role\nAl,Ng,1,a@u.example,Student\nBo,Wu,,b@u.example,TA\n")
    assert [student.id for student in roster.students] == ["1"]
    assert "Bo Wu" in roster.notices[0]


def test_a_western_code_page_is_read_with_a_notice(read):
    roster = read(CLEAN.encode("cp1252"))
    assert roster.students == CLASS
    assert "--encoding" in roster.notices[0]


def test_a_named_code_page_is_used(read):
    roster = read("id,name\n1,Łukasz Dvořák\n".encode("cp1250"), encoding="cp1250")
    assert (roster.students[0].name, roster.notices) == ("Łukasz Dvořák", ())
    assert read(CLEAN, encoding="cp1250").students == CLASS
    with pytest.raises(InputError, match="no encoding 'klingon'"):
        read(CLEAN, encoding="klingon")


def test_a_workbook_with_a_cover_sheet_and_padded_numbers(read):
    book = Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Class")
    for row in (["Autumn"], [], ["ID", "Name"], [7, "Al"], [123456789012.0, "Bo"]):
        sheet.append(row)
    sheet["A4"].number_format = "000"
    assert read(saved(book)).students == (Student("007", "Al"), Student("123456789012", "Bo"))


def test_a_list_without_a_header_keeps_its_first_student(read):
    roster = read(CLEAN.partition("\n")[2])
    assert roster.students == CLASS
    assert "no header" in roster.notices[0]


def test_a_student_is_not_taken_for_the_header(read):
    roster = read("id,name,kind\nstudent1,Student 1,student\n")
    assert roster.students == (Student("student1", "Student 1"),)


def test_a_repeated_line_counts_once(read):
    roster = read(CLEAN + CLEAN.splitlines()[1])
    assert roster.students == CLASS
    assert "line 2" in roster.notices[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("id,name\n", "lists no students"),
        ("colour,shape\nred,round\n", "no column of ids"),
        ("id,name\na1,Al\nA1,Bo\n", "line 3: 'A1' is also on line 2"),
        ("name\nAl Ng\nAl Ng\n", "an id of their own"),
        ("id,name\n1,Al\n,Bo\n", "line 3.*has no id"),
        ("id,name\n1.23457E+11,Al\n", "rounded the id"),
        ("name,id\nNg, Al,1\n", "more cells than the header"),
        ('id,name\n1,"Al\n2,Bo\n3,Cy\n', "line 2: a quotation mark"),
        (b"\xd0\xcf\x11\xe0old", "Save it as .xlsx or CSV"),
        (b"PK\x03\x04cut off", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not plain text"),
    ],
)
def test_a_bad_roster_names_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "header",
    [
        "UIN,First Name,Last Name", "EMPLID,Given Name,Family Name", "Banner ID,First,Last",
        "Student #,Name,Surname", "University ID Number,Forename,Surname", "Matr.-Nr.,Vorname,Name",
        "N° étudiant,Prénom,Nom", "Número de alumno,Nombres,Apellidos", "Nr albumu,Imię,Nazwisko",
        "Öğrenci No,Adı,Soyadı", "Opiskelijanumero,Etunimi,Sukunimi", "Номер зачётки,Имя,Фамилия",
        "学生番号,名,姓", "학번,이름,성", "學號 / Student ID,名,姓",
    ],
)  # fmt: skip
def test_the_headings_of_registrars(read, header):
    roster = read(f"{header}\n650001,Jo,Bell\n650002,Min,Park\n")
    assert (roster.students, roster.notices) == (
        (Student("650001", "Jo Bell"), Student("650002", "Min Park")),
        (),
    )
    assert f"id = '{header.split(',')[0]}'" in roster.columns


@pytest.mark.parametrize(
    ("header", "row", "taken"),
    [
        ("Student ID,Student SIS ID", "50{0},0130{0}", "501"),
        ("NetID,UIN", "jb{0},0130{0}", "jb1"),
        ("Name,Kennziffer", "Jo {0},0130{0}", "Jo 1"),
        ("Email,Kennziffer", "j{0}@u.example,0130{0}", "j1@u.example"),
        ("ID,Kennziffer", "{0},0130{0}", "1"),
    ],
)
def test_a_likely_column_that_is_left_unused_is_named_and_can_be_chosen(read, header, row, taken):
    text, other = "\n".join([header, *map(row.format, "123")]), header.split(",")[1]
    roster = read(text)
    assert (roster.students[0].id, f'--id-column "{other}"' in roster.notices[0]) == (taken, True)
    roster = read(text, id_column=other)
    assert (roster.students[0].id, roster.notices) == ("01301", ())


@pytest.mark.parametrize("issued", ["Jo Bell", "j@u.example", "650001", "77123"])
def test_ids_that_were_issued_stay_the_ids(read, issued):
    header, row = ("UIN,Last Name,First Name,Kennziffer", "650001,Bell,Jo,77123")
    text = f"{header},Email\n{row},j@u.example" if "@" in issued else f"{header}\n{row}"
    assert read(text, issued=[issued]).students[0].id == issued
