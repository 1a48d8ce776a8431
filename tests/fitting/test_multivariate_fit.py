import pickle

import mpmath
import numpy as np
import pytest

import polypick as pp
from polypick.fitting.multivariate.density import log_density
from polypick.fitting.multivariate.logistic import LogisticLikelihood

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")


def spaced(dim):
    return -np.log(np.arange(1, dim + 1) / (dim + 1))[None]


@pytest.mark.parametrize(
    ("alpha", "dim", "evd"),
    [(0.3, 3, -2.040137793771), (0.75, 5, -0.20651191513566), (0.5, 8, -2.3602739534284)],
)
def test_the_density_is_that_of_dmvevd(alpha, dim, evd):
    assert log_density(alpha, spaced(dim)).values[0] == pytest.approx(evd, abs=1e-11)


@pytest.mark.parametrize("alpha", [0.002, 0.5, 0.999])
def test_the_density_in_many_dimensions_is_a_derivative_of_the_generator(alpha):
    dim = 120
    with mpmath.workdps(300):
        a, x = mpmath.mpf(alpha), [*map(mpmath.mpf, spaced(dim)[0])]
        s = sum(each ** (1 / a) for each in x)
        # The Taylor series of exp(−(s(1 + h))^α), from f′ = g′f.
        g, f = [-(s**a) * mpmath.binomial(a, k) for k in range(dim + 1)], [mpmath.exp(-(s**a))]
        for m in range(1, dim + 1):
            f.append(sum(k * g[k] * f[m - k] for k in range(1, m + 1)) / m)
        chain = mpmath.fprod(mpmath.exp(each) * each ** (1 / a - 1) / (a * s) for each in x)
        expected = float(mpmath.log(f[dim] * mpmath.factorial(dim) * chain))
    assert log_density(alpha, spaced(dim)).values[0] == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("margins", ["ranks", "uniform", "gev"])
def test_two_columns_give_the_bivariate_fit_and_its_error(margins):
    rows = pp.families.Logistic(0.6).copula.rvs(80, rng=1)
    if margins == "gev":
        rows = -np.log(-np.log(rows))
        rows[:5, 0] = np.nan
    own, pair = (
        LogisticLikelihood(margins=margins).run(rows),
        pp.fit(rows, model="logistic", margins=margins),
    )
    assert own.loglik == pytest.approx(pair.loglik, abs=1e-8)
    assert own.standard_errors == pytest.approx(pair.standard_errors, rel=1e-4)


def test_the_error_in_many_dimensions_is_near_the_jackknifes():
    rows = pp.multivariate.Logistic(0.5, 30).rvs(60, rng=0)
    fit = pp.fit(rows, model="logistic")
    others = [fit.estimator.run(np.delete(rows, i, 0)).parameters["alpha"] for i in range(60)]
    assert fit.standard_errors["alpha"] == pytest.approx((59 * np.var(others)) ** 0.5, rel=0.25)
    assert pp.fit(rows[::-1], model="logistic").pickands == fit.pickands
    assert pickle.loads(pickle.dumps(fit)) == fit


def test_the_ends_of_the_range():
    x = np.arange(30.0) ** 1.5
    apart = pp.fit(np.column_stack([x, -x, np.sin(x)]), model="logistic")
    assert (apart.parameters, apart.loglik) == ({"alpha": 1}, 0)
    assert apart.standard_errors == {"alpha": None}
    with pytest.raises(pp.UndecidedError, match="no maximum"):
        pp.fit(np.column_stack([x, x, x]), model="logistic")


def test_a_column_of_years_is_still_no_variable():
    rows = np.column_stack([np.arange(1950, 2000), pp.families.Logistic(0.5).copula.rvs(50, rng=0)])
    assert isinstance(pp.fit(rows, model="logistic"), pp.FamilyFit)
    assert len(pp.test(rows).ties) == 2


@pytest.mark.parametrize(
    "options",
    [
        "--margins gev --joint",
        "--fix alpha=0.5",
        "--profile alpha",
        "--digits 5",
        "--resamples 99",
        "--plot a.png",
    ],
)
def test_options_for_a_pair_are_refused(cli, data_dir, options):
    run = cli("fit", data_dir / "three_gauges.csv", "--model", "logistic", *options.split())
    assert run.status == 2
    assert "needs two columns, and there are 3" in run.err


def test_from_a_file_to_risks_in_the_datas_units_as_in_evd(cli, data_dir, tmp_path):
    path, options = tmp_path / "m.json", ("--model", "logistic", "--margins", "gev", "--json")
    fit = cli("fit", data_dir / "three_gauges.csv", *options, "--out", path).json
    # fgev for each column, optimize over dmvevd, and then pmvevd.
    assert fit["parameters"]["alpha"] == pytest.approx(0.552358, abs=1e-5)
    assert fit["total_loglik"] == pytest.approx(-1196.93281, abs=1e-3)
    risk = cli("risk", path, "--at", "80,130,200", "--at-periods", "10,10,10", "--json").json
    given, tenth = risk["points"]
    chances = [given["probabilities"][event]["estimate"] for event in ("and", "or")]
    assert chances == pytest.approx([0.024311249, 0.101223538], rel=1e-4)
    model = pp.load(path)
    assert tenth["values"] == pytest.approx([F.quantile(0.9) for F in model.margins])
    assert tenth["levels"] == pytest.approx([10] * 3)
    share = (pp.sample(model, 40_000, rng=0) > [80, 130, 200]).any(axis=1).mean()
    assert share == pytest.approx(0.1012, abs=0.005)


def test_an_estimate_with_margins_still_takes_and_gives_probabilities():
    data = -np.log(-np.log(pp.multivariate.Logistic(0.5, 3).rvs(60, rng=0)))
    estimate, at = pp.estimate(data, margins="gev"), (0.9, 0.9, 0.9)
    with pytest.warns(pp.PolypickWarning, match="--data-units"):
        assert pp.risk(estimate, at).points[0].levels == pytest.approx([10] * 3)
    assert pp.risk(estimate, at, data_units=True).points[0].values == at
    assert (
        pp.sample(estimate, 50, rng=0).max()
        < 1
        < pp.sample(estimate, 50, margins="gev", rng=0).max()
    )
