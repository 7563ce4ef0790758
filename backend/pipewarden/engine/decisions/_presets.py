"""The models of Wari, Zhu and Lim (2023, Algorithms 16, 345), and their comparison of policies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import require_one_of
from pipewarden.engine.errors import InputError
from pipewarden.engine.pomdp import (
    Agent,
    BeliefAgent,
    Pomdp,
    ReactiveAgent,
    Returns,
    SearchAgent,
    Simulator,
    Solver,
    play,
    simulator_of,
)

PRESETS = ("continuous", "discrete", "five-state")
ACTIONS = ("nothing", "inhibitor", "pigging", "replace")
BAND_EDGES = (0.15, 0.35, 0.6, 0.85)
_SHAPE, _FAST, _SLOW, _DEEPEST, _ERROR, _DISCOUNT = 1.19, 0.69, 0.35, 0.95, 15, 0.9
_STEPS = 32

# Table 4, by action and band.
REWARDS = -floats(
    [
        (200, 500, 800, 2000, 5000),
        (2000, 350, 300, 5000, 5000),
        (4000, 3500, 400, 450, 3000),
        (5000, 5000, 5000, 2250, 250),
    ]
)
# Table 1, likewise: the next depth is an offset, and a factor times a Weibull of this scale or a normal.
_LEFT: list[tuple[float, ...]] = [
    (0.15, 0.85, _FAST),
    (0.35, 0.65, _FAST),
    (0.6, 0.4, _FAST),
    (0.85, 0.13, _SLOW),
    (_DEEPEST, 0, _SLOW),
]
_LAWS = np.array(
    [
        _LEFT,
        [(0.13, 0.7, _SLOW), (0.13, 0.87, _SLOW), *_LEFT[2:]],
        [*_LEFT[:2], (0.45, 0.55, _SLOW), (0.5, 0.5, _SLOW), _LEFT[4]],
        [(0.05, 0.003, 0)] * 5,
    ]
)
# The paper describes these in words. Each acts on the band of the last reading.
_FIXED = {
    "no-maintenance": (0, 0, 0, 0, 3),
    "predefined": (0, 1, 1, 2, 3),
    "inhibitor-only": (0, 1, 1, 0, 3),
    "pigging-only": (0, 0, 2, 2, 3),
}


@dataclass(frozen=True)
class Preset:
    model: Pomdp
    world: Simulator
    bands: NDArray[np.intp]  # of each observation


def _weibull(values: Array, scale: float) -> Array:
    return floats(-np.expm1(-((np.maximum(values, 0) / scale) ** _SHAPE)))


def _model(transitions: Sequence[Array], readings: Array, rewards: Array, start: Array) -> Pomdp:
    observations = floats([readings] * len(ACTIONS))
    return Pomdp(
        transitions=transitions,
        observations=observations,
        rewards=rewards,
        discount=_DISCOUNT,
        start=start,
        action_names=ACTIONS,
    )


def _continuous() -> Preset:
    """Its world holds a true depth.

    Cells in which neither the band nor the rounded depth changes make the exact model.
    """
    edges = np.union1d((np.arange(95) + 0.5) / 100, [*BAND_EDGES, _DEEPEST])
    middles = np.append((np.append(0, edges[:-1]) + edges) / 2, _DEEPEST)
    bands = np.digitize(middles, BAND_EDGES)

    def cells(offset: float, factor: float, scale: float) -> Array:
        scores = (edges - offset) / max(factor, 1e-12)
        return np.diff(_weibull(scores, scale) if scale else ndtr(scores), prepend=0, append=1)

    readings = np.zeros((len(middles), 96))
    for error in range(-_ERROR, _ERROR + 1):
        shown = np.where(middles < _DEEPEST, np.clip(np.rint(100 * middles) + error, 0, 95), 95).astype(int)
        readings[np.arange(len(middles)), shown] += 1 / (2 * _ERROR + 1)
    moves = floats([[cells(*law) for law in laws] for laws in _LAWS])[:, bands]
    model = _model(list(moves), readings, REWARDS[:, bands], moves[-1, 0])
    world = simulator_of(model)._replace(
        edges=np.append(edges, np.inf), laws=np.ascontiguousarray(_LAWS[:, bands])
    )
    return Preset(model, world, np.digitize(np.arange(96) / 100, BAND_EDGES))


def _discrete() -> Pomdp:
    """Table 2 and equation 5."""
    left = [(band, _FAST) for band in range(5)]
    laws = [left, [(0, _SLOW), (0, _SLOW), *left[2:]], [*left[:2], (1, _SLOW), (2, _SLOW), left[4]]]
    moves = [
        floats(
            [
                np.diff(_weibull((np.arange(4) + 0.5 - least) / 10, scale), prepend=0, append=1)
                for least, scale in own
            ]
        )
        for own in laws
    ]
    shown = np.clip(np.arange(5)[:, None] + np.rint(np.arange(-_ERROR, _ERROR + 1) / 10), 0, 4).astype(int)
    return _model([*moves, np.eye(5)[[0] * 5]], np.eye(5)[shown].mean(axis=1), REWARDS, np.eye(5)[0])


def five_state() -> Pomdp:
    """Tables 3 to 5."""
    left: list[tuple[float, ...]]
    new, failed = (1, 0, 0, 0, 0), (0, 0, 0, 0, 1)
    left = [
        (0.01, 0.598, 0.299, 0.016, 0.077),
        (0, 0.524, 0.342, 0.019, 0.115),
        (0, 0, 0.536, 0.032, 0.432),
        failed,
        failed,
    ]
    inhibited = [(0.15, 0.85, 0, 0, 0), (0, 0.75, 0.25, 0, 0), *left[2:]]
    pigged = [*left[:2], (0, 0, 0.7, 0.3, 0), (0, 0, 0, 0.75, 0.25), failed]
    readings: list[tuple[float, ...]] = [
        new,
        (0, 0.9, 0.1, 0, 0),
        (0, 0.1, 0.6, 0.3, 0),
        (0, 0, 0.5, 0.5, 0),
        failed,
    ]
    return _model(
        list(np.array([left, inhibited, pigged, [new] * 5], float)), floats(readings), REWARDS, floats(new)
    )


@cache
def preset(name: str) -> Preset:
    require_one_of("The preset", name, PRESETS)
    if name == "continuous":
        return _continuous()
    model = _discrete() if name == "discrete" else five_state()
    return Preset(model, simulator_of(model), np.arange(5))


def compare_on_preset(
    name: str,
    *,
    runs: int = 100,
    own: Sequence[str] = (),
    search: bool = True,
    seed: int = 0,
    report: Callable[[float, str], None] = lambda fraction, message: None,
) -> dict[str, Returns]:
    """Over 32 steps.

    `own` is an action for a reading in each of the five bands. `search` adds POMCP and DESPOT.
    """
    found, fixed = preset(name), dict[str, Sequence[int]](_FIXED)
    if own:
        if len(own) != 5 or set(own) - set(ACTIONS):
            raise InputError(f"Give one action for each of the five bands, from: {', '.join(ACTIONS)}.")
        fixed["own"] = [ACTIONS.index(action) for action in own]
    solver = Solver(found.model)
    solver.improve(backups=600)
    agents: dict[str, Agent] = {"recommended": BeliefAgent(found.model, solver.actions)}
    if search:
        agents |= {
            "pomcp": SearchAgent(found.world, "pomcp", seed=seed),
            "despot": SearchAgent(found.world, "despot", seed=seed),
        }
    agents["greedy"] = BeliefAgent(found.model)
    agents |= {
        label: ReactiveAgent(np.take(actions, found.bands), actions[0]) for label, actions in fixed.items()
    }
    returns = {}
    for number, (label, agent) in enumerate(agents.items()):
        report(min(number / 4, 0.9), f"Playing {label}")
        returns[label] = play(found.world, agent, runs=runs, steps=_STEPS, seed=seed)
    return returns
