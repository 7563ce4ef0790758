"""Errors that the engine raises on purpose."""

__all__ = ["InputError"]


class InputError(ValueError):
    """An input cannot be used. The message is a sentence fit to show to whoever supplied it."""
