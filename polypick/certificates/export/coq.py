"""A `pickands` certificate as a Coq proof. The lemmas that it applies are in prelude.v."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path

from polypick.certificates.check.blocks import Nonnegative, Witness
from polypick.certificates.check.fields import text
from polypick.certificates.check.pickands import Membership, NotPickands
from polypick.certificates.check.polynomial import Polynomial
from polypick.certificates.export.typeset import written_sum

_FILE = r"""(** Written by polypick. Check with: coqc FILE.v

    The theorem at the end is [{statement}]. To see what it says, read only the
    two definitions that follow; Coq checks everything else. *)

From Coq Require Import Bool List QArith Qreals Reals Lra.
Import ListNotations.
Local Open Scope R_scope.

Definition pickands (A : R -> R) : Prop :=
  (forall t, 0 <= t <= 1 -> Rmax t (1 - t) <= A t <= 1) /\
  (forall x y w, 0 <= x <= 1 -> 0 <= y <= 1 -> 0 <= w <= 1 ->
     A (w * x + (1 - w) * y) <= w * A x + (1 - w) * A y).

Definition A (t : R) : R :=
  {formula}.

{prelude}
(** The certificate. *)

{data}
Lemma A_in_integers : represents A numerators denominator.
Proof.
  apply (cleared_sound A coefficients); [| vm_compute; reflexivity].
  intro t; cbv [A Rdiv coefficients polynomial real Qnum Qden]; ring.
Qed.

Theorem verdict : {statement}.
Proof.
  apply ({lemma} A numerators denominator {arguments} A_in_integers).
  (* The kernel runs the test at Qed, so the tactic need not run it as well. *)
  vm_cast_no_check (eq_refl true).
Qed.

Print Assumptions verdict.
"""

# A Coq definition's name, and its type and value.
_Definitions = dict[str, tuple[str, str]]


def pickands(proof: Membership) -> str:
    """Return a proof, on Coq's standard library alone, that A is or is not a Pickands function."""
    A = proof.A
    if isinstance(proof, NotPickands):
        statement = "~ pickands A"
        lemma, points = _violation(A, proof.witness)
        evidence = {name: ("Q", f"({_fraction(x)})%Q") for name, x in points.items()}
    else:
        statement, lemma = "pickands A", "accepts_sound"
        evidence = _convexity(A, proof.convex)
    data: _Definitions = {
        "coefficients": _fractions(A.coefficients),
        "numerators": _integers(A.numerators),
        "denominator": _positive(A.denominator),
        **evidence,
    }
    return _FILE.format(
        statement=statement,
        formula=written_sum(A, _term, "\n  "),
        prelude=Path(__file__).with_name("prelude.v").read_text(encoding="utf-8"),
        data="\n".join(_definition(name, *typed) for name, typed in data.items()),
        lemma=lemma,
        arguments=" ".join(evidence),
    )


def _violation(A: Polynomial, witness: Witness) -> tuple[str, dict[str, Fraction]]:
    """Return a lemma, and the points at which A breaks the definition itself."""
    t = witness.t
    if witness.condition == "endpoint":
        return "out_of_bounds_sound", {"point": t}
    # The witness is a strict inequality on a derivative, so a small enough step shows it in A.
    step = Fraction(1, 2)
    while True:
        low, high = max(t - step, Fraction(0)), min(t + step, Fraction(1))
        middle = (low + high) / 2
        if witness.condition == "convexity":
            if 2 * A(middle) > A(low) + A(high):
                return "above_chord_sound", {"low": low, "middle": middle, "high": high}
        else:
            # An end at which A is not 1 is out of bounds, whatever the slope there.
            for x in (t, middle):
                if not max(x, 1 - x) <= A(x) <= 1:
                    return "out_of_bounds_sound", {"point": x}
        step *= step


def _convexity(A: Polynomial, block: Nonnegative) -> _Definitions:
    """Return integer data with multiple · numerators″ = root² · rest, and the cuts."""
    square, rest = block.square, block.rest
    ratio = Fraction(square.denominator**2 * rest.denominator, A.denominator)
    return {
        "multiple": _positive(ratio.numerator),
        "root": _integers(square.numerators),
        "rest": _integers(a * ratio.denominator for a in rest.numerators),
        "ends": _fractions(block.ends[1:]),
    }


def _term(size: Fraction, power: int) -> str:
    number = text(size).replace("/", " / ")
    monomial = "t" if power == 1 else f"t ^ {power}"
    return number if power == 0 else monomial if size == 1 else f"{number} * {monomial}"


def _fraction(x: Fraction) -> str:
    return f"{text(x.numerator)}#{text(x.denominator)}"


def _list(entries: Iterable[str]) -> str:
    return f"[{'; '.join(entries)}]"


def _fractions(values: Iterable[Fraction]) -> tuple[str, str]:
    return "list Q", f"{_list(map(_fraction, values))}%Q"


def _integers(values: Iterable[int]) -> tuple[str, str]:
    return "list Z", f"{_list(map(text, values))}%Z"


def _positive(value: int) -> tuple[str, str]:
    return "positive", f"{text(value)}%positive"


def _definition(name: str, kind: str, value: str) -> str:
    line = f"Definition {name} : {kind} := {value}."
    wrapped = textwrap.fill(
        line, 96, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    return wrapped + "\n"
