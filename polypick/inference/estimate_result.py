"""The result of a nonparametric estimate."""

from dataclasses import dataclass, field
from typing import Any

from polypick.exact.numbers import Exact, to_text
from polypick.inference.bootstrap import Bands
from polypick.inference.columns import label
from polypick.inference.estimators import Curve
from polypick.inference.margins import Sample
from polypick.inference.repairs import PROJECTIONS
from polypick.models.gev import GEV
from polypick.models.pickands import Pickands
from polypick.models.piecewise import PiecewiseLinearPickands
from polypick.models.polynomial import PolynomialPickands
from polypick.results import Result

METHOD_NAMES = {
    "pickands": "Pickands estimate",
    "cfg": "CFG estimate",
    "cfg-opt": "Optimally corrected CFG estimate",
    "hall-tajvidi": "Hall-Tajvidi estimate",
    "madogram": "Madogram estimate",
    "regression": "Regression on the A-plot",
}


@dataclass(frozen=True)
class Estimate(Result):
    """An estimate of A: numerical values and, unless it is left raw, a model proved valid."""

    pickands: Pickands | None = field(repr=False)
    """The model; None for a raw estimate."""
    method: str
    projection: str
    corrected: bool = field(repr=False)
    rank_divisor: str = field(repr=False)
    at: tuple[float, ...] = field(repr=False)
    values: tuple[float, ...] = field(repr=False)
    extremal_coefficient: float
    violation: str | None = field(repr=False)
    """A condition that the raw estimate was seen to break, in floats."""
    bands: Bands | None = field(repr=False)
    _sample: Sample = field(repr=False, compare=False)
    _raw: Curve = field(repr=False, compare=False)

    @property
    def valid(self) -> bool | None:
        """True if proved a Pickands function, False if seen not to be, and otherwise None."""
        if self.pickands is not None:
            return True
        return False if self.violation else None

    @property
    def n(self) -> int:
        """The number of complete rows."""
        return self._sample.n

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the variables; t is the weight of the second."""
        return self._sample.table.names

    @property
    def margins(self) -> tuple[GEV, ...] | None:
        """With GEV margins, the distribution fitted to each column."""
        return tuple(fit.distribution for fit in self._sample.gev) if self._sample.gev else None

    @property
    def bernstein(self) -> tuple[Exact, ...] | None:
        """The exact Bernstein coefficients of A, if it is a polynomial."""
        return self.pickands.bernstein if isinstance(self.pickands, PolynomialPickands) else None

    @property
    def degree(self) -> int | None:
        """The degree of A, if it is a polynomial."""
        return len(self.bernstein) - 1 if self.bernstein else None

    def to_dict(self) -> dict[str, Any]:
        A = self.pickands
        keys = {
            "method": self.method,
            "projection": self.projection,
            "corrected": self.corrected,
            "columns": list(self.columns),
            "margin_type": self._sample.margins,
            "rank_divisor": self.rank_divisor if self._sample.margins == "ranks" else None,
            "n": self.n,
            "ties": list(self._sample.ties),
            "at": list(self.at),
            "values": list(self.values),
            "extremal_coefficient": self.extremal_coefficient,
            "valid": self.valid,
            "violation": self.violation,
        }
        if isinstance(A, PolynomialPickands):
            keys |= {"degree": A.degree, "m": A.m, "bernstein": list(map(to_text, A.bernstein))}
        if isinstance(A, PiecewiseLinearPickands):
            keys["knots"] = list(map(to_text, A.knots))
            keys["knot_values"] = list(map(to_text, A.values))
        if self.margins:
            keys["margins"] = [F.to_dict() for F in self.margins]
        if A is not None:
            keys |= {"kendall_tau": A.kendall_tau(), "spearman_rho": A.spearman_rho()}
        return keys | ({"bands": self.bands.to_dict()} if self.bands else {})

    def _title(self) -> str:
        parts = [METHOD_NAMES[self.method]]
        if not self.corrected:
            parts.append("uncorrected")
        if self.projection in PROJECTIONS:
            parts.append(PROJECTIONS[self.projection].label)
        degree = f" of degree {self.degree} (m = {self.degree - 2})" if self.degree else ""
        return ", ".join(parts) + degree

    def _headline(self) -> str:
        verdicts = {
            True: ": proved to be a Pickands function.",
            False: ", raw: not a Pickands function.",
            None: ", raw: it may not be a Pickands function.",
        }
        return self._title() + verdicts[self.valid]

    def _rows(self) -> list[tuple[str, str]]:
        columns = " and ".join(map(label, self.columns))
        rows = [
            ("data", f"{self.n:,} rows of {columns}; margins: {self._sample.margins}"),
            ("extremal coefficient", f"{self.extremal_coefficient:.4f}"),
        ]
        if self.violation:
            rows.append(("violation", self.violation))
        if self.pickands is not None:
            rows.append(("Kendall's tau", f"{self.pickands.kendall_tau():.4f}"))
            rows.append(("Spearman's rho", f"{self.pickands.spearman_rho():.4f}"))
        return rows + (self.bands.rows() if self.bands else [])

    def _table(self) -> list[list[str]]:
        body = [[f"{t:g}", f"{A:.6f}"] for t, A in zip(self.at, self.values, strict=True)]
        return [["t", "A(t)"], *body] if body else []
