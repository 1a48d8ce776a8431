"""Whether C = exp(log(uv) A(t)) is a copula, which it is exactly when A is a Pickands function."""

from dataclasses import replace
from typing import TypeGuard

from flint import fmpq_poly

from polypick.decide.copulas.curvature import MOST_DEGREE
from polypick.decide.copulas.quotients import rational_rates
from polypick.decide.copulas.rays import Terms
from polypick.decide.positivity import SignChart
from polypick.models.transform.curve import Curve
from polypick.models.transform.verdicts import CopulaVerdict, CopulaWitness
from polypick.results import Verdict

_FORM = "it is exp(log(uv) A(t))"


def has_extreme_value_form(terms: Terms | None) -> TypeGuard[Terms]:
    """Return whether the formula is one exponential along each ray."""
    return terms is not None and list(terms.values()) == [1]


def extreme_value_verdict(terms: Terms, curve: Curve) -> CopulaVerdict:
    """Return whether a formula of this form is a copula; a yes is proved for a rational A."""
    rates = rational_rates(terms, MOST_DEGREE)
    if rates and (fault := _end_or_pole(*rates[0][1:])):
        sentence = f"{_FORM}, but {fault}"
        return Verdict.refuted(CopulaWitness("extreme-value", (), (), sentence))
    convex = curve.convexity()
    if convex.holds is None:
        return replace(convex, reason=f"{_FORM}, so A must be convex, and {convex.reason}")
    if not convex.holds:
        return replace(convex, reason=f"{_FORM}, but A is not convex: {convex.reason}")
    if rates:
        return Verdict.proved(f"{_FORM}, and A is a Pickands function")
    return Verdict.numerical(convex.reason)


def _end_or_pole(top: fmpq_poly, bottom: fmpq_poly) -> str | None:
    """Return what keeps A = top/bottom from being a Pickands function, other than its curvature."""
    for p, fault in ((bottom, "a pole"), (top, "a zero")):
        chart = SignChart(p)
        if p(0) * p(1) == 0 or (chart.negative_point(), chart.interior_zero()) != (None, None):
            return f"A has {fault} in [0, 1]"
    for t, outward in ((0, -1), (1, 1)):
        if top(t) != bottom(t):
            return f"A({t}) = {top(t) / bottom(t)}, where it must be 1"
        slope = (top - bottom).derivative()(t) / bottom(t)
        if outward * slope > 1:
            return f"A′({t}) = {slope}, where it must lie in [-1, 1]"
    return None
