"""The functions and distributions that a formula may use. Their arguments follow the Open-PSA format."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from statistics import NormalDist
from typing import Any

import numpy as np

from pipewarden.engine.errors import InputError

HOURS_PER_YEAR = 8_760.0  # Open-PSA tools' default mission time

Value = Any  # a number, or an array over states, samples and times
_MANY = range(1, 100_000)


@dataclass(frozen=True)
class Function:
    counts: range | tuple[int, ...]
    value: Callable[..., Value]  # of a distribution, its mean
    draw: Callable[..., Value] | None = None  # takes a generator and a shape first


def _require(holds: Value, rule: str) -> None:
    if not np.all(holds):
        raise InputError(rule)


def _exponential(rate: Value, time: Value) -> Value:
    return -np.expm1(-rate * time)


def _weibull(scale: Value, shape: Value, delay: Value, time: Value) -> Value:
    _require((scale > 0) & (shape > 0), "a Weibull scale and shape must be above zero")
    return -np.expm1(-((np.maximum(time - delay, 0) / scale) ** shape))


def _glm(on_demand: Value, rate: Value, repair_rate: Value, time: Value) -> Value:
    """A unit that fails and is repaired at constant rates, and starts failed with the first probability."""
    _require(repair_rate >= 0, "a repair rate must not be negative")
    both = np.maximum(rate + repair_rate, 1e-300)
    settled = -np.expm1(-both * time)
    return on_demand * (1 - settled) + rate / both * settled


def _periodic_test(rate: Value, interval: Value, first: Value, time: Value) -> Value:
    """A hidden failure that each test finds and mends at once. At a test's own time, it is still to come."""
    _require((interval > 0) & (first >= 0), "a test interval must be above zero, and the first test not past")
    since = np.mod(time - first, interval)
    return _exponential(rate, np.where(time <= first, time, np.where(since == 0, interval, since)))


def _sigma(error_factor: Value, level: Value = 0.95) -> Value:
    _require(error_factor >= 1, "an error factor must be 1 or more")
    _require(np.ndim(level) == 0 and 0.5 < level < 1, "a confidence level must lie between 0.5 and 1")
    return np.log(error_factor) / NormalDist().inv_cdf(level)


def _lognormal(log_parameters: Callable[..., tuple[Value, Value]], counts: tuple[int, ...]) -> Function:
    def mean(*arguments: Value) -> Value:
        mu, sigma = log_parameters(*arguments)
        _require(sigma >= 0, "a standard deviation must not be negative")
        return np.exp(mu + np.square(sigma) / 2)

    def draw(random: np.random.Generator, shape: tuple[int, ...], *arguments: Value) -> Value:
        mu, sigma = log_parameters(*arguments)
        return np.exp(mu + sigma * random.standard_normal(shape))

    return Function(counts, mean, draw)


def _from_mean(mean: Value, *spread: Value) -> tuple[Value, Value]:
    sigma = _sigma(*spread)
    return np.log(mean) - sigma**2 / 2, sigma


def _distribution(name: str, mean: Callable[..., Value], valid: Callable[..., Value], rule: str) -> Function:
    def checked_mean(a: Value, b: Value) -> Value:
        _require(np.isfinite(np.subtract(b, a)), f"the arguments of {name} must be finite")
        _require(valid(a, b), rule)
        return mean(a, b)

    def draw(random: np.random.Generator, shape: tuple[int, ...], a: Value, b: Value) -> Value:
        checked_mean(a, b)
        b = b + 0.0  # NumPy refuses a spread of minus zero
        return getattr(random, name)(a, b, np.broadcast_shapes(shape, np.shape(a), np.shape(b)))

    return Function((2,), checked_mean, draw)


def _folded(operation: Callable[[Value, Value], Value]) -> Function:
    return Function(_MANY, lambda *values: reduce(operation, values))


def _both_positive(a: Value, b: Value) -> Value:
    return (a > 0) & (b > 0)


FUNCTIONS = {
    "add": _folded(np.add),
    "sub": _folded(np.subtract),
    "mul": _folded(np.multiply),
    "div": _folded(np.divide),
    "min": _folded(np.minimum),
    "max": _folded(np.maximum),
    "mean": Function(_MANY, lambda *values: reduce(np.add, values) / len(values)),
    "pow": Function((2,), np.power),
    "mod": Function((2,), lambda a, b: np.fmod(np.trunc(a), np.trunc(b))),
    "neg": Function((1,), np.negative),
    "pi": Function((0,), lambda: math.pi),
    **{
        name: Function((1,), getattr(np, name))
        for name in ("abs", "exp", "log", "log10", "sqrt", "ceil", "floor", "sin", "cos", "tan")
    },
    "exponential": Function((2,), _exponential),
    "weibull": Function((4,), _weibull),
    "glm": Function((4,), _glm),
    "periodic_test": Function((4,), _periodic_test),
    "lognormal": _lognormal(_from_mean, (2, 3)),
    "lognormal_median": _lognormal(lambda median, factor: (np.log(median), _sigma(factor)), (2,)),
    "lognormal_log": _lognormal(lambda mu, sigma: (mu, sigma), (2,)),
    "uniform": _distribution(
        "uniform", lambda a, b: (a + b) / 2, lambda a, b: a <= b, "uniform takes its lower end first"
    ),
    "normal": _distribution(
        "normal", lambda a, b: a, lambda a, b: b >= 0, "a standard deviation must not be negative"
    ),
    "gamma": _distribution(
        "gamma", np.multiply, _both_positive, "gamma's shape and scale must be above zero"
    ),
    "beta": _distribution(
        "beta", lambda a, b: a / (a + b), _both_positive, "beta's shapes must be above zero"
    ),
}
