from celery import shared_task

from pipewarden.apps.system import refresh

shared_task(name="system.refresh")(refresh.start_where_stale)
