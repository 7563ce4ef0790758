"""`make run` passes signals and failures on. The set-up and the command are stand-ins here."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from tests.support.processes import alive, descendants, wait_for

ROOT = Path(__file__).resolve().parents[2]
WAITS_TO_BE_STOPPED = """#!/usr/bin/env bash
trap 'touch stopped; exit' TERM
trap '' INT HUP
touch started
while true; do sleep 0.05; done
"""


def checkout(folder, setup, command):
    for name in ("scripts", ".venv/bin"):
        (folder / name).mkdir(parents=True)
    for name in ("Makefile", "scripts/run.sh"):
        shutil.copy(ROOT / name, folder / name)
    (folder / "scripts/setup.sh").write_text(setup)
    (folder / ".venv/bin/pipewarden").write_text(command)
    (folder / ".venv/bin/pipewarden").chmod(0o755)


def default_signals():
    """The test run itself may have been started with these ignored."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize("send", [os.kill, os.killpg])
@pytest.mark.parametrize("setup", ["", WAITS_TO_BE_STOPPED], ids=["running", "setting-up"])
def test_a_signal_stops_the_recipe(tmp_path, number, send, setup):
    checkout(tmp_path, setup, WAITS_TO_BE_STOPPED)
    make = subprocess.Popen(["make", "run"], cwd=tmp_path, start_new_session=True, preexec_fn=default_signals)
    try:
        wait_for((tmp_path / "started").exists)
        processes = descendants(make.pid)
        send(make.pid, number)
        make.wait(30)
    finally:
        if make.poll() is None:
            os.killpg(make.pid, signal.SIGKILL)
    assert (tmp_path / "stopped").exists()
    wait_for(lambda: not alive(processes), timeout_s=10)
    assert not list(tmp_path.glob(".running-*"))


@pytest.mark.parametrize(("setup", "output"), [("", "up --demo --port 8080\n"), ("exit 1", "")])
def test_options_are_passed_on_and_a_failure_fails_make(tmp_path, setup, output):
    checkout(tmp_path, setup, '#!/bin/sh\necho "$@"\nexit 1')
    result = subprocess.run(
        ["make", "--no-print-directory", "run", "ARGS=--port 8080"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert result.stdout == output
    assert result.returncode != 0
