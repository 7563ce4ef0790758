"""Settings, routes and the web and worker entry points. Private."""

# Loaded with the settings, so that every process sends its tasks to the configured broker.
from pipewarden.server.celery import app as celery_app

__all__ = ["celery_app"]
