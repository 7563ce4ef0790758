"""Fault trees in the Open-PSA Model Exchange Format. docs/file-formats.md lists what is supported."""

from ._read import OpenPsaModel, read_open_psa
from ._write import write_open_psa

__all__ = ["OpenPsaModel", "read_open_psa", "write_open_psa"]
