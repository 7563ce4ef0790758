from celery import shared_task

from pipewarden.apps.maintenance import bench_runs, refresh  # noqa: F401  (it registers its job)

shared_task(name="maintenance.refresh")(refresh.start_where_stale)
