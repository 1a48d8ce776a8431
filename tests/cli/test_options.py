import pytest

FILE_COMMANDS = ["bayes", "compare", "estimate", "fit", "test"]
WRITERS = [
    ["fit", "data.csv", "--out"],
    ["test", "data.csv", "--plot"],
    ["sample", "1", "-n", 1, "--out"],
    ["check", "1", "--certificate"],
    ["verify", "--report"],
]


@pytest.mark.parametrize("command", FILE_COMMANDS)
def test_commands_that_read_a_table_share_their_options(cli, command):
    words = cli(command, "--help").out.split()
    assert {"--columns", "--margins", "--seed", "--plot", "--json"} <= set(words)
    kinds = "ranks|uniform|frechet|gev" + "|gpd" * (command in ("fit", "compare"))
    assert words[words.index(kinds) - 1] == "--margins"


@pytest.mark.parametrize("arguments", WRITERS)
def test_an_unusable_destination_is_refused_first(cli, tmp_path, arguments):
    loop = tmp_path / "loop"
    loop.symlink_to(loop)
    for name, cause in (("", "is empty"), (loop, "form a loop")):
        run = cli(*arguments, name, "--json")
        assert run.status == 2 and cause in run.json["error"]


def test_recheck_does_not_ignore_table_options(cli):
    run = cli("recheck", "proof.json", "--columns", "a,b")
    assert run.status == 2 and "how to read --data" in run.err


def test_recheck_does_not_overwrite_the_data(cli, tmp_path):
    data = tmp_path / "data.csv"
    data.write_text("old")
    run = cli("recheck", "proof.json", "--data", data, "--latex", data)
    assert "also an input" in run.err and data.read_text() == "old"


@pytest.mark.parametrize("command", ["bayes", "estimate", "fit"])
@pytest.mark.parametrize("level", ["95", "nan", "0"])
def test_a_wrong_level_is_refused_even_with_no_resamples(cli, data_dir, command, level):
    run = cli(command, data_dir / "fox.csv", "--level", level, "--json")
    assert run.status == 2 and "between 0 and 1" in run.json["error"]


@pytest.mark.parametrize("command", ["estimate", "fit"])
def test_a_wrong_bootstrap_is_refused_even_with_no_resamples(cli, data_dir, command):
    run = cli(command, data_dir / "fox.csv", "--bootstrap", "1000")
    assert run.status == 2 and "the bootstrap must be one of" in run.err
