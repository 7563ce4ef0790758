import click


class LaunchError(click.ClickException):
    """Something could not be started or kept running; the message says why."""


class Interrupted(Exception):
    """A signal asked the launcher to stop."""
