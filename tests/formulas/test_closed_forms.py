"""Closed forms and conditions, against Python's own arithmetic, SymPy and SciPy."""

import math
import random
import subprocess
import sys
from fractions import Fraction as F

import pytest
import sympy
from scipy import interpolate

from polypick.certificates.check import terms
from polypick.certificates.export.term_latex import term_latex
from polypick.errors import InputError, LimitError, NoClosedFormError, PolypickWarning
from polypick.formulas import as_polynomial
from polypick.formulas.conditions import read_conditions
from polypick.formulas.term_sympy import term_to_sympy
from polypick.formulas.terms import closed_form_text, read_closed_form
from polypick.models.families.exponents import Exponent
from polypick.models.families.sympy_functions import BetaCDF, StudentCDF

t, a = sympy.symbols("t a")
T, A = 0.3, 1.5
AT = {"t": sympy.Rational(3, 10), "a": sympy.Rational(3, 2)}


def value(term, **others):
    return float(term_to_sympy(term, AT | others))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A(t) = 1 - sin(pi t)/π, t in [0, 1]", 1 - math.sin(math.pi * T) / math.pi),
        (r"\sin \pi t + \cos^{2}\frac{t}{2}", math.sin(math.pi * T) + math.cos(T / 2) ** 2),
        (r"t \ln t + \left|t - \frac12\right|", T * math.log(T) + 0.2),
        ("sin²(t) cot(t) + 2*||t| - 1|", math.sin(T) * math.cos(T) + 1.4),
        ("e^{-at} + E^t", math.exp(-A * T) + math.exp(T)),
        ("Log[2, t] + log(t, 10) + ArcTan[Abs[-t]]", math.log2(T) + math.log10(T) + math.atan(T)),
        (r"Φ(t) + \Phi(-t) + pnorm(0) + Gamma(a)", 1.5 + math.gamma(A)),
        ("student(t, 1) + betainc(t, 2, 1)", 0.5 + math.atan(T) / math.pi + T**2),
        (r"\sqrt[a]{t^a + 1}", (T**A + 1) ** (1 / A)),
        ("Piecewise((1, t < 0.1 or (a = 1 and t > 0)), (2, t in (0, 0.3]), (3, True))", 2),
        ("Piecewise[{{1, t < 1/4}, {2, t > 1/2}}, 3] + Piecewise[{{1, t > 1/2}}]", 3),
        ("piecewise(t < 1/4, 1, t < 1/2, 2, 3)", 2),
        (r"\begin{cases} 1, & \text{if } 0 \le t \le 1/4, \\ t & \text{otherwise.} \end{cases}", T),
        ("sign(t - 1) + Heaviside(t - 0.3)", -0.5),
        ("CRootOf(x^3 - 2, 0) + CRootOf(x^4 - 2x^2 + 1, 1)", 2 ** (1 / 3) - 1),
        ("spline([0, 1], [1, a, 1], 2)", (1 - T) ** 2 + 2 * A * T * (1 - T) + T**2),
        ("spline([0, 0, 1/2, 1, 1], [1, 1/2, 1])", 1 - T),
    ],
)
def test_each_spelling_has_its_value_and_reads_back(text, expected):
    term = read_closed_form(text)
    assert value(term) == pytest.approx(expected)
    assert value(read_closed_form(closed_form_text(text))) == pytest.approx(expected)
    assert value(read_closed_form(terms.written(term))) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "declared", "found"),
    [
        ("1 - t(1-t)/e", [], {"e"}),
        ("e^2 t + gamma(1 - t) + Φ t", [], {"e", "gamma", "Φ"}),
        ("e^t", ["e"], {"e"}),
        ("pi t", ["pi"], {"pi"}),
        ("tan(t)", ["an"], {"an"}),
        ("tan(t) θ", ["a", "n", "theta"], {"theta"}),
    ],
)
def test_which_names_are_parameters(text, declared, found):
    assert terms.variables(read_closed_form(text, declared)) == {"t", *found}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sin t/2", "needs brackets"),
        ("sin t(1-t)", "needs brackets"),
        ("sin^-1(t)", "ambiguous"),
        ("1/2pi", "ambiguous"),
        ("|2|t|-1|", "ambiguous"),
        ("|t", "never closed"),
        ("floor(t)", "unknown function"),
        ("t/(1-1)", "division by zero"),
        ("0,5 t", "comma"),
        ("t < 1", "not a condition"),
        ("Piecewise((1, t))", "relation is missing"),
        ("spline([0, 1/4, 1/2, 1], [1, 1])", "must cover"),
    ],
)
def test_a_refusal_points_at_its_cause(text, cause):
    with pytest.raises(InputError, match=rf"(?s){cause}.*\^$"):
        read_closed_form(text)


@pytest.mark.parametrize(
    "text",
    ["9^9^9^9", "t^(10^9)", "(t^999)^999", "t" + "^t" * 5000, "cot(" * 40 + "t" + ")" * 40],
    ids=range(5),
)
def test_a_blow_up_is_refused(text):
    with pytest.raises(LimitError):
        read_closed_form(text)


def random_term(rng, depth):
    if not depth:
        root = ("zero", ("+", ("^", "_", F(2)), F(-2)), F(1), F(2))
        return rng.choice(["t", "a", ("pi",), root, F(rng.randint(-4, 4), rng.randint(1, 3))])
    op = rng.choice([*sorted(terms.ARITY.keys() - {"zero", "pi"}), *"+-*/^" * 8])
    parts = [random_term(rng, rng.randrange(depth)) for _ in range(terms.ARITY[op] or 3)]
    if op == "piecewise":
        relation = (rng.choice([*terms.RELATIONS]), "t", parts[1])
        return (
            op,
            parts[0],
            (rng.choice(["and", "or"]), relation, ("<", "a", "t")),
            parts[2],
            terms.TRUE,
        )
    return op, *parts


def stand_in(term):
    """Return an exact value, in which each function is some polynomial of its own."""
    if not isinstance(term, tuple):
        return {"t": F(3, 10), "a": F(3, 2), "_": F(5)}.get(term, term)
    if term[0] == "piecewise":
        return stand_in(term[1] if terms.holds(term[2], stand_in) else term[3])
    op, x = term[0], [stand_in(part) for part in term[1:]]
    if op in "+-*/":
        return {"+": sum(x), "-": -x[0], "*": math.prod(x)}[op] if op != "/" else x[0] / x[1]
    if op == "^" and x[1].denominator == 1 and abs(x[1]) < 300:
        return x[0] ** x[1]
    return sum(map(ord, op)) + F(1, 7) + sum((i + 2) * y for i, y in enumerate(x))


def test_a_written_term_reads_back_with_its_value():
    rng, compared = random.Random(1), 0
    for _ in range(600):
        term = random_term(rng, 3)
        assert term_latex(term).count("{") == term_latex(term).count("}")
        try:
            expected = stand_in(term)
            read = read_closed_form(terms.written(term), warn=False)
        except (ZeroDivisionError, InputError) as error:
            assert isinstance(error, ZeroDivisionError) or "negative number" in str(error)
            continue
        assert stand_in(read) == expected, terms.written(term)
        compared += 1
    assert compared > 500


@pytest.mark.parametrize(
    "expression",
    [
        sympy.Piecewise((1 - t, (t < a) & (t > 0)), (t, True)) / sympy.pi + sympy.E / sympy.sqrt(t),
        sympy.Max(t, 1 - t) * sympy.sign(t - a)
        + sympy.Heaviside(t)
        + sympy.gamma(t)
        - sympy.cot(t),
        sympy.CRootOf(t**5 - t - 1, 0) * a
        + sympy.GoldenRatio
        + sympy.AlgebraicNumber(sympy.sqrt(2)),
        StudentCDF(3, t) + BetaCDF(2, a, t) + t ** Exponent(3),
    ],
)
def test_sympy_keeps_its_value(expression):
    expected = float(expression.subs({t: AT["t"], a: AT["a"]}))
    assert value(read_closed_form(expression)) == pytest.approx(expected)
    assert value(read_closed_form(closed_form_text(expression))) == pytest.approx(expected)


def test_another_sympy_function_is_named():
    with pytest.raises(NoClosedFormError, match="besselj"):
        read_closed_form(sympy.besselj(0, t))


def test_splines_agree_with_scipy():
    knots = [-0.2, 0, 0, 0, 0.25, 0.25, 0.7, 1, 1, 1.5, 2]
    smooth = interpolate.BSpline(knots, [1, 0.9, 0.7, 0.8, 0.75, 0.95, 1], 3)
    rounded = interpolate.CubicSpline([0, 0.3, 0.7, 1], [1, 0.83, 0.81, 1], bc_type="natural")
    with pytest.warns(PolypickWarning, match="do not meet"):
        read_closed_form(rounded)
    for spline in (smooth, rounded, interpolate.BPoly.from_power_basis(rounded)):
        term = read_closed_form(spline, warn=False)
        for k in range(6):
            assert value(term, t=sympy.Rational(k, 5)) == pytest.approx(float(spline(k / 5)))


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("a in [0, 1), 0 < b ≤ 1", lambda a, b: 0 <= a < 1 and 0 < b <= 1),
        ("a = 0 or a > 0 and b ≠ 1", lambda a, b: a == 0 or (a > 0 and b != 1)),
        (
            "(a == 0 || (a+b)^2 > 1) && |b| < 1",
            lambda a, b: (a == 0 or (a + b) ** 2 > 1) and b == 0,
        ),
        (r"a \ge b \land b \in (0, \infty)", lambda a, b: a >= b > 0),
        ("a in {1, 2} or false", lambda a, b: a in (1, 2)),
        (~((a > 0) & sympy.Ne(a, sympy.Symbol("b"))), lambda a, b: a <= 0 or a == b),
    ],
)
def test_conditions_hold_where_they_should(text, truth):
    condition = read_conditions(text, ["a", "b"])
    assert read_conditions(terms.written(condition), ["a", "b"]) == condition
    assert read_conditions(term_latex(condition), ["a", "b"]) == condition
    for x in range(-1, 3):
        for y in range(-1, 3):
            point = {"a": sympy.Integer(x), "b": sympy.Integer(y)}
            assert bool(term_to_sympy(condition, point)) == truth(x, y)


@pytest.mark.parametrize("text", ["a <", "a, b > 0", "c > 0", "a > e", "a + (b < 1) > 0", "a in 2"])
def test_bad_conditions_are_pointed_at(text):
    with pytest.raises(InputError, match=r"\^$"):
        read_conditions(text, ["a", "b"])


def test_bounds_that_may_be_shared_get_a_warning():
    with pytest.warns(PolypickWarning, match="only below"):
        read_conditions("0 <= a, b <= 1", None)


def test_a_caller_may_add_atoms():
    read = read_conditions("2A(1/3) < tau1", ["tau1"], lambda plain: [(1, 7, "third")])
    assert read == ("<", ("*", F(2), "third"), "tau1")


def test_a_name_in_latex_stays_text():
    assert term_latex("\\input{x}$") == r"\mathit{U005CinputU007BxU007DU0024}"


def test_polynomials_still_refuse_the_rest():
    for text in ("sin(t)", "|t|", "pi t", "t < 1", "(1, 2)"):
        with pytest.raises(InputError):
            as_polynomial(text)


def test_text_is_read_without_sympy():
    code = (
        "import sys; from polypick.formulas.terms import read_closed_form as read;"
        "read('√2 sin(t) CRootOf(x^3-2, 0) spline([0, 1], [1, 1], 1)');"
        "sys.exit('sympy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_root_is_isolated_from_a_very_close_one():
    # Mignotte's polynomial has two roots about 10^-27 apart, near 1/1000.
    roots = [read_closed_form(f"CRootOf(x^16 - 2000000x^2 + 4000x - 2, {k})") for k in (1, 2)]
    (_, p, low, middle), (_, _, next_low, _) = roots
    assert middle <= next_low
    assert (
        stand_in(terms.substituted(p, {"_": low})) * stand_in(terms.substituted(p, {"_": middle}))
        < 0
    )
