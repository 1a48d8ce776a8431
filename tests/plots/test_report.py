import re
import warnings
from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib.path import Path
from scipy.stats import genextreme

import polypick as pp
from polypick.errors import InputError
from polypick.models.gev import GEV
from polypick.models.joint import JointModel
from polypick.plots import report
from polypick.plots.figures import new_figure

MODEL = JointModel(pp.PolynomialPickands("1 - t/2 + t^3/2"), (GEV(10, 2, 0.1), GEV(0, 1, -0.2)))
NAMES = "<script>x</script>", r'$\nosuch{$ "'


@pytest.fixture(scope="module")
def fit():
    x, y = MODEL.rvs(60, rng=0).T
    y[:5] = np.nan
    with warnings.catch_warnings(action="ignore"):
        return pp.fit(dict(zip(NAMES, (x, y), strict=True)), model="logistic", margins="gev")


@pytest.fixture
def ax():
    return new_figure(5, 4).subplots()


def drawn(ax, gid):
    return [artist for artist in ax.get_children() if artist.get_gid() == gid]


def test_contours_hold_their_shares(ax):
    draws = MODEL.rvs(4000, rng=5)
    paths = pp.plot_density(MODEL, ax=ax).collections[0].get_paths()
    shares = [Path(path.vertices).contains_points(draws).mean() for path in paths]
    assert shares == pytest.approx([0.99, 0.9, 0.75, 0.5, 0.25], abs=0.03)


def test_qq_plot_has_every_observed_value(fit, ax):
    expected, observed = drawn(pp.plot_qq(fit, NAMES[0], ax=ax), "data")[0].get_offsets().T
    F = fit.margins[0]
    assert observed.tolist() == sorted(MODEL.rvs(60, rng=0)[:, 0])
    quantiles = genextreme.ppf(np.arange(1, 61) / 61, -F.shape, F.location, F.scale)
    assert expected.tolist() == pytest.approx(quantiles)


def test_return_levels_are_contours_of_the_cdf(fit, ax):
    curves = drawn(pp.plot_return_levels(fit, ax=ax), "or")
    for line, p in zip(curves, (0.9, 0.99), strict=True):
        assert fit.joint_model.cdf(*line.get_data()) == pytest.approx(p)


def test_a_plot_gathers_around_the_truth(ax):
    t, z = drawn(pp.plot_a_plot(MODEL.rvs(30_000, rng=1), ax=ax), "data")[0].get_offsets().data.T
    assert np.median(abs(z - MODEL(t))) < 0.01


def test_atoms_at_kinks_are_drawn(ax):
    A = pp.PiecewiseLinearPickands([0, "1/4", 1], [1, "7/8", 1])
    stems = np.array(drawn(pp.plot_spectral(A, ax=ax), "atoms")[0].get_segments())[:, 1]
    assert stems[:, 0].tolist() == [0, 0.25, 1]
    assert 2 * stems[:, 1] / stems[:, 1].sum() == pytest.approx([1 / 2, 2 / 3, 5 / 6])


def test_a_pole_does_not_flatten_the_density(ax):
    A = pp.families.Logistic(0.7)
    assert pp.plot_spectral(A, ax=ax).get_ylim()[1] < 10 * A.derivative(0.5, 2)


def test_a_family_fit_is_drawn_with_rivals(fit, ax):
    assert "logistic, n = 55" in pp.plot_fit(fit).get_suptitle()
    rival = pp.plot_pickands(fit, rivals={"truth": MODEL}, ax=ax).lines[1]
    assert rival.get_ydata() == pytest.approx(MODEL(rival.get_xdata()))


def test_a_plot_says_what_it_needs(fit, ax):
    with pytest.raises(InputError, match="result of fit"):
        pp.plot_pickands(MODEL, rivals=["cfg"], ax=ax)
    with pytest.raises(InputError, match="column must be"):
        pp.plot_qq(fit, 0, ax=ax)
    with pytest.raises(InputError, match="no density"):
        pp.plot_density(pp.PiecewiseLinearPickands([0, 0.5, 1], [1, 0.75, 1]), ax=ax)


def test_the_report_is_one_page_and_names_stay_text(fit, tmp_path):
    pp.write_report(fit, tmp_path / "fit.html", ["<b>mind the gap</b>"])
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = texts.append
    parser.feed((tmp_path / "fit.html").read_text(encoding="utf-8"))
    assert not {"script", "link", "b"} & {tag for tag, _ in tags}
    images = [attributes for tag, attributes in tags if tag == "img"]
    assert [image["src"][:14] for image in images] == ["data:image/png"] * 7
    assert images[5]["alt"] == f"QQ plot of {NAMES[1]}"
    assert {" and ".join(NAMES), "<b>mind the gap</b>"} <= set(texts)


@pytest.fixture
def without_pictures(monkeypatch):
    monkeypatch.setattr(report, "_figure", lambda title, *_: f"<figure>{title}</figure>")


def cells(page):
    rows = (re.findall("<t[hd]>(.*?)</t[hd]>", row) for row in re.findall("<tr>(.*?)</tr>", page))
    return {row[0]: row[1:] for row in reversed(list(rows))}


@pytest.mark.usefixtures("without_pictures")
def test_the_report_rejects_a_wrong_model_and_says_how_it_was_made(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    skewed = pp.families.AsymmetricLogistic(0.15, 0.4, 0.95).copula.rvs(150, rng=0)
    np.savetxt("a <b>.csv", skewed, delimiter=",", header="x,y", comments="")
    assert cli("fit", "a <b>.csv", "--degree", "2", "--report", "fit.html").status == 0
    page = (tmp_path / "fit.html").read_text(encoding="utf-8")
    assert f"polypick {pp.__version__}, with <code>polypick fit &#x27;a &lt;b&gt;.csv&#x27;" in page
    table = cells(page)
    assert table["the model, submodel:2"][0] == table["symmetry, A(t) = A(1 − t)"][0] == "0.005"
    assert table["an extreme-value copula"][0] == f"{pp.test(skewed).p_value:.3g}"
    assert re.fullmatch(r"\S+ \(\S+ to \S+\)", table["100"][0])
    assert "not tested" not in page


@pytest.mark.usefixtures("without_pictures")
def test_the_report_has_the_margins_return_levels_and_names_a_slow_test(tmp_path):
    fit = pp.fit(MODEL.rvs(30, rng=0), model="asymmetric-mixed", margins="gev")
    pp.write_report(fit, tmp_path / "fit.html")
    table = cells((tmp_path / "fit.html").read_text(encoding="utf-8"))
    quantiles = [genextreme.ppf(0.98, -F.shape, F.location, F.scale) for F in fit.margins]
    assert [float(x.split()[0]) for x in table["50"][:2]] == pytest.approx(quantiles, rel=1e-3)
    assert table["the model, asymmetric-mixed"][0] == "not tested"


def test_the_report_takes_a_posterior(cli, tmp_path):
    options = "--degree", "3", "--algorithm", "6.3", "--chains", "2", "--draws", "100"
    np.savetxt(tmp_path / "x.csv", MODEL.rvs(30, rng=0), delimiter=",")
    run = cli("bayes", str(tmp_path / "x.csv"), *options, "--report", str(tmp_path / "b.html"))
    assert run.status == 0, run.err
    page = (tmp_path / "b.html").read_text(encoding="utf-8")
    assert {"extremal coefficient", "independence", "100"} <= set(cells(page))
    assert {"A-plot", "Chains", "Return levels"} <= set(re.findall('alt="(.*?)"', page))
    with pytest.raises(InputError, match="result of fit or bayes"):
        pp.write_report(MODEL, tmp_path / "b.html")


def test_a_posteriors_density_has_the_data_where_they_are(ax):
    data = MODEL.rvs(30, rng=0)
    with warnings.catch_warnings(action="ignore"):
        posterior = pp.bayes(data, 3, margins="gev", chains=2, draws=100)
    dots = drawn(pp.plot_density(posterior, ax=ax), "data")[0].get_offsets().data
    assert dots == pytest.approx(data)
