"""A job's life inside the worker: claim, heartbeat, progress and outcome."""

import logging
import threading
from collections.abc import Callable, Sequence
from typing import Any

from celery.exceptions import SoftTimeLimitExceeded
from django.db import DatabaseError, InterfaceError, OperationalError, connection, transaction
from django.db.models import F
from django.db.models.functions import Now

from pipewarden.apps.jobs import queue
from pipewarden.apps.jobs.models import Job, JobState, Queue
from pipewarden.engine.errors import InputError
from pipewarden.formats.errors import FormatError

log = logging.getLogger(__name__)

_HEARTBEAT_SECONDS = 0.5


class _Stopped(Exception):
    """The job was cancelled, or given to another worker."""


class JobContext:
    """What a handler knows of its job."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._progress = (0.0, "")
        self._must_stop = job.cancel_requested
        self._ended = threading.Event()

    def report(self, fraction: float, message: str) -> None:
        """Notes progress. Raises if the job must stop, which rolls back any open transaction."""
        self._progress = (fraction, message)
        if self._must_stop:
            raise _Stopped

    @transaction.atomic
    def fan_out(self, kind: str, parts: Sequence[dict[str, Any]]) -> None:
        """Hands the work to one job per part. This job ends with the last, and sums their counts."""
        mine = Job.objects.filter(pk=self.job.pk, attempts=self.job.attempts, state=JobState.RUNNING)
        if not mine.filter(cancel_requested=False).update(fanned_out=True):
            raise _Stopped
        self.job.fanned_out = True
        for number, arguments in enumerate(parts, 1):
            title = f"{self.job.title}, part {number} of {len(parts)}"
            queue.enqueue(kind, title, arguments, queue=Queue.LONG, parent=self.job)

    def _beat(self) -> None:
        # This thread has its own connection, so progress shows while the handler's transaction is open.
        row = Job.objects.filter(pk=self.job.pk)
        while not self._ended.wait(_HEARTBEAT_SECONDS):
            fraction, message = self._progress
            try:
                row.filter(attempts=self.job.attempts, state=JobState.RUNNING, fanned_out=False).update(
                    heartbeat_at=Now(), progress=fraction, message=message
                )
                for cancelled, attempts in row.values_list("cancel_requested", "attempts"):
                    self._must_stop = cancelled or attempts != self.job.attempts
            except (DatabaseError, InterfaceError):
                connection.close()
        connection.close()


Handler = Callable[[JobContext], dict[str, Any]]
_handlers: dict[str, Handler] = {}


def handles(kind: str) -> Callable[[Handler], Handler]:
    """Registers a handler. It may run again after a crash, so it must be safe to repeat."""

    def register(handler: Handler) -> Handler:
        _handlers[kind] = handler
        return handler

    return register


def _explain(error: Exception) -> str:
    # Numba wraps what a signal raises inside compiled code in SystemErrors.
    cause: BaseException | None = error
    while isinstance(cause, SystemError):
        cause = cause.__cause__
    if isinstance(cause, SoftTimeLimitExceeded):
        return "The job ran past its time limit."
    return f"An unexpected {type(error).__name__} stopped the job. The worker's log has the details."


def run(job_id: int) -> None:
    claimed = Job.objects.filter(pk=job_id, state=JobState.QUEUED).update(
        state=JobState.RUNNING, attempts=F("attempts") + 1, started_at=Now(), heartbeat_at=Now()
    )
    if not claimed:
        return
    job = Job.objects.get(pk=job_id)
    context = JobContext(job)
    heart = threading.Thread(target=context._beat, daemon=True)
    heart.start()
    try:
        context.report(0, "Starting")
        result = _handlers[job.kind](context)
    except _Stopped:
        queue.finish(job, JobState.CANCELLED)
    except (FormatError, InputError) as error:
        queue.finish(job, JobState.FAILED, error=str(error))
    except (OperationalError, InterfaceError):
        log.exception("Job %s lost the database", job_id)
        connection.close_if_unusable_or_obsolete()
        queue.retry_or_fail(job, "The database was unavailable or busy.")
    except Exception as error:
        log.exception("Job %s failed", job_id)
        queue.finish(job, JobState.FAILED, error=_explain(error))
    else:
        if not job.fanned_out:
            queue.finish(job, JobState.SUCCEEDED, result=result)
    finally:
        context._ended.set()
        heart.join()
