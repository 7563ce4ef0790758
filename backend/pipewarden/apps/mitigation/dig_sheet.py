"""One page that takes a crew to an anomaly."""

import tempfile
from importlib.resources import files
from typing import Any

import numpy as np
import orjson
from django.utils import timezone

from pipewarden.apps.mitigation import anomaly, digs
from pipewarden.apps.mitigation.study import Study, number
from pipewarden.engine.inspection import Kind
from pipewarden.engine.strength import METHOD_LABELS, Method


def render(study: Study, row: int, system: str) -> bytes:
    """The text goes in as data, so nothing in it is markup."""
    import typst

    template = files(__package__).joinpath("dig_sheet.typ").read_bytes()
    with tempfile.TemporaryDirectory() as empty:
        inputs = {"sheet": orjson.dumps(content(study, row, system)).decode()}
        return bytes(typst.compile(template, root=empty, sys_inputs=inputs))


def content(study: Study, row: int, system: str) -> dict[str, Any]:
    def size(value: float | None, unit: str) -> str:
        converted, label = digs.shown(value, unit, system)
        return "not known" if converted is None else f"{converted:,.10g} {label}"

    [found] = study.describe(np.array([row]))
    inspection, listing, at_m = study.inspection, study.listing, found["distance_m"]
    start_m, end_m = study.joint_m(row)
    index = int(np.searchsorted(listing.welds_m, at_m, side="right")) - 1
    joints = [
        size(length_m, "m") for length_m in np.diff(listing.welds_m[max(index - 1, 0) : index + 3]).tolist()
    ]
    markers = listing.rows(Kind.MARKER, Kind.VALVE)
    nearest = [*markers[markers < row][-1:].tolist(), *markers[markers > row][:1].tolist()]
    source = (
        "the route at this measure; confirm on site"
        if np.isnan(study.file.lon_lat_deg[row]).any()
        else "the listing"
    )
    probability, joint = found["annual_probability"], anomaly.unrolled(study, row)
    group = np.flatnonzero(study.assessment.head == found["head"])
    span_m = max(joint["end_m"] - joint["start_m"], 0.01)
    circumference_mm = np.pi * np.nan_to_num(listing.diameter_mm[row], nan=600)
    return {
        "title": f"Dig sheet: {inspection.pipeline.name}, anomaly {row}",
        "subtitle": f"{inspection.name}, run on {inspection.date}. Printed on {timezone.now().date()}."
        + " Simulated data." * inspection.pipeline.network.simulated
        + " The inputs have changed since these results." * inspection.pipeline.is_stale,
        "sections": {
            "Response": [
                (
                    "Response",
                    found["response"].replace("_", " ").capitalize()
                    + (f", due {found['due']}" if found["due"] else ""),
                ),
                ("Why", digs.why(study, found)),
                (
                    "Failure pressure",
                    f"{size(found['governing_pressure_mpa'], 'MPa')} by {METHOD_LABELS[Method(inspection.method)]}",
                ),
                ("MAOP", size(found["maop_mpa"], "MPa")),
                (
                    "Probability of failure this year",
                    "not forecast" if probability is None else f"{probability:.1e}",
                ),
            ],
            "Where (upstream is where the tool came from)": [
                ("Coordinates, WGS 84", f"{found['lat_deg']:.6f}, {found['lon_deg']:.6f}, from {source}"),
                ("Measure and odometer", f"{size(found['measure_m'], 'm')} and {size(at_m, 'm')}"),
                *(
                    (
                        "Marker upstream" if marker < row else "Marker downstream",
                        f"{size(abs(listing.distance_m[marker] - at_m), 'm')} away: {study.file.names[marker]} {study.file.comments[marker]}",
                    )
                    for marker in nearest
                ),
                (
                    "Upstream weld",
                    f"{found['joint'] or 'No number'}, at odometer {size(found['weld_distance_m'], 'm')}",
                ),
                ("Offset from that weld", size(found["weld_offset_m"], "m")),
                ("Clock, looking downstream", digs.clock(found["clock_deg"]) or "not known"),
                ("Length of this joint", size(number(end_m - start_m), "m")),
                ("It and its neighbours, in order", "; ".join(joints) or "not known"),
            ],
            "What": [
                (
                    "Feature",
                    ", ".join(
                        filter(
                            None,
                            [found["name"] or found["kind"], f"{found['surface']} surface", found["comment"]],
                        )
                    ),
                ),
                (
                    "Depth",
                    "not known"
                    if found["depth"] is None
                    else f"{100 * found['depth']:.3g} % of the {'diameter' if found['kind'] == 'dent' else 'wall'}",
                ),
                (
                    "Length, width and wall",
                    "; ".join(size(found[name], "mm") for name in ("length_mm", "width_mm", "wall_mm")),
                ),
                (
                    "Interacting anomalies",
                    f"{len(group)}, from {size(number(listing.distance_m[group].min() - start_m), 'm')} to {size(number(listing.end_m[group].max() - start_m), 'm')} past the weld",
                ),
            ],
        },
        "ends": [size(joint["start_m"], "m"), size(joint["end_m"], "m")],
        "boxes": [
            {
                "x": (box["offset_m"] - joint["start_m"]) / span_m,
                "width": (box["length_mm"] or 0) / 1000 / span_m,
                "y": 0.5 if box["clock_deg"] is None else box["clock_deg"] / 360,
                "height": 1 if box["clock_deg"] is None else float((box["width_mm"] or 0) / circumference_mm),
                "chosen": box["row"] in group,
            }
            for box in reversed(joint["features"])
        ],
    }
