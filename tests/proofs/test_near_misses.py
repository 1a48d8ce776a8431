"""False statements that are close to Guillotte and Perron's must be refuted."""

from fractions import Fraction

import pytest
from polypick.proofs.guillotte_perron.every_degree import m, t
from polypick.proofs.guillotte_perron.section_4_2_lorentz import alpha
from polypick.proofs.guillotte_perron.submodel_tools import s
from sympy import Rational, floor, oo, sqrt

from polypick.proofs.catalogue import select
from polypick.proofs.claims import Refuted, Scope

TINY = Rational(1, 10**9)
NEAR_MISSES = [
    ("GP-Thm-4.4", {"barred": lambda t: t in (Rational(1, 3), Rational(1, 2))}),
    ("GP-Thm-4.4", {"barred": lambda t: TINY < t < 1}),
    ("GP-Thm-4.4", {"barred": lambda t: 0 < t <= 1}),
    ("GP-Thm-4.4", {"barred": lambda t: 0 < t < 1 and t.is_rational}),
    ("GP-Thm-4.4", {"barred": lambda t: 0 < t < 1 and t != Rational(5, 7)}),
    ("GP-Thm-3.5", {"largest_sum": Rational(1009, 1000)}),
    ("GP-Thm-3.5", {"largest_sum": 1.009}),
    ("GP-Thm-3.5", {"largest_sum": 1 + TINY}),
    ("GP-Thm-3.5", {"largest_sum": 1 - TINY}),
    ("GP-Thm-3.1", {"largest_moment": 1 + TINY}),
    ("GP-Prop-3.2", {"least": lambda n: 1 - 1 / n - TINY}),
    ("GP-Ex-2", {"formula": "1 - 1.000001 (t^3 - t^4)"}),
    ("GP-Ex-3", {"least": lambda p, q: -p * q * (1 + TINY)}),
    ("GP-Ex-3", {"least": lambda p, q: -p * q * (1 - TINY)}),
    ("GP-Ex-3", {"least": lambda p, q: -(p**2 + q**2) / 2}),
    ("GP-Eq-6.1", {"ends": (-sqrt(2), sqrt(2) - TINY)}),
    ("GP-Lem-4.1", {"knot": lambda k, m: k / m + k * (m - k) * (m - 4) / (1000 * m**3)}),
    ("GP-Eq-4.1", {"A": 1 - s * (1 - (2 - TINY) * s)}),
    ("GP-Thm-4.3", {"weight": lambda j, m: (j + 1) / (m + 2) + TINY}),
    ("GP-Eq-6.3", {"most_psi": 1 + TINY}),
    ("GP-Sec-4-family", {"alphas": (-oo, 1 + TINY)}),
    ("GP-Sec-4-family", {"betas": (-1, 2 + TINY)}),
    ("GP-Sec-4-family", {"submodel_betas": (-1, Fraction(501, 1000))}),
    ("GP-Eq-4.5", {"index": lambda m: floor((m / 2).expand()) + 1}),
    ("GP-Eq-4.5", {"index": lambda m: m / 2}),
    ("GP-Sec-4-beta2", {"formula": lambda j: -6 * alpha / (2 * j - 1) - TINY}),
    ("GP-Eq-5.1", {"factor": Fraction(1999, 1000)}),
    ("GP-Thm-5.1-deviation", {"variance": t * (1 - t) / m - TINY}),
    ("GP-Thm-5.1-mode", {"peak": lambda m, t: m * t * Fraction(999, 1000)}),
    ("GP-Eq-6.4", {"psis": (0, 1 + TINY)}),
    ("GP-Eq-6.4", {"psis": (TINY, 1)}),
    ("GP-Eq-6.5", {"degree": 7}),
    ("GP-Sec-7-signs", {"couples": lambda P, Q: ((P, Q * (1 + TINY)),)}),
]


@pytest.mark.parametrize(("id", "change"), NEAR_MISSES, ids=[id for id, _ in NEAR_MISSES])
def test_a_near_miss_is_refuted(id, change):
    with pytest.raises(Refuted) as refutation:
        select(id)[0].run(Scope(), **change)
    assert "at fault" not in str(refutation.value)
