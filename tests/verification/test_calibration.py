"""The defaults against US incident rates. They were fitted to these, so this is no validation."""

import doctest
from pathlib import Path

import pytest

from tests.support.segments import forecast

# PHMSA, onshore transmission, 2010 to 2021: reportable incidents per km-year.
EXTERNAL, INTERNAL = 1.46e-5, 6.59e-6


def test_the_reference_line_is_within_a_factor_of_two_on_each_side():
    line = forecast(age_years=50)
    assert 0.5 < line.external_rate_per_km_year[0] / EXTERNAL < 2
    assert 0.5 < line.internal_rate_per_km_year[0] / INTERNAL < 2


@pytest.mark.parametrize(
    "line",
    [
        {"age_years": 35},
        {"age_years": 65},
        {"age_years": 55, "coating": "wrap_tape", "coating_life_years": 10},
        {"age_years": 50, "outside_diameter_mm": 914.4, "wall_thickness_mm": 11.1, "smys_mpa": 448},
        {"age_years": 50, "outside_diameter_mm": 406.4, "wall_thickness_mm": 7.9, "smys_mpa": 359},
    ],
)
def test_other_typical_lines_are_within_a_factor_of_ten(line):
    assert 0.1 < forecast(**line).rate_per_km_year[0] / (EXTERNAL + INTERNAL) < 10


def test_the_examples_in_the_docs_run():
    pages = sorted((Path(__file__).resolve().parents[2] / "docs").glob("*.md"))
    results = [doctest.testfile(str(page), module_relative=False) for page in pages]
    assert sum(result.attempted for result in results) >= 5
    assert sum(result.failed for result in results) == 0
