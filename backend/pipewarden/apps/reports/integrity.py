"""The integrity report of one pipeline, from its stored results."""

import re
from collections import Counter
from typing import Any

from django.db.models import Q
from django.utils import timezone

from pipewarden import __version__
from pipewarden.apps.common import pdf
from pipewarden.apps.inspections.models import Inspection
from pipewarden.apps.maintenance import refresh
from pipewarden.apps.maintenance.models import Recommendation, Status
from pipewarden.apps.network.models import Pipeline
from pipewarden.apps.reliability import actions
from pipewarden.apps.reliability.detail import DESCRIPTIONS
from pipewarden.apps.reliability.models import SegmentResult
from pipewarden.apps.reports import figures
from pipewarden.apps.system.overview import overview

_YEARS = (0, 5, 10, 20, 30)
_MOST_ROWS = 300
_HEALTH = {"repair_m": "Repair", "inspect_m": "Inspect", "nothing_m": "No action"}
_MILE_M = 1609.344

Part = dict[str, Any]


def _table(
    header: list[str], rows: list[list[str]], *, count: int = 0, wide: int = 0, empty: str = "None."
) -> list[Part]:
    """`wide` is the column that takes the room left over."""
    if not rows:
        return [{"text": empty}]
    left = max(count, len(rows)) - min(len(rows), _MOST_ROWS)
    return [
        {"header": header, "rows": rows[:_MOST_ROWS], "wide": wide},
        *[{"text": f"And {left:,} more."}] * bool(left),
    ]


def _chance(value: float) -> str:
    return f"{value:.1e}" if value < 1e-3 else f"{100 * value:.3g} %" if value < 0.999 else "over 99.9 %"


def render(pipeline: Pipeline, system: str) -> bytes:
    return pdf.render(__package__, "integrity.typ", _Report(pipeline, system).content())


class _Report:
    def __init__(self, pipeline: Pipeline, system: str) -> None:
        self._pipeline, self._network, self._state = pipeline, pipeline.network, overview(None, pipeline)
        self._unit, self._unit_m = ("mile", _MILE_M) if system == "us" else ("km", 1_000.0)
        self._run = pipeline.runs.filter(is_current=True).exclude(zone_ids=[]).first()
        self._plan = self._network.plans.defer("items").first()
        rows = SegmentResult.objects.filter(zone__in=self._run.zone_ids if self._run else [])
        self._segments = list(rows.only("start_m", "end_m", "inputs", "flags", "rates_per_km_year"))

    def _length(self, metres: float) -> str:
        return f"{metres / self._unit_m:,.2f}"

    def _stretch(self, start_m: float, end_m: float) -> str:
        return "–".join(dict.fromkeys(map(self._length, (start_m, end_m))))

    def _rate(self, per_km: float) -> float:
        return per_km * self._unit_m / 1000

    def content(self) -> dict[str, Any]:
        state, drawn = self._state, figures.route_map(self._pipeline)
        length = f"{self._length(state['length_m'])} {self._unit}{'s' * (self._unit == 'mile')}"
        warnings = {
            "The data of this network is simulated.": self._network.simulated,
            "The inputs have changed, and these results are being recomputed.": state["stale"]
            or state["system_stale"],
            "Part of this pipeline is not assessed, and is in none of the figures.": state["health"][
                "not_assessed_m"
            ]
            > 0,
        }
        return {
            "title": f"Integrity report: {self._pipeline.name}",
            "subtitle": f"{self._network.name} · {length} · made {timezone.now():%Y-%m-%d %H:%M} UTC",
            "warnings": [text for text, holds in warnings.items() if holds],
            "map": drawn | {"scale": f"{self._length(drawn['width_m'] / 5)} {self._unit}"},
            "sections": [
                ("Condition", self._condition()),
                ("Reliability", self._reliability()),
                ("Plan", self._work()),
                ("Assumptions", self._assumptions()),
                ("Model versions", self._versions()),
            ],
        }

    def _condition(self) -> list[Part]:
        if not (run := self._run):
            return [{"text": "There is no forecast. It needs the pipe's diameter, wall and MAOP."}]
        health, unit, (count, worst) = (
            self._state["health"],
            self._unit,
            actions.ranked(None, self._pipeline.pk, 0, _MOST_ROWS, 0),
        )
        along = [
            (edge_m, self._rate(each.rates_per_km_year[0]))
            for each in self._segments
            for edge_m in (each.start_m, each.end_m)
        ]
        limits = {
            "Repair": self._rate(run.repair_per_km_year),
            "Inspect": self._rate(run.inspect_per_km_year),
        }
        chart = figures.log_chart([x for x, _ in along], [y for _, y in along], limits=limits)
        runs = Inspection.objects.filter(pipeline=self._pipeline)
        return [
            *_table(
                [f"Length ({unit}), with no new work", *(str(run.as_of.year + year) for year in _YEARS)],
                [
                    [label, *(self._length(health[key][year]) for year in _YEARS)]
                    for key, label in _HEALTH.items()
                ],
            ),
            {
                "chart": chart,
                "caption": f"Failures by corrosion per {unit}-year, today",
                "ends": [f"{unit} {self._length(along[n][0])}" for n in (0, -1)],
            },
            *_table(
                ["Action", f"Where ({unit})", "Cause", f"Peak per {unit}-year"],
                [
                    [
                        each["action"].capitalize(),
                        self._stretch(each["start_m"], each["end_m"]),
                        each["measured_place"] or f"{each['side'].capitalize()} corrosion",
                        f"{self._rate(each['rate_per_km_year']):.1e}",
                    ]
                    for each in worst
                ],
                count=count,
                wide=2,
                empty="No stretch calls for inspection or repair today.",
            ),
            *_table(
                ["In-line inspection", "Date", f"Where ({unit})"],
                [[each.name, str(each.date), self._stretch(each.start_m, each.end_m)] for each in runs],
                empty="No in-line inspection is on record.",
            ),
        ]

    def _reliability(self) -> list[Part]:
        corrosion, system, years = self._state["corrosion"], self._state["system"], (1, *_YEARS[1:])
        rows = (
            [["A failure by corrosion", *(_chance(corrosion["failure_probability"][year]) for year in years)]]
            if corrosion
            else []
        )
        if system:
            rows.append(
                [
                    f"{system['top']}, by all causes",
                    *(_chance(system["failure_probability"][year]) for year in years),
                ]
            )
            for label, key in (
                ("Its 5th percentile", "reliability_high"),
                ("Its 95th percentile", "reliability_low"),
            ):
                rows.append([label, *(_chance(1 - system[key][year]) for year in years)])
        header = ["Chance, with no new work, within", *(f"{year} y" for year in years)]
        return [
            *_table(header, rows, empty="There is no result."),
            *[{"text": self._state["system_error"]}] * bool(self._state["system_error"]),
        ]

    def _work(self) -> list[Part]:
        if not (plan := self._plan):
            return [{"text": "No maintenance plan has been made for this network."}]
        notes = [
            f"This pipeline's part of the network's plan, with a budget of USD "
            f"{plan.result['budget_usd']:,.0f} a year."
        ]
        notes += ["The plan is out of date."] * refresh.is_stale(plan, self._network)
        notes += ["The budget cannot meet the deadlines and the accepted work."] * any(
            plan.result["overruns_usd"]
        )
        work = Recommendation.objects.filter(~Q(status=Status.DONE), pipeline=self._pipeline)
        rows = [
            [
                str(each.date),
                each.title,
                self._stretch(each.start_m, each.end_m),
                f"{each.cost_usd:,.0f}",
                str(each.deadline or "–"),
                each.status,
            ]
            for each in work[:_MOST_ROWS]
        ]
        header = ["When", "Work", f"Where ({self._unit})", "USD each time", "Deadline", "State"]
        return [
            {"text": " ".join(notes)},
            *_table(header, rows, count=work.count(), wide=1, empty="It holds no work here."),
        ]

    def _assumptions(self) -> list[Part]:
        if not self._run:
            return [{"text": "None are made without a forecast."}]
        assumed, flags, total_m = (
            Counter[str](),
            dict[str, str](),
            sum(each.end_m - each.start_m for each in self._segments),
        )
        for segment in self._segments:
            assumed.update(
                {
                    name: segment.end_m - segment.start_m
                    for name, (_, origin, _) in segment.inputs.items()
                    if origin == "assumed"
                }
            )
            flags |= {re.sub(r"[\d.,]+", "", flag): flag for flag in segment.flags}
        names = [
            getattr(DESCRIPTIONS.get(name), "label", name)
            + (f" (on {max(100 * metres / total_m, 1):.0f} %)" if metres < 0.995 * total_m else "")
            for name, metres in assumed.most_common()
        ]
        changed = [
            f"{name} = {value}" for name, value in (self._run.parameters | self._network.economics).items()
        ]
        return [
            {"text": f"Assumed, and neither measured nor entered: {'; '.join(names) or 'none'}."},
            {"text": f"Parameters and prices that differ from the defaults: {'; '.join(changed) or 'none'}."},
            {"list": self._run.assumptions},
            *_table(
                ["Warnings, with one example of each kind"],
                [[flag] for flag in flags.values()],
                empty="No input is outside a model's range.",
            ),
        ]

    def _versions(self) -> list[Part]:
        rows, system = [["Pipewarden", __version__, ""]], self._network.system_runs.first()
        if run := self._run:
            rows.append(
                [
                    f"Corrosion forecast, run {run.pk}, from {run.as_of}",
                    run.model_version,
                    f"{run.created_at:%Y-%m-%d %H:%M}",
                ]
            )
        if system:
            rows.append(
                [
                    f"System reliability, run {system.pk}: {system.samples:,} samples, seed {system.seed}",
                    system.model_version,
                    f"{system.created_at:%Y-%m-%d %H:%M}",
                ]
            )
        if plan := self._plan:
            rows.append(
                [f"Maintenance plan {plan.pk}", plan.model_version, f"{plan.created_at:%Y-%m-%d %H:%M}"]
            )
        return _table(["Part", "Version", "Computed (UTC)"], rows)
