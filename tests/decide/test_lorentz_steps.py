"""Lorentz degrees along a parameter. The oracle is SymPy's expansion and plain elevation."""

import pickle
import shutil
import subprocess
from fractions import Fraction
from itertools import pairwise
from math import comb

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import polypick as pp
from polypick.errors import LimitError, UndecidedError

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")

t, b = sympy.symbols("t b")
HALF, NEAR = sympy.Rational(1, 2), Fraction(1, 10**9)
WORDS = ("above", "infinite", "negative", "undefined")


def elevated(f, value, up_to):
    """Return the least degree with no negative coefficient, or None if it is above `up_to`."""
    power = [sympy.radsimp(a.subs(b, value)).expand() for a in sympy.Poly(f, t).all_coeffs()[::-1]]
    while len(power) > 1 and power[-1] == 0:
        power.pop()
    row = [
        sum(a * comb(k, j) / comb(len(power) - 1, j) for j, a in enumerate(power))
        for k in range(len(power))
    ]
    for m in range(len(row) - 1, up_to + 1):
        if all(c >= 0 for c in row):
            return m
        pairs = enumerate(pairwise([0, *row, 0]))
        row = [(k * before + (m + 1 - k) * c) / (m + 1) for k, (before, c) in pairs]
    return None


def answer(found, value):
    regions = found.steps | {word: getattr(found, word) for word in WORDS}
    [only] = [key for key, region in regions.items() if value in region]
    return only


def agree(f, up_to, on=(0, 1)):
    found = pp.lorentz_steps(f, b, up_to, on=on)
    rescaled = f.subs(t, on[0] + (on[1] - on[0]) * t)
    near = [round(x, 12) + step for x in found.breakpoints for step in (-NEAR, NEAR)]
    for value in (*found.breakpoints, *near, Fraction(-50), Fraction(3, 7), Fraction(50)):
        said, exact = answer(found, value), sympy.sympify(value)
        assert (said == "undefined") == f.subs(b, exact).has(sympy.zoo, sympy.nan)
        if said != "undefined":
            assert elevated(rescaled, exact, up_to) == (None if said in WORDS else said), value
        if said in WORDS[:3]:
            witness = pp.lorentz_degree(f.subs(b, exact), on=on).witness
            assert (witness and witness.condition) == {"infinite": "zero", "above": None}.get(
                said, said
            )
    return found


@pytest.mark.parametrize(
    ("f", "up_to", "on"),
    [
        ((t - b) ** 2 + HALF / 10, 5, (0, 1)),
        ((t - sympy.sqrt(2) / 2) ** 2 + b, 4, (0, 1)),
        (t**2 + b, 7, (-1, 2)),
        (b * (b - 1) * (t**2 - t + b / 3 + (b - 3) * t**3) / (b - 2), 5, (0, 1)),
        ((b**2 - 2) * t**3 + t * (1 - t), 4, (0, 1)),
        ((t**2 - b) ** 2, 4, (0, 1)),
        (t * (1 - t) * ((t - HALF) ** 2 - 1 / b), 7, (0, 1)),
        (b * t**3 + 1, 1, (0, 1)),
    ],
)
def test_steps_agree_with_elevation_at_and_beside_each_breakpoint(f, up_to, on):
    assert agree(f, up_to, on).certificate().recheck().valid


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(-3, 3), st.integers(-2, 2)), min_size=1, max_size=3))
def test_random_families_agree_with_elevation(rows):
    f = sum((c + d * b) * t**j for j, (c, d) in enumerate(rows)) + (2 * t - 1) ** 2
    found = pp.lorentz_steps(f, b, 5)
    for x in (
        *found.breakpoints,
        *(round(x, 12) + s for x in found.breakpoints for s in (-NEAR, NEAR)),
    ):
        said = answer(found, x)
        assert elevated(f, sympy.sympify(x), 5) == (None if said in WORDS else said)


def test_the_parabola_has_its_known_steps():
    found = pp.lorentz_steps("(t-1/2)^2 + e", "e", 60)
    assert list(found.steps) == [2, *range(3, 60, 2)]
    for m in range(3, 60, 2):
        assert str(found.steps[m]) == f"e in [1/{4 * m}, 1/{4 * m - 8})."
    assert repr((found.above, found.infinite, found.negative)) == (
        "(Region(e in (0, 1/236)), Region(e in {0}), Region(e in (-∞, 0)))"
    )
    assert pickle.loads(pickle.dumps(found)) == found


def test_names_and_forms_do_not_matter():
    wanted = pp.lorentz_steps("1 - (2 + 2b) t (1 - t)", up_to=5).breakpoints
    for formula, param in [
        ("1 - (2 + 2t) x (1 - x)", "t"),
        ("1 - (2 + 2 rate) b (1 - b)", "rate"),
        (["1", "-c", "1"], None),
    ]:
        found = pp.lorentz_steps(formula, param, 5)
        assert found.breakpoints == wanted
        assert pp.recheck(found.certificate(), formula=formula).valid
    A = "u^4/12 + c u^2/2"
    second = pp.lorentz_steps(A, "c", 5, of_pickands=True, on="-1,2")
    assert second.steps == pp.lorentz_steps("u^2 + c", "c", 5, on="-1,2").steps


def test_a_false_claim_is_rejected():
    document = pp.lorentz_steps("(x - 1/2)^2 + c^2 - 1/4", "c", 3).certificate().document
    claim = document["claim"]
    cuts, degrees = claim["breakpoints"], claim["degrees"]
    assert pp.recheck(document).valid
    changes = [{"up_to": "5"}, {"on": ["0", "2"]}, {"second_derivative": True}, {"variable": "c"}]
    changes += [{"degrees": [*degrees[:i], "4", *degrees[i + 1 :]]} for i in range(len(degrees))]
    changes += [{"degrees": degrees[:-2], "breakpoints": cuts[:-1]}, {"breakpoints": cuts[::-1]}]
    changes += [{"breakpoints": [x if x != "1/2" else "51/100" for x in cuts]}]
    for wrong in ({"high": "9"}, {"polynomial": ["0"]}, {"polynomial": ["-1001", "0", "2000"]}):
        changes += [{"breakpoints": [cuts[0] | wrong, *cuts[1:]]}]
    assert [x for x in changes if pp.recheck(document | {"claim": claim | x}).valid] == []
    for formula, is_same in [("x^2 - x + c^2", True), ("x^2 - x + c^3/c", False), ("x + c", False)]:
        assert pp.recheck(document, formula=formula).valid == is_same


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (("t/(t + b)", "b"), pp.InputError, "divides by t"),
        (("t + a + b",), pp.InputError, "one parameter"),
        (("t + a + b", "b"), pp.InputError, "unknown symbol 'a'"),
        (("t + b", "b", -1), pp.InputError, "highest degree"),
        (("t + b", "b", 1001), LimitError, "1,000"),
    ],
)
def test_bad_questions_are_refused(arguments, error, words):
    with pytest.raises(error, match=words):
        pp.lorentz_steps(*arguments)


def test_the_time_runs_out():
    with pytest.raises(UndecidedError, match="lower --up-to"):
        pp.lorentz_steps("(t - b)^2 + 1/10000", "b", 1000, seconds=0.01)


def test_the_plot_marks_closed_and_open_ends():
    found = pp.lorentz_steps("(t-1/2)^2 + e", "e", 3)
    ax = pp.plot_lorentz_steps(found, window=(-1, 1), ax=Figure().subplots())
    dots = {(*x.get_xydata()[0], x.get_mfc()) for x in ax.lines if x.get_marker() == "o"}
    assert dots >= {(0.25, 2, "C0"), (0.25, 3, "white"), (1 / 12, 3, "C0")}
    assert len(ax.get_legend().texts) == 3
    with pytest.raises(pp.InputError, match="window"):
        pp.plot_lorentz_steps(found, window=(1, 0))
    with pytest.raises(pp.InputError, match="too close"):
        pp.plot_lorentz_steps(pp.lorentz_steps("(t-1/2)^2 + e - 10^30", "e", 3))


def test_the_command_writes_its_files(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = ["--certificate", "c.json", "--latex", "c.tex", "--plot", "c.svg"]
    run = cli(
        "lorentz", "x^2 + c^2", "--param", "c", "--on", "-1,1", "--up-to", 3, *files, "--json"
    )
    assert run.status == 0 and [step["degree"] for step in run.json["steps"]] == [2, 3]
    assert (
        run.json["steps"][0]["intervals"]
        == pp.region("c^2 - 1", nonnegative=True).to_dict()["intervals"]
    )
    assert "on [-1, 1] of f(x)" in cli("recheck", "c.json").out and (tmp_path / "c.svg").exists()
    assert r"\rho_{2} \le c < 1" in " ".join((tmp_path / "c.tex").read_text().split())
    assert "add --param" in cli("lorentz", "t", "--plot", "c.svg").err
    assert "with --param" in cli("lorentz", "t + c").err
    if shutil.which("pdflatex"):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "c.tex"]
        assert "Overfull" not in subprocess.check_output(command, text=True, timeout=120)
