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


def _is_exiting(process: psutil.Process) -> bool:
    try:
        return process.is_running() and (
            process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1
        )
    except psutil.Error:
        return False


def end(instance: str) -> None:
    """End every process of the instance. Only the holder of the data directory's lock may call this."""
    started, ended = time.monotonic(), set[psutil.Process]()
    while (processes := find(instance)) and (waited_s := time.monotonic() - started) < 2 * _GRACE_S:
        ended.update(processes)
        for process in processes:
            with suppress(psutil.Error):
                # On SIGQUIT PostgreSQL frees its shared memory; its write-ahead log keeps the data.
                gently = _is_postgres(process) and waited_s < _GRACE_S
                process.send_signal(signal.SIGQUIT if gently else signal.SIGKILL)
                process.resume()
        time.sleep(0.05)
    # A process loses its mark early in its exit, and its port only with its last thread.
    while any(map(_is_exiting, ended)) and time.monotonic() - started < 3 * _GRACE_S:
        time.sleep(0.05)
