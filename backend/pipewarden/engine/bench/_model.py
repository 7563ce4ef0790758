"""What the bench is: a pipe, its conditions, five actions and their costs. Costs are in USD 10,000."""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked, require_between
from pipewarden.engine.strength import Section

MONTH_DAYS, YEAR_DAYS = 30, 360
DRAWS = 2**14  # of conditions; a pulse of the wave picks one
EPISODE_DAYS = 2**16  # the room that each episode has among the random numbers
CHANGES_BELOW = round(-math.expm1(-1) * 2**32)  # with one pulse a day, the chance that a day differs
LEAK_DEPTH = 0.8
_PAPER_PIPE = Section(outside_diameter_mm=509, wall_thickness_mm=8.5, smys_mpa=358.5)


class Action(IntEnum):
    NOTHING = 0
    INHIBITOR = 1
    COATING = 2
    PIGGING = 3
    REPLACEMENT = 4

    @property
    def bit(self) -> int:
        """Actions that are taken together add their bits."""
        return (1 << self) >> 1


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """Each as its mean and coefficient of variation. The defaults are the paper's Table 1."""

    temperature_k: tuple[float, float] = (308, 0.10)
    pressure_bar: tuple[float, float] = (56.6, 0.15)
    h2s_bar: tuple[float, float] = (3, 0.15)
    co2_bar: tuple[float, float] = (4, 0.15)
    velocity_m_s: tuple[float, float] = (5, 0.10)
    ph: tuple[float, float] = (4, 0.06)
    chloride_ppm: tuple[float, float] = (150_000, 0.15)
    sulfate_ppm: tuple[float, float] = (2_000, 0.15)


class Tables(NamedTuple):
    """The bench as compiled code takes it."""

    depths_mm: Array  # a day's growth, for each draw
    pressures_mpa: Array
    exposures: Array  # by months since the inhibitor (the last is none), by whether it is pigged, and by day
    costs: Array  # by the bits of a month's actions
    highest_mpa: float
    sound_mpa: float
    wall_mm: float
    diameter_mm: float
    length_mm_per_day: float
    coating_months: int
    leak_cost: float
    burst_cost: float
    life_reward: float


@dataclass(frozen=True, kw_only=True)
class Bench:
    """The paper gives neither the yield strength, the weights nor the growth in length."""

    section: Section = _PAPER_PIPE
    conditions: Conditions = Conditions()
    uniform_weight: float = 0.5
    pitting_weight: float = 0.5
    length_mm_per_year: float = 5.0
    coating_months: int = 60
    pigging_days: int = 14
    inhibitor_months: int = 1
    action_costs: tuple[float, float, float, float, float] = (0, 13, 80, 3.5, 160)
    leak_cost: float = 480
    burst_cost: float = 1_760
    life_reward: float = 7
    months: int = 288

    def __post_init__(self) -> None:
        checked("A weight", [self.uniform_weight, self.pitting_weight], 0, 1)
        require_between("The sum of the weights", self.uniform_weight + self.pitting_weight, 0.01, 2)
        require_between("The growth in length", self.length_mm_per_year, 0.01, 1_000, "mm/y")
        require_between("The coating's life", self.coating_months, 1, 1_200, "months")
        require_between("Pigging's life", self.pigging_days, 0, MONTH_DAYS, "days")
        require_between("The inhibitor's life", self.inhibitor_months, 1, 12, "months")
        require_between("The length of an episode", self.months, 1, 1_200, "months")
        checked("A cost", [*self.action_costs, self.leak_cost, self.burst_cost, self.life_reward], 0, 1e9)

    @cached_property
    def tables(self) -> Tables:
        uniform, pitting, pressures_mpa = _draws(self.conditions, self.section.bore_m)
        days = np.arange(self.inhibitor_months * MONTH_DAYS) + 0.5
        inhibited = np.append(1 - 0.9487 * np.exp(-0.023 * days), np.ones(MONTH_DAYS)).reshape(
            -1, 1, MONTH_DAYS
        )
        pigged = floats([np.ones(MONTH_DAYS), np.arange(MONTH_DAYS) >= self.pigging_days])
        costs = [sum(self.action_costs[each] for each in Action if bits & each.bit) for bits in range(16)]
        return Tables(
            depths_mm=(self.uniform_weight * uniform + self.pitting_weight * pitting) / YEAR_DAYS,
            pressures_mpa=pressures_mpa,
            exposures=inhibited * pigged,
            costs=floats(costs),
            highest_mpa=float(pressures_mpa.max()),
            sound_mpa=1.1 * self.section.yield_pressure_mpa,
            wall_mm=float(self.section.wall_thickness_mm),
            diameter_mm=float(self.section.outside_diameter_mm),
            length_mm_per_day=self.length_mm_per_year / YEAR_DAYS,
            coating_months=int(self.coating_months),
            leak_cost=float(self.leak_cost),
            burst_cost=float(self.burst_cost),
            life_reward=float(self.life_reward),
        )

    @property
    def allowance_mm(self) -> float:
        return LEAK_DEPTH * self.section.wall_thickness_mm


@lru_cache(maxsize=4)
def _draws(conditions: Conditions, bore_m: float) -> tuple[Array, Array, Array]:
    """For each draw: the first year's uniform corrosion and pitting in mm, and the pressure."""
    from pipewarden.engine import corrosion, gas

    random = np.random.default_rng(2020)
    drawn = {}
    for name, (mean, cov) in vars(conditions).items():
        scores, spread = random.standard_normal(DRAWS), math.sqrt(math.log1p(cov**2))
        is_normal = name == "temperature_k"
        drawn[name] = mean * (1 + cov * scores if is_normal else np.exp(spread * scores - spread**2 / 2))
    # The paper's spread of 31 K reaches ice and steam, where no model of wet steel holds.
    temperature_c = np.clip(drawn["temperature_k"] - 273.15, 1, 99)
    pressures_mpa, velocity_m_s = drawn["pressure_bar"] / 10, drawn["velocity_m_s"]
    density = gas.density_kg_m3(absolute_mpa=pressures_mpa, temperature_c=temperature_c, gravity=0.6)
    shared = {"temperature_c": temperature_c, "co2_bar": drawn["co2_bar"], "h2s_bar": drawn["h2s_bar"]}
    film_m_s = velocity_m_s * np.sqrt(density / 1_000)
    steel = corrosion.WetSteel(ph=drawn["ph"], liquid_velocity_m_s=film_m_s, bore_m=bore_m, **shared)
    pit = corrosion.PitEnvironment(
        absolute_bar=drawn["pressure_bar"],
        wall_shear_pa=gas.wall_shear_pa(density_kg_m3=density, velocity_m_s=velocity_m_s, bore_m=bore_m),
        solids_fraction=random.uniform(0.5, 1, DRAWS),
        chloride_ppm=drawn["chloride_ppm"],
        sulfate_ppm=drawn["sulfate_ppm"],
        bicarbonate_ppm=0.0,
        **shared,
    )
    uniform = corrosion.two_stage_loss_mm(steel, 1.0)[:, 0]
    return uniform, corrosion.internal_pit_rate_mm_per_year(pit), pressures_mpa


CASES = {
    "paper": Bench(),
    # Phase 1, from Chalgham's Tables 5 and 6.
    "kern-river": Bench(
        section=Section(outside_diameter_mm=965.2, wall_thickness_mm=25.4, smys_mpa=448),
        conditions=Conditions(
            temperature_k=(299, 0.03),
            pressure_bar=(62, 0.10),
            h2s_bar=(0.38, 0.10),
            co2_bar=(0.35, 0.10),
            velocity_m_s=(3, 0.05),
            ph=(6.5, 0.10),
            chloride_ppm=(2_000, 0.15),
            sulfate_ppm=(1_000, 0.15),
        ),
    ),
}
