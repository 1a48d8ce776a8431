"""Pickands functions of two or more variables, each that of a true distribution."""

from polypick.models.multivariate.base import MultivariatePickands
from polypick.models.multivariate.extremal_t import ExtremalSkewT, ExtremalT
from polypick.models.multivariate.husler_reiss import HuslerReiss
from polypick.models.multivariate.logistic import AsymmetricLogistic, Logistic
from polypick.models.multivariate.polynomial import SimplexPickands
from polypick.models.multivariate.spectral import SpectralPickands
from polypick.models.multivariate.tilted_dirichlet import TiltedDirichlet

__all__ = [
    "AsymmetricLogistic",
    "ExtremalSkewT",
    "ExtremalT",
    "HuslerReiss",
    "Logistic",
    "MultivariatePickands",
    "SimplexPickands",
    "SpectralPickands",
    "TiltedDirichlet",
]
