"""No false statement may pass. The oracle is SymPy's root isolation and plain elevation."""

import copy
import random
import warnings
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from math import comb

import pytest
import sympy

import polypick as pp
from polypick.errors import InputError, PolypickWarning
from polypick.rechecking import recheck

t = sympy.Symbol("t")


def poly(texts):
    return sympy.Poly([sympy.Rational(a) for a in reversed(texts)], t, domain="QQ")


def texts(p):
    return [str(a) for a in reversed(p.all_coeffs())]


def nonnegative(h):
    if h.is_zero:
        return True
    for factor, multiplicity in h.sqf_list()[1]:
        inside = factor.count_roots(0, 1) - (factor(0) == 0) - (factor(1) == 0)
        if multiplicity % 2 and inside:
            return False
    return next(v for k in range(2, 99) if (v := h(sympy.Rational(1, k)))) > 0


def coefficients(p, n):
    power = list(map(Fraction, texts(p)))
    return [sum(a * comb(k, j) / comb(n, j) for j, a in enumerate(power)) for k in range(n + 1)]


def polygon_is_pickands(A, k):
    c = coefficients(A, k)
    slopes = [k * (b - a) for a, b in pairwise(c)]
    return c[0] == c[-1] == 1 and [-1, *slopes, 1] == sorted([-1, *slopes, 1])


def is_true(document):
    p, claim, proof = poly(document["polynomial"]), document["claim"], document["proof"]
    kind, verdict = document["kind"], claim["verdict"]
    h = p.diff().diff() if kind == "pickands" or claim["second_derivative"] else p
    if witness := proof.get("witness"):
        function = {"endpoint": p, "slope": p.diff()}.get(witness["condition"], h)
        if function(sympy.Rational(witness["t"])) != sympy.Rational(witness["value"]):
            return False
    if verdict in ("zero", "gap"):
        low, high = (sympy.Rational(proof["zero"][end]) for end in ("low", "high"))
        if h.is_zero or not (0 < low <= high < 1 and h.count_roots(low, high)):
            return False
    if kind == "pickands":
        ends = p(0) == p(1) == 1 and p.diff()(0) >= -1 and p.diff()(1) <= 1
        if bool(ends and nonnegative(h)) == (verdict == "no"):
            return False
    elif verdict in ("yes", "no", "negative"):
        return bool(nonnegative(h)) == (verdict == "yes")
    if "degree" in claim:
        r = int(claim["degree"])
        if kind == "pickands":
            holds = [polygon_is_pickands(p, k) for k in range(max(p.degree(), 1), r + 1)]
        else:
            holds = [min(coefficients(h, k)) >= 0 for k in range(max(h.degree(), 0), r + 1)]
        return holds[-1:] == [True] and not any(holds[:-1])
    return True


def originals():
    pickands = ["1", "0", "1 - 2t + 2t^2", "1 - t^3 + t^4", "1 - t(1-t)(1 - t(1-t))"]
    pickands += ["1 - t(1-t)(1 - 2t(1-t))", "1 + t^6/30 - t^4/12 + t^2/8 - 3t/40", "1 - t + t^2"]
    plain = ["0", "3", "t - 1/2", "t(1-t)((t - 1/3)^2 + 1/30)", "(2t^2 - 1)^2 (t^2 - t + 1/3)"]
    results = [pp.check(A) for A in pickands]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PolypickWarning)
        for answer in (pp.lorentz_degree, pp.lukacs):
            results += [answer(h) for h in plain]
            results += [answer(A, of_pickands=True) for A in pickands[3:6]]
    return [result.certificate().document for result in results]


JUNK = [None, True, False, 0, 1, 2, 1.0, [], {}, [[]], "", "0", "1", "-1", "2", "1/2", "1/0", "2/4"]
JUNK += ["1e999999999", "-0", "01", "1\n", "٣", "1_0", "1/1", "0.5", "9" * 4000, "1/" + "7" * 900]
WORDS = "no yes gap submodel degree zero negative endpoint slope convexity lorentz nonnegative"


def variants(value, rng):
    """Yield copies with one change, for every leaf, list and object."""
    yield from JUNK
    if isinstance(value, dict):
        yield value | {"note": "proved"}
        for key in value:
            yield {k: v for k, v in value.items() if k != key}
            yield from (value | {key: new} for new in variants(value[key], rng))
    elif isinstance(value, list):
        yield from (value[::-1], [*value, "0"], [*value, "1/2"], value * 2)
        for i, item in enumerate(value):
            yield value[:i]
            yield value[:i] + value[i + 1 :]
            yield from ([*value[:i], new, *value[i + 1 :]] for new in variants(item, rng))
    elif isinstance(value, str) and value[-1].isdigit():
        x, noise = Fraction(value), Fraction(rng.randint(-9, 9), rng.randint(1, 999))
        yield from map(str, (x + 1, x - 1, -x, 2 * x, x / 2, 1 - x, x + noise))
    elif isinstance(value, str):
        yield from [*WORDS.split(), "pickands"]


def test_no_mutation_passes_a_false_statement():
    rng, seen = random.Random(1), Counter()
    for document in originals():
        assert recheck(document).valid and is_true(document)
        before = copy.deepcopy(document)
        for mutant in variants(document, rng):
            if mutant == document or isinstance(mutant, str):
                continue
            if isinstance(mutant, dict) and mutant.get("version") == 2:
                with pytest.raises(InputError, match="upgrade"):
                    recheck(mutant)
                continue
            result = recheck(mutant)
            assert is_true(mutant) if result.valid else result.step and result.reason, mutant
            seen[result.valid] += 1
        assert document == before
    assert seen[True] > 20 and seen[False] > 10_000


def forgeries(rng):
    """Yield certificates whose identities hold, so that only the signs can reject them."""

    def point():
        return sympy.Rational(rng.randint(-1, 7), 6)

    q = sympy.Poly((t - point()) ** 2 + sympy.Rational(rng.randint(-1, 4), 12), t, domain="QQ")
    q *= sympy.Poly(rng.choice([1, 1, 1, 1, -1, 0, t - point(), 1 + t * t]), t, domain="QQ")
    a, b = (0, 0) if q.is_zero else (rng.randint(0, 1), rng.randint(0, 1))
    h = q * sympy.Poly(t**a * (1 - t) ** b, t)
    A = h.integrate().integrate()
    A = A - sympy.Poly(A(1) * t - rng.choice([1, 1, 1, 1, 2]), t)
    cuts = [str(x) for x in sorted({point() for _ in range(rng.randint(0, 2))})]
    convex = {"nonnegative": {"square": ["1"], "rest": texts(h), "cuts": cuts}}
    ends = {"low": str(point()), "high": str(point())}
    zero = {"zero": {"factor": texts(h), "cofactor": ["1"]} | ends}
    plain = {"second_derivative": False}
    yield "nonnegative", h, {"verdict": "yes"} | plain, convex
    yield "lorentz", h, {"verdict": "zero"} | plain, zero
    middle = str(point())
    touch = {"zero": zero["zero"] | {"low": middle, "high": middle}}
    yield "pickands", A, {"verdict": "gap"}, convex | touch
    for condition, function in (("endpoint", A), ("slope", A.diff()), ("convexity", h)):
        at = rng.choice([0, 1, point()])
        witness = {"condition": condition, "t": str(at), "value": str(function(at))}
        yield "pickands", A, {"verdict": "no"}, {"witness": witness}
    for top in range(7):
        starts = sorted({0, *(rng.randint(0, top) for _ in range(2))})
        ranges = [[str(low), str(high - 1)] for low, high in pairwise([*starts, top + 1])]
        index = rng.choice([None, str(rng.randint(0, top)), str(top // 2)])
        block = {"at_0": str(a), "at_1": str(b), "core": texts(q), "ranges": ranges}
        elevation, r = {"elevation": block | {"negative_index": index}}, top + a + b
        yield "lorentz", h, {"verdict": "degree", "degree": str(r)} | plain, elevation
        yield "pickands", A, {"verdict": "submodel", "degree": str(r + 2)}, convex | elevation


def test_no_consistent_forgery_passes_a_false_statement():
    rng, passed = random.Random(2), set()
    for _ in range(250):
        for kind, p, claim, proof in forgeries(rng):
            document = {"format": "polypick-certificate", "version": 1, "kind": kind}
            document |= {"polynomial": texts(p), "claim": claim, "proof": proof}
            if recheck(document).valid:
                assert is_true(document), document
                passed.add(claim["verdict"])
    assert passed == {"yes", "no", "zero", "gap", "degree", "submodel"}
