"""The strength of each anomaly, and what must be done about it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import require_between, require_one_of
from pipewarden.engine.inspection._interaction import Interaction, interact
from pipewarden.engine.inspection._listing import (
    METAL_LOSS_KINDS,
    Indices,
    Kind,
    Listing,
    Mask,
    clock_gap_deg,
    ranges,
)
from pipewarden.engine.inspection._rules import RULES, Findings, Response, fire, reassessment_years
from pipewarden.engine.strength import METHOD_LABELS, Method, Section, strength_ratio

DESIGN_FACTORS = np.array([np.nan, 0.72, 0.60, 0.50, 0.40])  # by class location
_CHUNK = 50_000


@dataclass(frozen=True, kw_only=True)
class Tool:
    """A tool's specification. Depths are shares of the wall."""

    tolerance: float = 0.10
    certainty: float = 0.80
    detection_depth: float = 0.10  # which it finds nine times in ten
    reporting_threshold: float | None = None  # None reads it from the listing
    false_call_share: float = 0.02

    def __post_init__(self) -> None:
        require_between("The tool's tolerance", self.tolerance, 0.01, 0.5)
        require_between("The certainty of that tolerance", self.certainty, 0.5, 0.99)
        require_between("The depth that the tool detects", self.detection_depth, 0.01, 0.5)
        require_between("The reporting threshold", self.reporting_threshold or 0, 0, 0.6)
        require_between("The share of false calls", self.false_call_share, 0, 0.5)

    @property
    def depth_error(self) -> float:
        """One standard deviation."""
        return float(self.tolerance / ndtri(0.5 + self.certainty / 2))


@dataclass(frozen=True, kw_only=True)
class Criteria:
    method: Method = Method.MODIFIED_B31G
    interaction: Interaction = Interaction.SIX_T
    depth_allowance: float = 0.0  # a share of the wall, added to every metal loss before the rules apply
    susceptible_seam: bool = True  # ERW, flash welded, or a joint factor below 1

    def __post_init__(self) -> None:
        require_one_of("The strength method", self.method, METHOD_LABELS)
        require_one_of("The interaction rule", self.interaction, tuple(Interaction))
        require_between("The depth allowance", self.depth_allowance, 0, 0.5)


@dataclass(frozen=True, kw_only=True, eq=False)
class Assessment:
    """A value for each row of the listing. NaN where there is none.

    `failure_pressure_mpa` and `erf` are of the row by itself, at its reported depth. The response follows
    from the governing pressure, which allows for interaction and the depth allowance.
    """

    failure_pressure_mpa: Array
    erf: Array
    governing_pressure_mpa: Array
    pressure_ratio: Array  # governing pressure over MAOP
    leak_margin: Array  # the share of the wall that is left until 80 %
    bursts_first: Mask  # it would burst at MAOP before it is 80 % deep
    beyond_range: Mask  # deeper than the method is meant for
    head: Indices  # the row that stands for its group; itself if it is alone
    group_size: Indices
    group_length_mm: Array
    rule: NDArray[np.int8]  # an index of RULES
    due_years: Array  # from the inspection
    reassess_years: Array  # one value

    @property
    def counted(self) -> Mask:
        """One row for each defect: a cluster and its members are one."""
        return np.equal(self.head, np.arange(len(self.head)))

    def responds(self, *responses: Response) -> Mask:
        return np.array([rule.response in responses for rule in RULES])[self.rule]


def failure_pressures_mpa(
    listing: Listing,
    rows: Indices,
    method: Method,
    *,
    depth: ArrayLike,
    length_mm: ArrayLike,
    smts_mpa: ArrayLike = np.nan,
) -> Array:
    """For rows that each have a diameter, a wall and a SMYS."""
    pipes = np.column_stack([listing.diameter_mm[rows], listing.wall_mm[rows], listing.smys_mpa[rows]])
    pipes = np.column_stack([pipes, np.nan_to_num(np.broadcast_to(floats(smts_mpa), len(listing))[rows])])
    # Runs of equal pipe are far fewer than rows.
    is_new = np.append(True, (pipes[1:] != pipes[:-1]).any(axis=1))[: len(rows)]
    distinct, which = np.unique(pipes[is_new], axis=0, return_inverse=True)
    sound_mpa = [
        Section(
            outside_diameter_mm=d,
            wall_thickness_mm=t,
            smys_mpa=smys,
            smts_mpa=max(smts, smys) if smts else None,
        ).sound_pressure_mpa(method)
        for d, t, smys, smts in distinct.tolist()
    ]
    x, z = np.broadcast_arrays(np.minimum(depth, 1), floats(length_mm) ** 2 / (pipes[:, 0] * pipes[:, 1]))
    ratios = [
        strength_ratio(method, x[at : at + _CHUNK], z[at : at + _CHUNK])
        for at in range(0, len(rows) + 1, _CHUNK)
    ]
    return floats(floats(sound_mpa)[which.ravel()][np.cumsum(is_new) - 1] * np.concatenate(ratios))


def can_be_rated(listing: Listing) -> Mask:
    needed = (listing.depth, listing.length_mm, listing.wall_mm, listing.diameter_mm, listing.smys_mpa)
    return np.isin(listing.kind, METAL_LOSS_KINDS) & ~np.isnan(sum(needed))


def assess(
    listing: Listing,
    criteria: Criteria | None = None,
    *,
    class_location: ArrayLike = 1,
    high_consequence: ArrayLike = False,
    smts_mpa: ArrayLike = np.nan,
    repaired_since: ArrayLike = False,
) -> Assessment:
    """The keywords are one value, or one for each row."""
    criteria, count = criteria or Criteria(), len(listing)
    method = Method(criteria.method)
    classes = np.broadcast_to(np.asarray(class_location, dtype=np.intp), count)
    repaired = listing.repaired | np.asarray(repaired_since, dtype=bool)
    rated = np.flatnonzero(can_be_rated(listing))

    head, size, length_mm = np.arange(count), np.ones(count, dtype=np.intp), listing.length_mm.copy()
    active = rated[~repaired[rated]]
    groups = interact(listing, active, Interaction(criteria.interaction))
    head[active], size[active], length_mm[active] = groups.head, groups.size, groups.length_mm
    is_loss = np.isin(listing.kind, METAL_LOSS_KINDS)
    depth = listing.depth[head] + criteria.depth_allowance * is_loss

    def pressures_mpa(depths: Array, lengths_mm: Array) -> Array:
        found = np.full(count, np.nan)
        found[rated] = failure_pressures_mpa(
            listing, rated, method, depth=depths[rated], length_mm=lengths_mm[rated], smts_mpa=smts_mpa
        )
        return found

    own_mpa = pressures_mpa(listing.depth, listing.length_mm)
    # A group can span two walls, and then its weakest reading counts.
    governing_mpa = _shared(np.minimum, pressures_mpa(depth, length_mm), head)
    joints = np.searchsorted(listing.welds_m, [listing.distance_m - 0.0125, listing.end_m + 0.0125])
    dents, in_upper_dent, in_lower_dent = _dents(listing)
    hoop_ratio = listing.hoop_ratio
    findings = Findings(
        kind=listing.kind,
        repaired=repaired,
        depth=depth,
        pressure_ratio=governing_mpa / listing.maop_mpa,
        class_location=classes,
        high_consequence=np.broadcast_to(np.asarray(high_consequence, dtype=bool), count),
        hoop_ratio=hoop_ratio,
        on_weld=_shared(np.maximum, listing.on_girth_weld | (joints[0] != joints[1]), head),
        on_seam=_shared(np.maximum, listing.on_seam, head),
        susceptible_seam=criteria.susceptible_seam,
        is_widespread=_shared(np.maximum, listing.width_mm > np.pi * listing.diameter_mm / 2, head),
        is_upper=_is_upper(listing, dents),
        in_upper_dent=_shared(np.maximum, in_upper_dent, head),
        in_lower_dent=_shared(np.maximum, in_lower_dent, head),
        dent_mm=listing.depth * listing.diameter_mm,
        diameter_mm=listing.diameter_mm,
    )
    rule, due_years = fire(findings)
    with np.errstate(divide="ignore"):
        erf = listing.maop_mpa / (DESIGN_FACTORS[classes] * own_mpa)
    return Assessment(
        failure_pressure_mpa=own_mpa,
        erf=erf,
        governing_pressure_mpa=governing_mpa,
        pressure_ratio=findings.pressure_ratio,
        leak_margin=np.where(is_loss, 0.8 - depth, np.nan),
        bursts_first=pressures_mpa(np.full(count, 0.8), length_mm) < listing.maop_mpa,
        beyond_range=is_loss & (depth > (0.85 if method in (Method.DNV, Method.SHELL_92) else 0.8)),
        head=head,
        group_size=size,
        group_length_mm=length_mm,
        rule=rule,
        due_years=due_years,
        reassess_years=floats([reassessment_years(hoop_ratio, rule, due_years)]),
    )


def _shared(combine: np.ufunc, values: NDArray[np.generic], head: Indices) -> NDArray:  # type: ignore[type-arg]
    """What holds of one member holds of its whole group."""
    combined = values.copy()
    members = np.flatnonzero(head != np.arange(len(head)))
    combine.at(combined, head[members], values[members])
    return combined[head]


def _is_upper(listing: Listing, rows: Indices) -> Mask:
    """Whether any of it lies between 8 and 4 o'clock, or nothing says where it lies."""
    upper = np.zeros(len(listing), dtype=bool)
    upper[rows] = ~(np.abs(listing.clock_deg[rows] - 180) + _half_width_deg(listing, rows) < 60)
    return upper


def _half_width_deg(listing: Listing, rows: Indices) -> Array:
    return floats(np.nan_to_num(180 * listing.width_mm[rows] / (np.pi * listing.diameter_mm[rows])))


def _dents(listing: Listing) -> tuple[Indices, Mask, Mask]:
    """The dents, and the metal loss and cracks that touch one on the upper and on the lower pipe."""
    dents, flaws = listing.rows(Kind.DENT), listing.rows(*METAL_LOSS_KINDS, Kind.CRACK)
    # Vendors place a dent by its start or by its deepest point, so both are allowed for.
    reach_m = np.nan_to_num(listing.length_mm[dents], nan=300) / 1000
    starts = np.searchsorted(
        np.maximum.accumulate(listing.end_m[flaws]), listing.distance_m[dents] - reach_m / 2
    )
    stops = np.searchsorted(listing.distance_m[flaws], listing.distance_m[dents] + reach_m, side="right")
    which, flaw = ranges(starts, stops, 20_000_000)
    dent, flaw = dents[which], flaws[flaw]
    gap_deg = np.abs(clock_gap_deg(listing.clock_deg[dent], listing.clock_deg[flaw]))
    apart = gap_deg > np.maximum(_half_width_deg(listing, dent), 15) + _half_width_deg(listing, flaw)
    touches = ~apart & (listing.end_m[flaw] >= listing.distance_m[dent] - reach_m[which] / 2)
    is_upper = _is_upper(listing, dents)[dent]
    in_upper, in_lower = np.zeros((2, len(listing)), dtype=bool)
    in_upper[flaw[touches & is_upper]] = in_lower[flaw[touches & ~is_upper]] = True
    is_upper = _is_upper(listing, dents)
    return dents, in_upper | (listing.has_loss & is_upper), in_lower | (listing.has_loss & ~is_upper)
