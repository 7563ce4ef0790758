"""`pipewarden read`: shows how an import would read a file."""

import json
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from pipewarden.formats.geodata import Geodata
    from pipewarden.formats.tables import Table

__all__ = ["read"]

_SHAPEFILE_ENDINGS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_PREVIEW_ROWS = 5
_REASONS_SHOWN = 10
_LABELS = {
    "kind": "Kind",
    "layer": "Layer",
    "sheet": "Sheet",
    "crs": "Coordinate system",
    "lines": "Lines",
    "length_km": "Length (km)",
    "points": "Points",
    "rows": "Rows",
}


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--crs", help="Coordinate system, such as EPSG:26912, where the file has none or a wrong one.")
@click.option("--layer", help="Layer to read, where the file holds several.")
@click.option("--encoding", help="Text encoding, such as cp1251, where it is not clear.")
@click.option("--sheet", help="Sheet to read, where the workbook has several.")
@click.option("--decimal", metavar="[.|,]", help="Decimal mark, where 1,234 could be either of two numbers.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def read(
    file: Path,
    crs: str | None,
    layer: str | None,
    encoding: str | None,
    sheet: str | None,
    decimal: str | None,
    as_json: bool,
) -> None:
    """Show how an import would read FILE, without storing anything.

    FILE is a shapefile (zipped or loose), GeoJSON, GeoPackage, KML, KMZ, CSV, TSV or XLSX.
    """
    from pipewarden.formats.errors import FormatError, NeedsAnswer
    from pipewarden.formats.geodata import is_geodata, read_geodata
    from pipewarden.formats.tables import read_table

    try:
        files = _load(file)
        if is_geodata(files):
            report = _geodata_report(read_geodata(files, layer=layer, crs=crs, encoding=encoding))
        else:
            table = read_table(file.name, files[file.name], sheet=sheet, encoding=encoding, decimal=decimal)
            report = _table_report(table)
    except NeedsAnswer as question:
        example = (
            f", for example --{question.option} {shlex.quote(question.choices[0])}"
            if question.choices
            else ""
        )
        raise click.ClickException(_printable(f"{question} Use --{question.option}{example}.")) from question
    except FormatError as error:
        raise click.ClickException(str(error)) from error
    except OSError as error:
        raise click.ClickException(f"{error.filename or file} cannot be read: {error.strerror}.") from error
    if as_json:
        click.echo(json.dumps(report, indent=2))
    else:
        _show(report)


def _load(file: Path) -> dict[str, bytes]:
    from pipewarden.formats._limits import FILE_BYTES

    paths = [file]
    if file.suffix.lower() in _SHAPEFILE_ENDINGS:
        siblings = {
            file.stem.lower() + ending for ending in _SHAPEFILE_ENDINGS if ending != file.suffix.lower()
        }
        paths += sorted(path for path in file.parent.iterdir() if path.name.lower() in siblings)
    files = {}
    for path in paths:
        with path.open("rb") as stream:
            # One byte over the limit is enough for the reader to refuse the file.
            files[path.name] = stream.read(FILE_BYTES + 1)
    return files


def _geodata_report(geodata: "Geodata") -> dict[str, Any]:
    count = len(geodata.features)
    network = {"kind": "network", "lines": count, "length_km": round(geodata.length_m / 1000, 6)}
    return {
        **(network if geodata.kind == "lines" else {"kind": "points", "points": count}),
        "layer": geodata.layer,
        "layers": geodata.layers,
        "crs": geodata.crs,
        "columns": geodata.columns,
        "preview": [dict(feature.attributes) for feature in geodata.features[:_PREVIEW_ROWS]],
        "warnings": geodata.warnings,
        "rejected": [asdict(row) for row in geodata.rejected],
    }


def _table_report(table: "Table") -> dict[str, Any]:
    return {
        "kind": "table",
        "rows": len(table.rows),
        "sheet": table.sheet,
        "sheets": table.sheets,
        "columns": table.columns,
        "preview": [dict(zip(table.columns, row.cells, strict=True)) for row in table.rows[:_PREVIEW_ROWS]],
        "warnings": table.warnings,
        "rejected": [asdict(row) for row in table.rejected],
    }


def _show(report: dict[str, Any]) -> None:
    facts = [(label, report[key]) for key, label in _LABELS.items() if report.get(key) is not None]
    for label, value in facts:
        text = (
            f"{value:,.3f}" if isinstance(value, float) else f"{value:,}" if isinstance(value, int) else value
        )
        click.echo(f"{label:<19}{_printable(text)}")
    _print_table(
        ("Column", "First values"),
        [
            (name, " | ".join(_cell_text(row[name]) for row in report["preview"][:3]))
            for name in report["columns"]
        ],
    )
    rows_by_reason: dict[str, list[int]] = {}
    for rejected in report["rejected"]:
        rows_by_reason.setdefault(rejected["reason"], []).append(rejected["row"])
    _print_table(
        ("Left out", "Reason", "Rows"),
        [
            (f"{len(rows):,}", reason, ", ".join(map(str, rows[:5])) + (", ..." if rows[5:] else ""))
            for reason, rows in list(rows_by_reason.items())[:_REASONS_SHOWN]
        ],
    )
    if len(rows_by_reason) > _REASONS_SHOWN:
        click.echo(f"{len(report['rejected']):,} rows were left out in all; --json lists them.")
    for warning in report["warnings"]:
        click.echo(f"\nWarning: {_printable(warning)}")


def _print_table(headings: Iterable[str], rows: Sequence[Sequence[str]]) -> None:
    from rich.console import Console
    from rich.table import Table

    if not rows:
        return
    table = Table(*headings, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*map(_printable, row))
    click.echo()
    Console(markup=False, emoji=False, highlight=False).print(table)


def _cell_text(cell: str | float | None) -> str:
    return "-" if cell is None else f"{cell:.12g}" if isinstance(cell, float) else cell[:60]


def _printable(text: str) -> str:
    """Text from a file must not carry escape codes to the terminal."""
    return "".join(char if char.isprintable() else " " for char in text)
