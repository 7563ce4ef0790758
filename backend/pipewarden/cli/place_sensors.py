"""`pipewarden place-sensors`: the best layout for detection matrices in a file."""

import json
from dataclasses import replace
from pathlib import Path

import click

from ._options import json_option
from ._report import explained, file_argument_type, load, print_facts, print_table, print_warnings

__all__ = ["place_sensors"]


@click.command("place-sensors")
@click.argument("file", type=file_argument_type)
@click.option("--budget", type=float, help="In place of the file's.")
@click.option(
    "--cost-weight", type=float, default=0, show_default=True, help="Against detection's one less this."
)
@json_option
def place_sensors(file: Path, budget: float | None, cost_weight: float, as_json: bool) -> None:
    """Choose sensors for the problem in FILE, with a bound on the best layout.

    FILE is JSON: a budget, and sensor_types that each have a name, a cost and detection[damage][node]. Nodes
    count from 0.
    """
    from pipewarden.engine.sensors import solve
    from pipewarden.formats.sensor_problem import read_sensor_problem

    with explained(file):
        problem, names = read_sensor_problem(load(file)[file.name])
        problem = replace(
            problem, budget=problem.budget if budget is None else budget, cost_weight=cost_weight
        )
        layout = solve(problem)
    warnings, count = [], len(problem.costs) // len(names)
    if not problem.detection.nnz:
        warnings.append("There is no damage that a sensor could detect, so none is placed.")
    elif problem.budget < problem.costs.min():
        warnings.append(
            f"A budget of {problem.budget:,.15g} buys no sensor: the cheapest costs "
            f"{problem.costs.min():,.15g}."
        )
    placed = sorted((option % count, names[option // count]) for option in layout.options.tolist())
    figures = {name: getattr(layout, name) for name in ("detection", "cost", "bound", "gap")}
    if as_json:
        click.echo(
            json.dumps(
                figures
                | {"sensors": [{"type": name, "node": node} for node, name in placed], "warnings": warnings}
            )
        )
        return
    print_facts(
        (name.capitalize(), f"{value:,.2f}" if name == "cost" else f"{value:.5f}")
        for name, value in figures.items()
    )
    print_table(("Node", "Type"), [(str(node), name) for node, name in placed])
    print_warnings(warnings)
