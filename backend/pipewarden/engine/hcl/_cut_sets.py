"""Counts the minimal cut sets, and lists the likeliest."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice
from typing import Any

import numpy as np

from pipewarden.engine._arrays import Array
from pipewarden.engine.hcl._families import NONE, Families
from pipewarden.engine.hcl._leaves import SharedStates
from pipewarden.engine.hcl._solver import Solver
from pipewarden.engine.hcl._values import Values

# Costs are whole numbers, so that equally likely sets tie exactly and the search stays narrow.
_COSTS_PER_LOG = 1e9
_LEAST_PROBABILITY = 1e-300


@dataclass(frozen=True)
class CutSet:
    events: tuple[str, ...]
    probability: float  # that all of them occur, with their dependence


@dataclass(frozen=True, kw_only=True)
class CutSets:
    count: int
    by_order: dict[int, int]  # how many have each number of events
    occurrences: dict[str, int]  # how many hold each event
    limit: int
    likeliest: list[list[CutSet]]  # at each time, chosen by the product of their events' probabilities


def cut_sets(solver: Solver, values: Values, limit: int) -> CutSets:
    families = Families(solver)
    kept: dict[int, Array] = {}
    solver.hazards(values, kept)
    hazards = {leaf.name: kept[node][:, 0] for node, leaf in solver.logic.leaves.items() if node in kept}
    marginals = np.empty((len(families.leaves), len(values.years)))
    for row, leaf in enumerate(families.leaves):
        marginals[row] = _together(leaf.shared, [hazards[leaf.name]])
    costs = (-np.log(np.maximum(marginals, _LEAST_PROBABILITY)) * _COSTS_PER_LOG).round().astype(np.int64)
    known: dict[tuple[int, ...], Array] = {}

    def described(rows: tuple[int, ...], time: int) -> CutSet:
        if rows not in known:
            by_states: dict[SharedStates | None, list[Array]] = defaultdict(list)
            for row in rows:
                by_states[families.leaves[row].shared].append(hazards[families.leaves[row].name])
            parts = (_together(*each) for each in by_states.items())
            known[rows] = math.prod(parts, start=np.ones(len(values.years)))
        return CutSet(tuple(sorted(families.leaves[row].name for row in rows)), float(known[rows][time]))

    likeliest, chosen = [], list[tuple[int, ...]]()
    for time in range(len(values.years)):
        if not time or not np.array_equal(costs[:, time], costs[:, time - 1]):
            chosen = list(islice(_cheapest(families, costs[:, time].tolist()), limit))
        likeliest.append(
            sorted((described(rows, time) for rows in chosen), key=lambda each: -each.probability)
        )
    by_order = _by_order(families)
    return CutSets(
        count=sum(by_order.values()),
        by_order=by_order,
        occurrences=_occurrences(families),
        limit=limit,
        likeliest=likeliest,
    )


def _together(shared: SharedStates | None, hazards: Sequence[Array]) -> Array:
    given = np.asarray(math.prod(-np.expm1(-hazard) for hazard in hazards))
    together: Array = shared.weights @ given if shared and len(given) > 1 else given[0]
    return together


def _cheapest(families: Families, leaf_costs: list[int]) -> Iterator[tuple[int, ...]]:
    """Best first. The least cost of every family is known, so no step is wasted."""
    least = [0, 0, *leaf_costs]
    for is_product, parts in families.compounds:
        least.append((sum if is_product else min)(map(least.__getitem__, parts)))
    newest_first = count(0, -1)
    # The families still to choose from, and the events chosen, are linked lists that branches share.
    queue: list[tuple[int, int, Any, Any]] = [(least[families.root], 0, (families.root, None), None)]
    while queue and families.root != NONE:
        cost, _, pending, chosen = heapq.heappop(queue)
        while pending:
            family, pending = pending
            if family < families.first_compound:
                chosen = (family - 2, chosen) if family > 1 else chosen
                continue
            is_product, parts = families.compounds[family - families.first_compound]
            if not is_product:
                best, *others = sorted(parts, key=least.__getitem__)
                for part in others:
                    detour = cost + least[part] - least[best]
                    heapq.heappush(queue, (detour, next(newest_first), (part, pending), chosen))
                parts = [best]
            for part in parts:
                pending = (part, pending)
        rows = []
        while chosen:
            row, chosen = chosen
            rows.append(row)
        yield tuple(sorted(rows))


def _by_order(families: Families) -> dict[int, int]:
    counts: list[dict[int, int]] = [{}, {0: 1}, *[{1: 1}] * len(families.leaves)]
    for is_product, (first, *others) in families.compounds:
        total = Counter(counts[first])
        for part in others:
            if is_product:
                before, total = total, Counter()
                for order, number in before.items():
                    total.update({order + more: number * times for more, times in counts[part].items()})
            else:
                total.update(counts[part])
        counts.append(total)
    return dict(sorted(counts[families.root].items()))


def _occurrences(families: Families) -> dict[str, int]:
    sizes = [0, 1, *[1] * len(families.leaves)]
    for is_product, parts in families.compounds:
        sizes.append((math.prod if is_product else sum)(map(sizes.__getitem__, parts)))
    uses = [0] * len(sizes)  # in how many sets of the root each set of a family takes part
    uses[families.root] = 1
    for family in range(len(sizes) - 1, families.first_compound - 1, -1):
        is_product, parts = families.compounds[family - families.first_compound]
        for part in parts:
            uses[part] += uses[family] * (sizes[family] // sizes[part] if is_product else 1)
    return {leaf.name: uses[number] for number, leaf in enumerate(families.leaves, 2)}
