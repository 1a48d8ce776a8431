"""The kinds about one rational polynomial, whose certificates hold what Coq needs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import count

from polypick.certificates.check.blocks import Elevation, Nonnegative, Witness, Zero
from polypick.certificates.check.lorentz import Lorentz
from polypick.certificates.check.lukacs import Lukacs
from polypick.certificates.check.pickands import InGap, Membership, NotPickands
from polypick.certificates.check.polynomial import Polynomial
from polypick.certificates.check.sign import Sign, Subject
from polypick.certificates.export.coq.script import (
    Script,
    by_test,
    integer,
    integers,
    line,
    natural,
    positive,
    rational,
    real,
    squares,
)


def pickands(proof: Membership) -> str:
    """Return a proof that A is no Pickands function, or is one, with its submodel degree or gap."""
    script, A = Script("convexity"), proof.A
    is_A = script.polynomial("A", A)
    if isinstance(proof, NotPickands):
        points = failing_points(A, proof.witness.t, proof.witness.condition == "convexity")
        script.theorem("verdict", "~ pickands A", by_test("rejects_sound _ _ _", points, is_A))
        return str(script)
    script.lemmas = "submodel"
    convex = _nonnegative(script, proof.convex)
    script.theorem("verdict", "pickands A", by_test("accepts_sound _ _ _", convex, is_A))
    if A.degree == 0:
        proved = "split; [exact verdict | apply submodel_one; reflexivity]."
        script.theorem("submodel_degree", r"pickands A /\ submodel 1 A", proved)
        return str(script)
    h = A.derivative(2)
    form = script.integer_form("h", h)
    is_h = f"(represents_quotient {form})"
    script.define("h", "fun t => eval h_numerators t / IZR (Zpos h_denominator)")
    script.lemma("h_is_second", "second A h", by_test("second_sound _ _ _ h _ _", is_A, is_h))
    if isinstance(proof, InGap):
        script.theorem(
            "gap",
            r"pickands A /\ forall m, (1 <= m)%nat -> ~ submodel m A",
            "split; [exact verdict | apply (gap_sound A h h_is_second)].",
            _zero(script, h, proof.zero, is_h),
        )
        return str(script)
    r, k = proof.elevation.degree, natural(proof.degree)
    elevated = _degree(script, proof.elevation, is_h)
    script.lemma("h_degree", f"lorentz_degree h {natural(r)}", elevated)
    script.theorem(
        "submodel_degree",
        rf"submodel {k} A /\ forall m, (1 <= m < {k})%nat -> ~ submodel m A",
        by_test(
            f"least_sound _ _ _ _ {integer(r)} {integer(proof.degree)}",
            f"{is_A} verdict h_is_second h_degree",
        ),
    )
    return str(script)


def sign(proof: Sign) -> str:
    """Return a proof that h is, or is not, nonnegative on [0, 1]."""
    script, block = Script("polynomials"), proof.block
    is_h = _subject(script, proof.subject)
    if isinstance(block, Witness):
        return _finished(script, proof.subject, "~ nonnegative h", _negative(block.t, is_h))
    shown = by_test("nonnegative_sound _ _ _", _nonnegative(script, block), is_h)
    return _finished(script, proof.subject, "nonnegative h", shown)


def lukacs(proof: Lukacs) -> str:
    """Return a proof that h is the weighted sum of two squares, and so nonnegative."""
    script, x = Script("polynomials"), proof.subject.span.variable
    is_h = _subject(script, proof.subject)
    are = script.polynomial("p", proof.P, x), script.polynomial("q", proof.Q, x)
    weights = map(integers, ((0, 1), (1, -1)) if proof.odd else ((1,), (0, 1, -1)))
    form = "t * p t ^ 2 + (1 - t) * q t ^ 2" if proof.odd else "p t ^ 2 + t * (1 - t) * q t ^ 2"
    script.lemma(
        "in_squares",
        f"forall t, h t = {form}",
        f"intro t; rewrite (squares_sound h _ _ p _ _ q _ _ {' '.join((*weights, is_h, *are))})",
        "by computed; cbn [eval]; ring.",
    )
    return _finished(
        script,
        proof.subject,
        rf"(forall t, h t = {form}) /\ nonnegative h",
        "split; [exact in_squares | intros t Ht; rewrite in_squares].",
        "apply Rplus_le_le_0_compat; auto using pow2_ge_0;",
        "(apply Rmult_le_pos; [nra | apply pow2_ge_0]).",
    )


def lorentz(proof: Lorentz) -> str:
    """Return a proof of the Lorentz degree of h on its interval, or that it has none."""
    script, span, block = Script("bernstein"), proof.subject.span, proof.block
    h, is_h, width = "h", _subject(script, proof.subject), span.high - span.low
    if not span.is_unit:
        x = f"(1 - t) * {_factor(span.low)} + t * {_factor(span.high)}"
        h, along = f"(fun t => h ({x}))", line(span.low, width)
        is_x = script.lemma(
            "x_in_integers",
            f"represents (fun t => {x}) {integers(along.numerators)} {positive(along.denominator)}",
            "intro t; cbn [eval]; lra.",
        )
        form = script.integer_form("rescaled", proof.rescaled)
        rescaled = by_test("rescaled_sound _ _ _ _ _ _", form, is_h, is_x)
        is_h = script.lemma("rescaled_in_integers", f"represents {h} {form}", rescaled)
    if isinstance(block, Elevation):
        statement = f"lorentz_degree {h} {natural(block.degree)}"
        return _finished(script, proof.subject, statement, _degree(script, block, is_h))
    if isinstance(block, Witness):
        shown = "apply negative_no_degree.\n" + _negative((block.t - span.low) / width, is_h)
    else:
        f, g = (p.rescaled(span.low, span.high) for p in (block.factor, block.cofactor))
        low, high = ((end - span.low) / width for end in (block.low, block.high))
        shown = _zero(script, proof.rescaled, Zero(block.step, f, g, low, high), is_h)
    return _finished(script, proof.subject, f"forall m, ~ nonnegative_at m {h}", shown)


def failing_points(A: Callable[[Fraction], Fraction], t: Fraction, is_concave: bool) -> str:
    """Return three points at which A breaks the definition itself.

    At t, A″ is negative if `is_concave`, and otherwise A or its slope is out of bounds. That is a
    strict inequality, so a small enough step shows it. Points where A has no value are passed over.
    """
    step = Fraction(1, 2)
    while True:
        low, high = max(t - step, Fraction(0)), min(t + step, Fraction(1))
        middle = (low + high) / 2
        with suppress(ZeroDivisionError):
            if is_concave and 2 * A(middle) > A(low) + A(high):
                return " ".join(map(rational, (low, middle, high)))
            for x in () if is_concave else (t, middle):
                if not max(x, 1 - x) <= A(x) <= 1:
                    return " ".join([rational(x)] * 3)
        step *= step


def _subject(script: Script, subject: Subject) -> str:
    """State h, and A if h is its second derivative; return the proof of h's integer form."""
    x = subject.span.variable
    if not subject.second_derivative:
        return script.polynomial("h", subject.h, x)
    are = script.polynomial("A", subject.stated, x), script.polynomial("h", subject.h, x)
    script.lemma("h_is_second", "second A h", by_test("second_sound _ _ _ _ _ _", *are))
    return are[1]


def _finished(script: Script, subject: Subject, statement: str, *proof: str) -> str:
    if subject.second_derivative:
        statement, proof = rf"second A h /\ {statement}", ("split; [exact h_is_second |].", *proof)
    script.theorem("verdict", statement, *proof)
    return str(script)


def _factor(x: Fraction) -> str:
    return real(x) if x >= 0 and x.denominator == 1 else f"({real(x)})"


def _nonnegative(script: Script, block: Nonnegative) -> str:
    shown = squares(block.square.numerators, block.rest.numerators, block.ends[1:-1])
    return script.define("factored", shown)


def _negative(t: Fraction, is_h: str) -> str:
    return by_test("negative_sound _ _ _", rational(t), is_h)


def _zero(script: Script, h: Polynomial, block: Zero, is_h: str) -> str:
    factor = script.define("factor", integers(block.factor.numerators))
    cofactor = script.define("cofactor", integers(block.cofactor.numerators))
    other = next(x for x in map(Fraction, count()) if h(x))
    points = map(rational, (*sorted((block.low, block.high), key=block.factor), other))
    return by_test("zero_sound _ _ _", factor, cofactor, *points, is_h)


def _degree(script: Script, block: Elevation, is_h: str) -> str:
    core = script.define("core", integers(block.core.numerators))
    highs = script.define("range_ends", integers(_range_ends(block)))
    index = integer((block.negative_index or 0) + block.at_0)
    ends = natural(block.at_0), natural(block.at_1)
    return by_test("degree_sound _ _ _", integer(block.degree), *ends, core, highs, index, is_h)


def _range_ends(block: Elevation) -> Iterator[int]:
    """Yield the last index of each range on which Coq can show the core's coefficients nonnegative.

    The checker's test is at whole indices only. Coq's is on the real interval, or else index by
    index, so the certificate's ranges are halved where that needs it, and then joined again.
    """
    n, top, P, weight = block.core.degree, block.top, Polynomial((0,)), 1
    for j in range(n, -1, -1):
        constant, *others = P.times(Polynomial((-j, 1))).numerators
        P = Polynomial((constant + block.core.numerators[j] * weight, *others))
        weight *= top - j + 1

    def is_shown(low: int, high: int) -> bool:
        return high - low <= n or min(P.bernstein_multiples(Fraction(low), Fraction(high))) >= 0

    start, waiting = 0, list(block.ranges[::-1])
    while waiting:
        low, high = waiting.pop()
        if is_shown(start, high):
            continue
        if start < low and is_shown(low, high):
            yield low - 1
            start = low
        else:
            waiting += [((low + high) // 2 + 1, high), (low, (low + high) // 2)]
    yield top
