"""The Celery application."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "pipewarden.server.settings")

app = Celery("pipewarden")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# The web server sends tasks from many threads, and the "current" application is per thread.
app.set_default()
