"""Section 4: the A-plot test, its Table 1 and its size. The article states no degree."""

from collections.abc import Sequence

from polypick.hypotheses.a_plot import DEGREE
from polypick.proofs.claims import Evidence, Scope, claim, require, simulation

from .rejection_rates import LEVEL, design, rejection_rate, sample_count

MODELS = ("Gumbel", "Clayton", "Frank", "Gaussian", "t4")
PRINTED = {
    0.25: (5.5, 92.5, 6.5, 12.5, 21.0),
    0.5: (6.0, 100.0, 63.0, 38.0, 39.5),
    0.75: (5.0, 100.0, 73.5, 13.5, 25.5),
}


@claim(
    "BR-Tab-1",
    "At τ = 0.25 and 0.5, degree 10 with the rows of BR-Constraints gives the rejection rates that "
    "Table 1 prints for the proposed test, within 5 points.",
)
def table(scope: Scope, degree: int = DEGREE) -> Evidence:
    samples, found = sample_count(scope), []
    for tau in (0.5, 0.25):
        for model, printed in zip(MODELS, PRINTED[tau], strict=True):
            rate = rejection_rate(model, tau, degree, samples)
            found.append(f"{model} at {tau}: {rate} for {printed:g}")
            require(rate.distance(printed) <= 5, f"{found[-1]}; {design(samples)}", "simulation")
    return simulation("; ".join([*found, design(samples)]))


@claim(
    "BR-Tab-1-tau75",
    "At τ = 0.75, degrees 3, 5 and 20 do not give the rates of Table 1. Degree 10 is nearest, "
    "at most 12 points off.",
)
def strong_dependence(scope: Scope, nearest: int = DEGREE) -> Evidence:
    samples, found, gaps = sample_count(scope), [], {}
    for degree in (3, 5, 10, 20):
        rates = [rejection_rate(model, 0.75, degree, samples) for model in MODELS]
        pairs = list(zip(rates, PRINTED[0.75], strict=True))
        gaps[degree] = max(abs(rate.estimate - printed) for rate, printed in pairs)
        beyond = max(rate.distance(printed) for rate, printed in pairs)
        found.append(
            f"degree {degree} is up to {gaps[degree]:.0f} points off, "
            f"{beyond:.0f} of them beyond the Monte Carlo error"
        )
        require(beyond <= 12 if degree == nearest else beyond > 0, found[-1], "simulation")
    require(gaps[nearest] == min(gaps.values()), "; ".join(found), "simulation")
    return simulation("; ".join([*found, design(samples)]))


@claim(
    "BR-Size",
    "With critical values from Gumbel's copula and degree 10, the test rejects at most about 5% "
    "of samples from Gumbel's copula itself, at τ = 0.25, 0.5 and 0.75.",
)
def size(
    scope: Scope, nulls: Sequence[tuple[str, float]] = tuple(("Gumbel", tau) for tau in PRINTED)
) -> Evidence:
    samples = sample_count(scope)
    rates = {(model, tau): rejection_rate(model, tau, DEGREE, samples) for model, tau in nulls}
    found = [f"{model}, τ = {tau}: {rate} rejected" for (model, tau), rate in rates.items()]
    detail = "; ".join([*found, design(samples)])
    require(all(rate.low <= 100 * LEVEL for rate in rates.values()), detail, "simulation")
    return simulation(detail)


size_printed = size.as_printed(
    "BR-Size-printed",
    "As we read section 4, and at our choice of degree 10, critical values from Gumbel's copula "
    "give a 5% test of any extreme-value copula, so of the asymmetric logistic AL(α, ψ₁, ψ₂) too.",
    nulls=(("AL(.1,.3,1)", 0.29), ("AL(.05,.7,1)", 0.67)),
).rated(
    "possible-misreading",
    "No sentence of the article says this: its null hypothesis is any extreme-value copula, but "
    "it measures the level under Gumbel's alone. It states no degree, and at degree 60 this check "
    "does not refute the statement.",
)
