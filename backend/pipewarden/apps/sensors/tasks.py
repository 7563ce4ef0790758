"""Imported by each worker, so that the job is known."""

from pipewarden.apps.sensors import layouts

__all__ = ["layouts"]
