"""Max-stable vectors on a chosen scale, and angles."""

from collections.abc import Callable
from typing import Any

import numpy as np

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats
from polypick.data.margins import Distributions
from polypick.errors import InputError
from polypick.models.angles import AngleSampler
from polypick.models.angular import AngularDistribution
from polypick.models.joint import JointModel
from polypick.models.multivariate import MultivariatePickands
from polypick.models.pickands import Pickands
from polypick.models.polynomial import PolynomialPickands
from polypick.models.sampling import random_generator
from polypick.risks.assessment import model_parts

Draws = Callable[[int, np.random.Generator], Floats]
MARGINS = ("uniform", "frechet", "gev")


def sample(model: Any, n: int, *, margins: str | None = None, rng: Any = None) -> Floats:
    """Return n exact draws from a model or a fit, one in each row.

    `margins` is "uniform", "frechet" for Pr(X ≤ x) = exp(−1/x), or "gev" for the model's own. The
    default is "gev" if it has margins, and otherwise "uniform".

    >>> sample(PolynomialPickands("1 - t(1-t)"), 5, margins="frechet", rng=0).shape
    (5, 2)
    """
    return vector_sampler(model, margins)[0](row_count(n), random_generator(rng))


def sample_angles(model: Any, n: int, *, rng: Any = None) -> Floats:
    """Return n exact draws from the angular distribution of a bivariate model, atoms included.

    It is the limiting law of X/(X + Y) as X + Y grows, for unit Fréchet X and Y.

    >>> sorted(set(sample_angles(PolynomialPickands("1"), 50, rng=0).tolist()))
    [0.0, 1.0]
    """
    return angle_sampler(model)(row_count(n), random_generator(rng))


def angle_sampler(model: Any) -> Draws:
    """Return the function that draws a model's angles."""
    return AngleSampler(bivariate_parts(model)[0])


def vector_sampler(model: Any, margins: str | None) -> tuple[Draws, tuple[str, ...]]:
    """Return the function that draws a model's rows on this scale, and the columns' names."""
    if margins is not None and (not isinstance(margins, str) or margins not in MARGINS):
        raise InputError(f"the margins must be uniform, frechet or gev, not {margins!r:.40}")
    uniform: Draws
    if isinstance(found := getattr(model, "pickands", model), MultivariatePickands):
        letter = "x" if margins == "frechet" else "u"
        named = getattr(model, "columns", None) or found.columns
        uniform, columns = found.rvs, named or tuple(f"{letter}{j + 1}" for j in range(found.dim))
    else:
        A, own, columns = bivariate_parts(model)
        if own and margins in (None, "gev"):
            return JointModel(A, own).rvs, columns
        uniform = A.copula.rvs
        if not own:
            columns = ("x", "y") if margins == "frechet" else ("u", "v")
    if margins == "gev":
        raise InputError(
            "this model has no GEV margins; ask for uniform or frechet, or fit with --margins gev"
        )
    if margins == "frechet":
        return lambda n, rng: -1 / np.log(uniform(n, rng)), columns
    return uniform, columns


def bivariate_parts(model: Any) -> tuple[Pickands, Distributions, tuple[str, ...]]:
    """Return the dependence, margins and column names of a model, a fit or an angular law."""
    if isinstance(model, AngularDistribution):
        model = PolynomialPickands(model.to_pickands())
    return model_parts(model)


def row_count(n: Any, least: int = 0) -> int:
    """Return the number of draws, refusing one that is too small or too large."""
    count = whole_number(n, "the number of draws", least)
    limits.require_within("the number of draws", count, limits.TABLE_ROWS)
    return count
