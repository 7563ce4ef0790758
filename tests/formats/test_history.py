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
from pipewarden.formats.readings import QualityScheme, find_zone, is_history, read_history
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


@pytest.mark.parametrize(
    ("text", "scheme"),
    [
        (  # Wonderware
            "DateTime,TagName,Value,vValue,Quality,QualityDetail,OPCQuality\n"
            "2024-03-25 12:00:00.0000000,PT,61.5,61.5,0,192,192\n"
            "2024-03-25 13:00:00.0000000,PT,0,0,1,24,24\n",
            None,
        ),
        ("DateTime,TagName,Value,Quality\n2024-03-25 12:00,PT,61.5,0\n2024-03-25 13:00,PT,0,1\n", "opc_ua"),
        (  # PI
            "tag,time,value,status,questionable,substituted\n"
            "PT,25-Mar-24 12:00:00,61.5,0,False,False\nPT,25-Mar-24 13:00:00,0,0,True,False\n",
            "opc_ua",
        ),
        (
            "Time,PT,Good,Questionable\n2024-03-25 12:00,61.5,True,False\n2024-03-25 13:00,0,False,False\n",
            None,
        ),
        (  # Honeywell
            "Tagname,Timestamp,Value,Confidence\n"
            "PT,25-MAR-2024 12:00:00,61.5,100\nPT,25-MAR-2024 13:00:00,0,0\n",
            None,
        ),
        (  # Ignition
            "path,value,quality,t_stamp\nPT,61.5,Good,1711368000000\nPT,0,Error_Configuration,1711371600000\n",
            None,
        ),
        ("Time,PT,PT.Status\n2024-03-25 12:00,61.5,192\n2024-03-25 13:00,0,24\n", None),
        (
            "Time,PT,Valve,PT Quality,Valve Quality\n"
            "2024-03-25 12:00,61.5,Open,Good,Bad\n2024-03-25 13:00,0,Shut,Bad,Good\n",
            None,
        ),
    ],
)
def test_each_historians_way_to_doubt_a_value(text, scheme):
    found = rows(read(text, zone=UTC, scheme=scheme and QualityScheme(scheme)))
    assert [(*each, quality == "GOOD") for *each, quality in found] == [
        ("PT", 0, 61.5, True),
        ("PT", 1, 0, False),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Time,A,Time,Valve,Time,B\n2024-03-25 12:00,1,2024-03-25 09:00,Open,2024-03-25 13:00,2\n",
        "A,Read at,B,Seen at\n1,2024-03-25 12:00,2,2024-03-25 13:00\n",
        ",A,,B\n2024-03-25 12:00,1,2024-03-25 13:00,2\n",
        "Gas day,Timestamp,A,B\n2024-03-25,2024-03-25 12:00,1,\n2024-03-25,2024-03-25 13:00,,2\n",
        "Time,Run time,A,B,Status\n2024-03-25 12:00,1:30,1,,Running\n2024-03-25 13:00,2:30,,2,Stopped\n",
        "Time,A,Quality,B,Quality\n20240325120000,1,Good,,Good\n20240325130000,,Good,2,Good\n",
        "Data Source,Time,Value\nA,3/25/2024 12:00:00 PM,1\nB,3/25/2024 1:00:00 PM,2\n",
        "TagID,TagName,Time,Value\n7,A,2024-03-25 12:00,1\n8,B,2024-03-25 13:00,2\n",
    ],
)
def test_a_value_keeps_its_own_tag_and_time(text):
    assert rows(read(text, zone=UTC)) == [("A", 0, 1, "GOOD"), ("B", 1, 2, "GOOD")]


@pytest.mark.parametrize(
    ("header", "hours", "needs_zone"),
    [("Time (UTC+04:00)", -4, False), ("UTC time", 0, False), ("Time (UTC-07:00) Mountain Time", 0, True)],
)
def test_a_zone_in_the_header(header, hours, needs_zone):
    found = read(f"{header},PT\n2024-03-25 12:00,1\n")
    assert (rows(found)[0][1], found.needs_zone) == (hours, needs_zone)


def test_a_name_is_not_taken_for_a_flag():
    found = read("Time,Badger,Badger Quality,Gas quality\n2024-03-25T12:00Z,61,Good,38.5\n")
    assert rows(found) == [("Badger", 0, 61, "GOOD"), ("Gas quality", 0, 38.5, "GOOD")]


def test_an_unknown_unit_is_not_mixed_with_another():
    found = read("Tag,Time,Value,Unit\nP,2024-03-25T12:00Z,61,bar\nP,2024-03-25T13:00Z,800,counts\n")
    assert (rows(found), [each.row for each in found.ignored_values]) == ([("P", 0, 61, "GOOD")], [3])
