from celery import shared_task

from pipewarden.apps.imports import workflow

shared_task(name="imports.prune")(workflow.prune)
