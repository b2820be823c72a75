import errno
import os
import shutil

import pytest

from ltigrade.errors import InputError
from ltigrade.exams.marking.desk.journal import Journals
from ltigrade.exams.marking.desk.presses import Award, Awarded, Piece, RubricItem
from ltigrade.exams.marking.desk.rubrics import share_of

PIECE = Piece("s3", "det.a", "problem", "work")


def give(journals, share):
    journals.refresh()
    standing = journals.awards("s3").get(PIECE, [])
    journals.write(Awarded(PIECE, Award(share), tuple(each.press for each in standing)))


def shares(folder):
    return [each.value.share for each in Journals(folder).awards("s3").get(PIECE, [])]


def test_a_press_is_synced_before_it_is_confirmed(tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda handle: synced.append(shares(tmp_path)))
    give(Journals(tmp_path, "ana"), 0.5)
    assert synced[0] == [0.5]


def test_a_line_cut_short_anywhere_loses_nothing_else(tmp_path):
    ana = Journals(tmp_path, "Zoë")
    give(ana, 0.25)
    first = ana.path.read_bytes()
    give(ana, 0.5)
    whole = ana.path.read_bytes()
    for end in [*range(len(first), len(whole), 7), first.find("ë".encode()) + len(first) + 1, len(whole) - 1]:
        ana.path.write_bytes(whole[:end])
        before = [0.5 if end == len(whole) - 1 else 0.25]
        assert shares(tmp_path) == before
        give(again := Journals(tmp_path, "Zoë"), 1)
        assert shares(tmp_path) == [1] and ana.path.read_bytes().startswith(whole[:end])
        again.undo()
        assert shares(tmp_path) == before


def test_undo_goes_back_press_by_press_and_across_restarts(tmp_path):
    for share in (0.25, 0.5, 1):
        give(Journals(tmp_path, "ana"), share)
    for left in ([0.5], [0.25], []):
        assert Journals(tmp_path, "ana").undo()
        assert shares(tmp_path) == left
    assert Journals(tmp_path, "ana").undo() is None


def test_marks_given_apart_both_stand_until_one_replaces_them(tmp_path):
    (tmp_path / "away").mkdir()
    ana, bo = Journals(tmp_path, "ana"), Journals(tmp_path / "away", "bo")
    give(ana, 1)
    give(bo, 0)
    for name in ("bo.jsonl", "bo (1).jsonl"):
        shutil.copy(bo.path, ana.folder / name)
    assert shares(tmp_path) == [1, 0]
    give(ana, 0.5)
    assert shares(tmp_path) == [0.5]
    ana.undo()
    assert shares(tmp_path) == [1, 0]


def test_undoing_a_mark_that_another_has_replaced_brings_nothing_back(tmp_path):
    ana, bo = Journals(tmp_path, "ana"), Journals(tmp_path, "bo")
    for journals, share in ((ana, 0), (ana, 0.5), (bo, 1)):
        give(journals, share)
    ana.undo()
    assert shares(tmp_path) == [1]


def test_a_file_saved_by_an_editor_is_read(tmp_path):
    give(ana := Journals(tmp_path, "ana"), 1)
    ana.path.write_bytes(b"\xef\xbb\xbf" + ana.path.read_bytes().replace(b"\n", b"\r\n\r\n"))
    assert shares(tmp_path) == [1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"share":1', b'"share":7', "line 1 is damaged"),
        (b"{", b"\xff", "line 1 is damaged"),
        (b'"format":1', b'"format":2', "newer ltigrade"),
    ],
)
def test_damage_is_never_passed_over(tmp_path, old, new, message):
    give(ana := Journals(tmp_path, "ana"), 1)
    ana.path.write_bytes(ana.path.read_bytes().replace(old, new))
    with pytest.raises(InputError, match=message):
        Journals(tmp_path)


def test_a_full_disk_is_reported(tmp_path, monkeypatch):
    def full(handle):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"not saved.*No space"):
        give(Journals(tmp_path, "ana"), 1)


def test_a_markers_name_is_no_path(tmp_path):
    give(Journals(tmp_path, "../../ana"), 1)
    assert [path.parent for path in tmp_path.rglob("*.jsonl")] == [tmp_path / "marking"]
    assert shares(tmp_path) == [1]


@pytest.mark.parametrize(
    ("gives", "deducts", "share"),
    [
        ([], [0.25], 0.75),
        ([], [0], 1),
        ([0], [], 0),
        ([1 / 3] * 3, [], 1),
        ([0.5], [0.2], 0.3),
        ([], [0.6, 0.6], 0),
    ],
)
def test_items_add_up(gives, deducts, share):
    items = [RubricItem("", "gives", each) for each in gives] + [
        RubricItem("", "deducts", x) for x in deducts
    ]
    assert share_of(items) == share
