import pytest


def test_check_yes(cli):
    run = cli("check", "1 - t/2 + t^3/2", "--json")
    assert run.status == 0
    assert run.json == {
        "pickands": True,
        "formula": "1 - t/2 + t^3/2",
        "dim": 2,
        "degree": 3,
        "m": 1,
        "bernstein": ["1", "5/6", "2/3", "1"],
        "submodel_degree": "3",
        "gap_zero": None,
        "witness": None,
        "warnings": [],
    }


def test_check_no_with_a_leading_minus(cli):
    run = cli("check", "-t^3 + t^4 + 1", "--json")
    assert run.status == 1
    assert run.json["witness"] == {"condition": "convexity", "t": "1/3", "value": "-2/3"}


def test_check_gap_from_coefficients(cli):
    run = cli("check", "--bernstein", "1, 3/4, 1, 3/4, 1")
    assert run.status == 0
    assert "gap" in run.out
    assert "1/2" in run.out


@pytest.mark.parametrize("dim", [0, 1])
def test_dimensions_below_two_are_refused(cli, dim):
    run = cli("check", "1 - w1*w2", "--dim", dim)
    assert run.status == 2
    assert "dimension" in run.err


def test_lorentz_of_any_size(cli):
    run = cli("lorentz", "1 - t(1-t)(1 - (2 - 10^-30) t(1-t))", "--of-pickands", "--json")
    assert (run.status, run.json["lorentz_degree"]) == (0, "5999999999999999999999999999997")


def test_lorentz_past_pythons_limit_on_printed_integers(cli):
    run = cli("lorentz", "--bernstein", "3 - 10^-4400, -3 + 2*10^-4400, 3 - 10^-4400")
    assert "5" + "9" * 4399 + "7" in run.out


def test_lorentz_none_at_an_irrational_zero(cli):
    run = cli("lorentz", "(2t^2 - 1)^2", "--json")
    assert (run.status, run.json["lorentz_degree"]) == (1, None)
    assert set(run.json["witness"]["t"]) == {"polynomial", "low", "high"}
    assert "0.7071067811" in cli("lorentz", "(2t^2 - 1)^2").out


def test_lorentz_hint(cli):
    assert "--of-pickands" in cli("lorentz", "1 - t + t^2", "--json").json["warnings"][0]


def test_a_pasted_equation_number_is_shown_and_warned_of(cli, tmp_path):
    run = cli("check", "1 − 0.5t(1 − t)    (3)", "--json", "--certificate", tmp_path / "c.json")
    assert run.json["formula"] == "1 - 0.5*t*(1 - t)*3"
    assert ["numbers the equation" in warning for warning in run.json["warnings"]] == [True]
