"""Rows in which a value is known only to lie below a threshold (Ledford and Tawn 1996).

Such a value is held as log u of its threshold, so it is the only kind that is negative. The row
then counts by a derivative of C, or by C itself, in place of the density. In the terms of `density`
the exponent stays as it is, a censored u makes a = 1 and z = 0, and a censored v makes b = 1 and
z = 0. So independence still scores 0.
"""

from collections.abc import Callable

import numpy as np

from polypick.arrays import Floats
from polypick.models.density import from_logs
from polypick.models.families import Family

Parts = Callable[..., tuple[Floats, Floats, Floats, Floats]]
"""The exponent and the logs of a, b and z, from −log u, −log v and any parameters."""


def is_censored(rows: Floats) -> bool:
    """Return whether any value is."""
    return bool(rows.min(initial=0) < 0)


def pooled(rows: Floats) -> Floats:
    """Return rows of the same likelihood, with those that are wholly censored as one.

    They are all alike and have only an exponent, which is in proportion to the row.

    >>> pooled(np.array([[-1.0, -2], [0.5, -2], [-1, -2]])).tolist()
    [[-2.0, -4.0], [0.5, -2.0]]
    """
    if not is_censored(rows) or (below := (rows[:, 0] < 0) & (rows[:, 1] < 0)).sum() < 2:
        return rows
    others = rows.compress(~below, axis=0)
    return np.concatenate([rows[below.argmax(), None] * (len(rows) - len(others)), others])


def censor(design: Floats, x: Floats, y: Floats) -> None:
    """Clear the 1 − a, 1 − b and z that censoring takes from g. The last axis is by row."""
    if is_censored(x) or is_censored(y):
        design *= np.array([x > 0, y > 0, (x > 0) & (y > 0)])[:, None]


def from_parts(parts: Parts, x: Floats, y: Floats, *values: Floats) -> Floats:
    """Return each row's log-likelihood."""
    if not (is_censored(x) or is_censored(y)):
        return from_logs(*parts(x, y, *values))
    exponent, log_a, log_b, log_z = parts(np.abs(x), np.abs(y), *values)
    logs = np.where(has_u := x > 0, log_a, 0) + np.where(has_v := y > 0, log_b, 0)
    return exponent + np.logaddexp(logs, log_z, out=logs, where=has_u & has_v)


def log_likelihoods(A: Family, rows: Floats) -> Floats:
    """Return each row's log-likelihood under one member of a family."""
    if not is_censored(rows):
        return A.log_density(rows)
    with np.errstate(all="ignore"):
        return from_parts(A._log_parts, rows[:, 0], rows[:, 1])
