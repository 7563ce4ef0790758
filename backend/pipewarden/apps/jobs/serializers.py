from typing import Any

from rest_framework import serializers

from pipewarden.apps.jobs.models import Job


class JobSerializer(serializers.ModelSerializer[Job]):
    result = serializers.DictField(read_only=True)

    class Meta:
        model = Job
        fields = read_only_fields = [
            "id",
            "kind",
            "title",
            "state",
            "progress",
            "message",
            "result",
            "error",
            "attempts",
            "cancel_requested",
            "created_by",
            "created_at",
            "started_at",
            "finished_at",
        ]


class HealthSerializer(serializers.Serializer[Any]):
    status = serializers.ChoiceField(["ok", "down"])
    database = serializers.BooleanField()
    redis = serializers.BooleanField()
    worker = serializers.BooleanField()
    scheduler = serializers.BooleanField(help_text="Without it, no alarm is timed and no notice is sent.")
