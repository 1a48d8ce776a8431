"""Regions in several parameters, and of rational functions."""

import pickle
import random
import re
import shutil
import subprocess
from fractions import Fraction
from itertools import product

import pytest
import sympy
from flint import fmpq

import polypick as pp
from polypick.certificates.check.cells.space import Space
from polypick.certificates.check.terms import term_json
from polypick.decide.regions.implication import holds_given
from polypick.formulas.conditions import read_conditions
from polypick.formulas.terms import read_closed_form

TAWN = "1-(a+b)t+a t^2+b t^3"
QUARTIC = "1-a t(1-t)(1-b t(1-t))"
KM = "1-(a+b+c)t+a t^2+b t^3+c t^4"
KM_PRINTED = "a >= 0 and a+b+c >= 0 and 0 <= a+2b+3c <= 1 and a+3b+6c >= 0"
t = sympy.Symbol("t")

KNOWN = [
    ("1-a t(1-t)/(1+t)", {}, "0 <= a <= 1"),
    ("(4+2t(1-t))/(4+(2+3a)t(1-t))", {}, "0 <= a <= 4/3"),
    ("1-a t(1-t)/(2t-1)", {}, "a = 0"),
    ("1-√2 a t(1-t)/(1+t)", {}, "a >= 0 and 2a^2 <= 1"),
    ("1-t(1-t)/(a^2-1)", {}, "a^2 >= 2"),
    ("1-(a^3-3a) t(1-t)", {}, "0 <= a^3-3a <= 1"),
    ("a^2 - 1 - a t(1-t)/2", {}, "a^2 = 2 and a > 0"),
    (TAWN, {}, "a >= 0 and a+3b >= 0 and a+b <= 1 and a+2b <= 1"),
    (QUARTIC, {}, "a = 0 or (0 < a <= 1 and -1 <= b <= 2)"),
    (QUARTIC, {"submodel": 4}, "a = 0 or (0 < a <= 1 and -1 <= b <= 1/2)"),
    ("1-a b t(1-t)/(a t+b(1-t))", {}, "(0<=a<=1 and 0<=b<=1 or a b = 0) and a^2+b^2 > 0"),
    ("1-t(1-t) a/b", {}, "b != 0 and 0 <= a b <= b^2"),
    ("1+((a^2-2)^2+(b^2-a)^2)t(1-t)", {}, "a^2 = 2 and b^2 = a"),
    ("1-(a^2+b^2-√2) t(1-t)", {}, "√2 <= a^2+b^2 <= 1+√2"),
    ("1 + a t + b t^2", {}, "a + b = 0 and 0 <= b <= 1"),
    # The polynomial a c - b vanishes on the whole line a = b = 0.
    ("1 + (a c - b)^2 t(1-t)", {}, "a c = b"),
    ("t^2 - b t + 1/4", {"nonnegative": True}, "b <= 1"),
    ("t^2 - b t + 1/4", {"nonnegative": True, "submodel": 2}, "b <= 1/2"),
    ("1/(t - b)^2", {"nonnegative": True}, "b < 0 or b > 1"),
    ("(t - a)^3/(t - b)", {"nonnegative": True}, "a = b or (a<=0 and b<0) or (a>=1 and b>1)"),
    ("(t - a)(t - b)", {"nonnegative": True}, "a = b or (a<=0 and b<=0) or (a>=1 and b>=1)"),
]


@pytest.mark.parametrize(("formula", "options", "expected"), KNOWN)
def test_known_regions_are_read_back_and_certified(formula, options, expected):
    found = pp.region(formula, **options)
    assert found.compare(expected) and found.compare(found.conditions)
    assert pickle.loads(pickle.dumps(found)) == found
    assert pp.recheck(found.certificate())


def test_the_formula_is_one_that_a_person_would_print():
    assert pp.region(QUARTIC).conditions == "0 <= a <= 1 and (a = 0 or -1 <= b <= 2)"
    assert pp.region("1 - a b t(1-t)").conditions == "0 <= a*b <= 1"
    assert pp.region("1 - b^2 t(1-t)/2").conditions == "b^2 <= 2"


def is_nonnegative(h):
    """Decide by SymPy's own root counts."""
    odd = [f for f, n in h.sqf_list()[1] if n % 2]
    crosses = any(f.count_roots(0, 1) > (f(0) == 0) + (f(1) == 0) for f in odd)
    return not crosses and all(h(sympy.Rational(k, 13)) >= 0 for k in range(14))


def is_member(A, values):
    top, bottom = (p.subs(values) for p in sympy.fraction(1 - A))
    if bottom == 0:
        return False
    N, D = (sympy.Poly(p, t) for p in sympy.fraction(sympy.cancel(1 - top / bottom)))
    slope = N.diff() * D - N * D.diff()
    return bool(
        D.count_roots(0, 1) == 0
        and (N(0), N(1)) == (D(0), D(1))
        and slope(0) >= -(D(0) ** 2)
        and slope(1) <= D(1) ** 2
        and is_nonnegative((slope.diff() * D - 2 * slope * D.diff()) * D)
    )


def random_family(seed):
    rng = random.Random(seed)
    symbols = sympy.symbols("a b c")[: 2 + (seed % 4 == 3)]
    pool = [*symbols, *symbols, symbols[0] * symbols[1], 0, 1, sympy.Rational(1, 2)]

    def coefficient():
        return rng.choice(pool) * rng.choice([1, 1, -1])

    top = sum(coefficient() * t**k for k in range(3 - seed % 2))
    bottom = rng.choice([1, symbols[1]]) + coefficient() * t * int(seed % 4 == 1)
    return 1 - t * (1 - t) * top / (bottom or 1), symbols


@pytest.mark.filterwarnings("ignore:the formula does not depend")
@pytest.mark.parametrize("seed", range(8))
def test_random_families_agree_on_a_grid_that_meets_their_edges(seed):
    A, symbols = random_family(seed)
    found = pp.region(A, symbols)
    grid = list(product([sympy.Rational(k, 2) for k in range(-2, 4)], repeat=len(symbols)))
    for point in random.Random(seed).sample(grid, 12):
        values = dict(zip(symbols, point, strict=True))
        assert (values in found) == is_member(A, values) == found.to_sympy().subs(values), values
    assert pp.recheck(found.certificate())


def test_a_curved_edge_is_exact():
    found = pp.region(KM)
    for shift, expected in (("0", True), ("10^-40", True), ("-10^-40", False)):
        point = {"a": f"3/8 + {shift}", "b": "-1/√2", "c": "1/2"}
        formula = "1-(a+b+c)t+a t^2+b t^3+c t^4".translate(
            {ord(k): f"({x})" for k, x in point.items()}
        )
        assert (point in found) == pp.check(formula).pickands == expected
    compared = found.compare(KM_PRINTED + " and a+b+c <= 1")
    assert (compared.necessary, compared.sufficient) == (True, False)
    assert not is_member(
        sympy.sympify("1-(a+b+c)*t+a*t**2+b*t**3+c*t**4"), compared.witness.parameters
    )


def in_cells(document, values):
    """Read the printed cells at a rational point."""

    def value(text, name):
        if not (found := re.fullmatch(r"root\((p\d+), (\d+)\)", text)):
            return sympy.sympify(text).subs(values)
        p = sympy.sympify(document["polynomials"][found[1]])
        p = p.subs({k: x for k, x in values.items() if k != name})
        return sympy.Poly(p).sqf_part().real_roots(radicals=False)[int(found[2]) - 1]

    def holds(chain):
        parts = re.split(r" (<=|<|=) ", chain)
        name = [x for x in parts[::2] if x in values]
        sides = [value(x, max(name)) for x in parts[::2]]
        return all(map(sympy.Rel, sides, sides[1:], [{"=": "=="}.get(x, x) for x in parts[1::2]]))

    return any(all(map(holds, cell.split(" and "))) for cell in document["cells"])


def test_a_long_answer_is_shown_as_cells():
    # Cells with the same signs differ in their verdicts here, so the conditions need derivatives.
    A = sympy.sympify("1 - t*(1 - t)*(a + b*t**2 + t**4/3)")
    found = pp.region(A)
    assert "root(p1, 3)" in str(found) and len(found.conditions) > 300
    assert pp.recheck(found.certificate())
    verdicts = []
    for a, b in product(["5/48", "1/8", "5/36", "1/2", "1"], ["-3/5", "-1/3", "-1/8", "0", "1/6"]):
        point = {"a": sympy.Rational(a), "b": sympy.Rational(b)}
        verdicts.append(is_member(A, point))
        assert (point in found) == in_cells(found.to_dict(), point) == verdicts[-1], point
    assert 5 < sum(verdicts) < 20


def test_a_witness_may_be_irrational():
    compared = pp.region("1+((a^2-2)^2+(b^2-a)^2)t(1-t)").compare("a^2 = 2 and b^2 = a and b > 0")
    a, b = compared.witness.parameters.values()
    assert compared.sufficient and a**2 == 2 and b**2 == a and b < 0


@pytest.mark.parametrize(
    "conditions",
    [
        "0 <= a <= 1 and -1 <= b <= 2",
        "a = 0 or (0 < a <= 1 and -1 <= b < 2)",
        "a = 0 or (0 < a <= 1 and -1 <= b <= 2 + 10^-50)",
        "a = 0 or (0 < a <= 1 and -1 <= b <= 2) or (a^2 = 3 and b^3 = a)",
    ],
)
def test_a_false_claim_is_rejected(conditions):
    document = pp.region(QUARTIC).certificate().document
    document["claim"]["conditions"] = term_json(read_conditions(conditions, ["a", "b"]))
    assert pp.recheck(document).step == "claim.conditions"


@pytest.mark.parametrize(
    "change",
    [
        {"parameters": ["a"]},
        {"parameters": ["a", "t"]},
        {"formula": ["exp", "a"]},
        {"formula": ["/", "a", "0"]},
        {"formula": ["^", "0", "-1"]},
        {"formula": ["^", "-2", "1/2"]},
        {"formula": ["zero", ["+", ["^", "_", "2"], "-2"], "-2", "2"]},
    ],
)
def test_a_malformed_certificate_is_invalid(change):
    assert not pp.recheck(pp.region(QUARTIC).certificate().document | change)


def test_recheck_compares_the_formula(cli, tmp_path):
    certificate = pp.region("1 - a t(1-t)/(1 + b^2)").certificate()
    assert pp.recheck(certificate, formula="1 + (a t^2 - a t)/(b^2 + 1)")
    for other in ("1 - a t(1-t)", "1 - a b t(1-t)/(b + b^3)"):
        assert pp.recheck(certificate, formula=other).step == "formula"
    pp.region(["1", "a", "b", "1"]).certificate().save(path := tmp_path / "p.json")
    assert cli("recheck", path, "--bernstein", "--formula", "1,a,b,1").status == 0
    assert cli("recheck", path, "--bernstein", "--formula", "1,b,a,1").status == 1


def test_close_roots_above_an_irrational_point_are_isolated():
    # FLINT's iteration alone never converges on some of these quadratics.
    space = Space(["a"], [("^", Fraction(2), Fraction(1, 2))])
    root, x, _ = space.ring.gens()
    for k in range(1, 30):
        assert len(space.origin.zeros(x**2 + x + fmpq(1, 4) - root * k / 10**6)) == 2


def test_a_long_resultant_ends_with_the_time():
    with pytest.raises(pp.UndecidedError, match=r"after 0\.1 s"):
        pp.region("1 - t(1-t)(a + b t^17 + a b t^31 + t^60/5)", seconds=0.1)


def test_holds_given():
    def verdict(given, seconds=10):
        A = read_closed_form(QUARTIC, ["a", "b"])
        return holds_given(A, read_conditions(given, ["a", "b"]), seconds)

    yes = verdict("0 <= a <= 1 and 0 <= b <= 2a")
    assert yes and pp.recheck(yes.certificate()).statement.startswith("For all a, b with")
    assert verdict("a = 1 and b^2 = 3").witness.parameters["b"] == -pp.AlgebraicNumber.of("√3")
    assert verdict("a = 1 and b = 1", 1e-9).holds is None
    with pytest.raises(pp.InputError, match="not a rational function"):
        holds_given(("exp", "a"), ("true",))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pp.region(TAWN, "a,a"), "once"),
        (lambda: pp.region(TAWN, "a,b,c,d"), "number of parameters"),
        (lambda: pp.region(TAWN, seconds=0), "positive"),
        (lambda: pp.region("1 - a t(1-t)/(√2 b - √2 b)"), "division by zero"),
        (lambda: {"a": 1} in pp.region(TAWN), "each parameter"),
        (lambda: pp.plot_region(pp.region("1 - a t(1-t)")), "two parameters"),
        (lambda: (pp.region("1 - a t(1-t)") - pp.region("a")).certificate(), "made from"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(pp.InputError, match=message):
        call()


def test_the_command(cli, tmp_path):
    proof, tex, figure = (tmp_path / name for name in ("p.json", "p.tex", "p.svg"))
    run = cli("region", TAWN, "--certificate", proof, "--latex", tex, "--plot", figure, "--json")
    assert run.status == 0 and figure.exists() and r"a + 3\,b \ge 0" in tex.read_text()
    assert cli("recheck", proof).status == 0
    assert cli("region", TAWN, "--compare", run.json["conditions"]).status == 0
    run = cli("region", TAWN, "--compare", "a >= 0", "--json")
    assert (run.status, run.json["necessary"], run.json["sufficient"]) == (1, True, False)
    point = {name: Fraction(x) for name, x in run.json["witness"]["parameters"].items()}
    assert point["a"] >= 0 and point not in pp.region(TAWN)
    assert cli("region", KM, "--seconds", "0.001").status == 3
    assert cli("region", KM, "--plot", figure).status == 2


def test_the_plot_shows_a_thin_piece():
    ax = pp.plot_region(pp.region(QUARTIC), window=[(-1, 2), (-5, 5)])
    upright = [line.get_ydata() for line in ax.lines if set(line.get_xdata()) == {0}]
    assert min(map(min, upright)) < -5 and max(map(max, upright)) > 5
    assert len(ax.collections) == 1
    # The line a = b is no edge where it runs inside the region.
    ax = pp.plot_region(pp.region("(t - a)(t - b)", nonnegative=True))
    diagonal = [x for line in ax.lines for x, y in line.get_xydata() if x == y]
    assert 0 <= min(diagonal) < 0.01 and 0.99 < max(diagonal) <= 1


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="needs LaTeX")
def test_the_latex_compiles(tmp_path):
    found = [pp.region("1 - √2 θ t(1-t)/(1+t)"), pp.region(QUARTIC, submodel=4)]
    first, second = (x.certificate().to_latex() for x in found)
    both = first.partition(r"\end{document}")[0] + second.partition(r"\begin{document}")[2]
    (tmp_path / "p.tex").write_text(both, encoding="utf-8")
    subprocess.run(
        ["pdflatex", "-halt-on-error", "p.tex"], cwd=tmp_path, check=True, capture_output=True
    )
