import re
import shutil
import subprocess
from fractions import Fraction
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import polypick as pp
from polypick.certificates.check.polynomial import Polynomial
from polypick.certificates.export.latex_steps import bernstein_on, bernstein_on_ranges, coefficient
from polypick.certificates.export.typeset import brief, exact
from polypick.errors import InputError

CASES = [
    (pp.check, "1", r"\mathcal{A}_m^+$ is $1$"),
    (pp.check, "1 + t/2", r"A(1) = 3/2 \ne 1"),
    (pp.check, "1 - 2t(1-t)", "A'(0) = -2 <-1"),
    (pp.check, "1 - t(1-t)(1/2 + t)", "A'(1) = 3/2 >1"),
    (pp.check, "1 - t(1-t)(1 - 3t(1-t))", "is not convex"),
    (pp.check, "1 - t(1-t)(1 - t(1-t))", "c(k,M)$ are"),
    (pp.check, "1 - t(1-t)(1 - (2 - 10^-90) t(1-t))", "Vandermonde"),
    (pp.check, "1 - t(1-t)(1 - 2t(1-t))", "h(1/2) = 0"),
    (pp.check, "1 - 3t/10 + t^2/2 - t^4/3 + 2t^6/15", "intermediate value"),
    (pp.check, "1 + 0.01234567890123456789 ((1/3 + 2t/3)^30 - t - (1-t)/3^30)", "Hence $A$ is"),
    (pp.lorentz_degree, "0", "has Lorentz degree $0$"),
    (pp.lorentz_degree, "t^2 (1-t)((t - 1/3)^2 + 1/100)", "h(t)=t^{2}(1-t)q(t)"),
    (pp.lorentz_degree, "(t - 1/3)^2 + 1/100", "has Lorentz degree $24$"),
    (pp.lorentz_degree, "(t - 1/3)^2", "h(1/3) = 0"),
    (pp.lorentz_degree, "t - 1/3", "has no Lorentz degree"),
    (lambda f: pp.lorentz_degree(f, of_pickands=True), "1 - t(1-t)", "second derivative $h$"),
    (pp.lukacs, "0", "P(t) = 0"),
    (pp.lukacs, "(x - 1/3)^2 + 1/100", r"p_{1} = -\frac{1}{30}\,\sqrt{409}"),
    (lambda f: pp.lukacs(f, digits=60), "k^3 + k^2 + 1", r"p_{0} \in [3.294"),
    (lambda f: pp.lorentz_degree(f, on="1,4"), "(theta^2 - 2)^2", r"f(\theta) = - 2 + \theta^{2}"),
    (lambda f: pp.lorentz_degree(f, on="-1,1"), "x^2 + 1/10", "degree $11$ on $[-1,1]$"),
    (pp.lukacs, "(t - 1/2)^2 ((t - 1/3)^2 + 1/100)", "h=s^2g"),
    (pp.lukacs, "t - 1/3", "takes a negative value"),
]
polynomials = st.builds(
    lambda low, lead, denominator: Polynomial((*low, lead), denominator),
    st.lists(st.integers(-20, 20), max_size=5),
    st.integers(1, 9),
    st.integers(1, 9),
)
quick = settings(max_examples=40, derandomize=True, deadline=None)


def export(question, formula):
    return question(formula).certificate().to_latex()


def combination(coefficients, x):
    n = len(coefficients) - 1
    return sum(c * comb(n, i) * x**i * (1 - x) ** (n - i) for i, c in enumerate(coefficients))


@pytest.mark.parametrize(("question", "formula", "expected"), CASES)
def test_each_verdict_has_its_argument(question, formula, expected):
    assert expected in " ".join(export(question, formula).split())


def test_minimality_is_shown_by_the_negative_coefficient():
    source = " ".join(export(pp.lorentz_degree, "1 - 3t + 3t^2").split())
    assert "$1$, $0$, $0$, $1$." in source
    assert r"c(1,\allowbreak M-1) = -1/2 < 0" in source


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not installed")
def test_the_bodies_compile_together_and_stay_within_the_margins(tmp_path):
    parts = [re.split(r"\\(?:begin|end)\{document\}", export(*case[:2])) for case in CASES]
    bodies = "".join(body for _, body, _ in parts)
    (tmp_path / "all.tex").write_text(rf"{parts[0][0]}\begin{{document}}{bodies}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stdout
    assert "Overfull" not in result.stdout


def test_a_failing_certificate_is_not_exported():
    document = pp.lorentz_degree("1 - 3t + 3t^2").certificate().document
    document["claim"]["degree"] = "2"
    with pytest.raises(InputError, match="fails at step"):
        pp.Certificate(document).to_latex()


@quick
@given(polynomials, st.fractions(0, 1, max_denominator=30), st.fractions(0, 1, max_denominator=30))
def test_the_table_of_an_interval_represents_the_polynomial(p, low, high):
    row = bernstein_on(p, low, high)
    for x in map(Fraction, range(p.degree + 1)):
        assert combination(row, x) == p(low + (high - low) * x)


@quick
@given(polynomials, st.integers(0, 4), st.integers(0, 9))
def test_the_table_of_a_range_gives_the_coefficients_as_the_proof_says(q, low, w):
    degree = low + w + q.degree
    elevated = [coefficient(q, k, degree) for k in range(degree + 1)]
    assert combination(elevated, Fraction(2, 7)) == q(Fraction(2, 7))
    [row] = bernstein_on_ranges(q, degree, [(low, low + w)])
    n = len(row) - 1
    for x in range(w + 1):
        total = sum(b * comb(x, i) * comb(w - x, n - i) for i, b in enumerate(row))
        assert total / comb(w, n) == elevated[low + x]


def test_long_numbers_keep_their_digits():
    assert brief(Fraction(-2, 3) / 10**30) == r"-6.6666{\ldots}{\times}10^{-31}"
    assert brief(Fraction(10**30)) == r"1.0000{\ldots}{\times}10^{30}"
    assert brief(1 + Fraction(1, 10**30)) == r"1.0000{\ldots}"
    assert exact(Fraction(-1, 10**5000)).replace(r"\allowbreak ", "") == "-1/1" + "0" * 5000
