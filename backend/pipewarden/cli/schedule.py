"""`pipewarden schedule`: compares maintenance policies on the test bench."""

import json
from dataclasses import asdict, replace
from typing import Any

import click

from ._options import json_option
from ._report import explained, print_table, progress

__all__ = ["schedule"]

_ACTIONS = ("inhibitor", "coating", "pigging", "replacement")
_PUBLISHED_SAVINGS = {"paper": 58, "kern-river": 75}


def _thresholds(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, float]:
    found = {}
    for text in texts:
        action, _, percent = text.lower().partition("=")
        try:
            found[_ACTIONS[_ACTIONS.index(action.strip())]] = float(percent.strip(" %")) / 100
        except ValueError:
            raise click.BadParameter(f"write one such as coating=60, for {', '.join(_ACTIONS)}") from None
    return found


@click.command()
@click.option("--case", type=click.Choice(list(_PUBLISHED_SAVINGS)), default="paper", show_default=True)
@click.option("--episodes", type=int, default=10_000, show_default=True, help="Fresh ones for each policy.")
@click.option("--seed", type=int, default=0, show_default=True)
@click.option(
    "--threshold",
    "depths",
    multiple=True,
    callback=_thresholds,
    metavar="ACTION=PERCENT",
    help="Adds your own policy: from this depth of the wall, take this action. Repeatable.",
)
@click.option("--sensitivity", is_flag=True, help="Also run the paper's five sensitivity scenarios.")
@json_option
def schedule(
    case: str, episodes: int, seed: int, depths: dict[str, float], sensitivity: bool, as_json: bool
) -> None:
    """Compare learned, periodic and optimal maintenance on the test bench.

    Costs are in USD 10,000 a month, with failures priced in. The first run compiles, and takes longer.
    """
    from pipewarden.engine.bench import CASES, SCENARIOS, Action, compare_policies

    own = {Action[name.upper()]: depth for name, depth in depths.items()}
    with explained(), progress() as report:
        options: dict[str, Any] = {"episodes": episodes, "seed": seed, "thresholds": own, "report": report}
        found = asdict(compare_policies(CASES[case], **options))
        found["sensitivity"] = [
            {"name": name, "policies": compare_policies(replace(CASES[case], **changes), **options).policies}
            for name, changes in (SCENARIOS.items() if sensitivity else ())
        ]
    del found["timelines"]
    if as_json:
        click.echo(json.dumps(found))
        return
    click.echo(f"{episodes:,} fresh episodes. Costs are USD 10,000 a month; ranges are 95 % intervals.")
    _print("Policy", found["policies"])
    click.echo()
    for row in found["policies"]:
        click.echo(f"{row['name']}: {row['description']}")
    click.echo(f"The optimum's discretisation error is {found['optimum']['discretisation_error']:.2g}.")
    _print("Published", found["published_periodic"])
    _print(f"Paper's agent ({_PUBLISHED_SAVINGS[case]} % published)", found["q_learning_seeds"])
    for scenario in found["sensitivity"]:
        _print(scenario["name"], scenario["policies"])


def _print(title: str, rows: list[dict[str, Any]]) -> None:
    print_table(
        (title, "Monthly cost", "Saving", "Failures (%)", "Months"),
        [
            (
                row["name"],
                f"{row['monthly_cost']:.3f} ±{row['monthly_cost_interval'][1] - row['monthly_cost']:.3f}",
                f"{100 * row['saving']:.0f} %",
                "{:.4g} ({:.4g}-{:.4g})".format(
                    *(round(100 * rate, 2) for rate in (row["failure_rate"], *row["failure_rate_interval"]))
                ),
                f"{row['life_months']:.1f}",
            )
            for row in rows
        ],
    )
