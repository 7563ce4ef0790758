"""The nodes of the discrete network from the operating conditions to the physics curve."""

import math
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.bayesnet import Node
from pipewarden.engine.prognosis import _scenario
from pipewarden.engine.prognosis._growth import life_of
from pipewarden.engine.prognosis._inputs import SegmentInput, Side
from pipewarden.engine.prognosis._parameters import HORIZON_YEARS, ModelParameters
from pipewarden.engine.prognosis._results import AHEAD, Growth, Mechanism
from pipewarden.engine.prognosis._wall import Wall, as_columns

_LEVELS = ("low", "typical", "high")
_SCORES, _WEIGHTS = _scenario.SCORE * np.array([-1.0, 0, 1]), np.array([1, 4, 1]) / 6
_UNITS = {
    "pressure": "MPa",
    "temperature": "°C",
    "velocity": "m/s",
    "co2": "mol %",
    "h2s": "mol %",
    "chloride": "ppm",
}
# The conditions that each mechanism depends on most. It is worked out with the others at their means.
_CAUSES = {
    Mechanism.UNIFORM: ("temperature", "velocity", "co2", "h2s", "ph"),
    Mechanism.PITTING: ("pressure", "temperature", "co2", "h2s", "chloride"),
    Mechanism.MICROBIAL: ("temperature", "velocity", "ph"),
    Mechanism.EROSION: ("pressure", "velocity"),
}


def growth_nodes(
    segment: SegmentInput, side: Side, growth: Growth, parameters: ModelParameters
) -> Iterator[tuple[list[Node], Array]]:
    """For each year, the nodes that end in `curve`, and the depth that each of its states stands for."""
    curves_mm = growth.depth_mm[AHEAD, None] + np.sqrt(growth.variance_mm2[AHEAD, None]) * _SCORES
    curves_mm = np.maximum(curves_mm, 0)
    yield [_valued("curve", 0, "Physics curve, mm", (), curves_mm[0, 1], curves_mm[0])], curves_mm[0]

    conditions, responses = _conditions(segment, parameters) if side == Side.INTERNAL else ({}, {})
    renewed = growth.renewed[-HORIZON_YEARS - 1 :]
    for year in range(1, HORIZON_YEARS + 1):
        before = f"curve_{year - 1}"
        before_mm = curves_mm[year - 1] * (not renewed[year - 1])
        nodes = [
            Node(
                name=f"{name}_{year}",
                label=label,
                states=_LEVELS,
                state_labels=_labels(values),
                table=_WEIGHTS,
            )
            for name, (label, values) in conditions.items()
        ]
        levels_mm: dict[str, Array] = {}
        for mechanism, curve_mm in growth.mechanisms_mm.items():
            mean_mm = curve_mm[AHEAD][year] - curve_mm[AHEAD][year - 1] * (not renewed[year - 1])
            parents: list[str] = []
            relative: Array = np.ones(())
            if mechanism in responses:
                parents, relative = (
                    [f"{name}_{year}" for name in _CAUSES[mechanism]],
                    responses[mechanism][..., year - 1],
                )
            elif mechanism == Mechanism.FATIGUE:
                parents, relative = [before], (before_mm + 1e-30) / (before_mm[1] + 1e-30)
            elif mechanism == Mechanism.STRESS_ASSISTED:
                parents, relative = [f"{Mechanism.SOIL_PITTING}_{year}"], np.ones(3)
            levels = mean_mm * floats([min(relative.min(), 1), 1, max(relative.max(), 1)])
            label = f"{mechanism.label}, mm/y"
            nodes.append(_valued(mechanism, year, label, parents, mean_mm * relative, levels))
            levels_mm[nodes[-1].name] = levels
        sums_mm = floats(sum(np.ix_(*levels_mm.values())))
        totals_mm = np.sum(list(levels_mm.values()), axis=0)
        nodes.append(_valued("growth", year, "Growth, mm/y", list(levels_mm), sums_mm, totals_mm))
        after_mm = np.add.outer(before_mm, totals_mm)
        nodes.append(
            _valued("curve", year, "Physics curve, mm", [before, f"growth_{year}"], after_mm, curves_mm[year])
        )
        yield nodes, curves_mm[year]


def _conditions(
    segment: SegmentInput, parameters: ModelParameters
) -> tuple[dict[str, tuple[str, Array]], dict[Mechanism, Array]]:
    """The levels of each yearly mean, and each mechanism's growth over its mean by causes and year."""
    scenario, names = parameters.scenario, list(_scenario.VARYING)
    scores = _SCORES * math.sqrt(_scenario.yearly_covariance(scenario.hold_days)[0, 0])
    life = life_of(segment, parameters)

    def at(rows: Array) -> tuple[_scenario.Columns, Wall]:
        columns = _scenario.varied(as_columns([segment.future] * len(rows)), rows, scenario)
        return columns, Wall(columns, segment.pipe.bore_m, segment.pipe.bend_radius_diameters, parameters)

    levels = {}
    for axis, (name, (label, column, _)) in enumerate(_scenario.VARYING.items()):
        columns, wall = at(np.outer(scores, np.arange(len(names)) == axis))
        levels[name] = (f"{label}, {_UNITS[name]}", columns[column]) if name in _UNITS else (label, wall.ph)
    responses = {}
    for mechanism, causes in _CAUSES.items():
        rows = np.zeros((3 ** len(causes), len(names)))
        rows[:, [names.index(cause) for cause in causes]] = list(product(scores, repeat=len(causes)))
        added_mm = at(rows)[1].growth_mm(life)[mechanism][:, life.now :] + 1e-30
        weights = np.prod(list(product(_WEIGHTS, repeat=len(causes))), axis=1)
        responses[mechanism] = (added_mm / (weights @ added_mm)).reshape(*[3] * len(causes), -1)
    return levels, responses


def _valued(name: str, year: int, label: str, parents: Sequence[str], values: Array, levels: Array) -> Node:
    """A node that shares each value between the two levels around it, which keeps the mean."""
    gaps = np.maximum(np.diff(levels), 1e-9 * levels[1] + 1e-30)
    low, high = np.clip((levels[1] - values) / gaps[0], 0, 1), np.clip((values - levels[1]) / gaps[1], 0, 1)
    return Node(
        name=f"{name}_{year}",
        label=label,
        states=_LEVELS,
        state_labels=_labels(levels),
        parents=tuple(parents),
        table=np.stack([low, 1 - low - high, high], axis=-1),
    )


def _labels(levels: Array) -> tuple[str, ...]:
    """With as many digits as tell them apart."""
    for digits in range(3, 7):
        labels = tuple(f"{float(f'{value:.{digits}g}'):.9g}" for value in levels)
        if len(set(labels)) == len(labels):
            return labels
    return "less", f"{levels[1]:.3g}", "more"
