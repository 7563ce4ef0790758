"""`pipewarden verify`: published cases beside what the engine computes."""

import json
from dataclasses import asdict

import click

from ._options import json_option

__all__ = ["verify"]


@click.command()
@json_option
def verify(as_json: bool) -> None:
    """Recompute published cases and other programs' results.

    Each line is a table, shown by its row that differs most. Fails if one is outside its tolerance.
    """
    from pipewarden import verification

    cases, others = verification.cases(), verification.not_reproduced()
    if as_json:
        click.echo(
            json.dumps({"cases": list(map(asdict, cases)), "not_reproduced": list(map(asdict, others))})
        )
    else:
        click.echo(
            f"{'Case':<44}{'Rows':>5}{'Published':>12}{'Computed':>12}{'Differs':>10}"
            f"{'Allowed':>10}  Agrees  Source"
        )
        for case in cases:
            differs, allowed = (
                f"{size:.2g}" if case.absolute else f"{100 * size:.2g} %"
                for size in (case.difference, case.tolerance)
            )
            click.echo(
                f"{case.name:<44}{case.rows:>5}{case.published:>12.6g}{case.computed:>12.6g}{differs:>10}"
                f"{allowed:>10}  {'yes' if case.agrees else 'NO':<8}{case.source}"
            )
        click.echo("\nNot reproduced")
        for each in others:
            click.echo(
                f"  {each.name}: published {each.published:g}, computed {each.computed:.3g}. {each.reason}"
            )
    if failed := [case.name for case in cases if not case.agrees]:
        raise click.ClickException(f"Outside the tolerance: {'; '.join(failed)}.")
