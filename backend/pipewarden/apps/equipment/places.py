"""The places of a network, ranked by centrality."""

from collections import defaultdict
from typing import Any

from pipewarden.apps.common.caching import cached
from pipewarden.apps.common.hashing import fingerprint
from pipewarden.apps.equipment import states
from pipewarden.apps.equipment.models import DegradationLink
from pipewarden.apps.network.models import Network
from pipewarden.engine.topology import topology


def ranked(network: Network) -> list[dict[str, Any]]:
    names = dict(network.pipelines.values_list("pk", "name"))
    units = list(
        states.units().filter(pipeline__network=network).values_list("pk", "name", "pipeline", "measure_m")
    )
    links = list(
        DegradationLink.objects.filter(source__pipeline__network=network).values_list("source", "target")
    )
    # A route never changes, so its id stands for it.
    key = fingerprint([network.created_at, list(names.items()), units, links])
    return cached(f"centrality:{key}", lambda: _compute(network, names, units, links), seconds=86_400)


def _compute(
    network: Network,
    names: dict[int, str],
    units: list[tuple[int, str, int, float]],
    links: list[tuple[int, int]],
) -> list[dict[str, Any]]:
    from pipewarden.engine.centrality import centrality

    lines = network.pipelines.filter(pk__in=names).only("network", "line", "measures_m")
    routes = {line.pk: line.route for line in lines.iterator()}
    spots = {pk: (line, measure_m) for pk, _, line, measure_m in units if line in routes}
    graph = topology(routes, list(spots.values()))
    node_of = {pk: graph.node_of[spot] for pk, spot in spots.items()}
    linked = [
        (node_of[source], node_of[target]) for source, target in links if {source, target} <= node_of.keys()
    ]
    scores = centrality(len(graph.nodes), [*graph.edges, *linked])
    units_at = defaultdict(list)
    for pk, name, _, _ in units:
        units_at[node_of.get(pk)].append(name)
    found = []
    for number, ((line, measure_m), *others) in enumerate(graph.nodes):
        joined = [names[pk] for pk in dict.fromkeys((line, *(other for other, _ in others)))]
        end = "Start" if measure_m == routes[line].start_m else "End"
        plain = f"Junction of {' and '.join(joined[:3])}" if len(joined) > 1 else f"{end} of {joined[0]}"
        lon_deg, lat_deg = routes[line].positions(measure_m)[0].tolist()
        found.append(
            {"name": ", ".join(units_at[number]) or plain, "pipeline": line, "measure_m": measure_m}
            | {"lon_deg": lon_deg, "lat_deg": lat_deg}
            | {measure: float(values[number]) for measure, values in vars(scores).items()}
        )
    return found
