"""Finds a data directory's processes by a mark they carry: a saved process id may have been reused."""

import os
import signal
import time
from contextlib import suppress

import psutil

INSTANCE_VARIABLE = "PIPEWARDEN_INSTANCE"
_GRACE_S = 5


def _is_postgres(process: psutil.Process) -> bool:
    return process.name().startswith("postgres")


def _belongs_to(process: psutil.Process, instance: str) -> bool:
    try:
        if process.pid == os.getpid() or process.status() == psutil.STATUS_ZOMBIE:
            return False
        # PostgreSQL overwrites its environment with a title, which has the cluster's name.
        if _is_postgres(process) and instance in " ".join(process.cmdline()):
            return True
        return process.environ().get(INSTANCE_VARIABLE) == instance
    except (psutil.Error, OSError):
        return False


def find(instance: str) -> list[psutil.Process]:
    return [process for process in psutil.process_iter() if _belongs_to(process, instance)]


def end(instance: str) -> None:
    """End every process of the instance. Only the holder of the data directory's lock may call this."""
    started = time.monotonic()
    while (processes := find(instance)) and (waited_s := time.monotonic() - started) < 2 * _GRACE_S:
        for process in processes:
            with suppress(psutil.Error):
                # On SIGQUIT PostgreSQL frees its shared memory; its write-ahead log keeps the data.
                gently = _is_postgres(process) and waited_s < _GRACE_S
                process.send_signal(signal.SIGQUIT if gently else signal.SIGKILL)
                process.resume()
        time.sleep(0.05)
