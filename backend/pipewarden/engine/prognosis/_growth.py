"""The physics curve of each side of the wall: the mechanisms, summed slice by slice."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate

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
    return internal_growths([segment], parameters)[segment]


def internal_growths(
    segments: Iterable[SegmentInput], parameters: ModelParameters
) -> dict[SegmentInput, Growth]:
    """Neighbours of one age go through the mechanisms together: NumPy's calls cost more than their work."""
    groups: dict[tuple[Timeline, float | None], list[SegmentInput]] = defaultdict(list)
    for segment in segments:
        groups[life_of(segment, parameters), segment.pipe.bend_radius_diameters].append(segment)
    return {
        segment: growth
        for (life, _), group in groups.items()
        for segment, growth in zip(group, _grow_together(group, life, parameters), strict=True)
    }


def _grow_together(
    segments: list[SegmentInput], life: Timeline, parameters: ModelParameters
) -> Iterator[Growth]:
    # A segment has a row for each year that it lived, then its future at each of the scenario's scores.
    rows, row_ofs = zip(*(_with_slowest_flow(s, *_rows(s, life)) for s in segments), strict=True)
    repeats = [count for own in rows for count in (*[1] * (len(own) - 1), 1 + len(_scenario.SCORES))]
    steady = {
        name: np.repeat(c, repeats) for name, c in as_columns([row for own in rows for row in own]).items()
    }
    scores = [
        np.vstack([np.full((len(own), len(_scenario.VARYING)), np.nan), _scenario.SCORES]) for own in rows
    ]
    is_steady = np.isnan(np.vstack(scores)[:, 0])
    varied = _scenario.varied(steady, np.nan_to_num(np.vstack(scores)), parameters.scenario)
    columns = {name: np.where(is_steady, steady[name], varied[name]) for name in steady}
    counts = list(map(len, scores))
    bores_m = np.repeat([segment.pipe.bore_m for segment in segments], counts)
    wall = Wall(columns, bores_m, segments[0].pipe.bend_radius_diameters, parameters)
    by_mechanism = wall.growth_mm(life)
    by_row = np.stack([*by_mechanism.values(), sum(by_mechanism.values())], axis=1)  # row, mechanism, slice

    past = np.arange(life.now)
    for segment, row_of, count, end in zip(segments, row_ofs, counts, accumulate(counts), strict=True):
        first, first_varied = end - count, end - len(_scenario.SCORES)
        mean_mm, deviation_mm = _scenario.mean_and_deviation(by_row[first_varied:end, :, life.now :])
        if segment.flow_ratios:
            slowing = _slowing(segment, by_row[[first, first_varied - 1], :, life.now :])
            mean_mm, deviation_mm = mean_mm * slowing, deviation_mm * slowing
        added_mm = np.hstack([by_row[first + row_of[past], :, past].T, mean_mm])[:-1]
        fatigue_mm = _fatigue_mm(
            segment, life, added_mm.sum(axis=0), wall.wetting[first + row_of], parameters
        )
        yield Growth(
            years=life.years,
            mechanisms_mm=dict(
                zip(
                    [*by_mechanism, Mechanism.FATIGUE],
                    life.accumulate(np.vstack([added_mm, fatigue_mm])),
                    strict=True,
                )
            ),
            variance_mm2=_variance_mm2(life, deviation_mm[-1], parameters.scenario.hold_days),
            years_corroding=life.accumulate(life.durations),
            renewed=life.renewed,
            flags=(
                *wall.flags(slice(first, first_varied)),
                *corrosion.fatigue_flags(segment.pipe, segment.cycles),
            ),
            wall=wall.conditions(first_varied - 1),
        )


def _with_slowest_flow(
    segment: SegmentInput, rows: list[Conditions], row_of: np.ndarray
) -> tuple[list[Conditions], np.ndarray]:
    if not segment.flow_ratios:
        return rows, row_of
    slowest_m_s = segment.future.gas_velocity_m_s * min(segment.flow_ratios)
    return [replace(segment.future, gas_velocity_m_s=slowest_m_s), *rows], row_of + 1


def _slowing(segment: SegmentInput, slowest_and_present_mm: Array) -> Array:
    """Each year's growth over that at today's flow: a power of the flow, fitted to its two extremes."""
    slowest_mm, present_mm = slowest_and_present_mm
    logs = np.log(
        np.interp(np.arange(present_mm.shape[1]), range(len(segment.flow_ratios)), segment.flow_ratios)
    )
    at_slowest = np.divide(slowest_mm, present_mm, out=np.ones_like(present_mm), where=present_mm > 0)
    return floats(at_slowest ** (logs / min(math.log(min(segment.flow_ratios)), -1e-12)))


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
