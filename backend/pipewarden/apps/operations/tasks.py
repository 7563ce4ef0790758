"""Imported by each worker, so that the job is known."""

from pipewarden.apps.operations import studies

__all__ = ["studies"]
