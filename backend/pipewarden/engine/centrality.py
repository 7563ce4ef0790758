"""How central each place is in the graph of a network (Chalgham 4.2). Every edge counts as one step."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import rustworkx

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.errors import InputError

__all__ = ["Centrality", "centrality"]

_MOST_STEPS = 400_000_000  # nodes times edges, summed over the unconnected parts: some seconds


@dataclass(frozen=True, kw_only=True, eq=False)
class Centrality:
    """For each node, from 0 to 1."""

    degree: Array
    closeness: Array  # scaled by the share of nodes that it can reach
    betweenness: Array


def centrality(node_count: int, edges: Iterable[tuple[int, int]]) -> Centrality:
    """Edges have no direction, and several between two nodes count as one."""
    graph: rustworkx.PyGraph[int, None] = rustworkx.PyGraph(multigraph=False)
    graph.add_nodes_from(range(node_count))
    graph.add_edges_from_no_data([edge for edge in edges if edge[0] != edge[1]])
    parts = [graph.subgraph(sorted(nodes)) for nodes in rustworkx.connected_components(graph)]
    if sum(part.num_nodes() * part.num_edges() for part in parts) > _MOST_STEPS:
        raise InputError(
            f"{max(part.num_nodes() for part in parts):,} places are connected to each other, which is too "
            "many to rank by centrality. Put the lines of one system in a network of their own."
        )
    closeness, betweenness, others = np.zeros(node_count), np.zeros(node_count), max(node_count - 1, 1)
    for part in parts:
        nodes, serial = list(part.nodes()), node_count + 1  # threads would not survive a worker's fork
        near = rustworkx.graph_closeness_centrality(part, parallel_threshold=serial)
        paths = rustworkx.graph_betweenness_centrality(part, normalized=False, parallel_threshold=serial)
        closeness[nodes] = floats(list(near.values())) * (len(nodes) - 1) / others
        betweenness[nodes] = floats(list(paths.values())) * 2 / (others * max(others - 1, 1))
    degree = floats([graph.degree(node) for node in range(node_count)]) / others
    return Centrality(degree=degree, closeness=closeness, betweenness=betweenness)
