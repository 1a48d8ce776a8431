"""A Lorentz degree on the simplex, or the reason that there is none, in LaTeX."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import perm

from flint import fmpq, fmpq_mpoly, fmpz

from polypick.certificates.check.simplex_lorentz import forms
from polypick.certificates.check.simplex_lorentz.boxes import Box
from polypick.certificates.check.simplex_lorentz.proof import Degree, Leaf, Obstacle, SimplexLorentz
from polypick.certificates.export.typeset import (
    brief,
    display,
    exact,
    formula,
    in_text,
    power,
    proposition,
)

# More boxes than this would fill a paper, so the proof then points to the certificate.
_LISTED_BOXES = 200

_DEFINITIONS = (
    r"Let $S=w_1+\dots+w_d$. A polynomial on the simplex $w\ge0$, $S=1$ equals one form $F$ of "
    r"least degree $n$. For $m\ge n$, its Bernstein coefficients $c(\alpha)$ at degree $m$ are "
    r"given by $S^{m-n}F=\sum_{|\alpha|=m}c(\alpha)\,\frac{m!}{\alpha!}\,w^\alpha$. Its Lorentz "
    r"degree is the least $m\ge n$ at which none is negative; $m-n$ is P\'olya's exponent."
)
_BOUNDS = (
    r"A box $l\le\alpha\le u$, $|\alpha|=M$ comes with an index $z$ in it and a pivot $p$. For "
    r"$i\ne p$ put $\alpha_i=z_i+r_iy_i$, where $z_i+r_i$ is the farther of $l_i$ and $u_i$ (the "
    r"upper one in a tie), and let $\alpha_p$ make up the sum. Then $P$ is a polynomial $T(y)$, "
    r"with $y_i\in[0,1]$ if $z_i$ is an end of its range, and $y_i\in[-1,1]$ otherwise. "
    r"Variables with $r_i=0$ do not occur."
)
_BY_TERMS = (
    r"\emph{By terms.} In each term of $T$, replace the factor in the variables that range over "
    r"$[-1,1]$ by whichever of its bounds makes the term least. Then, from the highest degree "
    r"down, add each negative coefficient to the largest among the monomials one degree lower "
    r"that divide its own. No step raises $T$, so the constant that is left is a lower bound."
)
_BY_SQUARES = (
    r"\emph{By squares, spending $s$.} Of the terms $ay^\gamma$ of degree above $2$, drop those "
    r"that cannot be negative, and replace each other by $-|a|(y_i^2+y_j^2)/2$, for the two "
    r"factors $y_i$, $y_j$ with the highest exponents ($i=j$ if one is repeated). Subtract "
    r"$s\sum_i(1-y_i^2)$. Complete the squares one variable at a time: first those in $[-1,1]$, "
    r"and last those in $[0,1]$ with a positive linear term $by_i$, which is lowered to $by_i^2$. "
    r"No square has a negative weight, so the constant that is left is a lower bound."
)


def simplex_lorentz(proof: SimplexLorentz) -> str:
    """Return the proof of a Lorentz degree on the simplex, or that there is none."""
    F, block = proof.F, proof.block
    subject = f"For $d={proof.stated.dim}$, the form" + display(f"F(w) = {_form(F)}", end="")
    if isinstance(block, Obstacle):
        return proposition([_DEFINITIONS], subject + "has no Lorentz degree.", [_none(F, block)])
    statement = f"{subject}has Lorentz degree ${in_text(block.degree)}$."
    return proposition([_DEFINITIONS], statement, _degree(F, block))


def _degree(F: fmpq_mpoly, block: Degree) -> list[str]:
    if block.negative_index is None:
        return ["No term of $F$ is negative, and no degree below its own is possible."]
    core, monomial = forms.core_of(F)
    n, degree, P = (
        int(core.total_degree()),
        block.degree - sum(monomial),
        forms.index_polynomial(core),
    )
    scale = _fraction(core.leading_coefficient() / F.leading_coefficient())
    index = [a - m for a, m in zip(block.negative_index, monomial, strict=True)]
    name, opening = "F", ""
    if any(monomial):
        name = "G"
        opening = (
            f"We have $F={_monomial(monomial)}G$, so the coefficients of $F$ at degree "
            f"$m+{sum(monomial)}$ are zeros and positive multiples of those of $G$ at degree $m$. "
        )
    opening += (
        rf"Write ${name}=\sum_\beta {name}_\beta w^\beta$, and $(x)_k=x(x-1)\cdots(x-k+1)$. By the "
        "multinomial theorem, its coefficients at degree $m$ are "
        rf"\[ c(\alpha)=P(\alpha)/(m)_{{{n}}},"
        rf"\qquad P(\alpha)=\sum_\beta {name}_\beta\prod_i(\alpha_i)_{{\beta_i}}. \] "
        f"Let $M={in_text(degree)}$. At degree $M-1$ there is a negative one:"
        + display(f"c{_point(index)} = {brief(_fraction(P(*index)) / scale / perm(degree - 1, n))}")
        + "The coefficients at one degree are convex combinations of those at the degree before, "
        "so there is a negative one at every lower degree too."
    )
    if block.tree is None:
        plain = f"Expanding $S^{{{degree - n}}}{name}$ shows that none is negative at degree $M$."
        return [opening, plain]
    leaves = [(box, leaf) for _, box, leaf in block.leaves(len(index), degree)]
    rules = dict.fromkeys(_BY_TERMS if leaf.spent is None else _BY_SQUARES for _, leaf in leaves)
    if len(leaves) > _LISTED_BOXES:
        closing = (
            f"The accompanying certificate lists ${len(leaves)}$ boxes that cover the indices of "
            "degree $M$. On each, exact arithmetic gives a lower bound that is not negative."
        )
    else:
        bounds = (_fraction(leaf.bound(P, box) or fmpq()) / scale for box, leaf in leaves)
        rows = (_row(*pair, bound, scale) for pair, bound in zip(leaves, bounds, strict=True))
        closing = "These boxes cover the indices of degree $M$:" + display(*rows)
        closing += "No bound is negative, so no coefficient at degree $M$ is."
    return [
        opening,
        r"It remains to show that $P(\alpha)\ge0$ for $|\alpha|=M$. " + _BOUNDS,
        *rules,
        closing,
    ]


def _row(box: Box, leaf: Leaf, bound: Fraction, scale: Fraction) -> str:
    rule = r"\text{by terms}"
    if leaf.spent is not None:
        rule = rf"\text{{by squares with }}s={exact(leaf.spent / scale)}"
    parts = (
        rf"{_point(box.low)}\le\alpha\le{_point(box.high)}",
        f"z={_point(leaf.centre)}",
        f"p={leaf.pivot + 1}",
        rule,
        rf"P\ge{brief(bound)}",
    )
    return r",\allowbreak\ ".join(parts)


def _none(F: fmpq_mpoly, block: Obstacle) -> str:
    value, face = block.value(F), block.face
    point = "(" + r",\allowbreak ".join(map(formula, block.point)) + ")"
    if value < 0 and not any(block.power):
        return (
            "Substitution gives"
            + display(f"F{point} = {exact(value)} < 0")
            + "A form with no negative coefficient is not negative on the simplex, so $S^NF$ has a "
            "negative coefficient for every $N$."
        )
    name, total, opening = "F", "S", ""
    if len(face) < len(block.point):
        name, total = "H", "R"
        others = ", ".join(f"$w_{{{i + 1}}}$" for i in range(len(block.point)) if i not in face)
        monomial = _monomial(block.power) or "1"
        opening = (
            f"Regard $F$ as a polynomial in {others}. Its coefficient of ${monomial}$ is"
            + display(f"H = {_form(block.layer(F))}")
            + f"No other of its monomials divides ${monomial}$, so the same coefficient of $S^NF$ "
            f"is $R^NH$, where $R={'+'.join(f'w_{{{i + 1}}}' for i in face)}$. "
        )
    if block.factor is None:
        found = "Substitution gives" + display(f"{name}{point} = {exact(value)}")
    else:
        low, high = map(exact, block.ends)
        found = (
            "Let"
            + display(f"f(t) = {formula(block.factor)}", f"w(t) = {point}")
            + f"Division shows that $f(t)$ divides ${name}(w(t))$. As $f$ changes sign between "
            f"${low}$ and ${high}$, it has a root there, at which ${name}(w(t))=0$. The entries "
            "of $w(t)$ that are not $0$ have positive Bernstein coefficients on that interval. "
        )
    return (
        f"{opening}{found}So the nonzero form ${total}^N{name}$ is not positive at a point where "
        "all its variables are. Hence $S^NF$ has a negative coefficient for every $N$."
    )


def _fraction(x: fmpq | fmpz) -> Fraction:
    return Fraction(int(x.numerator), int(x.denominator))


def _point(index: Iterable[int]) -> str:
    return "(" + r",\allowbreak ".join(map(exact, index)) + ")"


def _monomial(powers: Iterable[int]) -> str:
    return "".join(power(f"w_{{{i + 1}}}", a) for i, a in enumerate(powers))


def _form(F: fmpq_mpoly) -> str:
    pieces: list[str] = []
    for powers, c in forms.terms(F).items():
        size, monomial = exact(abs(_fraction(c)), stacked=True), _monomial(powers)
        if monomial:
            size = "" if size == "1" else (f"({size})" if "/" in size else size) + r"\,"
        pieces.append(("- " if c < 0 else "+ " if pieces else "") + size + monomial)
    return " ".join(pieces) or "0"
