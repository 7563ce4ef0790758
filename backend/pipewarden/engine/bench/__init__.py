"""The maintenance test bench of Mahmoodzadeh et al. (2020), and the policies that are compared on it."""

from pipewarden.engine.bench._comparison import SCENARIOS, Comparison, compare_policies
from pipewarden.engine.bench._learning import Trained, train_markov_agent, train_paper_agent
from pipewarden.engine.bench._model import CASES, Action, Bench, Conditions
from pipewarden.engine.bench._optimum import Optimum, optimum
from pipewarden.engine.bench._policies import (
    Episodes,
    Policy,
    Score,
    periodic,
    published_periodic,
    run_episodes,
    thresholds,
    tuned_periodic,
)
from pipewarden.engine.bench._stepping import Pipe

__all__ = [
    "CASES",
    "SCENARIOS",
    "Action",
    "Bench",
    "Comparison",
    "Conditions",
    "Episodes",
    "Optimum",
    "Pipe",
    "Policy",
    "Score",
    "Trained",
    "compare_policies",
    "optimum",
    "periodic",
    "published_periodic",
    "run_episodes",
    "thresholds",
    "train_markov_agent",
    "train_paper_agent",
    "tuned_periodic",
]
