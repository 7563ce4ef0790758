from celery import shared_task

from pipewarden.apps.reliability import refresh

shared_task(name="reliability.refresh")(refresh.start_where_stale)
shared_task(name="reliability.expire")(refresh.expire)
shared_task(name="reliability.prune")(refresh.prune)
