import io
from fractions import Fraction

import pytest

QUARTIC = "1 - t(1-t)(1 - b t(1-t))"


@pytest.mark.parametrize(
    ("arguments", "low", "high"),
    [
        ([QUARTIC, "--param", "b"], "-1", "2"),
        ([QUARTIC, "--submodel", 4], "-1", "1/2"),
        ([QUARTIC, "--degree", 4], "-1", "1/2"),
        (["[1, b, 1]", "--bernstein"], "1/2", "1"),
        (["-b t(1-t) + 1"], "0", "1"),
    ],
)
def test_region(cli, arguments, low, high):
    run = cli("region", *arguments, "--json")
    expected = {"low": low, "high": high, "low_closed": True, "high_closed": True}
    assert (run.status, run.json["intervals"]) == (0, [expected])


def test_region_with_irrational_and_unbounded_ends(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("1 - t(1-t)/(a^2 - 1)"))
    left, right = cli("region", "-", "--json").json["intervals"]
    assert (left["low"], left["low_closed"], right["high"]) == (None, False, None)
    end = right["low"]
    assert end["polynomial"] == "-2 + t^2"
    assert Fraction(end["low"]) ** 2 < 2 < Fraction(end["high"]) ** 2


def test_an_empty_region_is_an_answer(cli):
    run = cli("region", "2 + b t")
    assert (run.status, run.out) == (
        0,
        "A Pickands function for no b (proved).\n  read as  2 + b*t\n",
    )


def test_range(cli):
    exact = cli("range", "tau2", "--degree", 4, "--json").json
    assert (exact["low"], exact["high"], exact["vertex"]) == ("0", "4/5", ["0", "6", "0"])
    full = cli("range", "A", "--at", "1/2", "--degree", 4, "--model", "full", "--json").json
    assert Fraction(full["low"]["low"]) <= Fraction(11, 16) <= Fraction(full["low"]["high"])


@pytest.mark.parametrize("arguments", [["region", "a b c d t"], ["range", "A", "--degree", 4]])
def test_bad_input(cli, arguments):
    run = cli(*arguments, "--json")
    assert run.status == 2 and run.json["error"]
