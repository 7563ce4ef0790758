"""How a reader says that a file, or one row of it, cannot be used."""

from collections.abc import Iterable
from dataclasses import dataclass

__all__ = ["FormatError", "NeedsAnswer", "RejectedRow"]


class FormatError(ValueError):
    """The input cannot be read. The message names the cause and the fix."""


class NeedsAnswer(FormatError):
    """The input can be read in several ways, and only the user knows which is right.

    Read it again with `option` ("layer", "crs", "encoding", "sheet", "decimal" or "dates") set.
    `choices` holds the likely answers, and is empty where there is nothing to suggest.
    """

    def __init__(self, message: str, option: str, choices: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.option = option
        self.choices = tuple(choices)

    def __reduce__(self) -> tuple[type["NeedsAnswer"], tuple[str, str, tuple[str, ...]]]:
        return type(self), (str(self), self.option, self.choices)


@dataclass(frozen=True)
class RejectedRow:
    """A row that was left out: the feature's number or the spreadsheet's row number, from 1."""

    row: int
    reason: str
