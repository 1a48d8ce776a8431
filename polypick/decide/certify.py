"""The certificates of the exact verdicts, in the format of docs/methods/certificates.md."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq_poly

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.elevation import Elevation, without_end_zeros
from polypick.algebra.numbers import to_fmpq, to_text
from polypick.certificates.certificate import Certificate
from polypick.certificates.check.checker import FORMAT, VERSION
from polypick.decide.positivity import reduced
from polypick.decide.subdivision_proof import square_rest_and_cuts
from polypick.decide.subject import Subject
from polypick.decide.witness import Witness
from polypick.errors import InputError
from polypick.formulas.reading import in_one_variable


def rational_polynomial(polynomial: object) -> Bernstein:
    """Return the polynomial at its true degree, or refuse it if no certificate can state it."""
    p, variable = in_one_variable(polynomial)
    require_rational(p := reduced(p), variable)
    return p


def require_rational(p: Bernstein, variable: str = "t") -> None:
    """Refuse a polynomial that no certificate can state, naming the coefficient at fault."""
    for j, a in enumerate(p.power):
        if not isinstance(a, Fraction):
            raise InputError(
                f"a certificate needs rational coefficients, but that of {variable}^{j} is "
                f"{to_text(a):.80}; give a fraction in its place, or ask for the verdict alone"
            )


def pickands_certificate(
    A: Bernstein,
    witness: Witness | None,
    zero: Fraction | AlgebraicNumber | None,
    lorentz: tuple[int, int | None] | None,
) -> Certificate:
    """Return the certificate of a witness, of a zero of A″, or of its Lorentz degree and index."""
    if witness is not None:
        return _certificate("pickands", A, {"verdict": "no"}, witness=witness.to_dict())
    h = A.derivative(2).reduce()
    convex = nonnegative_block(h)
    if zero is not None:
        claim = {"verdict": "gap"}
        return _certificate("pickands", A, claim, nonnegative=convex, zero=_zero_block(h, zero))
    assert lorentz is not None
    claim = {"verdict": "submodel", "degree": to_text(lorentz[0] + 2 if A.degree else 1)}
    elevation = _elevation_block(h, *lorentz)
    return _certificate("pickands", A, claim, nonnegative=convex, elevation=elevation)


def lorentz_certificate(
    subject: Subject, witness: Witness | None, degree: int | None, index: int | None
) -> Certificate:
    """Return the certificate of a Lorentz degree, or of the witness that there is none."""
    require_rational(subject.typed, subject.variable)
    claim: dict[str, Any] = {"verdict": witness.condition if witness else "degree"}
    if witness is None:
        assert degree is not None
        claim["degree"] = to_text(degree)
        proof = {"elevation": _elevation_block(subject.h, degree, index)}
    elif witness.condition == "zero":
        assert isinstance(witness.t, Fraction | AlgebraicNumber)
        proof = {"zero": _zero_block(subject.unscaled, witness.t)}
    else:
        proof = {"witness": witness.to_dict()}
    return _certificate("lorentz", subject.typed, claim | subject.claim, **proof)


def nonnegative_certificate(subject: Subject, witness: Witness | None) -> Certificate:
    """Return the certificate that h is nonnegative, or of the witness that it is not."""
    require_rational(p := subject.typed, subject.variable)
    claim = {"verdict": "no" if witness else "yes", **subject.claim}
    if witness is not None:
        return _certificate("nonnegative", p, claim, witness=witness.to_dict())
    return _certificate("nonnegative", p, claim, nonnegative=nonnegative_block(subject.h))


def lukacs_certificate(subject: Subject, m: int, *squared: Sequence[object] | None) -> Certificate:
    """Return the certificate of a Lukács form, from rational Bernstein coefficients of P and Q."""
    require_rational(subject.typed, subject.variable)
    P, Q = (_texts(Bernstein(c or [0]).to_flint()) for c in squared)
    claim = {"verdict": "odd" if m % 2 else "even", **subject.claim}
    return _certificate("lukacs", subject.typed, claim, P=P, Q=Q)


def stating(kind: str, polynomial: object, claim: object, proof: object) -> Certificate:
    """Return the certificate that has these JSON values."""
    head = {"format": FORMAT, "version": VERSION, "kind": kind}
    return Certificate(head | {"polynomial": polynomial, "claim": claim, "proof": proof})


def _certificate(kind: str, p: Bernstein, claim: object, **proof: object) -> Certificate:
    return stating(kind, _texts(p.to_flint()), claim, proof)


def _texts(p: fmpq_poly) -> list[str]:
    return [str(a) for a in p.coeffs()] or ["0"]


def nonnegative_block(h: Bernstein) -> dict[str, Any]:
    """Return the proof that h ≥ 0 on [0, 1], as it stands in a certificate."""
    square, rest, cuts = square_rest_and_cuts(h.to_flint())
    return {"square": _texts(square), "rest": _texts(rest), "cuts": list(map(to_text, cuts))}


def _zero_block(h: Bernstein, zero: Fraction | AlgebraicNumber) -> dict[str, Any]:
    if isinstance(zero, Fraction):
        factor, low, high = fmpq_poly([-to_fmpq(zero), 1]), zero, zero
    else:
        factor, low, high = zero.polynomial.to_flint(), zero.low, zero.high
    return {
        "factor": _texts(factor),
        "cofactor": _texts(h.to_flint() // factor),
        "low": to_text(low),
        "high": to_text(high),
    }


def _elevation_block(h: Bernstein, degree: int, index: int | None) -> dict[str, Any]:
    core, at_0, at_1 = without_end_zeros(h) if any(h.coefficients) else (h, 0, 0)
    top = degree - at_0 - at_1
    ranges = ((0, top),) if index is None else Elevation(core, top).cover().ranges
    return {
        "at_0": to_text(at_0),
        "at_1": to_text(at_1),
        "core": _texts(core.to_flint()),
        "ranges": [[to_text(low), to_text(high)] for low, high in ranges],
        "negative_index": None if index is None else to_text(index - at_0),
    }
