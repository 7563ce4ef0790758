"""The sensor case of Chalgham (2020), Tables 10 to 13."""

from dataclasses import replace
from importlib.resources import files

import numpy as np

from pipewarden.engine.sensors import Problem, solve
from pipewarden.formats.sensor_problem import read_sensor_problem
from pipewarden.verification._cases import Case, NotReproduced, figures

_SOURCE = "the same matrices, searched in full"
_PUBLISHED_NODES = ((0, 2, 3, 10), (4, 8))  # by type


def _case() -> tuple[Problem, float]:
    """And the detection of the paper's layout."""
    problem, _ = read_sensor_problem(files(__package__).joinpath("tables", "sensor_case.json").read_bytes())
    count = len(problem.costs) // len(_PUBLISHED_NODES)
    return problem, problem.gain(
        np.array([kind * count + node for kind, own in enumerate(_PUBLISHED_NODES) for node in own])
    )


def cases() -> list[Case]:
    problem, published = _case()
    best, frugal = solve(problem), solve(replace(problem, budget=550))
    return [
        figures(
            "Sensors: the paper's layout, for USD 2,200",
            "the same matrices, scored separately",
            0.8040,
            published,
            5e-5,
        ),
        figures(
            "Sensors: the best layout, for USD 1,500",
            _SOURCE,
            (0.89197, 1_500),
            (best.detection, best.cost),
            5e-6,
        ),
        figures("Sensors: the best layout for USD 550", _SOURCE, 0.81940, frugal.detection, 5e-6),
    ]


def not_reproduced() -> list[NotReproduced]:
    reason = "Chalgham's own matrices give that layout less. The best layout does reach 0.89, and costs less."
    return [
        NotReproduced(
            name="Detection by the layout of Table 13", published=0.89, computed=_case()[1], reason=reason
        )
    ]
