"""What every result with thresholds says of them. Other results get nothing here."""

import numpy as np

from polypick.data.observations import Observations
from polypick.data.series.clusters import CLUSTERING, clusters_of
from polypick.models.gpd import tails_of


def threshold_keys(sample: Observations) -> dict[str, object]:
    """Return the JSON keys."""
    if not (tails := tails_of(sample.margins.distributions)):
        return {}
    return {
        "thresholds": [F.threshold for F in tails],
        "joint_exceedances": _both(sample),
        "extremal_index": [x.extremal_index for x in clusters_of(sample)] or None,
    }


def threshold_rows(sample: Observations) -> list[tuple[str, str]]:
    """Return the line that follows that of the data."""
    if not (tails := tails_of(sample.margins.distributions)):
        return []
    levels = " and ".join(f"{F.threshold:.10g}" for F in tails)
    return [
        ("thresholds", f"{levels}; rows above both: {_both(sample):,}; lower values are censored")
    ]


def cluster_row(sample: Observations) -> tuple[str, str]:
    """Return the line that says what clusters of exceedances do."""
    indices = " and ".join(f"{x.extremal_index:.2f}" for x in clusters_of(sample))
    found = f"extremal indices {indices} (1 is none)" if indices else "not judged on sorted rows"
    return "clustering", f"{found}; {CLUSTERING}"


def _both(sample: Observations) -> int:
    return int(np.count_nonzero((sample.exponentials > 0).all(axis=1)))
