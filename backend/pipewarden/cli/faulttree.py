"""`pipewarden faulttree`: quantifies an Open-PSA model."""

import json
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ._options import json_option
from ._report import explained, file_argument_type, load, print_facts, print_table, print_warnings, printable

if TYPE_CHECKING:
    from pipewarden.engine.hcl import FaultTree

__all__ = ["faulttree"]

_HOURS_IN = {"": 1, "h": 1, "hour": 1, "d": 24, "day": 24, "y": 8_760, "year": 8_760}
_MEASURES = {
    "probability": "Probability",
    "birnbaum": "Birnbaum",
    "criticality": "Criticality",
    "fussell_vesely": "F-V",
    "risk_achievement_worth": "RAW",
    "risk_reduction_worth": "RRW",
}


def _hours(context: click.Context, option: click.Parameter, text: str) -> float:
    found = re.fullmatch(r"(\d*\.?\d+(?:e[+-]?\d{1,2})?) ?([a-z]*)", text.strip().lower())
    if not found or (unit := found[2].removesuffix("s") or found[2]) not in _HOURS_IN:
        raise click.BadParameter(f"{text!r} is no time such as 8760h, 90d or 2y.")
    return float(found[1]) * _HOURS_IN[unit]


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=file_argument_type)
@click.option("--top", help="The event to quantify.  Default: every gate that no other uses.")
@click.option("--mission-time", "hours", default="8760h", show_default=True, callback=_hours, metavar="TIME")
@click.option("--cut-sets", is_flag=True, help="Count the minimal cut sets, and list the likeliest.")
@click.option(
    "--limit", type=click.IntRange(0, 1_000_000), default=100, show_default=True, help="Cut sets to list."
)
@click.option("--importance", is_flag=True, help="Rank the basic events.")
@click.option("--samples", type=click.IntRange(1), help="Sample the distributions this many times.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@click.option(
    "--node-budget", type=click.IntRange(1, 10**9), help="Diagram nodes allowed.  Default: 20,000,000."
)
@click.option(
    "--export", type=click.Path(dir_okay=False, path_type=Path), help="Also write the model to this file."
)
@click.option("--each", is_flag=True, help="Take each file as a model of its own, not as a part of one.")
@json_option
def faulttree(files: Sequence[Path], each: bool, as_json: bool, **options: Any) -> None:
    """Give the exact probability of the top event of the Open-PSA model in FILE..."""
    if each and options["export"]:
        raise click.UsageError("--export writes one model, and does not go with --each.")
    for number, parts in enumerate([[file] for file in files] if each else [files]):
        with explained(parts[0] if len(parts) == 1 else None):
            found = _quantify(parts, **options)
        if as_json:
            click.echo(json.dumps(found))
            continue
        for index, top in enumerate(found["tops"]):
            click.echo("\n" * bool(number or index), nl=False)
            print_facts([("File", parts[0].name)] * each)
            _print(top, found["mission_time_hours"])
        print_warnings(found["warnings"])


def _quantify(
    files: Sequence[Path],
    top: str | None,
    hours: float,
    node_budget: int | None,
    export: Path | None,
    **wanted: Any,
) -> dict[str, Any]:
    from pipewarden.engine.hcl import HOURS_PER_YEAR, NODE_BUDGET, Analysis
    from pipewarden.formats.openpsa import read_open_psa, write_open_psa

    logic_only = wanted["cut_sets"] and not (wanted["importance"] or wanted["samples"] or export)
    read = read_open_psa({str(file): load(file)[file.name] for file in files}, logic_only=logic_only)
    analysis, years = Analysis(read.model, node_budget=node_budget or NODE_BUDGET), hours / HOURS_PER_YEAR
    names = [top] if top else read.model.tops
    if export:
        try:
            export.write_bytes(write_open_psa(analysis.standalone(names, years), files[0].stem))
        except OSError as error:
            raise click.ClickException(f"{export} cannot be written: {error.strerror}.") from error
    tops = [{"top": name} | _results(analysis.fault_tree(name), years, **wanted) for name in names]
    several = [f"The model has {len(tops)} top events; {names[0]} comes first. --top chooses one."]
    warnings = read.warnings + several * (len(tops) > 1)
    if read.unquantified:
        warnings.append(f"{read.unquantified[0]} has no probability, so the results have none.")
        for each in (*tops, *(cut_set for top in tops for cut_set in top["cut_sets"]["likeliest"])):
            each["probability"] = None
    return tops[0] | {"mission_time_hours": hours, "tops": tops, "warnings": warnings}


def _results(
    tree: "FaultTree",
    years: float,
    cut_sets: bool,
    limit: int,
    importance: bool,
    samples: int | None,
    seed: int,
) -> dict[str, Any]:
    found: dict[str, Any] = {
        "probability": tree.probability(years).item(),
        "basic_events": len(tree.basic_events),
    }
    if samples:
        drawn = tree.sample(years, count=samples, seed=seed)
        percentiles = {
            name: drawn.percentile(n).item() for name, n in (("p05", 5), ("median", 50), ("p95", 95))
        }
        found["uncertainty"] = {"samples": samples, "seed": seed, "mean": drawn.mean.item(), **percentiles}
    sets = tree.cut_sets(years, limit=limit) if cut_sets else None
    if sets:
        found["cut_sets"] = {
            "count": sets.count,
            "by_order": [sets.by_order.get(order + 1, 0) for order in range(max(sets.by_order, default=0))],
            "limit": limit,
            "likeliest": [dict(vars(each)) for each in sets.likeliest[0]],
        }
    if importance:
        table = tree.importance(years)
        found["importance"] = [
            {"event": table.events[row]}
            | {
                name: value if math.isfinite(value := getattr(table, name)[row, 0]) else None
                for name in _MEASURES
            }
            | ({"occurrences": sets.occurrences[table.events[row]]} if sets else {})
            for row in (-table.criticality[:, 0]).argsort(kind="stable")
        ]
    return found


def _figure(probability: float | None) -> str:
    return "unknown" if probability is None else f"{probability:.6g}"


def _print(found: dict[str, Any], hours: float) -> None:
    facts = [
        ("Top event", found["top"]),
        ("Basic events", found["basic_events"]),
        ("Mission time", f"{hours:,g} h"),
    ]
    facts.append(("Probability", _figure(found["probability"])))
    if drawn := found.get("uncertainty"):
        labels = {"mean": "Mean", "p05": "5th percentile", "median": "Median", "p95": "95th percentile"}
        facts += [
            ("Samples", drawn["samples"]),
            *((label, f"{drawn[key]:.6g}") for key, label in labels.items()),
        ]
    if sets := found.get("cut_sets"):
        shown = f", of which the likeliest {len(sets['likeliest']):,} are listed" * (
            sets["count"] > sets["limit"]
        )
        facts += [
            ("Minimal cut sets", f"{sets['count']:,}{shown}"),
            ("By order", " ".join(map(str, sets["by_order"]))),
        ]
    print_facts(facts)
    rows = [
        (_figure(each["probability"]), printable(", ".join(each["events"])) or "(occurs with no failure)")
        for each in (sets or {}).get("likeliest", [])
    ]
    print_table(("Probability", "Cut set"), rows)
    undefined = "infinite" if found["probability"] else "none"
    print_table(
        ("Event", *_MEASURES.values()),
        [
            [each["event"], *(undefined if each[name] is None else f"{each[name]:.4g}" for name in _MEASURES)]
            for each in found.get("importance", [])
        ],
    )
