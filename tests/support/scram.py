"""Runs SCRAM, an independent fault tree program."""

import shutil
import subprocess
from xml.etree.ElementTree import fromstring

import pytest


def scram_probability(file, hours=8760):
    if not shutil.which("scram"):
        pytest.skip("SCRAM is not installed; `make test` installs it on Debian.")
    options = ["--bdd", "--probability", "true", "--ccf", "true", "-l", "1", "--mission-time", str(hours)]
    done = subprocess.run(["scram", *options, file], capture_output=True, text=True, timeout=120, check=False)
    assert done.returncode == 0, done.stderr
    [result] = fromstring(done.stdout).iter("sum-of-products")
    return float(result.get("probability"))
