from celery import shared_task

from pipewarden.apps.demo import feed

shared_task(name="demo.feed")(feed.tick)
