"""Training on the test bench, and the plan of 1,000 distinct segments through the job."""

import random
import time

import numpy as np

from pipewarden.engine.bench import Action, Bench, Pipe, _kernels, train_paper_agent
from tests.benchmarks.measuring import Figure, watching
from tests.benchmarks.prognosis import PIPE, build
from tests.support.client import api_client, wait_for_forecasts, wait_until
from tests.support.stack import running_stack

MONTHS = 480


def run():
    yield from training()
    with running_stack() as stack, api_client(stack) as api:
        network, _ = build(api, 10)
        api.post("property-ranges/", json={"network": network, "values": PIPE})
        wait_for_forecasts(api)
        # So strict a limit makes most segments compete for the budget.
        terms = {"terms.limit_per_km_year": 1e-6, "terms.budget_usd": 2e7}
        api.patch(f"networks/{network}/economics/", json={"values": terms})
        with watching(stack.process.pid) as usage:
            api.post(f"networks/{network}/plan/")
            plan = wait_until(lambda: api.get(f"networks/{network}/plan/").json()["plan"], timeout_s=900)
        jobs = api.get("recommendations/", params={"limit": 1}).json()["count"]
        yield Figure(f"A plan of 1,000 segments, with {jobs:,} jobs", usage.seconds, "s", at_most=120)
        yield Figure(
            "Memory of all processes and the database, at the peak", usage.peak_mb, "MB", at_most=2000
        )
        yield Figure("The most that a better plan could gain", 100 * plan["result"]["gap"], "%")


def training():
    """Episodes end early when the pipe fails, so the two are compared by the months that they step."""
    bench, dice = Bench(), random.Random(0)
    train_paper_agent(bench, episodes=40)  # compiles
    started = time.perf_counter()
    months = _kernels.learn_paper(
        bench.tables, np.arange(1_000), 0, MONTHS, 0.1, 0.99, np.zeros((24, len(Action)))
    )
    compiled_s, plain_months, started = time.perf_counter() - started, 0, time.perf_counter()
    for episode in range(100):
        pipe = Pipe(bench, episode)
        while pipe.ending is None and pipe.month < MONTHS:
            pipe.step([Action.COATING if dice.random() < 0.03 else Action.NOTHING])
        plain_months += pipe.month
    plain_s = time.perf_counter() - started
    yield Figure(
        f"Training, 1,000 episodes of up to 40 years ({months:,} months)", compiled_s, "s", at_most=5
    )
    speed_up = months / compiled_s / (plain_months / plain_s)
    yield Figure("Months a second, over stepping in plain Python", speed_up, "times", at_least=50)
