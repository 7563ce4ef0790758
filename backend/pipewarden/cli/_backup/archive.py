"""The backup file: a zip of a manifest and pg_dump's archive. The zip's checksums show any damage."""

import json
import os
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import IO

from pipewarden import __version__

from .._launcher.errors import LaunchError

_FORMAT = 1
_MANIFEST, _DUMP = "manifest.json", "database.dump"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError)


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


@contextmanager
def writing(path: Path) -> Iterator[IO[bytes]]:
    """Takes the dump. `path` is replaced only by a whole backup, readable by its owner alone."""
    manifest = {"format": _FORMAT, "version": __version__, "created_at": datetime.now(UTC).isoformat()}
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with open(descriptor, "wb") as file:
            with zipfile.ZipFile(file, "w") as archive:
                archive.writestr(_MANIFEST, json.dumps(manifest))
                with archive.open(_DUMP, "w", force_zip64=True) as dump:
                    yield dump
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)


@contextmanager
def reading(path: Path) -> Iterator[Path]:
    """Gives the dump as a temporary file, once all of it has been checked."""
    with tempfile.NamedTemporaryFile(prefix="pipewarden-restore-") as copy:
        try:
            with zipfile.ZipFile(path) as archive:
                manifest = json.loads(archive.read(_MANIFEST))
                if manifest["format"] != _FORMAT or _release(manifest["version"]) > _release(__version__):
                    raise LaunchError(
                        f"{path} is from Pipewarden {manifest['version']}, and this is {__version__}. "
                        "Upgrade first."
                    )
                with archive.open(_DUMP) as dump:
                    shutil.copyfileobj(dump, copy)
        except _DAMAGE as error:
            raise LaunchError(f"{path} is damaged, or not a backup. Nothing was changed.") from error
        copy.flush()
        yield Path(copy.name)
