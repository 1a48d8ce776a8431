from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, stats

import polypick as pp
from polypick import families
from polypick.models.sampling import Sampler

CUBIC = pp.PolynomialPickands.from_bernstein([1, "2/3", "5/6", 1])
INDEPENDENT = pp.PolynomialPickands("1")
JOINT = pp.JointModel(CUBIC, (pp.GEV(100, 5, 0.1), pp.GEV(0, 1, -0.2)), ("flow", "tide"))
MODELS = [
    INDEPENDENT,
    CUBIC,
    pp.PolynomialPickands.from_h("6(t - 1/3)^2"),
    families.Logistic(0.999),
    families.HuslerReiss(0.2),
    families.AsymmetricLogistic(0.3, 0.8, 0.2),
    families.AsymmetricLogistic(0.01, 1e-5, 1e-5),
    families.MarshallOlkin(0.3, 0.8),
    families.CuadrasAuge(1e-6),
    families.CuadrasAuge(1),
]


@pytest.mark.parametrize("A", MODELS, ids=repr)
def test_angles_reproduce_the_pickands_function(A):
    w = pp.sample_angles(A, 20_000, rng=1)
    for t in (0, 0.2, 0.45, 0.7, 1):
        values = 2 * np.maximum(t * (1 - w), (1 - t) * w)
        assert abs(values.mean() - A(float(t))) <= 4 * values.std() / w.size**0.5 + 1e-12


def test_atoms_are_drawn_exactly():
    w = pp.sample_angles(pp.AngularDistribution.of(CUBIC), 20_000, rng=0)
    assert (w > 0).all() and (w == 1).mean() == pytest.approx(1 / 4, abs=0.01)
    assert stats.kstest(w[w < 1], stats.beta(1, 2).cdf).pvalue > 0.001
    w = pp.sample_angles(families.MarshallOlkin(0.3, 0.8), 20_000, rng=0)
    places, counts = np.unique(w, return_counts=True)
    assert places.tolist() == [0, 3 / 11, 1]
    assert counts / w.size == pytest.approx([0.1, 0.55, 0.35], abs=0.012)


def test_the_angle_is_the_share_of_x_in_a_large_sum():
    found = pp.failure_probability(CUBIC, ("sum", 1, 1, 1e9))
    share = found.draws[:, 0] / found.draws.sum(axis=1)
    assert found.weights @ (share <= 0.5) == pytest.approx(9 / 16, abs=0.01)
    assert found.weights @ (share > 0.9999) == pytest.approx(1 / 4, abs=0.01)


def test_frechet_vectors_are_max_stable():
    x, y = pp.sample(JOINT, 20_000, margins="frechet", rng=0).T
    for t in (0.001, 0.3, 0.7, 0.999):
        smallest = np.minimum(1 / x / (1 - t), 1 / y / t)
        assert stats.kstest(smallest * CUBIC(t), "expon").pvalue > 0.001


def test_each_scale_holds_the_same_draws():
    u = CUBIC.copula.rvs(5, rng=2)
    assert (pp.sample(JOINT, 5, margins="uniform", rng=2) == u).all()
    assert (pp.sample(JOINT, 5, rng=2) == JOINT.rvs(5, rng=2)).all()


@pytest.mark.parametrize("A", MODELS, ids=repr)
def test_and_and_or_agree_with_the_closed_forms(A):
    for kind, *levels in [("and", 1e6, 1e6), ("and", 1e11, 3), ("or", 2e12, 3e12), ("or", 0.5, 2)]:
        periods = [-1 / np.expm1(-1 / level) for level in levels]
        exact = pp.risk(A, at_periods=periods).points[0].probabilities[kind].estimate
        found = pp.failure_probability(A, (kind, *levels), n=50_000)
        assert abs(found.probability - exact) < 4 * found.standard_error < 0.08 * exact


@pytest.mark.parametrize(("alpha", "beta"), [(0.3, 0.8), (1e-6, 1e-6), (0.7, 0.1), (0.9, 0.35)])
def test_the_sampler_finds_the_whole_mass_of_a_kink(alpha, beta):
    low, high = Sampler(families.MarshallOlkin(alpha, beta)).jumps
    tau = alpha * beta / (alpha + beta - alpha * beta)
    assert stats.logistic.cdf(high) - stats.logistic.cdf(low) == pytest.approx(tau, rel=1e-6)


def test_a_sum_in_the_data_units_agrees_with_quadrature():
    F, G = JOINT.margins

    def beyond(g):
        x = F.from_exponential(np.exp(-g))
        return stats.gumbel_r.pdf(g) * (
            1 - CUBIC.copula.cdf_v_given_u(G.cdf((260 - x) / 10), F.cdf(x))
        )

    exact = integrate.quad(beyond, -3, 34, points=[11, 12, 13, 14, 15], epsabs=0, epsrel=1e-4)[0]
    found = pp.failure_probability(JOINT, ("sum", 1, 10, 260), per_year=12)
    assert abs(found.probability - exact) < 4 * found.standard_error < 0.02 * exact
    assert (found.draws @ [1, 10] > 260).all() and found.weights.sum() == pytest.approx(1)
    assert found.return_period == pytest.approx(1 / (12 * found.probability))


def test_the_standard_error_is_calibrated_for_a_predicate():
    def ring(x, y):
        return (np.maximum(x, y) > 1e9) & (np.maximum(x, y) < 2e9)

    exact = 2 * float(CUBIC(Fraction(1, 2))) * 0.5e-9
    runs = [pp.failure_probability(CUBIC, ring, n=4000, rng=seed) for seed in range(40)]
    scores = [(run.probability - exact) / run.standard_error for run in runs]
    assert abs(np.mean(scores)) < 0.5 and 0.7 < np.std(scores) < 1.3


def test_doubtful_answers_warn():
    with pytest.warns(pp.PolypickWarning, match="no draw fell"):
        found = pp.failure_probability(JOINT, ("and", 0, 6), n=1000)
    assert found.to_dict()["return_period"] is None and "No draw" in str(found)
    with pytest.warns(pp.PolypickWarning, match="too low"):
        pp.failure_probability(CUBIC, ("or", 1e25, 1e25), n=5000)
    with pytest.warns(pp.PolypickWarning, match="worth only"):
        pp.failure_probability(CUBIC, lambda x, y: abs(x - 2) < 0.01, n=1000)


@pytest.mark.parametrize(
    ("region", "options", "message"),
    [
        ("and", {}, "the region must be"),
        (("xor", 1, 2), {}, "the region must be"),
        (("and", 1, np.nan), {}, "finite number"),
        (("sum", 0, 0, 1), {}, "not 0"),
        (lambda x, y: x + y, {}, "one boolean"),
        (lambda x, y: True, {}, "one boolean"),
        (("or", 1, 2), {"n": 10}, "from 1000 up"),
        (("or", 1, 2), {"n": 10**9}, "limit"),
        (("or", 1, 2), {"per_year": 0}, "blocks a year"),
    ],
)
def test_bad_questions_are_refused(region, options, message):
    with pytest.raises(pp.InputError, match=message):
        pp.failure_probability(CUBIC, region, **options)


def test_the_commands_match_their_twins(cli, tmp_path):
    pp.save(JOINT, path := tmp_path / "model.json")
    common = "sample", path, "--seed", 3, "--json", "-n"
    angles = cli(*common, 140_000, "--angles").json
    assert angles["columns"] == ["w"]
    assert (np.ravel(angles["rows"]) == pp.sample_angles(JOINT, 140_000, rng=3)).all()
    rows = cli(*common, 4, "--margins", "frechet").json["rows"]
    assert rows == pp.sample(JOINT, 4, margins="frechet", rng=3).tolist()
    twin = pp.failure_probability(JOINT, ("sum", 1, -2, 300), n=5000, rng=3).to_dict()
    answer = cli("risk", path, "--sum", "1,-2,300", "-n", 5000, "--seed", 3, "--json").json
    assert answer == twin | {"warnings": []} and answer["region"] == "1 flow - 2 tide > 300"


def test_many_variables_have_frechet_draws_but_no_angle(cli, tmp_path):
    model = pp.multivariate.Logistic(alpha=0.5, dim=3)
    pp.save(model, path := tmp_path / "model.json")
    answer = cli("sample", path, "-n", 4, "--seed", 0, "--margins", "frechet", "--json").json
    assert np.exp(-1 / np.array(answer["rows"])) == pytest.approx(model.rvs(4, rng=0))
    assert "bivariate" in cli("sample", path, "-n", 4, "--angles").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("sample 1 -n 2 --margins ranks", "uniform, frechet or gev"),
        ("sample 1 -n 2 --margins gev", "no GEV margins"),
        ("sample 1 -n 2 --margins uniform --angles", "not both"),
        ("risk 1 --sum 1,2", "two weights and a level"),
        ("risk 1 --sum 1,2,3 --at 0.9,0.9", "separate run"),
        ("risk 1 -n 5000", "for --sum"),
    ],
)
def test_bad_flags_are_refused(cli, arguments, message):
    run = cli(*arguments.split())
    assert (run.status, run.out) == (2, "") and message in run.err
