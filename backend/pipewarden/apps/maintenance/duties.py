"""Work that has a date of its own: what the rules require of inspections, and what equipment needs."""

from datetime import date

import numpy as np
from django.db.models import Max

from pipewarden.apps.common.origins import Origin
from pipewarden.apps.equipment import states
from pipewarden.apps.inspections import results
from pipewarden.apps.inspections.models import Inspection
from pipewarden.apps.inspections.summary import day_after
from pipewarden.apps.maintenance.models import Status
from pipewarden.apps.maintenance.sources import Sources, Subject, anomaly_name
from pipewarden.apps.mitigation import digs
from pipewarden.apps.mitigation.study import Study
from pipewarden.apps.network.models import AssetKind
from pipewarden.engine.equipment import INSPECT_LOSS, REPAIR_LOSS
from pipewarden.engine.inspection import RULES
from pipewarden.engine.maintenance import Kind
from pipewarden.engine.prognosis import DAYS_PER_YEAR

_END_SLACK_M = 250.0  # two listings of one line seldom begin and end at the same feature
_OF_ASSETS: dict[str, tuple[Kind, Kind, str]] = {
    AssetKind.COMPRESSOR_STATION: (Kind.COMPRESSOR_INSPECTION, Kind.COMPRESSOR_OVERHAUL, "compressor_years"),
    AssetKind.VALVE: (Kind.VALVE_INSPECTION, Kind.VALVE_OVERHAUL, "valve_years"),
}


def add_rules(sources: Sources) -> None:
    done = sources.network.recommendations.filter(status=Status.DONE, kind=Kind.IN_LINE_INSPECTION)
    done_on = dict(done.order_by().values_list("subject").annotate(Max("date")))
    runs = list(Inspection.objects.filter(pipeline__network=sources.network).select_related("pipeline"))
    for run in filter(results.findings, runs):
        study, line = Study(run), run.pipeline_id
        found = study.assessment
        for row in digs.still_reported(study, digs.is_ruled(study, within_years=np.inf)).tolist():
            at_m, deadline = (
                float(study.found.measure_m[row]),
                day_after(run, found.due_years[row]) or run.date,
            )
            subject = Subject(
                line,
                at_m,
                at_m,
                f"anomaly {row}",
                None,
                run.pk,
                row,
                RULES[found.rule[row]].text,
                None,
                deadline,
            )
            sources.add_duty(Kind.SLEEVE, anomaly_name(run.pk, row), subject)
        if left_m := _not_repeated_m(run, runs):
            name, why = (
                f"inspection {run.pk}",
                f"49 CFR 192.939 limits the time since {run.name}, of {run.date}.",
            )
            deadline = day_after(run, float(found.reassess_years[0])) or run.date
            if name in done_on:
                why = f"49 CFR 192.939 limits the time since the run of {done_on[name]}. Import its listing."
                deadline += done_on[name] - run.date
            subject = Subject(
                line, left_m[0][0], left_m[-1][1], inspection=run.pk, why=why, deadline=deadline
            )
            length_km = sum(end_m - start_m for start_m, end_m in left_m) / 1000
            sources.add_duty(Kind.IN_LINE_INSPECTION, name, subject, length_km=length_km)


def _not_repeated_m(run: Inspection, runs: list[Inspection]) -> list[tuple[float, float]]:
    """The stretches of a run, in order, that no later one of its kind has passed."""
    left_m, least_m = [(run.start_m, run.end_m)], min(_END_SLACK_M, (run.end_m - run.start_m) / 2)
    for other in runs:
        is_alike = (other.pipeline_id, other.finds_metal_loss) == (run.pipeline_id, run.finds_metal_loss)
        if is_alike and other.date > run.date:
            left_m = [
                part
                for start_m, end_m in left_m
                for part in ((start_m, min(end_m, other.start_m)), (max(start_m, other.end_m), end_m))
                if part[1] - part[0] >= least_m
            ]
    return left_m


def add_equipment(sources: Sources) -> None:
    done = sources.network.recommendations.filter(status=Status.DONE).order_by().values_list("asset")
    last_seen, intervals = dict(done.annotate(Max("date"))), sources.economics.intervals

    def years_since(day: date) -> float:
        return (sources.as_of - day).days / DAYS_PER_YEAR

    for state in states.load([sources.network.pk], sources.as_of).values():
        asset, wear, overhauled_on = state.asset, state.wear, state.record.overhauled_on
        inspection, overhaul, interval_name = _OF_ASSETS[asset.kind]
        seen_on = max(filter(None, (last_seen.get(asset.pk), overhauled_on)), default=None)
        interval, age_years = (
            getattr(intervals, interval_name),
            states.age_years(asset, state.record, sources.as_of),
        )
        inspections = [(0.0, "No inspection of it is on record.")]
        if seen_on:
            left_years = intervals.inspection_years - years_since(seen_on)
            inspections = [(left_years, f"It was last inspected or overhauled on {seen_on}.")]
        if not seen_on or wear.loss - wear.loss_per_year * years_since(seen_on) < INSPECT_LOSS:
            inspections.append(_by_wear(state, INSPECT_LOSS))
        by_age = f"Overhauls are at most {interval:g} years apart" + ", and its age is assumed" * (
            not overhauled_on
        )
        overhauls = [(interval - age_years, f"{by_age}."), _by_wear(state, REPAIR_LOSS)]
        for kind, (years, why) in ((inspection, min(inspections)), (overhaul, min(overhauls))):
            place = (asset.pipeline_id, asset.measure_m, asset.measure_m)
            subject = Subject(*place, asset.name, asset.pk, why=why, due=sources.after(years))
            sources.add_duty(kind, f"asset {asset.pk}", subject)


def _by_wear(state: states.State, loss: float) -> tuple[float, str]:
    years = state.wear.years_until(loss)
    verb = "has lost more than" if years == 0 else "will then have lost"
    basis = "an assumed rate of wear" if state.basis == Origin.ASSUMED else f"its {state.basis} wear"
    return years - 1e-9, f"By {basis}, it {verb} {100 * loss:.0f} % of its rated flow."
