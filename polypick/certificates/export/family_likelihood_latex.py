"""A checked bound on a family's likelihood, as a proposition in LaTeX."""

from __future__ import annotations

from polypick.certificates.check.family_likelihood.proof import FamilyBound
from polypick.certificates.check.statements.numbers import fraction
from polypick.certificates.check.terms import TRUE
from polypick.certificates.export.likelihood_latex import bounds_latex, sample_latex
from polypick.certificates.export.term_latex import term_latex
from polypick.certificates.export.typeset import brief, display, exact, proposition


def family_likelihood(proof: FamilyBound) -> str:
    """Return the bounds, and how the pieces of the certificate prove them."""
    f, kinds = proof.f, [expansion is None for _, expansion in proof.leaves()]
    names = list(map(term_latex, f.names))
    setting = [
        f"Consider the family{display(f'A(t) = {term_latex(f.A)}')}"
        + f"Its parameters satisfy ${term_latex(f.given)}$." * (f.given != TRUE),
        f"{sample_latex(f.sample)} With "
        r"$\ell(x,y)=(x+y)A\{y/(x+y)\}$, the copula's log-likelihood is"
        + display(r"L=\sum\bigl\{x+y-\ell+\log(\ell_x\ell_y-\ell_{xy})\bigr\}"),
    ]
    box = [
        rf"{exact(fraction(low))}\le {name}\le {exact(fraction(high))}"
        for name, (low, high) in zip(names, proof.box, strict=True)
    ]
    member = [f"{name}={brief(fraction(x))}" for name, x in zip(names, proof.member, strict=True)]
    best = "The member with" + display(*member, end="")
    claim = f"Among the members with{display(*box, end=',')}"
    claim += bounds_latex(proof.upper, proof.lower, best)
    steps = [
        "The certificate gives that member exactly, and ball arithmetic encloses its value.",
        f"The certificate cuts the box into ${len(kinds)}$ pieces. On ${sum(kinds)}$ of them, one "
        "evaluation in ball arithmetic shows the bound, or that no member lies there. On each of "
        r"the others, the certificate names a point $c$. Let $g=\ell_x\ell_y-\ell_{xy}$ at a row, "
        r"let $\gamma>0$ be near its value at $c$, and let $G$ bound both on the piece. Then"
        + display(r"\log g\le\log\gamma+(g-\gamma)/\gamma-(g-\gamma)^2/(2G^2)", end=",")
        + r"so the right side, in place of each $\log g$, gives a function $M\ge L$. "
        r"Taylor's theorem gives $M(c+\delta)=M(c)+\nabla M(c)\,\delta+\delta^{\top}H\delta/2$, "
        "where balls enclose the Hessian $H$ on the whole piece, and this quadratic stays below "
        "the bound. Where the boundary of the family crosses a piece, a term that is not negative "
        "on the family is first added to $M$.",
    ]
    return proposition(setting, claim, steps)
