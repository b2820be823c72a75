import shutil
import zipfile

import pytest
from openpyxl import load_workbook

from ltigrade import InputError, grade, make
from tests.exams.classroom import rows_of
from tests.scans.paper import BANK

WIDE = "id,modes.a,modes.b,modes.c\n"  # worth 2, 3 and 5


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    home = tmp_path_factory.mktemp("marks")
    (home / "quiz.toml").write_text(BANK)
    (home / "class.csv").write_text("id,name\n007,Ada Lovelace\n1002,Bo Li\n1003,Cy Young\n")
    for name, roster, variants in (("named", True, None), ("listed", True, 2), ("open", False, 2)):
        options = {"roster": home / "class.csv" if roster else None, "variants": variants}
        make(home / "quiz.toml", out=home / name, seed=1, engine="none", **options)
    return home


@pytest.fixture
def home(made, tmp_path):
    return shutil.copytree(made, tmp_path / "home")


def saved(home, text, name="marks.csv", encoding="utf-8"):
    (home / name).write_text(text, encoding=encoding)
    return home / name


def test_the_form_is_filled_in_and_blanks_stay_pending(home):
    folder = home / "named"
    with pytest.raises(InputError, match="No mark is filled in yet"):
        grade(folder, marks=folder / "marks.xlsx")
    book = load_workbook(folder / "marks.xlsx")
    sheet = book.active
    assert [cell.value for cell in sheet[1]] == ["id", "name", "modes.a", "modes.b", "modes.c"]
    assert [float(rule.formula2) for rule in sheet.data_validations.dataValidation] == [2, 3, 5]
    sheet["C2"], sheet["D2"], sheet["E2"], sheet["C3"], sheet["D3"] = 2, "=1+0.5", 0.5, 0, 3
    sheet["E2"].number_format = "0%"
    book.save(folder / "marks.xlsx")
    graded = grade(folder, marks=folder / "marks.xlsx")
    assert (graded.totals, graded.pending) == ({"007": 6, "1002": 3, "1003": 0}, {"1002": 5})
    assert (graded.missing, rows_of(graded.folder / "review.csv")) == (("1003",), [])
    assert "Without a mark yet, and so pending: 1002 modes.c." in graded.warnings

    make(home / "quiz.toml", roster=home / "class.csv", out=folder, engine="none")
    again = grade(folder, points={"modes.c": 10})
    assert (again.totals["007"], [change.label for change in again.changes]) == (8.5, ["modes.c"] * 2)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (
            "Quiz 1\n\nMatrikelnummer;modes.a (2 points);MODES.B /3;modes.c;Total\n"
            "max;2;3;5;10\n7;2;1,5;4/5;7,5\n",
            "cp1252",
        ),
        ("Name\t1a\t1b\t1c\nLovelace, Ada\t100%\t1.5\t4\n", "utf-16"),
        (
            "id,part,score\n007,modes.a,2\n007,modes.b,1.5\n007,modes.c,4\n007,modes.c,4.0\n1002,modes.a,\n",
            "utf-8",
        ),
        ("student,problem,part,points\n007,modes,a,2\n007,modes,b,1.5\n007,1,c,4\n", "utf-8-sig"),
        ("id,modes.a,modes.b.T,modes.b.J,modes.c\n007,2,1,0.5,4\n1002,absent,-,,\n", "utf-8"),
    ],
)
def test_marks_in_any_saved_form(home, text, encoding):
    graded = grade(home / "named", marks=saved(home, text, encoding=encoding))
    assert (graded.totals["007"], graded.pending, graded.missing) == (7.5, {}, ("1002", "1003"))


def test_a_percentage_in_an_ods_file_is_no_number_of_points(home):
    def cell(kind, value, shown):
        return (
            f'<table:table-cell office:value-type="{kind}" office:value="{value}">'
            f"<text:p>{shown}</text:p></table:table-cell>"
        )

    rows = (
        cell("string", "id", "id") + cell("string", "modes.c", "modes.c"),
        cell("float", 7, 7) + cell("percentage", 0.5, "50%"),
    )
    names = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    body = f'<office:spreadsheet><table:table table:name="M">{table}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(home / "m.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f"<office:document-content {names}><office:body>{body}</office:body></office:document-content>",
        )
    assert grade(home / "named", marks=home / "m.ods").totals["007"] == 2.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WIDE + "007,2,4,5", r"line 2: the mark for modes\.b is '4'. Give points from 0 to 3"),
        (WIDE + "007,-1,,", "from 0 to 2"),
        (WIDE + "007,1/2,,", "from 0 to 2"),
        (WIDE + "007,01. Mai,,", "into a date"),
        (WIDE + "007,1,5,3,5", "more cells than the header"),
        (WIDE + "008,1,1,1", "line 2: whose marks these are .008. is not clear"),
        (WIDE + "007,1,,\n7,2,,", "line 2 and .*line 3 give 007 two marks for modes.a"),
        ("id,modes.a,modes.b,mods.c\n007,1,1,1", "none for 'modes.c'"),
        ("id,part,score\n007,modes.d,1", "there is no part 'modes.d'"),
        ("id,name\n007,Ada", "no column of marks"),
    ],
)
def test_a_mark_that_is_not_clear_stops_the_grading(home, text, message):
    with pytest.raises(InputError, match=message):
        grade(home / "named", marks=saved(home, text))
    assert not (home / "named" / "grades").exists()


def test_marks_join_typed_answers_and_the_review_goes_first(home):
    folder = home / "named"
    one = saved(home, "id,part,score,comment\n007,modes.c,1,Show <your> working.\n")
    other = saved(home, "id,modes.a,modes.a comment\n1002,0.5,Late\n", "other.csv")
    graded = grade(folder, folder / "key.csv", marks=[one, other])
    assert (graded.totals, graded.pending) == ({"007": 6, "1002": 8.5, "1003": 10}, {})
    assert "Show &lt;your&gt; working." in (graded.folder / "feedback" / "007.html").read_text(
        encoding="utf-8"
    )
    with (graded.folder / "review.csv").open("a") as review:
        review.write("007,,modes.c,,,,,,2,,,\n")
    again = grade(folder, folder / "key.csv")
    assert again.totals == {"007": 7, "1002": 8.5, "1003": 10}
    assert "For 007, review.csv goes before the table of marks in: modes.c." in again.warnings


@pytest.mark.parametrize(
    "text", [WIDE + "007,2,1.5,0\n1002,1,3,5", WIDE + "007,2,3,5", "id,part,score\n007,modes.a,2"]
)
def test_marks_given_as_answers_are_not_graded_to_zeros(home, text):
    with pytest.raises(InputError, match=r"holds marks, and not answers.*--marks"):
        grade(home / "named", saved(home, text))


def test_wrong_answers_are_not_taken_for_marks(home):
    graded = grade(home / "named", saved(home, "id,modes.a,modes.c\n007,0,0\n1002,0,0\n"))
    assert graded.missing == ("1003",)


def test_lettered_versions_with_a_class_list(home):
    folder = home / "listed"
    assert [cell.value for cell in load_workbook(folder / "marks.xlsx").active["A"]] == [
        "id",
        "007",
        "1002",
        "1003",
    ]
    key = next(row for row in rows_of(folder / "key.csv") if row["id"] == "B")["modes.a"]
    typed = saved(home, f'id,variant,modes.a\n7,B-2,"{key}"\n999,B,"{key}"\n', "typed.csv")
    graded = grade(folder, typed, marks=saved(home, "id,variant,modes.c\n1002,a,4\n"))
    assert (graded.totals, graded.missing) == ({"007": 2, "1002": 4, "1003": 0}, ("1003",))
    assert "(999) awaits you" in " ".join(graded.warnings)
    assert [(row["name"], row["variant"]) for row in rows_of(graded.folder / "grades.csv")] == [
        ("Ada Lovelace", "B"),
        ("Bo Li", "A"),
        ("Cy Young", ""),
    ]
    with pytest.raises(InputError, match="007 is on version A here, but on B"):
        grade(folder, marks=saved(home, "id,variant,modes.c\n007,A,4\n"))


def test_lettered_versions_without_one_take_whoever_is_marked(home):
    graded = grade(
        home / "open", marks=saved(home, "id,part,score\nx1,modes.a,2\nX1,modes.b,3\nx2,modes.a,1\n")
    )
    assert (graded.totals, graded.pending) == ({"x1": 5, "x2": 1}, {"x1": 5, "x2": 8})
