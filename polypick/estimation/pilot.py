"""The raw estimate that a projection starts from."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from polypick.arrays import Floats
from polypick.errors import InputError
from polypick.estimation.estimators import Curve, raw_curve

_CORRECTABLE = ("pickands", "cfg", "madogram")


@dataclass(frozen=True)
class Pilot:
    """The estimate that needs no degree. For the regression, CFG stands in to choose one."""

    method: str
    corrected: bool
    rank_divisor: str

    def curve(self, rows: Floats) -> Curve:
        if self.method == "regression":
            return raw_curve(rows, "cfg")
        if self.rank_divisor == "n":
            ranks = np.rint(2 * (len(rows) + 1) * np.exp(-rows)) / 2
            rows = np.log(len(rows) / ranks)
        return raw_curve(rows, self.method, self.corrected)

    @property
    def is_pinned(self) -> bool:
        """Whether the estimate is 1 at the vertices, by correction or by construction."""
        return self.corrected or self.method not in _CORRECTABLE

    def cautions(self, left_raw: bool) -> Iterator[str]:
        """Yield what the user should know of these choices."""
        if self.is_pinned and not self.corrected:
            yield (
                f"{self.method} is 1 at the vertices by construction: it has no correction to "
                "leave out"
            )
        if left_raw:
            yield "a raw estimate may be no Pickands function; project it to get a valid model"


def require_positive(curve: Curve, points: Floats, margins: str) -> None:
    """Refuse data so unlike their stated margins that the estimate breaks down."""
    with np.errstate(all="ignore"):
        values = curve(points)
    if not ((values > 0) & np.isfinite(values)).all():
        raise InputError(
            f"the columns are too far from {margins} margins for the estimate to be a positive "
            "number; for raw data use the margins 'ranks'"
        )
