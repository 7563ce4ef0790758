import threading
from datetime import timedelta

import pytest
from celery.exceptions import SoftTimeLimitExceeded
from django.db import OperationalError, connection, transaction
from django.utils import timezone

from pipewarden.apps.jobs import queue, runner
from pipewarden.apps.jobs.models import Job
from pipewarden.apps.network.models import Network
from pipewarden.engine.errors import InputError
from tests.api.world import Client, ok, refused, run_jobs

pytestmark = pytest.mark.django_db


def start(handler, **options):
    runner.handles("test")(handler)
    return queue.enqueue("test", "A test job", {}, **options)


def fail_with(error):
    def handler(context):
        raise error

    return handler


def outcome(job):
    job.refresh_from_db()
    return job.state, job.error


def test_a_message_that_arrives_twice_runs_the_job_once():
    calls = []
    job = start(lambda context: calls.append(1) or {"answer": 42})
    runner.run(job.pk)
    runner.run(job.pk)
    job.refresh_from_db()
    assert (calls, job.state, job.progress, job.result) == ([1], "succeeded", 1, {"answer": 42})


def test_a_job_is_sent_only_when_its_transaction_commits(django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        job = start(dict)
        assert Job.objects.get().sent_at is None
    job.refresh_from_db()
    assert job.sent_at is not None


def test_one_job_is_active_for_a_key():
    first = start(lambda context: {}, key="k")
    assert start(lambda context: {}, key="k") == first
    run_jobs()
    assert start(lambda context: {}, key="k") != first


def as_from_compiled_code(cause):
    error = SystemError("CPUDispatcher returned a result with an exception set")
    error.__cause__ = cause
    return error


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (InputError("The wall is too thin."), "The wall is too thin."),
        (KeyError("internals"), "An unexpected KeyError stopped the job. The worker's log has the details."),
        (SoftTimeLimitExceeded(), "The job ran past its time limit."),
        (as_from_compiled_code(SoftTimeLimitExceeded()), "The job ran past its time limit."),
    ],
)
def test_a_failure_is_readable(error, message):
    job = start(fail_with(error))
    run_jobs()
    assert outcome(job) == ("failed", message)


@pytest.mark.django_db(transaction=True)
def test_a_passing_fault_is_retried_three_times_at_most():
    job = start(fail_with(OperationalError()))
    run_jobs()
    assert outcome(job) == ("failed", "The database was unavailable or busy. It was tried 3 times.")


def test_the_job_of_a_silent_worker_is_taken_back():
    silent, alive = start(lambda context: {}), start(lambda context: {})
    for job, quiet_s in [(silent, 120), (alive, 1)]:
        heartbeat_at = timezone.now() - timedelta(seconds=quiet_s)
        Job.objects.filter(pk=job.pk).update(state="running", attempts=1, heartbeat_at=heartbeat_at)
    silent.refresh_from_db()
    queue.recover()
    run_jobs()
    queue.finish(silent, "failed", error="The first worker wakes up.")
    assert (outcome(silent), outcome(alive)) == (("succeeded", ""), ("running", ""))


def test_cancelling_a_queued_job(api):
    job = start(fail_with(AssertionError()))
    assert ok(api.post(f"jobs/{job.pk}/cancel/"))["state"] == "cancelled"
    runner.run(job.pk)
    assert outcome(job) == ("cancelled", "")
    assert "already ended" in refused(api.post(f"jobs/{job.pk}/cancel/"), 409)


@pytest.mark.django_db(transaction=True)
def test_progress_shows_from_inside_a_transaction_and_cancelling_rolls_it_back():
    pause = threading.Event()

    @transaction.atomic
    def handler(context):
        Network.objects.create(name="Half done")
        for _ in range(3000):
            context.report(0.4, "Working")
            pause.wait(0.01)
        return {}

    job = start(handler)
    worker = threading.Thread(target=lambda: (runner.run(job.pk), connection.close()))
    worker.start()
    while worker.is_alive() and not Job.objects.filter(progress=0.4, message="Working").exists():
        pause.wait(0.05)
    queue.cancel(job)
    worker.join()
    assert outcome(job) == ("cancelled", "")
    assert not Network.objects.exists()


def fan_out(part_handler):
    runner.handles("test.part")(part_handler)
    job = start(lambda context: context.fan_out("test.part", [{"n": 1}, {"n": 2}, {"n": 3}]))
    runner.run(job.pk)
    return job


def test_a_fanned_out_job_follows_and_sums_its_parts(api):
    job = fan_out(lambda context: {"total": context.job.arguments["n"]})
    runner.run(job.parts.last().pk)
    [shown] = ok(api.get("jobs/", {"active": True}))["results"]
    assert (shown["state"], shown["progress"]) == ("running", pytest.approx(1 / 3))
    run_jobs()
    assert (outcome(job), job.result) == (("succeeded", ""), {"total": 6})


def test_a_fanned_out_job_fails_or_is_cancelled_with_its_parts():
    failing = fan_out(fail_with(InputError("No good.")))
    run_jobs()
    assert outcome(failing) == ("failed", "3 of 3 parts failed. No good.")
    cancelled = fan_out(lambda context: {})
    queue.cancel(cancelled)
    assert outcome(cancelled) == ("cancelled", "")


def test_pruning_keeps_failures_and_what_people_started():
    start(lambda context: {})
    kept = {start(lambda context: {}, created_by="admin"), queue.enqueue("unknown", "Fails", {})}
    run_jobs()
    Job.objects.update(finished_at=timezone.now() - timedelta(days=2))
    queue.prune()
    assert set(Job.objects.all()) == kept


def test_health_is_open_to_anyone_and_down_without_a_worker():
    assert ok(Client().get("health/"), 503) == {
        "status": "down",
        "database": True,
        "redis": True,
        "worker": False,
        "scheduler": False,
    }
