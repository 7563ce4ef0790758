"""Readings on their way to the server. A row leaves the disk only once the server has confirmed it."""

import sqlite3
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import orjson

from pipewarden.formats.errors import FormatError

_PAGE_BYTES = 4_096


class SpoolFull(Exception):
    pass


class Spool:
    def __init__(self, path: Path, most_mb: int) -> None:
        self._lock, self.has_rows = threading.Lock(), threading.Event()
        try:
            self._file = sqlite3.connect(path, timeout=1, check_same_thread=False)
            self._file.executescript(
                f"""PRAGMA locking_mode = EXCLUSIVE; PRAGMA page_size = {_PAGE_BYTES};
                    PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
                    PRAGMA max_page_count = {most_mb * 2**20 // _PAGE_BYTES};
                    CREATE TABLE IF NOT EXISTS waiting (id INTEGER PRIMARY KEY, source TEXT, row BLOB);
                    BEGIN EXCLUSIVE; COMMIT"""
            )
        except sqlite3.Error as error:
            cause = "another bridge is using it" if "locked" in str(error) else error
            raise FormatError(f"The spool {path} cannot be opened: {cause}.") from error
        self.has_rows.set()

    def add(self, source: str, rows: Iterable[dict[str, Any]]) -> None:
        """Each is a row of the readings API."""
        try:
            with self._lock, self._file:
                values = [(source, orjson.dumps(row)) for row in rows]
                self._file.executemany("INSERT INTO waiting (source, row) VALUES (?, ?)", values)
        except sqlite3.OperationalError as error:
            raise SpoolFull(f"The spool cannot take more: {error}.") from error
        self.has_rows.set()

    def oldest(self, count: int) -> list[tuple[int, str, bytes]]:
        with self._lock:
            return self._file.execute("SELECT * FROM waiting ORDER BY id LIMIT ?", [count]).fetchall()

    def remove_through(self, last_id: int) -> None:
        with self._lock, self._file:
            self._file.execute("DELETE FROM waiting WHERE id <= ?", [last_id])

    def close(self) -> None:
        with self._lock:
            self._file.close()
