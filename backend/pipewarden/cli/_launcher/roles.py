"""One role in place of this process, so that its supervisor gets the logs and sends the signals."""

import os
from collections.abc import Mapping, Sequence
from typing import NoReturn

from . import broker, database, manage
from .errors import LaunchError

# A key made up by each process would sign users out whenever another one answered them.
_REQUIRED = ("DATABASE_URL", "REDIS_URL", "PIPEWARDEN_SECRET_KEY")


def _check_services() -> None:
    if missing := [name for name in _REQUIRED if not os.environ.get(name, "").strip()]:
        raise LaunchError(f"Set {' and '.join(missing)}. Every role needs the same values.")
    database.connect(os.environ["DATABASE_URL"]).close()
    broker.check_reachable(os.environ["REDIS_URL"])


def become(command: Sequence[str], settings: Mapping[str, str] | None = None) -> NoReturn:
    _check_services()
    os.chdir("/")  # `python -m` would import from the user's current folder
    os.execve(command[0], list(command), manage.python_environment(settings or {}))


def migrate() -> bool:
    """Whether anybody can sign in afterwards."""
    _check_services()
    os.environ.update(manage.python_environment({}))
    first_user = [("ensure_admin",)] if os.environ.get("PIPEWARDEN_ADMIN_PASSWORD") else []
    if refusal := manage.execute([manage.MIGRATE, *first_user]).get("refusal"):
        raise LaunchError(f"Preparing the database failed: {refusal}")
    from django.contrib.auth import get_user_model

    return get_user_model().objects.exists()
