import pickle
from fractions import Fraction
from itertools import combinations, permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

import polypick as pp
from polypick import multivariate as mv
from polypick.algebra.simplex import SimplexPolynomial

RHO = [[1, 0.7, -0.2, 0.3], [0.7, 1, 0.3, 0.5], [-0.2, 0.3, 1, 0.1], [0.3, 0.5, 0.1, 1]]
LAM = [[0, 0.4, 1, 0.8], [0.4, 0, 0.9, 0.7], [1, 0.9, 0, 0.6], [0.8, 0.7, 0.6, 0]]


def polynomial(dim, degree, text):
    numbers = [int(x) for x in text.split()]
    coefficients = [Fraction(x, numbers[0]) for x in numbers]
    return mv.SimplexPickands(SimplexPolynomial(dim, degree, coefficients))


MODELS = {
    "logistic": mv.Logistic(0.4, 4),
    "asymmetric": mv.AsymmetricLogistic(
        [0.2, 0.6, 0.4], [[0.6, 0.1, 0, 0.3], [0.1, 0.7, 0.9, 0.2], [0.3, 0.1, 0, 0]]
    ),
    "husler-reiss": mv.HuslerReiss(LAM),
    "t": mv.ExtremalT(RHO, 1.5),
    "skew-t": mv.ExtremalSkewT(RHO, 2.5, [3, -2, 1, -1]).margin([1, 2, 3]),
    "dirichlet": mv.TiltedDirichlet([0.2, 1, 9, 3]),
    "spectral": mv.SpectralPickands([[0.5, 0.1, 0, 1], [0.2, 0.9, 0.3, 0], [0.3, 0, 0.7, 0]]),
    "polynomial": polynomial(
        3, 5, "50 40 40 33 30 36 33 24 28 36 40 30 28 30 40 50 40 36 36 40 50"
    ),
    "polynomial-4": polynomial(
        4,
        5,
        "30 24 24 24 21 18 18 21 18 21 21 16 16 16 12 16 21 16 16 21 24 18 18 16 12 16 18 12 "
        "12 18 24 18 16 18 24 30 24 24 21 18 21 21 16 16 21 24 18 16 18 24 30 24 21 21 24 30",
    ),
    # Valid, though its spectral density has a negative Bernstein coefficient.
    "polynomial-signed": polynomial(
        3,
        7,
        "735 655 630 575 550 555 543 470 481 516 548 462 410 457 516 575 480 465 410 481 "
        "555 630 525 480 462 470 550 630 735 630 575 548 543 575 655 735",
    ),
}
each_model = pytest.mark.parametrize("A", MODELS.values(), ids=MODELS)


def assert_sample_follows_cdf(A, n=40_000):
    sample = A.rvs(n, rng=1)
    assert sample.shape == (n, A.dim) and sample.min() > 0 and sample.max() < 1
    u = np.random.default_rng(2).uniform(0.2, 0.95, (6, A.dim))
    u = np.vstack([u, 1 - 0.6 * np.eye(A.dim), [[0.3, 0.8] + [1] * (A.dim - 2)]])
    found = [(sample[:, None] <= u).all(2).mean(0), (sample[:, None] > u[:2]).all(2).mean(0)]
    for share, chance in zip(found, [A.cdf(u), A.exceedance(u[:2])], strict=True):
        assert (abs(share - chance) < 4 * np.sqrt(chance * (1 - chance) / n)).all()


@each_model
def test_samples_follow_the_cdf_off_the_diagonal(A):
    assert_sample_follows_cdf(A)


@each_model
def test_a_face_is_the_bivariate_margin_and_the_limit_from_inside(A):
    for i, j in [(0, 1), (2, 0), (1, 2)]:
        pair, w = A.margin([i + 1, j + 1]), np.zeros((2, A.dim))
        w[:, i], w[:, j] = [0.8, 0.35], [0.2, 0.65]
        assert isinstance(pair, pp.Pickands)
        assert A(w) == pytest.approx(pair(w[:, j]), abs=1e-12)
        assert A(np.maximum(w, 1e-13)) == pytest.approx(pair(w[:, j]), abs=1e-7)
        assert A.pairwise_coefficients()[i, j] == pytest.approx(2 * pair(0.5))
        assert A.cdf([0.3, 0.8], subset=[i + 1, j + 1]) == pytest.approx(pair.copula.cdf(0.3, 0.8))


@each_model
def test_a_margin_follows_the_order_of_its_subset(A):
    w = np.zeros(A.dim)
    w[[2, 0, 1]] = [0.5, 0.2, 0.3]
    assert A.margin([3, 1, 2])([0.5, 0.2, 0.3]) == pytest.approx(A(w), abs=1e-9)
    assert A.margin([3, 1, 2]).extremal_coefficient() == pytest.approx(
        A.extremal_coefficient(range(1, 4))
    )


@each_model
def test_edges_of_the_cube(A):
    assert A(np.eye(A.dim)) == pytest.approx(1)
    assert A(np.empty((0, A.dim))).shape == (0,)
    assert A.rvs(0).shape == (0, A.dim)
    u = np.array([[0] * A.dim, [1] * A.dim, [0.3] + [0] * (A.dim - 1)])
    assert A.cdf(u) == pytest.approx([0, 1, 0])
    assert A.exceedance(u) == pytest.approx([1, 0, 0.7])
    assert A.exceedance(u, "any") == pytest.approx([1, 0, 1])
    assert A.exceedance([0.3], subset=[2]) == pytest.approx(0.7)


@each_model
def test_a_model_is_a_value(A):
    named = A.named(list("abcd"[: A.dim]))
    copy = pickle.loads(pickle.dumps(named))
    assert copy == A and hash(copy) == hash(A) and A.columns is None
    assert copy.margin(["c", "a", "b"]).columns == ("c", "a", "b")
    assert (copy.rvs(3, rng=0) == A.rvs(3, rng=0)).all()
    with pytest.raises(AttributeError):
        A.dim = 2


@pytest.mark.parametrize("name", ["polynomial", "polynomial-signed", "skew-t", "t"])
def test_profiles_have_the_gradient_as_their_distribution_function(name):
    A, n = MODELS[name], 100_000
    for j, x in enumerate(np.random.default_rng(0).uniform(0.5, 2, (A.dim, A.dim))):
        up, down = (x + step * np.eye(A.dim)[j] for step in (1e-4, -1e-4))
        slope = np.log(A.cdf(np.exp(-down)) / A.cdf(np.exp(-up))) / 2e-4
        with np.errstate(all="ignore"):
            logs = A._log_profiles(j, n, np.random.default_rng(j)) + np.log(x)
        wins = (np.delete(logs, j, axis=1) < np.log(x[j])).all(1)
        assert wins.mean() == pytest.approx(slope, abs=2 / n**0.5)


def test_husler_reiss_against_scipy():
    lam, w, total = np.array(LAM), np.array([0.1, 0.2, 0.3, 0.4]), 0
    for j in range(4):
        i = np.arange(4) != j
        a = lam[j, i]
        partial = (a**2 + a[:, None] ** 2 - lam[i][:, i] ** 2) / (2 * np.outer(a, a))
        law = stats.multivariate_normal(cov=partial, seed=0)
        total += w[j] * law.cdf(a + np.log(w[j] / w[i]) / (2 * a))
    assert MODELS["husler-reiss"](w) == pytest.approx(total, abs=2e-5)


@pytest.mark.parametrize("dim", [3, 4, 5, 7])
def test_exchangeable_husler_reiss_against_one_integral(dim):
    w = np.arange(1, dim + 1) / (dim * (dim + 1) / 2)
    sigma = 0.7 * 2**0.5
    laws = stats.lognorm(sigma, scale=w * np.exp(-(sigma**2) / 2))
    nodes = np.linspace(-25, 12, 2000)
    value = integrate.trapezoid(
        np.exp(nodes) * (1 - laws.cdf(np.exp(nodes)[:, None]).prod(1)), nodes
    )
    A = mv.HuslerReiss(0.7 * (1 - np.eye(dim)))
    assert A(w) == pytest.approx(value, abs={3: 1e-10, 4: 1e-9, 5: 1e-7, 7: 2e-5}[dim])


@pytest.mark.parametrize("alpha", [[0, 0, 0], [3, -2, 1]])
def test_skew_t_against_its_definition(alpha):
    rho, w = np.array(RHO)[:3, :3], np.array([0.5, 0.2, 0.3])
    y = stats.qmc.MultivariateNormalQMC([0, 0, 0], rho, rng=0).random(2**16)
    spectral = np.maximum(y, 0) ** 1.5 * special.ndtr(y @ alpha)[:, None]
    value = (w * spectral / spectral.mean(0)).max(1).mean()
    assert mv.ExtremalSkewT(rho, 1.5, alpha)(w) == pytest.approx(value, abs=5e-4)


def test_no_slant_gives_the_extremal_t():
    rho, w = np.array(RHO)[:3, :3], [0.5, 0.2, 0.3]
    assert mv.ExtremalSkewT(rho, 3, [0, 0, 0])(w) == pytest.approx(
        mv.ExtremalT(rho, 3)(w), abs=1e-8
    )


def test_dirichlet_with_unit_shapes_is_a_maximum_of_exponentials():
    w = [0.1, 0.25, 0.6, 0.05]
    subsets = [S for r in range(1, 5) for S in combinations(w, r)]
    value = sum((-1) ** (len(S) + 1) / sum(1 / x for x in S) for S in subsets)
    assert mv.TiltedDirichlet([1] * 4)(w) == pytest.approx(value, abs=1e-13)


@pytest.mark.parametrize(
    "A",
    [
        mv.Logistic(1e-3, 3),
        mv.Logistic(1, 3),
        mv.HuslerReiss(1e-3 * (1 - np.eye(3))),
        mv.HuslerReiss(100 * (1 - np.eye(3))),
        mv.ExtremalT(np.array(RHO)[:3, :3], 0.01),
        mv.ExtremalT(np.array(RHO)[:3, :3], 1e4),
        mv.ExtremalSkewT(np.array(RHO)[:3, :3], 8, [-20, -3, 2]),
        mv.TiltedDirichlet([1e-4, 2, 1e5]),
        mv.SimplexPickands(SimplexPolynomial(3, 0, [1])),
    ],
    ids=repr,
)
def test_extreme_parameters(A):
    assert_sample_follows_cdf(A, 10_000)


def test_rare_joint_exceedances_keep_their_digits():
    u = np.full(5, 1 - 2.0**-30)
    for A in (
        mv.Logistic(1, 5),
        mv.SpectralPickands(np.eye(5)),
        mv.AsymmetricLogistic([0.5], [[0] * 5]),
    ):
        assert A.exceedance(u) == pytest.approx(2.0**-150, rel=1e-9, abs=0)
    # Two independent comonotone pairs: above the bound that independence gives.
    pairs = mv.SpectralPickands([[1, 1, 0, 0], [0, 0, 1, 1]])
    assert pairs.exceedance(np.full(4, 1 - 2.0**-50)) == pytest.approx(2.0**-100, rel=1e-9, abs=0)
    with pytest.warns(pp.PolypickWarning, match="may be off by"):
        mv.HuslerReiss(30 * (1 - np.eye(3))).exceedance(u[:3])


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.tuples(*[st.integers(0, 4)] * 3), max_size=5))
def test_spectral_models_are_exact_and_give_boxes_mass(rows):
    rows = [*rows, (1, 2, 1)]
    sums = [sum(column) for column in zip(*rows, strict=True)]
    A = mv.SpectralPickands([list(map(Fraction, row, sums)) for row in rows])
    for i, j in permutations(range(3), 2):
        w = [0, 0, 0]
        w[i], w[j] = Fraction(5, 7), Fraction(2, 7)
        assert A(w) == A.margin([i + 1, j + 1])(w[j]) and isinstance(A(w), Fraction)
    corners = list(product((0.9, 1), (0.8, 0.95), (0.1, 0.5)))
    signs = [-np.prod(s) for s in product((1, -1), repeat=3)]
    assert A.cdf(corners) @ signs > -1e-15


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mv.Logistic(0, 3), "0 < alpha"),
        (lambda: mv.Logistic("sqrt(1/2)", 3), "rational"),
        (lambda: mv.Logistic(0.5, 10**9), "limit"),
        (lambda: mv.Logistic(0.5, 13).exceedance([0.5] * 13), "limit of 12"),
        (lambda: mv.TiltedDirichlet([1] * 21).extremal_coefficient(), "limit of 20"),
        (lambda: mv.AsymmetricLogistic([0.5, 0.5], [[0.6, 0], [0.6, 1]]), "sums to 6/5"),
        (lambda: mv.AsymmetricLogistic([0.5], [[0.6, 0], [0, 1]]), "2 values"),
        (lambda: mv.SpectralPickands([[1, 0.5], [0, 0.4]]), "sums to 9/10"),
        (lambda: mv.SpectralPickands([[1, 0.5], [0]]), "same length"),
        (lambda: mv.SpectralPickands([[1, 1], [0, "-1e-400"]]), "0 ≤ atoms"),
        (lambda: mv.HuslerReiss([[0, 1, 3], [1, 0, 1], [3, 1, 0]]), "distances"),
        (lambda: mv.HuslerReiss([[0, 1], [2, 0]]), "symmetric"),
        (lambda: mv.ExtremalT([[1, 1], [1, 1]], 2), "positive definite"),
        (lambda: mv.ExtremalSkewT(RHO, 2, [1]), "4 values"),
        (lambda: mv.SimplexPickands(SimplexPolynomial(3, 2, [1, 0.5, 0.5, 1, 0.5, 1])), "not"),
        (lambda: MODELS["t"]([0.5, 0.5]), "4 numbers"),
        (lambda: MODELS["t"]([0.5, 0.5, 0.5, 0]), "sum to 1"),
        (lambda: MODELS["t"].cdf([0.5, 0.5, np.nan, 0]), "nan"),
        (lambda: MODELS["t"].cdf([0.5, 0.5, 1j, 0]), "real"),
        (lambda: MODELS["t"].margin([1, 5]), "from 1 to 4"),
        (lambda: MODELS["t"].margin([0, 1]), "no variable 0; variables count from 1"),
        (lambda: MODELS["t"].margin([1, 1]), "each once"),
        (lambda: MODELS["t"].margin([1]), "two or more"),
        (lambda: MODELS["t"].exceedance([0.5] * 4, "some"), "any"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(pp.InputError, match=message):
        call()


def test_numbers_in_a_subset_count_from_1():
    A = mv.ExtremalT(RHO, 2).named(list("abcd"))
    assert A.margin([1, 4]) == A.margin(["a", "d"]) != A.margin(["b", "d"])
