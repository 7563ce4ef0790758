"""Figures with targets, and the memory of a process tree."""

import os
import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

SHARED_DATA = Path(
    os.environ.get("PIPEWARDEN_SHARED_DATA", Path(__file__).resolve().parents[3] / "shared/data")
)


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def missed(self):
        too_high = self.at_most is not None and self.value > self.at_most
        return too_high or (self.at_least is not None and self.value < self.at_least)

    def __str__(self):
        shown = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        text = f"{self.name:<66}{shown:>10} {self.unit:<10}"
        if self.at_most is None and self.at_least is None:
            return text.rstrip()
        target = f"at most {self.at_most:,g}" if self.at_least is None else f"at least {self.at_least:,g}"
        return f"{text}{target}: {'MISSED' if self.missed else 'met'}"


@dataclass
class Usage:
    seconds: float = 0.0
    idle_mb: float = 0.0
    peak_mb: float = 0.0


def _tree_mb(pid):
    """Shared pages count once (PSS) where the system reports that, and in full otherwise."""
    total = 0
    root = psutil.Process(pid)
    for process in [root, *root.children(recursive=True)]:
        with suppress(psutil.Error):
            memory = process.memory_full_info()
            total += getattr(memory, "pss", memory.rss)
    return total / 1e6


@contextmanager
def watching(pid):
    """Times the block, and samples the memory of a process and all its descendants meanwhile."""
    usage = Usage(idle_mb=_tree_mb(pid))
    ended = threading.Event()

    def sample():
        while not ended.wait(0.5):
            usage.peak_mb = max(usage.peak_mb, _tree_mb(pid))

    sampler = threading.Thread(target=sample)
    sampler.start()
    started = time.perf_counter()
    try:
        yield usage
    finally:
        usage.seconds = time.perf_counter() - started
        ended.set()
        sampler.join()
