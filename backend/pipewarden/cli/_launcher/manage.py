"""Runs Django management commands in one child process, so that Django loads once."""

import io
import json
import os
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout

from .child import Child
from .data_dir import DataDir
from .errors import LaunchError

MIGRATE = ("migrate", "--no-input")


def python_environment(settings: Mapping[str, str]) -> dict[str, str]:
    """The environment of every child that loads Django."""
    return {
        **os.environ,
        **settings,
        "DJANGO_SETTINGS_MODULE": "pipewarden.server.settings",
        "PYTHONUNBUFFERED": "1",
        # The processes already fill the cores.
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "MKL_NUM_THREADS": "1",
        "VECLIB_MAXIMUM_THREADS": "1",
        # Left to itself, glibc keeps the memory of every large array that a process has freed.
        "MALLOC_MMAP_THRESHOLD_": str(2**21),
        "MALLOC_TRIM_THRESHOLD_": str(2**24),
        "MALLOC_ARENA_MAX": "2",
        "OBJC_DISABLE_INITIALIZE_FORK_SAFETY": "YES",  # Celery forks, which macOS would abort
        "SPT_NOENV": "1",  # setproctitle, if installed, would overwrite the mark in the environment
    }


def run_commands(
    title: str, commands: Sequence[Sequence[str]], data_dir: DataDir, settings: Mapping[str, str]
) -> dict[str, str]:
    """What each command printed, by its name. That may be a secret, so it stays out of the log."""
    command = [sys.executable, "-m", __name__, json.dumps(commands)]
    with tempfile.TemporaryFile() as answer:
        Child(title, "manage", command, python_environment(settings), data_dir).run(answer.fileno())
        answer.seek(0)
        outcome = json.load(answer)
    if "refusal" in outcome:
        raise LaunchError(f"{title} failed: {outcome['refusal']}")
    return dict(outcome["printed"])


def execute(commands: Sequence[Sequence[str]]) -> dict[str, object]:
    import django
    from django.core.management import CommandError, call_command

    django.setup()
    printed = {}
    for name, *arguments in commands:
        output = io.StringIO()
        try:
            call_command(name, *arguments, stdout=output)
        except CommandError as error:
            return {"refusal": str(error)}
        printed[name] = output.getvalue().strip()
    return {"printed": printed}


if __name__ == "__main__":
    with redirect_stdout(sys.stderr):
        result = execute(json.loads(sys.argv[1]))
    print(json.dumps(result))
