"""Children append to their own files, so that they never block on the launcher."""

import os
import re
from pathlib import Path

MAX_LOG_BYTES = 10_000_000
_TAIL_BYTES = 20_000
_NAMES_A_CAUSE = re.compile(r"FATAL|PANIC|\berror:|^[\w.]*(Error|Exception|ImproperlyConfigured)\b")


def rotate(log: Path, max_bytes: int = MAX_LOG_BYTES) -> None:
    """Move the newest `max_bytes` of an oversized log to NAME.1, and empty it in place."""
    if not log.exists() or log.stat().st_size <= max_bytes:
        return
    with log.open("r+b") as file:
        file.seek(-max_bytes, os.SEEK_END)
        newest = file.read()
        file.truncate(0)
    log.with_name(log.name + ".1").write_bytes(newest[-max_bytes:])


def last_complaint(log: Path, start: int = 0) -> str:
    """The line after byte `start` that best says why a process failed."""
    size = log.stat().st_size
    with log.open("rb") as file:
        file.seek(max(start if start <= size else 0, size - _TAIL_BYTES))
        lines = [line.strip() for line in file.read().decode(errors="replace").splitlines() if line.strip()]
    causes = [line for line in lines if _NAMES_A_CAUSE.search(line)]
    return (causes or lines or [""])[-1][:400]
