"""How compressors and valves lose performance, alone and through each other (Chalgham 3.4, 4.3 and 4.4).

Loss is the share of its rated flow that a unit no longer passes.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked, require_between
from pipewarden.engine.errors import InputError
from pipewarden.engine.gas import ATMOSPHERE_MPA

__all__ = [
    "INSPECT_LOSS",
    "REPAIR_LOSS",
    "Degradation",
    "Link",
    "RatedCurve",
    "Unit",
    "UnitKind",
    "degrade",
    "measured_loss",
]

INSPECT_LOSS, REPAIR_LOSS = 0.2, 0.3
_HIGHEST_LOSS = 0.95
_LEAST_HOURS = 24
_BEST_PERCENTILE = 90
_LEAST_AGE_FOR_A_RATE_YEARS = 0.5


class UnitKind(StrEnum):
    COMPRESSOR = "compressor"
    VALVE = "valve"


@dataclass(frozen=True, kw_only=True)
class RatedCurve:
    """The flow of a sound unit: a compressor's by its pressure ratio, and a valve's by its drop in MPa."""

    kind: UnitKind
    duties: tuple[float, ...]
    flows_sm3_s: tuple[float, ...]
    inlet_mpa: float | None = None  # gauge; with it, the flow is corrected to the measured inlet pressure

    def __post_init__(self) -> None:
        if (
            len(self.duties) < 2
            or len(self.duties) != len(self.flows_sm3_s)
            or min(np.diff(self.duties)) <= 0
        ):
            raise InputError("A rated curve needs two or more points, in rising order of pressure.")
        checked("A rated flow", self.flows_sm3_s, 1e-3, 5_000, "Sm³/s")
        if self.kind == UnitKind.COMPRESSOR:
            checked("A pressure ratio", self.duties, 1, 10)
        else:
            checked("A pressure drop", self.duties, 0, 30, "MPa")
        if self.inlet_mpa is not None:
            require_between("The rated inlet pressure", self.inlet_mpa, 0, 30, "MPa")


def measured_loss(
    curve: RatedCurve, *, flows_sm3_s: ArrayLike, inlets_mpa: ArrayLike, outlets_mpa: ArrayLike
) -> float | None:
    """From hourly means, or None if less than a day of them lies on the curve.

    A unit that is throttled or slowed passes less without being worn, so its best hours are what count.
    """
    flows, inlets, outlets = np.abs(floats(flows_sm3_s)), floats(inlets_mpa), floats(outlets_mpa)
    inlets, outlets = np.maximum(inlets + ATMOSPHERE_MPA, 1e-6), outlets + ATMOSPHERE_MPA
    is_compressor = curve.kind == UnitKind.COMPRESSOR
    duties = outlets / inlets if is_compressor else inlets - outlets
    rated = np.interp(duties, curve.duties, curve.flows_sm3_s, left=np.nan, right=np.nan)
    if curve.inlet_mpa is not None:
        # A compressor moves a volume, and a valve's flow goes with the root of the density.
        rated *= (inlets / (curve.inlet_mpa + ATMOSPHERE_MPA)) ** (1 if is_compressor else 0.5)
    ratios = (flows / rated)[np.isfinite(rated) & (flows > 0)]
    return 1 - float(np.percentile(ratios, _BEST_PERCENTILE)) if len(ratios) >= _LEAST_HOURS else None


@dataclass(frozen=True, kw_only=True)
class Unit:
    name: str
    loss_per_year: float  # by itself
    age_years: float  # since it was new or overhauled
    age_is_known: bool = True
    measured_loss: float | None = None

    def __post_init__(self) -> None:
        require_between("The loss of performance per year", self.loss_per_year, 1e-6, 1)
        require_between("The age of a unit", self.age_years, 0, 200, "years")


@dataclass(frozen=True)
class Link:
    """The target degrades faster by `strength` times the source's rate."""

    source: int
    target: int
    strength: float


@dataclass(frozen=True, kw_only=True)
class Degradation:
    loss: float
    loss_per_year: float
    linked_per_year: float  # the part of that which comes from other units
    worn_years: float  # the age at which a unit alone would be this worn
    ageing: float  # years of wear in each coming year

    def loss_at(self, years: ArrayLike) -> Array:
        """If nothing is done."""
        return np.minimum(self.loss + self.loss_per_year * floats(years), _HIGHEST_LOSS)

    def years_until(self, loss: float) -> float:
        return max(loss - self.loss, 0) / self.loss_per_year

    def flow_ratio(self, years: ArrayLike) -> Array:
        """Of the flow then to today's. A unit is not run past the loss that calls for its repair."""
        return (1 - np.minimum(self.loss_at(years), max(REPAIR_LOSS, self.loss))) / (1 - self.loss)


def degrade(units: Mapping[int, Unit], links: Sequence[Link] = ()) -> dict[int, Degradation]:
    """Each unit's rate is its own plus what its links carry in, which may come round in loops."""
    own = {key: _own_rate(unit) for key, unit in units.items()}
    rates = own | _linked_rates(units, own, links)
    found = {}
    for key, unit in units.items():
        loss = rates[key] * unit.age_years if unit.measured_loss is None else max(unit.measured_loss, 0)
        found[key] = Degradation(
            loss=min(loss, _HIGHEST_LOSS),
            loss_per_year=rates[key],
            linked_per_year=rates[key] - own[key],
            worn_years=max(loss / unit.loss_per_year, unit.age_years),
            ageing=rates[key] / unit.loss_per_year,
        )
    return found


def _own_rate(unit: Unit) -> float:
    """A unit that has worn faster than its stated rate is taken to go on so."""
    if unit.measured_loss is None or not unit.age_is_known or unit.age_years < _LEAST_AGE_FOR_A_RATE_YEARS:
        return unit.loss_per_year
    return max(unit.loss_per_year, unit.measured_loss / unit.age_years)


def _linked_rates(
    units: Mapping[int, Unit], own: Mapping[int, float], links: Sequence[Link]
) -> dict[int, float]:
    keys = sorted({key for link in links for key in (link.source, link.target)})
    index = {key: number for number, key in enumerate(keys)}
    strengths = np.zeros((len(keys), len(keys)))
    for link in links:
        require_between("The strength of a link", link.strength, 0, math.inf)
        if link.source == link.target or not units.keys() >= {link.source, link.target}:
            raise InputError("A link joins two different units.")
        strengths[index[link.target], index[link.source]] += link.strength
    if not keys:
        return {}
    roots, shapes = np.linalg.eig(strengths)
    if np.abs(roots).max() >= 1 - 1e-9:
        names = [
            units[keys[n]].name for n in np.flatnonzero(np.abs(shapes[:, np.abs(roots).argmax()]) > 1e-9)
        ]
        raise InputError(
            f"The links among {', '.join(names[:8])} feed each other without limit. "
            "Around a loop, the strengths must multiply to less than 1."
        )
    # A measured rate holds the effect of its links already, so those can only raise it to their sum.
    stated, rates = floats([units[key].loss_per_year for key in keys]), floats([own[key] for key in keys])
    is_measured = rates > stated
    while True:
        carried = np.where(is_measured[:, None], 0, strengths)
        solved = np.linalg.solve(np.eye(len(keys)) - carried, np.where(is_measured, rates, stated))
        if not (overtaken := is_measured & (stated + strengths @ solved > solved)).any():
            return dict(zip(keys, solved.tolist(), strict=True))
        is_measured &= ~overtaken
