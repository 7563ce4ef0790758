"""Simulated inspections of a line whose truth is known.

The line is not drawn from the growth model: depths are gamma and not lognormal, pits start at different
times and slow down, and errors have heavy tails and grow with depth.
"""

from dataclasses import dataclass

import numpy as np

from pipewarden.engine.inspection import Kind, Listing, Surface

WALL_MM, DIAMETER_MM = 9.5, 610.0


@dataclass
class SimulatedRun:
    listing: Listing
    weld_ids: np.ndarray  # of each weld; -1 in new pipe
    pit_ids: np.ndarray  # of each row; -1 for a weld or a false call
    true_depths: np.ndarray  # of each pit


class Line:
    def __init__(self, seed, joints=600, pits=1500, growth=1.0):
        rng = self.rng = np.random.default_rng(seed)
        lengths_m = np.where(
            rng.random(joints) < 0.08, rng.uniform(1, 11, joints), rng.normal(12.15, 0.08, joints)
        )
        self.welds_m = np.append(0, np.cumsum(lengths_m))
        # Half of the pits lie in patches, of ten on average, a metre or two long and near the bottom.
        patches = max(pits // 20, 1)
        patch, in_patch = rng.integers(patches, size=pits), rng.random(pits) < 0.5
        centres_m, centres_deg = rng.uniform(0, self.welds_m[-1], patches), rng.normal(180, 50, patches)
        self.pits_m = np.where(
            in_patch, centres_m[patch] + rng.normal(0, 0.7, pits), rng.uniform(0, self.welds_m[-1], pits)
        )
        self.pits_m = np.clip(self.pits_m, 0.1, self.welds_m[-1] - 0.1)
        self.pits_deg = (
            np.where(in_patch, centres_deg[patch] + rng.normal(0, 40, pits), rng.uniform(0, 360, pits)) % 360
        )
        self.lengths_mm, self.widths_mm = rng.lognormal(np.log(28), 0.5, (2, pits))
        self.start_years = rng.uniform(-35, 8, pits)
        soil = rng.lognormal(0, 0.3, int(self.welds_m[-1] // 80) + 1)[(self.pits_m // 80).astype(int)]
        self.sizes = growth * soil * rng.gamma(4, 0.0045, pits)

    def depths(self, year):
        return np.minimum(self.sizes * np.maximum(year - self.start_years, 0) ** 0.8, 0.95)

    def inspect(
        self,
        year,
        *,
        bias=0.0,
        error=0.06,
        scale=1.0,
        start_m=0.0,
        turn_deg=0.0,
        replaced=(),
        along_m=0.03,
        around_deg=5,
        listed=0.97,
    ):
        """`replaced` lists joints that were cut out, and in whose place three of another length were put."""
        rng, true = self.rng, self.depths(year)
        lengths_m = np.diff(self.welds_m)
        seen_m = lengths_m * scale * (1 + rng.normal(0, 0.0015, len(lengths_m))) + rng.normal(
            0, 0.01, len(lengths_m)
        )
        slips = rng.random(len(lengths_m)) < 0.005
        seen_m[slips] *= rng.uniform(0.95, 1, slips.sum())
        seen_m[list(replaced)] += 4
        odometer_m = start_m + np.append(0, np.cumsum(seen_m))
        weld_ids = np.flatnonzero(rng.random(len(odometer_m)) > 0.003)
        extra_m = [odometer_m[j] + share * seen_m[j] for j in replaced for share in (0.3, 0.55)]

        joint = np.searchsorted(self.welds_m, self.pits_m) - 1
        read = true + bias + error * (0.7 + true) * rng.standard_t(8, len(true)) * np.sqrt(6 / 8)
        detected = rng.random(len(true)) < listed * (1 - np.exp(-((true / 0.07) ** 1.5)))
        pits = np.flatnonzero(detected & (read >= 0.095) & ~np.isin(joint, replaced))
        false = rng.binomial(len(pits), 0.02)
        pit_m = np.interp(self.pits_m[pits], self.welds_m, odometer_m) + rng.normal(0, along_m, len(pits))
        pit_deg = (
            self.pits_deg[pits]
            + turn_deg
            + rng.normal(0, 3, len(lengths_m))[joint[pits]]
            + rng.normal(0, around_deg, len(pits))
        )

        welds = len(weld_ids) + len(extra_m)
        distance_m = np.concatenate(
            [odometer_m[weld_ids], extra_m, pit_m, rng.uniform(odometer_m[0], odometer_m[-1], false)]
        )
        order = np.argsort(distance_m, kind="stable")

        def column(of_pits, of_false, of_welds=np.nan):
            return np.concatenate(
                [
                    np.full(welds, of_welds),
                    np.broadcast_to(of_pits, len(pits)),
                    np.broadcast_to(of_false, false),
                ]
            )[order]

        listing = Listing.of(
            kind=column(Kind.METAL_LOSS, Kind.METAL_LOSS, Kind.WELD),
            distance_m=distance_m[order],
            depth=np.minimum(column(read[pits], 0.1 + rng.exponential(0.03, false)), 0.99).round(2),
            length_mm=column(self.lengths_mm[pits] * rng.lognormal(0, 0.25, len(pits)), 20).round(),
            width_mm=column(self.widths_mm[pits] * rng.lognormal(0, 0.25, len(pits)), 20).round(),
            clock_deg=column(pit_deg, rng.uniform(0, 360, false)).round() % 360,
            surface=column(Surface.EXTERNAL, Surface.EXTERNAL, 0),
            wall_mm=WALL_MM,
            diameter_mm=DIAMETER_MM,
            smys_mpa=448,
            maop_mpa=7,
        )
        ids = np.concatenate([weld_ids, np.full(len(distance_m) - len(weld_ids), -1)])[order]
        return SimulatedRun(listing, ids[listing.kind == Kind.WELD], column(pits, -1, -1), true)


def precision_and_recall(old, new, match):
    paired = np.flatnonzero(match.previous >= 0)
    right = (old.pit_ids[match.previous[paired]] == new.pit_ids[paired]) & (new.pit_ids[paired] >= 0)
    in_both = np.intersect1d(old.pit_ids, new.pit_ids)
    return right.mean(), right.sum() / (in_both >= 0).sum()


def as_csv(listing):
    """In the manner of a metric vendor, with the wall on the welds only."""
    lines = [
        "Weld no.,Log distance (m),Feature type,Wall thickness (mm),Peak depth (%),"
        "Length (mm),Width (mm),O'clock,Int/Ext"
    ]
    weld = 0
    columns = (
        listing.kind,
        listing.distance_m,
        listing.depth,
        listing.length_mm,
        listing.width_mm,
        listing.clock_deg,
    )
    for kind, at_m, depth, length_mm, width_mm, clock_deg in zip(
        *(each.tolist() for each in columns), strict=True
    ):
        if kind == Kind.WELD:
            weld += 10
            lines.append(f"{weld},{at_m:.3f},Girth weld,{WALL_MM},,,,,")
        else:
            hours, minutes = divmod(round(2 * clock_deg), 60)
            lines.append(
                f",{at_m:.3f},Corrosion,,{100 * depth:.0f},{length_mm:.0f},{width_mm:.0f},"
                f"{hours or 12}:{minutes:02},EXT"
            )
    return "\n".join([*lines, ""]).encode()
