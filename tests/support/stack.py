"""The real `pipewarden up`, for the tests and the benchmarks."""

import json
import os
import secrets
import select
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from pipewarden.cli._launcher.child import ending_with_parent

PIPEWARDEN = str(Path(sys.executable).with_name("pipewarden"))
START_TIMEOUT_S = 300
STOP_TIMEOUT_S = 60


def clean_environment(extra=None):
    """This process's environment, less all that would lead the command to other services or data."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if name == "PIPEWARDEN_POSTGRES_BIN"
        or not name.startswith(("PIPEWARDEN_", "DJANGO_", "DATABASE_URL", "REDIS_URL"))
    }
    return kept | (extra or {})


def run_pipewarden(*arguments, env=None):
    """Run a command to its end, and return the `CompletedProcess`."""
    return subprocess.run(
        [PIPEWARDEN, *map(str, arguments)],
        env=clean_environment(env),
        capture_output=True,
        text=True,
        timeout=START_TIMEOUT_S,
        check=False,
    )


@contextmanager
def started_pipewarden(*arguments, env=None, stderr=None, stdout=subprocess.PIPE, cwd=None):
    """Start a command, give its `Popen`, and stop it at the end of the block."""
    with subprocess.Popen(
        [PIPEWARDEN, *map(str, arguments)],
        env=clean_environment(env),
        stdin=subprocess.DEVNULL,
        cwd=cwd,
        stdout=stdout,
        stderr=stderr,
        text=True,
        preexec_fn=ending_with_parent(signal.SIGTERM),
    ) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(STOP_TIMEOUT_S)
            finally:
                process.kill()


@dataclass
class Stack:
    url: str  # with no slash at the end
    data_dir: Path
    admin_password: str | None
    process: subprocess.Popen
    _tokens: dict = field(default_factory=dict, repr=False)

    def token(self, role):
        """An API token for the role, made at first use."""
        if role not in self._tokens:
            name = f"{role}-{secrets.token_hex(3)}"
            result = run_pipewarden("token", name, "--role", role, "--data-dir", self.data_dir, "--json")
            if result.returncode != 0:
                raise RuntimeError(result.stderr)
            self._tokens[role] = json.loads(result.stdout)["token"]
        return self._tokens[role]

    def logs(self, lines=40):
        """The end of each log, to explain a failure."""
        return _log_tails(self.data_dir, lines)


def _log_tails(data_dir, lines=40):
    return "\n".join(
        "\n".join([f"--- {log.name}", *log.read_text(errors="replace").splitlines()[-lines:]])
        for log in sorted(data_dir.glob("logs/*.log"))
    )


@contextmanager
def running_stack(*, demo=False, env=None, data_dir=None, port=0):
    """Run the product until the block ends, by default on a free port with temporary data."""
    with ExitStack() as cleanup:
        data_dir = Path(data_dir or cleanup.enter_context(tempfile.TemporaryDirectory(prefix="pipewarden-")))
        errors = cleanup.enter_context(tempfile.TemporaryFile("a+"))
        arguments = ["up", "--json", "--port", port, "--data-dir", data_dir, *(["--demo"] if demo else [])]
        process = cleanup.enter_context(started_pipewarden(*arguments, env=env, stderr=errors))
        answered, _, _ = select.select([process.stdout], [], [], START_TIMEOUT_S)
        line = process.stdout.readline() if answered else ""
        if not line:
            errors.seek(0)
            raise RuntimeError(f"pipewarden up did not start: {errors.read()}\n{_log_tails(data_dir)}")
        ready = json.loads(line)
        yield Stack(ready["url"], data_dir, ready["password"], process)


@contextmanager
def serving(role, *options, env, folder):
    """One role of `pipewarden serve`, with a working, home and temporary folder of its own."""
    folder.mkdir()
    env = env | {"HOME": str(folder), "TMPDIR": str(folder)}
    with (
        (folder / "log").open("w") as log,
        started_pipewarden("serve", role, *options, env=env, stderr=log, stdout=log, cwd=folder) as process,
    ):
        yield process
