"""One child process, with all that it starts."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from . import logs
from .data_dir import DataDir
from .errors import LaunchError
from .leftovers import INSTANCE_VARIABLE
from .signals import pause

_PR_SET_PDEATHSIG = 1


def ending_with_parent(stop_signal: int, niceness: int = 0) -> Callable[[], None]:
    """A `preexec_fn` after which Linux sends the child `stop_signal` when the starting thread dies."""
    prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None

    def prepare() -> None:
        if prctl is not None:
            prctl(_PR_SET_PDEATHSIG, int(stop_signal))
        if niceness:
            os.nice(niceness)

    return prepare


@dataclass(frozen=True)
class Account:
    uid: int
    gid: int


@dataclass
class Child:
    title: str
    log_name: str
    command: Sequence[str]
    environment: Mapping[str, str]
    data_dir: DataDir
    stop_signal: signal.Signals = signal.SIGTERM
    grace_s: float = 4
    niceness: int = 0
    account: Account | None = None
    inherited_fds: Sequence[int] = ()
    _process: subprocess.Popen[bytes] | None = field(default=None, init=False)
    _log_start: int = field(default=0, init=False)

    def __post_init__(self) -> None:
        self.log = self.data_dir.logs / f"{self.log_name}.log"

    def start(self, stdout_fd: int | None = None) -> None:
        logs.rotate(self.log)
        with self.log.open("ab") as log:
            self._log_start = log.tell()
            try:
                self._process = subprocess.Popen(
                    self.command,
                    env={**self.environment, INSTANCE_VARIABLE: self.data_dir.instance},
                    cwd="/",  # `python -m` would import from the user's current folder
                    stdin=subprocess.DEVNULL,
                    stdout=log if stdout_fd is None else stdout_fd,
                    stderr=log,
                    pass_fds=self.inherited_fds,
                    user=self.account.uid if self.account else None,
                    group=self.account.gid if self.account else None,
                    extra_groups=[] if self.account else None,
                    umask=0o077,
                    # Ctrl-C then reaches the launcher alone, which stops its children in order.
                    start_new_session=True,
                    preexec_fn=ending_with_parent(self.stop_signal, self.niceness),
                )
            except OSError as error:
                raise LaunchError(f"{self.title} could not start: {error}") from error

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def failure(self) -> str:
        """One line on how the process ended."""
        status = self._process.returncode if self._process else None
        if status is not None and status < 0:
            return f"{self.title} was killed by signal {-status} (see {self.log})"
        complaint = logs.last_complaint(self.log, self._log_start) or f"exit status {status}"
        return f"{self.title} failed: {complaint} (see {self.log})"

    def run(self, stdout_fd: int | None = None) -> None:
        """Run to the end, which must be a success."""
        self.start(stdout_fd)
        assert self._process is not None
        try:
            while self.running:
                pause()
            if self._process.returncode != 0:
                raise LaunchError(self.failure())
        finally:
            stop_together([self])

    def wait_until(self, ready: Callable[[], bool], timeout_s: float) -> None:
        deadline = time.monotonic() + timeout_s
        while not ready():
            if not self.running:
                raise LaunchError(self.failure())
            if time.monotonic() > deadline:
                raise LaunchError(f"{self.title} was not ready after {timeout_s:.0f} s (see {self.log})")
            pause()

    def ask_to_stop(self) -> None:
        if self._process is not None:
            self._process.send_signal(self.stop_signal)

    def kill(self) -> None:
        """End the whole process group, which may have outlived its leader."""
        if self._process is not None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
            self._process = None


def stop_together(children: Iterable[Child]) -> None:
    children = list(children)
    asked = time.monotonic()
    for child in children:
        child.ask_to_stop()
    for child in children:
        while child.running and time.monotonic() < asked + child.grace_s:
            time.sleep(0.02)
        child.kill()
