"""Builds a module's binary decision diagram with oxidd, within a node budget, and reads it into arrays."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from oxidd.bcdd import BCDDFunction, BCDDManager

from pipewarden.engine.errors import InputError
from pipewarden.engine.hcl._graph import Graph, Kind
from pipewarden.engine.hcl._ordering import Tangle, orders

NODE_BUDGET = 20_000_000
_FIRST_HEAT, _HEAT_GROWTH = 100_000, 6
_LARGEST_CACHE = 2**22

Indices = NDArray[np.intp]


class BudgetError(InputError):
    """The exact answer would take more memory or time than is allowed."""


@dataclass(frozen=True, eq=False)
class Diagram:
    """Row 0 is true and row 1 false. Each node then has two rows: its function, and the negation of that.

    Keeping both lets a probability near 1 be as precise as one near 0. Rows rise toward the top.
    """

    variables: list[int]  # nodes of the graph, from the bottom up
    ends: list[int]  # of each variable's rows
    high: Indices  # the row that follows if the variable occurs
    low: Indices
    roots: list[int]

    def rows(self, level: int) -> slice:
        return slice(self.ends[level - 1] if level else 2, self.ends[level])


@dataclass(frozen=True)
class _Attempt:
    order: list[int]
    steps: int  # how far it got
    made: int
    diagram: Diagram | None = None


class Builder:
    def __init__(self, graph: Graph, node_budget: int, report: Callable[[], None]) -> None:
        self._graph, self._budget, self._report = graph, node_budget, report
        self.nodes_made = 0  # by the orders that won

    def build(self, tangle: Tangle, roots: Sequence[int]) -> Diagram | None:
        """Orders run in heats of growing size, and after each the one that got least far drops out."""
        left = self._budget - self.nodes_made
        allowance, racing = _FIRST_HEAT, orders(tangle)
        while True:
            attempts = []
            for order in racing:
                attempts.append(attempt := self._attempt(tangle, roots, order, min(allowance, left)))
                if attempt.diagram:
                    self.nodes_made += attempt.made
                    return attempt.diagram
            if allowance >= left:
                return None
            attempts.sort(key=lambda each: -each.steps)
            racing = iter([each.order for each in attempts[:-1]] or [attempts[0].order])
            allowance = allowance * _HEAT_GROWTH if len(attempts) > 2 else left

    def _attempt(self, tangle: Tangle, roots: Sequence[int], order: list[int], allowance: int) -> _Attempt:
        # The spare room keeps oxidd from collecting garbage over and over. A small cache would let one
        # operation run for hours without making a node.
        capacity = allowance * 3 // 2 + 2 * len(order) + 1_000
        manager = BCDDManager(capacity, min(max(capacity, 2**16), _LARGEST_CACHE), 1)
        manager.add_vars(len(order))
        functions = {
            node: manager.var(level) if node else manager.false() for level, node in enumerate(order)
        }
        steps = 0

        def step(function: BCDDFunction) -> BCDDFunction:
            nonlocal steps
            steps += 1
            if manager.approx_num_inner_nodes() > allowance:
                raise MemoryError
            self._report()
            return function

        try:
            for node, inputs in tangle.inputs.items():
                if inputs:
                    functions[node] = self._combine(node, functions, step)
            if (made := manager.num_inner_nodes()) > allowance:
                raise MemoryError
        except MemoryError:
            return _Attempt(order, steps, allowance)
        tops = [~functions[root >> 1] if root & 1 else functions[root >> 1] for root in roots]
        return _Attempt(order, steps, made, _read(manager, tops, order))

    def _combine(
        self, node: int, functions: Mapping[int, BCDDFunction], step: Callable[[BCDDFunction], BCDDFunction]
    ) -> BCDDFunction:
        graph = self._graph
        inputs = [~functions[each >> 1] if each & 1 else functions[each >> 1] for each in graph.inputs[node]]
        # From the bottom up, each step only adds to the top of what is there.
        inputs.sort(key=lambda function: -(function.node_level() or 0))
        result = inputs[0]
        if graph.kinds[node] is Kind.AT_LEAST:
            minimum, never = graph.minimums[node], result.manager.false()
            at_least = [~never, *[never] * minimum]
            for seen, function in enumerate(inputs, 1):
                for count in range(min(seen, minimum), max(minimum - (len(inputs) - seen), 1) - 1, -1):
                    at_least[count] = step(function.ite(at_least[count - 1], at_least[count]))
            return at_least[minimum]
        for function in inputs[1:]:
            result = step(result | function if graph.kinds[node] is Kind.ANY else result ^ function)
        return result


def _read(manager: BCDDManager, tops: list[BCDDFunction], order: list[int]) -> Diagram:
    """Through a scratch file, oxidd's only way out in bulk. Node by node takes several times as long."""
    with tempfile.TemporaryDirectory(prefix="pipewarden-") as folder:
        manager.export_dddmp(path := Path(folder, "diagram"), tops, ascii=True)
        head, _, body = path.read_bytes().partition(b".nodes\n")
    fields = {key: values for key, *values in map(bytes.split, head.splitlines())}
    terminal, _, inner = body.removesuffix(b".end\n").partition(b"\n")
    assert terminal == b"1 T 0 0", "oxidd has changed its export"
    _, supports, *edges = np.fromstring(inner, dtype=np.intp, sep=" ").reshape(-1, 4).T
    heights = len(order) - 1 - np.array(fields[b".ids"], dtype=np.intp)[supports]
    assert np.all(np.diff(heights) >= 0), "oxidd has changed its export"

    def rows(ids: Indices) -> Indices:
        return 2 * np.abs(ids) - 2 + (ids < 0)

    high, low = ((np.append(0, rows(ids))[:, None] ^ np.arange(2)).ravel() for ids in edges)
    ends = 2 + 2 * np.cumsum(np.bincount(heights, minlength=len(order)))
    return Diagram(
        order[::-1], ends.tolist(), high, low, rows(np.array(fields[b".rootids"], np.intp)).tolist()
    )
