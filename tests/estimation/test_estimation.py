from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import polypick as pp
from polypick.errors import InputError, PolypickWarning
from polypick.estimation.methods import method_titles

pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")

P = pp.PolynomialPickands("1 - t/2 + t^3/2")
T = np.array([0, 0.2, 0.5, 0.75, 1])
# On the fox data: copula 1.1-6 and ExtremalDep 1.0.0, which do not clip.
UNCLIPPED = [
    (
        "pickands",
        "n+1",
        [1.055212130553, 0.863907899386, 0.692214340132, 0.826671975743, 1.053815583599],
    ),
    ("cfg", "n+1", [0.962048088259, 0.797823295036, 0.66493914992, 0.739689079256, 0.958821483375]),
    (
        "madogram",
        "n",
        [1.030769230769, 0.852202720832, 0.730423372778, 0.782539727245, 0.971933001358],
    ),
    ("madogram", "n+1", [1, 0.849255204542, 0.715152809469, 0.781820277452, 1]),
]
# evd 2.3-7.1: clipped, and then its convex hull on 250 points.
EVD = [
    (
        "pickands",
        [1, 0.826717613556, 0.668299745979, 0.792989348443, 1],
        [1, 0.822417964241, 0.66867289576, 0.789034061058, 1],
    ),
    (
        "hall-tajvidi",
        [1, 0.818734388913, 0.656496486787, 0.784383322803, 1],
        [1, 0.81448194118, 0.65681183185, 0.780330355795, 1],
    ),
    (
        "cfg",
        [1, 0.829854086206, 0.692332366381, 0.770808853654, 1],
        [1, 0.825082642455, 0.692411044139, 0.770116364972, 1],
    ),
]
BEED = [
    1,
    0.9191437281,
    0.8382874562,
    0.7574311843,
    0.6771552533,
    0.6964225073,
    0.7156897613,
    0.7349570154,
    0.8,
    0.9,
    1,
]


@pytest.fixture
def fox(data_dir):
    return pp.read_table(data_dir / "fox.csv")


def logistic(alpha, n):
    """Draw through a positive stable frailty (Kanter 1975), on the Gumbel scale."""
    rng = np.random.default_rng(0)
    u, e = rng.uniform(0, np.pi, (n, 1)), rng.exponential(size=(n, 1))
    frailty = alpha * np.log(np.sin(alpha * u)) - np.log(np.sin(u))
    frailty += (1 - alpha) * np.log(np.sin((1 - alpha) * u) / e)
    return frailty + alpha * rng.gumbel(size=(n, 2))


@pytest.mark.parametrize(("method", "divisor", "expected"), UNCLIPPED)
def test_uncorrected_estimates_match_r(fox, method, divisor, expected):
    with pytest.warns(PolypickWarning, match="may be no Pickands function"):
        result = pp.estimate(
            fox, method, project="none", corrected=False, rank_divisor=divisor, at=T
        )
    assert result.values == pytest.approx(expected, abs=1e-11)
    assert result.extremal_coefficient == pytest.approx(2 * expected[2])
    assert result.valid is False and result.pickands is None


@pytest.mark.parametrize(("method", "clipped", "convex"), EVD)
def test_corrected_estimates_and_minorants_match_evd(fox, method, clipped, convex):
    raw = pp.estimate(fox, method, project="none", at=T).values
    assert np.clip(raw, np.maximum(T, 1 - T), 1) == pytest.approx(clipped, abs=1e-11)
    minorant = pp.estimate(fox, method, project="minorant", at=T)
    assert minorant.values == pytest.approx(convex, abs=5e-4)


def test_the_bernstein_projection_matches_beed(fox):
    result = pp.estimate(fox, "madogram", corrected=False, rank_divisor="n", degree=10)
    assert list(map(float, result.bernstein)) == pytest.approx(BEED, abs=1e-9)


@pytest.mark.parametrize("method", method_titles())
def test_t_weights_the_second_column(method):
    draws = P.copula.rvs(10_000, rng=1)
    for project in ("none", "minorant", "bernstein"):
        result = pp.estimate(draws, method, project=project, at="1/4,0.25:0.75")
        assert result.values == pytest.approx([113 / 128, 107 / 128], abs=0.01)


@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=8, max_size=30),
    st.sampled_from(list(method_titles())),
    st.sampled_from(["minorant", "bernstein"]),
    st.booleans(),
)
def test_any_table_gives_a_rational_model_whatever_its_order(rows, method, project, corrected):
    data = np.array([*rows, (0, 1), (1, 0)], dtype=float)
    options = {"project": project, "corrected": corrected}
    options |= {"degree": 12} if project == "bernstein" else {}
    A = pp.estimate(data, method, **options).pickands
    assert isinstance(A(Fraction(1, 3)), Fraction)
    assert pp.estimate(data[::-1], method, **options).pickands == A
    assert pp.estimate(data[:, ::-1], method, **options).pickands(1 - T) == pytest.approx(A(T))


@pytest.mark.parametrize("alpha", [0.02, 0.1, 0.25])
def test_the_default_follows_strong_dependence(alpha):
    result = pp.estimate(logistic(alpha, 1000))
    assert result.valid and result.extremal_coefficient == pytest.approx(2**alpha, abs=0.015)


@pytest.mark.parametrize("method", ["cfg", "regression"])
def test_a_low_degree_is_named(method):
    with pytest.warns(PolypickWarning, match=r"degree 5 limits .* below 1\.375; try degree"):
        pp.estimate(logistic(0.25, 300), method, degree=5)


def test_higher_degrees_come_nearer_to_the_raw_estimate(fox):
    t = np.linspace(0, 1, 401)
    raw = np.array(pp.estimate(fox, project="none", at=t).values)
    errors = [np.linalg.norm(pp.estimate(fox, degree=k, at=t).values - raw) for k in (10, 40, 100)]
    assert errors[0] > errors[1] > errors[2]


def test_a_raw_estimate_is_never_called_valid_without_proof():
    same = np.arange(20.0).repeat(2).reshape(-1, 2)
    assert pp.estimate(same, "hall-tajvidi", project="none").valid is None
    assert pp.estimate(same, "cfg-opt").extremal_coefficient == pytest.approx(1)
    assert "not convex" in pp.estimate(P.copula.rvs(20_000, rng=0), project="none").violation


def test_negative_dependence_gives_independence():
    with pytest.warns(PolypickWarning, match="negative dependence"):
        result = pp.estimate(np.c_[np.arange(20.0), -np.arange(20.0)])
    assert result.extremal_coefficient == 2


@pytest.mark.parametrize("options", [{}, {"project": "minorant", "bootstrap": "nonparametric"}])
def test_bands_hold_the_truth_and_follow_the_seed(options):
    draws = P.copula.rvs(100, rng=2)
    bands = pp.estimate(draws, resamples=39, **options).bands
    _, low, high = bands.intervals["extremal_coefficient"]
    assert bands.failed == 0 and low < 13 / 8 < high < low + 0.4
    assert pp.estimate(draws[::-1], resamples=39, **options).bands == bands


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "cgf"}, "must be one of pickands"),
        ({"project": ["none"]}, "must be one of none"),
        ({"degree": 1}, "degree"),
        ({"degree": 10**9}, "limit of 200"),
        ({"project": "minorant", "degree": 5}, "has no degree"),
        ({"project": "none", "resamples": 99}, "no bands"),
        ({"rank_divisor": "n"}, "only the madogram"),
        ({"at": "0.5,1.1"}, "between 0 and 1"),
        ({"at": [float("nan")]}, "between 0 and 1"),
        ({"at": "0.3:0.3"}, "sum to 1"),
    ],
)
def test_bad_requests_are_refused(fox, options, message):
    with pytest.raises(InputError, match=message):
        pp.estimate(fox, **options)


def test_margins_that_break_the_estimator_are_refused():
    data = np.random.default_rng(0).random((30, 2)) * [1e-9, 1]
    with pytest.raises(InputError, match="too far from uniform"):
        pp.estimate(data, "pickands", margins="uniform")
