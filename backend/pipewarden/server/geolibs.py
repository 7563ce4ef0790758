"""Finds the GDAL and GEOS that the pyogrio and shapely wheels carry, so GeoDjango needs no system copy."""

from importlib import import_module
from pathlib import Path


def bundled_library(package: str, stem: str) -> str | None:
    """The library's path, or None to let Django search the system."""
    # Importing the package also loads the library's own dependencies.
    folder = Path(import_module(package).__path__[0])
    found = [*folder.with_name(f"{package}.libs").glob(f"{stem}[-.]*"), *folder.glob(f".dylibs/{stem}.*")]
    return str(found[0]) if found else None
