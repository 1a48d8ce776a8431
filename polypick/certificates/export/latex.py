"""A certificate as a proposition and its proof, in LaTeX."""

from __future__ import annotations

import textwrap
from fractions import Fraction
from typing import Any

from polypick.certificates.check.polynomial import Polynomial
from polypick.certificates.export.latex_steps import (
    BERNSTEIN,
    elevation_step,
    nonnegative_step,
    zero_step,
)
from polypick.certificates.export.shared import polynomial, rational, require_exportable
from polypick.certificates.export.typeset import display, exact, formula, in_text

_DOCUMENT = r"""% Written by polypick. To use the proof in a paper, copy the document's body.
% It needs amsmath, amsthm and a proposition environment, and defines no macro.
\documentclass{article}
\usepackage{amsmath,amsthm}
\newtheorem{proposition}{Proposition}
\begin{document}

BODY

\end{document}
"""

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
_LORENTZ = (
    "The Lorentz degree of a polynomial is the least $m$, not below its own degree, at which none "
    "of them is negative."
)

# The definitions that a statement needs, the statement, and the paragraphs of its proof.
_Proposition = tuple[list[str], str, list[str]]


def to_latex(document: dict[str, Any]) -> str:
    """Return a LaTeX document that states the certificate's claim and proves it.

    A certificate that fails the checker raises InputError.
    """
    writers = {"pickands": _pickands, "lorentz": _lorentz, "nonnegative": _sign}
    require_exportable(document, "LaTeX", *writers)
    definitions, statement, proof = writers[document["kind"]](
        polynomial(document, "polynomial"), document["claim"], document["proof"]
    )
    body = "\n\n".join(
        [
            " ".join(definitions),
            f"\\begin{{proposition}}\n{statement}\n\\end{{proposition}}",
            "\\begin{proof}\n" + "\n\n".join(proof) + "\n\\end{proof}",
        ]
    )
    lines = (
        textwrap.fill(line, 96, break_long_words=False, break_on_hyphens=False)
        for line in body.strip().replace(r" \[", "\n\\[").replace(r"\] ", "\\]\n").splitlines()
    )
    return _DOCUMENT.replace("BODY", "\n".join(lines))


def _pickands(A: Polynomial, claim: dict[str, Any], proof: dict[str, Any]) -> _Proposition:
    subject = "The polynomial" + display(f"A(t) = {formula(A)}", end="")
    if claim["verdict"] == "no":
        return [_PICKANDS], subject + "is not a Pickands function.", [_failure(A, proof["witness"])]

    definitions = [_PICKANDS, BERNSTEIN, _SUBMODEL]
    h = A.derivative().derivative()
    opening = "Let $h=A''$, that is," + display(f"h(t) = {formula(h)}")
    if claim["verdict"] == "gap":
        return (
            definitions,
            subject + r"is a Pickands function, and belongs to no submodel $\mathcal{A}_m^+$.",
            [
                opening + nonnegative_step(proof["nonnegative"]),
                _bounds(A),
                zero_step(proof["zero"]),
                _SECOND_DIFFERENCES + "So $A$ belongs to no submodel.",
            ],
        )

    degree = int(rational(claim, "degree"))
    least = rf"the least $m\ge1$ with $A\in\mathcal{{A}}_m^+$ is ${in_text(degree)}$."
    statement = f"{subject}is a Pickands function, and {least}"
    if h.is_zero:
        constant = (
            "A constant is convex, and this one meets both bounds. Its two Bernstein coefficients "
            "at degree $1$ have no second difference that could be negative."
        )
        return definitions, statement, [constant]
    # Nonnegative coefficients already show that h ≥ 0, so the `nonnegative` block is not needed.
    steps = [
        opening + elevation_step(proof["elevation"], degree - 2),
        r"The Bernstein basis is nonnegative on $[0,1]$, so $h\ge0$ there. " + _bounds(A),
        f"{_SECOND_DIFFERENCES}So {least}",
    ]
    return definitions, statement, steps


def _bounds(A: Polynomial) -> str:
    slopes = (f"A'({t}) = {exact(A.derivative()(Fraction(t)))}" for t in (0, 1))
    return (
        "Thus $A$ is convex. Substitution gives $A(0)=A(1)=1$ and"
        + display(
            *(slope + bound for slope, bound in zip(slopes, (r"\ge-1", r"\le1"), strict=True))
        )
        + r"A convex function lies below its chords and above its tangents, so on $[0,1]$ we have "
        r"$A(t)\le1$, $A(t)\ge1+A'(0)t\ge1-t$ and $A(t)\ge1-A'(1)(1-t)\ge t$. "
        "Hence $A$ is a Pickands function."
    )


def _failure(A: Polynomial, witness: dict[str, Any]) -> str:
    t, value = exact(rational(witness, "t")), exact(rational(witness, "value"))
    if witness["condition"] == "endpoint":
        return (
            f"At $t={t}$ both bounds equal $1$, whereas"
            + display(rf"A({t}) = {value} \ne 1")
            + "So $A$ is not a Pickands function."
        )
    if witness["condition"] == "slope":
        bound, needed, found = ("1-t", r"\ge-1", "<-1") if t == "0" else ("t", r"\le1", ">1")
        return (
            rf"A Pickands function has $A({t})=1$ and $A(t)\ge {bound}$ on $[0,1]$, so its "
            f"difference quotients at ${t}$ give $A'({t}){needed}$. Here"
            + display(f"A'(t) = {formula(A.derivative())}", f"A'({t}) = {value} {found}")
            + "So $A$ is not a Pickands function."
        )
    second = A.derivative().derivative()
    return (
        "Differentiating twice gives"
        + display(f"A''(t) = {formula(second)}", f"A''({t}) = {value} < 0")
        + "By continuity $A''$ is negative on an interval within $[0,1]$, so $A$ is not convex."
    )


def _lorentz(p: Polynomial, claim: dict[str, Any], proof: dict[str, Any]) -> _Proposition:
    subject, opening = _subject(p, claim)
    conclusion = "has no Lorentz degree."
    if claim["verdict"] == "degree":
        degree = int(rational(claim, "degree"))
        conclusion = f"has Lorentz degree ${in_text(degree)}$."
        argument = elevation_step(proof["elevation"], degree)
    elif claim["verdict"] == "zero":
        argument = zero_step(proof["zero"])
    else:
        argument = _negative_value(proof["witness"]) + (
            "The Bernstein basis is nonnegative on $[0,1]$, so $h$ has a negative Bernstein "
            "coefficient at every degree."
        )
    return [BERNSTEIN, _LORENTZ], subject + conclusion, [opening + argument]


def _sign(p: Polynomial, claim: dict[str, Any], proof: dict[str, Any]) -> _Proposition:
    subject, opening = _subject(p, claim)
    if claim["verdict"] == "no":
        argument = _negative_value(proof["witness"]) + "This point lies in $[0,1]$."
        return [], subject + "takes a negative value on $[0,1]$.", [opening + argument]
    argument = nonnegative_step(proof["nonnegative"])
    return [], subject + "is nonnegative on $[0,1]$.", [opening + argument]


def _subject(p: Polynomial, claim: dict[str, Any]) -> tuple[str, str]:
    """Return the start of the statement, and the start of the proof."""
    if not claim["second_derivative"]:
        return "The polynomial" + display(f"h(t) = {formula(p)}", end=""), ""
    return (
        "The second derivative $h$ of" + display(f"A(t) = {formula(p)}", end=""),
        "Differentiating twice gives" + display(f"h(t) = {formula(p.derivative().derivative())}"),
    )


def _negative_value(witness: dict[str, Any]) -> str:
    t, value = exact(rational(witness, "t")), exact(rational(witness, "value"))
    return "Substitution gives" + display(f"h({t}) = {value} < 0")
