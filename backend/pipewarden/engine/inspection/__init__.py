"""In-line inspections: assessment, matching of runs, and growth. docs/inspections.md states the methods."""

from pipewarden.engine.inspection._assessment import (
    Assessment,
    Criteria,
    Tool,
    assess,
    can_be_rated,
    failure_pressures_mpa,
)
from pipewarden.engine.inspection._checking import Backtest, Unity, Verdict, backtest, check_tool
from pipewarden.engine.inspection._growth import MOST_RUNS, GrowthEstimate, RunEstimate, estimate_growth
from pipewarden.engine.inspection._interaction import Interaction
from pipewarden.engine.inspection._listing import (
    ANOMALY_KINDS,
    LONGEST_REPAIR_M,
    METAL_LOSS_KINDS,
    Kind,
    Listing,
    Surface,
)
from pipewarden.engine.inspection._matching import Match, match_runs
from pipewarden.engine.inspection._placement import Placement
from pipewarden.engine.inspection._rules import (
    CONFIRMATORY_YEARS,
    RULES,
    Response,
    Rule,
    longest_interval_years,
)
from pipewarden.engine.inspection._tracks import FieldDepth, Run
from pipewarden.engine.inspection._welds import WeldMatch, match_welds

__all__ = [
    "ANOMALY_KINDS",
    "CONFIRMATORY_YEARS",
    "LONGEST_REPAIR_M",
    "METAL_LOSS_KINDS",
    "MOST_RUNS",
    "RULES",
    "Assessment",
    "Backtest",
    "Criteria",
    "FieldDepth",
    "GrowthEstimate",
    "Interaction",
    "Kind",
    "Listing",
    "Match",
    "Placement",
    "Response",
    "Rule",
    "Run",
    "RunEstimate",
    "Surface",
    "Tool",
    "Unity",
    "Verdict",
    "WeldMatch",
    "assess",
    "backtest",
    "can_be_rated",
    "check_tool",
    "estimate_growth",
    "failure_pressures_mpa",
    "longest_interval_years",
    "match_runs",
    "match_welds",
]
