"""`pipewarden assess`: the strength of each anomaly in a listing, and the response that it needs."""

import json
from collections import Counter
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ._listings import load_listing, numbers, table_options
from ._options import json_option
from ._report import explained, file_argument_type, print_facts, print_table, print_warnings

if TYPE_CHECKING:
    from pipewarden.engine.inspection import Assessment, Listing
    from pipewarden.formats.listings import ListingFile

__all__ = ["assess"]

_SHOWN = 25
# An option -> the listing's column, and the property that checks its value.
_PIPE = {
    "diameter": ("diameter_mm", "outside_diameter_mm"),
    "wall": ("wall_mm", "wall_thickness_mm"),
    "smys": ("smys_mpa", "smys_mpa"),
    "maop": ("maop_mpa", "maop_mpa"),
}


@click.command()
@click.argument("file", metavar="LISTING", type=file_argument_type)
@click.option("--diameter", help="Outside diameter, such as 24in, where the file has none.")
@click.option("--wall", help="Wall thickness, likewise.")
@click.option("--smys", help="Yield strength, such as 65ksi or X65, likewise.")
@click.option("--maop", help="MAOP, such as 1140psi, likewise.")
@click.option("--smts", help="Tensile strength.  Default: the usual one for the SMYS.")
@click.option(
    "--method", default="modified-b31g", show_default=True, help="Or b31g, dnv, pcorrc, and others."
)
@click.option("--interaction", default="6t", show_default=True, help="Or 3t, 1in-6t, dnv, overlap.")
@click.option(
    "--depth-allowance",
    type=click.FloatRange(0, 50),
    default=0.0,
    metavar="PERCENT",
    help="Of the wall, added to each depth before the rules apply.",
)
@click.option("--class-location", type=click.IntRange(1, 4), default=1, show_default=True)
@click.option(
    "--high-consequence", is_flag=True, help="Apply 192.933 and not 192.714. Implied in Class 3 and 4."
)
@table_options
@json_option
def assess(
    file: Path,
    smts: str | None,
    method: str,
    interaction: str,
    depth_allowance: float,
    class_location: int,
    high_consequence: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Rate each anomaly in LISTING, and give its response under 49 CFR 192."""
    from pipewarden.engine import inspection
    from pipewarden.formats.properties import PROPERTIES

    given = {name: options.pop(name) for name in _PIPE}
    with explained():
        criteria = inspection.Criteria(
            method=method.lower().replace("_", "-"),  # type: ignore[arg-type]
            interaction=interaction.lower(),  # type: ignore[arg-type]
            depth_allowance=depth_allowance / 100,
        )
        pipe = {name: _parsed(name, text) for name, text in given.items() if text}
        smts_mpa = float(PROPERTIES["smts_mpa"].parse(smts)) if smts else float("nan")
    found = load_listing(file, **options)
    with explained(file):
        listing, warnings = _completed(found.listing, pipe)
        result = inspection.assess(
            listing,
            criteria,
            class_location=class_location,
            high_consequence=high_consequence or class_location > 2,
            smts_mpa=smts_mpa,
        )
    found = replace(found, listing=listing)
    anomalies = _rows(found, result, inspection.METAL_LOSS_KINDS)
    others = _rows(found, result, set(inspection.ANOMALY_KINDS) - set(inspection.METAL_LOSS_KINDS))
    defects = [each for each in (*anomalies, *others) if each["counted"]]
    report = {
        "method": criteria.method,
        "responses": Counter(each["response"] for each in defects),
        "reassess_years": float(result.reassess_years[0]),
        "warnings": [*found.warnings, *warnings],
        "rejected": list(map(asdict, found.rejected)),
        "ignored_values": list(map(asdict, found.ignored_values)),
    }
    if as_json:
        click.echo(json.dumps(report | {"anomalies": anomalies, "other_anomalies": others}))
    else:
        _show(report, defects, list(inspection.Response))


def _parsed(option: str, text: str) -> float:
    from pipewarden.formats.errors import FormatError
    from pipewarden.formats.properties import GRADE_SMYS_MPA, PROPERTIES

    try:
        if option == "smys" and text[0].isalpha():
            return GRADE_SMYS_MPA[str(PROPERTIES["grade"].parse(text))]
        if not text.strip("0123456789., "):
            raise FormatError(f"{text} has no unit; write it like 24in, 610mm, 65ksi or 7MPa.")
        return float(PROPERTIES[_PIPE[option][1]].parse(text))
    except FormatError as error:
        raise FormatError(f"--{option}: {error}") from error


def _completed(listing: "Listing", pipe: dict[str, float]) -> tuple["Listing", list[str]]:
    import numpy as np

    from pipewarden.engine.errors import InputError
    from pipewarden.engine.inspection import METAL_LOSS_KINDS

    loss, warnings, missing = listing.rows(*METAL_LOSS_KINDS), [], []
    for option, (column, _) in _PIPE.items():
        stated = getattr(listing, column)[loss]
        if option in pipe:
            if count := (np.abs(stated / pipe[option] - 1) > 0.005).sum():
                warnings.append(
                    f"--{option} was not used for the {count:,} anomalies that the file gives another for."
                )
        elif len(loss) and np.isnan(stated).all():
            missing.append(f"--{option}")
        elif count := np.isnan(stated).sum():
            warnings.append(f"{count:,} anomalies are not assessed until --{option} is given.")
    if missing:
        raise InputError(f"The listing does not say enough of the pipe. Give {', '.join(missing)}.")
    return listing.filled(**{_PIPE[option][0]: value for option, value in pipe.items()}), warnings


def _rows(found: "ListingFile", result: "Assessment", kinds: Any) -> list[dict[str, Any]]:
    from pipewarden.engine.inspection import RULES, Kind

    listing = found.listing
    rows = listing.rows(*kinds)
    rules = [RULES[index] for index in result.rule[rows].tolist()]
    columns = {
        "row": found.file_rows[rows].tolist(),
        "kind": [Kind(kind).key for kind in listing.kind[rows].tolist()],
        "depth_percent": numbers(100 * listing.depth[rows]),
        **{
            name: numbers(getattr(listing, name)[rows])
            for name in ("distance_m", "length_mm", "width_mm", "clock_deg", "wall_mm", "maop_mpa")
        },
        **{
            name: numbers(getattr(result, name)[rows])
            for name in ("failure_pressure_mpa", "erf", "governing_pressure_mpa", "due_years")
        },
        **{
            name: getattr(result, name)[rows].tolist()
            for name in ("counted", "group_size", "bursts_first", "beyond_range")
        },
        "response": [rule.response.value for rule in rules],
        "rule": [rule.name for rule in rules],
        "reason": [rule.text for rule in rules],
    }
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def _show(report: dict[str, Any], defects: list[dict[str, Any]], order: list[Any]) -> None:
    responses = report["responses"]
    print_facts(
        [
            ("Method", report["method"]),
            *((each.replace("_", " ").capitalize(), responses[each]) for each in order if each in responses),
            ("Reassess within", f"{report['reassess_years']:.1f} years of the run"),
        ]
    )
    order.append(order.pop(order.index("not_assessed")))
    defects.sort(
        key=lambda each: (
            order.index(each["response"]),
            each["governing_pressure_mpa"] is None,
            each["governing_pressure_mpa"] or 0,
        )
    )
    formats = {
        "row": "d",
        "distance_m": ",.2f",
        "depth_percent": ".0f",
        "length_mm": ".0f",
        "governing_pressure_mpa": ".2f",
        "erf": ".2f",
        "response": "",
        "rule": "",
    }
    print_table(
        ("Row", "Distance m", "Depth %", "Length mm", "Fails at MPa", "ERF", "Response", "Rule"),
        [
            ["-" if each[key] is None else format(each[key], spec) for key, spec in formats.items()]
            for each in defects[:_SHOWN]
        ],
    )
    if len(defects) > _SHOWN:
        click.echo(f"These are the {_SHOWN} most urgent of {len(defects):,} defects; --json lists every row.")
    print_warnings(report["warnings"])
