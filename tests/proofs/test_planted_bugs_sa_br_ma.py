"""The claims of Sabbagh, Prado and Marcon notice small faults in the library."""

from fractions import Fraction
from pkgutil import resolve_name

import numpy as np
import pytest

import polypick as pp
from polypick.results import Verdict

COPULA = "polypick.models.transform.copula"
CONSTRAINTS = "polypick.decide.simplex.constraints"
ANGULAR = "polypick.models.angular.AngularDistribution"
BAYES = "polypick.bayesian"
NONPARAMETRIC = "polypick.estimation"


def scaled(right):
    return lambda *args, **options: right(*args, **options) * Fraction(1009, 1000)


def in_floats(right):
    return lambda *args, **options: right(*args, **options) * 1.009


def curve_scaled(right):
    return lambda *args: in_floats(right(*args))


def always(answer):
    return lambda right: lambda *args, **options: answer


def without_slopes(right):
    return lambda design, target, slopes: right(design, target, False)


def first_order_only(right):
    return lambda p: (pair for pair in right(p) if len(pair[0]) < 2)


def without_neighbour_counts(right):
    def start(self, target, rng):
        right(self, target, rng)
        self._logs = target.degree_logs

    return start


YES, NO = Verdict(True, "proved", "planted"), Verdict(False, "proved", "planted")
BUGS = [
    ("SA-Thm-2.1", f"{COPULA}.BivariateCopula._validate", always(YES)),
    ("SA-Thm-2.10", f"{NONPARAMETRIC}.classical._mean_log_minimum", curve_scaled),
    ("SA-Ex-3.4", f"{COPULA}.BivariateCopula.pqd", always(YES)),
    ("SA-Thm-3.8", f"{COPULA}.BivariateCopula.pqd", always(NO)),
    ("SA-Thm-3.10", f"{COPULA}.BivariateCopula.rti", always(YES)),
    ("SA-Thm-3.11", f"{COPULA}.BivariateCopula.si", always(YES)),
    ("SA-Ex-4.1a", "polypick.models.transform.curve.Curve.value", scaled),
    ("SA-Ex-4.1a", "polypick.models.transform.curve.Curve.convexity", always(YES)),
    ("SA-Thm-4.12", "polypick.models.transform.curve.Curve.convexity", always(YES)),
    ("BR-Constraints", f"{NONPARAMETRIC}.least_squares.nearest_masses", without_slopes),
    ("BR-Constraints", f"{NONPARAMETRIC}.a_plot.fitted_masses", always(np.zeros(5))),
    ("MA-Eq-3.7", f"{NONPARAMETRIC}.classical._mean_minimum", curve_scaled),
    ("MA-Prop-4.2", f"{NONPARAMETRIC}.classical._scaled", in_floats),
    ("MA-R3", f"{CONSTRAINTS}.Constraints.holds", always(True)),
    ("MA-Ak-invalid", f"{CONSTRAINTS}.sign_operator", lambda right: lambda *a: abs(right(*a))),
    ("MA-Ak-invalid", "polypick.decide.simplex.membership.signed_derivatives", first_order_only),
    ("MA-Eq-5.2", f"{ANGULAR}.cdf", scaled),
    ("MA-Prop-6.1", f"{ANGULAR}.is_beta_mixture", lambda right: True),
    ("MA-Eq-6.21", f"{ANGULAR}.is_beta_mixture", lambda right: False),
    ("MA-Density", "polypick.models.copula.Copula.pdf", in_floats),
    ("MA-Alg-6.1", f"{BAYES}.thesis.log1p", lambda right: lambda x: right(x) / 2),
    ("MA-Alg-6.3", f"{BAYES}.thesis.PriorSampler.__init__", without_neighbour_counts),
]


@pytest.mark.parametrize(("id", "target", "spoil"), BUGS, ids=[bug[0] for bug in BUGS])
def test_verify_notices_a_planted_bug(monkeypatch, id, target, spoil):
    pp.list_claims(id)  # so that no module of claims is imported with the bug in it
    monkeypatch.setattr(target, spoil(resolve_name(target)))
    assert pp.verify(id)[id].verdict == "refuted"
