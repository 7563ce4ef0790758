"""Boolean logic as a graph of numbered nodes, each made after its inputs.

A literal is twice a node's number, plus one if it is negated. Node 0 is false. An AND is stored as a
negated OR of negated inputs, so that each rule is written once.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from enum import Enum, auto

FALSE, TRUE = 0, 1


class Kind(Enum):
    LEAF = auto()
    ANY = auto()
    AT_LEAST = auto()
    ODD = auto()


class Graph:
    def __init__(self) -> None:
        self.kinds: list[Kind] = [Kind.LEAF]
        self.inputs: list[tuple[int, ...]] = [()]
        self.minimums: dict[int, int] = {}
        self._known: dict[tuple[Kind, int, tuple[int, ...]], int] = {}

    def add(self, kind: Kind, inputs: Iterable[int] = ()) -> int:
        self.kinds.append(kind)
        self.inputs.append(tuple(inputs))
        return 2 * len(self.kinds) - 2

    def any_of(self, literals: Iterable[int]) -> int:
        distinct = dict.fromkeys(literals)
        distinct.pop(FALSE, None)
        if TRUE in distinct or any(literal ^ 1 in distinct for literal in distinct):
            return TRUE
        if len(distinct) < 2:
            return next(iter(distinct), FALSE)
        return self._gate(Kind.ANY, list(distinct))

    def all_of(self, literals: Iterable[int]) -> int:
        return self.any_of(literal ^ 1 for literal in literals) ^ 1

    def at_least(self, minimum: int, literals: Sequence[int]) -> int:
        minimum -= literals.count(TRUE)
        open_ones = [literal for literal in literals if literal > TRUE]
        if not 0 < minimum <= len(open_ones):
            return TRUE if minimum <= 0 else FALSE
        if minimum in (1, len(open_ones)):
            return self.any_of(open_ones) if minimum == 1 else self.all_of(open_ones)
        return self._gate(Kind.AT_LEAST, open_ones, minimum)

    def odd(self, literals: Sequence[int]) -> int:
        negated = sum(literals) & 1
        counts = Counter(literal & ~1 for literal in literals if literal > TRUE)
        left = [literal for literal, count in counts.items() if count & 1]
        return (self._gate(Kind.ODD, left) if len(left) > 1 else next(iter(left), FALSE)) ^ negated

    def _gate(self, kind: Kind, inputs: list[int], minimum: int = 0) -> int:
        key = (kind, minimum, tuple(sorted(inputs)))
        if key not in self._known:
            self._known[key] = self.add(kind, inputs)
            if minimum:
                self.minimums[self._known[key] >> 1] = minimum
        return self._known[key]

    def parent_counts(self, roots: Iterable[int]) -> Counter[int]:
        """Of the nodes that the roots reach. Being a root counts as having a parent."""
        counts: Counter[int] = Counter()
        pending = list(roots)
        while pending:
            node = pending.pop() >> 1
            counts[node] += 1
            if counts[node] == 1:
                pending += self.inputs[node]
        return counts

    def flatten(self, roots: Sequence[int]) -> None:
        """Merges each OR that has one parent, itself an OR, into that parent."""
        parents = self.parent_counts(roots)
        merged: set[int] = set()
        for node in sorted(parents, reverse=True):
            if self.kinds[node] is not Kind.ANY or node in merged:
                continue
            inputs: dict[int, None] = {}
            pending = list(self.inputs[node][::-1])
            while pending:
                literal = pending.pop()
                below = literal >> 1
                if not literal & 1 and self.kinds[below] is Kind.ANY and parents[below] == 1:
                    merged.add(below)
                    pending += self.inputs[below][::-1]
                else:
                    inputs[literal] = None
            self.inputs[node] = tuple(inputs)
