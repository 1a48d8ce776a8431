"""The result of a nonparametric estimate."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from polypick.algebra.numbers import Exact, to_text
from polypick.algebra.simplex import SimplexPolynomial
from polypick.data.observations import Observations
from polypick.data.tables.columns import joined
from polypick.estimation.curves import Curve
from polypick.models.gev import GEV
from polypick.models.gpd import gevs_of
from polypick.models.pickands import Pickands, PolynomialPickands
from polypick.models.piecewise import PiecewiseLinearPickands
from polypick.numerics.faces import Matrix
from polypick.resampling.bands import Bands, BootstrapLimits
from polypick.resampling.estimator import VALID_CURVE, Estimated, Estimator, untested_fit
from polypick.resampling.schemes import Model

if TYPE_CHECKING:
    from polypick.decide.simplex.result import SimplexWitness

Function = TypeVar("Function", bound=Model)
Point = TypeVar("Point")
Limits = TypeVar("Limits", bound=BootstrapLimits)


class Projected(NamedTuple):
    """What a projection gives: the curve that is reported, and its model if it is proved valid."""

    curve: Curve
    model: Model | None
    coefficients: Sequence[Exact] = ()
    """Its Bernstein coefficients, if it is a polynomial."""
    on_simplex: SimplexPolynomial | None = None
    witness: "SimplexWitness | None" = None
    cautions: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class BaseEstimate(Estimated, Generic[Function, Point, Limits]):
    """What estimates of two variables and of more have in common."""

    method: str
    projection: str
    corrected: bool = field(repr=False)
    rank_divisor: str = field(repr=False)
    pickands: Function | None = field(repr=False)
    at: tuple[Point, ...] = field(repr=False)
    values: tuple[float, ...] = field(repr=False)
    extremal_coefficient: float
    pairwise: Matrix = field(repr=False)
    subsets: dict[tuple[str, ...], float] = field(repr=False)
    violation: str | None = field(repr=False)
    bands: Limits | None = field(repr=False)
    _label: str = field(repr=False)
    _raw: Curve = field(repr=False, compare=False)
    _projected: Projected = field(repr=False, compare=False)
    _observations: Observations = field(repr=False, compare=False)
    _estimator: Estimator[Any] = field(repr=False, compare=False)

    @property
    def valid(self) -> bool | None:
        """True if proved a Pickands function, False if seen not to be, and otherwise None."""
        if self.pickands is not None:
            return True
        return False if self.violation else None

    @property
    def dim(self) -> int:
        """The number of variables."""
        return len(self.columns)

    @property
    def margins(self) -> tuple[GEV, ...] | None:
        """With GEV margins, the distribution fitted to each column."""
        return gevs_of(self._observations.margins.distributions) or None

    def to_dict(self) -> dict[str, Any]:
        """Return the object that the command prints under ``--json``."""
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

    def _uncertainty(self) -> dict[str, Any]:
        chosen = [name for name in ("project", "degree") if getattr(self._estimator, name) is None]
        return super()._uncertainty() | {"chosen": chosen}

    def _title(self) -> str:
        return self._label

    def _headline(self) -> str:
        if self.valid:
            return f"{self._title()}."
        raw = ", raw" if self.projection == "none" else ""
        verdict = "not" if self.violation else "it may not be"
        return f"{self._title()}{raw}: {verdict} a Pickands function."

    def _scope_rows(self) -> list[tuple[str, str]]:
        advice = "`test` checks for an extreme-value copula, `test --method gof` a pair's model"
        return [*([VALID_CURVE] if self.valid else []), untested_fit(advice)]

    def _margin_rows(self) -> list[tuple[str, str]]:
        return self._observations.margins.rows(self.columns)

    def _rows(self) -> list[tuple[str, str]]:
        rows = [
            ("data", str(self._observations)),
            ("extremal coefficient", f"{self.extremal_coefficient:.4f}"),
            *((f"of {joined(names)}", f"{value:.4f}") for names, value in self.subsets.items()),
        ]
        return rows + ([("violation", self.violation)] if self.violation else [])


class Estimate(BaseEstimate[Pickands, float, Bands]):
    """A nonparametric estimate of A for two variables, as `estimate` returns it.

    Its values are numerical. Unless it was left raw, it holds a model that is proved to be a
    Pickands function.

    Attributes
    ----------
    method, projection : str
        The raw estimator, and the projection that was used.
    corrected : bool
        Whether the raw estimate is 1 at the vertices, by correction or by construction.
    rank_divisor : {"n+1", "n"}
        What ranks were divided by.
    pickands : Pickands or None
        The model; None for a raw estimate.
    at : tuple
        The values of t that were asked for.
    values : tuple of float
        The estimate of A at those points.
    extremal_coefficient : float
        That of all the columns: 1 for complete dependence, and 2 for independence.
    pairwise : tuple of tuple of float
        The matrix of the extremal coefficients of all pairs, with 1 on its diagonal.
    subsets : dict
        The extremal coefficient of each set of columns that was asked for.
    violation : str or None
        A condition on Pickands functions that the estimate was seen to break.
    bands : Bands or None
        The bootstrap limits, if resamples were asked for.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.estimate(pp.families.Logistic(0.5).copula.rvs(200, rng=0), degree=12)
    >>> result.valid, result.degree, round(result.extremal_coefficient, 1)
    (True, 12, 1.4)
    """

    @property
    def bernstein(self) -> tuple[Exact, ...] | None:
        """The exact Bernstein coefficients of A, if it is a polynomial."""
        return self.pickands.bernstein if isinstance(self.pickands, PolynomialPickands) else None

    @property
    def degree(self) -> int | None:
        """The degree of A, if it is a polynomial."""
        return len(self.bernstein) - 1 if self.bernstein else None

    def to_dict(self) -> dict[str, Any]:
        """Return the object that the command prints under ``--json``."""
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
        rows += self._margin_rows()
        return rows + (self.bands.rows() if self.bands else []) + self._scope_rows()

    def _table(self) -> list[list[str]]:
        body = [[f"{t:g}", f"{A:.6f}"] for t, A in zip(self.at, self.values, strict=True)]
        return [["t", "A(t)"], *body] if body else []


def raw_curve_of(result: BaseEstimate[Any, Any, Any]) -> Curve:
    """Return the estimate before any projection, as a function of rows of weights, or of t."""
    return result._raw


def final_curve_of(result: BaseEstimate[Any, Any, Any]) -> Curve:
    """Return the curve whose values the estimate reports: of t for two columns, else of weights."""
    return result._projected.curve


def title_of(result: BaseEstimate[Any, Any, Any]) -> str:
    """Return the method and the projection, in words."""
    return result._title()
