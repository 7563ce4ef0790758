from datetime import datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django_filters import rest_framework as filters


def _check_offset(time: datetime) -> None:
    if abs(time.utcoffset() or timedelta()) >= timedelta(hours=16):  # PostgreSQL takes no more
        raise ValidationError("No time zone is that far from UTC.")


def time_filter(lookup: str) -> Any:
    return filters.IsoDateTimeFilter("time", lookup, validators=[_check_offset])
