"""The numbers of the default model, as parameters that say where each came from."""

from enum import StrEnum

from pipewarden.engine.hcl import Parameter
from pipewarden.engine.system import _human


class Form(StrEnum):
    STANDARD = "standard"  # loss of containment, and loss of delivery with repair
    PAPER = "paper"  # Chalgham's: one top event, and nothing is repaired


class Rates(StrEnum):
    PHMSA = "phmsa"
    KERN_RIVER = "kern_river"  # Chalgham's Table 8


PIPE_CAUSES = {
    "third_party": "Third-party damage",
    "natural_force": "Natural force",
    "material": "Material defect",
    "weld": "Weld defect",
}
COMPRESSOR_PARTS = {
    "lubrication": ("Lubrication system", 0.15),
    "power": ("Power system", 0.25),
    "seals": ("Shaft seals", 0.2),
    "unit": ("Compressor unit", 0.4),
}

_PHMSA_KM_YEARS = 5_762_963
_PHMSA = "PHMSA, US onshore transmission, 2010 to 2021"
_INCIDENTS = {
    "third_party": (164 + 48, "excavation and other outside force"),
    "natural_force": (49, "natural force"),
    "material": (141 / 2, "half of material failure of pipe or weld, an assumed split"),
    "weld": (141 / 2, "half of material failure of pipe or weld, an assumed split"),
    "equipment": (89, "equipment failure, shared among a phase's valves"),
    "other": (31, "other causes"),
}
_INCORRECT_OPERATIONS = 23
_TABLE_8 = {"third_party": 75.4e-4, "natural_force": 26.3e-5, "material": 56.9e-5, "weld": 52.3e-5}


def _by_length(incidents: float) -> str:
    return f"lognormal({incidents / _PHMSA_KM_YEARS:.4g}, 3)"


def default_parameters(form: Form, rates: Rates) -> dict[str, Parameter]:
    found = {}
    for cause, (count, what) in _INCIDENTS.items():
        if rates == Rates.KERN_RIVER and cause in _TABLE_8:
            meaning = "a constant probability" if form == Form.PAPER else "assumed to be a yearly rate"
            note = f"Chalgham's Table 8, for the Kern River case: {meaning} for one phase."
            found[f"{cause}_per_phase"] = Parameter(f"lognormal_median({_TABLE_8[cause]}, 5)", note)
        else:
            note = f"{_PHMSA}: {what}. The error factor is assumed."
            found[f"{cause}_per_km_year"] = Parameter(_by_length(count), note)
    for place in (_human.CONTROL_ROOM, _human.MAINTENANCE):
        found[f"{place}_tasks_per_km_year"] = Parameter(
            _by_length(_INCORRECT_OPERATIONS / 2 / _human.default_error_probability(place)),
            "Tasks in which an error releases gas. Fitted, so that the unedited Bayesian network gives half "
            "of PHMSA's rate of incorrect operation.",
        )
    return found | _equipment(form) | (_repair_and_release() if form == Form.STANDARD else {})


def _equipment(form: Form) -> dict[str, Parameter]:
    life = (
        Parameter(13.0, "Assumed: 85 % of new stations have failed by year 20.")
        if form == Form.PAPER
        else Parameter(
            "lognormal(5.65, 2)", "Assumed: about one trip in four years, five years after overhaul."
        )
    )
    return {
        "compressor_life_years": life,
        "compressor_shape": Parameter(1.5, "Assumed Weibull shape: failures grow with age."),
        **{
            f"{part}_share": Parameter(share, f"Assumed share of a station's failures: {label.lower()}.")
            for part, (label, share) in COMPRESSOR_PARTS.items()
        },
        "valve_life_years": Parameter(300.0, "Assumed Weibull scale of a valve blocking the line."),
        "valve_shape": Parameter(1.5, "Assumed Weibull shape."),
    }


def _repair_and_release() -> dict[str, Parameter]:
    return {
        "compressor_repair_hours": Parameter(96.0, "Assumed."),
        "valve_repair_hours": Parameter(24.0, "Assumed."),
        "pipe_repair_hours": Parameter(120.0, "Assumed time that any release keeps the line down."),
        "rupture_probability": Parameter("beta(151, 516)", f"{_PHMSA}: 151 of 667 incidents were ruptures."),
        "rupture_ignition_probability": Parameter("beta(3, 17)", "Assumed, with a mean of 0.15."),
        "leak_ignition_probability": Parameter("beta(2, 48)", "Assumed, with a mean of 0.04."),
        "valve_fails_to_close_probability": Parameter(
            "lognormal(0.02, 3)", "Assumed, for each of two valves."
        ),
    }
