"""`make release-fixture`: saves a small simulated database of this release, for the upgrade test."""

import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import httpx

from pipewarden import __version__
from tests.support.client import api_client, wait_for_forecasts, wait_until
from tests.support.stack import run_pipewarden, running_stack

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
MOST_BYTES = 1_500_000
USER = {"username": "simulated-engineer", "password": "only-for-this-fixture", "role": "engineer"}
# The fields of each list that a later release must still give.
FACTS = {
    "networks/": ["name", "simulated"],
    "pipelines/": ["id", "name"],
    "assets/": ["name", "measure_m"],
    "readings/?tag=PT-1&limit=200": ["time", "value"],
    "inspections/": ["id", "date"],
    "recommendations/": ["id", "kind"],
    "defect-studies/": ["id", "result"],
}


def commit(api: httpx.Client, name: str, **options: Any) -> None:
    upload = api.post("imports/", files={"files": (Path(name).name, (FIXTURES / name).read_bytes())}).json()
    api.patch(f"imports/{upload['id']}/", json=options)
    api.post(f"imports/{upload['id']}/commit/")
    wait_for_forecasts(api, 600)


def fill(api: httpx.Client) -> None:
    api.post("users/", json=USER)
    network = api.post("networks/", json={"name": "Ridge (simulated)", "simulated": True}).json()["id"]
    commit(api, "gis/ridge-line-attributes.geojson", network=network)
    pipeline = api.get("pipelines/").json()["results"][0]["id"]
    point = {"kind": "monitoring_point", "name": "Inlet", "pipeline": pipeline, "measure_m": 100}
    asset = api.post("assets/", json=point).json()["id"]
    api.post("tags/", json={"name": "PT-1", "asset": asset, "quantity": "pressure", "unit": "bar"})
    now = int(time.time())
    # Over 50 days, so that they fill more than one partition.
    readings = [
        {"tag": "PT-1", "time": now - 43_200 * n, "value": round(60 + math.sin(n), 2)} for n in range(100)
    ]
    api.post("readings/", json=readings)
    commit(api, "inspections/simulated-2025.csv", pipeline=pipeline, date="2025-05-01")
    api.post(f"networks/{network}/plan/")
    api.post("defect-studies/", json={"pipeline": pipeline, "at_m": 500})
    wait_for_forecasts(api, 600)
    wait_until(lambda: api.get("recommendations/").json()["count"])
    wait_for_forecasts(api, 600)
    if failed := api.get("jobs/", params={"state": "failed"}).json()["results"]:
        sys.exit(f"A job failed: {failed[0]}")


def facts(api: httpx.Client) -> dict[str, list[dict[str, Any]]]:
    found = {
        route: [{name: row[name] for name in names} for row in api.get(route).json()["results"]]
        for route, names in FACTS.items()
    }
    if empty := [route for route, rows in found.items() if not rows]:
        sys.exit(f"Nothing is in {empty}.")
    return found


def main() -> None:
    backup = FIXTURES / "releases" / f"{__version__}.backup"
    with running_stack(env={"PIPEWARDEN_REFRESH_SECONDS": "2"}) as stack, api_client(stack, "admin") as api:
        fill(api)
        expected = {"user": USER, "lists": facts(api)}
        saved = run_pipewarden("backup", backup, "--overwrite", "--data-dir", stack.data_dir)
    if saved.returncode:
        sys.exit(saved.stderr)
    backup.chmod(0o644)
    backup.with_suffix(".json").write_text(json.dumps(expected, separators=(",", ":")) + "\n")
    if backup.stat().st_size > MOST_BYTES:
        sys.exit(f"{backup.name} has {backup.stat().st_size} bytes, more than {MOST_BYTES}.")
    print(saved.stdout, end="")


if __name__ == "__main__":
    main()
