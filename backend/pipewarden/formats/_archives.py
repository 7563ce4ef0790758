"""Opens zip archives in memory, within the limits."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from . import _limits
from .errors import FormatError
from .wording import quoted

_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, OverflowError, ValueError)


def is_zip(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Unpacker:
    """Counts what it unpacks, so that archives inside archives share one allowance."""

    def __init__(self) -> None:
        self._bytes = 0
        self._entries = 0

    def unpack(self, name: str, content: bytes, endings: tuple[str, ...]) -> dict[str, bytes | None]:
        """Every file in the archive by its path; the content is None unless it has one of the endings."""
        # Counting directory records first avoids building a million entries only to refuse them.
        _limits.check_count(content.count(b"PK\x01\x02"), 4 * _limits.ARCHIVE_ENTRIES, "zipped files")
        with _explained(name), zipfile.ZipFile(io.BytesIO(content)) as archive:
            self._entries += len(archive.infolist())
            _limits.check_count(self._entries, _limits.ARCHIVE_ENTRIES, "zipped files")
            entries = {entry.filename.replace("\\", "/"): entry for entry in archive.infolist()}
            if len(entries) < len(archive.infolist()):
                raise FormatError(f"{quoted(name)} holds two files of the same name; zip the files again.")
            wanted = {path for path in entries if path.lower().endswith(endings) and not is_clutter(path)}
            self._bytes += sum(entries[path].file_size for path in wanted)
            if self._bytes > _limits.UNPACKED_BYTES:
                raise FormatError(
                    f"{quoted(name)} unpacks to more than {_limits.UNPACKED_BYTES // _limits.MEGABYTE} MB; "
                    "split it into smaller files."
                )
            return {
                path: _read(archive, entry) if path in wanted else None
                for path, entry in entries.items()
                if not path.endswith("/") and not is_clutter(path)
            }


def is_clutter(path: str) -> bool:
    return "__macosx/" in path.lower() or path.rpartition("/")[2].startswith("._")


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.flag_bits & 1:
        raise FormatError(f"{quoted(entry.filename)} is locked with a password; zip it again without one.")
    # Python bounds the memory that one read takes for these two methods only.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise NotImplementedError
    with archive.open(entry) as stream:
        return stream.read(entry.file_size + 1)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except FormatError:
        raise
    except NotImplementedError as error:
        raise FormatError(
            f"{quoted(name)} uses an unusual compression; zip it again with Deflate."
        ) from error
    except _DAMAGE as error:
        raise FormatError(f"{quoted(name)} is damaged or cut short; save or download it again.") from error
