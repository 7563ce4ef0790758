from celery import shared_task

from pipewarden.apps.alarms import notices, survey, watching

shared_task(name="alarms.tick")(watching.tick)
shared_task(name="alarms.survey")(survey.survey)
shared_task(name="alarms.deliver")(notices.deliver)
