"""Two lines like Kern River's phase 1, and a grid over their set points."""

import numpy as np

from pipewarden.engine.maintenance import Piece
from pipewarden.engine.operations import Limits, Line, Operation
from pipewarden.engine.operations._search import _kept, _Search
from tests.support.segments import segment

KERN_RIVER = {
    "outside_diameter_mm": 965.2,
    "smys_mpa": 448,
    "maop_mpa": 9.2,
    "hydrotest_pressure_mpa": 11.5,
    "age_years": 34,
    "pressure_mpa": 6.1,
    "temperature_c": 20,
    "gas_velocity_m_s": 3,
    "co2_mol_percent": 0.56,
    "h2s_mol_percent": 0.61,
    "wetting_fraction": 0.1,
    "chloride_ppm": 2_000,
    "sand_kg_s": 0.001,
}


def line(name, zones=17, length_m=165_050, **changes):
    own = segment(length_m=length_m / zones, **KERN_RIVER | changes)
    pieces = [[Piece(name=f"{name} {n}", run=name, segment=own)] for n in range(zones)]
    return Line(name=name, zones=pieces, discharge_mpa=6.1, flow_sm3_s=135, loss=0.05)


def kern_river(zones=17, **limits):
    """The second line is given a thinner wall, so that the two are not run alike."""
    lines = [line("1a", zones, wall_thickness_mm=25.4), line("1b", zones, wall_thickness_mm=15.9)]
    usual = {"demand_sm3_s": 300, "market_sm3_s": 520, "suction_mpa": 5.0, "delivery_mpa": 5.0}
    return Operation(lines=lines, limits=Limits(**usual | limits))


def grid_objectives(operation, count):
    """Of the feasible points among `count` pressures and flows a line, each through the whole chain."""
    search = _Search(operation)
    for ledger in search.ledgers:
        for pressure_mpa in np.linspace(operation.limits.delivery_mpa, ledger.line.highest_mpa, count):
            for flow_sm3_s in np.linspace(*ledger.box[1], count):
                ledger.add(pressure_mpa, flow_sm3_s)
    _, objectives, constraints = search.known()
    return objectives[_kept(constraints)]
