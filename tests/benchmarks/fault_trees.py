"""The Aralia fault trees, beside SCRAM. Each program starts once for each tree, reads it and solves it."""

import csv
import json
import resource
import shutil
import subprocess
import tempfile
import time

from tests.benchmarks.measuring import SHARED_DATA, Figure
from tests.support.stack import PIPEWARDEN

TREES = SHARED_DATA / "faulttrees" / "aralia"
LARGEST = "das9701"


def timed(*command):
    started = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return time.perf_counter() - started, done


def run():
    if not TREES.is_dir() or not shutil.which("scram"):
        print("  Skipped: it needs PIPEWARDEN_SHARED_DATA and SCRAM.")
        return
    rows = csv.DictReader((SHARED_DATA.parent / "reference" / "aralia.csv").read_text().splitlines())
    expected = {
        row["tree"]: float(row["peer_scram_probability"]) for row in rows if row["peer_scram_probability"]
    }
    ours, theirs = {}, {}
    with tempfile.NamedTemporaryFile() as report:
        for name, probability in expected.items():
            file = TREES / f"{name}.xml"
            theirs[name], done = timed(
                "scram", "--bdd", "--probability", "true", "-l", "1", file, "-o", report.name
            )
            done.check_returncode()
            ours[name], done = timed(PIPEWARDEN, "faulttree", "--json", file)
            if float(f"{json.loads(done.stdout)['probability']:.6g}") != probability:
                raise RuntimeError(f"{name} is wrong.")
    together_s, done = timed(PIPEWARDEN, "faulttree", "--each", *(TREES / f"{name}.xml" for name in expected))
    done.check_returncode()
    total_s = sum(theirs.values())
    for program, seconds in (("SCRAM", theirs), ("Pipewarden", ours)):
        yield Figure(f"{program}, {len(seconds)} trees", sum(seconds.values()), "s")
        yield Figure(f"  of which {LARGEST}", seconds[LARGEST], "s")
    yield Figure("Our time over SCRAM's", sum(ours.values()) / total_s, "times", at_most=1)
    yield Figure("The same, if we start once for them all", together_s / total_s, "times")
    seconds, done = timed(PIPEWARDEN, "faulttree", TREES / "nus9601.xml")
    if "past the budget" not in done.stderr:
        raise RuntimeError(f"nus9601 was not refused: {done.stdout}{done.stderr}")
    yield Figure("nus9601, until it is refused", seconds, "s", at_most=30)
    yield Figure(
        "Memory of the largest run", resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3, "MB"
    )
