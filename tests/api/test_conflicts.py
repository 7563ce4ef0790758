"""The second of two people who edit one thing is told, and overwrites nothing."""

import json

import pytest

from tests.api.world import PIPE, ok, refused


@pytest.mark.parametrize("thing", ["pipeline", "parameter", "property", "equipment", "decision"])
def test_the_second_edit_is_refused(world, thing):
    pipeline = world.pipeline(2, PIPE, "Main")
    valve = world.asset(pipeline, 10, "valve")
    work = world.plan()[1][0]["id"] if thing == "decision" else 0
    verb, route, seen, body = {
        "pipeline": ("patch", f"pipelines/{pipeline}/", {"name": "Main"}, lambda n: {"name": f"Line {n}"}),
        "parameter": (
            "patch",
            f"networks/{world.network}/economics/",
            {"terms.years": 20},
            lambda n: {"values": {"terms.years": n}},
        ),
        "property": (
            "post",
            "property-ranges/",
            {"soil_ph": None},
            lambda n: {"pipelines": [pipeline], "end_m": 100 * n, "values": {"soil_ph": n}},
        ),
        "equipment": (
            "patch",
            f"equipment/{valve}/",
            {"loss_percent_per_year": None},
            lambda n: {"loss_percent_per_year": n},
        ),
        "decision": (
            "post",
            f"recommendations/{work}/decision/",
            {"note": ""},
            lambda n: {"status": "accepted", "note": str(n)},
        ),
    }[thing]

    def edit(number, header):
        return getattr(world.api, verb)(route, body(number), headers={"If-Unchanged": header})

    ok(edit(6, json.dumps(seen)))
    assert "Someone else has changed" in refused(edit(7, json.dumps(seen)), 409)
    assert "JSON object" in refused(edit(7, "[]"))
