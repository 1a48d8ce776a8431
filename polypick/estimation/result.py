"""The result of a nonparametric estimate."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Any

from polypick.algebra.numbers import Exact, to_text
from polypick.data.observations import Observations
from polypick.data.tables.columns import joined
from polypick.estimation.estimators import Curve
from polypick.estimation.repairs import PROJECTIONS
from polypick.models.gev import GEV
from polypick.models.pickands import Pickands
from polypick.models.piecewise import PiecewiseLinearPickands
from polypick.models.polynomial import PolynomialPickands
from polypick.resampling.bands import Bands
from polypick.resampling.estimator import VALID_CURVE, Estimated, untested_fit

METHOD_NAMES = {
    "pickands": "Pickands estimate",
    "cfg": "CFG estimate",
    "cfg-opt": "Optimally corrected CFG estimate",
    "hall-tajvidi": "Hall-Tajvidi estimate",
    "madogram": "Madogram estimate",
    "regression": "Regression on the A-plot",
}


@dataclass(frozen=True)
class BaseEstimate(Estimated):
    """What estimates of two variables and of more have in common."""

    method: str
    projection: str
    corrected: bool = field(repr=False)
    rank_divisor: str = field(repr=False)
    values: tuple[float, ...] = field(repr=False)
    extremal_coefficient: float
    violation: str | None = field(repr=False)
    """A condition that the estimate was seen to break."""
    subsets: dict[tuple[str, ...], float] = field(repr=False)
    """The extremal coefficient of each set of columns that was asked for."""
    _observations: Observations = field(repr=False, compare=False)
    _raw: Curve = field(repr=False, compare=False)
    pickands: Any = field(repr=False)

    @property
    def valid(self) -> bool | None:
        """True if proved a Pickands function, False if seen not to be, and otherwise None."""
        if self.pickands is not None:
            return True
        return False if self.violation else None

    @property
    @abstractmethod
    def pairwise(self) -> tuple[tuple[float, ...], ...]:
        """The matrix of the extremal coefficients of all pairs, with 1 on its diagonal."""

    @property
    def dim(self) -> int:
        """The number of variables."""
        return len(self.columns)

    @property
    def margins(self) -> tuple[GEV, ...] | None:
        """With GEV margins, the distribution fitted to each column."""
        return self._observations.margins.distributions

    def to_dict(self) -> dict[str, Any]:
        keys = {
            "method": self.method,
            "projection": self.projection,
            "corrected": self.corrected,
            "dim": self.dim,
            "columns": list(self.columns),
            "margin_type": self._observations.margins.name,
            "rank_divisor": self.rank_divisor if self._observations.margins.is_ranked else None,
            "n": self.n,
            "ties": list(self._observations.ties),
            "values": list(self.values),
            "extremal_coefficient": self.extremal_coefficient,
            "pairwise": list(map(list, self.pairwise)),
            "subsets": [
                {"columns": list(names), "extremal_coefficient": value}
                for names, value in self.subsets.items()
            ],
            "valid": self.valid,
            "violation": self.violation,
        }
        return keys | ({"margins": [F.to_dict() for F in self.margins]} if self.margins else {})

    def _title(self) -> str:
        parts = [METHOD_NAMES[self.method]]
        if not self.corrected:
            parts.append("uncorrected")
        if self.projection in PROJECTIONS:
            parts.append(PROJECTIONS[self.projection].label)
        return ", ".join(parts)

    def _headline(self) -> str:
        if self.valid:
            return f"{self._title()}."
        raw = ", raw" if self.projection == "none" else ""
        verdict = "not" if self.violation else "it may not be"
        return f"{self._title()}{raw}: {verdict} a Pickands function."

    def _scope_rows(self) -> list[tuple[str, str]]:
        advice = "`test` checks a pair for an extreme-value copula, `test --method gof` a model"
        return [*([VALID_CURVE] if self.valid else []), untested_fit(advice)]

    def _rows(self) -> list[tuple[str, str]]:
        rows = [
            ("data", str(self._observations)),
            ("extremal coefficient", f"{self.extremal_coefficient:.4f}"),
            *((f"of {joined(names)}", f"{value:.4f}") for names, value in self.subsets.items()),
        ]
        return rows + ([("violation", self.violation)] if self.violation else [])


@dataclass(frozen=True)
class Estimate(BaseEstimate):
    """An estimate of A: numerical values and, unless it is left raw, a model proved valid."""

    pickands: Pickands | None = field(repr=False)
    """The model; None for a raw estimate."""
    at: tuple[float, ...] = field(repr=False)
    bands: Bands | None = field(repr=False)

    @property
    def pairwise(self) -> tuple[tuple[float, ...], ...]:
        """The matrix of the extremal coefficients of all pairs, with 1 on its diagonal."""
        return (1.0, self.extremal_coefficient), (self.extremal_coefficient, 1.0)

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
        keys = super().to_dict() | {"at": list(self.at)}
        if isinstance(A, PolynomialPickands):
            keys |= {"degree": A.degree, "m": A.m, "bernstein": list(map(to_text, A.bernstein))}
        if isinstance(A, PiecewiseLinearPickands):
            keys["knots"] = list(map(to_text, A.knots))
            keys["knot_values"] = list(map(to_text, A.values))
        if A is not None:
            keys |= {"kendall_tau": A.kendall_tau(), "spearman_rho": A.spearman_rho()}
        return keys | ({"bands": self.bands.to_dict()} if self.bands else {})

    def _title(self) -> str:
        degree = f" of degree {self.degree} (m = {self.degree - 2})" if self.degree else ""
        return super()._title() + degree

    def _rows(self) -> list[tuple[str, str]]:
        rows = super()._rows()
        if self.pickands is not None:
            rows.append(("Kendall's tau", f"{self.pickands.kendall_tau():.4f}"))
            rows.append(("Spearman's rho", f"{self.pickands.spearman_rho():.4f}"))
        return rows + (self.bands.rows() if self.bands else []) + self._scope_rows()

    def _table(self) -> list[list[str]]:
        body = [[f"{t:g}", f"{A:.6f}"] for t, A in zip(self.at, self.values, strict=True)]
        return [["t", "A(t)"], *body] if body else []


def raw_curve_of(result: BaseEstimate) -> Curve:
    """Return the estimate before any projection, as a function of rows of weights, or of t."""
    return result._raw


def final_curve_of(result: BaseEstimate) -> Curve:
    """Return the curve whose values the estimate reports: of t for two columns, else of weights."""
    return getattr(result, "_final", None) or result.pickands or result._raw
