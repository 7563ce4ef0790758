"""The zones on which the forecast is compared with the sampler."""

from dataclasses import replace

from pipewarden.engine.prognosis import (
    Cycles,
    Reading,
    Scenario,
    Side,
    Site,
    Soil,
    StrengthParameters,
    Work,
)
from tests.support.segments import segment
from tests.verification.sampler import DEFAULTS

GRADES_MPA = {"B": (241, 414), "X42": (290, 414), "X52": (359, 455), "X60": (414, 517), "X70": (483, 565)}


def pipe(diameter_mm, wall_mm, grade, stress, age_years, *, test=1.25, peak=1.0, **given):
    """MAOP stresses it to `stress` times SMYS. The hydrotest and the peak are multiples of MAOP."""
    smys_mpa, smts_mpa = GRADES_MPA[grade]
    maop_mpa = stress * 2 * wall_mm * smys_mpa / diameter_mm
    return segment(
        outside_diameter_mm=diameter_mm,
        wall_thickness_mm=wall_mm,
        smys_mpa=smys_mpa,
        smts_mpa=smts_mpa,
        maop_mpa=maop_mpa,
        hydrotest_pressure_mpa=test * maop_mpa,
        peak_pressure_mpa=peak * maop_mpa,
        age_years=age_years,
        **given,
    )


def trunk(age_years=40, **given):
    return pipe(609.6, 9.525, "X60", 0.6, age_years, **given)


def zone(*segments, **changes):
    return segments, replace(DEFAULTS, **changes)


def by(method, **given):
    return StrengthParameters(method=method, **given)


def readings(error, *pairs):
    return tuple(Reading(at_years=at_years, value=value, error=error) for at_years, value in pairs)


def defect(error_mm, *depths, side=Side.EXTERNAL, name="Defect", **given):
    return Site(name=name, side=side, on_defect=True, depths=readings(error_mm, *depths), **given)


def general_wall(name="Wall", **given):
    return Site(name=name, side=Side.INTERNAL, on_defect=False, **given)


WET = {"wetting_fraction": 0.1, "h2s_mol_percent": 0.01}
INTACT = {"coating": "fbe", "coating_life_years": 150}
LONG_HOLDS = Scenario(hold_days=365, pressure_cov=0.3, temperature_sd_c=12, co2_cov=0.5, ph_sd=0.6)

CASES = {
    "typical": zone(trunk(50)),
    "new": zone(pipe(508, 6.35, "X70", 0.72, 0, coating_life_years=3)),
    "young and wet": zone(pipe(323.9, 6.35, "X52", 0.6, 2.5, **WET)),
    "80 years, grade B": zone(pipe(406.4, 7.9, "B", 0.5, 80)),
    "small, low stress": zone(pipe(114.3, 4.8, "B", 0.2, 25, test=1.5)),
    "large, 80 % of SMYS": zone(pipe(1219, 15.9, "X70", 0.8, 45)),
    "thick": zone(pipe(914.4, 19.1, "X60", 0.5, 70, test=1.5)),
    "no hydrotest": zone(pipe(762, 9.5, "X52", 0.72, 30, test=0)),
    "low hydrotest": zone(pipe(660, 7.1, "X52", 0.72, 20, test=1.1, soil=Soil(kind="clay"))),
    "high hydrotest": zone(pipe(762, 11.9, "X60", 0.72, 55, test=1.5)),
    "peak above MAOP": zone(trunk(peak=1.12)),
    "peak above the hydrotest": zone(pipe(508, 7.9, "X52", 0.72, 30, test=1.1, peak=1.2)),
    "very slow growth": zone(pipe(219.1, 3.2, "X42", 0.4, 60, **INTACT, wetting_fraction=0.004)),
    "very slow, untested": zone(pipe(508, 7.9, "X52", 0.72, 60, test=0, **INTACT, wetting_fraction=0.002)),
    "original B31G": zone(pipe(508, 7.1, "X42", 0.72, 45), strength=by("b31g")),
    "1.1 SMYS": zone(pipe(762, 10.3, "X70", 0.72, 35), strength=by("modified-b31g-1.1-smys")),
    "effective area": zone(pipe(609.6, 7.9, "X52", 0.72, 35), strength=by("effective-area")),
    "DNV": zone(pipe(812.8, 12.7, "X60", 0.72, 60), strength=by("dnv")),
    "PCORRC": zone(pipe(1067, 12.7, "X70", 0.8, 40), strength=by("pcorrc")),
    "Shell-92": zone(pipe(273.1, 5.6, "X42", 0.6, 30), strength=by("shell-92")),
    "variable wall and load": zone(
        pipe(609.6, 9.5, "X60", 0.72, 30), strength=by("modified-b31g", wall_ratio_cov=0.08, load_cov=0.1)
    ),
    "narrow spreads": zone(
        pipe(406.4, 6.4, "X52", 0.6, 60),
        external=replace(DEFAULTS.external, zone_spread=0.2, defect_spread=0.25, length_spread=0.4),
    ),
    "long holds": zone(pipe(406.4, 7.9, "X52", 0.6, 3, **INTACT, **WET), scenario=LONG_HOLDS),
    "sand and cycles": zone(
        trunk(15, **WET, sand_kg_s=0.01, bend_radius_diameters=3, cycles=(Cycles(range_mpa=2, per_year=200),))
    ),
    "replaced in 5 years": zone(trunk(60, **WET, work=(Work(kind="replacement", at_years=5),))),
    "recoated": zone(pipe(508, 7.1, "X52", 0.72, 50, work=(Work(kind="recoating", at_years=-5),))),
    "three segments": zone(
        pipe(609.6, 6.4, "X60", 0.72, 65, length_m=6000),
        pipe(609.6, 12.7, "X60", 0.36, 65, length_m=300),
        trunk(20, length_m=3700, **WET),
    ),
    "alarming probe": zone(trunk(20, **WET, sites=(general_wall(rates=readings(0.01, (-1, 0.12))),))),
    "dry probe": zone(
        trunk(30, **WET, sites=(general_wall(rates=readings(0.002, (-1, 0.001), (0, 0.001))),))
    ),
    "thickness sensor": zone(
        trunk(
            25,
            **WET,
            sites=(
                general_wall(depths=readings(0.03, (-2, 1.1), (-1, 1.15), (0, 1.19)), shared_error_mm=0.29),
            ),
        )
    ),
    "one exact reading": zone(trunk(sites=(defect(0.02, (0, 2.0), length_mm=60),))),
    "one rough reading": zone(trunk(sites=(defect(0.75, (-3, 3.0)),))),
    "short deep pit": zone(pipe(323.9, 9.5, "X52", 0.3, 45, sites=(defect(0.02, (0, 6.3), length_mm=20),))),
    "exact series": zone(
        trunk(sites=(defect(0.02, (-10, 2.41), (-5, 2.75), (-2, 2.93), (0, 3.06), length_mm=120),))
    ),
    "series near the leak": zone(
        pipe(
            219.1, 8.2, "X42", 0.3, 50, sites=(defect(0.02, (-12, 5.5), (-6, 5.8), (0, 6.08), length_mm=25),)
        )
    ),
    "slow internal series": zone(
        trunk(
            **INTACT,
            wetting_fraction=0.02,
            sites=(defect(0.02, (-8, 3.5), (-4, 3.58), (0, 3.65), side=Side.INTERNAL, length_mm=200),),
        )
    ),
    "series under long holds": zone(
        pipe(
            323.9,
            7.1,
            "X52",
            0.3,
            10,
            **INTACT,
            **WET,
            sites=(defect(0.02, (-6, 1.3), (0, 2.5), side=Side.INTERNAL, length_mm=20),),
        ),
        scenario=LONG_HOLDS,
    ),
    "defect under good coating": zone(
        trunk(12, coating_life_years=25, sites=(defect(0.1, (-1, 1.5), length_mm=80),))
    ),
    "measured, with a peak": zone(trunk(peak=1.15, sites=(defect(0.1, (-1, 3.5), length_mm=150),))),
    "measured, variable wall": zone(
        trunk(sites=(defect(0.02, (-6, 2.7), (0, 3.1), length_mm=150),)),
        strength=by("modified-b31g", wall_ratio_cov=0.06),
    ),
    "two defects and a neighbour": zone(
        trunk(
            length_m=500, sites=(defect(0.3, (-4, 1.2)), defect(0.05, (-1, 2.4), name="Other", length_mm=40))
        ),
        pipe(609.6, 11.9, "X60", 0.48, 40, length_m=4000),
    ),
}
