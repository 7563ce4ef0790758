"""The paper's Q-learning agent, and one whose state is Markov."""

from dataclasses import dataclass

import numpy as np

from pipewarden.engine._checks import require_between
from pipewarden.engine.bench._model import EPISODE_DAYS, MONTH_DAYS, Action, Bench
from pipewarden.engine.bench._policies import TUNING_EPISODES, Policy, run_episodes

_BITS = np.array([action.bit for action in Action], np.uint8)
_TRAINING_MONTHS = 480
_LEARNING_RATE, _DISCOUNT = 0.1, 0.99  # the paper gives neither
_CURVE_EPISODES = 100
_NODES_PER_MONTH = 3  # of growth
_AS_GOOD = 0.25  # USD 2,500


@dataclass(frozen=True, eq=False)
class Trained:
    policy: Policy
    curve: list[
        tuple[int, float]
    ]  # episodes or sweeps so far, and the monthly cost of the greedy policy then


def _first_episode(seed: int) -> int:
    require_between("The seed", seed, 0, 1_000_000)
    return 2 * TUNING_EPISODES + seed * 2**24


def _cost(bench: Bench, policy: Policy) -> float:
    return run_episodes(bench, policy, _CURVE_EPISODES, TUNING_EPISODES).monthly_cost


def train_paper_agent(bench: Bench, *, seed: int = 0, episodes: int = 1_000, checks: int = 40) -> Trained:
    """24 states, episodes of 40 years, and the decaying epsilon of equation 21."""
    from pipewarden.engine.bench import _kernels

    require_between("The number of episodes", episodes, checks, 2**24)
    q, curve, steps = np.zeros((24, len(Action))), [], 0
    for part in np.array_split(np.arange(episodes), checks):
        numbers = _first_episode(seed) + part
        steps = _kernels.learn_paper(
            bench.tables, numbers, steps, _TRAINING_MONTHS, _LEARNING_RATE, _DISCOUNT, q
        )
        policy = Policy(description="The paper's 24 states", by_paper_state=_BITS[q.argmax(axis=1)])
        curve.append((int(part[-1]) + 1, _cost(bench, policy)))
    return Trained(policy, curve)


def train_markov_agent(bench: Bench, *, seed: int = 0, sweeps: int = 30) -> Trained:
    """Its state is the depth, the month, and what is left of the coating and of the inhibitor."""
    from pipewarden.engine.bench import _kernels

    require_between("The number of sweeps", sweeps, 1, 1_000)
    tables = bench.tables
    day_mm = float(tables.depths_mm.mean())
    nodes = int(np.clip(_NODES_PER_MONTH * bench.allowance_mm / (MONTH_DAYS * day_mm), 50, 600))
    q, curve = np.zeros((bench.months, len(tables.exposures), nodes, len(Action))), []
    day = (_first_episode(seed) + 2**23) * EPISODE_DAYS
    for sweep in range(1, sweeps + 1):
        day += MONTH_DAYS * _kernels.learn_markov(
            tables, day, 1 / sweep, q, tables.length_mm_per_day / day_mm
        )
        # Where coating now costs no more than coating later, now keeps the pipe further from its limit.
        chosen = (q - _AS_GOOD * (Action.COATING.bit == _BITS)).argmin(axis=-1)
        policy = Policy(
            description="Q-learning on depth, month, coating and inhibitor", by_depth=_BITS[chosen]
        )
        curve.append((sweep, _cost(bench, policy)))
    return Trained(policy, curve)
