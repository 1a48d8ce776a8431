"""Parametric families of Pickands functions, and ways to combine models."""

from polypick.models.families.asymmetric import (
    AsymmetricGalambos,
    AsymmetricLogistic,
    CuadrasAuge,
    MarshallOlkin,
)
from polypick.models.families.base import Family, Parameter
from polypick.models.families.bilogistic import Bilogistic, NegativeBilogistic
from polypick.models.families.combinations import Khoudraji, Mixture
from polypick.models.families.extremal_t import ExtremalSkewT, ExtremalT
from polypick.models.families.fgm import FGMCFG, FGMPickands
from polypick.models.families.mixed import AsymmetricMixed, Mixed
from polypick.models.families.registry import FAMILIES, family_class, read_family
from polypick.models.families.symmetric import Galambos, HuslerReiss, Logistic
from polypick.models.families.tilted_dirichlet import TiltedDirichlet
from polypick.models.piecewise import PiecewiseLinearPickands as PiecewiseLinear

__all__ = [
    "FAMILIES",
    "FGMCFG",
    "AsymmetricGalambos",
    "AsymmetricLogistic",
    "AsymmetricMixed",
    "Bilogistic",
    "CuadrasAuge",
    "ExtremalSkewT",
    "ExtremalT",
    "FGMPickands",
    "Family",
    "Galambos",
    "HuslerReiss",
    "Khoudraji",
    "Logistic",
    "MarshallOlkin",
    "Mixed",
    "Mixture",
    "NegativeBilogistic",
    "Parameter",
    "PiecewiseLinear",
    "TiltedDirichlet",
    "family_class",
    "read_family",
]
