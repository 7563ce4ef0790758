"""Named curves as bytes, and health as letters."""

import io
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine.prognosis import Action

Curves = dict[str, NDArray[np.float64]]

# These letters are stored, and are part of the tiles.
LETTERS = {Action.NOTHING: "n", Action.INSPECT: "i", Action.REPAIR: "r"}
ACTIONS = {letter: action for action, letter in LETTERS.items()}


def pack(curves: Mapping[str, NDArray[np.float64]]) -> bytes:
    """NumPy's .npy format, with one field per curve: it carries its own names and length."""
    buffer = io.BytesIO()
    np.save(buffer, np.rec.fromarrays(list(curves.values()), dtype=[(name, "<f8") for name in curves]))
    return buffer.getvalue()


def unpack(stored: bytes | memoryview) -> Curves:
    table = np.load(io.BytesIO(stored), allow_pickle=False)
    return {name: table[name] for name in table.dtype.names}


def add(parts: Iterable[Curves]) -> Curves:
    total: Curves = {}
    for part in parts:
        for name, curve in part.items():
            total[name] = total[name] + curve if name in total else curve
    return total


def nested(curves: Mapping[str, Any]) -> dict[str, Any]:
    """As plain numbers or lists, with "band.low" under "band"."""
    found: dict[str, Any] = {}
    for name, curve in curves.items():
        band, _, part = name.rpartition(".")
        (found.setdefault(band, {}) if band else found)[part] = curve.tolist()
    return found
