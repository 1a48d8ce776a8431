"""Verdicts that rest on the prover for closed forms, and their certificates."""

import pickle

import pytest

import polypick as pp
from polypick.errors import InputError
from polypick.models.transform import membership

GUMBEL = "exp(-sqrt(log(u)^2 + log(v)^2))"


def mixed(theta):
    return f"uv exp(-({theta}) log(u) log(v)/log(uv))"


@pytest.mark.parametrize("copula", [GUMBEL, "min(u^(2/3) v, u v^(1/2))", f"(uv + {GUMBEL})/2"])
def test_a_typed_copula_and_its_transform_are_proved(copula):
    result = pp.transform(copula, "cfg")
    assert (result.copula.validity.evidence, result.convexity.evidence) == ("proved", "proved")
    assert result.convex


@pytest.mark.parametrize(
    ("copula", "convex"), [("fgm(1)", True), ("uv - sqrt(2) uv(1-u)(1-v)/10^60", False)]
)
def test_a_verdict_has_a_certificate(copula, convex):
    result = pickle.loads(pickle.dumps(pp.transform(copula)))
    checked = result.convexity.certificate().recheck()
    assert result.convex is convex
    assert checked
    assert ("is a Pickands function" in checked.statement) == convex


def test_a_transform_that_is_convex_but_too_steep_refutes_the_copula():
    with pytest.raises(pp.NotCopulaError, match=r"its transform A, A′\(0\)"):
        pp.transform(f"({mixed('1 + sqrt(2)/10^400')} + min(u, v))/2", "cfg")


def test_a_convex_transform_of_no_copula_has_no_certificate():
    result = pp.transform(f"({mixed('1 + 2/10^400')} + {mixed('1 + 1/10^400')})/2")
    assert result.copula.validity.evidence == "numerical"
    with pytest.raises(InputError, match="no copula"):
        result.convexity.certificate()


def test_a_negative_weight_makes_no_mixture():
    C = pp.BivariateCopula(f"1.001 {mixed('1/2')} - 0.001 {mixed('1/3')}")
    assert C.validity.evidence == "numerical"


def test_without_time_the_verdicts_are_numerical(monkeypatch):
    monkeypatch.setattr(membership.pickands_verdict, "__defaults__", (-1.0,))
    result = pp.transform(GUMBEL)
    assert (result.copula.validity.evidence, result.convexity.evidence) == ("numerical",) * 2
