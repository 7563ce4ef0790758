"""What must hold for any pipe."""

from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipewarden.engine.parameters import with_values
from pipewarden.engine.prognosis import (
    Cycles,
    ModelParameters,
    Reading,
    Side,
    Site,
    Soil,
    Work,
    WorkKind,
    forecast_zone,
)
from pipewarden.engine.strength import Method
from tests.support.segments import segment

pytestmark = pytest.mark.filterwarnings("error")

PARAMETERS = st.fixed_dictionaries(
    {
        "strength.method": st.sampled_from([method.value for method in Method]),
        "uniform.model": st.sampled_from(["two-stage", "norsok"]),
        "scenario.hold_days": st.sampled_from([1, 365]),
    }
).map(lambda values: with_values(ModelParameters(), values))
WORK = st.lists(st.builds(Work, kind=st.sampled_from(WorkKind), at_years=st.floats(-40, 25)), max_size=2)


@st.composite
def pipes(draw):
    diameter_mm, wall_mm, smys_mpa = (
        draw(st.floats(150, 1200)),
        draw(st.floats(4, 26)),
        draw(st.floats(240, 550)),
    )
    return segment(
        length_m=draw(st.floats(1, 2000)),
        outside_diameter_mm=diameter_mm,
        wall_thickness_mm=wall_mm,
        smys_mpa=smys_mpa,
        maop_mpa=min(draw(st.floats(0.2, 0.72)) * 2 * wall_mm * smys_mpa / diameter_mm, 20),
        age_years=draw(st.floats(0, 90)),
        coating=draw(st.sampled_from(["bare", "coal_tar", "fbe"])),
        coating_life_years=draw(st.floats(0, 25)),
        pipe_to_soil_potential_v=draw(st.floats(-1.3, -0.5)),
        soil=Soil(kind=draw(st.sampled_from(["mixed", "clay", "clay_loam"])), ph=draw(st.floats(4, 9))),
        wetting_fraction=draw(st.sampled_from([0, 0.02, 0.1, 1])),
        temperature_c=draw(st.floats(-20, 90)),
        gas_velocity_m_s=draw(st.floats(0, 25)),
        co2_mol_percent=draw(st.floats(0, 10)),
        h2s_mol_percent=draw(st.sampled_from([0, 1e-4, 1])),
        sand_kg_s=draw(st.sampled_from([0, 0.01])),
        bend_radius_diameters=draw(st.sampled_from([None, 3])),
        cycles=draw(st.sampled_from([(), (Cycles(range_mpa=1, per_year=365),)])),
        work=tuple(draw(WORK)),
    )


@st.composite
def measured_pipes(draw):
    pipe = draw(pipes())
    depths = st.floats(-0.1, 1).map(lambda share: share * pipe.pipe.wall_thickness_mm)
    reading = st.builds(Reading, at_years=st.floats(-15, 0), value=depths, error=st.floats(0.01, 1.5))
    side, on_defect = draw(
        st.sampled_from([(Side.INTERNAL, False), (Side.INTERNAL, True), (Side.EXTERNAL, True)])
    )
    site = Site(
        name="Place", side=side, on_defect=on_defect, depths=tuple(draw(st.lists(reading, max_size=3)))
    )
    return replace(pipe, sites=(site,))


@settings(max_examples=80)
@given(measured_pipes(), PARAMETERS)
def test_cumulative_failure_never_falls_with_time(pipe, parameters):
    zone = forecast_zone([pipe], parameters=parameters)
    [result] = zone.segments
    for curve in (
        result.cumulative_probability,
        result.cumulative_leak_probability,
        result.cumulative_burst_probability,
    ):
        assert curve[0] == 0
        assert np.all(np.diff(curve) >= 0)
        assert curve[-1] <= 1
    for field in fields(result):
        if isinstance(curve := getattr(result, field.name), np.ndarray):
            assert np.all(np.isfinite(curve) & (curve >= 0)), field.name
    assert -np.expm1(-zone.cumulative_hazard) == pytest.approx(
        result.cumulative_probability, rel=1e-6, abs=1e-14
    )


@settings(max_examples=80)
@given(pipes(), PARAMETERS, st.floats(1.01, 1.6))
def test_cumulative_failure_never_falls_with_a_thinner_wall(thin, parameters, factor):
    thick = replace(thin, pipe=replace(thin.pipe, wall_thickness_mm=factor * thin.pipe.wall_thickness_mm))
    worse, better = (forecast_zone([each], parameters=parameters).segments[0] for each in (thin, thick))
    assert np.all(worse.cumulative_probability >= better.cumulative_probability * (1 - 1e-9) - 1e-15)


@settings(max_examples=30)
@given(measured_pipes(), pipes(), st.lists(st.floats(0.01, 1), min_size=2, max_size=6))
def test_splitting_a_segment_changes_nothing(whole, neighbour, shares):
    parts = [
        replace(whole, length_m=whole.length_m * share / sum(shares), sites=() if index else whole.sites)
        for index, share in enumerate(shares)
    ]
    before, after = forecast_zone([whole, neighbour]), forecast_zone([*parts, neighbour])
    assert after.cumulative_hazard == pytest.approx(before.cumulative_hazard, rel=1e-9, abs=1e-20)
    totals = [sum(each.failures_per_year for each in zone.segments) for zone in (before, after)]
    assert totals[1] == pytest.approx(totals[0], rel=1e-9, abs=1e-20)
    assert after.segments[0].rate_per_km_year == pytest.approx(
        before.segments[0].rate_per_km_year, rel=1e-9, abs=1e-20
    )
