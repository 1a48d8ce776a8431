"""The result of `bayes`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from polypick.algebra.numbers import Exact, to_text
from polypick.arrays import Floats
from polypick.bayesian.draws import Draws
from polypick.bayesian.predictive import Prediction, predict, read_points
from polypick.bayesian.shapes import RANK_POWER
from polypick.bayesian.summaries import (
    GEV_PARAMETERS,
    Credible,
    CredibleBand,
    Mixing,
    band,
    credible,
    traces,
    worst,
)
from polypick.caching import cached_property
from polypick.data.observations import Observations
from polypick.data.tables.columns import label
from polypick.errors import InputError
from polypick.models.gev import GEV
from polypick.models.pickands import PolynomialPickands
from polypick.resampling.estimator import VALID_CURVE, Estimated, Estimator, untested_fit
from polypick.risks.question import Numbers
from polypick.storage import FilePath, atomic_writer

if TYPE_CHECKING:
    from arviz import InferenceData
    from xarray import DataTree

_LIKELIEST_SHOWN = 6
# A model file keeps so many evenly spaced draws, or fewer of a high degree.
_MOST_KEPT, _MOST_NUMBERS = 4000, 200_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Posterior(Estimated):
    """Draws from the posterior of A, and their summaries, which carry Monte Carlo error.

    Attributes
    ----------
    pickands : PolynomialPickands
        The posterior mean of A, proved to be a Pickands function.
    algorithm : str
        The sampler.
    prior : str
        "default" or "marcon".
    degree_prior : str or None
        The law of degree − 2 under Marcon's prior, or "default"; None if the degree was fixed.
    level : float
        The probability of the credible intervals, which are equal-tailed.
    diagnostics : dict
        For each monitored quantity, its effective sample size ``ess`` and its ``r_hat``.
    predictions : tuple of Prediction
        One for each pair of levels in ``at``.
    interrupted : bool
        Whether the run was stopped early.

    Examples
    --------
    >>> import polypick as pp
    >>> data = pp.families.Logistic(0.7).copula.rvs(50, rng=0)
    >>> posterior = pp.bayes(data, degree=3, algorithm="6.3", chains=2, draws=100)
    >>> posterior.degree_probabilities, posterior.traces["A_0.5"].shape
    ({3: 1.0}, (2, 100))
    >>> posterior.estimator.run(data[:30]).n
    30
    """

    pickands: PolynomialPickands = field(repr=False)
    algorithm: str
    prior: str = "marcon"
    degree_prior: str | None
    level: float
    diagnostics: dict[str, Mixing] = field(repr=False)
    predictions: tuple[Prediction, ...] = field(repr=False)
    interrupted: bool
    _draws: Draws = field(repr=False)
    _observations: Observations = field(repr=False)
    _estimator: Estimator[Any] = field(repr=False)

    @property
    def chains(self) -> int:
        """The number of chains."""
        return self._draws.degrees.shape[0]

    @property
    def draws(self) -> int:
        """The number of draws kept from each chain."""
        return self._draws.degrees.shape[1]

    @property
    def bernstein(self) -> tuple[Exact, ...]:
        """The exact Bernstein coefficients of the mean, at the highest degree drawn."""
        return self.pickands.bernstein

    @property
    def degree_probabilities(self) -> dict[int, float]:
        """The share of the draws at each degree of A."""
        degrees, counts = np.unique(self._draws.degrees, return_counts=True)
        return dict(zip(degrees.tolist(), (counts / counts.sum()).tolist(), strict=True))

    @property
    def ess(self) -> float:
        """The least effective sample size among ``diagnostics``."""
        return worst(self.diagnostics).ess

    @property
    def r_hat(self) -> float:
        """The greatest R-hat among ``diagnostics``."""
        return worst(self.diagnostics).r_hat

    @cached_property
    def traces(self) -> dict[str, Floats]:
        """The monitored quantities, each as chains × draws."""
        return traces(self._draws)

    @cached_property
    def bands(self) -> dict[str, CredibleBand]:
        """The pointwise credible bands of "A" and "h"."""
        return {"A": band(self._draws, 0, self.level), "h": band(self._draws, 2, self.level)}

    @property
    def atoms(self) -> tuple[Credible, Credible]:
        """H({0}) and H({1}), for the spectral measure H of mass 2."""
        return self._summary("atom_at_0"), self._summary("atom_at_1")

    @property
    def margin_parameters(self) -> list[dict[str, Credible]] | None:
        """With GEV margins, each column's location, scale and shape."""
        if self._draws.margins is None:
            return None
        return [{name: self._summary(f"{name}_{axis}") for name in GEV_PARAMETERS} for axis in "xy"]

    @property
    def margins(self) -> tuple[GEV, ...] | None:
        """The GEV margins at the posterior means of their parameters, if there are any."""
        if (found := self.margin_parameters) is None:
            return None
        return tuple(GEV(*(value.mean for value in column.values())) for column in found)

    def predict(self, at: Numbers) -> Prediction:
        """Return the chances that a new block exceeds one pair of levels, averaged over the draws.

        Parameters
        ----------
        at : pair of float
            The levels: in the data's units under GEV margins, and otherwise the probabilities
            (u, v) of not being exceeded.
        """
        points = read_points(at, self._draws.margins is not None)
        if len(points) != 1:
            raise InputError(f"predict takes one pair of levels, not {at!r:.60}")
        return predict(self._draws, points[0], self.level)

    def to_arviz(self) -> InferenceData | DataTree:
        """Return ArviZ data whose posterior holds ``traces``, and A and h along the axis t."""
        try:
            import arviz
        except ImportError as error:
            raise InputError("to_arviz needs ArviZ: pip install 'polypick[bayes]'") from error

        t = np.arange(21) / 20
        curves = {"A": self._draws.values(t), "h": self._draws.values(t, 2)}
        groups = {"posterior": self.traces | curves}
        layout = {"coords": {"t": t}, "dims": {"A": ["t"], "h": ["t"]}}
        # From version 1, the groups come as one dictionary.
        if arviz.__version__.startswith("0."):
            return arviz.from_dict(**groups, **layout)
        return arviz.from_dict(groups, **layout)

    def save_draws(self, path: FilePath) -> None:
        """Write CSV with a row for each draw: chain, draw, ``traces``, and the spectral masses.

        The column ``mass_j`` holds the mass at j/degree, and is 0 beyond the draw's degree.

        Parameters
        ----------
        path : str or path
            The file, which is replaced atomically.
        """
        masses = self._draws.masses[..., : self._draws.degrees.max() + 1]
        names = ["chain", "draw", *self.traces, *(f"mass_{j}" for j in range(masses.shape[2]))]
        rows = np.dstack([*np.indices(masses.shape[:2]) + 1, *self.traces.values(), masses])
        with atomic_writer(path) as stream:
            header = ",".join(names)
            np.savetxt(
                stream, rows.reshape(-1, len(names)), "%.17g", ",", header=header, comments=""
            )

    def to_dict(self) -> dict[str, Any]:
        shares = self.degree_probabilities
        if self.degree_prior == "default":
            shares = dict.fromkeys(range(2, max(shares)), 0.0) | shares
        keys: dict[str, Any] = {
            **self._observations.to_dict(),
            "algorithm": self.algorithm,
            "prior": self.prior,
            "degree_prior": self.degree_prior,
            "chains": self.chains,
            "draws": self.draws,
            "interrupted": self.interrupted,
            "bernstein": [to_text(c) for c in self.bernstein],
            "degree_probabilities": {str(k): p for k, p in shares.items()},
            **worst(self.diagnostics).to_dict(),
            "diagnostics": {name: found.to_dict() for name, found in self.diagnostics.items()},
            "acceptance": self._draws.acceptance,
            "level": self.level,
            "bands": {name: found.to_dict() for name, found in self.bands.items()},
            "extremal_coefficient": self._extremal_coefficient._asdict(),
            "atom_at_0": self.atoms[0]._asdict(),
            "atom_at_1": self.atoms[1]._asdict(),
            "predictions": [prediction.to_dict() for prediction in self.predictions],
        }
        if found := self.margin_parameters:
            keys["margins"] = [{name: x._asdict() for name, x in F.items()} for F in found]
        return keys

    def _uncertainty(self) -> dict[str, Any]:
        found = self._draws
        degrees, masses = found.degrees.ravel(), found.masses.reshape(found.degrees.size, -1)
        count = min(_MOST_KEPT, _MOST_NUMBERS // masses.shape[1], len(masses))
        kept = np.linspace(0, len(masses) - 1, count).astype(int)
        block = {"masses": [_text(masses[k, 1 : degrees[k]], 4) for k in kept]}
        if found.margins is not None:
            block["margins"] = [_text(row, 12) for row in found.margins.reshape(-1, 6)[kept]]
        return block

    def _summary(self, name: str) -> Credible:
        return credible(self.traces[name], self.level)

    @property
    def _extremal_coefficient(self) -> Credible:
        return credible(2 * self.traces["A_0.5"], self.level)

    def _headline(self) -> str:
        interrupted = "Interrupted. " * self.interrupted
        return f"{interrupted}Posterior mean of degree {self.pickands.degree}."

    def _rows(self) -> list[tuple[str, str]]:
        shares = self.degree_probabilities
        likeliest = sorted(sorted(shares, key=lambda k: -shares[k])[:_LIKELIEST_SHOWN])
        degrees = ", ".join(f"{k}: {shares[k]:.3f}" for k in likeliest)
        prior = self.prior
        if prior == "marcon":
            prior += f"; degree − 2 is {self.degree_prior}" * bool(self.degree_prior)
        elif self._observations.margins.is_ranked:
            prior += f"; for the error of ranks, the likelihood has the power {RANK_POWER}"
        rows = [
            ("data", str(self._observations)),
            ("draws", f"{self.chains} x {self.draws:,}; algorithm: {self.algorithm}"),
            ("worst ESS, R-hat", f"{self.ess:.0f}, {self.r_hat:.4f}"),
            ("prior", prior),
            ("likeliest degrees", degrees)
            if self.degree_prior
            else ("degree", f"{likeliest[0]}, fixed"),
            ("below", f"posterior means, with {100 * self.level:g}% credible intervals"),
            ("extremal coefficient", str(self._extremal_coefficient)),
            *((f"atom at {end}", str(mass)) for end, mass in enumerate(self.atoms)),
        ]
        for column, parameters in zip(self.columns, self.margin_parameters or (), strict=False):
            rows += [(f"{label(column)} {name}", str(x)) for name, x in parameters.items()]
        for prediction in self.predictions:
            rows.append(("exceeding", "x = {:.12g}, y = {:.12g}".format(*prediction.at)))
            rows += [(f"  {event}", chance) for event, chance in prediction._rows()]
        advice = "`test --method gof --degree K` tests the submodel of degree K"
        caveat = (
            "the prior pulls towards middling dependence, so under strong or weak dependence "
            "these intervals often miss the truth; the default prior does not"
        )
        rows += [("caution", caveat)] * (self.prior == "marcon")
        return [*rows, VALID_CURVE, untested_fit(advice)]


def _text(numbers: Floats, digits: int) -> str:
    return " ".join(f"{x:.{digits}g}" for x in numbers.tolist())
