"""Whatever a parser is given, it gives a result or names the fault. What we write, we read back.

PIPEWARDEN_FUZZ_ROUNDS multiplies the number of damaged inputs.
"""

import io
import json
import math
import os
import random
import re
import zipfile
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import openpyxl
import orjson
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipewarden.bridge import config
from pipewarden.bridge.payloads import rows_of
from pipewarden.engine.bayesnet import Node
from pipewarden.engine.errors import InputError
from pipewarden.formats._headers import split_header
from pipewarden.formats._text import decode
from pipewarden.formats.bif import read_bif, write_bif
from pipewarden.formats.errors import FormatError
from pipewarden.formats.geodata import read_geodata
from pipewarden.formats.listings import read_listing, read_sheets
from pipewarden.formats.openpsa import read_open_psa
from pipewarden.formats.pomdp import read_pomdp
from pipewarden.formats.properties import PROPERTIES
from pipewarden.formats.readings import (
    find_zone,
    is_history,
    read_history,
    read_line_protocol,
    read_metrics,
    read_readings,
)
from pipewarden.formats.sensor_problem import read_sensor_problem
from pipewarden.formats.tables import read_table
from pipewarden.formats.xmlbif import read_xmlbif, write_xmlbif
from tests.formats.geodata_samples import geojson, kml, line, placemark, shapefile_parts, zipped
from tests.formats.test_listings import CLEAN
from tests.formats.test_model_files import LEAK, RELIEF
from tests.formats.test_pomdp_files import CELLS
from tests.support.brute_force import random_network

ROUNDS = int(os.environ.get("PIPEWARDEN_FUZZ_ROUNDS", "1"))
NOW = datetime(2025, 1, 1, tzinfo=UTC)
ODD_WORDS = [
    *("", " ", "0", "-1", "1e999", "-1e308", "1e308", "1e-999", "nan", "inf", "9" * 20, "9" * 400),
    *("9" * 5000, "0" * 5000 + "1", "²", "٣", "½", "1/0", "\0", "\n", '"', "\\ud800", "é" * 300, "[" * 2000),
    *("null", "true", "[]", "{}", "0001", "9999", "24", "60", "99:99", "%", "..", "/"),
]
ODD_VALUES = [None, True, "", "a", "\0", "\ud800", -1, 0, 10**400, 1e308, math.nan, [], [[]], {}, {"a": []}]


def damaged_text(text, chance):
    words = re.findall(r"\d+\.\d+|[^\W_]+|.", text, re.S)
    for _ in range(chance.randint(1, 3)):
        at = chance.choice(
            [at for at, word in enumerate(words) if word[:1].isalnum() or chance.random() < 0.2]
        )
        words[at] = chance.choice(ODD_WORDS if chance.random() < 0.7 else words)
    return "".join(words)[: chance.randrange(len(text)) if chance.random() < 0.05 else None]


def damaged_json(value, chance):
    """Still JSON, with a value of another kind somewhere."""
    if not isinstance(value, dict | list) or not value or chance.random() < 0.15:
        return chance.choice(ODD_VALUES)
    copy = value.copy()
    key = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
    copy[key] = damaged_json(value[key], chance)
    return copy


def damaged(sample, chance):
    if isinstance(sample, str):
        return damaged_text(sample, chance).encode()
    if chance.random() < 0.3:
        return damaged(json.dumps(sample), chance)
    return json.dumps(damaged_json(sample, chance)).encode()


def workbook_parts():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in (["Line", "Day", "Depth"], ["A", datetime(2024, 2, 1), 0.16], [None, "=1+1", 2]):  # noqa: DTZ001
        book.active.append(row)
    book.active["C2"].number_format = "0.0%"
    book.active.merge_cells("A2:A3")
    book.save(buffer)
    with zipfile.ZipFile(buffer) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "docProps" not in name}


WORKBOOK, SHAPEFILE = workbook_parts(), shapefile_parts([[[(5e5, 0), (5e5, 999)]]], crs=32612)


def workbook_with(part):
    return WORKBOOK[part].decode(), lambda content: read_table("a.xlsx", zipped(WORKBOOK | {part: content}))


def history(content):
    table = read_table("a.csv", content)
    is_history(table)
    return read_history(table, now=NOW, zone=find_zone("America/Denver"))


def listing(content):
    return read_listing(read_sheets("a.csv", content))


def mqtt(content):
    settings = config.Mqtt(name="", host="", topics=[], precision="s")
    try:
        rows = list(rows_of(settings, "site/pt", content, NOW, is_retained=False))
    except FormatError as error:
        pytest.fail(f"A message is passed on, never refused: {error}")
    orjson.dumps(rows)  # as the spool does
    if any(str(row["value"]).startswith("Not read") for row in rows):
        raise FormatError


def metrics(content):
    try:
        items = [json.loads(content)]
    except (ValueError, RecursionError) as error:
        raise FormatError from error
    if read_metrics(items, now=NOW).rejected:
        raise FormatError


def line_protocol(content):
    if read_line_protocol(content.decode(), now=NOW, precision="s").rejected:
        raise FormatError


def bridge_file(content):
    Path("bridge.toml").write_bytes(content)
    return config.load(Path("bridge.toml"))


METRIC = {"name": "gas", "tags": {"site": "A"}, "fields": {"p": 6.1, "quality": 192}, "timestamp": 1700000000}
READING = {"name": "p", "value": 1.5, "quality": "good", "ts": "2024-03-10T01:00:00"}
BRIDGE = """server = { url = "http://localhost:8000", token = "t", spool = "s", spool_mb = 5 }
opcua = [{ name = "A", endpoint = "opc.tcp://localhost:4840", nodes = { PT = "ns=2;s=PT" } }]
[[mqtt]]
name = "B"
host = "localhost"
port = 1883
topics = ["site/#"]
timezone = "America/Denver"
"""
PARSERS = {
    "listing": (CLEAN, listing),
    "listing in feet": (
        "Odometer [ft],Feature,Wall [in],Depth [in],Length [in],Orientation [deg],Latitude,Longitude,Note\n"
        "0,GW,0.375,,,,40.1,-111.2,\n12.5,Corrosion,,0.1,2.5,180,40.1,-111.2,sleeved\n40,GW,0.375,,,,,,\n",
        listing,
    ),
    "wide history": (
        "Time (UTC+04:00),PT [bar],PT Quality\n2024-03-10 01:00,1.5,Good\n2024-03-10 04:00:30.5,2,192\n",
        history,
    ),
    "tall history": (
        "Date,Time,Tag,Value,Unit\n3/25/2024,1:00 PM,PT,1.5,bar\n25-Mar-2024,13:05,PT,Bad,psi\n",
        history,
    ),
    "history in numbers": ("Timestamp,PT\n1700000000,1\n1700000060,2\n20240325130000,3\n", history),
    "sheet": workbook_with("xl/worksheets/sheet1.xml"),
    "styles": workbook_with("xl/styles.xml"),
    "workbook": workbook_with("xl/workbook.xml"),
    "workbook links": workbook_with("xl/_rels/workbook.xml.rels"),
    "geojson": (
        json.loads(
            geojson(line([[10, 0, 5, 0], [11, 0, 6, 9]]), properties={"a": 1}, crs="EPSG:4326")[
                "route.geojson"
            ]
        ),
        lambda content: read_geodata({"a.geojson": content}),
    ),
    "kml": (
        kml(placemark('<ExtendedData><Data name="a"><value>1</value></Data></ExtendedData>'))[
            "route.kml"
        ].decode(),
        lambda content: read_geodata({"a.kml": content}),
    ),
    "prj": (
        SHAPEFILE["route.prj"].decode(),
        lambda content: read_geodata(SHAPEFILE | {"route.prj": content}),
    ),
    "open-psa": (RELIEF.read_text(), lambda content: read_open_psa({"a.xml": content})),
    "bif": (LEAK, lambda content: read_bif("a", content)),
    "xmlbif": (
        write_xmlbif("a", read_bif("a", LEAK.encode()).nodes).decode(),
        lambda content: read_xmlbif("a", content),
    ),
    "pomdp": (CELLS, read_pomdp),
    "sensor problem": (
        {
            "budget": 5,
            "sensor_types": [{"name": n, "cost": 1, "detection": [[0.5, 0], [1, 0.2]]} for n in "ab"],
        },
        read_sensor_problem,
    ),
    "telegraf": (METRIC, metrics),
    "line protocol": ('gas,site=A p=6.1,n=3i,quality=192i,note="x" 1700000000', line_protocol),
    "mqtt batch": ({"timezone": "UTC", "quality_scheme": "opc_da", "values": [READING]}, mqtt),
    "mqtt object": ({"t": 1700000000, "p": 1.5, "flow": "2", "status": "good"}, mqtt),
    "mqtt metric": (METRIC, mqtt),
    "bridge file": (BRIDGE, bridge_file),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", PARSERS)
def test_damaged_input_is_read_or_refused(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (sample, read), chance = PARSERS[kind], random.Random(kind)
    outcomes, faults = set(), {}
    for _ in range((15 if kind == "prj" else 100) * ROUNDS):
        content = damaged(sample, chance)
        try:
            read(content)
            outcomes.add("read")
        except (FormatError, InputError):
            outcomes.add("refused")
        except Exception as error:
            faults.setdefault(f"{error!r:.170}", re.sub(rb"(.)\1{30,}", rb"\1\1\1...", content)[:260])
    assert not faults, "\n".join(map(str, faults.items()))
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize("text", ["server = 5", "a = " + "9" * 5000, "a = " + "[" * 2000], ids=len)
def test_a_bridge_file_of_another_shape_is_refused(text, tmp_path):
    (path := tmp_path / "bridge.toml").write_text(text)
    with pytest.raises(FormatError, match=r"\[server\] section|endless number"):
        config.load(path)


def test_a_number_too_large_to_convert_is_listed():
    found = listing(CLEAN.replace(",42,80,", ",42,1e308,").encode())
    assert [each.row for each in found.ignored_values] == [3]


def test_a_million_digits_and_a_letter_are_no_number():
    """A pattern that backtracks would not finish."""
    word = "9" * 1_000_000 + "x"
    assert len(read_readings([{"tag": "T", "time": word, "value": word}], now=NOW).rejected) == 1
    with pytest.raises(FormatError, match="not a number"):
        read_pomdp(f"discount: {word}".encode())


def test_a_row_wider_than_any_sheet_is_refused_and_padding_is_not():
    assert read_table("a.csv", b"a,b" + b"," * 16_382 + b"\n1,2\n").columns == ("a", "b")
    with pytest.raises(FormatError, match="2,000 columns"):
        read_table("a.csv", b"a,b" + b"," * 16_383 + b"\n1,2\n")


def test_folders_may_be_nested_as_deep_as_documented():
    assert len(read_geodata(kml("<Folder>" * 32 + placemark() + "</Folder>" * 32)).features) == 1
    with pytest.raises(FormatError, match="32 levels"):
        read_geodata(kml("<Folder>" * 33 + placemark() + "</Folder>" * 33))


WORDS = st.lists(st.sampled_from([*ODD_WORDS, *"1.,-+([])", "in", "psi", "X60", "UTC", "Etc"]), max_size=4)


@given(WORDS.map("".join) | st.floats() | st.integers())
def test_a_property_is_a_choice_or_a_finite_number(value):
    for each in PROPERTIES.values():
        with suppress(FormatError):
            found = each.parse(value)
            assert found in each.choices if each.choices else math.isfinite(found)


@given(WORDS.map("".join) | st.text())
def test_any_text_is_a_header_and_a_zone_or_none(text):
    name, _ = split_header(text)
    assert name == " ".join(name.split())
    with suppress(FormatError):
        assert NOW.astimezone(find_zone(text)) == NOW


@given(st.binary(max_size=40), st.sampled_from([None, "utf-16", "cp1251", "hex", "idna", "rot13", "\0", "é"]))
def test_any_bytes_are_text_that_can_be_stored_or_are_refused(content, declared):
    with suppress(FormatError):
        decode(content, None, [], declared).encode()


@given(st.text(st.characters(categories=["L", "N", "P"]), min_size=1), st.sampled_from(["8-sig", "16", "32"]))
def test_marked_text_comes_back(text, encoding):
    assert decode(text.encode(f"utf-{encoding}"), None, []) == text


NAMES = st.text("ab1é_-.<>&,;(|/* ", min_size=1, max_size=5).filter(lambda n: n == " ".join(n.split()))


@pytest.mark.parametrize(("read", "write"), [(read_bif, write_bif), (read_xmlbif, write_xmlbif)])
@given(st.integers(0, 999), st.lists(NAMES, min_size=7, max_size=7, unique=True))
def test_a_network_comes_back(read, write, seed, words):
    names = {f"n{number}": word for number, word in enumerate(words)}
    nodes = [
        Node(
            name=names[node.name],
            states=tuple(words[4 : 4 + len(node.states)]),
            parents=tuple(names[parent] for parent in node.parents),
            table=node.table,
        )
        for node in random_network(random.Random(seed), 4).nodes
    ]
    for ours, again in zip(nodes, read("a", write("net", nodes)).nodes, strict=True):
        assert (again.name, again.states, again.parents) == (ours.name, ours.states, ours.parents)
        np.testing.assert_array_equal(again.table, ours.table)
