"""The mechanisms that no peer table covers, against values worked out by hand or by another route."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from pipewarden.engine import corrosion
from pipewarden.engine.errors import InputError
from pipewarden.engine.parameters import list_parameters, with_values
from pipewarden.engine.prognosis import (
    Conditions,
    Cycles,
    Mechanism,
    ModelParameters,
    Soil,
    external_growth,
    internal_growth,
)
from pipewarden.engine.strength import Method, Section, burst_pressure_mpa, effective_area
from tests.support.segments import forecast, segment

SECTION = Section(outside_diameter_mm=600, wall_thickness_mm=10, smys_mpa=450)
NOW = -32  # in a lifetime curve
THRIVING = {
    "temperature_c": 25,
    "ph": 7,
    "liquid_velocity_m_s": 0.5,
    "dissolved_solids_ppm": 1000,
    "sulfate_ppm": 100,
    "fatty_acid_carbon_ppm": 30,
    "nitrogen_ppm": 10,
    "oxygen_ppb": 0,
    "solids_fraction": 0,
    "biocide": False,
}


def test_pitting_is_the_mean_of_papavinasams_terms_and_slows_as_one_over_n():
    bar = 1 / 14.5037738  # in a psi
    environment = corrosion.PitEnvironment(
        temperature_c=30,
        absolute_bar=800 * bar,
        co2_bar=10 * bar,
        h2s_bar=5 * bar,
        wall_shear_pa=10,
        solids_fraction=1,
        chloride_ppm=10_000,
        sulfate_ppm=1000,
        bicarbonate_ppm=500,
    )
    terms_mpy = [55, 63.13, 65.9, 75, 37.1, 23.2, 64.3, 67.7, 44, 74, 16.2]
    assert corrosion.internal_pit_rate_mm_per_year(environment) == pytest.approx(np.mean(terms_mpy) * 0.0254)
    assert corrosion.internal_pit_years([0.5, 1, 3]) == pytest.approx([0.5, 1, 11 / 6])


@pytest.mark.parametrize(
    ("change", "factor"),
    [
        ({}, 1),
        ({"ph": 4}, 0.001),
        ({"temperature_c": 60}, 0.2),
        ({"liquid_velocity_m_s": 2.5}, 0.1),
        ({"dissolved_solids_ppm": 70_000, "sulfate_ppm": 5}, 0.2 * 0.2),
        ({"fatty_acid_carbon_ppm": 15, "nitrogen_ppm": 1}, 0.2 * 0.2 * 0.4),
        ({"oxygen_ppb": 80, "solids_fraction": 1, "biocide": True}, 5 * 2 * 0.2),
    ],
)
def test_microbes_follow_the_table_of_pots(change, factor):
    rate = corrosion.microbial_rate_mm_per_year(corrosion.Habitat(**THRIVING | change))
    assert rate == pytest.approx(2 * factor**0.57)


def test_rainflow_counts_the_example_of_astm_e1049():
    cycles = corrosion.count_cycles(np.array([-2, 1, -3, 5, -1, 3, -4, 4, -2]) + 5, years=0.5)
    # The standard's counts are 0.5 of range 3, 1.5 of 4, 0.5 of 6, 1 of 8 and 0.5 of 9.
    assert sum(each.per_year for each in cycles) == 2 * 4
    cubes = 0.5 * 27 + 1.5 * 64 + 0.5 * 216 + 512 + 0.5 * 729
    assert sum(each.per_year * each.range_mpa**3 for each in cycles) == pytest.approx(2 * cubes)
    assert corrosion.count_cycles([5, 6], years=1) == (Cycles(range_mpa=1, per_year=0.5),)
    assert corrosion.count_cycles([5, 5, 5], years=1) == corrosion.count_cycles([], years=1) == ()


def test_fatigue_follows_paris_above_the_threshold():
    cycles = [Cycles(range_mpa=2, per_year=365), Cycles(range_mpa=0.1, per_year=1e6)]
    intensity = 1.12 * 60 * math.sqrt(math.pi * 0.005)  # the small cycles give 0.42 MPa √m
    rates = corrosion.fatigue_rate_mm_per_year(SECTION, cycles, depth_mm=5, wetting_fraction=[0, 1])
    assert rates == pytest.approx(1000 * 365 * intensity**3 * np.array([1.65e-11, 7.3e-11]))


def test_fatigue_compounds_with_corrosion():
    # Erosion is steady, so depth obeys g' = φ g + c.
    pipe = segment(
        wetting_fraction=0,
        sand_kg_s=0.05,
        bend_radius_diameters=3,
        cycles=(Cycles(range_mpa=3, per_year=2000),),
    )
    growth = internal_growth(pipe)
    steady = growth.mechanisms_mm[Mechanism.EROSION][NOW] / 40
    share = corrosion.fatigue_rate_mm_per_year(
        pipe.pipe, pipe.cycles, depth_mm=9.525 / 2, wetting_fraction=0
    ) / (9.525 / 2)
    exact = solve_ivp(lambda _, depth: share * depth + steady, (0, 40), [0], rtol=1e-9, atol=1e-12).y[0, -1]
    assert growth.depth_mm[NOW] == pytest.approx(exact, rel=1e-3)
    assert exact > 1.1 * 40 * steady


@pytest.mark.parametrize(("pressure_mpa", "strain_percent"), [(0, 0), (8, 0), (8, 0.6)])
def test_stress_shifts_the_crossing_of_the_two_tafel_lines(pressure_mpa, strain_percent):
    def current_a_m2(stress_pa, plastic):
        iron_v = (
            -0.859
            - stress_pa / 3 * 7.13e-6 / (2 * 96485)
            - 0.012846 * math.log(1 + 0.45 * 1.67e15 * plastic / 1e12)
        )
        boost = 10 ** (stress_pa * 7.13e-6 / (6 * 96485 * 0.207))
        volts = brentq(
            lambda v: (
                2.353e-3 * 10 ** ((v - iron_v) / 0.118) - 1.457e-2 * boost * 10 ** (-(v + 0.644) / 0.207)
            ),
            -2,
            0,
        )
        return 2.353e-3 * 10 ** ((volts - iron_v) / 0.118)

    hoop = 30 * pressure_mpa
    axial = 0.3 * hoop + 2070 * strain_percent
    mises_mpa = 1.5 * math.sqrt(hoop**2 - hoop * axial + axial**2)
    expected = current_a_m2(1e6 * min(mises_mpa, 450), max(mises_mpa - 450, 0) / 207_000) / current_a_m2(0, 0)
    ratio = corrosion.stress_assisted_ratio(
        SECTION, pressure_mpa=pressure_mpa, ground_strain_percent=strain_percent
    )
    assert ratio == pytest.approx(expected, rel=1e-4)


def test_the_mean_soil_pits_1_28_mm_in_23_years_and_nothing_under_a_sound_coating():
    mean = {"coating": "unknown", "pipe_to_soil_potential_v": -0.86}
    bare = external_growth(segment(age_years=23, coating_life_years=0, **mean))
    assert bare.mechanisms_mm[Mechanism.SOIL_PITTING][NOW] == pytest.approx(1.28, abs=0.015)
    coated = external_growth(segment(age_years=0, coating_life_years=5, **mean))
    assert (coated.depth_mm > 0).tolist() == [False] * 6 + [True] * 26


def test_uniform_corrosion_starts_on_bare_steel_and_slows_under_sulfide():
    def steel(h2s_bar):
        return corrosion.WetSteel(
            temperature_c=25, co2_bar=1, h2s_bar=h2s_bar, ph=4, liquid_velocity_m_s=1, bore_m=0.1
        )

    minute = 1 / 525_600
    [sweet], [sour] = (
        corrosion.two_stage_loss_mm(steel(bar), [minute, 0.999, 1.001, 30]) for bar in (0, 0.1)
    )
    assert sweet[3] == pytest.approx(30 * corrosion.bare_steel_rate_mm_per_year(steel(0)))
    assert sour[0] / minute == pytest.approx(corrosion.bare_steel_rate_mm_per_year(steel(0.1)), rel=0.02)
    assert (sour[2] - sour[1]) / 0.002 == pytest.approx(0.058, rel=0.1)  # pycorp, after a year


def test_history_weighs_each_year_by_its_own_conditions():
    years = [Conditions(pressure_mpa=5, wetting_fraction=wet) for wet in (0, 1, 0)]
    once, always = (
        internal_growth(segment(age_years=9.5, history=history)) for history in (years, years[1:2])
    )
    microbial = Mechanism.MICROBIAL
    assert once.mechanisms_mm[microbial][NOW] == pytest.approx(always.mechanisms_mm[microbial][NOW] / 9.5)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"temperature_c": 95}, "uniform corrosion model (20 to 80 °C)"),
        ({"maop_mpa": 9, "pressure_mpa": 8}, "internal pitting model"),
        ({"gas_velocity_m_s": 20}, "microbial model"),
        ({"sand_kg_s": 0.01, "bend_radius_diameters": 80}, "erosion model"),
        ({"cycles": (Cycles(range_mpa=14, per_year=1),)}, "Paris"),
        ({"soil": Soil(kind="clay", chloride_ppm=2000)}, "external pitting model"),
        ({"soil": Soil(kind="clay", ph=9.5)}, "stress-assisted model"),
        (
            {"h2s_mol_percent": 1, "parameters": with_values(ModelParameters(), {"uniform.model": "norsok"})},
            "NORSOK",
        ),
    ],
)
def test_each_mechanism_flags_inputs_outside_its_range(given, words):
    assert forecast(temperature_c=25).flags == ()
    assert any(words in flag for flag in forecast(**{"temperature_c": 25} | given).flags)


def test_every_parameter_can_be_changed_by_name_within_its_bounds():
    listed = list_parameters(ModelParameters())
    for each in listed:
        value = list(each.choices)[-1] if each.choices else each.maximum
        changed = {
            p.name: p.value for p in list_parameters(with_values(ModelParameters(), {each.name: value}))
        }
        assert changed == {p.name: p.value for p in listed} | {each.name: value}
    for values, words in [({"microbial.exponent": 2}, "from 0.1 to 1"), ({"microbial": 1}, "no parameter")]:
        with pytest.raises(InputError, match=words):
            with_values(ModelParameters(), values)


def test_the_effective_area_of_a_parabola_is_that_of_its_sampled_profile():
    positions_mm = np.linspace(0, 300, 161)
    profile = effective_area(
        SECTION, positions_mm=positions_mm, depths_mm=6 * (1 - (positions_mm / 150 - 1) ** 2)
    )
    direct = burst_pressure_mpa(SECTION, Method.EFFECTIVE_AREA, depth_mm=6, length_mm=300)
    assert direct == pytest.approx(profile.burst_pressure_mpa, rel=1e-3)


@pytest.mark.parametrize("size", [(11, 50), (-1, 50), (5, -50), (math.nan, 50)])
def test_an_impossible_defect_is_refused(size):
    with pytest.raises(InputError, match="A defect's"):
        burst_pressure_mpa(SECTION, Method.DNV, depth_mm=size[0], length_mm=size[1])
