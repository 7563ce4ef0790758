from datetime import tzinfo
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from pipewarden.apps.common.serializers import RejectedRowSerializer
from pipewarden.formats.errors import FormatError
from pipewarden.formats.readings import PRECISIONS, QualityScheme, find_zone

MAX_BATCH_ROWS = 100_000

_ROW_SCHEMA = {
    "type": "object",
    "required": ["tag", "time", "value"],
    "properties": {
        "tag": {"type": "string"},
        "time": {"oneOf": [{"type": "string"}, {"type": "number"}], "description": "ISO 8601, or Unix time."},
        "value": {"type": "number", "nullable": True},
        "quality": {
            "oneOf": [{"type": "string"}, {"type": "integer"}],
            "description": "good (the default), uncertain, bad, or a code of the source's scheme.",
        },
    },
}


@extend_schema_field({"type": "array", "items": _ROW_SCHEMA, "maxItems": MAX_BATCH_ROWS})
class RowsField(serializers.Field[Any, Any, Any, Any]):
    """Left unchecked here: each row is judged alone, so that a bad one does not cost the batch."""

    def to_internal_value(self, data: Any) -> list[Any]:
        if not isinstance(data, list) or len(data) > MAX_BATCH_ROWS:
            raise serializers.ValidationError(f"Give a list of at most {MAX_BATCH_ROWS:,} readings.")
        return data


class BatchSerializer(serializers.Serializer[Any]):
    readings = RowsField()
    source = serializers.CharField(  # type: ignore[assignment]
        max_length=200, required=False, help_text="Default: the name of the token."
    )
    quality_scheme = serializers.ChoiceField(
        [scheme.value for scheme in QualityScheme],
        required=False,
        help_text="Default: the source's.",
        # The usual message repeats the text, which in a feed need not be valid Unicode.
        error_messages={"invalid_choice": f"It is one of {', '.join(QualityScheme)}."},
    )
    timezone = serializers.CharField(required=False, help_text="IANA name, for times with no UTC offset.")

    def validate_timezone(self, name: str) -> tzinfo:
        try:
            return find_zone(name)
        except FormatError as error:
            raise serializers.ValidationError(str(error)) from None


class BatchResultSerializer(serializers.Serializer[Any]):
    stored = serializers.IntegerField(help_text="New or corrected readings.")
    duplicates = serializers.IntegerField(help_text="Readings that were already stored.")
    rejected_count = serializers.IntegerField()
    rejected = RejectedRowSerializer(many=True, help_text="The first 1,000.")
    unmapped_tags = serializers.ListField(child=serializers.CharField(), help_text="Their readings are kept.")
    warnings = serializers.ListField(child=serializers.CharField())


class WriteQuerySerializer(serializers.Serializer[Any]):
    bucket = serializers.CharField(
        max_length=200, required=False, help_text="The source's name. Default: the name of the token."
    )
    precision = serializers.ChoiceField(list(PRECISIONS), default="ns")
