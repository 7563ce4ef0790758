"""`pipewarden pomdp`: solves a model in the standard `.pomdp` format."""

import json
import math
from pathlib import Path
from typing import Any

import click

from ._options import json_option
from ._report import explained, file_argument_type, load, print_facts, print_table

__all__ = ["pomdp"]


@click.command()
@click.argument("file", type=file_argument_type)
@click.option(
    "--seconds", type=click.FloatRange(0), default=10, show_default=True, help="To search for, at most."
)
@click.option(
    "--gap",
    type=click.FloatRange(0),
    default=0.001,
    show_default=True,
    help="Stop when the bounds are this near.",
)
@click.option(
    "--grid", type=int, metavar="DIVISIONS", help="Instead, give each action's share of a grid of beliefs."
)
@click.option(
    "--horizon", type=int, default=1, show_default=True, help="The steps that the grid looks ahead."
)
@json_option
def pomdp(file: Path, seconds: float, gap: float, grid: int | None, horizon: int, as_json: bool) -> None:
    """Bound the best value of the POMDP in FILE, from its starting belief.

    Values are rewards: a file of costs gives their negative. The first run compiles, and takes longer.
    """
    from pipewarden.engine.pomdp import Solver, belief_grid, solve_on_grid
    from pipewarden.formats.pomdp import read_pomdp

    if not math.isfinite(seconds + gap):
        raise click.UsageError("--seconds and --gap must be numbers.")
    with explained(file):
        model = read_pomdp(load(file)[file.name])
        names, found = model.action_names, dict[str, Any](states=len(model.start))
        if grid is None:
            solver = Solver(model)
            lower, upper = solver.improve(gap=gap, seconds=seconds)
            lowers, uppers = solver.action_bounds()
            found |= {"lower": lower, "upper": upper, "action": names[int(lowers.argmax())]}
            rows = [
                {"action": a, "lower": low, "upper": max(low, high)}
                for a, low, high in zip(names, lowers, uppers, strict=True)
            ]
        else:
            chosen = solve_on_grid(model, belief_grid(len(model.start), grid), horizon)[1]
            found["beliefs"] = len(chosen)
            rows = [{"action": name, "share": (chosen == action).mean()} for action, name in enumerate(names)]
    if as_json:
        click.echo(json.dumps(found | {"actions": rows}))
        return
    print_facts(
        (name.capitalize(), f"{value:.4f}" if isinstance(value, float) else value)
        for name, value in found.items()
    )
    print_table(
        map(str.capitalize, rows[0]),
        [[cell if isinstance(cell, str) else f"{cell:.4f}" for cell in row.values()] for row in rows],
    )
