"""Walks over named things that refer to each other, without recursion: real trees can be very deep."""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from pipewarden.engine.errors import InputError

_Name = TypeVar("_Name", bound=Hashable)
_NAMES_SHOWN = 12


class CycleError(InputError):
    def __init__(self, names: list[str]) -> None:
        shown = names if len(names) <= _NAMES_SHOWN else [*names[: _NAMES_SHOWN - 1], "…", names[-1]]
        super().__init__(f"There is a cycle: {' → '.join(shown)}.")
        self.names = names


def inputs_first(roots: Iterable[_Name], inputs_of: Callable[[_Name], Iterable[_Name]]) -> list[_Name]:
    """All that the roots reach, each after its inputs. Raises CycleError."""
    done: dict[_Name, None] = {}
    path: dict[_Name, None] = {}
    pending = [iter(roots)]
    while pending:
        for name in pending[-1]:
            if name in done:
                continue
            if name in path:
                around = list(path)
                raise CycleError([str(each) for each in (*around[around.index(name) :], name)])
            path[name] = None
            pending.append(iter(inputs_of(name)))
            break
        else:
            pending.pop()
            if path:
                done[path.popitem()[0]] = None
    return list(done)


def reachable(
    roots: Iterable[_Name], inputs_of: Callable[[_Name], Iterable[_Name]], enough: float = math.inf
) -> dict[_Name, _Name | None]:
    """Nearest first, each with the one that it was reached from. Cycles do no harm."""
    found: dict[_Name, _Name | None] = dict.fromkeys(roots)
    for name in (queue := list(found)):
        for below in inputs_of(name) if len(found) < enough else ():
            if below not in found:
                found[below] = name
                queue.append(below)
    return found
