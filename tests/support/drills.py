"""Holds real import jobs in the middle of their transaction, so that a fault finds them in flight."""

import json
from contextlib import contextmanager

from tests.support.database import connect
from tests.support.processes import wait_for

_GATE = """
    CREATE OR REPLACE FUNCTION gate.wait() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(11); RETURN NULL; END';
    CREATE OR REPLACE TRIGGER gate AFTER INSERT ON network_pipeline EXECUTE FUNCTION gate.wait();
    SELECT pg_advisory_lock(11)"""
_WAITING = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND objid = 11 AND NOT granted"


@contextmanager
def gate(data_dir):
    """In the block, a job stops once it has written a pipeline. Gives a function that counts such jobs."""
    with connect(data_dir) as connection:
        connection.execute("CREATE SCHEMA IF NOT EXISTS gate;" + _GATE)
        yield lambda: connection.execute(_WAITING).fetchone()[0]


def upload_line(api, name):
    """Previews the import of a new network with one pipeline, and gives the upload's id."""
    line = {"type": "LineString", "coordinates": [[0, 0], [0.01, 0]]}
    feature = {"type": "Feature", "properties": {"name": name}, "geometry": line}
    content = json.dumps({"type": "FeatureCollection", "features": [feature]}).encode()
    upload = api.post("imports/", files={"files": (f"{name}.geojson", content)}).json()["id"]
    api.patch(f"imports/{upload}/", json={"network_name": name})
    return upload


def start_import(api, name):
    upload = upload_line(api, name)
    api.post(f"imports/{upload}/commit/")
    return upload


def skip_the_silence(data_dir):
    """Ages the active jobs, which saves waiting the 30 s after which they are taken back."""
    with connect(data_dir) as connection:
        connection.execute(
            """UPDATE jobs_job SET heartbeat_at = heartbeat_at - interval '30 s',
                                   sent_at = sent_at - interval '30 s'
               WHERE state IN ('queued', 'running')"""
        )


def attempts_to_import_once(api, upload, name):
    """Waits for the job, and checks that its work is there exactly once."""

    def ended():
        job = api.get(f"imports/{upload}/").json()["job"]
        return job["state"] not in ("queued", "running") and job

    job = wait_for(ended)
    assert (job["state"], job["error"]) == ("succeeded", "")
    for route in ("networks/", "pipelines/"):
        assert [row["name"] for row in api.get(route).json()["results"] if name in row["name"]] == [name]
    return job["attempts"]
