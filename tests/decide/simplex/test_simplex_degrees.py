"""Lorentz degrees on the simplex, against plain elevation in Python's integers."""

import pickle
from collections import Counter
from fractions import Fraction
from itertools import product
from math import lcm, perm, prod
from random import Random

import pytest
import sympy
from flint import fmpz_mpoly_ctx
from hypothesis import given, settings
from hypothesis import strategies as st

import polypick as pp
from polypick import limits
from polypick.algebra.simplex import multi_indices, multinomial
from polypick.certificates.check.simplex_lorentz.boxes import Box
from polypick.certificates.check.simplex_lorentz.proof import Leaf
from polypick.decide.simplex.lorentz import search
from polypick.decide.simplex.lorentz.cover import cover

Q = "w1^2+w2^2+w3^2-(w1 w2+w1 w3+w2 w3)"


def by_elevation(p, most):
    """Return the Lorentz degree, or None if it is above `most`."""
    common = lcm(*(c.denominator for c in p.coefficients))
    pairs = zip(p.indices, p.coefficients, strict=True)
    terms = {a: int(c * common) * multinomial(a) for a, c in pairs}
    for degree in range(p.degree, most + 1):
        if min(terms.values()) >= 0:
            return degree
        raised = Counter()
        for (a, c), i in product(terms.items(), range(p.dim)):
            raised[(*a[:i], a[i] + 1, *a[i + 1 :])] += c
        terms = raised
    return None


def random_polynomial(seed):
    """Return a sum of squares and a constant, or a sparse form with zeros on the boundary."""
    draw = Random(seed)
    dim, degree = draw.choice([(3, 1), (3, 2), (3, 2), (4, 1)])
    if seed % 2:
        count = len(multi_indices(dim, degree + 2))
        values = draw.choices([0, 3, 5, 8, -1, -3], [4, 3, 3, 3, 1, 1], k=count)
        return pp.SimplexPolynomial(dim, degree + 2, values).reduce()
    count = len(multi_indices(dim, degree))
    roots = [pp.SimplexPolynomial(dim, degree, draw.choices(range(-3, 4), k=count)) for _ in "ab"]
    form = sum(root.form**2 for root in roots) * draw.randint(1, 6) + 1
    return pp.SimplexPolynomial.from_flint(form).reduce()


@pytest.mark.parametrize("seed", range(40))
def test_boxes_agree_with_plain_elevation(seed, monkeypatch):
    monkeypatch.setattr(search, "cover", lambda c, start, most: cover(c, start, 10**5))
    p = random_polynomial(seed)
    result, most = pp.lorentz_degree(p), 36 if p.dim == 3 else 16
    expected = by_elevation(p, most)
    assert result.degree == expected or (expected is None and result.degree > most)
    assert result.certificate().recheck()


@settings(max_examples=150)
@given(st.integers(0, 10**9))
def test_no_bound_is_above_a_value_in_its_box(seed):
    draw = Random(seed)
    dim = draw.choice([3, 4])
    ring, box = fmpz_mpoly_ctx.get(("w", dim)), Box.whole(dim, draw.randint(3, 9))
    for i in draw.choices(range(dim), k=3):
        if box.low[i] < box.high[i]:
            halves = box.halves(i, draw.randrange(box.low[i], box.high[i]))
            for a in multi_indices(dim, box.degree):
                assert sum(half.holds(a) for half in halves) == box.holds(a)
            box = draw.choice(halves)
    inside = list(filter(box.holds, multi_indices(dim, box.degree)))
    P = sum(draw.randint(0, 200) * (x - draw.randint(-1, 5)) ** 2 for x in ring.gens())
    for _ in range(4):
        P += draw.randint(-9, 9) * prod(draw.choices(ring.gens(), k=draw.randint(1, 4)))
    least = min(P(*a) for a in inside)
    for centre in (min(inside, key=lambda a: P(*a)), draw.choice(inside)):
        for spent in (None, 0, 50, 10**4):
            bound = Leaf(centre, draw.randrange(dim), spent).bound(P, box)
            assert bound is None or bound <= least


@pytest.mark.parametrize("k", [*range(2, 13), 299, 300, 10**6, 3 * 10**6, 10**200, 3 * 10**200])
def test_a_family_with_a_known_degree(k):
    result = pp.lorentz_degree(f"{Q} + 1/{k}")
    assert result.degree == k + (k % 3 == 0) == result.polya_exponent + 2
    assert result.certificate().recheck()


@pytest.mark.parametrize(
    "formula",
    [
        "(w1^2 - 1/8)^2 + (w2 - w3^2)^2 + 10^-40",
        "(w1 - 1/3)^4 + (w3 - 1/5)^2 + 10^-8",
        "w1^4 w2^2 + w1^2 w2^4 + w3^6 - 3 w1^2 w2^2 w3^2 + 10^-9",
        "(w1 - w2)^2 + w3 + 10^-9",
        "w1 w2 + w1 w3 + w2 w3 - 8.9999 w1 w2 w3",
        f"w1 w2^2 ({Q} + 10^-6)",
        "(w1^2 - 1/9)^2 + (w2 - w1 w3)^2 + (w3 - w4)^2 + 10^-6",
    ],
)
def test_a_large_degree_by_the_definition_around_its_dip(formula):
    result = pp.lorentz_degree(formula)
    index, terms = result.negative_index, list(result.polynomial.form.terms())

    def signed(a):
        return sum(c * prod(map(perm, a, map(int, power))) for power, c in terms)

    assert sum(index) == result.degree - 1 > 10**5
    assert signed(index) < 0
    for step in product(range(-2, 3), repeat=len(index)):
        near = list(map(sum, zip(index, step, strict=True)))
        assert sum(step) != 1 or min(near) < 0 or signed(near) >= 0
    assert result.certificate().recheck()


def test_the_dip_that_lasts_longest_decides():
    wells = "((w1 - 1/7)^2 + (w2 - 1/7)^2 + {})((w1 - 1/2)^2 + (w3 - 1/4)^2 + {})"
    for pair in (("10^-4", "10^-9"), ("10^-9", "10^-4")):
        assert pp.lorentz_degree(wells.format(*pair)).degree > 10**8


@pytest.mark.parametrize(
    ("formula", "condition", "power"),
    [
        ("-1", "negative", (0, 0, 0)),
        (f"{Q} - 10^-30", "negative", (0, 0, 0)),
        ("(w1^2 - 1/8)^2 + (w2 - w3^2)^2 - 10^-20", "negative", (0, 0, 0)),
        ("(w1 - w2)^2 ((w1 - 1/7)^2 + (w3 - 1/9)^2 - 10^-12)", "negative", (0, 0, 0)),
        (Q, "zero", (0, 0, 0)),
        (f"({Q} - 1/10)^2", "zero", (0, 0, 0)),
        ("(w1^2 - 1/8)^2 + (w2 - w3^2)^2", "zero", (0, 0, 0)),
        ("(w1^2 - 2 w2^2)^2 + w3", "zero", (0, 0, 0)),
        ("w1^2 - w1 w2 + w2^2", "term", (1, 1, 0)),
        ("w3 ((w1 - w2)^2 + w3)", "term", (0, 0, 1)),
    ],
)
def test_witnesses(formula, condition, power):
    result = pp.lorentz_degree(formula, dim=3)
    witness = result.witness
    assert (result.degree, result.verdict.holds) == (None, False)
    assert (witness.condition, witness.power) == (condition, power)
    names, F = sympy.symbols("w1:4"), result.polynomial.to_sympy()
    for name, a in zip(names, power, strict=True):
        F = F.diff(name, a) / sympy.factorial(a)
    point = [sympy.Float(f"{pp.AlgebraicNumber.of(w):.60f}", 60) for w in witness.t]
    assert abs(F.subs(zip(names, point, strict=True)) - witness.value) < 1e-50
    assert result.certificate().recheck()
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_undecided_is_no_answer_but_has_a_lower_bound(monkeypatch):
    formula = f"({Q} - 1/10)^2 + 10^-8"
    assert "--seconds" in pp.lorentz_degree(formula, seconds=1e-6).verdict.reason
    monkeypatch.setattr(limits, "SIMPLEX_LORENTZ_BOXES", 5)
    monkeypatch.setattr(search, "_LAST_STEPS", 1)
    result = pp.lorentz_degree(formula)
    assert (result.degree, result.verdict.holds, result.to_dict()["exists"]) == (None, None, None)
    assert "5 boxes" in result.verdict.reason
    assert f"above {sum(result.negative_index)}" in str(result)
    for use in (bool, pp.SimplexLorentzDegree.certificate):
        with pytest.raises(pp.UndecidedError):
            use(result)


def test_two_weights_are_one_variable():
    assert pp.lorentz_degree("(w2 - 1/3)^2 + (w1 + w2)/100").degree == 24
    assert pp.lorentz_degree("(w1 - w2)^2").witness.t == Fraction(1, 2)
    assert pp.lorentz_degree("(w1 + w2 + w3)^3").degree == 0


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("w3", {"on": (0, 2)}, "one variable"),
        ("w3", {"of_pickands": True}, "one variable"),
        ("w3", {"dim": 2}, "at least 3"),
        ("w3", {"seconds": 0}, "seconds"),
        ("sqrt(2) w3", {}, "rational"),
        ("w1^70 + w2^70 + w3^70 - w1 w2 w3^68 / 100", {}, "limit of 50,000"),
    ],
)
def test_refusals(formula, options, message):
    with pytest.raises(pp.InputError, match=message):
        pp.lorentz_degree(formula, **options)


def test_the_command(cli, tmp_path):
    def run(*words):
        found = cli(*words, "--json")
        return found.status, found.json

    formula, path = f"{Q} + 1/300", tmp_path / "proof.json"
    status, keys = run("lorentz", formula, "--certificate", path, "--latex", tmp_path / "proof.tex")
    assert (status, keys["lorentz_degree"], keys["negative_index"]) == (0, "301", ["100"] * 3)
    assert run("recheck", path, "--formula", formula)[0] == 0
    assert run("recheck", path, "--formula", f"{Q} + 1/301")[0] == 1
    assert run("lorentz", "1,-1/3,-1/3,1,-1/3,1", "--bernstein", "--dim", 3)[1]["exists"]
    assert run("lorentz", Q)[0] == 1
    assert run("lorentz", formula, "--seconds", 1e-9)[0] == 3


def test_a_file_of_claims(cli, tmp_path):
    entries = [
        "lorentz_degree = 301",
        "lorentz_degree = 300",
        'lorentz_degree = "none"\nseconds = 1e-9',
    ]
    for status, entry in zip((0, 1, 3), entries, strict=True):
        (path := tmp_path / "note.toml").write_text(f'[[claim]]\nlorentz = "{Q} + 1/300"\n{entry}')
        assert cli("verify", path).status == status
