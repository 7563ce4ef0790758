"""Checks that the numbers of a model, whose structure is sound, lie where they can."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from pipewarden.engine.errors import InputError
from pipewarden.engine.hcl._formulas import Formula, parse
from pipewarden.engine.hcl._model import CommonCauseModel, Model, formulas_of
from pipewarden.engine.hcl._values import Values

_ABOVE_ZERO = ("scale_years", "shape", "repair_hours")


def range_faults(model: Model) -> Iterator[tuple[str, str, str]]:
    """Each as what it is, its name, and the fault. A formula of time is checked when it is quantified."""
    values = Values(model, np.array([0.0, 1.0]))

    @cache
    def fault_of(field: str, formula: Formula) -> str:
        words = field.replace("_", " ")
        try:
            if field not in ("probability", "value"):
                number = values.fixed(parse(formula), words)
            elif np.ndim(number := values.of(parse(formula), "")):
                return ""
        except InputError as error:
            return str(error)
        if not math.isfinite(number):
            return f"its {words} is not a finite number"
        if field in ("probability", "factor") and not 0 <= number <= 1:
            return f"its {words} must lie between 0 and 1, not {number:g}"
        if field in _ABOVE_ZERO and number <= 0:
            return f"its {words} must be above zero, not {number:g}"
        return f"its {words} must not be negative" if number < 0 and field != "value" else ""

    with np.errstate(all="ignore"):
        faults = [("Parameter", n, fault_of("value", each.formula)) for n, each in model.parameters.items()]
        if not any(fault for _, _, fault in faults):
            for name, event in model.events.items():
                faults += (("Event", name, f) for each in formulas_of(event) if (f := fault_of(*each)))
            for name, group in model.common_causes.items():
                found = [fault for factor in group.factors if (fault := fault_of("factor", factor))]
                if group.model == CommonCauseModel.PHI and not found:
                    total = sum(values.fixed(parse(factor), "factor") for factor in group.factors)
                    found = [f"its factors must sum to 1, not {total:g}"] * (abs(total - 1) > 1e-4)
                faults += (("Common-cause group", name, fault) for fault in found)
    yield from (each for each in faults if each[2])
