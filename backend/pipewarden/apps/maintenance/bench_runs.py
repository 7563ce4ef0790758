"""Runs of the test bench, as jobs."""

from dataclasses import asdict, replace
from typing import Any

from pipewarden.apps.jobs.models import Queue
from pipewarden.apps.jobs.queue import enqueue
from pipewarden.apps.jobs.runner import JobContext, handles
from pipewarden.apps.maintenance.models import BenchRun
from pipewarden.engine.bench import CASES, SCENARIOS, Action, compare_policies


def start(options: dict[str, Any], actor: str) -> BenchRun:
    run = BenchRun.objects.create(options=options, created_by=actor)
    run.job = enqueue(
        "bench", "Compare maintenance policies", {"run": run.pk}, queue=Queue.LONG, created_by=actor
    )
    run.save()
    return run


@handles("bench")
def _compare(context: JobContext) -> dict[str, Any]:
    rows = BenchRun.objects.filter(pk=context.job.arguments["run"])
    for options in rows.values_list("options", flat=True):
        bench = replace(CASES[options["case"]], **SCENARIOS.get(options.get("scenario", ""), {}))
        own = {Action[name.upper()]: depth for name, depth in options.get("thresholds", {}).items()}
        found = compare_policies(
            bench, episodes=options["episodes"], seed=options["seed"], thresholds=own, report=context.report
        )
        rows.update(result=asdict(found) | {"wall_mm": bench.section.wall_thickness_mm})
    return {}
