"""What the readings say of the conditions at a place on a pipeline."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from pipewarden.apps.telemetry import summaries
from pipewarden.apps.telemetry.models import Tag

# Quantity -> the field of the engine's Conditions that it gives.
CONDITIONS = {
    "pressure": "pressure_mpa",
    "temperature": "temperature_c",
    "co2": "co2_mol_percent",
    "h2s": "h2s_mol_percent",
    "chloride": "chloride_ppm",
    "sulfate": "sulfate_ppm",
    "bicarbonate": "bicarbonate_ppm",
}
# A compressor changes these, so a reading of one speaks only for its own phase.
_RESET_BY_COMPRESSOR = ("pressure", "temperature")


@dataclass(frozen=True)
class Sensor:
    """A mapped tag that has usable readings."""

    tag_name: str
    quantity: str
    measure_m: float
    years: Mapping[int, summaries.YearSummary]  # by years ago

    def means(self, year_count: int) -> list[float]:
        """The latest mean, then one for each year back. A year with no readings takes the mean of all."""
        known = self.years.values()
        overall = float(np.average([y.mean for y in known], weights=[y.covered_s for y in known]))
        by_year = [self.years[ago].mean if ago in self.years else overall for ago in range(year_count)]
        return [self.latest.mean, *by_year]

    @property
    def latest(self) -> summaries.YearSummary:
        return self.years[min(self.years)]


@dataclass(frozen=True)
class Measured:
    future: float
    history: list[float]  # oldest first; the first stands for all the years before the readings began
    peak: float
    note: str


def load_sensors(pipeline_ids: Collection[int], as_of: datetime) -> dict[int, list[Sensor]]:
    tags = Tag.objects.filter(asset__pipeline__in=pipeline_ids, quantity__in=CONDITIONS)
    rows = list(tags.values_list("pk", "asset__pipeline", "name", "quantity", "asset__measure_m"))
    years = summaries.yearly([row[0] for row in rows], as_of)
    sensors: dict[int, list[Sensor]] = defaultdict(list)
    for tag_id, pipeline_id, name, quantity, measure_m in rows:
        if tag_id in years:
            sensors[pipeline_id].append(Sensor(name, quantity, measure_m, years[tag_id]))
    return sensors


def measured_at(
    sensors: Sequence[Sensor], measure_m: float, phase_m: tuple[float, float]
) -> dict[str, Measured]:
    """By field of Conditions: linear between monitoring points, and level beyond the outermost."""
    year_count = 2 + max((ago for sensor in sensors for ago in sensor.years), default=0)
    found = {}
    for quantity, condition in CONDITIONS.items():
        relevant = [
            sensor
            for sensor in sensors
            if sensor.quantity == quantity
            and (quantity not in _RESET_BY_COMPRESSOR or phase_m[0] <= sensor.measure_m < phase_m[1])
        ]
        if relevant:
            weights = _weights([sensor.measure_m for sensor in relevant], measure_m)
            used = [sensor for sensor, weight in zip(relevant, weights, strict=True) if weight]
            future, *by_year = map(_rounded, weights @ np.array([s.means(year_count) for s in relevant]))
            peak = _rounded(max(sensor.latest.maximum for sensor in relevant))
            found[condition] = Measured(future, by_year[::-1], peak, _note(used))
    return found


def _weights(places_m: list[float], measure_m: float) -> np.ndarray:
    # Sensors at one place share its weight.
    distinct_m, place, count = np.unique(places_m, return_inverse=True, return_counts=True)
    of_place = np.array([np.interp(measure_m, distinct_m, row) for row in np.eye(len(distinct_m))])
    return np.asarray((of_place / count)[place])


def _rounded(value: float) -> float:
    # Finer than any instrument, yet coarse enough that a steady feed does not recompute the same forecast.
    return float(f"{value:.5g}")


def _note(sensors: Sequence[Sensor]) -> str:
    days = min(sum(year.covered_s for year in sensor.years.values()) for sensor in sensors) / 86_400
    age_years = max(min(sensor.years) for sensor in sensors)
    return (
        f"From {', '.join(sensor.tag_name for sensor in sensors)}: "
        + ("under two days" if days < 2 else f"{days:,.0f} days")
        + " of readings"
        + (", none from the last year" if age_years else "")
        + ". Their mean is assumed for the years without any."
    )
