"""Three real runs of one line, published by RCP Inc., against the vendors' own counts and pressures."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest

from pipewarden.engine.inspection import Criteria, Kind, Run, Tool, assess, backtest, match_welds
from pipewarden.formats.listings import read_listing, read_sheets
from tests.support.stack import run_pipewarden

MPA_PER_PSI = 0.006894757


@pytest.fixture(scope="module")
def runs(shared_data):
    paths = {year: shared_data / "ili" / f"run-{year}.csv" for year in (2007, 2015, 2022)}
    return {
        year: (path, read_listing(read_sheets(path.name, path.read_bytes()))) for year, path in paths.items()
    }


@pytest.mark.parametrize(
    ("year", "counts"),
    [
        (2007, [1603, 236 + 387 + 88, 387, 88]),
        (2015, [1607, 1625 + 122 + 21, 122, 21]),
        (2022, [1619, 2624 + 12, 0, 12]),
    ],
)
def test_counts(runs, year, counts):
    found = runs[year][1]
    assert [found.counts()[name] for name in ("welds", "metal_loss", "clusters", "manufacturing")] == counts
    assert (found.rejected, found.problems) == ((), ())


@pytest.mark.parametrize(
    ("year", "column", "psi", "method", "count"),
    [
        (2007, "P2 Burst / MOP", 1140, "modified-b31g", 138),
        (2015, "B31G Pburst [PSI]", 1, "b31g", 1137),
        (2015, "Mod B31G Pburst [PSI]", 1, "modified-b31g", 501),
        (2022, "Mod B31G Pburst [PSI]", 1, "modified-b31g", 2636),
    ],
)
def test_vendor_burst_pressures(runs, year, column, psi, method, count):
    path, found = runs[year]
    with path.open(newline="") as stream:
        vendor = {
            number: float(row[column]) for number, row in enumerate(csv.DictReader(stream), 2) if row[column]
        }
    listing = found.listing.filled(diameter_mm=609.6, smys_mpa=65_000 * MPA_PER_PSI)
    ours = dict(
        zip(found.file_rows, assess(listing, Criteria(method=method)).failure_pressure_mpa, strict=True)
    )
    errors = [abs(ours[number] / (value * psi * MPA_PER_PSI) - 1) for number, value in vendor.items()]
    print(f"{year} {method}: {len(errors)} rows, worst {np.max(errors):.2%}")
    assert len(errors) == count
    assert np.max(errors) < 0.01


@pytest.mark.parametrize(("first", "second", "count"), [(2007, 2015, 1603), (2015, 2022, 1605)])
def test_welds_pair_as_their_numbers_do(runs, first, second, count):
    old, new = runs[first][1], runs[second][1]
    numbers = [[each.joints[row] for row in each.listing.rows(Kind.WELD)] for each in (old, new)]
    welds = match_welds(old.listing.welds_m, new.listing.welds_m)
    assert len(set(numbers[0]) & set(numbers[1])) == count
    assert (
        sum(numbers[0][i] == numbers[1][j] for i, j in zip(welds.old, welds.new, strict=True))
        >= 0.995 * count
    )


def test_the_backtest_cannot_see_the_last_run(runs):
    first, second, last = (Run(listing=found.listing, year=year) for year, (_, found) in runs.items())
    last = replace(last, tool=Tool(tolerance=0.15))
    sizes = {
        "depth": 1 - last.listing.depth,
        "length_mm": 3 * last.listing.length_mm,
        "surface": 0 * last.listing.surface,
    }
    honest, altered = (
        backtest(first, second, each)
        for each in (last, replace(last, listing=replace(last.listing, **sizes)))
    )
    assert np.array_equal(honest.rows, altered.rows)
    assert np.array_equal(
        [honest.low, honest.forecast, honest.high], [altered.low, altered.forecast, altered.high]
    )


def test_the_command_scores_the_baselines_as_a_plain_match_does(runs):
    done = run_pipewarden(
        "backtest", *(path for path, _ in runs.values()), "--dates=2007-06-19,2015-05-06,2022-02-23", "--json"
    )
    report = json.loads(done.stdout)
    # A match within 0.6 ft and 30 degrees, made elsewhere, gives 11.2 and 17.2 on its own anomalies.
    assert [report["mae_no_growth"], report["mae_pit_to_pit"]] == pytest.approx([11.2, 17.2], rel=0.1)
    assert report["mae"] < report["mae_pit_to_pit"]
