"""The yearly slices of a segment's life, and what recorded work does to each."""

import math
from functools import cached_property, lru_cache

import numpy as np

from pipewarden.engine._arrays import Array, floats, frozen
from pipewarden.engine.prognosis._inputs import Work, WorkKind
from pipewarden.engine.prognosis._parameters import DAYS_PER_YEAR, YEARS_AHEAD, WorkEffects

_MOMENTS = (np.arange(730) + 0.5) / 730  # at which a slice's treatments are sampled


class Timeline:
    """Slices end on whole years from now. The first starts when the pipe was new or last renewed."""

    def __init__(self, age_years: float, work: tuple[Work, ...], effects: WorkEffects) -> None:
        self._work, self._effects = work, effects
        renewals = [w.at_years for w in work if WorkKind(w.kind).renews and w.at_years >= -age_years]
        self.born_years = max([-age_years, *(at for at in renewals if at <= 0)])
        self.now = math.ceil(-self.born_years)  # the number of past slices
        self.years = frozen(np.maximum(np.arange(-self.now, YEARS_AHEAD + 1.0), self.born_years))
        self.durations = np.diff(self.years)
        self.renewed = np.isin(self.years[:-1], [math.ceil(at) for at in renewals if at > 0])
        self._births = np.maximum.accumulate(np.where(self.renewed, self.years[:-1], self.born_years))
        self.is_new_pipe = self._births >= min(renewals, default=math.inf)
        self.start_ages, self.end_ages = self.years[:-1] - self._births, self.years[1:] - self._births
        self.generation = np.cumsum(self.renewed)
        self._generation_starts = [0, *np.flatnonzero(self.renewed).tolist()]

    def accumulate(self, by_slice: Array) -> Array:
        """The running sum at each of `years`. It restarts just after a renewal."""
        total = np.zeros((*by_slice.shape[:-1], len(self.years)))
        for start in self._generation_starts:
            by_slice[..., start:].cumsum(axis=-1, out=total[..., start + 1 :])
        return total

    @cached_property
    def internal_exposure(self) -> Array:
        """The share of each slice's internal corrosion that pigging, inhibitor and coating leave."""
        if not self._has(WorkKind.PIGGING, WorkKind.INHIBITOR, WorkKind.INTERNAL_COATING):
            return np.ones_like(self.durations)
        effects = self._effects
        dosed_days = DAYS_PER_YEAR * self._years_since(WorkKind.INHIBITOR)
        inhibited = effects.inhibitor_efficiency * np.exp(-effects.inhibitor_decay_per_day * dosed_days)
        exposure = (
            np.where(dosed_days < effects.inhibitor_life_days, 1 - inhibited, 1)
            * (DAYS_PER_YEAR * self._years_since(WorkKind.PIGGING) >= effects.pigging_life_days)
            * (self._years_since(WorkKind.INTERNAL_COATING) >= effects.internal_coating_life_years)
        )
        return floats(np.maximum(exposure, effects.lowest_exposure).mean(axis=1))

    @cached_property
    def piggings_per_year(self) -> Array:
        runs = np.diff(np.searchsorted(self._dates(WorkKind.PIGGING), self.years))
        return floats(runs)

    def years_exposed_to_soil(self, onset_years: Array) -> Array:
        """How long in each slice the pipe is past its onset, and not under a new coating."""
        exposed = np.maximum(self.end_ages - np.maximum(self.start_ages, onset_years), 0)
        if not self._has(WorkKind.RECOATING):
            return floats(exposed)
        moments = self.years[1:, None] - exposed[:, None] * _MOMENTS
        bare = self._years_since(WorkKind.RECOATING, moments) >= self._effects.recoating_life_years
        return floats(exposed * bare.mean(axis=1))

    def _has(self, *kinds: WorkKind) -> bool:
        return any(work.kind in kinds for work in self._work)

    def _dates(self, kind: WorkKind) -> Array:
        dates: list[Array] = [np.empty(0)]
        for work in self._work:
            if work.kind == kind:
                step = (work.every_days or 1e9) / DAYS_PER_YEAR
                span = max(min(work.until_years, YEARS_AHEAD) - work.at_years, 0)
                dates.append(floats(work.at_years + step * np.arange(math.floor(span / step + 1e-9) + 1)))
        return np.unique(np.concatenate(dates))

    def _years_since(self, kind: WorkKind, moments: Array | None = None) -> Array:
        """Since it was last done to the pipe that is there at each moment, or a very long time."""
        if moments is None:
            moments = self.years[:-1, None] + self.durations[:, None] * _MOMENTS
        dates = np.append(-1e6, self._dates(kind))
        last = dates[np.searchsorted(dates, moments, side="right") - 1]
        return np.where(last >= self._births[:, None], moments - last, 1e6)


timeline = lru_cache(maxsize=64)(Timeline)
