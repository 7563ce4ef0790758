"""Uniform corrosion, pH and erosion."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from pipewarden.engine import corrosion
from pipewarden.verification._cases import Case, NotReproduced, Row, Table

_HOURS_PER_YEAR = 8760
_SECONDS_PER_YEAR = 3.15576e7


def _steel(row: Row) -> corrosion.WetSteel:
    return corrosion.WetSteel(
        temperature_c=row["T_C"],
        co2_bar=row["pCO2_bar"],
        h2s_bar=row.get("pH2S_bar", 0),
        ph=row["pH"],
        liquid_velocity_m_s=row["v_m_s"],
        bore_m=row["D_m"],
    )


def _layer(name: str, row: Row) -> float:
    years = row["hours"] / _HOURS_PER_YEAR
    layer = corrosion.sulfide_layer(_steel(row), years)
    return float(np.exp(np.interp(np.log(years), np.log(layer.years[0]), np.log(getattr(layer, name)[0]))))


def _fugacity_bar(row: Row) -> float:
    co2_bar = row["P_bar"] * row["yCO2"]
    return float(
        corrosion.co2_fugacity_bar(temperature_c=row["T_C"], absolute_bar=row["P_bar"], co2_bar=co2_bar)
    )


def _norsok_rate(row: Row) -> float:
    return float(
        corrosion.norsok_rate_mm_per_year(
            temperature_c=row["T_C"],
            co2_fugacity_bar=_fugacity_bar(row),
            ph=row["pH"],
            wall_shear_pa=row["shear_Pa"],
        )
    )


def _ph(iron_saturated: bool, row: Row) -> float:
    return float(
        corrosion.water_ph(
            temperature_c=row["T_C"],
            absolute_bar=row["P_bar"],
            co2_bar=row["pCO2_bar"],
            bicarbonate_ppm=row["bicarbonate_mg_L"],
            ionic_strength_mol_l=row["ionic_strength_g_L_NaCl"] / 58.44,
            iron_saturated=iron_saturated,
        )
    )


def _erosion(row: Row, *, in_bend: bool = True) -> float:
    flow = corrosion.SandFlow(
        sand_kg_s=row["sand_g_s"] / 1000,
        velocity_m_s=row["v_m_s"],
        density_kg_m3=row["rho_kg_m3"],
        bore_m=row["D_m"],
        bend_radius_diameters=row["bend_radius_in_D"] if in_bend else None,
        viscosity_pa_s=row["mu_Pa_s"],
    )
    parameters = corrosion.ErosionParameters(grain_size_mm=row["dp_mm"], layout_factor=row["GF"])
    return float(corrosion.erosion_rate_mm_per_year(flow, parameters=parameters))


def cases() -> Iterator[Case]:
    yield Table("co2_electrochemical_freecorp", "pycorp").compare(
        "CO2 corrosion of bare steel, mm/y",
        "peer_CR_mm_y",
        lambda row: corrosion.bare_steel_rate_mm_per_year(_steel(row)),
        1e-6,
    )
    # The peer takes coarse time steps, and so differs from a converged integration by up to 7 %.
    sour = Table("h2s_mackinawite_freecorp", "pycorp")
    checks: list[tuple[str, str, Callable[[Row], float], float]] = [
        (
            "rate at the start, mm/y",
            "peer_CR_initial_mm_y",
            lambda row: _layer("rate_mm_per_year", row | {"hours": 1e-9}),
            0.1,
        ),
        ("rate at the end, mm/y", "peer_CR_end_mm_y", partial(_layer, "rate_mm_per_year"), 0.1),
        ("thickness, m", "peer_layer_m", partial(_layer, "thickness_m"), 0.1),
        ("converged rate, mm/y", "own_converged_CR_end_mm_y", partial(_layer, "rate_mm_per_year"), 1e-3),
        ("converged thickness, m", "own_converged_layer_m", partial(_layer, "thickness_m"), 1e-3),
        ("converged loss, mm", "own_converged_loss_mm", partial(_layer, "loss_mm"), 1e-3),
    ]
    for name, column, compute, tolerance in checks:
        yield sour.compare(f"Sulfide layer: {name}", column, compute, tolerance)

    # The peer converts to kelvin with 273, and rounds pH to two decimals.
    norsok = Table("norsok_m506", "norsokm506")
    yield norsok.compare("NORSOK M-506: CO2 fugacity, bar", "peer_fCO2_bar", _fugacity_bar, 2e-3)
    yield norsok.compare(
        "NORSOK M-506: pH factor",
        "peer_f_pH",
        lambda row: corrosion.norsok_ph_factor(temperature_c=row["T_C"], ph=row["pH"]),
        1e-6,
    )
    yield norsok.compare("NORSOK M-506: rate, mm/y", "own_CR_mm_y", _norsok_rate, 1e-6)
    ph = Table("norsok_ph", "norsokm506")
    yield ph.compare("pH of condensed water", "peer_pH", partial(_ph, False), 0.01, absolute=True)
    yield ph.compare(
        "pH, saturated with FeCO3", "peer_pH_FeCO3_saturated", partial(_ph, True), 0.01, absolute=True
    )

    sand = Table("erosion_dnv_o501", "pysand")
    yield sand.compare(
        "Erosion of straight pipe, mm/y", "peer_straight_mm_y", partial(_erosion, in_bend=False), 1e-6
    )
    yield sand.compare("Erosion of a bend, mm/y", "peer_bend_mm_y", _erosion, 1e-6)
    yield sand.compare(
        "Erosion of a bend, mm/t",
        "peer_bend_mm_per_tonne",
        lambda row: _erosion(row) / (row["sand_g_s"] * _SECONDS_PER_YEAR / 1e6),
        1e-6,
    )


def not_reproduced() -> list[NotReproduced]:
    mean_protection = corrosion.Protection(
        coating="unknown", coating_life_years=0, pipe_to_soil_potential_v=-0.86
    )
    return [
        NotReproduced(
            name="Soil pitting: exponent for the mean soil",
            published=0.780,
            computed=corrosion.soil_power_law(corrosion.Soil(kind="mixed"), mean_protection).exponent,
            reason="The exponent quoted from Velázquez et al. (2009) does not follow from the coefficients "
            "quoted with it. The paper was not at hand, so either may be wrong.",
        )
    ]
