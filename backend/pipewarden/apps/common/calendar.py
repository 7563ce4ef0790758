"""The day from which every model counts its years."""

from datetime import date

from django.utils import timezone


def forecast_start() -> date:
    """Forecasts start on the first of the month, so that time alone redoes them only monthly."""
    return timezone.now().date().replace(day=1)
