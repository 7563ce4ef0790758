"""Imports a spreadsheet of properties by range of measure."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from pipewarden.apps.imports.mapping import PIPELINE_HEADERS, PROPERTY_TARGETS, Mapping
from pipewarden.apps.imports.plan import Options, Plan, Record, Report, Target, as_text
from pipewarden.apps.network import properties
from pipewarden.apps.network.models import Pipeline
from pipewarden.engine.errors import InputError
from pipewarden.formats.errors import FormatError, RejectedRow
from pipewarden.formats.properties import PROPERTIES
from pipewarden.formats.units import convert, parse_number, parse_quantity
from pipewarden.formats.wording import listed, rows_named

_MEASURE_NOUNS = (
    *("", "measure", "meas", "distance", "dist", "chainage", "ch", "station", "stationing", "sta"),
    *("kp", "km", "mp", "milepost", "odometer"),
)
_STATIONING = re.compile(r"(\d+) ?\+ ?(\d{2,3})(?:[.,](\d+))?", re.ASCII)


def _measure_headers(*words: str) -> list[str]:
    pairs = [(word, noun) for noun in _MEASURE_NOUNS for word in words]
    return [header for word, noun in pairs for header in (f"{word} {noun}", f"{noun} {word}")]


_TARGETS = [
    Target("pipeline", "Pipeline", PIPELINE_HEADERS),
    Target("start", "From (measure)", _measure_headers("from", "start", "begin", "beg"), "length"),
    Target("end", "To (measure)", _measure_headers("to", "end"), "length"),
    *PROPERTY_TARGETS,
]


class RangesPlan(Plan):
    def __init__(
        self, columns: Sequence[str], records: Sequence[Record], options: Options, decimal: str | None
    ) -> None:
        super().__init__(options, _TARGETS)
        self._mapping = Mapping(self, columns, records, decimal)
        self._edits: dict[int, properties.Edit] = {}  # by row
        lines = Pipeline.objects.filter(network=options.get("network")).only(
            "name", "network", "start_m", "end_m"
        )
        self._unlocated: list[int] = []  # rows that give no range
        self._by_name: dict[str | float, list[Pipeline]] = defaultdict(list)
        for line in lines:
            self._by_name[as_text(line.name).lower()].append(line)
            with suppress(FormatError):  # in a table, the names 1.1 and 1.10 become one number
                self._by_name[parse_number(line.name, decimal=decimal)].append(line)
        wanted = options.get("pipeline")
        self._default = next(
            (line for line in lines if line.pk == wanted or (wanted is None and len(lines) == 1)), None
        )
        self._check_setup()
        for record in [] if self.problems else records:
            try:
                self._edits[record.row] = self._edit(record)
            except (FormatError, InputError) as error:
                self.rejected.append(RejectedRow(record.row, str(error)))
        self._check_unlocated()
        self.warnings += self._mapping.warnings()
        if not self._edits and not self.problems:
            self.problems.append("No row can be imported.")
        self._check_overlaps()
        self.counts = {
            "rows": len(records),
            "ranges": len(self._edits),
            "pipelines": len({edit.pipeline_id for edit in self._edits.values()}),
        }

    def _check_setup(self) -> None:
        mapped = {entry["target"] for entry in self.options["mapping"]}
        if not self._by_name:
            self.problems.append("Choose the network that these properties belong to.")
        elif "pipeline" not in mapped and self._default is None:
            self.problems.append("Choose the pipeline, or the column that names it.")
        if not mapped & PROPERTIES.keys():
            self.problems.append("Choose at least one column that gives a property.")
        if len(mapped & {"start", "end"}) == 1:
            self.problems.append("Choose a column for each end of the range, or neither for whole pipelines.")

    def _pipeline(self, record: Record) -> Pipeline:
        if self._default and "pipeline" not in self._mapping.columns:
            return self._default
        cell = self._mapping.cell(record, "pipeline")
        name = as_text(cell)
        # Our template writes '=name, so that a spreadsheet does not take the name for a formula.
        keys = (cell if isinstance(cell, float) else name.lower(), name.lower().removeprefix("'"))
        found = next((self._by_name[key] for key in keys if key in self._by_name), None)
        if found is None:
            raise InputError(
                f"The network has no pipeline named {name}." if name else "No pipeline is named."
            )
        if len(found) > 1:
            raise InputError(
                f"{name} could be any of {listed([line.name for line in found])}. Rename one of them."
            )
        return found[0]

    def _edit(self, record: Record) -> properties.Edit:
        pipeline = self._pipeline(record)
        values, reasons = self._mapping.properties(record)
        if reasons or not values:
            raise FormatError(" ".join(reasons) or "The row gives no property.")
        start_m, end_m = self._measure_m(record, "start"), self._measure_m(record, "end")
        if (start_m is None) != (end_m is None):
            raise FormatError("One end of the range is blank. Give both, or neither for the whole pipeline.")
        if start_m is None:
            self._unlocated.append(record.row)
        return properties.Edit(pipeline.pk, *properties.fit_range(pipeline, start_m, end_m), values)

    def _measure_m(self, record: Record, target: str) -> float | None:
        cell, unit = self._mapping.cell(record, target), self._mapping.units.get(target)
        if isinstance(cell, str) and (station := _STATIONING.fullmatch(cell)):
            return _station_m(station, unit)
        return (
            None
            if cell is None
            else parse_quantity(
                cell, dimension="length", to_unit="m", default_unit=unit, decimal=self._mapping.decimal
            )
        )

    def _check_unlocated(self) -> None:
        """A blank range means the whole pipeline, unless other rows show that the range is just missing."""
        blank = set(self._unlocated)
        by_range = {
            (e.pipeline_id, name) for row, e in self._edits.items() if row not in blank for name in e.values
        }
        for row in self._unlocated:
            edit = self._edits[row]
            if labels := [PROPERTIES[n].label for n in edit.values if (edit.pipeline_id, n) in by_range]:
                reason = f"The range is blank, but other rows give {', '.join(labels)} by range. Fill it in."
                self.rejected.append(RejectedRow(row, reason))
                del self._edits[row]
        if whole := [row for row in self._unlocated if row in self._edits]:
            self.warnings.append(
                f"No range is read for {rows_named(whole)}, so the values apply to the whole pipeline."
            )

    def _check_overlaps(self) -> None:
        furthest: dict[tuple[int, str], int] = {}  # by pipeline and property: the row that reaches furthest
        clashes: dict[tuple[int, ...], list[str]] = defaultdict(list)
        for row, edit in sorted(self._edits.items(), key=lambda item: item[1].start_m):
            for name, value in edit.values.items():
                other_row = furthest.setdefault((edit.pipeline_id, name), row)
                other = self._edits[other_row]
                if other.end_m > edit.start_m and other.values[name] != value:
                    clashes[tuple(sorted((row, other_row)))].append(PROPERTIES[name].label)
                if edit.end_m > other.end_m:
                    furthest[edit.pipeline_id, name] = row
        if clashes and "start" not in self._mapping.columns:
            self.problems.append(
                "Several rows describe one pipeline. Choose the columns that give each range."
            )
        self.warnings += [
            f"Rows {first} and {second} overlap and differ in {', '.join(labels)}. Row {second} wins."
            for (first, second), labels in sorted(clashes.items())
        ]

    def commit(self, report: Report) -> int:
        properties.apply(list(self._edits.values()))
        return int(self.options["network"])


def _station_m(station: re.Match[str], unit: str | None) -> float:
    """Surveyors write 12+34 for 1,234 ft, and 12+345 for 12,345 m."""
    whole, rest, decimals = station.groups()
    if (unit, len(rest)) not in (("ft", 2), ("m", 3), ("km", 3)):
        raise FormatError(
            f"The station {station[0]} does not fit the column's unit. Write 12+34 in ft, or 12+345 in m."
        )
    return convert(float(f"{whole}{rest}.{decimals or 0}"), "ft" if unit == "ft" else "m", "m")
