"""Readings from feeds and from historians' exports. One bad row never costs the others."""

from ._history import History, is_history, read_history
from ._history_columns import HistoryColumn
from ._json import read_metrics, read_readings
from ._line_protocol import PRECISIONS, read_line_protocol
from ._records import Batch, Quality, QualityScheme, Reading, Readings
from ._wall_clock import DATE_ORDERS, find_zone

__all__ = [
    "DATE_ORDERS",
    "PRECISIONS",
    "Batch",
    "History",
    "HistoryColumn",
    "Quality",
    "QualityScheme",
    "Reading",
    "Readings",
    "find_zone",
    "is_history",
    "read_history",
    "read_line_protocol",
    "read_metrics",
    "read_readings",
]
