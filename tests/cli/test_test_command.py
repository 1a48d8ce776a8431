import pytest

import polypick as pp
from polypick.hypotheses.testing import METHODS


@pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")
@pytest.mark.parametrize("method", [None, *METHODS])
def test_the_command_agrees_with_its_python_twin(cli, data_dir, method):
    fox, choice = data_dir / "fox.csv", ["--method", method] if method else []
    run = cli("test", fox, *choice, "--resamples", 19, "--seed", 2, "--json")
    twin = pp.test(pp.read_table(fox), method, resamples=19, rng=2)
    assert run.status == 0
    assert run.json | {"warnings": []} == twin.to_dict() | {"warnings": []}
    assert any("ties" in warning for warning in run.json["warnings"])


def test_gof_takes_a_model_a_degree_and_an_estimator(cli, data_dir):
    options = "--method gof --model full --degree 4 --estimator pickands --resamples 5 --json"
    details = cli("test", data_dir / "fox.csv", *options.split()).json["details"]
    assert details == {"model": "full", "degree": 4, "estimator": "pickands"}


def test_the_help_names_every_method_and_warns_of_the_a_plot(cli):
    text = cli("test", "--help").out
    assert all(f" {method} " in text for method in METHODS)
    assert "far too often" in text


@pytest.mark.parametrize(("method", "shown"), [("kendall", "C_n(u, v)"), ("gof", "resamples")])
def test_the_plot_suits_the_method(cli, data_dir, tmp_path, method, shown):
    figure = tmp_path / "test.svg"
    run = cli("test", data_dir / "fox.csv", "--method", method, "--resamples", 9, "--plot", figure)
    assert run.status == 0
    assert shown in figure.read_text(encoding="utf-8")


@pytest.mark.parametrize("options", ["--method x", "--model galambos", "--plot a.txt"])
def test_bad_options_exit_with_status_2(cli, data_dir, options):
    run = cli("test", data_dir / "fox.csv", *options.split(), "--json")
    assert run.status == 2
    assert run.json["error"]
