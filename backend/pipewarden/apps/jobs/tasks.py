from celery import shared_task

from pipewarden.apps.jobs import health, queue, runner

shared_task(name="jobs.run")(runner.run)
shared_task(name="jobs.ping")(health.answer)
shared_task(name="jobs.recover")(queue.recover)
shared_task(name="jobs.prune")(queue.prune)
