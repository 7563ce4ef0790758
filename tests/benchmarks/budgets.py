"""Work that runs into a budget and not into the size of a file, for the `limits` benchmark.

Each imports only what it needs, so that the memory is its own.
"""

import random
import tempfile
from contextlib import closing
from itertools import pairwise
from pathlib import Path


def tangle(event_count, pair_count):
    """Random pairs of events: no order of the variables keeps the diagram of their OR small."""
    chance = random.Random(0)
    return [chance.sample(range(event_count), 2) for _ in range(pair_count)]


def _tangled(event_count, pair_count):
    from pipewarden.engine import hcl

    events = {f"e{at}": hcl.Exponential("lognormal(1e-3, 3)") for at in range(event_count)}
    pairs = {
        f"p{at}": hcl.Gate(hcl.GateKind.AND, (f"e{a}", f"e{b}"))
        for at, (a, b) in enumerate(tangle(event_count, pair_count))
    }
    top = {"top": hcl.Gate(hcl.GateKind.OR, tuple(pairs))}
    return hcl.Analysis(hcl.Model(events=events | pairs | top)).fault_tree("top")


def _joint_states(count):
    import numpy as np

    from pipewarden.engine import hcl
    from pipewarden.engine.bayesnet import Node

    names = [f"n{at}" for at in range(count)]
    states, table = ("yes", "no"), np.array([[0.6, 0.4], [0.1, 0.9]])
    nodes = [Node(name=names[0], states=states, table=table[1])]
    nodes += [
        Node(name=name, states=states, parents=(before,), table=table) for before, name in pairwise(names)
    ]
    events = {
        f"{name}{state}": hcl.NetworkState("chain", name, (state,))
        for name in names
        for state in ("yes", "no")
    }
    failed = hcl.Gate(hcl.GateKind.AT_LEAST, tuple(f"{name}yes" for name in names), 2)
    top = hcl.Gate(hcl.GateKind.AND, ("failed", f"{names[-1]}no"))
    model = hcl.Model(
        events=events | {"failed": failed, "top": top}, networks={"chain": hcl.BayesianNetwork(tuple(nodes))}
    )
    hcl.Analysis(model).fault_tree("top").probability(1)


def _spool(size_mb):
    """Offers that much to a spool of 1 MB less."""
    from pipewarden.bridge.spool import Spool

    rows = [{"tag": "PT-101", "time": "2026-01-01T00:00:00Z", "value": 61.8, "quality": "good"}] * 10_000
    with tempfile.TemporaryDirectory() as folder, closing(Spool(Path(folder, "spool"), size_mb - 1)) as spool:
        for _ in range(size_mb * 2**20 // (75 * len(rows))):  # no row is shorter than 75 bytes
            spool.add("PLC", rows)


WORK = {
    "joint states": _joint_states,
    "cut sets": lambda _: _tangled(90, 200).cut_sets(1),
    "samples": lambda count: _tangled(60, 130).sample(range(31), count=count),
    "spool": _spool,
}
