"""How exceedances cluster in time, which a likelihood of independent rows leaves out."""

from collections.abc import Iterator
from math import exp, lgamma, log
from typing import NamedTuple

import numpy as np

from polypick.arrays import Floats, Indices
from polypick.data.observations import Observations
from polypick.data.series.order import is_sorted_by_size, time_order
from polypick.data.tables.columns import joined, label

CLUSTERING = (
    "rows are taken as independent. If exceedances come in clusters, as daily ones do, a return "
    "period is still the mean time between exceeding rows, but separate events are rarer, and "
    "standard errors and intervals are too narrow"
)
_STRONG_INDEX = 0.9


class Clusters(NamedTuple):
    """One column's exceedances in the order of time."""

    extremal_index: float
    """One over the mean size of a cluster, by the intervals of Ferro and Segers (2003)."""
    p: float
    """A bound on the chance that independent rows would give as many exceedances in a row."""


def clusters_of(sample: Observations) -> list[Clusters]:
    """Return those of each column; none without thresholds, or if the rows' order is not time."""
    table = sample.table
    if not sample.margins.is_censored or (table.dates is None and is_sorted_by_size(table.values)):
        return []
    times = [np.flatnonzero(x > 0) for x in sample.exponentials[time_order(table)].T]
    return [_clusters(x, sample.n) for x in times] if min(map(len, times)) > 1 else []


def cluster_cautions(sample: Observations, level: float) -> Iterator[str]:
    """Yield a caution if exceedances cluster strongly, at this level for all the columns."""
    named = zip(sample.table.names, clusters_of(sample), strict=False)
    found = {k: x.extremal_index for k, x in named if x.p < level / 2}
    if found := {k: index for k, index in found.items() if index < _STRONG_INDEX}:
        index = found[worst := min(found, key=found.__getitem__)]
        proviso = "if the rows are in the order of time, " * (sample.table.dates is None)
        yield (
            f"{proviso}the exceedances of {joined(list(found))} come in clusters (extremal index "
            f"{index:.2f} for {label(worst)}), so separate events are about {1 / index:.1f} times "
            "rarer than its return periods say, which count rows, and intervals are too narrow; "
            "for events, fit the maxima of blocks that are longer than a cluster (`maxima`)"
        )


def _clusters(times: Indices, n: int) -> Clusters:
    gaps: Floats = np.diff(times).astype(float)
    first, second = (gaps - 1, gaps - 2) if gaps.max() > 2 else (gaps, gaps)
    index = min(2 * first.sum() ** 2 / (len(gaps) * (first @ second)), 1)
    # The count of neighbours is hypergeometric, with a lighter tail than Poisson's of its mean,
    # which is below a geometric series.
    count, mean = int((gaps == 1).sum()), len(times) * len(gaps) / n
    if count <= mean:
        return Clusters(float(index), 1.0)
    term = exp(count * log(mean) - mean - lgamma(count + 1))
    return Clusters(float(index), min(term / (1 - mean / (count + 1)), 1))
