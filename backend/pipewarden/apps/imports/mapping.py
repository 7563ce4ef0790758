"""Which column gives what, and in which unit."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

from pipewarden.apps.imports.plan import Cell, Plan, Record, Target
from pipewarden.apps.network.properties import Values
from pipewarden.formats.errors import FormatError
from pipewarden.formats.properties import GRADE_SMYS_MPA, PROPERTIES, PropertyValue
from pipewarden.formats.units import parse_unit, split_header
from pipewarden.formats.wording import rows_named

PROPERTY_TARGETS = [Target(p.name, p.label, p.headers, p.dimension) for p in PROPERTIES.values()]
PIPELINE_HEADERS = (
    "pipeline",
    "pipeline name",
    "line",
    "line name",
    "pipe name",
    "route",
    "route name",
    "name",
)
# Up to NPS 12, and for every DN, a pipe is wider than its name. The name would overstate its strength.
_NOMINAL_SIZES_MM = {round(nps * 25.4, 1) for nps in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12)} | {
    *(25, 40, 65, 80, 125, *range(50, 1250, 50))
}
_DOUBTS = {
    "nominal": "The diameter looks like a nominal size in {rows}, and is read as the outside diameter. "
    "Check it: NPS 8 and DN 200 measure 8.625 in (219.1 mm) outside.",
    "strength": "Grade and SMYS differ by over 5% in {rows}. The SMYS is used.",
}


class Mapping:
    """The plan's mapping, suggested from the headers where the user gave none, and checked."""

    def __init__(
        self, plan: Plan, columns: Sequence[str], records: Sequence[Record], decimal: str | None = None
    ) -> None:
        self.decimal = decimal  # the file's decimal mark, for cells such as "9,525 mm"
        if plan.options.get("mapping") is None:
            plan.options["mapping"] = _suggest(columns, plan.targets)
        self.columns: dict[str, str] = {}  # by target
        self.units: dict[str, str] = {}
        self._doubts: dict[str, list[int]] = defaultdict(list)
        targets = {target.name: target for target in plan.targets}
        for entry in plan.options["mapping"]:
            column, target = entry["column"], targets.get(entry["target"])
            if column not in columns:
                plan.problems.append(f"The file has no column {column!r}.")
            elif target is None:
                plan.problems.append(f"This kind of file cannot give {entry['target']!r}.")
            elif target.name in self.columns:
                plan.problems.append(
                    f"Both {self.columns[target.name]} and {column} give {target.label}. Keep one."
                )
            else:
                try:
                    self._add(column, target, entry.get("unit"), records)
                except FormatError as error:
                    plan.problems.append(str(error))

    def _add(self, column: str, target: Target, unit: str | None, records: Sequence[Record]) -> None:
        if target.dimension and unit:
            self.units[target.name] = parse_unit(unit, target.dimension)
        elif target.dimension and any(_is_bare_number(record.cells[column]) for record in records):
            raise FormatError(f"Choose the unit of the column {column}: its header names none that is known.")
        self.columns[target.name] = column

    def cell(self, record: Record, target: str) -> Cell:
        return record.cells[self.columns[target]] if target in self.columns else None

    def properties(self, record: Record) -> tuple[Values, list[str]]:
        """The properties that a record gives, and the reason for each cell that cannot be used."""
        values, reasons = {}, []
        for name, column in self.columns.items():
            if name in PROPERTIES and (cell := record.cells[column]) is not None:
                try:
                    values[name] = _parse(name, cell, self.units.get(name), self.decimal)
                except FormatError as error:
                    reasons.append(f"{column}: {error}")
        for doubt in _doubts(values):
            self._doubts[doubt].append(record.row)
        return values, reasons

    def warnings(self) -> list[str]:
        """About the values read so far that are possible, but likely to be a mistake."""
        return [_DOUBTS[doubt].format(rows=rows_named(rows)) for doubt, rows in self._doubts.items()]


def _doubts(values: Values) -> Iterator[str]:
    if values.get("outside_diameter_mm") in _NOMINAL_SIZES_MM:
        yield "nominal"
    if "grade" in values and "smys_mpa" in values:
        ratio = float(values["smys_mpa"]) / GRADE_SMYS_MPA[str(values["grade"])]
        if abs(ratio - 1) > 0.05:
            yield "strength"


@lru_cache(maxsize=4096)
def _parse(name: str, cell: str | float, unit: str | None, decimal: str | None) -> PropertyValue:
    return PROPERTIES[name].parse(cell, unit=unit, decimal=decimal)


def _is_bare_number(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(re.fullmatch(r"[-+\d.,/\s]*\d[.,]?([eE][-+]?\d+)?", cell))
    return cell is not None


def _key(words: str) -> str:
    return re.sub(r"[\W_]", "", words.lower())


def _suggest(columns: Sequence[str], targets: Sequence[Target]) -> list[dict[str, str | None]]:
    headers = {column: split_header(column) for column in columns}
    chosen: dict[str, dict[str, str | None]] = {}
    for target in targets:
        names = (split_header(target.name)[0], target.name, target.label, *target.headers)
        matches = (
            column
            for name in map(_key, names)
            for column, (words, _) in headers.items()
            if column not in chosen and name in (_key(words), _key(column))
        )
        if (column := next(matches, None)) is not None:
            chosen[column] = {
                "column": column,
                "target": target.name,
                "unit": _unit(headers[column][1], target),
            }
    return [chosen[column] for column in columns if column in chosen]


def _unit(named: str | None, target: Target) -> str | None:
    if target.dimension == "ph":
        return "pH"
    if named and target.dimension:
        with suppress(FormatError):  # the user is then asked
            return parse_unit(named, target.dimension)
    return None
