"""Reads routes and points from shapefiles, GeoJSON, GeoPackage and KML.

Everything is parsed from memory, and no reader here can follow a link to another file or address.
"""

from ._read import read_geodata
from ._records import Feature, Geodata, Part
from ._upload import is_geodata

__all__ = ["Feature", "Geodata", "Part", "is_geodata", "read_geodata"]
