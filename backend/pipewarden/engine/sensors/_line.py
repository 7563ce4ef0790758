"""A layout for a stretch of pipeline, beside plain greedy and even spacing."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.errors import InputError
from pipewarden.engine.sensors._clusters import cluster
from pipewarden.engine.sensors._damage import Damage, DamageField, sample, stratified
from pipewarden.engine.sensors._detection import Sensors, SensorType, detection_matrix, missed
from pipewarden.engine.sensors._problem import Indices, Problem
from pipewarden.engine.sensors._solving import CLUSTER_NODES, Search, solve

_BOTTOM_DEG = 180.0
_LEAST_IN_REACH = 8  # training damages, without which a sensor would be fitted to their chance positions
_TRAINING, _MOST_TRAINING = 40_000, 600_000
_FRESH, _BATCHES = 20_000, 10
_CURVE_SHARES = (0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1.5, 2.0)


@dataclass(frozen=True, kw_only=True, eq=False)
class Line:
    start_m: float
    end_m: float
    diameter_m: float
    types: Sequence[SensorType]
    measured: Damage = field(default_factory=Damage.joined)
    unseen: Sequence[DamageField] = ()
    offered: Sequence[int] | None = None  # the types that may be bought. Default: all.
    existing: Sensors = field(default_factory=Sensors)
    forbidden_m: Sequence[tuple[float, float]] = ()
    apart_at_m: Sequence[float] = ()  # stations and valves, which no cluster crosses
    central_m: Sequence[float] = ()  # places whose surroundings stay in one cluster

    def allows(self, sensors: Sensors) -> np.ndarray:
        is_free = ~np.isin(sensors.measure_m.round(2), self.existing.measure_m.round(2))
        return np.asarray(is_free & self.is_open(sensors.measure_m))

    def is_open(self, measures_m: Array) -> np.ndarray:
        found = np.ones(len(measures_m), bool)
        for start_m, end_m in self.forbidden_m:
            found &= (measures_m < start_m) | (measures_m > end_m)
        return found


@dataclass(frozen=True, kw_only=True)
class Score:
    cost_usd: float
    detection: float
    error: float  # one standard deviation, from sampling


@dataclass(frozen=True, kw_only=True, eq=False)
class LineLayout:
    """The scores are on the measured damage, and on samples that played no part in choosing the layout."""

    sensors: Sensors
    scores: dict[str, Score]  # "optimised", "greedy", "even" and "existing"
    curve: list[Score]  # of the greedy stage alone at other budgets, and of this layout
    fitted: float  # its detection of the damage that it was chosen for, which `bound` and `gap` are of
    bound: float
    gap: float
    sampled_share: float  # of the damage's weight
    clusters: int
    shown: Damage  # the measured, and one fresh draw
    notes: list[str]


def _on_damage(line: Line, kind: int) -> Sensors:
    """One node at each damage, but for those much nearer to another than this type's radius."""
    damage, radius_m, around_m = line.measured, line.types[kind].radius_m, math.pi * line.diameter_m
    found = Sensors(measure_m=damage.measure_m, clock_deg=damage.clock_deg, type=np.full(len(damage), kind))
    found, cell_m = found[line.allows(found)], radius_m / np.clip(2e6 / max(len(damage), 1), 3, 20)
    rows = (found.clock_deg * around_m / 360 // cell_m) * (radius_m < around_m)
    return found[np.unique(np.column_stack([found.measure_m // cell_m, rows]), axis=0, return_index=True)[1]]


def _on_grid(line: Line, kind: int) -> Sensors:
    step_m = line.types[kind].radius_m / 2
    spans_m = {(each.start_m, each.end_m) for each in line.unseen}
    along = (
        np.linspace(start, end, 2 * math.ceil((end - start) / step_m) + 1)[1::2] for start, end in spans_m
    )
    found = _at_bottom(np.concatenate([np.zeros(0), *along]), kind)
    return found[line.allows(found)]


def _at_bottom(measures_m: Array, kind: int) -> Sensors:
    return Sensors(
        measure_m=measures_m,
        clock_deg=np.full(len(measures_m), _BOTTOM_DEG),
        type=np.full(len(measures_m), kind),
    )


def _candidates(
    line: Line, offered: list[int], random: np.random.Generator
) -> tuple[Damage, Sensors, list[str]]:
    sampled_m, options, notes = sum(each.end_m - each.start_m for each in line.unseen), Sensors(), []
    reach_m = {n: 2 * (r := line.types[n].radius_m) * min(r / (2 * line.diameter_m), 1) for n in offered}
    step_m = min(
        max(sampled_m / _TRAINING, min(reach_m.values()) / 20), max(reach_m.values()) / _LEAST_IN_REACH
    )
    step_m = max(step_m, sampled_m / _MOST_TRAINING)
    for kind in offered:
        options += _on_damage(line, kind)
        if reach_m[kind] >= 0.999 * _LEAST_IN_REACH * step_m:
            options += _on_grid(line, kind)
        elif line.unseen:
            notes.append(
                f"{line.types[kind].name} is used only on measured damage: over this length, its reach is "
                f"too short for damage whose place is not known."
            )
    return (
        Damage.joined(line.measured, stratified(line.unseen, step_m, random)),
        options[np.argsort(options.measure_m, kind="stable")],
        notes,
    )


class _Scorer:
    def __init__(self, line: Line, random: np.random.Generator) -> None:
        self._line, expected = line, sum(sum(each.counts) for each in line.unseen)
        self._fresh = [
            sample(line.unseen, _FRESH / expected, random) for _ in range(_BATCHES * bool(expected))
        ]
        sampled = sum(sum(each.counts) * each.weight for each in line.unseen)
        self.sampled_share = sampled / (sampled + line.measured.weight.sum())

    def _found(self, damage: Damage, sensors: Sensors) -> float:
        left = missed(damage, sensors + self._line.existing, self._line.types, self._line.diameter_m)
        return float(damage.weight @ (1 - left) / max(damage.weight.sum(), 1e-300))

    def __call__(self, sensors: Sensors) -> Score:
        share, fresh = (
            self.sampled_share,
            floats([self._found(each, sensors) for each in self._fresh] or [0, 0]),
        )
        return Score(
            cost_usd=float(floats([each.cost_usd for each in self._line.types])[sensors.type].sum()),
            detection=float(share * fresh.mean() + (1 - share) * self._found(self._line.measured, sensors)),
            error=float(share * fresh.std(ddof=1) / math.sqrt(len(fresh))),
        )


def _evenly(line: Line, kind: int, cost_usd: float) -> Sensors:
    """Over all that is not forbidden. More than ten in a radius would add nothing."""
    edges_m = np.unique(
        np.clip([line.start_m, line.end_m, *np.ravel(line.forbidden_m)], line.start_m, line.end_m)
    )
    open_m = np.append(0, np.cumsum(np.diff(edges_m) * line.is_open((edges_m[1:] + edges_m[:-1]) / 2)))
    bought = cost_usd * (1 + 1e-12) / line.types[kind].cost_usd
    count = int(min(bought, 1 + 10 * open_m[-1] / line.types[kind].radius_m, 1e6))
    return _at_bottom(np.interp((np.arange(count) + 0.5) * open_m[-1] / max(count, 1), open_m, edges_m), kind)


def place_on_line(
    line: Line,
    budget_usd: float,
    *,
    cost_weight: float = 0.0,
    seed: int = 0,
    report: Callable[[float, str], None] = lambda fraction, message: None,
) -> LineLayout:
    """InputError says why, where there is nothing to place."""
    offered = list(range(len(line.types)) if line.offered is None else line.offered)
    if not offered:
        raise InputError("Choose at least one type of sensor.")
    cheapest = min((line.types[n] for n in offered), key=lambda each: each.cost_usd)
    if budget_usd < cheapest.cost_usd:
        raise InputError(
            f"A budget of USD {budget_usd:,.2f} buys no sensor. The cheapest, {cheapest.name}, costs USD "
            f"{cheapest.cost_usd:,.2f}."
        )
    if not line.measured.weight.any() and not any(each.weight * sum(each.counts) for each in line.unseen):
        raise InputError(
            "There is no damage to detect: none was measured here, and the forecast expects none. Try a "
            "later year."
        )
    training, fresh = (np.random.default_rng([seed, use]) for use in range(2))
    report(0.2, "Working out what each sensor would detect")
    damage, options, notes = _candidates(
        line, [n for n in offered if line.types[n].cost_usd <= budget_usd], training
    )
    if not len(options.type):
        raise InputError(
            " ".join(["No place is left for a sensor.", *(notes or ["Check the forbidden ranges."])])
        )
    places, nodes = np.unique(
        np.column_stack([options.measure_m, options.clock_deg]), axis=0, return_inverse=True
    )
    reach_m = max(line.types[n].radius_m for n in offered)
    together_m = [(at_m - reach_m, at_m + reach_m) for at_m in line.central_m]
    clusters = cluster(places[:, 0], CLUSTER_NODES, apart_at_m=line.apart_at_m, together_m=together_m)
    problem = Problem(
        detection=detection_matrix(damage, options, line.types, line.diameter_m),
        nodes=nodes.ravel(),
        costs=floats([each.cost_usd for each in line.types])[options.type],
        budget=budget_usd,
        weights=damage.weight,
        missed=missed(damage, line.existing, line.types, line.diameter_m),
        cost_weight=cost_weight,
        clusters=clusters[nodes.ravel()],
    )
    layout, search, score = solve(problem, report), Search(problem), _Scorer(line, fresh)
    report(0.85, "Scoring the layouts")

    def scored(chosen: Indices) -> Score:
        return score(options[chosen])

    even = max((score(_evenly(line, kind, layout.cost)) for kind in offered), key=lambda each: each.detection)
    scores = {
        "optimised": scored(layout.options),
        "greedy": scored(search.filled(upgrades=False)),
        "even": even,
        "existing": score(Sensors()),
    }
    curve = [
        scores["existing"],
        scores["optimised"],
        *(scored(search.filled(budget=share * budget_usd)) for share in _CURVE_SHARES),
    ]
    if not len(layout.options):
        notes.append("No sensor detects enough more to be worth its cost.")
    return LineLayout(
        sensors=options[layout.options],
        scores=scores,
        curve=sorted(curve, key=lambda each: (each.cost_usd, each.detection)),
        fitted=layout.detection,
        bound=layout.bound,
        gap=layout.gap,
        sampled_share=float(score.sampled_share),
        clusters=int(clusters.max()) + 1,
        shown=Damage.joined(line.measured, sample(line.unseen, 1, fresh)),
        notes=notes,
    )
