"""Historians' exports, wide and tall."""

import io
import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipewarden.formats.errors import NeedsAnswer
from pipewarden.formats.readings import find_zone, is_history, read_history
from pipewarden.formats.tables import read_table
from tests.support.stack import run_pipewarden

NOW = datetime(2026, 1, 1, tzinfo=UTC)
DENVER = ZoneInfo("America/Denver")
NOON = datetime(2024, 3, 25, 12, tzinfo=UTC)


def read(content, **options):
    table = read_table("export", content.encode() if isinstance(content, str) else content)
    assert is_history(table)
    return read_history(table, now=NOW, **options)


def rows(history):
    return sorted(
        (tag, (time - NOON) / timedelta(hours=1), value, q.name) for tag, time, value, q in history.readings
    )


@pytest.mark.parametrize(
    "text",
    [
        "Time,PT [bar],TT\n2024-03-25 12:00,61.5,8\n2024-03-25 13:00,I/O Timeout,9\n",
        "Datum;Zeit;PT (bar);TT\n25.03.2024;12:00;61,5;8\n25.03.2024;13:00;Bad;9\nSumme;;61,5;17\n",
        "Stamp,PT [bar],PT Quality,TT,TT Quality\n"
        "3/25/24 12:00 PM,61.5,Good,8,Good\n3/25/24 1:00 PM,,Bad,9,Good\n",
        "Tag,Timestamp,Value,Units\nPT,25-Mar-2024 12:00:00,61.5,bar\nPT,25-Mar-2024 13:00:00,Shutdown,bar\n"
        "TT,25-Mar-2024 12:00:00,8,\nTT,25-Mar-2024 13:00:00,9,\n",
        "time,tag,value,unit,quality\n1711368000,PT,61.5,bar,good\n1711371600,PT,,bar,bad\n"
        "1711368000,TT,8,,good\n1711371600,TT,9,,good\n",
        "Time,PT [bar],Time,TT\n2024-03-25T13:00+01:00,61.5,2024-03-25T13:00Z,9\n"
        "2024-03-25T14:00+01:00,[-11059] No Good Data For Calculation,2024-03-25T12:00Z,8\n",
    ],
)
def test_every_layout_gives_the_same_readings(text):
    found = read(text, zone=UTC)
    assert rows(found) == [
        ("PT", 0, 61.5, "GOOD"),
        ("PT", 1, None, "BAD"),
        ("TT", 0, 8, "GOOD"),
        ("TT", 1, 9, "GOOD"),
    ]
    assert (found.units, found.ignored_values) == ({"PT": "bar"}, ())


def test_a_workbook_with_a_title_and_real_dates():
    book, content = openpyxl.Workbook(), io.BytesIO()
    noon = NOON.replace(tzinfo=None)
    for row in (
        ["Station report"],
        [],
        ["Time", "PT"],
        [noon, 61.5],
        [noon + timedelta(hours=12), "Bad Input"],
    ):
        book.active.append(row)
    book.save(content)
    assert rows(read(content.getvalue(), zone=find_zone("+01:00"))) == [
        ("PT", -1, 61.5, "GOOD"),
        ("PT", 11, None, "BAD"),
    ]


@given(st.sampled_from([5, 15, 60]), st.booleans(), st.sampled_from(["%m/%d/%Y %I:%M %p", "%Y-%m-%d %H:%M"]))
def test_the_hour_that_comes_twice_is_told_by_the_order_of_the_rows(minutes, is_newest_first, pattern):
    times = [datetime(2024, 11, 3, 5, tzinfo=UTC) + timedelta(minutes=at) for at in range(0, 360, minutes)]
    lines = [f"{time.astimezone(DENVER):{pattern}},{number}\n" for number, time in enumerate(times)]
    found = read(
        "Time,PT\n" + "".join(lines[:: -1 if is_newest_first else 1]), zone=DENVER, dates="month-first"
    )
    assert [(each.time, each.value) for each in found.readings] == [(time, n) for n, time in enumerate(times)]
    assert found.warnings == ()


def test_what_cannot_be_read_is_listed_with_its_row():
    text = "Time,A,B\n2024-03-10 01:00,1,2\n2024-03-10 02:30,1,2\n2024-02-30 01:00,1,2\n"
    found = read(text + "2024-03-10 04:00,oops,2\n2054-01-01 00:00,1,2\n", zone=DENVER)
    reasons = {each.row: each.reason for each in found.rejected}
    assert ("skipped" in reasons[3], "not a date" in reasons[4], "future" in reasons[6]) == (True, True, True)
    assert ([each.row for each in found.ignored_values], len(found.readings)) == ([5], 3)


def test_an_order_of_dates_or_a_zone_is_not_guessed():
    text = "Time,PT\n01/02/2024 00:00,1\n01/03/2024 00:00,2\n"
    with pytest.raises(NeedsAnswer, match="the day or the month"):
        read(text)
    found = read(text, dates="day-first")
    assert (found.summary()["last"], found.needs_zone) == ("2024-03-01T00:00:00+00:00", True)


def test_the_metering_stations_report_reads_unedited(shared_data):
    file = shared_data / "scada/metering-station-hourly.csv"
    report = json.loads(run_pipewarden("read", file, "--timezone", "Asia/Baku", "--json").stdout)
    assert (report["kind"], report["timestamps"], report["channels"]) == ("readings", 57_327, 6)
    assert (report["first"], report["last"]) == ("2017-12-31T21:00:00+00:00", "2024-08-21T12:00:00+00:00")
    assert [each["reason"] for each in report["rejected"]] == ["The row is a total or subtotal."] * 651
