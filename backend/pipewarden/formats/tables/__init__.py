"""Reads a table from CSV, TSV or XLSX, however it was saved."""

from ._read import read_table
from ._records import Row, Table

__all__ = ["Row", "Table", "read_table"]
