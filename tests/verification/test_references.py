"""Other programs' results and published cases, through the same code as `pipewarden verify`."""

import csv
import json
from importlib.resources import files

import pytest

from pipewarden import verification
from pipewarden.verification._cases import Table
from tests.support.stack import run_pipewarden

CASES = verification.cases()
TABLES = files("pipewarden.verification") / "tables"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.column or case.name)
def test_the_engine_agrees(case):
    allowed = {"abs" if case.absolute else "rel": case.tolerance}
    assert case.computed == pytest.approx(case.published, **{"abs": 0} | allowed)
    assert case.agrees


def test_no_peer_column_is_left_out():
    columns = {
        (table.name.removesuffix(".csv"), column)
        for table in TABLES.iterdir()
        for column in next(csv.reader(table.read_text().splitlines()))
        if table.name.endswith(".csv") and column.startswith("peer_")
    }
    assert len(columns) > 20
    assert columns <= {(case.table, case.column) for case in CASES}


def test_the_tables_are_the_originals(shared_data):
    for table in TABLES.iterdir():
        assert table.read_text() == (shared_data.parent / "reference" / table.name).read_text()


@pytest.mark.parametrize("wrong", [1.001, float("nan")])
def test_one_wrong_row_fails_a_case(wrong):
    def compute(row):
        return row["peer_Z_DAK"] * (wrong if (row["P_bara"], row["T_C"]) == (10, 20) else 1)

    assert not Table("gas_z", "").compare("Z", "peer_Z_DAK", compute, 1e-4).agrees


def test_the_command_lists_them():
    result = run_pipewarden("verify", "--json")
    listed = json.loads(result.stdout)
    assert (result.returncode, [case["name"] for case in listed["cases"]]) == (
        0,
        [case.name for case in CASES],
    )
    assert all({"published", "computed", "agrees"} <= case.keys() for case in listed["cases"])
    assert listed["not_reproduced"][0]["reason"]
    assert "Original B31G" in run_pipewarden("verify").stdout
