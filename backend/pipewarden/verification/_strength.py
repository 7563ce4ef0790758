"""Remaining strength. The tables are in inches and psi, except DNV's."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from pipewarden.engine import strength
from pipewarden.engine.strength import Method, Section
from pipewarden.verification._cases import Case, Row, Table

_MM, _MPA = 25.4, 0.006894757293168  # in an inch, and in a psi


def _section(row: Row, smys_psi: float) -> Section:
    return Section(
        outside_diameter_mm=row["D_in"] * _MM,
        wall_thickness_mm=row["t_in"] * _MM,
        smys_mpa=smys_psi * _MPA,
        smts_mpa=row["uts_psi"] * _MPA if "uts_psi" in row else None,
    )


def _size(row: Row) -> dict[str, float]:
    return {"depth_mm": row["depth_in"] * _MM, "length_mm": row["length_in"] * _MM}


def _burst_psi(method: Method, pcorrc_constant: float, row: Row) -> float:
    section = _section(row, row["smys_psi"])
    return (
        float(strength.burst_pressure_mpa(section, method, pcorrc_constant=pcorrc_constant, **_size(row)))
        / _MPA
    )


def _screened(name: str, unit: float, row: Row) -> float:
    section = _section(row, row["smys_psi"])
    result = strength.b31g_1991(
        section, maop_mpa=row["maop_psi"] * _MPA, design_factor=row["design_factor"], **_size(row)
    )
    return float(getattr(result, name) / unit)


def _dnv_mpa(row: Row) -> float:
    tensile_mpa, wall_mm = row["fu_MPa"], row["t_mm"]
    section = Section(
        outside_diameter_mm=row["D_mm"], wall_thickness_mm=wall_mm, smys_mpa=tensile_mpa, smts_mpa=tensile_mpa
    )
    factors = strength.dnv_factors(
        row["safety_class"], sizing_error=row["std_d_over_t"], absolute_sizing=row["sizing"] == "absolute"
    )
    return float(
        strength.dnv_allowed_pressure_mpa(
            section, factors, depth_mm=row["d_over_t"] * wall_mm, length_mm=row["length_mm"]
        )
    )


def _effective_area_psi(row: Row) -> float:
    depths_mm = np.array(row["depths_in"].split(), dtype=float) * _MM
    positions_mm = np.arange(len(depths_mm)) * row["step_in"] * _MM
    section = _section(row, row["flow_stress_psi"] - 10_000)
    return (
        strength.effective_area(section, positions_mm=positions_mm, depths_mm=depths_mm).burst_pressure_mpa
        / _MPA
    )


def cases() -> Iterator[Case]:
    # The formulas agree to 5e-8, and the table rounds to eight digits, which adds as much again.
    grid = Table("burst_pressure_grid", "pipenostics")
    for name, column, method, constant in [
        ("Original B31G", "peer_b31g_psi", Method.B31G, 0),
        ("Modified B31G, 1.1 SMYS", "peer_modb31g_flow1p1smys_psi", Method.MODIFIED_B31G_SCALED, 0),
        ("Modified B31G, SMYS + 10 ksi", "own_modb31g_flow_smys_plus10ksi_psi", Method.MODIFIED_B31G, 0),
        ("DNV-RP-F101", "peer_dnv_psi", Method.DNV, 0),
        ("PCORRC, c = 0.16", "peer_pcorrc_c0p16_psi", Method.PCORRC, 0.16),
        ("PCORRC, c = 0.157", "own_pcorrc_c0p157_psi", Method.PCORRC, 0.157),
        ("Shell-92", "peer_shell92_psi", Method.SHELL_92, 0),
    ]:
        yield grid.compare(f"{name}: burst, psi", column, partial(_burst_psi, method, constant), 1e-7)

    program = Table("b31g_1991_crvl", "B31G-1991 Appendix A, as pipenostics ships it")
    for name, column, field, unit, tolerance in [
        ("design pressure, psi", "design_pressure_psi", "design_pressure_mpa", _MPA, 1e-9),
        ("safe pressure, psi", "safe_pressure_psi", "safe_pressure_mpa", _MPA, 1e-9),
        ("allowed depth, in", "allowed_depth_in", "allowed_depth_mm", _MM, 0.002),
        ("allowed length, in", "allowed_length_in", "allowed_length_mm", _MM, 0.01),
    ]:
        yield program.compare(
            f"B31G-1991: {name}", column, partial(_screened, field, unit), tolerance, absolute=True
        )

    factored = Table("dnv_f101_part_a", "corrosion-analyser")
    yield factored.compare("DNV-RP-F101 with safety factors, MPa", "peer_p_corr_MPa", _dnv_mpa, 1e-6)
    yield Table("effective_area_own", "").compare(
        "Effective area: burst, psi", "own_pf_psi", _effective_area_psi, 1e-6
    )
