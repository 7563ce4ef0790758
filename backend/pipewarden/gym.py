"""The maintenance test bench for Gymnasium. Importing this registers `pipewarden/Pipeline-v0`."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from pipewarden.engine.bench import CASES, Action, Bench, Pipe

__all__ = ["PipelineEnv"]

Observation = NDArray[np.float32]


class PipelineEnv(gymnasium.Env[Observation, np.int64]):
    """A step is a month. The actions are nothing, inhibitor, coating, pigging and replacement.

    The observation is, each from 0 to 1: depth over wall, length over that of 40 years, whether it corroded
    last month, what is left of the coating and of the inhibitor, and the part of the episode that has passed.
    The reward is the paper's. `info` has its state among 24, and the month's cost.
    """

    def __init__(self, bench: Bench = CASES["paper"]) -> None:
        self.bench = bench
        self.action_space = spaces.Discrete(len(Action))
        self.observation_space = spaces.Box(0, 1, (6,), np.float32)
        self._pipe: Pipe | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """`options={"episode": n}` gives the conditions of episode n of `run_episodes`."""
        super().reset(seed=seed)
        self._pipe = Pipe(self.bench, (options or {}).get("episode", int(self.np_random.integers(2**39))))
        return self._observe(self._pipe), {"paper_state": self._pipe.paper_state}

    def step(self, action: np.int64 | int) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        if (pipe := self._pipe) is None or pipe.ending:
            raise gymnasium.error.ResetNeeded("The episode has ended, or has not begun. Call reset.")
        cost = pipe.step([Action(int(action))])
        reward = -cost + (0 if pipe.ending else self.bench.life_reward)
        info = {"paper_state": pipe.paper_state, "cost": cost, "ending": pipe.ending}
        is_over = pipe.ending is not None
        return (
            self._observe(pipe),
            float(reward),
            is_over,
            not is_over and pipe.month >= self.bench.months,
            info,
        )

    def _observe(self, pipe: Pipe) -> Observation:
        bench = self.bench
        shares = [
            pipe.depth_mm / bench.section.wall_thickness_mm,
            pipe.length_mm / (40 * bench.length_mm_per_year),
            pipe.is_corroding,
            pipe.coated_months / bench.coating_months,
            1 - pipe.dosed_months_ago / bench.inhibitor_months,
            pipe.month / bench.months,
        ]
        return np.minimum(shares, 1).astype(np.float32)


gymnasium.register("pipewarden/Pipeline-v0", "pipewarden.gym:PipelineEnv")
