"""What a plan is made from. Money is in US dollars, and plan year 0 starts now."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.parameters import Parameters, Standing, group, number
from pipewarden.engine.prognosis import HORIZON_YEARS, ModelParameters, SegmentInput

_ASSUMED, _CONFIRMED = Standing.ASSUMED, Standing.CONFIRMED
_MILE_KM = 1.609344
TREATMENT_EVERY_DAYS = 30.0


class Kind(StrEnum):
    PIGGING = "pigging"
    INHIBITOR = "inhibitor"
    INTERNAL_COATING = "internal_coating"
    RECOATING = "recoating"
    SLEEVE = "sleeve"
    REPLACEMENT = "replacement"
    IN_LINE_INSPECTION = "in_line_inspection"
    COMPRESSOR_INSPECTION = "compressor_inspection"
    COMPRESSOR_OVERHAUL = "compressor_overhaul"
    VALVE_INSPECTION = "valve_inspection"
    VALVE_OVERHAUL = "valve_overhaul"
    ULTRASONIC_INSPECTION = "ultrasonic_inspection"

    @property
    def label(self) -> str:
        return self.replace("in_line", "in-line").replace("_", " ").capitalize()


def _price(usd: float, standing: Standing, unit: str, downtime_days: float, label: str) -> Any:
    """A class of its own for each kind of work, since each has its own unit and standing."""

    @dataclass(frozen=True, kw_only=True)
    class Own(Price):
        cost_usd: float = number(round(usd), "Cost", (0, 1e10), standing, unit)
        down_days: float = number(downtime_days, "Line is down for", (0, 365), _ASSUMED, "days")

    return group(Own(), label)


@dataclass(frozen=True, kw_only=True)
class Price(Parameters):
    cost_usd: float
    down_days: float


@dataclass(frozen=True, kw_only=True)
class Terms(Parameters):
    budget_usd: float = number(5e6, "Budget", (0, 1e12), _ASSUMED, "USD a year")
    years: float = number(20, "The plan covers", (2, HORIZON_YEARS), _ASSUMED, "years")
    limit_per_km_year: float = number(1e-3, "Risk limit", (1e-9, 1), _ASSUMED, "per km-year")
    discount_percent: float = number(4.0, "Discount rate", (0, 30), _ASSUMED, "% a year")
    downtime_usd: float = number(1e5, "Cost of downtime", (0, 1e10), _ASSUMED, "USD a day")
    leak_usd: float = number(4.8e6, "Cost of a leak", (0, 1e12), _CONFIRMED, "USD")
    burst_usd: float = number(17.6e6, "Cost of a burst", (0, 1e12), _CONFIRMED, "USD")
    building_usd: float = number(
        1e6, "Added for each building that a burst reaches", (0, 1e10), _ASSUMED, "USD"
    )
    releasing_share: float = number(0.01, "Share of human errors that release gas", (0, 1), _ASSUMED)


@dataclass(frozen=True, kw_only=True)
class Intervals(Parameters):
    inspection_years: float = number(5, "Longest time between inspections", (0.5, 100), _ASSUMED, "years")
    compressor_years: float = number(15, "Between overhauls of a compressor", (1, 200), _ASSUMED, "years")
    valve_years: float = number(35, "Between overhauls of a valve", (1, 200), _ASSUMED, "years")


@dataclass(frozen=True, kw_only=True)
class OneDefect(Parameters):
    inspection_usd: float = number(15e3, "Another inspection of one place", (0, 1e10), _ASSUMED, "USD")
    recoating_usd: float = number(40e3, "Digging and recoating it", (0, 1e10), _ASSUMED, "USD")
    mobilisation_usd: float = number(20e3, "Of a dig, what neighbours can share", (0, 1e10), _ASSUMED, "USD")
    treated_pace: float = number(0.1, "Share of its growth that treatment leaves", (0, 1), _ASSUMED)


@dataclass(frozen=True, kw_only=True)
class GasTerms(Parameters):
    selling_usd_sm3: float = number(0.155, "Selling price", (0, 100), _ASSUMED, "USD per Sm³")
    buying_usd_sm3: float = number(0.145, "Buying price, also of fuel", (0, 100), _ASSUMED, "USD per Sm³")
    burnt_kg_sm3: float = number(1.92, "CO2 from burning gas", (0, 10), Standing.UNVERIFIED, "kg per Sm³")
    warming_potential: float = number(
        28, "Warming potential of vented gas", (0, 200), Standing.UNVERIFIED, "kg CO2 per kg"
    )
    heating_mj_sm3: float = number(34.5, "Lower heating value", (5, 100), _ASSUMED, "MJ per Sm³")
    compressor_efficiency: float = number(
        0.8, "Isentropic efficiency of a sound compressor", (0.3, 1), _ASSUMED
    )
    driver_efficiency: float = number(0.33, "Efficiency of its driver", (0.1, 1), _ASSUMED)
    suction_temperature_c: float = number(15, "Temperature at suction", (-30, 100), _ASSUMED, "°C")
    vented_km: float = number(30, "Vented to coat inside or to replace", (0, 1_000), _ASSUMED, "km")
    failure_days: float = number(10, "A failure stops the line for", (0, 365), _ASSUMED, "days")


@dataclass(frozen=True, kw_only=True)
class Economics(Parameters):
    """The confirmed ones are those of Mahmoodzadeh et al. (2020), Table 4."""

    terms: Terms = group(Terms(), "Terms")
    pigging: Price = _price(35e3 / _MILE_KM, _CONFIRMED, "USD per km", 0, "Pigging")
    inhibitor: Price = _price(130e3 / _MILE_KM, _CONFIRMED, "USD per km", 0, "Inhibitor")
    internal_coating: Price = _price(800e3 / _MILE_KM, _CONFIRMED, "USD per km", 5, "Internal coating")
    recoating: Price = _price(400e3, _ASSUMED, "USD per km", 0, "Recoating")
    sleeve: Price = _price(60e3, _ASSUMED, "USD each", 0, "Sleeve")
    replacement: Price = _price(1.6e6 / _MILE_KM, _CONFIRMED, "USD per km", 5, "Replacement")
    in_line_inspection: Price = _price(5e3, _ASSUMED, "USD per km", 0, "In-line inspection")
    compressor_inspection: Price = _price(25e3, _ASSUMED, "USD each", 0, "Compressor inspection")
    compressor_overhaul: Price = _price(1.5e6, _ASSUMED, "USD each", 3, "Compressor overhaul")
    valve_inspection: Price = _price(3e3, _ASSUMED, "USD each", 0, "Valve inspection")
    valve_overhaul: Price = _price(60e3, _ASSUMED, "USD each", 1, "Valve overhaul")
    intervals: Intervals = group(Intervals(), "Equipment")
    one_defect: OneDefect = group(OneDefect(), "One defect")
    gas: GasTerms = group(GasTerms(), "Gas")


@dataclass(frozen=True, kw_only=True, eq=False)
class Piece:
    """A segment. The names of things are the caller's, and come back in the plan."""

    name: str
    run: str  # of the stretch that pigs and inhibitor pass through
    segment: SegmentInput
    buildings: float = 0.0  # that a burst would reach
    site_names: Mapping[str, str] = field(default_factory=dict)  # by the name of each `Site`
    anomaly_names: Sequence[str] = ()  # for each of its inspection's anomalies


@dataclass(frozen=True, kw_only=True)
class Duty:
    """Work that is due by a plan year. One that the rules require is done whatever the budget."""

    kind: Kind
    subject: str
    year: int
    is_required: bool
    length_km: float = 1.0  # for work that is priced by length
    piece: str | None = None  # whose replacement would do instead of a sleeve


@dataclass(frozen=True)
class Commitment:
    """Accepted work is done in its year. Deferred work is not done before it."""

    year: int
    is_accepted: bool
    cost_usd: float = 0.0  # counts against the budget if the plan no longer knows the work


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    zones: Sequence[Sequence[Piece]]
    economics: Economics = field(default_factory=Economics)
    parameters: ModelParameters = field(default_factory=ModelParameters)
    error_probability: float = 0.001  # of the crew, in one task
    run_lengths_km: Mapping[str, float] = field(default_factory=dict)  # default: that of its pieces
    duties: Sequence[Duty] = ()
    commitments: Mapping[tuple[Kind, str], Commitment] = field(default_factory=dict)

    @property
    def years(self) -> int:
        return round(self.economics.terms.years)

    @cached_property
    def discounts(self) -> Array:
        return floats((1 + self.economics.terms.discount_percent / 100) ** -np.arange(self.years))

    @property
    def release_probability(self) -> float:
        """That one intervention itself releases gas."""
        return self.error_probability * self.economics.terms.releasing_share

    def price(self, kind: Kind) -> Price:
        price: Price = getattr(self.economics, kind)
        return price

    def full_cost_usd(self, kind: Kind, length_km: float) -> float:
        """Of doing it once: its price, its downtime, and the chance of an error."""
        price, terms = self.price(kind), self.economics.terms
        burden_usd = price.down_days * terms.downtime_usd + self.release_probability * terms.leak_usd
        return price.cost_usd * length_km + burden_usd

    def every_days(self, kind: Kind) -> float | None:
        """Protection is kept up once it is begun."""
        work = self.parameters.work
        years = {
            Kind.INTERNAL_COATING: work.internal_coating_life_years,
            Kind.RECOATING: work.recoating_life_years,
        }
        if kind in years:
            return max(365.25 * years[kind], TREATMENT_EVERY_DAYS)
        return TREATMENT_EVERY_DAYS if kind in (Kind.PIGGING, Kind.INHIBITOR) else None

    def times(self, kind: Kind, year: int) -> Array:
        """How often it is done in each plan year, if it begins in that one."""
        step_years = (self.every_days(kind) or 1e9) / 365.25
        years = np.arange(year, self.years - 1e-9, step_years)
        return floats(np.bincount((years + 1e-9).astype(int), minlength=self.years))
