"""Imports a spreadsheet of properties by range of measure."""

from collections import defaultdict
from collections.abc import Sequence

from pipewarden.apps.imports.mapping import PIPELINE_HEADERS, PROPERTY_TARGETS, Mapping
from pipewarden.apps.imports.plan import Options, Plan, Record, Report, Target, as_text
from pipewarden.apps.network import properties
from pipewarden.apps.network.models import Pipeline
from pipewarden.engine.errors import InputError
from pipewarden.formats.errors import FormatError, RejectedRow
from pipewarden.formats.properties import PROPERTIES
from pipewarden.formats.units import parse_quantity


def _measure_headers(*words: str) -> list[str]:
    return [f"{word} {noun}" for word in words for noun in ("", "measure", "distance", "chainage", "station")]


_TARGETS = [
    Target("pipeline", "Pipeline", PIPELINE_HEADERS),
    Target("start", "From (measure)", _measure_headers("from", "start", "begin"), "length"),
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
        self._by_name = {as_text(line.name).lower(): line for line in lines}
        only = next(iter(self._by_name.values())) if len(self._by_name) == 1 else None
        self._default = next((p for p in self._by_name.values() if p.pk == options.get("pipeline")), only)
        self._check_setup()
        for record in [] if self.problems else records:
            try:
                self._edits[record.row] = self._edit(record)
            except (FormatError, InputError) as error:
                self.rejected.append(RejectedRow(record.row, str(error)))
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

    def _edit(self, record: Record) -> properties.Edit:
        pipeline = self._default
        if "pipeline" in self._mapping.columns:
            name = as_text(self._mapping.cell(record, "pipeline"))
            # Our template writes '=name, so that a spreadsheet does not take the name for a formula.
            pipeline = self._by_name.get(name.lower()) or self._by_name.get(name.lower().removeprefix("'"))
        if pipeline is None:
            raise InputError(
                f"The network has no pipeline named {name}." if name else "No pipeline is named."
            )
        values, reasons = self._mapping.properties(record)
        if reasons or not values:
            raise FormatError(" ".join(reasons) or "The row gives no property.")
        start_m, end_m = self._measure_m(record, "start"), self._measure_m(record, "end")
        if (start_m is None) != (end_m is None):
            raise FormatError("One end of the range is blank. Give both, or neither for the whole pipeline.")
        return properties.Edit(pipeline.pk, *properties.fit_range(pipeline, start_m, end_m), values)

    def _measure_m(self, record: Record, target: str) -> float | None:
        cell, unit = self._mapping.cell(record, target), self._mapping.units.get(target)
        return (
            None
            if cell is None
            else parse_quantity(
                cell, dimension="length", to_unit="m", default_unit=unit, decimal=self._mapping.decimal
            )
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
