import subprocess
import sys
from importlib.metadata import version

import pytest

from tests.support.stack import run_pipewarden


def test_version():
    assert run_pipewarden("--version").stdout == f"pipewarden {version('pipewarden')}\n"


def test_help_lists_the_commands_without_loading_heavy_libraries():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-c", "from pipewarden.cli.main import main; main()", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    listed = [line.split()[0] for line in result.stdout.partition("Commands:\n")[2].splitlines()]
    assert {"read", "token", "up"} <= set(listed)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"celery", "django", "numpy", "pint", "psycopg", "pyogrio", "scipy"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["upp"], "No such command 'upp'"),
        (["up", "--port", "70000"], "70000 is not in the range"),
        (["up", "--data-dir", __file__], "is a file"),
        (["up", "--data-dir", f"{__file__}/below"], "Not a directory"),
        (["token", "feed"], "Missing option '--role'"),
        (["token", "feed", "--role", "boss"], "'boss' is not one of"),
    ],
)
def test_a_mistake_gets_one_line(arguments, cause):
    result = run_pipewarden(*arguments)
    (line,) = result.stderr.splitlines()
    assert cause in line
    assert result.returncode != 0
    assert result.stdout == ""
