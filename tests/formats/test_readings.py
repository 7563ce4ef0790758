from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipewarden.formats.readings import Quality, QualityScheme, read_readings

NOW = datetime(2025, 1, 1, tzinfo=UTC)
GOOD_ROW = {"tag": "PT", "time": "2024-06-01T12:00:00Z", "value": 1.5}
DENVER = ZoneInfo("America/Denver")


def read(changes, **options):
    return read_readings([GOOD_ROW | changes], now=NOW, **options)


@pytest.mark.parametrize(
    "time",
    [
        *("2023-11-14T22:13:20Z", "2023-11-14t22:13:20z", "2023-11-14 23:13:20+01:00", "2023-11-14T15:13:20"),
        *("2023-11-14 22:13:20 UTC", "2023-11-14 22:13:20.000 UTC", "2023-11-14 17:13:20.000 -05:00"),
        *(1_700_000_000, 1.7e9, "1700000000", 17 * 10**11, 17 * 10**14, 17 * 10**17),
    ],
)
def test_every_spelling_of_one_time(time):
    assert read({"time": time}, zone=DENVER).readings[0].time == datetime(
        2023, 11, 14, 22, 13, 20, tzinfo=UTC
    )


@pytest.mark.parametrize(
    ("changes", "zone", "cause"),
    [
        ({"time": "2024-06-01T12:00:00"}, None, "no UTC offset"),
        ({"time": "2024-11-03T01:30:00"}, DENVER, "clocks change"),
        ({"time": "2024-03-10T02:30:00"}, DENVER, "clocks change"),
        ({"time": "01/02/2024"}, None, "neither ISO 8601"),
        ({"time": "2025-01-01T01:00:01Z"}, None, "future"),
        ({"time": 0}, None, "before 1980"),
        ({"time": None}, None, "missing"),
        ({"tag": " "}, None, "tag"),
        ({"value": "1,5"}, None, "not a number"),
        ({"value": float("nan")}, None, "not a number"),
        ({"value": None}, None, "missing"),
        ({"quality": "so-so"}, None, "quality"),
        ({"Quality": "bad"}, None, "Name it 'quality'"),
        ({"status_code": 0x80050000}, None, "Name it 'quality'"),
        ({"Good": False}, None, "Name it 'quality'"),
        ({"opcQuality": 0}, None, "Name it 'quality'"),
        ({"is_valid": False}, None, "Name it 'quality'"),
    ],
)
def test_a_bad_row_is_rejected_with_its_cause(changes, zone, cause):
    [rejected] = read(changes, zone=zone).rejected
    assert cause in rejected.reason


@pytest.mark.parametrize(
    ("quality", "scheme", "expected"),
    [
        (0, QualityScheme.OPC_UA, Quality.GOOD),
        (0x40900000, QualityScheme.OPC_UA, Quality.UNCERTAIN),  # Uncertain_LastUsableValue
        ("0x80050000", QualityScheme.OPC_UA, Quality.BAD),  # Bad_CommunicationError
        (-2147155968, QualityScheme.OPC_UA, Quality.BAD),  # the same as a signed integer
        (0, QualityScheme.OPC_DA, Quality.BAD),
        (68, QualityScheme.OPC_DA, Quality.UNCERTAIN),
        (216, QualityScheme.OPC_DA, Quality.GOOD),  # local override
        (0, QualityScheme.SPARKPLUG, Quality.BAD),
        (500, QualityScheme.SPARKPLUG, Quality.UNCERTAIN),  # stale
        (192, None, Quality.GOOD),  # every scheme agrees
        (0, None, Quality.UNCERTAIN),
        ("BadSensorFailure", None, Quality.BAD),
        (None, None, Quality.GOOD),
    ],
)
def test_quality_follows_the_scheme(quality, scheme, expected):
    assert read({"quality": quality}, scheme=scheme).readings[0].quality == expected


ANYTHING = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.lists(st.integers())


@given(
    st.lists(
        ANYTHING | st.dictionaries(st.sampled_from([*GOOD_ROW, "quality"]), ANYTHING).map(GOOD_ROW.__or__)
    )
)
def test_every_row_is_either_read_or_rejected(rows):
    batch = read_readings([*rows, GOOD_ROW], now=NOW)
    assert len(batch.readings) + len(batch.rejected) == len(rows) + 1
    assert batch.readings[-1].value == 1.5


def test_a_unit_in_the_row_is_not_ignored_silently():
    [warning] = read({"unit": "psi"}).warnings
    assert "not read: 'unit'" in warning


def test_two_values_for_one_time_give_a_warning_and_a_plain_repeat_does_not():
    [warning] = read_readings([GOOD_ROW, GOOD_ROW, GOOD_ROW | {"value": 2}], now=NOW).warnings
    assert "another value in row 3." in warning


def test_a_reading_stored_as_uncertain_needs_no_value():
    assert read({"quality": 0, "value": None}).readings[0][2:] == (None, Quality.UNCERTAIN)
