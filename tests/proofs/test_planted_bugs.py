"""`verify` notices a bug in each function of the library that rests on a theorem."""

from dataclasses import replace
from fractions import Fraction

import pytest

import polypick as pp
from polypick.algebra import minorant
from polypick.decide import bounds as approximation
from polypick.decide import lorentz, membership, spaces, spectral
from polypick.decide.lukacs import form as lukacs
from polypick.decide.witness import end_violation


def check_skips_convexity(above):
    def plant(check):
        def buggy(A):
            result = check(A)
            skipped = replace(result, witness=end_violation(result.polynomial))
            return skipped if result.degree > above else result

        return buggy

    return plant


def submodel_skips_convexity(in_submodel):
    return lambda A, k: in_submodel(A, k) if k <= 4 else A.true_degree <= k and not end_violation(A)


def without_balanced_vertices(vertices):
    return property(lambda self: tuple(v for v in vertices.func(self) if sum(map(bool, v)) < 2))


def one_more_when_high(lorentz_degree):
    def buggy(p, **options):
        found = lorentz_degree(p, **options)
        return replace(found, degree=found.degree + 1) if (found.degree or 0) > 30 else found

    return buggy


def theta_reversed(find):
    def buggy(h, **options):
        form = find(h, **options)
        return replace(form, theta=form.theta[::-1]) if form and form.m > 3 else form

    return buggy


BUGS = [
    ("GP-Thm-3.5", membership, "check", check_skips_convexity(4)),
    ("GP-Prop-3.2", pp, "check", check_skips_convexity(4)),
    ("GP-Lem-4.1", membership, "in_submodel", submodel_skips_convexity),
    ("GP-Thm-4.4", pp, "in_submodel", submodel_skips_convexity),
    ("GP-Thm-4.3", spaces.Polytope, "vertices", without_balanced_vertices),
    ("GP-Eq-5.1", approximation, "approximation_bound", lambda _: lambda n, t: 2 * t * (1 - t)),
    ("GP-Thm-3.5", membership, "check", check_skips_convexity(50)),
    ("GP-Thm-3.5", membership, "end_violation", lambda _: lambda A: None),
    ("GP-Thm-4.4", membership.CheckResult, "gap_zero", lambda _: None),
    ("GP-Thm-4.3", spaces.Polytope, "contains", lambda _: lambda P, c: min(c) >= 0),
    ("GP-Thm-3.6", spaces.Ellipsoids, "contains", lambda _: lambda E, theta: True),
    ("GP-Def-Lorentz", lorentz, "lorentz_degree", one_more_when_high),
    ("GP-Eq-3.11", lukacs, "lukacs", theta_reversed),
    ("GP-Lem-3.4", spaces, "h_from_theta", lambda f: lambda theta: f(map(abs, theta))),
    (
        "GP-Lem-3.3",
        spectral,
        "pickands_from_h",
        lambda f: lambda h: f(h.reflect() if h.degree > 9 else h),
    ),
    ("GP-Eq-1.2", spectral.SpectralMeasure, "atom_at_1", lambda _: Fraction(0)),
    (
        "GP-Eq-elevation",
        pp.Bernstein,
        "elevate",
        lambda f: lambda p, m: f(p, min(m, max(p.degree, 40))),
    ),
    ("GP-Eq-5.2", approximation, "comonotone_bound", lambda _: approximation.approximation_bound),
    ("GP-Prop-5.2", approximation, "dependence_bounds", lambda f: lambda n: f(min(n, 40))),
    ("GP-Sec-5-tau", pp.Pickands, "tau1", lambda f: lambda A: f(A) / 2),
    ("GP-Sec-5-tau", pp.PiecewiseLinearPickands, "tau2", lambda _: pp.Pickands.tau1),
    ("GP-Eq-6.6", minorant, "convex_minorant", lambda _: lambda points: [points[0], points[-1]]),
]


@pytest.mark.parametrize(("id", "home", "name", "plant"), BUGS, ids=[bug[2] for bug in BUGS])
def test_a_planted_bug_is_noticed(monkeypatch, id, home, name, plant):
    # Imports come first, so that no module keeps the bug after the test.
    pp.list_claims(id)
    getattr(pp, name, None)
    monkeypatch.setattr(home, name, plant(getattr(home, name)))
    verdict = pp.verify(id)[id]
    assert verdict.verdict == "refuted"
    assert "is at fault, not the paper" in verdict.detail
