"""Uniform CO2 and H2S corrosion in two stages, after FREECORP: bare steel, then steel under iron sulfide."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import wrightomega

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked, range_flags
from pipewarden.engine.corrosion._water import HYDRATION, Water
from pipewarden.engine.parameters import Parameters, Standing, choice, number

_GAS_CONSTANT, _FARADAY = 8.3143, 96_485
_YEAR_S = 31_536_000
_MM_PER_YEAR_PER_FLUX = 55.845 / 7874 * 1000 * _YEAR_S  # for a flux in kmol/(m² s)
_POROSITY = 0.9
_LAYER_M_PER_FLUX = 0.5 * 87.911 / 4700 / (1 - _POROSITY)  # half of the sulfide spalls off
_SURFACE_MOL_L = 1e-7
_LOG_LAYER_SHARES = np.linspace(np.log(1e-4), 0, 41)


@dataclass(frozen=True, kw_only=True)
class UniformParameters(Parameters):
    model: str = choice(
        "two-stage", "Model", {"two-stage": "Two-stage CO2 and H2S", "norsok": "NORSOK M-506"}
    )
    liquid_velocity_factor: float = number(
        1.0,
        "Liquid velocity over gas velocity × √(gas density / water density)",
        (0.01, 10),
        Standing.ASSUMED,
    )
    tortuosity: float = number(0.002, "Tortuosity of the sulfide layer", (1e-4, 0.1), Standing.CONFIRMED)
    h2s_exchange_current_a_m2: float = number(
        1.5e-4, "Exchange current of H2S on bare steel", (0, 1), Standing.UNVERIFIED, "A/m²"
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class WetSteel:
    """Steel under flowing water. The fields broadcast against each other."""

    temperature_c: ArrayLike
    co2_bar: ArrayLike
    h2s_bar: ArrayLike
    ph: ArrayLike
    liquid_velocity_m_s: ArrayLike
    bore_m: ArrayLike


@dataclass(frozen=True, kw_only=True, eq=False)
class SulfideLayer:
    """A row for each case, and a column for each step of the layer's growth."""

    years: Array
    thickness_m: Array
    rate_mm_per_year: Array
    loss_mm: Array


_DEFAULTS = UniformParameters()


def bare_steel_rate_mm_per_year(steel: WetSteel, *, parameters: UniformParameters = _DEFAULTS) -> Array:
    """Stage I: iron dissolution balanced by the reduction of H+, H2CO3, H2S and water, with no film."""
    water, ph = Water(steel.temperature_c), checked("pH", steel.ph, 0, 14)
    acidity, co2, h2s = 10**-ph, water.dissolved_co2(steel.co2_bar), water.dissolved_h2s(steel.h2s_bar)

    def warmed(energy_j_mol: float, from_kelvin: float = 298.16) -> Array:
        return floats(np.exp(-energy_j_mol / _GAS_CONSTANT * (1 / water.kelvin - 1 / from_kelvin)))

    def transfer(species: str) -> Array:
        return water.mass_transfer_m_s(species, steel.liquid_velocity_m_s, steel.bore_m)

    hydration_m_s = np.sqrt(water.diffusivity_m2_s("H2CO3") * HYDRATION * water.hydration_rate_per_s())
    h2s_exchange = parameters.h2s_exchange_current_a_m2 * np.sqrt(h2s / acidity) * warmed(60_000, 293.15)
    reactions: list[tuple[ArrayLike, ArrayLike]] = [  # exchange current in A/m², most supply in kmol/(m² s)
        (0.03 * 10 ** (2 - ph / 2) * warmed(30_000), transfer("H+") * acidity),
        (600 * HYDRATION * co2 * 10 ** (ph / 2 - 2.5) * warmed(57_500), hydration_m_s * co2),
        (h2s_exchange, transfer("H2S") * h2s),
        (3.548134e-5 * warmed(30_000), np.inf),
    ]
    stacked = np.array(np.broadcast_arrays(*(part for reaction in reactions for part in reaction)))
    exchange, limit = stacked[::2], np.maximum(1000 * _FARADAY * stacked[1::2], 1e-300)
    # The cathodic Tafel slope is three times the anodic: each kinetic current goes as iron's to the -1/3.
    decade_v = 2.303 * _GAS_CONSTANT * water.kelvin / _FARADAY
    kinetic_at_one = exchange * 10 ** (0.244 / decade_v - ph / 2) * np.cbrt(warmed(50_000))
    current = np.ones_like(exchange[0])
    for _ in range(5):
        kinetic = kinetic_at_one / np.cbrt(current)
        share = 1 / (1 + kinetic / limit)
        cathodic = (kinetic * share).sum(axis=0)
        slope = 1 + (kinetic * share**2).sum(axis=0) / (3 * cathodic)
        current = current * (cathodic / current) ** (1 / slope)
    return floats(1.155 * current)


def sulfide_layer(
    steel: WetSteel,
    years: float,
    *,
    ceiling_mm_per_year: ArrayLike = np.inf,
    parameters: UniformParameters = _DEFAULTS,
) -> SulfideLayer:
    """Stage II, by Sun and Nesic, from a clean surface until at least `years`. It needs dissolved H2S.

    Every flux is a function of the layer's thickness, so time and loss are integrals over that thickness.
    """

    def column(values: ArrayLike) -> Array:
        return floats(values).reshape(-1, 1)

    water = Water(column(steel.temperature_c))
    h2s = checked(
        "Dissolved H2S", water.dissolved_h2s(column(steel.h2s_bar)), 2 * _SURFACE_MOL_L, np.inf, "mol/L"
    )
    openness = _POROSITY * parameters.tortuosity

    def resistance_s_m(species: str, thickness_m: ArrayLike) -> Array:
        transfer = water.mass_transfer_m_s(species, column(steel.liquid_velocity_m_s), column(steel.bore_m))
        return floats(thickness_m) / (water.diffusivity_m2_s(species) * openness) + 1 / transfer

    # The layer grows no faster than on clean steel, and no faster than diffusion through it allows.
    reach = 1.01 * _LAYER_M_PER_FLUX * _YEAR_S * max(years, 1e-9)
    thickest_m = np.minimum(
        reach * _film_flux(h2s, resistance_s_m("H2S", 0), 2e-8),
        np.sqrt(2 * reach * (h2s - _SURFACE_MOL_L) * water.diffusivity_m2_s("H2S") * openness),
    )
    thickness_m = thickest_m * np.exp(_LOG_LAYER_SHARES)
    sulfide = _film_flux(h2s, resistance_s_m("H2S", thickness_m), 2e-8)
    acid = _film_flux(10 ** -column(steel.ph), resistance_s_m("H+", thickness_m), 4e-7)
    hydration_m_s = np.sqrt(
        water.diffusivity_m2_s("H2CO3") * openness * HYDRATION * water.hydration_rate_per_s()
    )
    carbonic = _co2_flux(
        water.dissolved_co2(column(steel.co2_bar)), resistance_s_m("CO2", thickness_m), hydration_m_s
    )
    rate = np.minimum(_MM_PER_YEAR_PER_FLUX * (sulfide + acid + carbonic), column(ceiling_mm_per_year))
    years_per_log_thickness = thickness_m / (_LAYER_M_PER_FLUX * _YEAR_S * sulfide)
    return SulfideLayer(
        years=_integral(years_per_log_thickness),
        thickness_m=thickness_m,
        rate_mm_per_year=rate,
        loss_mm=_integral(rate * years_per_log_thickness),
    )


def _film_flux(bulk_mol_l: Array, resistance_s_m: Array, film_flux: float) -> Array:
    """The root N of c - N R = c_s exp(N / A)."""
    scale = film_flux * resistance_s_m
    drive = bulk_mol_l / scale
    return floats(film_flux * np.maximum(drive - wrightomega(np.log(_SURFACE_MOL_L / scale) + drive), 0))


def _co2_flux(bulk_mol_l: Array, resistance_s_m: Array, hydration_m_s: Array) -> Array:
    """The root N of c = N (R + exp(N / A) / k), by Newton's method on ln N from an upper bound."""
    film_flux = 2e-9
    drive, resistance = (
        np.maximum(bulk_mol_l, 1e-30) * hydration_m_s / film_flux,
        resistance_s_m * hydration_m_s,
    )
    flux = np.minimum(drive / (resistance + 1), np.maximum(np.log(drive), 1))
    for _ in range(5):
        film = np.exp(flux)
        total = resistance + film
        flux = flux * (drive / (flux * total)) ** (total / (total + flux * film))
    return floats(film_flux * flux)


def _integral(values: Array) -> Array:
    """Over ln(thickness) from a thickness of zero, taking the values as a power law on each step."""
    step = _LOG_LAYER_SHARES[1] - _LOG_LAYER_SHARES[0]
    growth = np.diff(np.log(values), axis=1) + 1e-12
    bend = np.gradient(growth, axis=1)  # corrects for the curvature that a power law leaves out
    pieces = step * values[:, :-1] * np.expm1(growth) / growth * (1 - bend / 12)
    start = values[:, :1] / np.maximum(growth[:, :1] / step, 1)
    return np.cumsum(np.hstack([start, pieces]), axis=1)


def two_stage_loss_mm(
    steel: WetSteel, years: ArrayLike, *, parameters: UniformParameters = _DEFAULTS
) -> Array:
    """Wall loss by case (rows) and time (columns). Stage I lasts until the sulfide layer allows less."""
    times = checked("Time", years, 0, 2_000, "years").ravel()
    bare = np.atleast_1d(bare_steel_rate_mm_per_year(steel, parameters=parameters))
    loss_mm = bare[:, None] * times
    sour = np.flatnonzero(
        np.broadcast_to(
            Water(steel.temperature_c).dissolved_h2s(steel.h2s_bar) >= 2 * _SURFACE_MOL_L, bare.shape
        )
    )
    if sour.size:
        cases = WetSteel(**{name: (floats(v) + np.zeros_like(bare))[sour] for name, v in vars(steel).items()})
        layer = sulfide_layer(cases, times.max(), ceiling_mm_per_year=bare[sour], parameters=parameters)
        log_times = np.log(np.maximum(times, 1e-300))
        # The mean rate is interpolated, which stays right before the first step.
        steps = zip(np.log(layer.years), np.log(layer.loss_mm / layer.years), strict=True)
        loss_mm[sour] = times * np.exp([np.interp(log_times, *step) for step in steps])
    return loss_mm


def two_stage_flags(steel: WetSteel) -> list[str]:
    return range_flags(
        "the uniform corrosion model",
        ("Gas temperature", steel.temperature_c, 20, 80, "°C"),
        ("pH", steel.ph, 3, 6, ""),
        ("CO2 partial pressure", steel.co2_bar, 0, 1, "bar"),
    )
