from ltigrade import make
from ltigrade.exams.store import load_exam
from ltigrade.scans.store import Scans
from ltigrade.workflows.desk.sorting import assign


def test_a_name_is_found_with_or_without_its_punctuation(home):
    (home / "class.csv").write_text("id,name\n1,Lars O'Neill\n2,Min-Jun Kim\n")
    options = {"roster": home / "class.csv", "variants": 2, "engine": "typst", "scannable": True}
    make(home / "quiz.toml", out=home / "exam", **options)
    exam, scans = load_exam(home / "exam"), Scans(home / "exam")
    for typed, student in (("oneill", "1"), ("minjun", "2"), ("o'neill", "1"), ("min jun", "2")):
        assign(exam, scans, "A", typed)
        assert scans.student_of("A") == student
