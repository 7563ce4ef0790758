"""The gas's compressibility, and the flow equations."""

from collections.abc import Iterator
from functools import partial

from pipewarden.engine import gas
from pipewarden.verification._cases import Case, Row, Table


def _z(row: Row) -> float:
    return float(
        gas.compressibility(absolute_mpa=row["P_bara"] / 10, temperature_c=row["T_C"], gravity=row["sg"])
    )


def _line(row: Row) -> dict[str, float]:
    return {
        "inlet_absolute_mpa": row["P1_Pa"] / 1e6,
        "outlet_absolute_mpa": row["P2_Pa"] / 1e6,
        "length_m": row["L_m"],
        "bore_m": row["D_m"],
        "temperature_c": row["T_K"] - 273.15,
        "gravity": row["SG"],
        "z": row["Z"],
    }


def _standard_flow(equation: gas.FlowEquation, row: Row) -> float:
    return gas.standard_flow_sm3_s(equation, efficiency=row["efficiency"], **_line(row))


def cases() -> Iterator[Case]:
    z = Table("gas_z", "pyrestoolbox")
    yield z.compare("Z by Dranchuk and Abou-Kassem", "peer_Z_DAK", _z, 5e-7)
    yield z.compare("Z against GERG-2008", "peer_Z_GERG2008", _z, 0.007, source="pyaga8")
    flow = Table("gas_flow", "fluids")
    yield flow.compare(
        "Isothermal flow, kg/s",
        "peer_isothermal_kg_s",
        lambda row: gas.isothermal_flow_kg_s(friction=row["f_darcy"], **_line(row)),
        1e-6,
    )
    for name, column, equation in [
        ("Weymouth", "peer_weymouth_sm3_s", gas.FlowEquation.WEYMOUTH),
        ("Panhandle A", "peer_panhandleA_sm3_s", gas.FlowEquation.PANHANDLE_A),
        ("Panhandle B", "peer_panhandleB_sm3_s", gas.FlowEquation.PANHANDLE_B),
    ]:
        yield flow.compare(f"{name} flow, Sm³/s", column, partial(_standard_flow, equation), 1e-6)
