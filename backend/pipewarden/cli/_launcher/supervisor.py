"""Keeps children running, and their logs small."""

import time
from collections.abc import Callable, Sequence
from typing import NoReturn

from . import logs
from .child import Child
from .errors import LaunchError
from .signals import pause

MOST_RESTARTS = 5
_RESTART_WINDOW_S = 600


def supervise(children: Sequence[Child], warn: Callable[[str], None], first_delay_s: float = 1) -> NoReturn:
    """Restart each child that ends, after a delay that doubles, until one has ended too often."""
    deaths: dict[str, list[float]] = {child.title: [] for child in children}
    restart_at: dict[str, float] = {}
    while True:
        pause(0.2)
        now = time.monotonic()
        for child in children:
            logs.rotate(child.log)
            if child.title in restart_at:
                if now >= restart_at[child.title]:
                    del restart_at[child.title]
                    child.start()
            elif not child.running:
                recent = [moment for moment in deaths[child.title] if now - moment < _RESTART_WINDOW_S]
                if len(recent) >= MOST_RESTARTS:
                    raise LaunchError(f"Stopped after {MOST_RESTARTS} restarts. {child.failure()}")
                warn(f"{child.failure()}. Restarting it.")
                child.kill()
                deaths[child.title] = [*recent, now]
                restart_at[child.title] = now + first_delay_s * 2 ** len(recent)
