from celery import shared_task

from pipewarden.apps.maintenance import refresh

shared_task(name="maintenance.refresh")(refresh.start_where_stale)
