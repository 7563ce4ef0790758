"""What a tool reports of a defect."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked
from pipewarden.engine.inspection import Tool

DEFAULT_THRESHOLD = 0.10
_WITHIN = (np.arange(5) + 0.5) / 5


def observation_matrix(tool: Tool, edges: ArrayLike, *, overlapping: bool = True) -> Array:
    """A row for each true band and, last, for no defect. A column for no report, and then for each band.

    `edges` are the tops of all bands but the last, as shares of the wall. In the form that does not overlap,
    bands are pooled into classes of twice the tolerance, and a reading tells the class and no more.
    """
    tops = checked("The edge of a band", edges, 1e-6, 1)
    bottoms = np.append(0, tops)
    widths = np.append(np.diff(bottoms), np.diff(bottoms)[-1])
    depths = bottoms[:, None] + widths[:, None] * _WITHIN
    threshold = DEFAULT_THRESHOLD if tool.reporting_threshold is None else tool.reporting_threshold

    def sized(true_depths: Array) -> Array:
        limits = np.maximum(np.append(bottoms, np.inf), threshold)
        return floats(np.diff(ndtr((limits - true_depths[..., None]) / tool.depth_error)))

    reported = ((1 - 0.1 ** (depths / tool.detection_depth))[..., None] * sized(depths)).mean(axis=1)
    if not overlapping:
        classes = (bottoms + widths / 2) // (2 * tool.tolerance)
        same = (classes[:, None] == classes) / (classes[:, None] == classes).sum(axis=1)
        reported = same * (same @ reported.sum(axis=1))[:, None]
    false_calls = sized(floats(threshold))
    reported = np.vstack([reported, tool.false_call_share * false_calls / false_calls.sum()])
    return np.column_stack([np.maximum(1 - reported.sum(axis=1), 0), reported])
