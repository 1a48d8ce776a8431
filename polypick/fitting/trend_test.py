"""The likelihood-ratio test of a fitted trend."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import chdtrc

from polypick.arrays import Floats
from polypick.data.gev_held import sandwich
from polypick.data.gev_likelihood import GEVLikelihood
from polypick.data.observations import Observations
from polypick.data.trend import TrendMargins
from polypick.errors import PolypickError
from polypick.fitting.joint.maximum import joint_loglik
from polypick.fitting.result import Fit, TrendTest
from polypick.fitting.space import ModelSpace
from polypick.models.gpd import gevs_of
from polypick.resampling.estimator import observations_of


def trend_test(space: ModelSpace[Any], fit: Fit) -> TrendTest | None:
    """Return the test that every free slope is 0, in a settled space; None if none is free."""
    sample = observations_of(fit)
    margins, values = sample.margins, sample.values[np.lexsort(sample.values.T)]
    assert isinstance(margins, TrendMargins)
    null = margins.without_slopes()
    if not (df := len(margins.free_parameters) - len(null.free_parameters)):
        return None
    try:
        null = replace(null, distributions=(laws := null.maximum(values)))
        if fit.estimation == "joint":
            assert fit.total_loglik is not None
            first = space.maximise(null.exponentials(sample.table))
            gain = fit.total_loglik - joint_loglik(values, space, first, null)
            weights, method = np.ones(df), "of the joint fits"
        else:
            flat = GEVLikelihood(values, laws, null.holds)
            gain = sum(x.loglik for x in margins.fits) - sum(flat.logliks(flat.origin))
            weights, method = _weights(sample, df), "of the margins, allowing for their dependence"
    except PolypickError as error:
        return TrendTest(None, df, None, f"not tested, since without the trend {error}")
    if gain < -1e-3:
        return TrendTest(None, df, None, "not tested, since the fit without the trend is higher")
    # Satterthwaite's multiple of a χ² has the mean and the variance of the weighted sum.
    statistic, unit = max(2 * gain, 0.0), (weights @ weights) / weights.sum()
    p = float(chdtrc(weights.sum() / unit, statistic / unit))
    return TrendTest(statistic, df, p, f"likelihood ratio {method}")


def _weights(sample: Observations, df: int) -> Floats:
    """Return those of the χ² terms, for a likelihood that takes the columns as independent.

    See Varin, Reid and Firth (2011, Section 2.3). For two columns no weight is above 2.
    """
    laws = gevs_of(sample.margins.distributions)
    likelihood = GEVLikelihood(sample.values, laws, sample.margins.holds)
    covariance, at = sandwich(likelihood), likelihood.expansion(likelihood.origin)
    if covariance is None or at is None:
        return np.full(df, 2.0)
    naive = np.linalg.inv(at.curvature)[-df:, -df:]
    return np.linalg.eigvals(np.linalg.solve(naive, covariance[-df:, -df:])).real.clip(1e-9, 2)
