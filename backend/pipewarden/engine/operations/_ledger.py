"""The set points that have been through the whole chain, and a surrogate between them."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.operations._accounts import Figures, line_figures
from pipewarden.engine.operations._flow import Hydraulics
from pipewarden.engine.operations._inputs import Line, Operation
from pipewarden.engine.operations._wear import Wear, coarsened, wear_at

_LOWEST_SHARE = 0.8  # of the delivery pressure: a little room below it shows how far to relax it
_LEAST_FLOW = 0.02
_NODES = (0.0, 0.2, 0.6, 1.0)


class Ledger:
    """Of one line. Given its own set point, a line does not depend on the others."""

    def __init__(self, operation: Operation, line: Line) -> None:
        self._operation, self.line, limits = operation, coarsened(line), operation.limits
        lowest_mpa = _LOWEST_SHARE * min(limits.delivery_mpa, line.highest_mpa)
        self._pressures_mpa = np.linspace(lowest_mpa, line.highest_mpa, 30)
        passed = Hydraulics(self.line).capacities_sm3_s(self._pressures_mpa, lowest_mpa / 2)
        self._tops_sm3_s = np.minimum(passed, limits.market_sm3_s)
        self.box = floats(
            [(lowest_mpa, line.highest_mpa), (_LEAST_FLOW * self._tops_sm3_s[0], self._tops_sm3_s[-1])]
        )
        self.wears: dict[tuple[float, float], Wear] = {}
        self._fitted: tuple[int, Callable[[Array], Array]] | None = None

    def first_points(self) -> list[tuple[float, float]]:
        pressures_mpa = np.interp(_NODES, (0, 1), self.box[0]).tolist()
        return [
            (p, max(share * float(np.interp(p, self._pressures_mpa, self._tops_sm3_s)), self.box[1, 0]))
            for p, share in product(pressures_mpa, (0, 0.35, 0.7, 1))
        ]

    def add(self, discharge_mpa: float, flow_sm3_s: float) -> int:
        """Gives its place among the points."""
        if (key := (float(discharge_mpa), float(flow_sm3_s))) not in self.wears:
            self.wears[key] = wear_at(self._operation, self.line, *key)
        return list(self.wears).index(key)

    def exact(self) -> Figures:
        pressures_mpa, flows = floats(list(self.wears)).T
        return line_figures(
            self._operation,
            self.line,
            pressures_mpa,
            flows,
            floats([each.means for each in self.wears.values()]),
        )

    def estimated(self, pressures_mpa: Array, flows_sm3_s: Array) -> Figures:
        """Only the wear is estimated. The hydraulics and the accounts are exact."""
        from scipy.interpolate import RBFInterpolator

        if self._fitted is None or self._fitted[0] != len(self.wears):
            known = floats([each.means for each in self.wears.values()])
            known[:, :2] = np.log(np.maximum(known[:, :2], 1e-30))
            self._fitted = (
                len(known),
                RBFInterpolator(self._scaled(*floats(list(self.wears)).T), known, smoothing=1e-6),
            )
        wear = self._fitted[1](self._scaled(pressures_mpa, flows_sm3_s))
        wear = np.hstack([np.exp(np.minimum(wear[:, :2], math.log(1e15))), np.maximum(wear[:, 2:], 0)])
        return line_figures(self._operation, self.line, pressures_mpa, flows_sm3_s, wear)

    def _scaled(self, pressures_mpa: Array, flows_sm3_s: Array) -> Array:
        tops = np.interp(pressures_mpa, self._pressures_mpa, self._tops_sm3_s)
        return np.column_stack(
            [(pressures_mpa - self.box[0, 0]) / np.ptp(self.box[0]), np.minimum(flows_sm3_s / tops, 1.5)]
        )
