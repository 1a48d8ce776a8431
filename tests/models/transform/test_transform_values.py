from decimal import Decimal
from fractions import Fraction as F

import mpmath
import pytest
import sympy
from flint import ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from polypick.algebra.enclosure import Enclosure
from polypick.errors import InputError, LimitError
from polypick.models.pickands import PolynomialPickands
from polypick.models.piecewise import PiecewiseLinearPickands
from polypick.models.transform import BivariateCopula, transform
from polypick.models.transform.integrals import Budget, Ray

STAR = "min(u, v, (u^2 + v^2)/2)"
KINDS = ["pickands", "cfg"]


def by_definition(copula, kind, t):
    C = sympy.lambdify(sympy.symbols("u v"), copula.to_sympy(), "mpmath")
    if kind == "pickands":
        return 1 / mpmath.quad(lambda x: C(x ** (1 - t), x**t) / x, [0, 0.1, 1])

    def integrand(s):
        return (C(mpmath.exp(-s * (1 - t)), mpmath.exp(-s * t)) - (s < 1)) / s

    return mpmath.exp(-mpmath.euler - mpmath.quad(integrand, [1e-11, 1, 10, 80]))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "name",
    [
        "uv + u^2v(1-u)(1-v)",
        "generalised fgm(1/2, sqrt(2))",
        "galambos(2)",
        "marshall-olkin(1/2, 1/3)",
        "clayton 2",
        "frank(-3)",
        "amh:1/2",
        "plackett(theta=4)",
    ],
)
def test_values_match_the_definition(name, kind):
    C = BivariateCopula(name)
    value = C._curve(kind).value(F(3, 10), 15)
    assert float(value) == pytest.approx(float(by_definition(C, kind, 0.3)), rel=1e-8)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.fractions(-1, 1, max_denominator=9), st.fractions(0, 1, max_denominator=30))
def test_fgm_is_exact_and_convex_only_with_positive_dependence(theta, t):
    s = t * (1 - t)
    P, CFG = (transform(f"fgm({theta})", kind, t) for kind in KINDS)
    assert P.values == ((4 + 2 * s) / (4 + (2 + 3 * theta) * s),)
    assert float(CFG.values[0]) == pytest.approx(float(2 / (2 + s)) ** float(theta))
    for result in (P, CFG):
        assert (result.convex, result.convexity.evidence) == (theta >= 0, "proved")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("independence", 1),
        ("comonotone", 0.5),
        ("countermonotone", 1 / (2 - 2 * mpmath.log(2))),
        ("gumbel:3", 2 ** (-2 / 3)),
        ("Hüsler–Reiß(λ=1)", mpmath.ncdf(1)),
        ("cuadras-auge 0.5", 0.75),
        ("generalized-fgm(alpha=2, theta=1)", 30 / 31),
    ],
)
def test_reference_values_at_one_half(name, value):
    assert list(map(float, transform(name, at=[0, 0.5, 1]).values)) == pytest.approx([1, value, 1])


def test_kinks_cost_no_digits():
    precision = ctx.prec
    result = transform(STAR, at="1/3,1/5", digits=60)
    assert result.values[0] == Decimal("0." + "8" * 59 + "9")
    with mpmath.workdps(70):
        assert abs(mpmath.mpf(str(result.values[1])) - (152 + 40 * mpmath.sqrt(5)) / 295) < 1e-60
    assert ctx.prec == precision
    (a, b, c), (left, middle, right) = result.witness.points, result.witness.values
    assert middle.low * (c - a) > left.high * (c - b) + right.high * (b - a)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("t", [F(1, 7), F(1, 2)])
def test_both_integrators_agree_with_a_closed_form(kind, t):
    C = BivariateCopula("min(u, v)/3 + 2uv/3")
    value = F(C._curve(kind).value(t, 40))
    ray = Ray(C._formula, C._program, kind, t, Budget())
    enclosure = Enclosure.from_arb(ray.enclosure(30))
    assert value in enclosure
    assert enclosure.width < 1e-6
    assert abs(Enclosure.from_arb(ray.value(100)).midpoint - value) < 1e-29


@pytest.mark.parametrize("kind", KINDS)
def test_a_model_is_its_own_transform(kind):
    broken_line = PiecewiseLinearPickands([0, "1/3", 1], [1, "3/4", 1])
    for A in (PolynomialPickands("1 - t/2 + t^3/2"), broken_line):
        for given_as in (A, A.copula):
            result = transform(given_as, kind, "1/4")
            assert (result.values, result.convexity.evidence) == ((A(F(1, 4)),), "proved")


def test_mixtures():
    gumbel = transform(BivariateCopula.mixture(["gumbel(3)", "uv"], [0.5, 0.5]))
    assert (gumbel.convex, gumbel.convexity.evidence) == (False, "proved")
    models = BivariateCopula.mixture([PolynomialPickands("1 - t(1-t)"), "uv"], ["1/2", "1/2"])
    result = transform(models, at="1/2")
    assert (result.values, result.convexity.evidence) == ((F(6, 7),), "proved")
    with pytest.raises(InputError, match="add up to 1"):
        BivariateCopula.mixture(["uv", "uv"], [1, 1])


def test_large_weights_are_not_expanded():
    result = transform("uv + uv(1-u)^12(1-v)^12", "cfg", "1/2")
    assert F(result.to_dict()["witness"]["value"]["high"]) < 0


def test_g_and_k():
    C, t = BivariateCopula("uv + u^2v(1-u)(1-v)"), sympy.Symbol("t")
    A = transform(C).formula
    assert C.g("1/4") == (A - t * A.diff(t)).subs(t, F(1, 4))
    assert C.k("1/4") == (A + (1 - t) * A.diff(t)).subs(t, F(1, 4))
    # Here A = 4t(1 − t).
    assert BivariateCopula(STAR).g("2/5", digits=15) == Decimal("0.64")


@pytest.mark.parametrize(
    ("options", "message"),
    [({"kind": "x"}, "kind"), ({"at": 2}, r"\[0, 1\]"), ({"digits": 0}, "digits")],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        transform("uv", **options)


def test_integrals_have_a_limit_on_digits():
    with pytest.raises(LimitError):
        transform("clayton(2)", digits=5000)
