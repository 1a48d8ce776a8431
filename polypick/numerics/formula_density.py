"""The parts of a formula's density: traced floats, and balls where those are in doubt."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.caching import cached_property
from polypick.certificates.check.terms import Term
from polypick.numerics.compiled import CompiledTerm, Quantity
from polypick.numerics.traced import Traced

_TOLERANCE = 1e-11


class Side:
    """The logs of a = A − tA′ and of trh, for 0 < t < 1. The mirrored formula gives b.

    The parameters are NumPy's numbers, or columns of them, which give a row for each member.
    """

    def __init__(self, A: Term) -> None:
        self._A, self.traced = A, Traced(A)

    @cached_property
    def _compiled(self) -> CompiledTerm:
        return CompiledTerm(self._A)

    def mended(
        self,
        logs: Floats,
        quantity: Quantity,
        t: Floats,
        r: Floats,
        values: Mapping[str, Any],
        slack: Floats | float,
    ) -> Floats:
        """Fill in the logs that are NaN. `slack` is an absolute error that will do."""
        rows = np.atleast_2d(logs)
        t, r, slacks = (np.broadcast_to(x, rows.shape) for x in (t, r, slack))
        for i in np.flatnonzero(np.isnan(rows).any(axis=1)):
            at = np.isnan(rows[i])
            member = {name: np.ravel(x)[i] for name, x in values.items()}
            if self._compiled.has_value(member):
                rows[i, at] = self._compiled(
                    quantity, t[i, at], r[i, at], parameters=member, log=True, slack=slacks[i, at]
                ) + (np.log(t[i, at] * r[i, at]) if quantity == "curvature" else 0)
        return logs


@np.errstate(all="ignore")
def density_parts(
    sides: tuple[Side, Side], x: Floats, y: Floats, values: Mapping[str, Any]
) -> tuple[Floats, Floats, Floats]:
    """Return log a, log b and log(trh/s), each as accurate as their sum ab + trh/s needs."""
    left, right = sides
    s, z = x + y, np.log(y / x)
    log_a, log_bend = left.traced.logs(z, values)
    log_b, other_bend = right.traced.logs(-z, values)
    if np.isnan(log_a + log_b + log_bend).any():
        t, r = y / s, x / s
        log_bend = np.where(np.isnan(log_bend), other_bend, log_bend)
        slack = np.nan_to_num(_TOLERANCE * np.exp(log_bend) / s)
        left.mended(log_a, "a", t, r, values, slack)
        right.mended(log_b, "a", r, t, values, slack)
        slack = np.nan_to_num(_TOLERANCE * np.exp(log_a + log_b) * s)
        left.mended(log_bend, "curvature", t, r, values, slack)
    return log_a, log_b, log_bend - np.log(s)
