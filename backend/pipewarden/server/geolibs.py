"""Finds the GDAL and GEOS that the pyogrio and shapely wheels carry, so GeoDjango needs no system copy."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path


@contextmanager
def _hidden(module: str) -> Iterator[None]:
    sys.modules.setdefault(module, None)  # type: ignore[arg-type]
    try:
        yield
    finally:
        if sys.modules.get(module) is None:
            del sys.modules[module]


def bundled_library(package: str, stem: str) -> str | None:
    """The library's path, or None to let Django search the system."""
    # Importing the package also loads the library's own dependencies.
    with _hidden("pandas"):  # pyogrio would load it if installed, at 30 MB for each process
        folder = Path(import_module(package).__path__[0])
    found = [*folder.with_name(f"{package}.libs").glob(f"{stem}[-.]*"), *folder.glob(f".dylibs/{stem}.*")]
    return str(found[0]) if found else None
