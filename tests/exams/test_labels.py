import re

from ltigrade.exams.drawing.variants import draw_variant
from ltigrade.exams.labels import file_name, labels
from tests.exams.banks import bank_of


def test_a_label_names_the_field_only_where_there_are_several():
    bank = bank_of(type="eigenvalues", part='[[problem.part]]\ntype = "diagonalize"\nid = "basis"')
    assert [label.text for label in labels(draw_variant(bank, "s", "1"))] == ["q.a", "q.basis.T", "q.basis.J"]


def test_an_ordinary_id_is_its_own_file_name():
    assert all(file_name(text) == text for text in ("007", "AB", "j.doe+x@example.edu", "s_1-2"))


def test_other_ids_get_safe_names_of_their_own():
    ids = ["a/b", "a\\b", "a b", "a_b", "../x", "..", "CON", "nul.txt", "José", "Jose", "李", "王", "x" * 120]
    names = [file_name(text) for text in ids]
    assert len({name.lower() for name in names}) == len(ids)
    assert all(re.fullmatch(r"\w[\w-]{0,99}", name, re.ASCII) for name in names)
    assert "CON" not in names
