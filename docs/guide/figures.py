"""The guide's figures, one function each, drawn as the site is built."""

import warnings

import matplotlib.pyplot as plt
import numpy as np

import polypick as pp
from polypick.plots.dependence import draw_evidence

# The example data have ties, which the pages discuss.
warnings.simplefilter("ignore", pp.PolypickWarning)
FOX, SEA = "examples/data/fox.csv", "examples/data/sealevel.csv"


def _axes(count=1):
    return plt.subplots(1, count, figsize=(5.5, 3.8) if count == 1 else (9, 3.6))[1]


def gap():
    left, right = _axes(2)
    for beta in ("1/2", "2"):
        A = pp.PolynomialPickands(f"1 - t(1-t)(1 - {beta} * t(1-t))")
        pp.plot_pickands(A, ax=left, label=f"b = {beta}")
        t = [k / 100 for k in range(101)]
        right.plot(t, A.derivative(t, 2), color=left.lines[-1].get_color())
    left.legend(loc="lower left")
    right.set(xlabel="t", ylabel="A″(t)", xlim=(0, 1), ylim=(0, None))


def regions():
    formulas = "1 - (a+b)t + a t^2 + b t^3", "1 - a t(1-t)(1 - b t(1-t))"
    for formula, ax in zip(formulas, _axes(2), strict=True):
        pp.plot_region(pp.region(formula), ax=ax)


def attainable():
    for model, ax in zip(("submodel", "full"), _axes(2), strict=True):
        pp.plot_attainable(pp.attainable_region("tau1", "tau2 - tau1", [4, 6, 10], model), ax=ax)


def extremes():
    left, right = _axes(2)
    pp.plot_range(pp.functional_range("A(1/4) - A(3/4)", 8, "full"), ax=left)
    pp.plot_statement(pp.prove("tau2 - tau1 <= 1/5"), ax=right)


def fit():
    result, (left, right) = pp.fit(pp.read_table(FOX)), _axes(2)
    draw_evidence(pp.plot_pickands(result, ax=left), result)
    pp.plot_spectral(result, ax=right)


def bad_fits():
    skewed = pp.families.AsymmetricLogistic(0.15, 0.4, 0.95).copula.rvs(400, rng=0)
    rng = np.random.default_rng(0)
    clayton = rng.gamma(1 / 3, size=(400, 1)) / rng.exponential(size=(400, 2))
    for result, ax in zip(
        (pp.fit(skewed, model="logistic"), pp.fit(clayton)), _axes(2), strict=True
    ):
        draw_evidence(pp.plot_pickands(result, ax=ax), result)


def estimate():
    pp.plot_estimate(pp.estimate(pp.read_table(FOX), "pickands"), ax=_axes())


def bands():
    pp.plot_pickands(pp.fit(pp.read_table(FOX), degree=6, resamples=39), ax=_axes())


def ternary():
    gauges = pp.read_table("examples/data/three_gauges.csv", dim=None)
    pp.plot_ternary(pp.estimate(gauges), ax=_axes())


def return_levels():
    sea = pp.read_table(SEA)
    pp.plot_return_levels(pp.fit(sea, model="logistic", margins="gev"), ax=_axes())


def posterior():
    result, (left, right) = pp.bayes(pp.read_table(FOX)), _axes(2)
    pp.plot_posterior(result, "A", ax=left)
    pp.plot_posterior(result, "degree", ax=right)
