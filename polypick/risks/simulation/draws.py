"""Max-stable vectors on a chosen scale, and angles."""

import warnings
from collections.abc import Callable

import numpy as np

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats, Seed
from polypick.data.margins import MARGINS, Frechet, Margins, Uniform
from polypick.errors import InputError, PolypickWarning
from polypick.models.angles import AngleSampler
from polypick.models.gev import GEV
from polypick.models.gpd import tails_of
from polypick.models.joint import JointModel
from polypick.models.sampling import random_generator
from polypick.models.trend import When, read_when
from polypick.risks.parts import (
    ModelSource,
    bivariate_parts,
    multivariate_parts,
    parts_at,
    starts_on_uniform_scale,
)

Sampler = Callable[[int, np.random.Generator], Floats]
_SCALES = {name: kind for name, kind in MARGINS.items() if not kind.is_ranked}


def sample(
    model: ModelSource,
    n: int,
    *,
    margins: str | None = None,
    when: When | None = None,
    rng: Seed = None,
) -> Floats:
    """Return n exact draws from a model or a fit.

    Parameters
    ----------
    model : Pickands, JointModel, MultivariatePickands, Fit, Estimate or Posterior
        The model, or a result that holds one. A posterior stands for its mean.
    n : int
        The number of draws.
    margins : {"uniform", "frechet", "gev"}, optional
        The scale: "frechet" is Pr(X ≤ x) = exp(−1/x), and "gev" is the model's own. The default is
        "gev" if it has margins, but "uniform" otherwise and for an estimate of three or more
        columns. With GPD margins it is the data's units, where a threshold stands for every value
        up to it.
    when : dict, optional
        For a model with a trend, the value of each covariate, such as ``{"year": 1992}``.
    rng : int or numpy.random.Generator, optional
        The seed. Without one, each call draws afresh.

    Returns
    -------
    ndarray of shape (n, d)

    Examples
    --------
    >>> import polypick as pp
    >>> pp.sample(pp.PolynomialPickands("1 - t(1-t)"), 5, margins="frechet", rng=0).shape
    (5, 2)
    """
    return vector_sampler(model, margins, when)[0](row_count(n), random_generator(rng))


def sample_angles(model: ModelSource, n: int, *, rng: Seed = None) -> Floats:
    """Return n exact draws from the angular distribution of a bivariate model, atoms included.

    It is the limiting law of X/(X + Y) as X + Y grows, for unit Fréchet X and Y.

    Parameters
    ----------
    model : Pickands, AngularDistribution, JointModel, Fit, Estimate or Posterior
        The model, or a result that holds one.
    n : int
        The number of draws.
    rng : int or numpy.random.Generator, optional
        The seed. Without one, each call draws afresh.

    Returns
    -------
    ndarray of shape (n,)

    Examples
    --------
    >>> import polypick as pp
    >>> sorted(set(pp.sample_angles(pp.PolynomialPickands("1"), 50, rng=0).tolist()))
    [0.0, 1.0]
    """
    return angle_sampler(model)(row_count(n), random_generator(rng))


def angle_sampler(model: ModelSource) -> Sampler:
    """Return the function that draws a model's angles."""
    return AngleSampler(bivariate_parts(model).pickands)


def vector_sampler(
    model: ModelSource, margins: str | None, when: When | None = None
) -> tuple[Sampler, tuple[str, ...]]:
    """Return the function that draws a model's rows on this scale, and the columns' names."""
    if margins is not None and (not isinstance(margins, str) or margins not in _SCALES):
        *others, last = _SCALES
        raise InputError(f"the margins must be {', '.join(others)} or {last}, not {margins!r:.40}")
    scale = _SCALES[margins] if margins else Uniform
    uniform: Sampler
    if several := multivariate_parts(model, "u" if scale is Uniform else "x"):
        uniform, columns = several[0].rvs, several[1]
        read_when(when, None)
        in_units = scale.is_fitted if margins else not starts_on_uniform_scale(several[0])
        if (laws := several[0].margins) and in_units:
            return lambda n, rng: _in_units(uniform(n, rng), laws), columns
    else:
        A, own, columns = bivariate_parts(model)
        if tails := tails_of(own):
            if scale.is_fitted:
                raise InputError("this model's margins are GPD, not GEV; leave the margins out")
            levels = " and ".join(f"{F.threshold:.10g}" for F in tails)
            lower = "is written as its threshold" if margins is None else "only extends the copula"
            message = f"the model was fitted above the thresholds {levels}; a lower draw {lower}"
            warnings.warn(message, PolypickWarning, stacklevel=3)
        if own and (margins is None or scale.is_fitted):
            return JointModel(A, parts_at(model, when)[0].margins or own).rvs, columns
        if when:
            read_when(when, own)
        uniform = A.copula.rvs
        if not own:
            columns = ("u", "v") if scale is Uniform else ("x", "y")
    if scale.is_fitted:
        raise InputError(
            "this model has no GEV margins; ask for uniform or frechet, or fit with --margins gev"
        )
    return lambda n, rng: from_uniform(uniform(n, rng), scale), columns


def _in_units(u: Floats, margins: tuple[GEV, ...]) -> Floats:
    return np.column_stack([F.quantile(column) for F, column in zip(margins, u.T, strict=True)])


def from_uniform(u: Floats, kind: type[Margins]) -> Floats:
    """Return uniform draws as data that suit these margins: standard Gumbel, if they are fitted."""
    if kind.is_fitted:
        return -np.log(-np.log(u))
    return -1 / np.log(u) if kind is Frechet else u


def row_count(n: object, least: int = 0) -> int:
    """Return the number of draws, refusing one that is too small or too large."""
    count = whole_number(n, "the number of draws", least)
    limits.require_within("the number of draws", count, limits.TABLE_ROWS)
    return count
