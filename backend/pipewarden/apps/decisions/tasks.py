"""Imported by each worker, so that the jobs are known."""

from pipewarden.apps.decisions import advice, bench

__all__ = ["advice", "bench"]
