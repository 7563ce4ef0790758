from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError as InvalidValue
from django.core.validators import validate_email
from rest_framework import serializers

from pipewarden.apps.alarms import automatic, sending
from pipewarden.apps.alarms.models import Alarm, AlarmEvent, Channel, Destination, Kind, Notice, Priority
from pipewarden.apps.common.serializers import FiniteFloatField, StrictSerializer

PRIORITIES = [priority.name.lower() for priority in Priority]
_DAY_S = 86_400
_OWN_KINDS = {
    Kind.HIGH: ("tag", "{} is high"),
    Kind.LOW: ("tag", "{} is low"),
    Kind.RATE_OF_CHANGE: ("tag", "{} is changing fast"),
    Kind.STALE: ("tag", "{} has no good reading"),
    Kind.FAILURE_PROBABILITY: ("pipeline", "{} is past its failure threshold"),
}


class PriorityField(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(PRIORITIES, **options)

    def to_representation(self, value: Any) -> str:
        return Priority(value).name.lower()

    def to_internal_value(self, data: Any) -> Any:
        return Priority[super().to_internal_value(data).upper()]


def _seconds_field(least: int = 0) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=least, max_value=_DAY_S, required=False)


class AlarmSerializer(StrictSerializer, serializers.ModelSerializer[Alarm]):
    title = serializers.CharField(max_length=300, required=False, allow_blank=True)
    limit = FiniteFloatField(min_value=-1e9, max_value=1e9)
    deadband = FiniteFloatField(min_value=0, max_value=1e9, required=False)
    on_delay_s, off_delay_s, window_s = _seconds_field(), _seconds_field(), _seconds_field(1)
    priority = PriorityField(required=False)
    is_automatic = serializers.BooleanField(source="key", read_only=True)
    limit_follows = serializers.SerializerMethodField(help_text="The network sets it.")
    simulated = serializers.BooleanField(source="is_simulated", read_only=True)
    tag_name = serializers.CharField(source="tag.name", read_only=True, allow_null=True)
    place_name = serializers.CharField(source="place.name", read_only=True, allow_null=True)
    measure_m = serializers.FloatField(source="place.measure_m", read_only=True, allow_null=True)
    on_pipeline = serializers.IntegerField(source="line.pk", read_only=True, allow_null=True)
    pipeline_name = serializers.CharField(source="line.name", read_only=True, allow_null=True)

    class Meta:
        model = Alarm
        validators: list[Any] = []
        read_only_fields = [
            *(
                "source",
                "asset",
                "network",
                "unit",
                "state",
                "is_active",
                "raised_at",
                "value",
                "value_time",
                "detail",
            ),
            *("acknowledged_by", "shelved_until", "shelved_by", "shelved_because", "suppressed_because"),
        ]
        fields = [
            *("id", "title", "kind", "tag", "pipeline", "limit", "deadband", "on_delay_s", "off_delay_s"),
            *("window_s", "priority", "advice", "in_service", "is_automatic", "limit_follows", "simulated"),
            *("tag_name", "place_name", "measure_m", "on_pipeline", "pipeline_name", *read_only_fields),
        ]

    def get_limit_follows(self, alarm: Alarm) -> bool:
        return automatic.limit_follows(alarm)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if (old := self.instance) is None:
            attrs = self._with_subject(attrs)
        else:
            fixed = ["kind", "tag", "pipeline", *["title"] * bool(old.key)]
            for name in fixed + ["limit"] * automatic.limit_follows(old):
                if attrs.get(name, getattr(old, name)) != getattr(old, name):
                    raise serializers.ValidationError({name: "This alarm's cannot be changed."})
            attrs["title"] = attrs.get("title") or old.title
        now = {name: attrs.get(name, getattr(old or Alarm(), name)) for name in ("kind", "tag", "pipeline")}
        limit, deadband = (attrs.get(name, getattr(old, name, 0)) for name in ("limit", "deadband"))
        if now["kind"] not in (Kind.HIGH, Kind.LOW) and not deadband < limit:
            raise serializers.ValidationError({"limit": "It must be above the deadband, or it never clears."})
        quantity = now["tag"] and now["tag"].measures
        if (
            now["kind"] in (Kind.HIGH, Kind.LOW)
            and "limit" in attrs
            and quantity
            and not quantity.admits(limit)
        ):
            span = f"{quantity.minimum:g} and {quantity.maximum:g} {quantity.unit}"
            raise serializers.ValidationError({"limit": f"Only readings between {span} are checked."})
        if Alarm.objects.filter(**now, limit=limit, key="").exclude(pk=old.pk if old else 0).exists():
            raise serializers.ValidationError({"limit": "There is such an alarm with this limit already."})
        return attrs

    def _with_subject(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if (kind := attrs["kind"]) not in _OWN_KINDS:
            raise serializers.ValidationError({"kind": "Pipewarden makes the alarms of this kind itself."})
        name, title = _OWN_KINDS[kind]
        if [each for each in ("tag", "pipeline") if attrs.get(each)] != [name]:
            raise serializers.ValidationError({name: f"This kind of alarm needs a {name}, and nothing else."})
        unit = {Kind.STALE: automatic.SECONDS, Kind.FAILURE_PROBABILITY: automatic.PER_KM_YEAR}.get(kind)
        if unit is None and attrs["tag"].measures is None:
            raise serializers.ValidationError({"tag": "Map the tag first, so that the limit has a unit."})
        title = attrs.get("title") or title.format(attrs[name].name)
        return attrs | {"title": title, "unit": unit or attrs["tag"].measures.unit}


class AcknowledgementSerializer(StrictSerializer):
    note = serializers.CharField(max_length=1_000, required=False, allow_blank=True)


class ShelvingSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=1_000)
    minutes = serializers.IntegerField(min_value=1, max_value=7 * 24 * 60)


class AlarmSummarySerializer(serializers.Serializer[Any]):
    live = serializers.IntegerField(help_text="Active, or returned and not yet acknowledged.")
    unacknowledged = serializers.IntegerField()
    silenced = serializers.IntegerField(help_text="Shelved, suppressed or out of service.")
    highest_priority = PriorityField(allow_null=True, help_text="Of the live ones.")
    undelivered_notices = serializers.IntegerField(help_text="Failed, and still being tried.")


class AlarmEventSerializer(serializers.ModelSerializer[AlarmEvent]):
    priority = PriorityField()

    class Meta:
        model = AlarmEvent
        fields = [
            *("id", "alarm", "time", "kind", "state", "title", "alarm_kind", "priority"),
            *("value", "limit", "unit", "actor", "note"),
        ]


class DestinationSerializer(StrictSerializer, serializers.ModelSerializer[Destination]):
    lowest_priority = PriorityField(required=False)

    class Meta:
        model = Destination
        fields = ["id", "channel", "address", "lowest_priority", "enabled"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        channel, address = (attrs.get(n, getattr(self.instance, n, "")) for n in ("channel", "address"))
        if self.instance and channel != self.instance.channel:
            raise serializers.ValidationError({"channel": "Add another destination for another channel."})
        try:
            (validate_email if channel == Channel.EMAIL else _validate_url)(address)
        except InvalidValue as error:
            raise serializers.ValidationError({"address": error.messages}) from error
        return attrs


def _validate_url(address: str) -> None:
    import httpx

    try:
        url = httpx.URL(address)
    except (httpx.InvalidURL, ValueError) as error:
        raise InvalidValue(f"It is no URL: {error}.") from error
    if url.scheme not in ("http", "https") or not url.host or url.userinfo or (url.port or 0) > 65_535:
        raise InvalidValue("Give an http or https URL, with no password in it.")
    with suppress(ValueError):  # a name is checked each time that it is resolved
        if sending.is_barred(url.host):
            raise InvalidValue("Nothing is sent to a link-local or reserved address.")


class NewDestinationSerializer(DestinationSerializer):
    class Meta(DestinationSerializer.Meta):
        read_only_fields = ["secret"]
        fields = [*DestinationSerializer.Meta.fields, "secret"]


class NoticeSerializer(serializers.ModelSerializer[Notice]):
    address = serializers.CharField(source="destination.address")

    class Meta:
        model = Notice
        fields = [
            "id",
            "address",
            "subject",
            "created_at",
            "attempts",
            "next_attempt_at",
            "delivered_at",
            "error",
        ]
