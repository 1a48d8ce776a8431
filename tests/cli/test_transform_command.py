from fractions import Fraction

import pytest


def test_exact_values_come_in_the_order_asked(cli):
    run = cli("transform", "fgm(1)", "--kind", "cfg", "--at", "1/2,0,1/3", "--json")
    assert (run.status, run.json["values"]) == (0, ["8/9", "1", "9/10"])
    assert (run.json["convex"], run.json["witness"]) == (True, None)


def test_a_no_is_still_a_result(cli):
    run = cli("transform", "clayton", "-1", "--at", "0.5", "--digits", 8, "--tangents", "--json")
    assert (run.status, run.json["formula"], run.json["convex"]) == (0, None, False)
    assert Fraction(run.json["values"][0]) == Fraction("1.6294457")
    assert run.json["g"] == run.json["k"] == ["1.62944568"]
    assert len(run.json["witness"]["points"]) == 3


@pytest.mark.parametrize(
    ("words", "message"),
    [(["uv + 2uv(1-u)(1-v)"], "negative mass"), (["uv", "--knd", "cfg"], "No such option")],
)
def test_refusals(cli, words, message):
    run = cli("transform", *words)
    assert run.status == 2
    assert message in run.err
