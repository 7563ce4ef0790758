"""Pipewarden: integrity management for gas pipelines."""

__version__ = "0.1.0"
