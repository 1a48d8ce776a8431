"""Parametric families of Pickands functions, and ways to combine models."""

# ruff: noqa: F403
from polypick.models.families.base import Family, Parameter
from polypick.models.families.builtin import *
from polypick.models.families.combinations import Khoudraji, Mixture
from polypick.models.families.registry import FAMILIES, family_class, read_family
from polypick.models.piecewise import PiecewiseLinearPickands as PiecewiseLinear

__all__ = ["FAMILIES", "Family", "Khoudraji", "Mixture", "Parameter", "PiecewiseLinear"]
__all__ += ["family_class", "read_family"]
__all__ += [family.__name__ for family in FAMILIES.values()]
