"""Returning freed memory to the system."""

import ctypes
import gc


def give_back() -> None:
    """After a large file. glibc keeps whatever was freed below the last block in use, for good."""
    gc.collect()  # which also empties Python's own lists of free objects
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
