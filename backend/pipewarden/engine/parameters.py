"""Coefficients that a user may change, each with its bounds and how far it can be trusted."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from enum import StrEnum
from typing import Any, TypeVar

from pipewarden.engine._checks import require_between, require_one_of
from pipewarden.engine.errors import InputError

__all__ = ["Parameter", "Parameters", "Standing", "list_parameters", "with_values"]


class Standing(StrEnum):
    CONFIRMED = "confirmed"  # found in a source or a public implementation
    UNVERIFIED = "unverified"  # attributed to a publication that was not at hand
    CALIBRATED = "calibrated"  # chosen so that a typical line fails as often as real ones
    ASSUMED = "assumed"  # judgement


@dataclass(frozen=True, kw_only=True)
class Parameter:
    name: str  # the path to it, such as "internal.density_per_km"
    group: str
    label: str
    value: float | str
    standing: Standing
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    choices: Mapping[str, str] = field(default_factory=dict)  # value -> label


@dataclass(frozen=True)
class Parameters:
    """A set of them. Its fields are declared with `number`, `choice` and `group`."""

    def __post_init__(self) -> None:
        for each in fields(self):
            about, value = each.metadata, getattr(self, each.name)
            if "choices" in about:
                require_one_of(about["label"], value, about["choices"])
            elif "minimum" in about:
                require_between(about["label"], value, about["minimum"], about["maximum"], about["unit"])


def number(
    default: float | None, label: str, bounds: tuple[float, float], standing: Standing, unit: str = ""
) -> Any:
    about = {"label": label, "minimum": bounds[0], "maximum": bounds[1], "unit": unit, "standing": standing}
    return field(default=MISSING if default is None else default, metadata=about)


def choice(default: str, label: str, choices: Mapping[str, str]) -> Any:
    return field(default=default, metadata={"label": label, "choices": choices, "standing": Standing.ASSUMED})


def group(default: Parameters, label: str) -> Any:
    return field(default=default, metadata={"label": label})


def list_parameters(parameters: Parameters) -> list[Parameter]:
    return list(_walk(parameters, "", ()))


def _walk(parameters: Parameters, prefix: str, labels: tuple[str, ...]) -> Iterator[Parameter]:
    for each in fields(parameters):
        value = getattr(parameters, each.name)
        if isinstance(value, Parameters):
            yield from _walk(value, f"{prefix}{each.name}.", (*labels, each.metadata["label"]))
        else:
            yield Parameter(name=prefix + each.name, group=": ".join(labels), value=value, **each.metadata)


P = TypeVar("P", bound=Parameters)


def with_values(parameters: P, values: Mapping[str, float | str]) -> P:
    """A copy with some parameters changed, by the names that `list_parameters` gives."""
    if unknown := values.keys() - {each.name for each in list_parameters(parameters)}:
        raise InputError(f"There is no parameter {min(unknown)!r}.")
    changes: dict[str, Any] = {}
    nested: dict[str, dict[str, float | str]] = defaultdict(dict)
    for path, value in values.items():
        name, _, rest = path.partition(".")
        if rest:
            nested[name][rest] = value
        else:
            changes[name] = value
    changes |= {name: with_values(getattr(parameters, name), inner) for name, inner in nested.items()}
    return replace(parameters, **changes)
