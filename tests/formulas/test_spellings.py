import re
import warnings
from fractions import Fraction as F

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import polypick as pp
from polypick.errors import InputError, PolypickWarning
from polypick.formulas import as_polynomial, as_read, parse_coefficients, parse_expression

pytestmark = pytest.mark.filterwarnings("error::polypick.PolypickWarning")
t, u, v = sympy.symbols("t u v")
WRITERS = [sympy.latex, sympy.mathematica_code, sympy.maple_code, str]


@pytest.mark.parametrize(
    "formula",
    [
        r"1 - \frac{1}{2} t \left(1 - t\right)",
        r"$A(t) = 1 - \frac12 t\bigl(1-t\bigr)$.",
        r"\[ A_\theta(t) = 1-\tfrac t2\,(1-t), \quad 0 \le t \le 1. \]",
        r"\( A\left(t\right) = 1 - \dfrac{t\{1-t\}}{\sqrt[3]{8}} \),",
        r"$$1 - \frac{3}{\binom{4}{2}} \cdot t \times (1 - t) \quad \text{for } t \in [0,1]$$",
        "\\begin{align*}\n\\hat{A}_{n}(t) &= 1 - \\frac{t}{2} \\nonumber \\\\[2pt]\n"
        "&\\quad {}+ \\frac{t^{2}}2 \\tag{3.1} \\label{eq:a}\n\\end{align*}",
        r"1 - \frac{t}{\sqrt2\sqrt{2}} + t^\frac42/2",
        r"1 - \frac12 t + \frac12 t^2t^0",
        r"A(t) = 1 - \frac{t(1-t)}{2}, \qquad (3)",
        "A[t_] := 1 - Rational[1, 2] t + Power[t, 2]/Sqrt[4];",
        "Plus[1, Times[Rational[-1, 2], t], Times[5*^-1, Power[t, 2]]]",
        "1 - 0.5`20. t + 0.05``8.*^1 t^2",
        "1 - t (1 - t)/Surd[8, 3] + Binomial[3, 4] + CubeRoot[0]",
        "A := t -> 1 - 10*.5e-1*t + t**2/surd(8, 3):",
        "t ↦ 1 − 𝑡(1 − 𝑡)/2.",
    ],
)
def test_spellings_of_one_polynomial(formula):
    assert as_polynomial(formula).power == (1, F(-1, 2), F(1, 2))
    assert as_polynomial(as_read(formula)).power == (1, F(-1, 2), F(1, 2))


@pytest.mark.parametrize(
    ("marked", "message"),
    [
        (r"1 + @2\frac{1}{2}t", "mixed number"),
        (r"\frac12@3", "operator is missing"),
        (r"\frac{t}@23", "in braces"),
        (r"\frac{1}@", "in braces"),
        (r"\frac{1}@{2", "never closed"),
        (r"@\frac{1,5}{2}", "two arguments"),
        (r"@\sqrt23", "write braces"),
        (r"@\sqrt[t]{2}", "whole number"),
        (r"@\binom{10000}{2}", "limit of 2,000"),
        (r"\left(1-t\right) {1 @\over 2}", r"write \\frac"),
        (r"1 - @\pi t", "not algebraic"),
        (r"t^{@} + 1", "expected a number"),
        (r"A(t) &= 1 - t \\ &@= 1", "right-hand side"),
        (r"1 - t@, \quad 0 \le t \le 2", "comma"),
        ("1 - @\frac{1}{2}t", "backslash was lost"),
        ("1 + @CRootOf(x^2 + 1, 0)", "there are 0"),
        ("1 + @CRootOf(x^65 - 2, 0)", "limit of 64"),
        ("1 + @CRootOf(x^9999 - 2, 0)", "limit of 2,000"),
        ("1 + @CRootOf(x - y, 0)", "unknown symbol 'y'"),
        ("@CRootOf(x^64 - 200x^2 + 40x - 2, 1)", "from the others"),
        ("@Log[t]", "unknown function 'log'"),
        ("@A^2 = 1", "unknown symbol"),
        ("t@...", "unexpected character"),
    ],
)
def test_a_refusal_points_into_the_text_as_typed(marked, message):
    with pytest.raises(InputError, match=message) as caught:
        as_polynomial(marked.replace("@", ""))
    assert str(caught.value).splitlines()[-1].index("^") == 2 + marked.index("@")


@pytest.mark.parametrize(
    ("formula", "read", "message"),
    [
        ("1 − 0.5t(1 − t)    (3)", "1 - 0.5*t*(1 - t)*3", "numbers the equation"),
        (r"1 - t \qquad (3.1)", "1 - t*3.1", "numbers the equation"),
        ("(3)   t + 1", "3*t + 1", "numbers the equation"),
        ("(t − 1/3)² + 10−2", "(t - 1/3)^2 + 10 - 2", r"write 10\^-2"),
        ("1 + 10-3 t", "1 + 10 - 3*t", r"write 10\^-3"),
        ("2^1/2", "2^1/2", "for a root"),
        (r"$t^12$", "t^12", "first character"),
        (r"$2{1-t}$", "2*(1 - t)", "braces"),
        (r"1 - t \\ t^2", "1 - t*t^2", "two lines"),
        (r"1 - \\ - t", "1 + t", "a plus"),
        ("sqrt[3]{2}", "sqrt(3)*2", "backslash"),
        ("A''(t) = 1", "1", "derivative"),
    ],
)
def test_a_doubtful_reading_is_shown_and_warned_of(formula, read, message):
    with pytest.warns(PolypickWarning, match=message) as caught:
        result = pp.check(formula)
    assert len(caught) == 1
    assert result.formula == read


@pytest.mark.parametrize(
    "formula", ["10-2t", "10 - 2", "t^12", "t(3)", "t * (3)", "sqrt (4)", "1 -\n t", "{1-t}t"]
)
def test_ordinary_formulas_get_no_warning(formula):
    assert as_polynomial(as_read(formula)) == as_polynomial(formula)


def test_a_power_pasted_as_an_index_gets_a_warning():
    with pytest.warns(PolypickWarning, match="one of 12 weights"):
        pp.check("w12 + w2")


def test_every_reader_takes_the_spellings():
    assert pp.check(r"1 - \frac12 w_{1} w_2 Subscript[w, 3] w[3]").polynomial == (
        pp.check("1 - w1 w2 w3^2/2").polynomial
    )
    for formula, param in [
        (r"A_\theta(t) = 1 - \frac{\theta}{2} t(1-t)", None),
        (r"1 - \[Theta] t (1 - t)/2", "θ"),
        (r"1 - \frac{\xi_{1} t}{2}(1-t)", None),
        ("1 - root(1-t)t/2", "root"),
    ]:
        assert [(x.low, x.high) for x in pp.region(formula, param).intervals] == [(0, 2)]
    assert parse_coefficients(r"{1, Rational[3, 4], \frac34, (1)};").coefficients == (
        (1, F(3, 4), F(3, 4), 1)
    )
    assert pp.PolynomialPickands(r"1 - \frac{t(1-t)}{2}")(F(1, 2)) == F(7, 8)


def test_functions_of_two_variables():
    def read(text):
        return parse_expression(text, ["u", "v"], ["min", "max", "exp", "log"])

    C = sympy.Min(u, v) * sympy.exp(-sympy.log(u) * sympy.log(v) ** 2 / 2) + sympy.E * u
    assert [read(write(C)) for write in WRITERS] == [C] * 4
    assert read(r"C(u,v) = \min\{u,v\} e^{-\ln u \ln v}") == read("min(u,v) exp(-log(u)log(v))")
    for name in ("frank(1)", "gumbel(3)", "clayton(-1/2)", "plackett(2)"):
        C = pp.BivariateCopula(name)
        point = {u: sympy.Rational(1, 3), v: sympy.Rational(3, 4)}
        assert abs((read(C._repr_latex_()) - C.to_sympy()).subs(point).n(30)) < 1e-25


def test_an_algebraic_number_without_radicals_reads_back():
    root = sympy.CRootOf(u**3 - 3 * u + 1, 1)
    A = 1 - root**2 * t * (1 - t)
    result = pp.check(A)
    for text in (result.formula, result.polynomial._repr_latex_(), sympy.latex(A), str(A)):
        assert pp.check(text).polynomial == result.polynomial
        assert as_polynomial(as_read(text)) == as_polynomial(A)


rationals = st.fractions(-30, 30, max_denominator=30).map(sympy.Rational)
surds = st.builds(
    pow, st.sampled_from(sympy.S([2, 3, 12])), st.sampled_from(sympy.S(["1/2", "2/3", "-1/3"]))
)
constants = rationals | surds | st.sampled_from([sympy.S(10) ** -30, sympy.sqrt(1 + sympy.sqrt(2))])
expressions = st.recursive(
    constants | st.integers(1, 12).map(lambda n: t**n),
    lambda inner: (
        st.builds(sympy.Add, inner, inner)
        | st.builds(sympy.Mul, inner, inner)
        | st.builds(lambda x, y: t * x - y**2, inner, inner)
    ),
    max_leaves=5,
)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(expressions)
def test_what_sympy_and_notebooks_write_reads_back(expression):
    p = as_polynomial(expression)
    texts = [write(expression) for write in WRITERS] + [p._repr_latex_()]
    for text in [*texts, as_read(expression), *map(as_read, texts)]:
        difference = as_polynomial(text).to_sympy(t) - expression
        assert abs(difference.subs(t, sympy.Rational(7, 5)).n(60, maxn=300)) < 1e-40, text


@settings(max_examples=12, derandomize=True, deadline=None)
@given(st.lists(st.fractions(max_denominator=10**60), min_size=1, max_size=12))
def test_what_a_latex_proof_states_reads_back(power):
    p = pp.Bernstein.from_power([F(1, 3**90), *power])
    document = pp.check(p).certificate().to_latex()
    stated = re.search(r"\\item \$\\displaystyle A\(t\) = [^$]*\$", document)[0]
    assert as_polynomial(stated) == p


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(
        st.sampled_from(
            [*"t12-+*/^(){}[] ,.;$&√²¾", r"\frac", r"\sqrt", r"\\", r"\left(", "Power[", "1e-2"]
        ),
        max_size=9,
    ).map("".join)
)
def test_any_text_is_refused_or_shown_as_it_was_read(text):
    with warnings.catch_warnings(action="ignore"):
        try:
            p = as_polynomial(text)
        except InputError:
            return
        assert as_polynomial(as_read(text)) == p


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("1/2 (1 + Sqrt[5])", (1 + sympy.sqrt(5)) / 2),
        ("1 - 2/3 Sqrt[2] t", 1 - 2 * sympy.sqrt(2) * t / 3),
        ("A[t_] := 1 - 1/2 (1 + 1/3) (1 - t) t", 1 - 2 * (1 - t) * t / 3),
    ],
)
def test_mathematica_multiplies_by_what_follows_a_fraction(formula, value):
    assert as_polynomial(formula) == as_polynomial(value)
    assert as_polynomial(as_read(formula)) == as_polynomial(value)


@pytest.mark.parametrize("formula", ["1/2 (1 + sqrt(5))", "Sqrt[2] t/2 (3)"])
def test_a_product_after_a_divisor_is_otherwise_ambiguous(formula):
    with pytest.raises(InputError, match="ambiguous"):
        as_polynomial(formula)


@pytest.mark.parametrize("formula", ["1 - E t (1 - t)/Sqrt[9]", "1 - e^{-1} t(1-t)"])
def test_a_constant_taken_for_the_parameter_gets_a_warning(formula):
    with pytest.warns(PolypickWarning, match="not as 2.718"):
        pp.region(formula)


def test_pi_is_no_product_of_parameters():
    with pytest.raises(InputError, match="pi is not algebraic"):
        pp.region("1 - b t(1-t)/Pi")
    assert 1 in pp.region("1 - e t(1-t)")
