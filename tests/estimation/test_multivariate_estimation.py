import io
import json
import warnings
from fractions import Fraction
from itertools import combinations
from math import factorial, prod

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.optimize import linprog

import polypick as pp
from polypick.errors import InputError, LimitError, PolypickWarning
from polypick.estimation.multivariate.degrees import _floor
from polypick.estimation.multivariate.polynomial_projection import bernstein_projector
from polypick.resampling.bands import coefficient_limits

pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")
# a and b are strongly dependent, b and c weakly, and a and c not at all.
CHAIN = pp.multivariate.SpectralPickands(
    [["6/10", "6/10", 0], [0, "3/10", "3/10"], ["4/10", 0, 0], [0, "1/10", 0], [0, 0, "7/10"]]
)
W = [[0.2, 0.3, 0.5], [0.6, 0.4, 0], [0.1, 0.6, 0.3]]


def logistic(alpha, dim, n=100, seed=0):
    return pp.multivariate.Logistic(alpha, dim).rvs(n, seed)


def by_definition(data, w, method, corrected):
    u = (data.argsort(axis=0).argsort(axis=0) + 1) / (len(data) + 1)
    y, w = -np.log(u), np.array(w)
    xi = (y / w).min(axis=1)
    if method == "pickands":
        return 1 / (xi.mean() - corrected * w @ (y.mean(axis=0) - 1))
    if method == "cfg":
        ends = -np.log(y).mean(axis=0) - np.euler_gamma
        return np.exp(-np.log(xi).mean() - np.euler_gamma - corrected * w @ ends)
    if method == "hall-tajvidi":
        return 1 / (y / y.mean(axis=0) / w).min(axis=1).mean()
    powers = u ** (1 / w)
    shifted = (powers.max(axis=1) - powers.mean(axis=1)).mean() + (w / (1 + w)).mean()
    return shifted / (1 - shifted)


@given(
    st.sampled_from(["pickands", "cfg", "hall-tajvidi", "madogram"]),
    st.booleans(),
    st.lists(st.integers(1, 9), min_size=3, max_size=6),
)
def test_raw_estimates_follow_their_definitions(method, corrected, parts):
    data, w = logistic(0.6, len(parts), 30), [part / sum(parts) for part in parts]
    result = pp.estimate(data, method, project="none", corrected=corrected, at=w)
    assert result.values == pytest.approx([by_definition(data, w, method, corrected)])
    assert result.pickands is None and result.valid is not True


@pytest.mark.parametrize("project", ["none", "spectral", "marcon"])
def test_weights_and_subsets_follow_the_columns(project):
    data = dict(zip("abc", CHAIN.rvs(1500, 1).T, strict=True))
    result = pp.estimate(data, project=project, at=W, subsets=["c,b"])
    assert result.values == pytest.approx(CHAIN(W), abs=0.05)
    assert np.array(result.pairwise) == pytest.approx(CHAIN.pairwise_coefficients(), abs=0.13)
    assert result.subsets["c", "b"] == pytest.approx(result.pairwise[1][2])
    assert result.extremal_coefficient_of("b,c,a") == pytest.approx(result.extremal_coefficient)


@settings(max_examples=4)
@given(st.permutations(range(4)), st.sampled_from([None, 6]))
def test_valid_projections_ignore_the_order_of_columns_and_rows(order, degree):
    data, w = logistic(0.7, 4, 40).round(1), [Fraction(k, 10) for k in (1, 2, 3, 4)]
    first, second = (pp.estimate(x, degree=degree) for x in (data, data[::-1, order]))
    assert first.valid and first.projection == ("bernstein" if degree else "spectral")
    assert first.pickands(w) == second.pickands([w[j] for j in order])


def test_marcon_is_refuted_with_a_witness_and_is_no_model(tmp_path):
    with pytest.warns(PolypickWarning, match="is not the Pickands function"):
        result = pp.estimate(logistic(0.6, 3), "madogram", project="marcon", degree=6)
    assert result.valid is False and result.pickands is None and result.to_dict()["witness"]
    with pytest.raises(InputError):
        pp.save(result, tmp_path / "model.json")


def test_two_columns_take_marcon_and_spectral():
    data = logistic(0.5, 2)
    assert pp.estimate(data, project="marcon").bernstein == pp.estimate(data).bernstein
    result, swapped = (pp.estimate(x, project="spectral") for x in (data, data[:, ::-1]))
    assert result.valid and result.extremal_coefficient == pytest.approx(2**0.5, abs=0.08)
    assert result.pickands(Fraction(1, 5)) == swapped.pickands(Fraction(4, 5))


def test_the_degree_follows_the_dependence():
    data = logistic(0.35, 3, 300)
    with pytest.warns(PolypickWarning, match=r"degree 6 limits .* try degree \d+"):
        low = pp.estimate(data, degree=6)
    with warnings.catch_warnings(action="error"):
        chosen = pp.estimate(data, project="bernstein")
    assert chosen.extremal_coefficient == pytest.approx(3**0.35, abs=0.08)
    assert low.extremal_coefficient > 1.6


@pytest.mark.parametrize(
    "options",
    [{"degree": 8, "resamples": 39}, {"bootstrap": "parametric", "resamples": 9, "level": 0.8}],
)
def test_bands_are_nested_and_hold_the_truth(options):
    truth = pp.multivariate.Logistic(0.7, 3)
    data = truth.rvs(100, 2)
    result = pp.estimate(data, at=W, subsets=["1,3"], **options)
    bands = result.bands
    (low, high), (lowest, highest) = bands.pointwise, bands.simultaneous
    assert (np.diff([lowest, low, result.values, high, highest], axis=0) >= -1e-12).all()
    assert (lowest <= truth(W)).all() and (truth(W) <= highest).all()
    assert (np.subtract(highest, lowest) < 0.3).all()
    assert bands.intervals["subset_1"][1:] == pytest.approx(
        (bands.pairwise_low[0][2], bands.pairwise_high[0][2])
    )
    assert (bands.coefficientwise is not None) == ("degree" in options)


@pytest.mark.parametrize(("dim", "degree"), [(3, 2), (3, 9), (4, 12), (5, 10)])
def test_the_floor_of_a_pair_is_exact_when_the_degree_divides_evenly(dim, degree):
    projector, least = bernstein_projector(dim, max(degree, dim)), 2
    if degree >= dim:
        depths = projector.basis([[0.5, 0.5] + [0] * (dim - 2)])[0] @ projector._depths
        least += 2 * linprog(-depths, projector._moments, np.ones(dim)).fun
    assert _floor("bernstein", dim, 2, degree) == pytest.approx(least)


def test_the_coefficientwise_band_takes_order_statistics_of_each_coefficient():
    draws = np.column_stack([np.arange(1.0, 40), np.arange(390.0, 0, -10)])
    band = coefficient_limits(np.array([20, 200]), draws, 0.9, np.array([[1, 1]]).dot)
    assert band == ((22,), (418,))
    bands = pp.estimate(logistic(0.6, 2), degree=8, resamples=39).bands
    assert bands.coefficientwise.low[50] < bands.pointwise.low[50]


def test_gev_margins_are_fitted_to_every_column():
    data = -np.log(-np.log(logistic(0.6, 3, 150))) + np.array([0, 10, 20])
    data[0, :2] = np.nan
    result = pp.estimate(data, margins="gev", degree=6, resamples=3, level=0.5)
    assert [F.to_dict()["location"] for F in result.margins] == pytest.approx([0, 10, 20], abs=0.3)
    assert result.n == 149 and result.bands.failed == 0


def test_negative_dependence_names_its_pair():
    data = logistic(0.4, 3) * [1, 1, -1]
    with pytest.warns(PolypickWarning, match="2 of the 3 pairs .* negative dependence .* and 3"):
        assert pp.estimate(data).valid


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"at": "0.5"}, InputError, "3 weights"),
        ({"at": "0.2:0.3:0.6"}, InputError, "sum to 1"),
        ({"at": [[float("nan"), 0.5, 0.5]]}, InputError, "3 weights"),
        ({"subsets": ["1,1"]}, InputError, "different columns"),
        ({"subsets": ["1,9"]}, InputError, "no column 9"),
        ({"project": "minorant"}, InputError, "takes two columns"),
        ({"method": "regression"}, InputError, "takes two columns"),
        ({"project": "spectral", "degree": 5}, InputError, "no degree"),
        ({"project": "marcon", "resamples": 39, "bootstrap": "parametric"}, InputError, "draw"),
        ({"degree": 300}, LimitError, "45,451 coefficients.* would work"),
    ],
)
def test_refusals(options, error, message):
    with pytest.raises(error, match=message):
        pp.estimate(logistic(0.5, 3), **options)


@pytest.fixture
def file(tmp_path):
    rows = np.column_stack([np.arange(1900, 2000), logistic(0.6, 3)])
    np.savetxt(tmp_path / "data.csv", rows, delimiter=",", header="year,a,b,c", comments="")
    return tmp_path / "data.csv"


def test_the_command_prints_and_saves_the_same_polynomial(cli, file):
    out, plot = file.with_name("model.json"), file.with_name("plot.png")
    run = cli(
        *("estimate", file, "--degree", 8, "--at", "0.2:0.3:0.5", "--subset", "a,c"),
        *("--out", out, "--plot", plot, "--json"),
    )
    w = [Fraction(k, 10) for k in (2, 3, 5)]
    value = sum(
        Fraction(c) * factorial(8) * prod(x**k / factorial(k) for x, k in zip(w, a, strict=True))
        for c, a in zip(run.json["bernstein"], run.json["indices"], strict=True)
    )
    assert run.status == 0 and run.json["valid"] and run.json["columns"] == list("abc")
    assert pp.load(out)(w) == value and run.json["values"] == pytest.approx([float(value)])
    assert json.loads(out.read_text())["estimate"]["subsets"][0]["columns"] == ["a", "c"]
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_the_command_saves_no_invalid_projection(cli, file):
    out = file.with_name("model.json")
    run = cli("estimate", file, "--project", "marcon", "--degree", 6, "--out", out)
    assert run.status == 2 and "cannot be saved" in run.err and not out.exists()


def test_pairs_are_plotted_against_their_own_distances():
    places = b"station,lat,lon\nc,90,0\nextra,1,1\na,0,0\nb,0,60\n"
    distances = pp.read_distances(io.BytesIO(places), "abc")
    ax = pp.plot_pairwise(CHAIN, distances, ax=Figure().subplots())
    kilometres = np.array([60, 90, 90]) * 111.195
    coefficients = [CHAIN.extremal_coefficient(pair) for pair in combinations([1, 2, 3], 2)]
    drawn = np.array(ax.collections[0].get_offsets())
    assert drawn == pytest.approx(np.c_[kilometres, coefficients], rel=1e-5)
    with pytest.raises(InputError, match="'d' once"):
        pp.read_distances(io.BytesIO(places), "ad")
    with pytest.raises(InputError, match="each of 3"):
        pp.plot_pairwise(CHAIN, distances[:2, :2])


def test_ternary_contours_lie_on_their_levels():
    ax = pp.plot_ternary(CHAIN, ax=Figure().subplots())
    lines = ax.collections[1]
    x, y = lines.get_paths()[3].vertices.T
    third = y / (3**0.5 / 2)
    w = np.column_stack([1 - x - third / 2, x - third / 2, third]).clip(0, 1)
    assert len(w) > 10 and CHAIN(w) == pytest.approx(lines.levels[3], abs=0.005)


def test_bands_of_three_columns_print_few_digits_rounded_outward():
    found = pp.estimate(
        np.random.default_rng(0).random((30, 3)), project="bernstein", degree=3, resamples=39
    )
    low, high = str(found).splitlines()[-1].split()[2:4]
    assert len(low) <= 5
    assert (
        float(low) <= found.bands.pointwise.low[-1] < found.bands.pointwise.high[-1] <= float(high)
    )
