"""The few figures of an analysis that are shown beside its inspection."""

import math
from dataclasses import asdict
from datetime import date, timedelta
from typing import Any

from pipewarden.apps.inspections import results
from pipewarden.apps.inspections.models import Inspection
from pipewarden.apps.inspections.results import Findings
from pipewarden.engine.inspection import ANOMALY_KINDS, CONFIRMATORY_YEARS, Response
from pipewarden.engine.prognosis import DAYS_PER_YEAR

RESPONSES = [response.value for response in Response if response != Response.NONE]


def day_after(inspection: Inspection, years: float) -> date | None:
    """A deadline is rounded down."""
    return None if math.isnan(years) else inspection.date + timedelta(days=math.floor(years * DAYS_PER_YEAR))


def summarise(
    inspection: Inspection, before: Inspection | None, found: Findings, warnings: list[str]
) -> dict[str, Any]:
    assessment, match, growth = found.assessment, found.match, found.growth
    reassess_years = float(assessment.reassess_years[0])
    matched = None
    if match and before:
        previous = match.previous[found.listing.rows(*ANOMALY_KINDS)]
        matched = {
            "previous": before.pk,
            "welds": len(match.welds.old),
            "anomalies": int((previous >= 0).sum()),
            "new": int((previous < 0).sum()),
            "vanished": len(match.vanished(results.features(before).listing, found.listing)),
        }
    return {
        "responses": {
            name: int((assessment.responds(Response(name)) & assessment.counted).sum()) for name in RESPONSES
        },
        "reassess_by": str(day_after(inspection, reassess_years)),
        "confirm_by": str(day_after(inspection, min(reassess_years, CONFIRMATORY_YEARS))),
        "match": matched,
        "growth": growth
        and {"runs": len(growth.runs), "median_rate": growth.median_rate, **asdict(growth.runs[-1])},
        "warnings": [*warnings, *(match.warnings if match else ())],
    }
