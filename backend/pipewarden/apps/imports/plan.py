"""What an import would do. The preview shows a plan, and the commit carries out the same one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pipewarden.formats.errors import RejectedRow

Cell = str | float | None
Options = dict[str, Any]
Report = Callable[[float], None]


@dataclass(frozen=True, slots=True)
class Record:
    """A feature's attributes, or a table's row."""

    row: int
    cells: Mapping[str, Cell]


@dataclass(frozen=True)
class Target:
    """Something that a column can give."""

    name: str
    label: str
    headers: Sequence[str] = ()
    dimension: str | None = None
    units: Sequence[str] = ()  # where they are not those of one dimension


@dataclass
class Plan:
    options: Options  # the user's, with suggestions for what they left open
    targets: Sequence[Target]
    counts: dict[str, float] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)  # any of these blocks the commit
    warnings: list[str] = field(default_factory=list)
    rejected: list[RejectedRow] = field(default_factory=list)
    ignored_values: list[RejectedRow] = field(default_factory=list)  # cells left out of rows that are kept

    def commit(self, report: Report) -> int | None:
        """Makes the changes, and returns the id of the network that they went to, if they went to one."""
        raise NotImplementedError


def as_text(cell: Cell) -> str:
    """A cell as a name: a spreadsheet turns the name 12 into the number 12.0."""
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell or "")
    return " ".join(text.replace("\0", "").split())[:180]
