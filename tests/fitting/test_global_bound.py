import copy
import json
from decimal import Decimal, localcontext
from pathlib import Path
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import polypick as pp
from polypick.data.observations import as_observations
from polypick.fitting.global_bound.proof import certify, search_globally
from polypick.fitting.polynomials.ascent import ascend
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.maximum import parameter_space, rounded_best
from polypick.models.counterexamples.draws import draw_full, draw_submodel

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")

GAP = pp.PolynomialPickands("1 - t(1-t)(1 - 2t(1-t))")
DRAWS = GAP.copula.rvs(40, rng=1)
TWO_MODES = np.repeat([(0.366, 0.774), (0.984, 0.96)], [6, 4], axis=0)


@pytest.fixture(scope="module", params=["submodel", "full"])
def document(request):
    result = pp.fit(DRAWS, 4, model=request.param, margins="uniform", prove_global=True)
    return result.certificate().document


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.integers(2, 8), st.sampled_from(["submodel", "full"]))
def test_the_gap_closes_and_no_member_passes_the_bound(seed, degree, model):
    draws = GAP.copula.rvs(30, rng=seed)
    result = pp.fit(draws, degree, model=model, margins="uniform", prove_global=True)
    assert 0 < result.upper_bound - result.loglik < 1e-6
    draw, random = draw_full if model == "full" else draw_submodel, Random(seed)
    rivals = [pp.PolynomialPickands(draw(degree, random).polynomial) for _ in range(5)]
    for A in (result.pickands, *rivals):
        assert A.copula.logpdf(*draws.T).sum() < result.upper_bound


@pytest.mark.parametrize("model", ["submodel", "full"])
@pytest.mark.parametrize("sign", [1, -1])
def test_perfect_and_negative_dependence(model, sign):
    result = pp.fit([(i, sign * i) for i in range(20)], 6, model=model, prove_global=True)
    assert result.global_bound.closed


def test_a_lower_mode_is_left_for_the_global_one():
    sample, space = as_observations(TWO_MODES, "uniform"), parameter_space("submodel", 3)
    likelihood = Likelihood(sample.exponentials, space)
    lower = rounded_best(likelihood, space, [ascend(likelihood, space.boundary(), space.centre)])
    best, search = search_globally(sample, lower)
    assert (lower.loglik, best.loglik) == pytest.approx((6.371482, 6.409813), abs=1e-6)
    assert certify(sample, "submodel", best, search).closed


def test_an_open_gap_reports_its_proved_bound_and_exits_3(cli, data_dir, tmp_path):
    proof = tmp_path / "proof.json"
    flags = "--degree", 5, "--global", "--budget", 1, "--certificate", proof, "--json"
    run = cli("fit", data_dir / "sealevel.csv", *flags)
    assert (run.status, run.json["gap_closed"]) == (3, False)
    assert run.json["upper_bound"] > run.json["loglik"] + 1e-6
    assert cli("recheck", proof).status == 0


def test_the_certificate_is_tied_to_the_data(cli, data_dir, tmp_path):
    proof, fox = tmp_path / "proof.json", data_dir / "fox.csv"
    assert cli("fit", fox, "--model", "full", "--global", "--certificate", proof).status == 0
    assert cli("recheck", proof, "--data", fox).status == 0
    for other in ([fox, "--columns", "wright,berlin"], [data_dir / "sealevel.csv"]):
        run = cli("recheck", proof, "--json", "--data", *other)
        assert (run.status, run.json["step"]) == (1, "data")


def test_frechet_margins_enter_exactly():
    frechet = -1 / np.log(DRAWS)
    result = pp.fit(frechet, 4, margins="frechet", prove_global=True)
    assert result.global_bound.closed
    assert pp.recheck(result.certificate(), data=frechet[::-1])
    assert not pp.recheck(result.certificate(), data=frechet * (1 + 1e-15))


def test_a_bound_below_the_maximum_never_passes_whatever_else_is_changed(document):
    false = copy.deepcopy(document)
    false["claim"]["upper"] = str(Decimal(false["claim"]["lower"]) - Decimal("1e-9"))
    assert pp.recheck(false).step.startswith(("proof.tree", "proof.basins"))
    random = Random(0)
    for _ in range(150):
        forged = copy.deepcopy(false)
        tree = forged["proof"]["tree"]
        node = random.choice(tree)
        key, move = random.choice(list(node)), random.randrange(5)
        if move == 0:
            del tree[random.randrange(len(tree)) :]
        elif move == 1:
            tree.remove(node)
        elif key == "basin":
            node[key] = random.choice(["1", "-1", 0, None])
        elif move == 2:
            node[key] = [repr(-float(x)) for x in node[key]]
        elif node[key]:
            index = random.randrange(len(node[key]))
            node[key][index] = random.choice(
                ["0", "-1e3", "1e30", "1.5", "nan", "1 +/- 9", 1, None]
            )
        assert not pp.recheck(forged)


def test_altered_claims_are_rejected(document):
    def step(block, **changes):
        return pp.recheck(document | {block: document[block] | changes}).step

    assert pp.recheck(document)
    assert step("claim", lower=document["claim"]["upper"]) == "claim.lower"
    assert step("claim", degree="5").startswith(("proof.tree", "proof.basins"))
    assert step("claim", model="full" if document["claim"]["model"] != "full" else "submodel")
    assert step("data", rows=[*document["data"]["rows"], ["9/10", "9/10"]]) is not None
    assert step("data", rows=[["1", "1/2"]]) == "data.rows"
    assert step("proof", tree=[]) == "proof.tree"
    assert pp.recheck(document | {"polynomial": ["1", "-2", "2"]}).step == "slopes"


def test_the_stored_sample_of_version_1_is_valid():
    path = Path(__file__).with_name("likelihood-certificate-v1.json")
    assert json.loads(path.read_text())["version"] == 1
    assert "full model of degree 4" in pp.recheck(path).statement


@pytest.mark.parametrize("extra", [[[0.999989] * 2] * 2000, [[5e-324] * 2]])
def test_rows_whose_floats_are_far_from_their_decimals(extra):
    result = pp.fit(np.vstack([DRAWS, extra]), 3, margins="uniform", prove_global=True)
    assert result.global_bound.closed


def test_the_callers_decimal_context_has_no_effect():
    with localcontext(prec=3):
        assert pp.fit(DRAWS, 4, prove_global=True).global_bound.closed


def test_limits():
    with pytest.raises(pp.LimitError, match="limit of 30"):
        pp.fit(DRAWS, 31, prove_global=True)
    with pytest.raises(pp.InputError, match="prove_global"):
        pp.fit(DRAWS, 3).certificate()


def test_the_plain_fit_finds_a_mode_that_only_a_corner_leads_to():
    rows = np.repeat([(0.741, 0.613), (0.505, 0.925)], [10, 11], axis=0)
    plain, proved = (pp.fit(rows, 7, margins="uniform", prove_global=x) for x in (False, True))
    assert proved.upper_bound - plain.loglik < 1e-6
