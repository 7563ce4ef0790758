"""Splits a graph into modules: parts that share nothing with the rest, and so are solved alone.

An OR of independent things has a closed form and becomes a `Series`. Only what is left needs a diagram.
The test of independence is that of Dutuit and Rauzy (1996), by the times at which a search meets each node.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pipewarden.engine.hcl._graph import Graph, Kind
from pipewarden.engine.hcl._leaves import Leaf, SharedStates


@dataclass(frozen=True, slots=True)
class Series:
    """An OR of literals that are independent, given `shared` if it has that."""

    inputs: tuple[int, ...]
    shared: SharedStates | None = None
    closes: bool = False  # nothing else depends on `shared`, so it is averaged out here


class Modules:
    """Adds nodes to the graph."""

    def __init__(self, graph: Graph, leaves: Mapping[int, Leaf], roots: Sequence[int]) -> None:
        self._graph = graph
        graph.flatten(roots)
        self._parents = graph.parent_counts(roots)
        self.series: dict[int, Series] = {}
        self.tangled: set[int] = set()  # modules that need a diagram
        self.shared = {n: shared for n in self._parents if n in leaves and (shared := leaves[n].shared)}
        """Of the leaves and series whose probability is conditional."""
        self._bundle_shared()
        self._split(roots)

    def _new_gate(self, inputs: Sequence[int]) -> int:
        literal = self._graph.add(Kind.ANY, inputs)
        self._parents[literal >> 1] = 1
        return literal

    def _bundle_shared(self) -> None:
        graph, totals = self._graph, Counter(self.shared.values())
        for node in [node for node in self._parents if graph.kinds[node] is Kind.ANY]:
            bundles: dict[SharedStates, list[int]] = defaultdict(list)
            others = []
            for literal in graph.inputs[node]:
                if literal >> 1 in self.shared and self._parents[literal >> 1] == 1:
                    bundles[self.shared[literal >> 1]].append(literal)
                else:
                    others.append(literal)
            for shared, literals in bundles.items():
                others.append(bundle := self._new_gate(literals))
                closes = len(literals) == totals[shared]
                self.series[bundle >> 1] = Series(tuple(literals), shared, closes)
                if not closes:
                    self.shared[bundle >> 1] = shared
            graph.inputs[node] = tuple(others)

    def _split(self, roots: Sequence[int]) -> None:
        graph = self._graph
        visits, reach, finished = self._visit(roots)
        alone: set[int] = set()
        for node in finished:
            if node in self.series or not graph.inputs[node]:
                if node not in self.shared:
                    alone.add(node)
                continue
            entered, left = visits[node]
            spans = [reach[literal >> 1] for literal in graph.inputs[node]]
            is_module = entered < min(span[0] for span in spans) and max(span[1] for span in spans) < left
            if is_module:
                alone.add(node)
            if graph.kinds[node] is not Kind.ANY:
                if is_module:
                    self.tangled.add(node)
                continue
            free, others = [], []
            for literal, span in zip(graph.inputs[node], spans, strict=True):
                if literal >> 1 in alone and self._parents[literal >> 1] == 1:
                    free.append(literal)
                else:
                    others.append((span, literal))
            self._regroup(node, free, _overlapping(others), visits[node], is_module=is_module)

    def _regroup(
        self,
        node: int,
        free: list[int],
        clusters: list[tuple[float, float, list[int]]],
        visit: tuple[int, int],
        *,
        is_module: bool,
    ) -> None:
        if is_module and not free and len(clusters) == 1:
            self.tangled.add(node)
            return
        tied = []
        for first, last, literals in clusters:
            if visit[0] < first and last < visit[1]:
                free.append(self._new_gate(literals))
                self.tangled.add(free[-1] >> 1)
            else:
                tied += literals
        if is_module:
            self.series[node] = Series(tuple(free))
        elif len(free) > 1:
            bundle = self._new_gate(free)
            self.series[bundle >> 1], free = Series(tuple(free)), [bundle]
        self._graph.inputs[node] = (*free, *tied)

    def _visit(
        self, roots: Sequence[int]
    ) -> tuple[dict[int, tuple[int, int]], dict[int, tuple[float, float]], list[int]]:
        """When each node was entered and left, and the first and last visit to it or anything below it."""
        marks: dict[SharedStates, int] = {}  # a made-up leaf below all that share it

        def below(node: int) -> Sequence[int]:
            if node in self.shared:
                return [2 * marks.setdefault(self.shared[node], -1 - len(marks))]
            return () if node < 0 or node in self.series else self._graph.inputs[node]

        entered: dict[int, int] = {}
        left: dict[int, int] = {}
        last: dict[int, int] = {}
        pending = [(literal >> 1, False) for literal in reversed(roots)]
        clock = 0
        while pending:
            node, is_leaving = pending.pop()
            last[node] = clock = clock + 1
            if is_leaving:
                left[node] = clock
            elif node not in entered:
                entered[node] = clock
                pending.append((node, True))
                pending += [(literal >> 1, False) for literal in reversed(below(node))]
        reach: dict[int, tuple[float, float]] = {}
        for node in left:
            first, final = float(entered[node]), float(last[node])
            for literal in below(node):
                low, high = reach[literal >> 1]
                first, final = min(first, low), max(final, high)
            reach[node] = (first, final)
        return {node: (entered[node], left[node]) for node in left}, reach, [n for n in left if n >= 0]


def _overlapping(spans: list[tuple[tuple[float, float], int]]) -> list[tuple[float, float, list[int]]]:
    clusters: list[tuple[float, float, list[int]]] = []
    end = -math.inf
    for (first, last), literal in sorted(spans):
        if first > end:
            clusters.append((first, last, []))
        end = max(end, last)
        clusters[-1] = (clusters[-1][0], end, clusters[-1][2])
        clusters[-1][2].append(literal)
    return clusters
