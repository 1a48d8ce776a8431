"""Section 2.5: the Pickands and the Capéraà–Fougères–Genest (CFG) estimators."""

from typing import Any

import numpy as np
import sympy
from sympy import EulerGamma, Rational, exp, integrate, log, oo

from polypick.estimation.estimators import raw_estimate
from polypick.proofs.claims import Evidence, Scope, claim, partial, proved, require, simulation
from polypick.proofs.identities import require_identity, require_positive

from .background import A, inside, require_close, t, u, v, x, y
from .estimator_variances import DESIGN, require_gaussian_limits
from .library import require_values

LOG_MEAN = -EulerGamma - log(A)
RANKS = ((1, 2), (2, 1), (3, 4), (4, 3))


@claim(
    "SA-Sec-2.5-mean",
    "Under an extreme-value copula and for 0 < t < 1, ζ = min(-ln U/(1-t), -ln V/t) has "
    "Eζ = 1/A(t) and E ln ζ = -γ - ln A(t).",
)
def moments(scope: Scope, mean: Any = 1 / A, log_mean: Any = LOG_MEAN) -> Evidence:
    # P(ζ > y) is C_A at u = exp(-y(1-t)), v = exp(-yt), where A is read at t again.
    point = {u: exp(-y * (1 - t)), v: exp(-y * t)}
    for variable, term in ((u, -log(u) / (1 - t)), (v, -log(v) / t)):
        require_positive(-term.diff(variable), inside(t))
        require_identity(term.subs(point), y)
    require_identity((log(v) / (log(u) + log(v))).subs(point), t)
    survival = exp((log(u) + log(v)).subs(point).expand() * A)
    true = sympy.Tuple(*(integrate(-survival.diff(y) * f, (y, 0, oo)) for f in (y, log(y))))
    stated = sympy.Tuple(mean, log_mean)
    here, there = (pair.subs(A, Rational(3, 4)) for pair in (true, stated))
    require(
        all(abs(a - b).evalf(30) < 1e-20 for a, b in zip(here, there, strict=True)),
        f"at A = 3/4, Eζ = {here[0]} and E ln ζ = {float(here[1]):.6f}, but the statement gives "
        f"{there[0]} and {float(there[1]):.6f}",
    )
    for left, right in zip(true, stated, strict=True):
        require_identity(left, right)
    return proved("P(ζ > y) is C at a point where it equals exp(-yA); both means are integrated")


moments_printed = moments.as_printed(
    "SA-Sec-2.5-mean-printed", "Eζ = A(t) and E ln ζ = -γ - A(t).", mean=A, log_mean=-EulerGamma - A
).rated(
    "typographical",
    "The line before gives ζ the rate A(t), and the estimators that follow use the right means.",
)


@claim(
    "SA-Thm-2.10",
    "With Cₙ the empirical copula, the Pickands estimator is 1/∫Cₙ(x^(1-t), x^t)dx/x, and the CFG "
    "estimator is exp(-γ + I), I = ∫[Cₙ(x^(1-t), x^t) - 1(x > 1/e)]dx/(x ln x).",
    leans_on=(
        "a point of the sample counts in Cₙ(x^(1-t), x^t) exactly for x ≥ exp(-ζ), and both "
        "integrals are linear in Cₙ",
    ),
)
def integral_forms(scope: Scope, sign: int = 1) -> Evidence:
    # The shares of one point, with ζ = y.
    require_identity(integrate(1 / x, (x, exp(-y), 1)), y)
    primitive = log(-log(x))
    require_identity(primitive.diff(x), 1 / (x * log(x)))
    share_of_i = primitive.subs(x, exp(-1)) - primitive.subs(x, exp(-y))

    zetas = [sympy.Min(-log(Rational(i, 5)) / (1 - t), -log(Rational(j, 5)) / t) for i, j in RANKS]
    pickands, cfg = 4 / sum(zetas), exp(-EulerGamma - sum(map(log, zetas)) / 4)
    integral = exp(-EulerGamma + sign * sum(share_of_i.subs(y, zeta) for zeta in zetas) / 4)
    estimator, formula = (value.subs(t, Rational(3, 10)) for value in (cfg, integral))
    require_close(f"for the ranks {RANKS} at t = 3/10, the CFG estimate", estimator, formula)
    require_identity(sign * share_of_i, -log(y))
    rows = -np.log(np.array(RANKS) / 5)
    require_values("Pickands", lambda z: raw_estimate(rows, [z], "pickands", False)[0], pickands)
    require_values("CFG", lambda z: raw_estimate(rows, [z], "cfg", False)[0], cfg)
    return partial(
        "for every sample: each point adds ζ/n to one integral and -(ln ζ)/n to the other"
    )


integral_forms_printed = integral_forms.as_printed(
    "SA-Thm-2.10-printed", "The CFG estimator is exp(-γ - I).", sign=-1
).rated(
    "typographical",
    "One sign. It recurs in Chapter 4, so it is unlikely to be the scan's; the estimator's own "
    "definition is right.",
)


@claim(
    "SA-Thm-2.11",
    "With known margins, √n times the errors of the Pickands and CFG estimators tend to Gaussian "
    "integrals of the Brownian field of C.",
)
def known_margins(scope: Scope, corrected: bool = False) -> Evidence:
    return simulation(f"{DESIGN}: {require_gaussian_limits(0, ranks=False, corrected=corrected)}")


@claim(
    "SA-Thm-2.12",
    "With ranks, the limits are the same integrals of 𝔹 - C₁𝔹(u,1) - C₂𝔹(1,v), where 𝔹 is the "
    "Brownian field of C.",
)
def unknown_margins(scope: Scope, corrected: bool = True) -> Evidence:
    return simulation(f"{DESIGN}: {require_gaussian_limits(0, ranks=True, corrected=corrected)}")
