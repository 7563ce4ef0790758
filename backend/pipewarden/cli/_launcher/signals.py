"""Signals only set a flag, which waiting loops look at, so no start or clean-up is cut in half."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from .errors import Interrupted

_received: list[int] = []


def _note(number: int, _frame: FrameType | None) -> None:
    _received.append(number)


@contextmanager
def stop_signals_deferred() -> Iterator[None]:
    """Within the block, SIGINT, SIGTERM and SIGHUP make the next `pause` raise `Interrupted`."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup
        numbers.append(signal.SIGHUP)
    previous = {number: signal.signal(number, _note) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        _received.clear()


def pause(duration_s: float = 0.05) -> None:
    if not _received:
        time.sleep(duration_s)
    if _received:
        raise Interrupted
