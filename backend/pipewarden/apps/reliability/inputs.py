"""Turns a segment's properties and readings into engine input, and records where each value came from."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from datetime import date
from enum import StrEnum
from typing import Any, NamedTuple

from pipewarden.apps.network.properties import Values
from pipewarden.apps.reliability.measured import Measured
from pipewarden.engine.errors import InputError
from pipewarden.engine.prognosis import (
    COATING_LIFE_YEARS,
    WETTING_FRACTION,
    Conditions,
    Pipe,
    Protection,
    SegmentInput,
    Soil,
)
from pipewarden.formats.properties import GRADE_SMYS_MPA, PROPERTIES

_ASSUMED_INSTALL_YEAR = 1970
_ASSUMED_HYDROTEST_RATIO = 1.25
_ASSUMED_OPERATING_RATIO = 0.8
_HIGHEST_DESIGN_FACTOR = 0.72
_MODELLED_SOILS = ("clay", "clay_loam", "sandy_clay_loam")

# A field of the engine's input -> the property that gives it, where the names differ.
_SOIL_PROPERTIES = {field.name: f"soil_{field.name}" for field in fields(Soil) if field.name != "kind"}
_CONDITION_PROPERTIES = {
    "pressure_mpa": "operating_pressure_mpa",
    "temperature_c": "gas_temperature_c",
    "chloride_ppm": "water_chloride_ppm",
    "sulfate_ppm": "water_sulfate_ppm",
    "bicarbonate_ppm": "water_bicarbonate_ppm",
}


class Origin(StrEnum):
    MEASURED = "measured"
    ENTERED = "entered"
    ASSUMED = "assumed"


class Input(NamedTuple):
    value: Any
    origin: Origin
    note: str = ""


class _Ledger:
    """Hands out known properties, or stated assumptions, and remembers which."""

    def __init__(self, known: Values) -> None:
        self.known = known
        self.inputs = entered(known)

    def get(self, name: str, otherwise: Any, why: str) -> Any:
        return self.inputs.setdefault(name, Input(otherwise, Origin.ASSUMED, why)).value


@dataclass(frozen=True)
class Prepared:
    """A segment ready for the engine."""

    start_m: float
    end_m: float
    engine_input: SegmentInput
    inputs: dict[str, Input]
    history: dict[str, list[float]]


def entered(known: Values) -> dict[str, Input]:
    return {name: Input(value, Origin.ENTERED) for name, value in known.items()}


def prepare(
    start_m: float, end_m: float, known: Values, measured: Mapping[str, Measured], as_of: date
) -> Prepared:
    """Raises InputError, with the reason, for a segment that cannot be assessed."""
    if missing := [entry.label for name, entry in PROPERTIES.items() if entry.required and name not in known]:
        raise InputError(f"Not known: {', '.join(missing)}.")
    ledger = _Ledger(known)
    pipe = _pipe(ledger, as_of)
    history, future = _conditions(ledger, pipe, measured)
    pressure = measured.get("pressure_mpa")
    stated_mpa = max(pipe.maop_mpa, float(known.get("operating_pressure_mpa", 0)))
    if pressure and pressure.peak > stated_mpa:
        peak = Input(pressure.peak, Origin.MEASURED, "The highest recent reading in this phase: above MAOP.")
    else:
        peak = Input(stated_mpa, Origin.ASSUMED, "The line may run at its MAOP at any time.")
    ledger.inputs["peak_pressure_mpa"] = peak
    engine_input = SegmentInput(
        length_m=end_m - start_m,
        pipe=pipe,
        soil=_soil(ledger),
        protection=_protection(ledger),
        history=history,
        future=future,
        peak_pressure_mpa=peak.value,
    )
    yearly = {_CONDITION_PROPERTIES.get(name, name): series.history for name, series in measured.items()}
    return Prepared(start_m, end_m, engine_input, ledger.inputs, yearly)


def _pipe(ledger: _Ledger, as_of: date) -> Pipe:
    known = ledger.known
    diameter_mm, wall_mm, maop_mpa = (
        float(known[name]) for name in ("outside_diameter_mm", "wall_thickness_mm", "maop_mpa")
    )
    if "smys_mpa" not in known:
        needed_mpa = maop_mpa * diameter_mm / (2 * wall_mm) / _HIGHEST_DESIGN_FACTOR
        # Half a percent allows for the rounding of a MAOP that was set exactly at the design limit.
        weakest = next((grade for grade, mpa in GRADE_SMYS_MPA.items() if mpa >= needed_mpa / 1.005), None)
        if weakest is None and "grade" not in known:
            raise InputError("No steel grade allows this MAOP with this wall and diameter. Check the units.")
        grade = ledger.get("grade", weakest, "The weakest grade that allows this MAOP at 72 % of SMYS.")
        ledger.inputs["smys_mpa"] = Input(
            GRADE_SMYS_MPA[grade], ledger.inputs["grade"].origin, "From the grade."
        )
    year = ledger.get("install_year", _ASSUMED_INSTALL_YEAR, "An old line, until the year is entered.")
    return Pipe(
        outside_diameter_mm=diameter_mm,
        wall_thickness_mm=wall_mm,
        smys_mpa=ledger.inputs["smys_mpa"].value,
        maop_mpa=maop_mpa,
        hydrotest_pressure_mpa=ledger.get(
            "hydrotest_pressure_mpa", _ASSUMED_HYDROTEST_RATIO * maop_mpa, "1.25 times MAOP, when new."
        ),
        age_years=max((as_of - date(year, 1, 1)).days / 365.25, 0),
    )


def _soil(ledger: _Ledger) -> Soil:
    kind = ledger.get("soil", "mixed", "The mean of the soils that the model was fitted to.")
    if kind not in (*_MODELLED_SOILS, "mixed"):
        ledger.inputs["soil"] = Input(
            kind, Origin.ENTERED, "The model has no fit for it, and uses mixed soil."
        )
    typical = Soil(kind=kind if kind in _MODELLED_SOILS else "mixed")
    values = {f: ledger.get(name, getattr(typical, f), "Mean soil.") for f, name in _SOIL_PROPERTIES.items()}
    return Soil(kind=typical.kind, **values)


def _protection(ledger: _Ledger) -> Protection:
    coating = ledger.get("coating", "unknown", "An average coating.")
    life_years = ledger.get("coating_life_years", COATING_LIFE_YEARS[coating], "Typical for the coating.")
    typical = Protection(coating=coating, coating_life_years=life_years)
    potential_v = ledger.get(
        "pipe_to_soil_potential_v", typical.pipe_to_soil_potential_v, "Cathodic protection that works."
    )
    return Protection(coating=coating, coating_life_years=life_years, pipe_to_soil_potential_v=potential_v)


def _conditions(
    ledger: _Ledger, pipe: Pipe, measured: Mapping[str, Measured]
) -> tuple[tuple[Conditions, ...], Conditions]:
    steady = asdict(Conditions(pressure_mpa=_ASSUMED_OPERATING_RATIO * pipe.maop_mpa))
    steady["wetting_fraction"] = WETTING_FRACTION[ledger.get("wetting", "dry", "Dry sales gas.")]
    for field in steady.keys() - {"wetting_fraction"}:
        name = _CONDITION_PROPERTIES.get(field, field)
        if series := measured.get(field):
            ledger.inputs[name] = Input(series.future, Origin.MEASURED, series.note)
        why = "80 % of MAOP." if field == "pressure_mpa" else "Typical of sales gas."
        steady[field] = ledger.get(name, steady[field], why)

    def conditions(changes: dict[str, float]) -> Conditions:
        values = steady | changes
        # The gauge of an empty line can read a little under zero.
        return Conditions(**values | {"pressure_mpa": max(values["pressure_mpa"], 0.0)})

    years = zip(*(series.history for series in measured.values()), strict=True)
    history = tuple(conditions(dict(zip(measured, year, strict=True))) for year in years)
    return history or (conditions({}),), conditions({})
