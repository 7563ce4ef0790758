from celery import shared_task

from pipewarden.apps.telemetry import ingest, retention, summaries

shared_task(name="telemetry.summarise")(summaries.catch_up)
shared_task(name="telemetry.prune")(ingest.prune)
shared_task(name="telemetry.retain")(retention.apply)
