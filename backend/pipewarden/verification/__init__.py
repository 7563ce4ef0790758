"""Recomputes published cases and other programs' results, for `pipewarden verify` and the tests."""

from pipewarden.verification import _corrosion, _decisions, _gas, _operations, _sensors, _strength
from pipewarden.verification._cases import Case, NotReproduced

__all__ = ["Case", "NotReproduced", "cases", "not_reproduced"]


def cases() -> list[Case]:
    return [
        *_strength.cases(),
        *_corrosion.cases(),
        *_gas.cases(),
        *_decisions.cases(),
        *_sensors.cases(),
        *_operations.cases(),
    ]


def not_reproduced() -> list[NotReproduced]:
    return [*_corrosion.not_reproduced(), *_decisions.not_reproduced(), *_sensors.not_reproduced()]
