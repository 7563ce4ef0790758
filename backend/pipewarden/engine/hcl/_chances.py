"""The chance of one basic event, and arithmetic on hazards: minus ln of the probability of not occurring."""

from functools import cache

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.errors import InputError
from pipewarden.engine.hcl._leaves import Form, Leaf
from pipewarden.engine.hcl._model import Corrosion, Table
from pipewarden.engine.hcl._values import Values, table_values


def hazard_of(occurs: Array, holds: Array) -> Array:
    """From a probability and its complement, by whichever is the more precise."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(occurs < 0.5, -np.log1p(-occurs), -np.log(holds))


def negated(hazard: Array) -> Array:
    return hazard_of(np.exp(-hazard), -np.expm1(-hazard))


def mean_hazard(hazard: Array, weights: Array) -> Array:
    """Over the states on its first axis."""
    if len(hazard) == 1:
        return hazard
    occurs, holds = (np.tensordot(weights, each, 1) for each in (-np.expm1(-hazard), np.exp(-hazard)))
    return hazard_of(occurs, holds)[None]


def leaf_hazard(leaf: Leaf, values: Values) -> Array:
    """By shared state, sample and time. An axis along which it does not vary has length 1."""
    value = leaf_value(leaf, values)
    if leaf.form is Form.PROBABILITY:
        value = -np.log1p(-value)
    return np.array(value * values.years if leaf.form is Form.RATE else value, ndmin=3, copy=None)


def leaf_value(leaf: Leaf, values: Values) -> Array:
    """A sample beyond what is possible is held at the limit. A mean beyond it is an error."""
    highest = 1.0 if leaf.form is Form.PROBABILITY else np.inf
    try:
        value = floats(values.of(leaf.expression, f"event {leaf.name}", _given(leaf, values.years)))
    except InputError as error:
        raise InputError(f"Event {leaf.name}: {error}.") from error
    least, most = (value.min(), value.max()) if value.ndim else (value, value)
    if least >= 0 and most <= highest:
        return value
    if np.isnan(least) or not values.samples:
        wrong = "no number" if np.isnan(least) else f"{least if least < 0 else most:g}"
        raise InputError(f"Event {leaf.name}: its formula gives {wrong}, which is no probability or rate.")
    return np.clip(value, 0, highest)


@cache
def _whole_years(count: int) -> bytes:
    return np.arange(count, dtype=float).tobytes()


def _given(leaf: Leaf, years: Array) -> Array | None:
    if isinstance(leaf.event, Table):
        return table_values(leaf.event, years)
    if leaf.given is None:
        return None
    if not isinstance(leaf.event, Corrosion):
        return leaf.given[:, None]
    curves = floats(leaf.given)
    if leaf.event.repair_hours is None and years.tobytes() == _whole_years(curves.shape[1]):
        return np.maximum.accumulate(curves, axis=1)[:, None]
    if years.max() > curves.shape[1] - 1:
        raise InputError(f"its forecast ends at year {curves.shape[1] - 1}")
    before = np.maximum(np.ceil(years).astype(np.intp) - 1, 0)
    rates = np.maximum(curves[:, before + 1] - curves[:, before], 0)
    found = curves[:, before] + rates * (years - before) if leaf.event.repair_hours is None else rates
    return floats(found[:, None])
