"""The pictures show the data, so that a bad fit can be seen."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import rankdata

import polypick as pp
from polypick.plots.comparison import plot_comparison
from polypick.plots.figures import new_figure

pytestmark = pytest.mark.filterwarnings("ignore:.*presses on the bound")

SKEWED = pp.families.AsymmetricLogistic(0.15, 0.4, 0.95)
FLOODS = pp.JointModel(pp.families.Logistic(0.6), [pp.GEV(10, 3, 0.3), pp.GEV(0, 1, 0)]).rvs(
    30, rng=2
)


def levels(*arguments, **options):
    return pp.plot_return_levels(*arguments, ax=new_figure(5, 4).subplots(), **options)


def dots(ax):
    (found,) = (artist for artist in ax.collections if artist.get_gid() == "data")
    return found.get_offsets().data


def in_view(ax, points):
    low, high = np.transpose([ax.get_xlim(), ax.get_ylim()])
    return bool(((low < points) & (points < high)).all())


@pytest.fixture(scope="module")
def risks():
    return pp.risk(pp.fit(FLOODS, model="logistic", margins="gev"), resamples=19, level=0.9)


def test_the_estimate_follows_the_truth_where_the_fit_does_not():
    ax = pp.plot_fit(pp.fit(SKEWED.copula.rvs(5000, rng=0), model="logistic")).axes[0]
    errors = {x.get_label(): abs(x.get_ydata() - SKEWED(x.get_xdata())).max() for x in ax.lines}
    assert errors["CFG estimate"] < 0.015 and errors["logistic"] > 0.05
    t, z = dots(ax).T
    assert np.median(abs(z - SKEWED(t))) < 0.01


def test_an_estimate_outside_the_triangle_stays_in_view():
    with pytest.warns(pp.PolypickWarning, match="negative"):
        fit = pp.fit(pp.families.Logistic(0.3).copula.rvs(100, rng=0) * [1, -1], 2)
    ax = pp.plot_fit(fit).axes[0]
    assert 1.1 < ax.lines[1].get_ydata().max() < np.median(dots(ax)[:, 1]) < ax.get_ylim()[1]


def test_a_comparison_draws_equal_fits_once():
    result = pp.compare(SKEWED.copula.rvs(60, rng=0), "mixed,submodel:2,full:2,logistic")
    ax = plot_comparison(result, ax=new_figure(5, 4).subplots())
    assert len(ax.lines) == 3 and ax.lines[-1].get_label() == "CFG estimate"


def test_observations_are_placed_by_rank_among_return_periods():
    fit = pp.fit(FLOODS, 2)
    years = 31 / (31 - rankdata(FLOODS, axis=0))
    assert dots(levels(fit)) == pytest.approx(years)
    monthly = pp.risk(fit.pickands, per_year=12)
    for given in fit, np.r_[FLOODS, [[np.nan, 1]]]:
        ax = levels(monthly, observations=given)
        assert dots(ax) == pytest.approx(years / 12) and in_view(ax, years / 12)
    assert dots(levels(monthly, [[5, 7]])).tolist() == [[5, 7]]


def test_observations_keep_their_units_and_follow_their_names(risks):
    named = replace(risks, columns=("up", "down"))
    ax = levels(named, observations={"down": FLOODS[:, 1], "up": FLOODS[:, 0]})
    assert dots(ax) == pytest.approx(FLOODS) and in_view(ax, FLOODS)


@pytest.mark.parametrize("kind", ["and", "or", "kendall"])
def test_the_band_is_in_view(risks, kind):
    ax = levels(risks, kinds=kind)
    for curve in (curve for curve in risks.curves if curve.kind == kind):
        assert in_view(ax, np.transpose(curve.balanced))
        if kind == "and":
            assert in_view(ax, np.array([curve.x, curve.y])[:, :, 2].T)


@pytest.mark.parametrize(("high", "bands"), [(np.inf, 2), (None, 0)])
def test_a_limit_may_be_infinite_or_absent(risks, high, bands):
    curves = [replace(c, x=tuple(x._replace(high=high) for x in c.x)) for c in risks.curves]
    ax = levels(replace(risks, curves=tuple(curves)), observations=FLOODS)
    assert len(ax.patches) == bands and in_view(ax, FLOODS)
