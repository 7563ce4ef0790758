"""The repair criteria of 49 CFR 192.933 and 192.714, in their texts of 2023 and 2024."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.inspection._listing import ANOMALY_KINDS, METAL_LOSS_KINDS, Indices, Kind, Mask

CONFIRMATORY_YEARS = 7.0


class Response(StrEnum):
    """From the most urgent down."""

    IMMEDIATE = "immediate"
    SCHEDULED = "scheduled"
    NOT_ASSESSED = "not_assessed"
    MONITORED = "monitored"
    REPAIRED = "repaired"
    NONE = "none"


@dataclass(frozen=True, kw_only=True, eq=False)
class Findings:
    kind: NDArray[np.int8]
    repaired: Mask
    depth: Array
    pressure_ratio: Array
    class_location: Indices
    high_consequence: Mask
    hoop_ratio: Array
    on_weld: Mask
    on_seam: Mask
    susceptible_seam: bool
    is_widespread: Mask
    is_upper: Mask
    in_upper_dent: Mask
    in_lower_dent: Mask
    dent_mm: Array
    diameter_mm: Array

    @property
    def is_loss(self) -> Mask:
        return np.isin(self.kind, METAL_LOSS_KINDS)

    def is_dent_over(self, share: float, small_pipe_mm: float) -> Mask:
        """Below 12 in, the rules give a depth in place of a share of the diameter."""
        over = np.where(self.diameter_mm < 304.8, self.dent_mm > small_pipe_mm, self.depth > share)
        return (self.kind == Kind.DENT) & over  # type: ignore[no-any-return]

    @property
    def is_weak_for_its_place(self) -> Mask:
        return self.pressure_ratio < np.where(self.class_location == 1, 1.39, 1.5)


@dataclass(frozen=True)
class Rule:
    name: str
    response: Response
    text: str
    fires: Callable[[Findings], Any]


_NOW, _SOON = Response.IMMEDIATE, Response.SCHEDULED
_PLACE = "fails below 1.39 times MAOP in Class 1, or 1.5 elsewhere."

RULES = (
    Rule("no_anomaly", Response.NONE, "", lambda f: ~np.isin(f.kind, ANOMALY_KINDS)),
    Rule("repaired", Response.REPAIRED, "Under a sleeve, or repaired since the run.", lambda f: f.repaired),
    Rule(
        "pressure_1.1",
        _NOW,
        "Metal loss fails at or below 1.1 times MAOP.",
        lambda f: f.pressure_ratio <= 1.1,
    ),
    Rule(
        "depth_80",
        _NOW,
        "Metal loss is deeper than 80 % of the wall.",
        lambda f: f.is_loss & (f.depth > 0.8 + 1e-9),
    ),
    Rule(
        "seam_1.25",
        _NOW,
        "Metal loss on a susceptible seam fails below 1.25 times MAOP.",
        lambda f: f.susceptible_seam & f.on_seam & (f.pressure_ratio < 1.25),
    ),
    Rule(
        "upper_dent",
        _NOW,
        "Metal loss or a crack is in a dent between 8 and 4 o'clock.",
        lambda f: f.in_upper_dent,
    ),
    Rule(
        "crack_50",
        _NOW,
        "A crack is deeper than half the wall.",
        lambda f: (f.kind == Kind.CRACK) & (f.depth > 0.5),
    ),
    Rule(
        "class",
        _SOON,
        "Metal loss fails below 1.39 times MAOP in Class 2, or 1.5 in Class 3 or 4.",
        lambda f: (f.class_location > 1) & (f.pressure_ratio < np.where(f.class_location == 2, 1.39, 1.5)),
    ),
    Rule(
        "girth_weld",
        _SOON,
        f"Metal loss at a girth weld {_PLACE}",
        lambda f: f.on_weld & f.is_weak_for_its_place,
    ),
    Rule(
        "seam",
        _SOON,
        f"Metal loss on a susceptible seam {_PLACE}",
        lambda f: f.susceptible_seam & f.on_seam & f.is_weak_for_its_place,
    ),
    Rule(
        "circumferential",
        _SOON,
        f"Metal loss around more than half the pipe {_PLACE}",
        lambda f: f.is_widespread & f.is_weak_for_its_place,
    ),
    Rule(
        "lower_dent",
        _SOON,
        "Metal loss or a crack is in a dent between 4 and 8 o'clock.",
        lambda f: f.in_lower_dent,
    ),
    Rule(
        "dent_6",
        _SOON,
        "A dent between 8 and 4 o'clock is deeper than 6 % of the diameter.",
        lambda f: f.is_upper & f.is_dent_over(0.06, 12.7),
    ),
    Rule(
        "dent_2",
        _SOON,
        "A dent at a weld is deeper than 2 % of the diameter.",
        lambda f: (f.on_weld | f.on_seam) & f.is_dent_over(0.02, 6.35),
    ),
    Rule(
        "figure_4",
        Response.MONITORED,
        "No repair criterion is met. The time to respond is that of ASME B31.8S, Figure 4.",
        lambda f: ~np.isnan(f.pressure_ratio),
    ),
    Rule(
        "plain_dent",
        Response.MONITORED,
        "The dent meets no criterion.",
        lambda f: (f.kind == Kind.DENT) & (f.depth >= 0),
    ),
    Rule(
        "incomplete",
        Response.NOT_ASSESSED,
        "Its depth or length is not known, or the pipe's diameter, wall, SMYS or MAOP.",
        lambda f: f.is_loss | (f.kind == Kind.DENT),
    ),
    Rule(
        "no_method",
        Response.NOT_ASSESSED,
        "Cracks, and flaws of the seam or the mill, need an engineer's review.",
        lambda f: True,
    ),
)
"""The first that fires applies. Stored results hold an index, so a new rule needs a new version of them."""

_FIGURE_4 = [rule.name for rule in RULES].index("figure_4")


def _by_stress(hoop_ratio: Array, high: float, middle: float, low: float) -> Array:
    return np.select([hoop_ratio < 0.3, hoop_ratio < 0.5], [low, middle], high)


def longest_interval_years(hoop_ratio: Array) -> Array:
    """Between two runs, by 192.939."""
    return _by_stress(hoop_ratio, 10, 15, 20)


def fire(findings: Findings) -> tuple[NDArray[np.int8], Array]:
    """Each row's rule, and the years that it allows."""
    fired = [np.broadcast_to(rule.fires(findings), len(findings.kind)) for rule in RULES]
    rule = np.argmax(fired, axis=0).astype(np.int8)
    response = np.array([each.response for each in RULES])[rule]
    by_figure = (findings.pressure_ratio - 1.1) / _by_stress(findings.hoop_ratio, 0.029, 0.06, 0.11)
    due_years = np.select(
        [response == _NOW, response == _SOON, rule == _FIGURE_4],
        [
            0,
            np.fmin(np.where(findings.high_consequence, 1, 2), by_figure),
            np.minimum(by_figure, longest_interval_years(findings.hoop_ratio)),
        ],
        np.nan,
    )
    return rule, floats(due_years)


def reassessment_years(hoop_ratio: Array, rule: NDArray[np.int8], due_years: Array) -> float:
    """The longest interval of 192.939, or less if an anomaly that is only monitored falls due sooner."""
    known = hoop_ratio[~np.isnan(hoop_ratio)]
    longest = longest_interval_years(known).min() if len(known) else 10
    return float(due_years[rule == _FIGURE_4].min(initial=longest))
