"""Every policy on the same fresh episodes."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from pipewarden.engine._checks import require_between
from pipewarden.engine.bench import _policies
from pipewarden.engine.bench._learning import train_markov_agent, train_paper_agent
from pipewarden.engine.bench._model import Action, Bench
from pipewarden.engine.bench._optimum import optimum
from pipewarden.engine.bench._policies import Policy, run_episodes

SEEDS = 5
SCENARIOS: dict[str, dict[str, Any]] = {
    "Life reward 1": {"life_reward": 1},
    "Life reward 9": {"life_reward": 9},
    "Coating lasts 36 months": {"coating_months": 36},
    "Pigging lasts a month": {"pigging_days": 30},
    "Inhibitor lasts 4 months": {"inhibitor_months": 4},
}
"""The changes to a bench in the paper's Table 7."""

Row = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Ready for JSON. A row is a `Score` with a name, a description, and its saving on the best published."""

    episodes: int
    policies: list[Row]
    published_periodic: list[Row]
    q_learning_seeds: list[Row]
    optimum: dict[str, float]
    curves: dict[str, list[tuple[int, float]]]
    timelines: dict[str, Row]  # of the first episode, by policy


def compare_policies(
    bench: Bench,
    *,
    episodes: int = 10_000,
    seed: int = 0,
    thresholds: Mapping[Action, float] | None = None,
    report: Callable[[float, str], None] = lambda fraction, message: None,
) -> Comparison:
    """None of the episodes was used in training or tuning. `q-learning` is the first seed, not the best."""
    require_between("The number of episodes", episodes, 1, 1_000_000)
    require_between("The seed", seed, 0, 100_000)
    own = {"thresholds": _policies.thresholds(thresholds)} if thresholds else {}
    timelines = {}

    def row(name: str, policy: Policy) -> Row:
        found = run_episodes(bench, policy, episodes, seed * 2**20)
        timelines[name] = {"actions": found.first_actions, "depths_mm": found.first_depths_mm}
        return {"name": name, "description": policy.description, **asdict(found.score())}

    published = []
    for number, policy in enumerate(_policies.published_periodic(bench), 1):
        report(number / 30, "The published periodic policies")
        published.append(row(f"periodic-{number}", policy))
    baseline = min(published, key=lambda each: (each["failure_rate"] > 0, each["monthly_cost"]))
    report(0.4, "Training the paper's agent")
    agents = [train_paper_agent(bench, seed=SEEDS * seed + number) for number in range(SEEDS)]
    seeds = [row(f"seed-{SEEDS * seed + number}", agent.policy) for number, agent in enumerate(agents)]
    report(0.55, "Training the Markov agent")
    markov = train_markov_agent(bench, seed=seed)
    report(0.8, "Finding the optimum")
    best = optimum(bench)
    others = {
        "recommended": markov.policy,
        "optimum": best.policy,
        "tuned-periodic": _policies.tuned_periodic(bench),
    }
    others |= {"q-learning": agents[0].policy, **own, "no-maintenance": _policies.periodic(bench, {})}
    policies = [row(name, policy) for name, policy in others.items()]
    policies.insert(-1, baseline | {"name": "best-published-periodic"})
    timelines["best-published-periodic"] = timelines[baseline["name"]]
    for each in (*policies, *published, *seeds):
        each["saving"] = 1 - each["monthly_cost"] / (baseline["monthly_cost"] or 1)
    return Comparison(
        episodes=episodes,
        policies=policies,
        published_periodic=published,
        q_learning_seeds=seeds,
        optimum={name: float(value) for name, value in vars(best).items() if name != "policy"},
        curves={"q-learning": agents[0].curve, "recommended": markov.curve},
        timelines={each["name"]: timelines[each["name"]] for each in policies},
    )
