import io

import pytest


@pytest.mark.parametrize(
    "words", [["-t + t^2 + 1"], ["-t(1-t)+1"], ["--bernstein", "1,1/2,1"], ["--", "-t+1+t²"]]
)
def test_ways_to_give_a_formula(cli, words):
    assert cli("check", "--json", *words).json["bernstein"] == ["1", "1/2", "1"]


@pytest.mark.parametrize("words", [["--bernstien", "1,1"], ["1,1", "--bernstien"], ["--bernstien"]])
def test_a_misspelt_flag_is_named(cli, words):
    run = cli("check", *words)
    assert run.status == 2 and "--bernstien" in run.err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_dash_reads_standard_input(cli, monkeypatch, encoding):
    content = "1 − t\r\n + t²\r\n".encode(encoding)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert cli("check", "-", "--json").json["bernstein"] == ["1", "1/2", "1"]


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "empty"), (b"t\xb2", "UTF-8"), (b"t" * 1_000_001, "limit")],
    ids=["empty", "latin-1", "long"],
)
def test_bad_standard_input(cli, monkeypatch, content, message):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
    run = cli("check", "-")
    assert run.status == 2 and message in run.err


def test_a_model_may_start_with_a_foreign_function(cli):
    plain, foreign = (
        cli("sample", model, "-n", 2, "--seed", 0) for model in ("1-t+t^2", "Plus[1, -t, t^2]")
    )
    assert (foreign.status, foreign.out) == (0, plain.out)
