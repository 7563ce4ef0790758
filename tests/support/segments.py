"""Segments for the engine's tests."""

from dataclasses import fields

from pipewarden.engine.prognosis import Conditions, Pipe, Protection, SegmentInput, Soil, forecast_zone

# 24 in by 0.375 in, X60, at 1,000 psi.
PIPE = {
    "outside_diameter_mm": 609.6,
    "wall_thickness_mm": 9.525,
    "smys_mpa": 413.7,
    "maop_mpa": 6.9,
    "age_years": 40,
}
PROTECTION = {"coating": "coal_tar", "coating_life_years": 15}


def segment(**given):
    """Each keyword goes to whichever of the pipe, protection, conditions and segment has such a field."""

    def take(kind):
        return {field.name: given.pop(field.name) for field in fields(kind) if field.name in given}

    pipe = PIPE | take(Pipe)
    pipe.setdefault("hydrotest_pressure_mpa", 1.25 * pipe["maop_mpa"])
    conditions = Conditions(**{"pressure_mpa": 0.8 * pipe["maop_mpa"]} | take(Conditions))
    usual = {
        "length_m": 1000,
        "pipe": Pipe(**pipe),
        "soil": Soil(kind="mixed"),
        "protection": Protection(**PROTECTION | take(Protection)),
        "history": (conditions,),
        "future": conditions,
        "peak_pressure_mpa": pipe["maop_mpa"],
    }
    return SegmentInput(**usual | given)


def forecast(parameters=None, **given):
    options = {"parameters": parameters} if parameters else {}
    return forecast_zone([segment(**given)], **options).segments[0]
