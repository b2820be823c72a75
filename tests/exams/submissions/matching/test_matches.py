import pytest

from ltigrade.errors import InputError
from tests.exams.classroom import LABELS, email, everyone, wide

ROWS = wide(everyone())
EXPECTED = {student: [answers] for student, answers in everyone()}


def test_an_id_and_an_email_that_disagree_are_not_guessed_at(read):
    rows = [["id", "email", "det.a"], ["s3", email("s4"), "1"]]
    attempts, notices = read(rows)
    assert (attempts, "--id-column" in notices) == ({}, True)
    assert read(rows, id_column="Email") == ({"s4": [{"det.a": "1"}]}, "")


def test_files_for_different_parts_add_up_to_one_attempt(read):
    assert read([row[:4] for row in ROWS], [row[:2] + row[4:] for row in ROWS]) == (EXPECTED, "")


def test_a_long_table_that_repeats_every_part_is_two_attempts(read):
    rows = [["s3", label, text] for text in "12" for label in LABELS]
    assert read([["id", "part", "answer"], *rows])[0] == {
        "s3": [dict.fromkeys(LABELS, text) for text in "12"]
    }


def test_an_empty_row_replaces_nothing(read):
    assert read([*ROWS, ["s3", "Al Ng"]]) == (EXPECTED, "")


def test_an_untouched_row_is_no_submission_but_an_empty_response_is(read):
    assert read([["id", "det.a", "Timestamp"], ["s3", "", ""], ["s4", "", "2026-03-09 10:00"]])[0] == {
        "s4": [{}]
    }


@pytest.mark.parametrize(
    ("first", "second", "order"),
    [
        ("2026-03-09 10:00", "2026-03-09 09:00", "21"),
        ("3/9/2026 1:00:00 PM", "3/9/2026 11:00:00 AM", "21"),
        ("01/04/2026 10:00", "31/03/2026 10:00", "21"),
        ("2026/03/09 1:00:00 PM GMT+1", "2026/03/09 9:00:00 AM GMT+1", "21"),
        ("3/2/2026", "2/3/2026", "12"),  # either could be first, so the rows' order stands
        ("soon", "later", "12"),
    ],
)
def test_repeats_go_by_their_timestamps(read, first, second, order):
    attempts, _ = read([["Timestamp", "id", "det.a"], [first, "s3", "1"], [second, "s3", "2"]])
    assert "".join(attempt["det.a"] for attempt in attempts["s3"]) == order


def test_lettered_versions_come_from_the_variant_column(read):
    rows = [
        ["id", "Version", "det.a"],
        ["1", "b", "1"],
        ["2", "Version A", "2"],
        ["3", "C", "3"],
        ["4", "", "4"],
    ]
    attempts, notices = read(rows, lettered=True)
    assert list(attempts) == ["1", "2"]
    assert "no version 'C'" in notices
    assert "line 5 (4) awaits you in review.csv. It names no version" in notices


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["id", "name", "det.a"], ["A", "Al", "1"], ["A", "Bo", "2"]], "several students have the id A"),
        ([["id", "variant", "det.a"], ["1", "A", "1"], ["1", "B", "2"]], "on version B"),
    ],
)
def test_lettered_rows_that_conflict_are_refused(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(rows, lettered=True)
