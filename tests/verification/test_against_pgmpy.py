"""The filter against pgmpy's variable elimination on the exported, unrolled network."""

import numpy as np
import pytest

from pipewarden.engine.bayesnet import DynamicNetwork, Node, filter_networks
from pipewarden.engine.errors import InputError
from pipewarden.engine.prognosis import (
    Cycles,
    ModelParameters,
    Reading,
    Scenario,
    Side,
    Site,
    Work,
    defect_network,
    forecast_zone,
)
from tests.support.pgmpy_peer import posterior, unrolled
from tests.support.segments import segment

# Conditions that hold for a year, so that every node has weight on all its states.
PARAMETERS = ModelParameters(scenario=Scenario(hold_days=365))
PROBE = Site(
    name="Probe", side=Side.INTERNAL, on_defect=False, rates=(Reading(at_years=-1, value=0.04, error=0.01),)
)
SEGMENT = segment(
    wetting_fraction=0.1,
    h2s_mol_percent=0.01,
    sand_kg_s=0.01,
    cycles=(Cycles(range_mpa=2, per_year=365),),
    sites=(PROBE,),
)
EVIDENCE = {"survived": "yes", "measured": "yes", "depth_3": "to_30", "burst_10": "no", "curve_20": "high"}


@pytest.fixture(scope="module", params=Side)
def pair(request):
    built = defect_network([SEGMENT], 0, request.param, parameters=PARAMETERS)
    return built, unrolled(built.network)


@pytest.mark.parametrize("has_evidence", [False, True])
def test_the_filter_equals_variable_elimination(pair, has_evidence):
    built, peer = pair
    nodes = built.network.nodes
    # Outside, nothing was measured and the curve is certain.
    possible = EVIDENCE.keys() - (set() if "measured" in nodes else {"measured", "curve_20"})
    evidence = {name: EVIDENCE[name] for name in possible if has_evidence}
    asked = [
        "multiplier",
        *(f"{name}_{year}" for year in (0, 1, 5, 12, 30) for name in ("depth", "failed")),
        "growth_20",
    ]
    ours = filter_networks([built.network], asked, evidence)
    for name in asked:
        so_far = {
            n: state for n, state in evidence.items() if (built.year_of(n) or 0) <= (built.year_of(name) or 0)
        }
        # Relative, since 1e-9 would otherwise be all of a small probability.
        assert ours[name][0] == pytest.approx(posterior(peer, nodes[name], so_far), rel=1e-9, abs=1e-18)


def test_the_graph_on_screen_equals_it_too(pair):
    built, peer = pair
    supposed = {"depth_4": "to_60"}
    for name, ours in built.posteriors(4, supposed).items():
        if name not in built.evidence | supposed:
            theirs = posterior(peer, built.network.nodes[name], built.evidence | supposed)
            assert ours == pytest.approx(theirs, rel=1e-9, abs=1e-18)


def test_networks_filtered_together_get_their_own_answers():
    networks = [defect_network([segment(wall_thickness_mm=mm)], 0, Side.EXTERNAL).network for mm in (8, 12)]
    together = filter_networks(networks, ["failed_30"], {"depth_2": "to_20"})["failed_30"]
    for network, row in zip(networks, together, strict=True):
        assert row == pytest.approx(
            filter_networks([network], ["failed_30"], {"depth_2": "to_20"})["failed_30"][0]
        )
    assert together[0, 1] > 1.5 * together[1, 1]


def test_a_chain_that_fails_a_tenth_each_step():
    def step(year):
        table = np.array([[0.9, 0.1], [0, 1]]) if year else np.array([0.9, 0.1])
        return [
            Node(
                name=f"x{year}", states=("ok", "failed"), parents=(f"x{year - 1}",) * bool(year), table=table
            )
        ]

    chain = DynamicNetwork([step(year) for year in range(4)])
    found = filter_networks([chain], chain.nodes)
    assert [found[name][0, 1] for name in chain.nodes] == pytest.approx([0.1, 0.19, 0.271, 0.3439])
    with pytest.raises(InputError, match="impossible"):
        filter_networks([chain], ["x3"], {"x0": "failed", "x2": "ok"})


@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize(
    "given",
    [
        {},
        {"wall_thickness_mm": 14},
        {"wetting_fraction": 0.06, "work": (Work(kind="inhibitor", at_years=0, every_days=30),)},
    ],
)
def test_the_discrete_network_tells_the_same_story_as_the_forecast(side, given):
    built = defect_network([segment(**given)], 0, side)
    failed = filter_networks([built.network], ["failed_0", "failed_30"], built.evidence)
    per_km = 10 * (failed["failed_30"][0, 1] - failed["failed_0"][0, 1])
    rates = getattr(forecast_zone([segment(**given)]).segments[0], f"{side}_rate_per_km_year")
    assert per_km == pytest.approx(rates[:30].sum(), rel=0.25)
