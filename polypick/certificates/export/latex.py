"""The checked proof of each kind as a proposition, in LaTeX."""

from __future__ import annotations

from fractions import Fraction

from polypick.certificates.check.blocks import UNIT, Elevation, Span, Witness, Zero
from polypick.certificates.check.lorentz import Lorentz
from polypick.certificates.check.lukacs import Lukacs, form
from polypick.certificates.check.pickands import InGap, Membership, NotPickands
from polypick.certificates.check.polynomial import Polynomial
from polypick.certificates.check.sign import Sign, Subject
from polypick.certificates.export.latex_steps import (
    BERNSTEIN,
    bernstein_basis,
    elevation_step,
    ends,
    negative_step,
    nonnegative_step,
    substitution,
    symbol,
    zero_step,
)
from polypick.certificates.export.typeset import display, exact, formula, in_text, proposition

_PICKANDS = (
    r"A Pickands function is a convex function $A$ on $[0,1]$ with $\max(t,1-t)\le A(t)\le1$."
)
_SUBMODEL = (
    r"The submodel $\mathcal{A}_m^+$ consists of the Pickands polynomials of degree at most $m$ "
    r"whose Bernstein coefficients at degree $m$ have nonnegative second differences."
)
_SECOND_DIFFERENCES = (
    r"For $m\ge2$, the second differences of the Bernstein coefficients of $A$ at degree $m$, "
    r"times $m(m-1)$, are the Bernstein coefficients of $h$ at degree $m-2$. "
)
LORENTZ = (
    "The Lorentz degree of a polynomial is the least $m$, not below its own degree, at which none "
    "of them is negative."
)


def pickands(proof: Membership) -> str:
    """Return the proof that A is or is not a Pickands function, and of which submodels hold it."""
    A = proof.A
    subject = "The polynomial" + display(f"A(t) = {formula(A)}", end="")
    if isinstance(proof, NotPickands):
        failure = _failure(A, proof.witness)
        return proposition([_PICKANDS], subject + "is not a Pickands function.", [failure])

    definitions = [_PICKANDS, BERNSTEIN, _SUBMODEL]
    h = A.derivative(2)
    opening = "Let $h=A''$, that is," + display(f"h(t) = {formula(h)}")
    if isinstance(proof, InGap):
        return proposition(
            definitions,
            subject + r"is a Pickands function, and belongs to no submodel $\mathcal{A}_m^+$.",
            [
                opening + nonnegative_step(proof.convex),
                _bounds(A),
                zero_step(proof.zero),
                _SECOND_DIFFERENCES + "So $A$ belongs to no submodel.",
            ],
        )

    least = rf"the least $m\ge1$ with $A\in\mathcal{{A}}_m^+$ is ${in_text(proof.degree)}$."
    statement = f"{subject}is a Pickands function, and {least}"
    if h.is_zero:
        constant = (
            "A constant is convex, and this one meets both bounds. Its two Bernstein coefficients "
            "at degree $1$ have no second difference that could be negative."
        )
        return proposition(definitions, statement, [constant])
    # Nonnegative coefficients already show that h ≥ 0, so the `nonnegative` block is not needed.
    steps = [
        opening + elevation_step(proof.elevation),
        r"The Bernstein basis is nonnegative on $[0,1]$, so $h\ge0$ there. " + _bounds(A),
        f"{_SECOND_DIFFERENCES}So {least}",
    ]
    return proposition(definitions, statement, steps)


def _bounds(A: Polynomial) -> str:
    start, end = (exact(A.derivative()(Fraction(t))) for t in (0, 1))
    return (
        "Thus $A$ is convex. Substitution gives $A(0)=A(1)=1$ and"
        + display(rf"A'(0) = {start}\ge-1", rf"A'(1) = {end}\le1")
        + r"A convex function lies below its chords and above its tangents, so on $[0,1]$ we have "
        r"$A(t)\le1$, $A(t)\ge1+A'(0)t\ge1-t$ and $A(t)\ge1-A'(1)(1-t)\ge t$. "
        "Hence $A$ is a Pickands function."
    )


def _failure(A: Polynomial, witness: Witness) -> str:
    t, value = exact(witness.t), exact(witness.value)
    if witness.condition == "endpoint":
        return (
            f"At $t={t}$ both bounds equal $1$, whereas"
            + display(rf"A({t}) = {value} \ne 1")
            + "So $A$ is not a Pickands function."
        )
    if witness.condition == "slope":
        bound, needed, found = ("1-t", r"\ge-1", "<-1") if t == "0" else ("t", r"\le1", ">1")
        return (
            rf"A Pickands function has $A({t})=1$ and $A(t)\ge {bound}$ on $[0,1]$, so its "
            f"difference quotients at ${t}$ give $A'({t}){needed}$. Here"
            + display(f"A'(t) = {formula(A.derivative())}", f"A'({t}) = {value} {found}")
            + "So $A$ is not a Pickands function."
        )
    second = A.derivative(2)
    return (
        "Differentiating twice gives"
        + display(f"A''(t) = {formula(second)}", f"A''({t}) = {value} < 0")
        + "By continuity $A''$ is negative on an interval within $[0,1]$, so $A$ is not convex."
    )


def lorentz(proof: Lorentz) -> str:
    """Return the proof of a Lorentz degree, or that there is none."""
    span, block = proof.subject.span, proof.block
    subject, opening = _subject(proof.subject)
    conclusion = "has no Lorentz degree"
    if isinstance(block, Elevation):
        conclusion = f"has Lorentz degree ${in_text(block.degree)}$"
        argument = _in_t(span, proof.rescaled) + elevation_step(block)
    elif isinstance(block, Zero):
        argument = zero_step(block, span)
    else:
        argument = negative_step(block) + (
            f"The Bernstein basis is nonnegative on $[{ends(span)}]$, so $h$ has a negative "
            "Bernstein coefficient at every degree."
        )
    conclusion += "." if span.is_unit else f" on $[{ends(span)}]$."
    return proposition([bernstein_basis(span), LORENTZ], subject + conclusion, [opening + argument])


def lukacs(proof: Lukacs) -> str:
    """Return the proof that h is a weighted sum of two squares."""
    subject, opening = _subject(proof.subject)
    x = symbol(proof.subject.span.variable)
    statement = f"{subject}is nonnegative on $[0,1]$, and equals ${form(proof.odd, x)}$, where"
    statement += display(f"P({x}) = {formula(proof.P, x)}", f"Q({x}) = {formula(proof.Q, x)}")
    argument = "Expanding gives the identity, and both of its terms are nonnegative on $[0,1]$."
    return proposition([], statement, [opening + argument])


def sign(proof: Sign, *remarks: str) -> str:
    """Return the proof that h is or is not nonnegative on [0, 1]."""
    subject, opening = _subject(proof.subject)
    if isinstance(proof.block, Witness):
        argument = negative_step(proof.block) + "This point lies in $[0,1]$."
        return proposition([], subject + "takes a negative value on $[0,1]$.", [opening + argument])
    argument = _in_t(proof.subject.span, proof.subject.h) + nonnegative_step(proof.block)
    return proposition([], subject + "is nonnegative on $[0,1]$.", [opening + argument], *remarks)


def _subject(subject: Subject) -> tuple[str, str]:
    """Return the start of the statement, and the start of the proof."""
    x = symbol(subject.span.variable)
    h = f"h({x}) = {formula(subject.h, x)}"
    if not subject.second_derivative:
        return "The polynomial" + display(h, end=""), ""
    return (
        "The second derivative $h$ of" + display(f"A({x}) = {formula(subject.stated, x)}", end=""),
        "Differentiating twice gives" + display(h),
    )


def _in_t(span: Span, h: Polynomial) -> str:
    """Return the step to t, before an argument whose other letters might be the user's."""
    if span == UNIT:
        return ""
    return f"{substitution(span)}. From here on, $h$ is the result:" + display(
        f"h(t) = {formula(h)}"
    )
