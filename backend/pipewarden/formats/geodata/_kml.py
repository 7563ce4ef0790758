"""KML placemarks, with their folders and ExtendedData."""

import html
import math
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from .. import _limits
from .._xml import parse_xml
from ..errors import FormatError
from ..wording import quoted
from ._records import Floats
from ._source import BAD_COORDINATES, POLYGON, Allowance, Source, SourceLayer, SourceRow

_MOST_FOLDERS_OFFERED = 50
_NOT_ABOVE_SEA_LEVEL = ("relativeToGround", "relativeToSeaFloor")
# ArcGIS writes a feature's attributes as a two-column table in its description.
_TABLE_ROW = re.compile(r"<tr[^<>]*>\s*<t[dh][^<>]*>([^<>]+)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>\s*</tr>", re.I)


def kml_sources(
    name: str, content: bytes, encoding: str | None, allowance: Allowance, *, alone: bool
) -> list[Source]:
    warnings: list[str] = []
    root = parse_xml(name, content, encoding, warnings, _with_prefixes)
    has_links = next(root.iter("NetworkLink"), None) is not None
    if has_links:
        warnings.append("The KML links to other files (NetworkLink), which were not read.")
    numeric = {
        field.get("name", "")
        for field in root.iter("SimpleField")
        if field.get("type", "").removeprefix("xsd:") in ("int", "uint", "short", "ushort", "float", "double")
    }
    rows: list[SourceRow] = []
    folders: dict[str, list[SourceRow]] = {}
    for number, (folder, placemark) in enumerate(_placemarks(root, ()), 1):
        allowance.take_rows(1)
        rows.append(_row(number, placemark, numeric, allowance))
        folders.setdefault(folder or name, []).append(rows[-1])
    if has_links and not rows:
        raise FormatError(
            f"{quoted(name)} only links to other files (NetworkLink); save the linked content itself as KML."
        )

    def source(label: str, members: list[SourceRow], whole_file: bool = False) -> Source:
        layer = SourceLayer(members, "EPSG:4326", warnings=warnings)
        return Source.loaded(label, layer, whole_file=whole_file)

    offered = [
        source(folder if alone else f"{name}/{folder}", members) for folder, members in folders.items()
    ]
    kinds = [kind for folder in offered for kind in folder.kinds]
    if len(kinds) == len(set(kinds)) or len(folders) == len(rows) or len(folders) > _MOST_FOLDERS_OFFERED:
        return [source(name, rows)]
    return [source(name, rows, whole_file=alone), *(folder for folder in offered if folder.kinds)]


def _with_prefixes(text: str) -> str:
    """Google Earth uses these two without always declaring them."""
    for prefix in ("xsi", "gx"):
        if f"xmlns:{prefix}" not in text:
            text = re.sub(r"<kml(?=[\s>])", f'<kml xmlns:{prefix}="{prefix}"', text, count=1)
    return text


def _placemarks(element: Element, path: tuple[str, ...]) -> Iterator[tuple[str, Element]]:
    if element.tag == "Placemark":
        yield "/".join(filter(None, path)), element
    elif element.tag in ("kml", "Document", "Folder"):
        # The path starts with <kml> and <Document>, which are no folders.
        _limits.check_count(len(path) - 1, _limits.NESTING, "levels of nested folders")
        named = element.tag == "Folder" or len(path) > 1
        label = element.findtext("name", "").strip() if named else ""
        for child in element:
            yield from _placemarks(child, (*path, label))


def _row(number: int, placemark: Element, numeric: set[str], allowance: Allowance) -> SourceRow:
    row = SourceRow(number, _attributes(placemark, numeric))
    for element in placemark.iter():
        if element.tag == "Polygon":
            row.problem = POLYGON
        elif element.tag in ("Point", "LineString", "LinearRing", "Track") and (
            positions := _positions(element)
        ):
            allowance.take_shapes(1, len(positions))
            try:
                vertices = _vertices(positions)
            except ValueError:
                row.problem = BAD_COORDINATES
                continue
            if element.findtext("altitudeMode", "").strip() in _NOT_ABOVE_SEA_LEVEL:
                vertices[:, 2] = math.nan
            if element.tag != "Point":
                row.lines.append(vertices)
            elif len(vertices) == 1:
                row.points.append(vertices)
            else:
                row.problem = "is a point with several positions"
    return row


def _positions(geometry: Element) -> list[str]:
    if geometry.tag == "Track":
        return [",".join((coord.text or "").split()) for coord in geometry.findall("coord")]
    text = " ".join(geometry.findtext("coordinates", "").split())
    return text.replace(", ", ",").replace(" ,", ",").split()


def _vertices(positions: list[str]) -> Floats:
    vertices = np.full((len(positions), 4), np.nan)
    for vertex, position in zip(vertices, positions, strict=True):
        numbers = [float(number) for number in position.split(",")]
        if len(numbers) not in (2, 3):
            raise ValueError("a position has two or three numbers")
        vertex[: len(numbers)] = numbers
    return vertices


def _attributes(placemark: Element, numeric: set[str]) -> dict[str, object]:
    data: dict[str, object] = {}
    description = placemark.findtext("description", "")
    for key, value in _TABLE_ROW.findall(description):
        data[html.unescape(key).strip()] = html.unescape(value)
    own = {"name": placemark.findtext("name", ""), "description": "" if data else description}
    for element in placemark.iterfind("ExtendedData//*"):
        key = element.get("name", "")
        if element.tag == "Data":
            data[key] = element.findtext("value")
        elif element.tag == "SimpleData":
            data[key] = _typed(element.text or "") if key in numeric else element.text
    labels = {f"placemark {key}" if key in data else key: text for key, text in own.items() if text.strip()}
    return {**labels, **data}


def _typed(text: str) -> object:
    try:
        return int(text) if text.isdigit() else float(text)
    except ValueError:
        return text
