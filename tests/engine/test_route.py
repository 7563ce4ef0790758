import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipewarden.engine.errors import InputError
from pipewarden.engine.route import Route, chain_routes


def line(*points):
    return Route.from_coordinates(points)


def test_length_is_geodesic_on_wgs84():
    # The meridian quadrant of WGS 84 is 10,001,965.729 m (NIMA TR8350.2).
    assert line((10, 0), (10, 45), (10, 90)).end_m == pytest.approx(10_001_965.729, abs=0.002)


def test_a_route_may_cross_the_antimeridian():
    route = line((179.9, 0), (-179.9, 0))
    assert route.end_m == pytest.approx(0.2 * 111_319.49, abs=0.01)
    assert route.snap(-179.95, 0.01).measure_m == pytest.approx(0.75 * route.end_m, abs=0.01)
    assert route.cut(0, route.end_m)[[0, -1], 0] == pytest.approx([179.9, 180.1])


def test_the_measure_need_not_be_the_map_distance():
    route = Route(np.array([(0.0, 0), (1, 0), (2, 0)]), np.array([500.0, 600, 1600]))
    assert route.positions([550, 1100, 9999])[:, 0] == pytest.approx([0.5, 1.5, 2])
    assert route.reversed().measures_m.tolist() == [500, 1500, 1600]
    with pytest.raises(InputError, match="must rise"):
        Route(route.lon_lat_deg, np.array([0.0, 2, 1]))


@given(st.integers(0, 10**6), st.floats(0, 1))
def test_a_position_snaps_back_to_its_measure(seed, share):
    random = np.random.default_rng(seed)
    start = random.uniform((-170, -70), (170, 70))
    route = line(*start + np.cumsum(random.uniform((0.001, -0.3), (0.5, 0.3), (6, 2)), axis=0))
    snap = route.snap(*route.positions(share * route.end_m)[0])
    assert (snap.measure_m, snap.offset_m) == pytest.approx((share * route.end_m, 0), abs=0.01)


def test_chains_stop_at_junctions_and_gaps():
    west, east, spur = line((0, 0), (1, 0)), line((1, 0), (2, 0)), line((1, 0), (1, 1))
    assert chain_routes([east, west]) == [[(1, False), (0, False)]]
    assert len(chain_routes([west, east, spur])) == 3
    assert len(chain_routes([west, line((1.0001, 0), (2, 0))])) == 2


def test_a_ring_is_one_chain():
    ring = [line((0, 0), (1, 0)), line((1, 0), (1, 1)), line((1, 1), (0, 0))]
    assert chain_routes(ring) == [[(0, False), (1, False), (2, False)]]


@given(st.permutations(range(7)), st.sets(st.integers(0, 6), max_size=3))
def test_shuffled_and_flipped_pieces_chain_back_in_order(order, flipped):
    pieces = [line(*[(place, 0), (place + 1, 0)][:: -1 if place in flipped else 1]) for place in order]
    [chain] = chain_routes(pieces)
    assert [(order[index], backwards) for index, backwards in chain] == [(p, p in flipped) for p in range(7)]
