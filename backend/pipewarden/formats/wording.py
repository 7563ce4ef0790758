"""Keeps messages short however large or odd the file is."""

from collections.abc import Sequence


def quoted(value: object, limit: int = 60) -> str:
    text = "".join(char if char.isprintable() else " " for char in str(value)[: limit + 1])
    return f"'{text[:limit]}...'" if len(text) > limit else f"'{text}'"


def listed(items: Sequence[object], limit: int = 5) -> str:
    shown = ", ".join(quoted(item) if isinstance(item, str) else str(item) for item in items[:limit])
    return f"{shown} and {len(items) - limit:,} more" if len(items) > limit else shown


def rows_named(numbers: Sequence[int]) -> str:
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(numbers)}"
