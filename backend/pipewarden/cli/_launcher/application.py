"""Pipewarden's own processes: the web server and two workers, one of which runs the scheduler."""

import os
import sys
from collections.abc import Mapping, Sequence

from .address import Address
from .child import Child
from .data_dir import DataDir
from .manage import python_environment

_MOST_LONG_JOBS = 4


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def children(data_dir: DataDir, settings: Mapping[str, str], address: Address) -> list[Child]:
    environment = python_environment(settings)
    celery = [sys.executable, "-m", "celery", "--app=pipewarden.server.celery"]

    def worker(queue: str, concurrency: int, niceness: int, options: Sequence[str] = ()) -> Child:
        command = [*celery, "worker", f"--queues={queue}", f"--concurrency={concurrency}", *options]
        command += [f"--hostname={queue}-{data_dir.instance}@%h", "--without-gossip", "--without-mingle"]
        title = f"The worker for {queue} jobs"
        return Child(title, f"worker-{queue}", command, environment, data_dir, niceness=niceness)

    web = [sys.executable, "-m", "uvicorn", "pipewarden.server.asgi:application", "--workers=2"]
    web += [f"--host={address.host}", f"--port={address.port}", "--lifespan=off"]
    web += ["--timeout-graceful-shutdown=2", "--ws-max-size=65536"]
    web += ["--timeout-worker-healthcheck=60"]  # the default, 5 s, kills workers on a busy machine
    # Forked from a worker, the scheduler shares its memory; by itself it takes 100 MB.
    beat = ["--beat", f"--schedule={data_dir.run / 'beat-schedule'}"]
    return [
        Child("The web server", "web", web, environment, data_dir),
        worker("short", concurrency=2, niceness=0, options=beat),
        worker("long", concurrency=min(_cores(), _MOST_LONG_JOBS), niceness=10),
    ]
