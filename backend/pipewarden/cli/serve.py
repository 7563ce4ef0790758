"""`pipewarden serve`: one role, against outside PostgreSQL and Redis."""

import os

import click

__all__ = ["serve"]

# Repeated from the jobs app, so that --help need not load Django.
_QUEUES = ("short", "long")


@click.group(no_args_is_help=False)
def serve() -> None:
    """Run one role against outside services.

    Every role needs the same DATABASE_URL, REDIS_URL and PIPEWARDEN_SECRET_KEY. They share no files.
    """


@serve.command()
def migrate() -> None:
    """Create or upgrade the tables, and exit.

    With PIPEWARDEN_ADMIN_PASSWORD, a database without users gets the user `admin`.
    """
    from ._launcher import roles

    has_users = roles.migrate()
    click.echo("The database is up to date.")
    if not has_users:
        click.echo("It has no user. Set PIPEWARDEN_ADMIN_PASSWORD and run this again.", err=True)


@serve.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="Address to listen on.")
@click.option("--port", type=click.IntRange(1, 65535), default=8000, show_default=True)
@click.option("--processes", type=click.IntRange(1), default=2, show_default=True)
def web(host: str, port: int, processes: int) -> None:
    """Serve the pages and the API."""
    from ._launcher import application, roles
    from ._launcher.address import free_address

    address = free_address(host, port)
    settings = {"PIPEWARDEN_ALLOWED_HOSTS": address.allowed_hosts()}
    roles.become(application.web_command(address, processes), settings)


@serve.command()
@click.option(
    "--queue",
    "queues",
    type=click.Choice(_QUEUES),
    multiple=True,
    default=_QUEUES,
    help="The queue to take jobs from.  Default: both.",
)
@click.option(
    "--concurrency",
    type=click.IntRange(1),
    help="Jobs at a time.  Default: 2 for the short queue, otherwise one per core and at most 4.",
)
@click.option("--name", help="Its name among this host's workers.  Default: the queues and the process id.")
def worker(queues: tuple[str, ...], concurrency: int | None, name: str | None) -> None:
    """Run jobs."""
    from ._launcher import application, roles

    name = name or f"{'-'.join(queues)}-{os.getpid()}"
    roles.become(application.worker_command(queues, name, concurrency))


@serve.command()
def scheduler() -> None:
    """Start the periodic tasks. Run one."""
    from ._launcher import application, roles

    roles.become(application.scheduler_command())
