"""The Pickands function of a measure that a search over functionals has found."""

from __future__ import annotations

from polypick.certificates.check.statements.cones import Model
from polypick.certificates.check.statements.linear import Member
from polypick.certificates.check.statements.numbers import ONE, ZERO
from polypick.decide.statements.values import as_exact, polynomial_of
from polypick.models.pickands import PolynomialPickands
from polypick.models.piecewise import PiecewiseLinearPickands


def function_of(model: Model, member: Member) -> PolynomialPickands | PiecewiseLinearPickands:
    """Return the model whose A″ is the measure; it proves itself valid anew."""
    if model.name != "all":
        return PolynomialPickands(polynomial_of(model, member))
    knots = sorted({ZERO, ONE, *(ray.shape for _, ray in member)})
    values = [
        ONE - sum((x * min((1 - t) * ray.shape, t * (1 - ray.shape)) for x, ray in member), ZERO)
        for t in knots
    ]
    return PiecewiseLinearPickands(list(map(as_exact, knots)), list(map(as_exact, values)))
