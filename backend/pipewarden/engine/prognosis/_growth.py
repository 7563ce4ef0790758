"""The physics curve of each side of the wall: the mechanisms, summed slice by slice."""

import math

import numpy as np

from pipewarden.engine import corrosion
from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.corrosion import Conditions
from pipewarden.engine.prognosis import _scenario
from pipewarden.engine.prognosis._inputs import SegmentInput
from pipewarden.engine.prognosis._parameters import DEFAULTS, ModelParameters
from pipewarden.engine.prognosis._results import Growth, Mechanism
from pipewarden.engine.prognosis._timeline import Timeline, timeline
from pipewarden.engine.prognosis._wall import Wall, as_columns

_OLDEST_FITTED_YEARS = 50
_FATIGUE_DEPTH_FRACTION = 0.5


def life_of(segment: SegmentInput, parameters: ModelParameters) -> Timeline:
    return timeline(segment.pipe.age_years, segment.work, parameters.work)


def _rows(segment: SegmentInput, life: Timeline) -> tuple[list[Conditions], np.ndarray]:
    """The years that this pipe lived through and then the future, and which of them each slice takes."""
    lived = segment.history[max(len(segment.history) - life.now, 0) :]
    return [*lived, segment.future], np.clip(
        np.arange(len(life.durations)) - life.now + len(lived), 0, len(lived)
    )


def internal_growth(segment: SegmentInput, *, parameters: ModelParameters = DEFAULTS) -> Growth:
    """A past slice takes its year's mean conditions, and a future one the mean over the scenario."""
    life = life_of(segment, parameters)
    rows, row_of = _rows(segment, life)
    steady = as_columns(rows)
    future = _scenario.varied(
        {name: c[-1:] for name, c in steady.items()}, _scenario.SCORES, parameters.scenario
    )
    columns = {
        name: np.append(steady[name], future[name] + np.zeros(len(_scenario.SCORES))) for name in steady
    }
    wall = Wall(columns, segment.pipe, parameters)

    past = np.arange(life.now)
    by_row = wall.growth_mm(life)
    added = {
        mechanism: np.append(
            growth[row_of[past], past], _scenario.mean_and_deviation(growth[len(rows) :, life.now :])[0]
        )
        for mechanism, growth in by_row.items()
    }
    _, deviation_mm = _scenario.mean_and_deviation(
        np.sum(list(by_row.values()), axis=0)[len(rows) :, life.now :]
    )
    corroded_mm = np.sum(list(added.values()), axis=0)
    added[Mechanism.FATIGUE] = _fatigue_mm(segment, life, corroded_mm, wall.wetting[row_of], parameters)
    return Growth(
        years=life.years,
        mechanisms_mm={mechanism: life.accumulate(each) for mechanism, each in added.items()},
        variance_mm2=_variance_mm2(life, deviation_mm, parameters.scenario.hold_days),
        years_corroding=life.accumulate(life.durations),
        renewed=life.renewed,
        flags=(*wall.flags(len(rows)), *corrosion.fatigue_flags(segment.pipe, segment.cycles)),
        wall=wall.conditions(len(rows) - 1),
    )


def _fatigue_mm(
    segment: SegmentInput, life: Timeline, corroded_mm: Array, wetting: Array, parameters: ModelParameters
) -> Array:
    """Fatigue deepens every defect by the share that it adds to one of half the wall.

    That keeps depth proportional to a defect's multiplier, and is closest for the defects that matter.
    """
    depth_mm = _FATIGUE_DEPTH_FRACTION * segment.pipe.wall_thickness_mm
    rates = corrosion.fatigue_rate_mm_per_year(
        segment.pipe,
        segment.cycles,
        depth_mm=depth_mm,
        wetting_fraction=wetting,
        parameters=parameters.fatigue,
    )
    added_mm = np.zeros_like(corroded_mm)
    if rates.any():
        total_mm = 0.0
        # A depth that doubles every year has failed whatever the rate, and must not overflow.
        for index, share in enumerate(np.minimum(rates / depth_mm * life.durations, 1).tolist()):
            total_mm *= not life.renewed[index]
            added_mm[index] = total_mm * math.expm1(share) + corroded_mm[index] * math.expm1(share / 2)
            total_mm += corroded_mm[index] + added_mm[index]
    return added_mm


def _variance_mm2(life: Timeline, deviation_mm: Array, hold_days: float) -> Array:
    generation = life.generation[life.now :]
    covariance = np.outer(deviation_mm, deviation_mm) * _scenario.yearly_covariance(hold_days)
    with_earlier = np.tril(covariance * (generation[:, None] == generation))
    return life.accumulate(
        np.append(np.zeros(life.now), 2 * with_earlier.sum(axis=1) - covariance.diagonal())
    )


def external_growth(
    segment: SegmentInput, *, parameters: ModelParameters = DEFAULTS, latest_onset_years: float = math.inf
) -> Growth:
    """`latest_onset_years` is for a place where the coating is known to have failed by that age."""
    life = life_of(segment, parameters)
    law = corrosion.soil_power_law(segment.soil, segment.protection, parameters=parameters.soil_pitting)
    onsets = np.where(
        life.is_new_pipe, max(law.onset_years, parameters.work.recoating_life_years), law.onset_years
    )
    onsets = np.where(life.generation == 0, np.minimum(onsets, latest_onset_years), onsets)
    years_corroding = life.accumulate(life.years_exposed_to_soil(onsets))
    pitted_mm = law.coefficient_mm * years_corroding**law.exponent
    rows, row_of = _rows(segment, life)
    ratio = corrosion.stress_assisted_ratio(
        segment.pipe,
        pressure_mpa=[row.pressure_mpa for row in rows],
        ground_strain_percent=segment.soil.ground_strain_percent,
        parameters=parameters.stress_assisted,
    )
    stressed_mm = floats(pitted_mm[1:] - np.where(life.renewed, 0, pitted_mm[:-1])) * (ratio[row_of] - 1)
    flags = [*law.flags, *corrosion.stress_assisted_flags(segment.soil)]
    if -life.born_years > _OLDEST_FITTED_YEARS:
        flags.append(
            f"The pipe is older than the {_OLDEST_FITTED_YEARS} years that the external pitting model "
            "was fitted to, so its growth is extrapolated."
        )
    return Growth(
        years=life.years,
        mechanisms_mm={
            Mechanism.SOIL_PITTING: pitted_mm,
            Mechanism.STRESS_ASSISTED: life.accumulate(stressed_mm),
        },
        variance_mm2=np.zeros_like(pitted_mm),
        years_corroding=years_corroding,
        renewed=life.renewed,
        flags=tuple(flags),
    )
