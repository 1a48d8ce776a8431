"""A checked bound on a polynomial model's likelihood, as a proposition in LaTeX."""

from __future__ import annotations

from polypick.certificates.check.likelihood import LikelihoodBound
from polypick.certificates.check.likelihood_blocks import Leaf, Sample
from polypick.certificates.export.typeset import decimal, display, proposition, table

_SCALES = {
    "ranks": r"pseudo-observations $(u,v)$, and write $x=-\log u$ and $y=-\log v$",
    "uniform": r"uniform values $(u,v)$, and write $x=-\log u$ and $y=-\log v$",
    "frechet": r"unit Fr\'echet values, and write $x$ and $y$ for their reciprocals",
}


def sample_latex(sample: Sample) -> str:
    """Return the sentence that introduces the data, and names each row's x and y."""
    return f"Take the certificate's ${len(sample.rows)}$ pairs of {_SCALES[sample.margins]}."


def bounds_latex(upper: str, lower: str, member: str) -> str:
    """Return the end of a sentence on a set of members: none passes one bound, one reaches one."""
    above, reached = display(f"L>{decimal(upper)}"), display(rf"L\ge{decimal(lower)}")
    return f"none has{above}{member} has{reached}"


def likelihood(proof: LikelihoodBound) -> str:
    """Return the bounds, and how the pieces and the basins of the certificate prove them."""
    degree, cover = proof.degree, proof.cover
    model = f"Pickands functions that are polynomials of degree at most ${degree}$"
    if proof.model == "submodel":
        model += f" and whose $A''$ has no negative Bernstein coefficient of degree ${degree - 2}$"
    setting = [
        sample_latex(proof.sample),
        "With $s=x+y$ and $t=y/s$, the copula's log-likelihood for a Pickands function $A$ is"
        + display(
            r"L=\sum\bigl\{s-sA(t)+\log g\bigr\}",
            r"g=\{A(t)-tA'(t)\}\{A(t)+(1-t)A'(t)\}+t(1-t)A''(t)/s",
        ),
    ]
    member = "The certificate's member"
    claim = f"Among the {model}, {bounds_latex(proof.upper, proof.lower, member)}"
    count = sum(isinstance(node, Leaf) for node in cover.tree)
    pieces = f"cuts it by planes into ${count}$ pieces" if count > 1 else "takes it as one piece"
    steps = [
        "That member's coefficients, by rising powers of $t$, are"
        + table([("", proof.A.coefficients)])
        + "Exact arithmetic shows that it is in the model, and ball arithmetic encloses its value.",
        r"Let $c$ hold the coefficients of $A''$ in a basis, and $w=(1,c)$. Each $g$ is a "
        r"quadratic form in $w$, and $\log g\le\log\gamma+g/\gamma-1$ for every $\gamma>0$. So a "
        r"choice of $\gamma$ for each row gives a quadratic form $q(w)\ge L$. The model lies in a "
        rf"polyhedron, and the certificate {pieces}. On a piece with the faces $f_k\cdot w\ge0$, "
        r"weights $\mu_{kl}\ge0$ give"
        + display(r"L\le q(w)+\sum_{k\le l}\mu_{kl}\,(f_k\cdot w)(f_l\cdot w)")
        + r"The certificate fixes $\gamma$ and $\mu$ on each piece. Elimination in ball "
        "arithmetic shows that the bound, less the right side, is a positive definite form in $w$"
        + (", except that the following sets are treated apart." if cover.basins else "."),
    ]
    if cover.basins:
        many = "one ellipsoid" if len(cover.basins) == 1 else f"${len(cover.basins)}$ ellipsoids"
        steps.append(
            rf"The certificate has {many} $c=c_0+Be$, $|e|\le1$. A piece may add to its right side "
            "a nonnegative multiple of $|e|^2-1$, which is negative only inside an ellipsoid. "
            r"There each row has $g=\gamma(1+z)$, where $\gamma$ is its value at $c_0$ and "
            r"$z\le\xi$ for a known $\xi\ge0$, so that"
            + display(r"\log(1+z)\le z-z^2/(2+2\xi)")
            + "Together with multiples of the constraints, this gives a quadratic form in $(1,e)$ "
            "that is at least $L$ on the ellipsoid's members, and the same test shows that it "
            "stays below the bound."
        )
    return proposition(setting, claim, steps)
