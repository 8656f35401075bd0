"""Writing prices down as certificates."""

from typing import Any

import numpy as np

from ...instances.arrays import Floats
from ...instances.structures.continuous import View
from .classes import ceilings

_MOST_CLASSES = 200


def certificate(view: View, alphas: Floats, **fields: Any) -> dict[str, Any]:
    """A class is named by a job that has its alpha."""
    job_with = {max(job.alpha or 1, 1): number for number, job in enumerate(view.instance.jobs)}
    return {"kind": "continuous", "classes": [job_with[alpha] for alpha in alphas], **fields}


def price_certificate(view: View, prices: Floats, classes: int = _MOST_CLASSES) -> dict[str, Any]:
    """Prices are relative to the highest. A job without a due date must have none."""
    full = view.in_full(prices)
    if view.instance.objective == "max-lateness":
        full[[job.due is None for job in view.instance.jobs]] = 0
    whole = np.floor(full / (full.max() or 1) * 2**44).astype(np.int64)
    return certificate(view, ceilings(view.demand.alpha, classes), prices=whole)
