"""The quick part of the chain: power, profit, CO2 and the margin of each constraint, for many set points at
once.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipewarden.engine import gas
from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.equipment import REPAIR_LOSS
from pipewarden.engine.operations._flow import Hydraulics, compressor_power_kw
from pipewarden.engine.operations._inputs import Line, Operation, Weights
from pipewarden.engine.prognosis import DAYS_PER_YEAR

_YEAR_S = DAYS_PER_YEAR * 86_400
_IDLE_WEAR = 0.25  # assumed: of today's rate of wear, what does not go with the power
_ROOM = 1 + 1e-5  # between the least and the most flow, if they are the same
_INCOME = "sales_usd"
_COSTS = ("purchase_usd", "fuel_usd", "maintenance_usd", "overhaul_usd", "failure_usd")
TOTALS = (_INCOME, *_COSTS, "fuel_co2_t", "vented_co2_t", "failures")

Figures = dict[str, Array]


def line_figures(
    operation: Operation, line: Line, discharges_mpa: Array, flows_sm3_s: Array, wear: Array
) -> Figures:
    """Sums are for a year, and are means over the plan's years.

    `wear` has a row of `Wear.means` for each set point.
    """
    terms, years, flow = operation.economics.gas, operation.economics.terms.years, Hydraulics(line)
    ends_mpa, overhaul = (
        flow.pressures_mpa(discharges_mpa, flows_sm3_s),
        operation.economics.compressor_overhaul,
    )
    powers_kw = compressor_power_kw(
        suction_mpa=operation.limits.suction_mpa,
        discharge_mpa=np.append(discharges_mpa, line.discharge_mpa),
        flow_sm3_s=np.append(flows_sm3_s, line.flow_sm3_s),
        temperature_c=terms.suction_temperature_c,
        gravity=flow.gravity,
        efficiency=terms.compressor_efficiency,
    )
    # A compressor that idles today wears as one at a tenth of its rating would.
    sound_kw, today_kw = powers_kw[:-1], max(powers_kw[-1], 0.1 * operation.limits.power_kw)
    lost = years * line.loss_per_year * (_IDLE_WEAR + (1 - _IDLE_WEAR) * sound_kw / today_kw)
    lost, first = np.maximum(lost, 1e-9), min(line.loss, REPAIR_LOSS)
    mean_loss, overhauls = (
        (_under_sawtooth(first + lost) - _under_sawtooth(floats(first))) / lost,
        lost / REPAIR_LOSS / years,
    )
    failures, failure_usd, maintenance_usd, down_days, vented_sm3 = wear.T
    running_s = _YEAR_S * np.maximum(1 - (down_days + overhauls * overhaul.down_days) / DAYS_PER_YEAR, 0)
    fuel_sm3 = sound_kw / (1 - mean_loss) * running_s / (1e3 * terms.heating_mj_sm3 * terms.driver_efficiency)
    return {
        "discharge_mpa": discharges_mpa,
        "flow_sm3_s": flows_sm3_s,
        "outlet_mpa": ends_mpa[:, -1],
        "power_kw": sound_kw / (1 - line.loss),
        "ratio": (discharges_mpa + gas.ATMOSPHERE_MPA) / (operation.limits.suction_mpa + gas.ATMOSPHERE_MPA),
        "erosional_share": flow.erosional_shares(ends_mpa, flows_sm3_s),
        "availability": running_s / _YEAR_S,
        _INCOME: flows_sm3_s * running_s * terms.selling_usd_sm3,
        "purchase_usd": (flows_sm3_s * running_s + vented_sm3) * terms.buying_usd_sm3,
        "fuel_usd": fuel_sm3 * terms.buying_usd_sm3,
        "maintenance_usd": maintenance_usd,
        "overhaul_usd": overhauls * overhaul.cost_usd,
        "failure_usd": failure_usd,
        "fuel_co2_t": fuel_sm3 * terms.burnt_kg_sm3 / 1e3,
        "vented_co2_t": vented_sm3 * flow.standard_kg_m3 * terms.warming_potential / 1e3,
        "failures": failures,
    }


def _under_sawtooth(loss: Array) -> Array:
    """The integral of a loss that each overhaul takes back to nothing."""
    return floats((loss // REPAIR_LOSS * REPAIR_LOSS**2 + (loss % REPAIR_LOSS) ** 2) / 2)


@dataclass(frozen=True, eq=False)
class Constraint:
    name: str
    line: int | None
    values: Array
    limit: float
    is_floor: bool = False

    @property
    def margins(self) -> Array:
        """As a share of the limit. Below zero it is broken."""
        return (self.values - self.limit) * (1 if self.is_floor else -1) / (abs(self.limit) or 1e6)


def objectives_of(lines: Sequence[Figures]) -> Array:
    """In columns: failures, profit and CO2."""
    total = {name: sum(each[name] for each in lines) for name in TOTALS}
    return np.column_stack(
        [
            total["failures"],
            total[_INCOME] - sum(total[name] for name in _COSTS),
            total["fuel_co2_t"] + total["vented_co2_t"],
        ]
    )


def constraints_of(operation: Operation, lines: Sequence[Figures]) -> list[Constraint]:
    limits, (failures, profit_usd, co2_t) = operation.limits, objectives_of(lines).T
    flows = floats(sum(each["flow_sm3_s"] for each in lines))
    length_km = sum(each.length_m for line in operation.lines for each in line.segments) / 1000
    found = [
        Constraint("demand_sm3_s", None, flows, limits.demand_sm3_s, is_floor=True),
        Constraint("market_sm3_s", None, flows, max(limits.market_sm3_s, _ROOM * limits.demand_sm3_s)),
        Constraint("failures_per_km_year", None, failures / length_km, limits.failures_per_km_year),
    ]
    if limits.profit_usd_per_year is not None:
        found.append(
            Constraint("profit_usd_per_year", None, profit_usd, limits.profit_usd_per_year, is_floor=True)
        )
    if limits.co2_t_per_year is not None:
        found.append(Constraint("co2_t_per_year", None, co2_t, limits.co2_t_per_year))
    for number, (line, own) in enumerate(zip(operation.lines, lines, strict=True)):
        found += [
            Constraint(
                "maop_mpa" if line.maop_mpa <= line.restriction_mpa else "restriction_mpa",
                number,
                own["discharge_mpa"],
                line.highest_mpa,
            ),
            Constraint("delivery_mpa", number, own["outlet_mpa"], limits.delivery_mpa, is_floor=True),
            Constraint("power_kw", number, own["power_kw"], limits.power_kw),
            Constraint("ratio", number, own["ratio"], limits.ratio),
            Constraint("erosional_share", number, own["erosional_share"], 1.0),
        ]
    return found


def scales_of(objectives: Array) -> Array:
    """One where an objective is zero throughout, as CO2 is if nothing is compressed."""
    largest = np.abs(objectives).max(axis=0)
    return floats(np.where(largest > 0, largest, 1))


def scores(objectives: Array, scales: Array, weights: Weights) -> Array:
    """Chalgham's equation 22, with each objective as a share of its scale."""
    shares = floats(list(vars(weights).values()))
    return floats(([1, 0, 1] + objectives / scales * [-1, 1, -1]) @ shares / shares.sum())
