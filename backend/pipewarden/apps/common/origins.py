"""Where an input came from."""

from enum import StrEnum


class Origin(StrEnum):
    MEASURED = "measured"
    ENTERED = "entered"
    ASSUMED = "assumed"
