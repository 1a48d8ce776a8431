"""A Pickands function together with two fitted margins: a distribution in the data's units."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from polypick.algebra.numbers import Exact
from polypick.arrays import Floats, Reals, Seed
from polypick.errors import InputError
from polypick.models.copula import Copula
from polypick.models.gev import GEV
from polypick.models.gpd import GPD, Law, tails_of
from polypick.models.pickands import Pickands
from polypick.models.trend import When, covariates_of, laws_at, read_when


@dataclass(frozen=True)
class JointModel:
    """The distribution C(F(x), G(y)) of two variables in the data's units.

    Calling it gives A(t). ``load`` returns one for a file that has margins.

    Parameters
    ----------
    pickands : Pickands
        The dependence, whose copula is C.
    margins : pair of GEV or pair of GPD
        F and G. If they are ``TrendGEV``, take ``at`` first. If they are ``GPD``, the model holds
        only from their thresholds up.
    columns : pair of str
        The names of the variables.

    Examples
    --------
    >>> import polypick as pp
    >>> margins = pp.GEV(3.6, 0.2, 0), pp.GEV(2.5, 0.2, 0.1)
    >>> model = pp.JointModel(pp.families.Logistic(0.5), margins)
    >>> round(model.cdf(4, 3), 6)
    0.841342
    """

    pickands: Pickands
    margins: tuple[Law, Law]
    columns: tuple[str, ...] = ("x", "y")

    def __post_init__(self) -> None:
        if not isinstance(self.pickands, Pickands):
            raise InputError(f"a joint model needs a Pickands function, not {self.pickands!r:.40}")
        is_tail = isinstance(self.margins, tuple | list) and tails_of(self.margins)
        for name, kind in (("margins", GPD if is_tail else GEV), ("columns", str)):
            pair = getattr(self, name)
            if not isinstance(pair, tuple | list) or [isinstance(x, kind) for x in pair] != [1, 1]:
                raise InputError(f"{name} must be a pair of {kind.__name__}, not {pair!r:.60}")
            object.__setattr__(self, name, tuple(pair))
        if covariates_of(self.margins) != covariates_of(self.margins[1:]):
            raise InputError("both margins must have the same covariates; a slope may be 0")

    def at(self, when: When) -> "JointModel":
        """Return the distribution that a model with a trend has at some values of its covariates.

        Parameters
        ----------
        when : dict
            A value for each covariate, such as ``{"year": 1992}``.
        """
        first, second = laws_at(self.margins, read_when(when, self.margins))
        return replace(self, margins=(first, second))

    def __call__(self, t: Any) -> Exact | Reals:
        """Return A(t).

        Parameters
        ----------
        t : number, str, SymPy expression or array_like
            Points of [0, 1]. Text such as ``"1/3"`` is exact.
        """
        return self.pickands(t)

    @property
    def copula(self) -> Copula[Pickands]:
        """The copula, on the unit square."""
        return self.pickands.copula

    def cdf(self, x: Any, y: Any) -> Reals:
        """Return Pr(X ≤ x, Y ≤ y).

        Parameters
        ----------
        x, y : float or array_like
            Levels of the two variables, in the data's units.
        """
        return self.copula.cdf(self.margins[0].cdf(x), self.margins[1].cdf(y))

    def rvs(self, n: int, rng: Seed = None) -> Floats:
        """Return n draws in the data's units, in an array of shape (n, 2).

        With GPD margins the draws are censored: a threshold stands for every value up to it.

        Parameters
        ----------
        n : int
            The number of draws.
        rng : int or numpy.random.Generator, optional
            A seed or a generator. The same seed gives the same draws.
        """
        draws = self.copula.rvs(n, rng).T
        with np.errstate(divide="ignore"):
            pairs = zip(self.margins, -np.log(draws), strict=True)
        return np.column_stack([F.from_exponential(e) for F, e in pairs])
