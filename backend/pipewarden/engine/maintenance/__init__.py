"""One maintenance plan for a real network, from the corrosion forecast and the user's costs."""

from pipewarden.engine.maintenance._allocation import Allocation, Unit, allocate
from pipewarden.engine.maintenance._inputs import Commitment, Duty, Economics, Kind, Piece, Problem
from pipewarden.engine.maintenance._planning import Item, Plan, make_plan
from pipewarden.engine.maintenance._study import SegmentStudy, study_segment

__all__ = [
    "Allocation",
    "Commitment",
    "Duty",
    "Economics",
    "Item",
    "Kind",
    "Piece",
    "Plan",
    "Problem",
    "SegmentStudy",
    "Unit",
    "allocate",
    "make_plan",
    "study_segment",
]
