"""Faults at moments too brief for the drills in tests/cli/test_up.py to hit."""

import pytest
from django.db import OperationalError

from pipewarden.apps.jobs import queue, runner
from tests.api.world import run_jobs


@pytest.mark.django_db(transaction=True)
def test_losing_the_database_just_after_fanning_out_repeats_no_part():
    def split(context):
        context.fan_out("split.part", [{}, {}])
        if context.job.attempts == 1:
            raise OperationalError  # as when the parts' messages are marked as sent

    runner.handles("split")(split)
    runner.handles("split.part")(lambda context: {"done": 1})
    job = queue.enqueue("split", "Split", {})
    runner.run(job.pk)
    runner.run(job.pk)
    run_jobs()
    job.refresh_from_db()
    assert (job.state, job.result) == ("succeeded", {"done": 2})
