"""The second of two people who edit one thing is told, and overwrites nothing."""

import json

import pytest

from tests.api.world import PIPE, client_for, ok, refused


@pytest.mark.parametrize("thing", ["pipeline", "parameter", "property", "equipment", "decision", "retention"])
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
        "retention": ("put", "retention/", {"keep_days": None}, lambda n: {"keep_days": 100 * n}),
    }[thing]
    api = client_for("admin")

    def edit(number, header):
        return getattr(api, verb)(route, body(number), headers={"If-Unchanged": header})

    ok(edit(6, json.dumps(seen)))
    assert "Someone else has changed" in refused(edit(7, json.dumps(seen)), 409)
    assert "JSON object" in refused(edit(7, "[]"))


@pytest.mark.parametrize("scope", ["network", "pipeline"])
def test_an_edit_of_whole_pipelines_does_not_paint_over_one_made_meanwhile(world, scope):
    pipeline, other = world.pipeline(2, PIPE, "Main"), world.pipeline(2, PIPE, "Other")
    query = {"network": world.network} if scope == "network" else {"pipeline": pipeline}
    where = query if scope == "network" else {"pipelines": [pipeline]}

    def edit_all_while(changed):
        seen = ok(world.api.get("property-ranges/edition/", query))
        if changed:
            ok(
                world.api.post(
                    "property-ranges/", {"pipelines": [changed], "end_m": 500, "values": {"soil_ph": 5}}
                )
            )
        body = where | {"values": {"soil_ph": 8}}
        return world.api.post("property-ranges/", body, headers={"If-Unchanged": json.dumps(seen)})

    assert "since you opened it. Nothing" in refused(edit_all_while(pipeline), 409)
    ranges = ok(world.api.get("property-ranges/", {"pipeline": pipeline}))["results"]
    assert [each["values"].get("soil_ph") for each in ranges] == [5, None]
    assert edit_all_while(other).status_code == (409 if scope == "network" else 200)
    ok(edit_all_while(None))
