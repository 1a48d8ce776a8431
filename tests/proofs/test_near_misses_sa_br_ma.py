"""Each claim of Sabbagh, Prado and Marcon that is proved refutes a version that is nearly true."""

import pytest
from polypick.proofs.marcon.section_6_3_1_fixed_degree import _limits
from polypick.proofs.sabbagh.background import A, t, theta, u, v
from polypick.proofs.sabbagh.section_2_5_estimators import LOG_MEAN
from polypick.proofs.sabbagh.section_4_2_shared_properties import a, slope
from sympy import Piecewise, Rational, log

from polypick.proofs.catalogue import select
from polypick.proofs.claims import Refuted, Scope

NEAR = Rational(9, 1000)
UP, DOWN, s = 1 + NEAR, 1 - NEAR, t * (1 - t)


def wrong_at_one(right, wrong):
    return Piecewise((right, t < 1), (wrong, True))


NEAR_MISSES = [
    ("SA-Sec-2.5-mean", {"mean": UP / A}),
    ("SA-Sec-2.5-mean", {"log_mean": LOG_MEAN + NEAR}),
    ("SA-Ex-3.4", {"least": NEAR}),
    ("SA-Ex-3.4", {"least": -NEAR}),
    ("SA-Thm-3.6", {"lipschitz": 2 * DOWN}),
    ("SA-Thm-3.7", {"divisor": 2 * UP}),
    ("SA-Thm-3.7", {"divisor": 2 * DOWN}),
    ("SA-Thm-3.7", {"lipschitz": 2 * UP}),
    ("SA-Thm-3.8", {"floor": t**2 - NEAR * s**2}),
    ("SA-Thm-3.8", {"floor": t**2 + NEAR * s**2}),
    ("SA-Thm-3.9", {"weight": DOWN / 2}),
    ("SA-Rem-3.2", {"bump": u * (1 - u) ** 2 + NEAR * u}),
    ("SA-Rem-3.2", {"bump": u * (1 - u) * (1 - NEAR * u)}),
    ("SA-Thm-3.12", {"constant": 2 * UP}),
    ("SA-Def-CFG", {"sign": UP}),
    ("SA-Ex-4.1a", {"formula": (4 + 2 * s) / (4 + (2 + 3 * UP * theta) * s)}),
    ("SA-Ex-4.1a", {"formula": wrong_at_one((4 + 2 * s) / (4 + (2 + 3 * theta) * s), UP)}),
    ("SA-Ex-4.2", {"first": a - UP * t * slope}),
    ("SA-Ex-4.2", {"second": UP * a + (1 - t) * slope}),
    ("SA-Thm-4.6-scope", {"tilt": (4 * UP - 5 * u - 5 * v) / 10}),
    ("SA-Thm-4.9", {"mirror": 1 - t + NEAR * s}),
    ("SA-Thm-4.9", {"mirror": wrong_at_one(1 - t, NEAR)}),
    ("SA-Lem-4.1", {"middle": DOWN}),
    ("BR-Aplot", {"abscissa": lambda u, v: log(v) / log(u**UP * v)}),
    ("MA-Density", {"power": 3 * UP}),
    ("MA-Alg-6.1", {"limits": lambda b: (*_limits(b)[:2], UP * _limits(b)[2])}),
    ("MA-Alg-6.1", {"limits": lambda b: (_limits(b)[0], *_limits(b)[::2])}),
    ("MA-Alg-6.3", {"up": UP / 2}),
    ("MA-Alg-6.3", {"down": 2 * DOWN}),
    ("SA-Sec-4-FGM", {"thetas": (Rational(-1, 10**6), 1)}),
    ("SA-Tab-2.1", {"gumbel": "theta >= 1 - 10^-6"}),
]


@pytest.mark.parametrize(("id", "change"), NEAR_MISSES, ids=[id for id, _ in NEAR_MISSES])
def test_a_near_miss_is_refuted(id, change):
    with pytest.raises(Refuted):
        select(id)[0].run(Scope(), **change)


def test_every_claim_that_is_proved_has_a_near_miss():
    claims = [claim for claim in select(["SA", "BR", "MA"]) if claim.expected == "holds"]
    proved = {claim.id for claim in claims if "proved" in claim.check.__code__.co_names}
    assert proved == {id for id, _ in NEAR_MISSES}
