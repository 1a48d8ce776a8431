"""The result of `risk`."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from polypick.arrays import Reals, RealsLike
from polypick.data.series.clusters import CLUSTERING
from polypick.data.tables.columns import label
from polypick.data.tables.table import Table
from polypick.models.exceedance import RAYS
from polypick.models.trend import shown_when
from polypick.numerics.arithmetic import on_unit_interval
from polypick.resampling.limits import supported
from polypick.results import Result

MEASURES = {
    "extremal_coefficient": "extremal coefficient",
    "tail_dependence": "upper tail dependence",
    "kendall_tau": "Kendall's tau",
}
KINDS = {"and": "and", "or": "or", "kendall": "Kendall"}


class Quantity(NamedTuple):
    """A number, with its confidence limits if there are any. What is undefined is NaN."""

    estimate: float
    low: float | None = None
    high: float | None = None

    def to_dict(self) -> dict[str, float | None]:
        """Return the three by name, with None for what is infinite or undefined."""
        return {
            k: v if v is not None and np.isfinite(v) else None for k, v in self._asdict().items()
        }

    def text(self, digits: int = 4) -> str:
        """Return the number, followed by limits that differ from it."""
        if np.isnan(self.estimate):
            return "undefined"
        middle, *ends = (f"{self.estimate if v is None else v:.{digits}g}" for v in self)
        if ends[0] != ends[1]:
            ends = self._ends(digits) or ends
            middle += " ({} to {})".format(*ends)
        return middle.replace("inf", "infinite")

    def _ends(self, digits: int) -> list[str]:
        return []


class _Simulated(Quantity):
    """One whose limits have Monte Carlo `errors`, and print only the digits that those leave."""

    errors: tuple[float, float] = (0.0, 0.0)

    def _ends(self, digits: int) -> list[str]:
        ends = zip(self[1:], self.errors, (-1, 1), strict=True)
        return [supported(end or 0, error, side, digits=digits) for end, error, side in ends]


def limited(estimate: float, low: float, high: float, *errors: float) -> Quantity:
    """Return a number with its limits, which may have Monte Carlo errors."""
    if not any(errors):
        return Quantity(estimate, low, high)
    found = _Simulated(estimate, low, high)
    found.errors = errors[0], errors[1]
    return found


def return_period(chance: Quantity, per_year: float) -> Quantity:
    """Return the mean time between events of this chance in a block."""
    middle, high, low = (p if p is None else 1 / p / per_year if p else np.inf for p in chance)
    if isinstance(chance, _Simulated) and middle and low and high:
        errors = chance.errors[1] * low * low, chance.errors[0] * high * high
        return limited(middle, low, high, *(per_year * error for error in errors))
    return Quantity(np.nan if middle is None else middle, low, high)


@dataclass(frozen=True)
class PointRisk:
    """A pair of levels, and the probability in one block and the return period of each event."""

    x: Quantity
    y: Quantity
    probabilities: dict[str, Quantity]
    return_periods: dict[str, Quantity]

    def to_dict(self) -> dict[str, Any]:
        """Return the point as JSON."""
        return {
            "x": self.x.to_dict(),
            "y": self.y.to_dict(),
            "probabilities": {k: v.to_dict() for k, v in self.probabilities.items()},
            "return_periods": {k: v.to_dict() for k, v in self.return_periods.items()},
        }


@dataclass(frozen=True)
class ReturnCurve:
    """The points at which an "and", "or" or "kendall" event has one return period."""

    kind: str
    period: float
    x: tuple[Quantity, ...] = field(repr=False)
    y: tuple[Quantity, ...] = field(repr=False)

    @property
    def balanced(self) -> tuple[Quantity, Quantity]:
        """The point whose two levels have the same marginal return period."""
        return self.x[RAYS // 2], self.y[RAYS // 2]

    def to_dict(self) -> dict[str, Any]:
        """Return the curve as JSON."""
        keys: dict[str, Any] = {"kind": self.kind, "period": self.period}
        keys["balanced"] = {k: v.to_dict() for k, v in zip("xy", self.balanced, strict=True)}
        for name, values in (("x", self.x), ("y", self.y)):
            rows = [value.to_dict() for value in values]
            keys[name] = {end: [row[end] for row in rows] for end in Quantity._fields}
        return keys


@dataclass(frozen=True)
class Risk(Result):
    """The risks under a bivariate model. All are numerical, and the intervals' level is nominal.

    Each figure is a named tuple of ``estimate``, ``low`` and ``high``. The limits are None if
    there are no intervals.

    Attributes
    ----------
    columns : tuple of str
        The names of the two variables, x and y.
    units : {"data", "return periods"}
        What the levels are in: the data's units, or marginal return periods.
    per_year : float
        The number of blocks in a year.
    extremal_coefficient, tail_dependence, kendall_tau : named tuple
        2A(1/2), 2 − 2A(1/2) and Kendall's τ.
    points : tuple
        For each point, its levels ``x`` and ``y``, and ``probabilities`` and ``return_periods`` by
        event: "x", "y", "and", "or", "kendall", "x_given_y" and "y_given_x".
    curves : tuple
        For each ``period`` and each ``kind`` ("and", "or", "kendall"), the levels ``x`` and ``y``
        along the curve, and the ``balanced`` point, at which both are equally rare.
    level : float or None
        The nominal level of the intervals, if there are any.
    resamples : int
        The number drawn, failed ones included.
    failures : dict
        The number of resamples that failed, by cause.
    note : str
        How the intervals were found, or why there are none.
    method : {"bootstrap", "profile", "posterior"} or None
        The same in a word.
    when : dict or None
        For a model with a trend, the values of the covariates that the figures are for.
    thresholds : tuple of float or None
        For GPD margins, the levels below which the model says nothing.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.risk(pp.families.Logistic(0.5), at_periods=(100, 100))
    >>> round(result.points[0].probabilities["y_given_x"].estimate, 3)
    0.589
    """

    columns: tuple[str, ...]
    units: str
    per_year: float
    extremal_coefficient: Quantity
    tail_dependence: Quantity
    kendall_tau: Quantity
    points: tuple[PointRisk, ...] = field(repr=False)
    curves: tuple[ReturnCurve, ...] = field(repr=False)
    level: float | None
    resamples: int
    failures: dict[str, int] = field(repr=False)
    note: str = field(repr=False)
    method: str | None = None
    _observed: Table | None = field(default=None, repr=False, compare=False)
    when: dict[str, float] | None = field(default=None, repr=False, hash=False)
    thresholds: tuple[float, ...] | None = field(default=None, repr=False)

    @property
    def failed(self) -> int:
        """The number of resamples that could not be fitted."""
        return sum(self.failures.values())

    def kendall_distribution(self, w: RealsLike) -> Reals:
        """Return K(w) = Pr(C(U, V) ≤ w) = w − (1 − τ) w log w.

        Parameters
        ----------
        w : float or array_like
            Points of [0, 1].
        """
        slope = 1 - self.kendall_tau.estimate
        return on_unit_interval(lambda w, xp: w - slope * w * xp.log(np.where(w > 0, w, 1)), w=w)

    def to_dict(self) -> dict[str, Any]:
        w = np.arange(21) / 20
        K = np.asarray(self.kendall_distribution(w))
        return {
            "columns": list(self.columns),
            "units": self.units,
            "per_year": self.per_year,
            **{name: getattr(self, name).to_dict() for name in MEASURES},
            "kendall_distribution": {"w": w.tolist(), "K": K.tolist()},
            "points": [point.to_dict() for point in self.points],
            "curves": [curve.to_dict() for curve in self.curves],
            "level": self.level,
            "resamples": self.resamples,
            "failed": self.failed,
            "failures": dict(self.failures),
            "note": self.note,
            "method": self.method,
            **({"when": dict(self.when)} if self.when else {}),
            **(
                {"thresholds": list(self.thresholds), "clustering": CLUSTERING}
                if self.thresholds
                else {}
            ),
        }

    def _headline(self) -> str:
        blocks = "one block" if self.per_year == 1 else f"{self.per_year:g} blocks"
        unit = f"are in years, at {f'{self.per_year:g} rows' if self.thresholds else blocks} a year"
        if self.thresholds and self.per_year == 1:
            unit = "count rows; for years give --per-year, such as 365.25 for daily rows"
        return (
            f"Joint risk of {' and '.join(map(label, self.columns))} (numerical). "
            f"Return periods {unit}."
        )

    def _rows(self) -> list[tuple[str, str]]:
        rows = [(text, getattr(self, name).text()) for name, text in MEASURES.items()]
        if self.when:
            meaning = "a return period is one over the yearly probability then"
            rows.insert(0, ("when", f"{shown_when(self.when)}; {meaning}"))
        rows.append(("Kendall distribution", f"w - {1 - self.kendall_tau.estimate:.4g} w log w"))
        rows.append(("intervals", self.note))
        rows += [(f"{count:,} failed", cause) for cause, count in self.failures.items()]
        if self.thresholds:
            levels = " and ".join(f"{level:.10g}" for level in self.thresholds)
            below = "what depends on lower values is undefined, and a limit may stop at a threshold"
            rows += [("thresholds", f"{levels}; {below}"), ("clustering", CLUSTERING)]
        x, y = map(label, self.columns)
        events = {
            "x": f"{x} exceeded",
            "y": f"{y} exceeded",
            "and": "both (and)",
            "or": "either (or)",
            "kendall": "Kendall",
            "x_given_y": f"{x} given {y}",
            "y_given_x": f"{y} given {x}",
        }
        unit = "" if self.units == "data" else " years"
        for point in self.points:
            rows += [("", ""), ("at", f"{x} {point.x.text(6)}{unit}, {y} {point.y.text(6)}{unit}")]
            chances = {event: p.text() for event, p in point.probabilities.items()}
            width = max(map(len, chances.values()))
            for event, text in events.items():
                period = point.return_periods[event].text()
                rows.append((text, f"probability {chances[event]:{width}}  return period {period}"))
        if self.curves:
            levels = "levels" if self.units == "data" else "marginal return periods"
            rows += [("", ""), ("curves", f"{levels} where the two margins are equally rare")]
        return rows

    def _table(self) -> list[list[str]]:
        body = [
            [f"{c.period:g}", KINDS[c.kind], *(level.text(5) for level in c.balanced)]
            for c in self.curves
        ]
        return [["return period", "event", *map(label, self.columns)], *body] if body else []


def observed_by(result: Risk) -> Table | None:
    """Return the data of the model, if `risk` had them."""
    return result._observed
