from fractions import Fraction as F


def test_exact_numbers(cli):
    run = cli("lukacs", "--bernstein", "4,2", "--json")
    assert run.status == 0 and run.json["nonnegative"] and run.json["exact"]
    assert run.json["Q"] == ["2"] and run.json["witness"] is None
    (root,) = run.json["P"]
    assert "polynomial" in root and F(root["low"]) ** 2 < 2 < F(root["high"]) ** 2


def test_enclosures(cli):
    answer = cli("lukacs", "t^5 + t^2 + 1", "--digits", 50, "--m", 6, "--json").json
    assert not answer["exact"] and (len(answer["P"]), len(answer["Q"])) == (4, 3)
    low, high = (-F(answer["P"][-1][end]) for end in ("high", "low"))
    assert low**2 < 3 < high**2 and high - low < F(1, 10**49)


def test_no(cli):
    run = cli("lukacs", "1 - t^3 + t^4", "--of-pickands", "--json")
    assert run.status == 1 and run.json["P"] is None and F(run.json["witness"]["value"]) < 0


def test_hint_and_bad_input(cli):
    assert "--of-pickands" in cli("lukacs", "1 - t + t^2").err
    assert cli("lukacs", "t^2", "--m", 1).status == 2
