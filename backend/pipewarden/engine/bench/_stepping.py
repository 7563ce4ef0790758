"""One episode, month by month, in plain Python. The compiled path gives the same results."""

from collections.abc import Iterable

from pipewarden.engine.bench._model import CHANGES_BELOW, DRAWS, EPISODE_DAYS, MONTH_DAYS, Action, Bench

_BITS = 2**64 - 1


def _random_bits(number: int) -> int:
    bits = number * 0x9E3779B97F4A7C15 & _BITS
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 & _BITS
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB & _BITS
    return bits ^ bits >> 31


class Pipe:
    """An episode's conditions depend on its number alone, whatever is done to the pipe."""

    def __init__(self, bench: Bench, episode: int) -> None:
        self.bench, self._tables = bench, bench.tables
        self.month, self.depth_mm, self.length_mm, self.is_corroding = 0, 0.0, 0.0, False
        self.coated_months, self.dosed_months_ago = 0, bench.inhibitor_months
        self.ending: str | None = None  # "leak", "burst" or "replacement"
        self._day, self._draw = episode * EPISODE_DAYS + EPISODE_DAYS // 8, 0
        while (bits := _random_bits(self._day - self._draw - 1)) >> 32 >= CHANGES_BELOW:
            self._draw += 1
        self._draw = bits % DRAWS

    @property
    def paper_state(self) -> int:
        """Its number in the paper's Table 5."""
        depth = min(int(5 * self.depth_mm / self._tables.wall_mm), 3)
        length = min(int(3 * self.length_mm / (40 * self.bench.length_mm_per_year)), 2)
        return 12 * self.is_corroding + 4 * length + depth

    def step(self, actions: Iterable[Action]) -> float:
        """Gives the month's cost, with that of a failure."""
        bench, tables, actions = self.bench, self._tables, set(actions)
        cost = sum(bench.action_costs[action] for action in actions)
        self.month += 1
        if Action.REPLACEMENT in actions:
            self.ending = "replacement"
            return cost
        if Action.COATING in actions:
            self.coated_months = bench.coating_months
        if Action.INHIBITOR in actions:
            self.dosed_months_ago = 0
        exposures = tables.exposures[self.dosed_months_ago, int(Action.PIGGING in actions)].tolist()
        before_mm, peak_mpa = self.depth_mm, 0.0
        for day in range(MONTH_DAYS):
            if (bits := _random_bits(self._day + day)) >> 32 < CHANGES_BELOW:
                self._draw = bits % DRAWS
            exposure = 0.0 if self.coated_months else exposures[day]
            self.depth_mm += exposure * tables.depths_mm.item(self._draw)
            self.length_mm += exposure * tables.length_mm_per_day
            peak_mpa = max(peak_mpa, tables.pressures_mpa.item(self._draw))
        self._day += MONTH_DAYS
        self.is_corroding = self.depth_mm > before_mm
        self.coated_months = max(self.coated_months - 1, 0)
        self.dosed_months_ago = min(self.dosed_months_ago + 1, bench.inhibitor_months)
        if peak_mpa >= self._burst_mpa():
            self.ending = "burst"
        elif self.depth_mm >= bench.allowance_mm:
            self.ending = "leak"
        return cost + {"burst": bench.burst_cost, "leak": bench.leak_cost, None: 0}[self.ending]

    def _burst_mpa(self) -> float:
        """The original B31G."""
        tables = self._tables
        depth, z = self.depth_mm / tables.wall_mm, self.length_mm**2 / (tables.diameter_mm * tables.wall_mm)
        area = 2 * depth / 3
        return float(
            tables.sound_mpa * ((1 - area) / (1 - area / (1 + 0.8 * z) ** 0.5) if z <= 20 else 1 - depth)
        )
