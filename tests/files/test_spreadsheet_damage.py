import pytest

from ltigrade.files.spreadsheet_damage import Damaged, guarded, inspected, unconverted, unguarded


@pytest.mark.parametrize(
    "cell",
    ["2-Jan", "Jan-02", "01. Feb", "1/2/2026", "2026-01-02", "01.02.26", "2026-01-02 00:00:00", "3-déc"],
)
def test_dates_are_recognised(cell):
    assert "date" in inspected(cell).reason


@pytest.mark.parametrize(
    "cell", ["#NAME?", "#VALUE!", "#DIV/0!", "#N/A", "#¿NOMBRE?", "#ERROR!", "Err:509", "####"]
)
def test_error_values_are_recognised(cell):
    assert "error" in inspected(cell).reason


@pytest.mark.parametrize(
    "cell", ["1/2", "-1, -2", "1-2", "0.5", "2t", "decays", "marginally stable", "1/2/3", "2026"]
)
def test_answers_are_left_alone(cell):
    assert not isinstance(inspected(cell), Damaged)


@pytest.mark.parametrize("cell", ["3-Apr", "4/3/2026", "2026-03-04"])
def test_a_date_offers_the_fractions_that_make_it(cell):
    assert set(inspected(cell).readings) == {"3/4", "4/3"}


def test_rewritten_numbers():
    assert [unconverted(text) for text in ("-0,5", "-0.333333333", "0.5", "1, 2")] == [
        "-0.5",
        "-1/3",
        None,
        None,
    ]


@pytest.mark.parametrize("text", ["=1+1", "+x", "-exp(t)", "@cmd", "plain", "'t Hooft"])
def test_a_guard_stops_formulas_and_comes_off(text):
    assert guarded(text)[0] not in "=+-@"
    assert unguarded(guarded(text)) == text
