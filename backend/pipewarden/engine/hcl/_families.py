"""All the minimal cut sets of a root, held as a graph of unions and products so that none is listed.

A cut set is a set of basic events that causes the top event when no other occurs. It is minimal if no part
of it does. In a tree with NOT or XOR, it says nothing of the events that must not occur.
"""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pipewarden.engine.hcl._diagrams import BudgetError, Diagram
from pipewarden.engine.hcl._solver import TOP, Solver

NONE, ONLY_EMPTY = 0, 1
_MOST_STEPS = 4_000_000


class Families:
    """Families of sets are numbered, each after its parts. The first ones each hold one basic event."""

    def __init__(self, solver: Solver) -> None:
        leaves = solver.logic.leaves
        nodes = [node for module in solver.modules for node in solver.parts_of(module) if node in leaves]
        self.leaves = [leaves[node] for node in nodes]
        self.first_compound = 2 + len(nodes)
        self.compounds: list[tuple[bool, Sequence[int]]] = []  # whether it is a product, and its parts
        self.steps = 0
        # Of each node: its value while nothing occurs, and the least sets that change that.
        changes = {0: (False, NONE)} | {node: (False, number) for number, node in enumerate(nodes, 2)}
        for module in solver.modules:
            parts = [changes[node] for node in solver.parts_of(module)]
            if module in solver.sweeps:
                changes[module] = _Minimiser(self, solver.sweeps[module].diagram, parts).changes(
                    module == TOP
                )
                continue
            inputs = zip(solver.series[module].inputs, parts, strict=True)
            holding = [family for literal, (at_rest, family) in inputs if at_rest != literal & 1]
            changes[module] = (bool(holding), self.add(bool(holding), holding or [part[1] for part in parts]))
        self.root = changes[TOP][1]

    def add(self, is_product: bool, parts: Sequence[int]) -> int:
        if is_product and NONE in parts:
            return NONE
        neutral = ONLY_EMPTY if is_product else NONE
        if len(parts := [part for part in parts if part != neutral]) < 2:
            return parts[0] if parts else neutral
        self.compounds.append((is_product, parts))
        return self.first_compound + len(self.compounds) - 1


class _Minimiser:
    """Rauzy's (1993) minimal solutions, as a zero-suppressed diagram. oxidd has no removal of supersets."""

    def __init__(self, families: Families, diagram: Diagram, parts: list[tuple[bool, int]]) -> None:
        self._families, self._diagram, self._parts = families, diagram, parts
        self._spend(len(diagram.high) // 2)
        self._levels, self._high, self._low = [-1, -1], diagram.high.tolist(), diagram.low.tolist()
        for level, (at_rest, _) in enumerate(parts):
            rows = diagram.rows(level)
            self._levels += [level] * (rows.stop - rows.start)
            if at_rest:
                self._high[rows], self._low[rows] = self._low[rows], self._high[rows]
        self._nodes: list[tuple[int, int, int]] = [(-1, NONE, NONE), (-1, NONE, NONE)]
        self._unique: dict[tuple[int, int, int], int] = {}
        self._solved = {0: ONLY_EMPTY, 1: NONE}
        self._removed: dict[tuple[int, int], int] = {}
        self._family_of = {NONE: NONE, ONLY_EMPTY: ONLY_EMPTY}

    def changes(self, is_top: bool) -> tuple[bool, int]:
        """For the top, the sets that make it occur, whatever its value at rest."""
        row = root = self._diagram.roots[0]
        while row > 1:
            row = self._low[row]
        at_rest = row == 0
        with _room_to_recurse(4 * len(self._parts)):
            return at_rest, self._family(self._minimal(root ^ (at_rest and not is_top)))

    def _spend(self, steps: int) -> None:
        self._families.steps += steps
        if self._families.steps > _MOST_STEPS:
            raise BudgetError(f"Finding the minimal cut sets would take more than {_MOST_STEPS:,} steps.")

    def _node(self, level: int, having: int, lacking: int) -> int:
        if having == NONE:
            return lacking
        if (key := (level, having, lacking)) not in self._unique:
            self._unique[key] = len(self._nodes)
            self._nodes.append(key)
        return self._unique[key]

    def _minimal(self, row: int) -> int:
        if row not in self._solved:
            lacking = self._minimal(self._low[row])
            having = self._without(self._minimal(self._high[row]), lacking)
            self._solved[row] = self._node(self._levels[row], having, lacking)
        return self._solved[row]

    def _without(self, sets: int, others: int) -> int:
        """Those of `sets` that hold none of `others`."""
        if others == ONLY_EMPTY or sets in (others, NONE):
            return NONE
        if others == NONE or sets == ONLY_EMPTY:
            return sets
        if (key := (sets, others)) not in self._removed:
            self._spend(1)
            (level, having, lacking), (other_level, with_it, without_it) = (
                self._nodes[sets],
                self._nodes[others],
            )
            if level < other_level:
                found = self._without(sets, without_it)
            elif level > other_level:
                found = self._node(level, self._without(having, others), self._without(lacking, others))
            else:
                having = self._without(self._without(having, with_it), without_it)
                found = self._node(level, having, self._without(lacking, without_it))
            self._removed[key] = found
        return self._removed[key]

    def _family(self, node: int) -> int:
        if node not in self._family_of:
            level, having, lacking = self._nodes[node]
            with_it = self._families.add(True, [self._parts[level][1], self._family(having)])
            self._family_of[node] = self._families.add(False, [with_it, self._family(lacking)])
        return self._family_of[node]


@contextmanager
def _room_to_recurse(depth: int) -> Iterator[None]:
    # Calls between Python functions take no C stack, so a higher limit is safe.
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(limit + depth)
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
