"""GEV margins and the dependence, fitted together."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.data.gev import GEVFit, describe, refit_gev, warn_of_shape
from polypick.data.gev_coordinates import GEVCoordinates
from polypick.data.observations import Observations, gev_exponentials
from polypick.data.tables.columns import label
from polypick.data.tables.table import Table
from polypick.errors import InputError, UndecidedError
from polypick.fitting.families.errors import joint_standard_errors
from polypick.fitting.families.maximum import FamilyMaximum, maximise_family
from polypick.fitting.joint.ascent import (
    Dependence,
    DependenceFit,
    JointLikelihood,
    Stage,
    ascend_jointly,
    spread,
)
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.maximum import (
    POLYNOMIAL_MODELS,
    Maximum,
    maximise,
    parameter_space,
)
from polypick.models.gev import GEV
from polypick.models.joint import JointModel
from polypick.models.pickands import Pickands

# An ascent that stalls at a shape below this was on its way past −1.
_FALLING_SHAPE = -0.9


@dataclass(frozen=True)
class JointMaximum:
    """A local maximum of the full likelihood."""

    maximum: Maximum | FamilyMaximum
    """The dependence, which is also the best for `sample`."""
    sample: Observations
    """The sample, transformed by the jointly fitted margins."""
    gev: tuple[GEVFit, GEVFit]
    standard_errors: dict[str, float | None]
    """Of a family's parameters, allowing for the margins; None on a boundary or a ridge."""
    incomplete: int
    """The number of rows used that have one value missing."""
    converged: bool

    @property
    def pickands(self) -> Pickands:
        """The dependence function, exact and checked."""
        return self.maximum.pickands

    @property
    def margins(self) -> tuple[GEV, GEV]:
        """The two distributions."""
        return self.gev[0].distribution, self.gev[1].distribution

    @property
    def loglik(self) -> float:
        """The copula's part of the log-likelihood."""
        return self.maximum.loglik

    @property
    def total_loglik(self) -> float:
        """The log-likelihood of the data in their own units."""
        return self.loglik + self.gev[0].loglik + self.gev[1].loglik


def fit_jointly(table: Table, sample: Observations, start: Pickands, model: str) -> JointMaximum:
    """Return the local maximum above a two-stage fit, which `sample` and `start` come from.

    A row of `table` with one value missing contributes the density of the other.
    """
    if sample.gev is None:
        raise InputError(f"a joint fit needs the margins 'gev', not {sample.margins!r}")
    likelihood = JointLikelihood(table.values[np.lexsort(table.values.T)], _fitter(start, model))
    top, axes, converged = _summit(likelihood, (fit.distribution for fit in sample.gev))
    covariance = spread(likelihood, top, axes, _family_point) if converged else None
    fits = []
    for j, part in enumerate((slice(0, 3), slice(3, 6))):
        block = None if covariance is None else covariance[part, part]
        fits.append(
            describe(likelihood.coordinates[j], top.point[part], block, likelihood.columns[j])
        )
        warn_of_shape(fits[j], f"column {label(table.names[j])} in the joint fit")
    gev, maximum = (fits[0], fits[1]), top.dependence.maximum
    sample = replace(
        sample,
        gev=gev,
        exponentials=gev_exponentials(sample.table.values, likelihood.distributions(top.point)),
    )
    errors = {}
    if isinstance(maximum, FamilyMaximum):
        added = None if covariance is None else covariance[6:, 6:]
        errors = joint_standard_errors(maximum, likelihood.margins(top.point)[0], added)
    incomplete = int((np.isnan(table.values).sum(axis=1) == 1).sum())
    return JointMaximum(maximum, sample, gev, errors, incomplete, converged)


def joint_refitter(start: Pickands, model: str) -> Callable[[Floats], JointModel]:
    """Return the joint estimator, for resamples in the data's units. It raises if it fails."""
    fitter = _fitter(start, model)

    def refit(values: Floats) -> JointModel:
        likelihood = JointLikelihood(values, fitter)
        top, _, converged = _summit(likelihood, map(refit_gev, values.T))
        if not converged:
            raise UndecidedError("the search did not converge")
        return JointModel(top.dependence.maximum.pickands, likelihood.distributions(top.point))

    return refit


def _summit(likelihood: JointLikelihood, margins: Iterable[GEV]) -> tuple[Stage, Floats, bool]:
    start = likelihood.stage(
        np.concatenate([*map(GEVCoordinates.point, likelihood.coordinates, margins)])
    )
    if start is None:
        raise UndecidedError("the two-stage fit is degenerate, so the joint fit has no start")
    top, axes, converged = ascend_jointly(likelihood, start)
    if not converged:
        falling = min(F.shape for F in likelihood.distributions(top.point)) < _FALLING_SHAPE
        cause = "a GEV shape falls to -1" if falling else "the margins line rows up on a kink of A"
        raise UndecidedError(
            "the joint fit is degenerate: the search found no regular maximum, as when "
            f"{cause}; fit in two stages"
        )
    return top, axes, top.dependence.maximum.converged


def _fitter(start: Any, model: str) -> DependenceFit:
    def polynomial(rows: Floats, near: Dependence | None) -> Dependence:
        maximum, space = maximise(rows, model, start.degree), parameter_space(model, start.degree)
        return Dependence(
            maximum, lambda e: Likelihood(e, space).values(maximum.point[None]).item()
        )

    def family(rows: Floats, near: Dependence | None) -> Dependence | None:
        maximum = maximise_family(
            rows, model, [*(near.maximum if near else start).parameters.values()]
        )
        if maximum.degenerate:
            return None
        fitted = maximum.space.rough(maximum.point)
        return Dependence(maximum, lambda e: float(fitted.log_density(e).sum()))

    return polynomial if model in POLYNOMIAL_MODELS else family


def _family_point(maximum: Maximum | FamilyMaximum) -> Floats:
    return maximum.point if isinstance(maximum, FamilyMaximum) else np.empty(0)
