import json
from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure

import polypick as pp

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")


def gappy(dim, share, n=150):
    rows = pp.multivariate.Logistic(0.5, dim).rvs(n, rng=0)
    rows[np.random.default_rng(1).random(rows.shape) < share] = np.nan
    return rows


@pytest.mark.parametrize("margins", ["ranks", "uniform"])
@pytest.mark.parametrize(
    ("share", "kind"), [(0.2, pp.MultivariateEstimate), (0.6, pp.PairwiseEstimate)]
)
def test_each_pair_is_estimated_from_all_its_rows(margins, share, kind):
    rows = gappy(4, share)
    result = pp.estimate(rows, margins=margins, project="none")
    assert isinstance(result, kind)
    assert result.n == (~np.isnan(rows)).all(axis=1).sum()
    for i, j in combinations(range(4), 2):
        alone = pp.estimate(rows[:, [i, j]], margins=margins, project="none")
        assert result.pairwise[i][j] == pytest.approx(alone.extremal_coefficient)
        assert result.to_dict()["pairwise_n"][j][i] == alone.n
        assert f"from {alone.n} rows" in str(result)


def test_the_model_and_a_second_run_keep_to_their_rows():
    rows = gappy(3, 0.2)
    result = pp.estimate(rows, degree=4)
    complete = pp.estimate(rows[~np.isnan(rows).any(axis=1)], degree=4)
    assert result.pickands == complete.pickands
    assert complete.pairwise_n == ((result.n,) * 3,) * 3
    assert result.estimator.run(rows).pairwise == result.pairwise != complete.pairwise


def test_limits_come_from_the_pairs_own_rows():
    rows = pp.multivariate.Logistic(0.5, 3).rvs(400, rng=0)
    rows[20:, 2] = np.nan
    result = pp.estimate(rows, degree=4, resamples=39)
    low, high = np.array(result.bands.pairwise_low), np.array(result.bands.pairwise_high)
    assert ((low <= result.pairwise) & (result.pairwise <= high)).all()
    assert (high - low)[0, 1] < (high - low)[0, 2] / 2


def test_a_pair_that_never_meets_has_no_estimate(cli, tmp_path):
    rows = -np.log(-np.log(gappy(3, 0)))
    rows[:75, 0] = rows[75:, 1] = np.nan
    np.savetxt(path := tmp_path / "rows.csv", rows, delimiter=",", header="a,b,c", comments="")
    found = cli("estimate", path, "--margins", "gev", "--json").json
    assert (found["n"], found["pairwise"][0][1], found["pairwise_n"][0]) == (0, None, [75, 0, 75])
    assert found["pairwise"][0][2] == pytest.approx(2**0.5, abs=0.15)
    assert "1 of the 3 pairs" in found["warnings"][0]
    assert "no model to save" in cli("estimate", path, "--out", tmp_path / "m.json").err
    assert "n = 75 to 75" in pp.plot_estimate(pp.estimate(rows), ax=Figure().subplots()).get_title()
    with pytest.raises(pp.InputError, match="no pair"):
        pp.estimate(rows[70:80])


def test_a_saved_estimate_keeps_its_margins_and_stays_a_copula(data_dir, tmp_path):
    table = pp.read_table(data_dir / "three_gauges.csv", dim=None)
    result = pp.estimate(table, degree=4, margins="gev")
    assert "'lower' scale" in str(result)
    pp.save(result, path := tmp_path / "m.json")
    model = pp.load(path)
    assert (model, model.margins) == (result.pickands, result.margins)
    assert model.margin([3, 1, 2]).margins[0] == result.margins[2]
    assert (model.rvs(5, 0) == pp.sample(model, 5, margins="uniform", rng=0)).all()
    assert pp.risk(path, (80, 130, 200)) == pp.risk(result, (80, 130, 200))
    with pytest.warns(pp.PolypickWarning, match="data's units"):
        pp.risk(model, (0.9, 0.9, 0.9))
    document = json.loads(path.read_text())
    del document["margins"]  # as a release wrote it, with margins in the summary alone
    path.write_text(json.dumps(document))
    assert pp.risk(path, (0.9, 0.9, 0.9)).points[0].levels == pytest.approx([10] * 3)


def test_a_column_that_is_constant_only_in_the_complete_rows_keeps_its_pairs():
    rows = gappy(3, 0)
    rows[12:80, 0], rows[80:, 1], rows[:12, 2] = np.nan, np.nan, 0.5
    assert (
        pp.estimate(rows).pairwise[0][2] == pp.estimate(rows[:, ::2], project="none").pairwise[0][1]
    )
