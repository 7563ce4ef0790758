"""One defect of docs/corrosion-model.md: its burst pressure, and its limits at sampled values.

The engine finds critical depths and integrates on grids. Here depth, length, wall and load are drawn, and
the burst formulas are only ever evaluated forwards. Steel times model error is one lognormal, whose
distribution function gives each draw's chance of bursting.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri
from scipy.stats import qmc

LEAK_FRACTION = 0.8
TIMES = 32  # 0 to 31 years from now
_TEN_KSI_MPA = 68.95
_PARABOLA_SPANS = np.linspace(0.15, 1, 12)  # shares of the length, about the deepest point


def burst_pressure_mpa(method, pipe, wall_mm, relative_depth, length_mm):
    diameter_mm, x = pipe.outside_diameter_mm, relative_depth
    z = length_mm**2 / (diameter_mm * wall_mm)
    hoop = 2 * wall_mm / diameter_mm
    scaled_flow_mpa = min(1.1 * pipe.smys_mpa, pipe.smts_mpa or math.inf)

    def left(lost, bulging):
        return (1 - lost) / (1 - lost / bulging)

    def folias(z):
        short = np.minimum(z, 50)
        return np.where(z <= 50, np.sqrt(1 + 0.6275 * short - 0.003375 * short**2), 0.032 * z + 3.3)

    match method:
        case "b31g":
            return hoop * scaled_flow_mpa * np.where(z <= 20, left(2 * x / 3, np.sqrt(1 + 0.8 * z)), 1 - x)
        case "modified-b31g":
            return hoop * (pipe.smys_mpa + _TEN_KSI_MPA) * left(0.85 * x, folias(z))
        case "modified-b31g-1.1-smys":
            return hoop * scaled_flow_mpa * left(0.85 * x, folias(z))
        case "effective-area":
            spans = [left(x * (1 - span**2 / 3), folias(z * span**2)) for span in _PARABOLA_SPANS]
            return hoop * (pipe.smys_mpa + _TEN_KSI_MPA) * np.min(spans, axis=0)
        case "dnv":
            return 2 * wall_mm * pipe.smts_mpa / (diameter_mm - wall_mm) * left(x, np.sqrt(1 + 0.31 * z))
        case "pcorrc":
            reach = 0.157 * length_mm / np.sqrt(0.5 * diameter_mm * wall_mm * (1 - x))
            return hoop * pipe.smts_mpa * (1 + x * np.expm1(-reach))
        case "shell-92":
            return 0.9 * hoop * pipe.smts_mpa * left(x, np.sqrt(1 + 0.805 * z))
    raise ValueError(method)


def log_moments(mean, cov):
    """The mean and standard deviation of the logarithm of a lognormal."""
    variance = np.log1p(cov**2)
    return np.log(mean) - variance / 2, np.sqrt(variance)


def lognormal(mean, cov, scores):
    centre, spread = log_moments(1, cov)
    return mean * np.exp(centre + spread * scores)


def curve_log_moments(mean_mm, variance_mm2):
    mean_mm = np.maximum(mean_mm, 1e-30)
    return log_moments(mean_mm, np.sqrt(variance_mm2) / mean_mm)


def strength_log_moments(strength):
    """Of steel times model error."""
    steel = log_moments(strength.steel_ratio_mean, strength.steel_ratio_cov)
    error = log_moments(strength.model_error.mean, strength.model_error.cov)
    return steel[0] + error[0], math.hypot(steel[1], error[1])


def normal_density(score):
    return np.exp(-(score**2) / 2) / math.sqrt(2 * math.pi)


def draw_scores(dimensions, count, rng):
    """Scrambled Sobol points, as rows of standard normal scores. Each call is an independent replicate."""
    return ndtri(qmc.Sobol(dimensions, seed=rng).random(count).T + 2.0**-31)


def widened(scores, shift, scale):
    """Scores moved into the tails, and the importance weights that undo it."""
    moved = shift + scale * scores
    return moved, scale * normal_density(moved) / normal_density(scores)


class Limits:
    """Draws of wall and load. Arrays are by time and draw; the load at time zero is at most MAOP."""

    def __init__(self, segment, strength, wall_scores, load_scores, rng):
        self._pipe = pipe = segment.pipe
        self._method = strength.method
        self._centre, self._spread = strength_log_moments(strength)

        def wall_mm(scores):
            return pipe.wall_thickness_mm * lognormal(
                strength.wall_ratio_mean, strength.wall_ratio_cov, scores
            )

        def sound_mpa(wall_mm):
            return burst_pressure_mpa(self._method, pipe, wall_mm, 0.0, 1.0)

        self.wall_mm = wall_mm(wall_scores)
        load_scores, self.load_weight = widened(load_scores, 1.0, 1.6)
        peaks_mpa = np.array([min(segment.peak_pressure_mpa, pipe.maop_mpa), segment.peak_pressure_mpa])
        loads_mpa = np.outer(peaks_mpa, lognormal(1, strength.load_cov, load_scores))
        proof_mpa = np.maximum(loads_mpa[1], pipe.hydrotest_pressure_mpa)
        weeded = self._weaker(proof_mpa / sound_mpa(self.wall_mm))
        # The condition is given the load alone, so its probability averages over other walls.
        others_mpa = sound_mpa(wall_mm(draw_scores(1, 8, rng)[0]))
        held = 1 - self._weaker(proof_mpa / others_mpa[:, None]).mean(axis=0)
        self._loads_mpa, self._weeded = loads_mpa[np.minimum(np.arange(TIMES), 1)], weeded
        self.held_weight = (1 - weeded) / held

    def _weaker(self, factor):
        return ndtr((np.log(factor) - self._centre) / self._spread)

    def burst(self, relative_depth, length_mm):
        """The chance of having burst, given that sound pipe held."""
        pressure_mpa = burst_pressure_mpa(self._method, self._pipe, self.wall_mm, relative_depth, length_mm)
        return np.maximum(self._weaker(self._loads_mpa / pressure_mpa) - self._weeded, 0) / (1 - self._weeded)


@dataclass(frozen=True)
class Hazards:
    """Per km, by multiplier: the cumulative hazard now, and what each coming year adds."""

    now: np.ndarray
    yearly: np.ndarray
    yearly_leak: np.ndarray  # the part in which the leak comes first


def unseen_hazards(segment, growth, population, strength, log_multipliers, count, rng):
    depth_scores, length_scores, wall_scores, load_scores = draw_scores(4, count, rng)
    limits = Limits(segment, strength, wall_scores, load_scores, rng)
    length_scores, length_weight = widened(length_scores, 0.8, 1.3)
    length_mm = np.outer(
        population.initial_length_mm + population.length_growth_mm_per_year * growth.years_corroding[-TIMES:],
        np.exp(population.length_spread * length_scores),
    )
    # Depths short of a leak, crowded toward zero. The weight turns a density in ln(depth) into a mean.
    uniform = ndtr(depth_scores)
    relative_depth, depth_weight = LEAK_FRACTION * uniform**2, 2 / uniform
    weight = limits.held_weight * limits.load_weight
    weight /= weight.sum()
    bursting = weight * length_weight * depth_weight * limits.burst(relative_depth, length_mm)
    bursting_at_leak = weight * length_weight * limits.burst(LEAK_FRACTION, length_mm)

    centres, wave_spreads = curve_log_moments(growth.depth_mm[-TIMES:], growth.variance_mm2[-TIMES:])
    spreads = np.hypot(population.defect_spread, wave_spreads)
    log_depth, log_leak_depth = (
        np.log(relative_depth * limits.wall_mm),
        np.log(LEAK_FRACTION * limits.wall_mm),
    )
    renewed = growth.renewed[1 - TIMES :]
    leaked, burst_only, burst_then_leaked = np.zeros((3, TIMES, len(log_multipliers)))
    before = 0.0
    for year in np.flatnonzero(growth.depth_mm[-TIMES:] > 0):
        medians, spread = log_multipliers[:, None] + centres[year], spreads[year]
        burst_only[year] = normal_density((log_depth - medians) / spread) @ bursting[year] / spread
        deeper = ndtr((medians - log_leak_depth) / spread)
        leaked[year] = deeper @ weight
        if year:
            crossed = deeper - before * (not renewed[year - 1])
            burst_then_leaked[year] = crossed @ bursting_at_leak[year]
        before = deeper

    def added(curve):
        return curve[1:] - np.where(renewed[:, None], 0, curve[:-1])

    failed = np.minimum(leaked + burst_only, 1 - 1e-15)
    hazard = -population.density_per_km * np.log1p(-failed)
    leak_share = (added(leaked) - burst_then_leaked[1:]) / np.maximum(added(failed), 1e-300)
    yearly = np.maximum(added(hazard), 0)
    return Hazards(hazard[0], yearly, yearly * np.clip(leak_share, 0, 1))
