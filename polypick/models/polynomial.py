"""Polynomial Pickands functions, which are defined beside their base class."""

from polypick.models.pickands import PolynomialPickands as PolynomialPickands
