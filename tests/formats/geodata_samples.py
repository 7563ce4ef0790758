"""Small geodata files, written by libraries that the readers do not use (pyshp and GDAL)."""

import io
import json
import zipfile

import numpy as np
import pyogrio.raw
import shapefile
import shapely
from pyproj import CRS

# One degree along the equator of WGS 84: 6,378,137 m times pi / 180.
DEGREE_M = 111_319.490793
EQUATOR = [(10.0, 0.0), (11.0, 0.0)]


def shapefile_parts(
    shapes=([EQUATOR],), *, kind="line", names=None, crs=4326, encoding="utf-8", stem="route"
):
    parts = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        writer.field("NAME", "C", 40)
        writer.field("WALL", "N", 10, 3)
        for number, shape in enumerate(shapes):
            if shape is None:
                writer.null()
            elif kind in ("point", "pointz"):
                getattr(writer, kind)(*shape)
            else:
                getattr(writer, kind)(shape)
            writer.record(names[number] if names else f"Line {number + 1}", 9.525)
    files = {f"{stem}.{ending}": part.getvalue() for ending, part in parts.items()}
    if crs:
        files[f"{stem}.prj"] = CRS(crs).to_wkt("WKT1_ESRI").encode()
    return files


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def line(coordinates):
    return {"type": "LineString", "coordinates": coordinates}


def geojson(*geometries, properties=None, **members):
    features = [{"type": "Feature", "properties": properties, "geometry": shape} for shape in geometries]
    document = {"type": "FeatureCollection", **members, "features": features}
    return {"route.geojson": json.dumps(document).encode()}


def kml(body):
    return {
        "route.kml": f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'.encode()
    }


def placemark(inner="", coordinates="10,0,0 11,0,0", shape="LineString"):
    return f"<Placemark>{inner}<{shape}><coordinates>{coordinates}</coordinates></{shape}></Placemark>"


def written_by_gdal(path, wkts, *, layer="route", geometry_type="Unknown", crs="EPSG:4326"):
    pyogrio.raw.write(
        path,
        shapely.to_wkb(shapely.from_wkt(wkts), flavor="iso"),
        [np.array(["Bärenkopf"] * len(wkts), dtype=object), np.full(len(wkts), 9.525)],
        ["LABEL", "WALL"],
        layer=layer,
        driver="KML" if path.suffix == ".kml" else None,
        geometry_type=geometry_type,
        crs=crs,
    )
    return {path.name: path.read_bytes()}
