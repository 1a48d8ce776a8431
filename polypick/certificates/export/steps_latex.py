"""A checked step function of Lorentz degrees as a proposition in LaTeX."""

from __future__ import annotations

from polypick.certificates.check.blocks import UNIT
from polypick.certificates.check.cells.points import BITS
from polypick.certificates.check.cells.steps import Answer, Steps
from polypick.certificates.check.lorentz_steps import Root, StepsClaim
from polypick.certificates.check.terms import Term, substituted
from polypick.certificates.export.conditions import polynomial_term
from polypick.certificates.export.latex import LORENTZ
from polypick.certificates.export.latex_steps import bernstein_basis, ends, substitution, symbol
from polypick.certificates.export.term_latex import Typeset, term_latex
from polypick.certificates.export.typeset import decimal, display, exact, formula, proposition

_METHOD = (
    r"The Bernstein coefficients of $h$ at degree $m$ are "
    r"\[ {c}(k,m)=\sum_{{j\le k}} h_j\binom{{k}}{{j}}\Big/\binom{{m}}{{j}},\qquad 0\le k\le m, \] "
    "provided that $h_j=0$ for all $j>m$. Raising the degree keeps them nonnegative, so the "
    "Lorentz degree is the first $m$ for which these $h_j$ vanish and no ${c}(k,m)$ is negative. "
    "Each of those conditions is on the sign of a rational function of ${b}$, which changes only "
    "at the real roots of its numerator and denominator. A computation in exact and ball "
    r"arithmetic decides the conditions at these roots and between them, for $0\le m\le{K}$, and "
    "finds the stated steps."
)
_REST = (
    "A polynomial other than $0$ has a Lorentz degree exactly when it is positive on $(0,1)$ "
    "(Guillotte and Perron 2016, Theorem 4.4). As ${b}$ moves, the signs that $h$ takes there can "
    "change only where a divisor vanishes, or roots of $h$ meet each other or an end: at real "
    "roots of the values at $0$ and $1$, the discriminants and the resultants in ${t}$ of its "
    "irreducible factors. Isolating the roots of $h$ exactly, at each such ${b}$ and at one in "
    "each interval between them, gives the remaining cases."
)


def lorentz_steps(claim: StepsClaim) -> str:
    """Return the steps along the parameter's line, and the method that proves them."""
    question, span = claim.question, claim.question.span
    steps, x = Steps(question), symbol(span.variable)
    b = symbol(question.param)
    t, c = "s" if b == "t" else "t", "d" if b == "c" else "c"
    letter = r"\rho" if r"\rho" not in (b, x) else r"\sigma"
    shown, roots = [], list[str]()
    for stated in claim.breakpoints:
        shown.append(
            f"{letter}_{{{len(roots) + 1}}}" if isinstance(stated, Root) else exact(stated)
        )
        if isinstance(stated, Root):
            near = decimal(stated.points(steps.space)[0].coordinate(BITS).str(12, radius=False))
            root = rf"\text{{a root of }}\allowbreak {formula(stated.polynomial, b)}"
            roots.append(rf"{shown[-1]} \approx {near},\ \allowbreak {root}")
    words: dict[Answer, str] = {
        "above": rf"\text{{finite and above }}{question.up_to}",
        "infinite": r"\text{none, as there is a zero inside}",
        "negative": r"\text{none, as there is a negative value}",
        "undefined": r"\text{none, as a divisor is zero}",
    }
    rows = [
        (where or rf"\text{{all }}{b}") + rf"\colon\allowbreak\quad {words.get(answer, answer)}"
        for answer, where in claim.pieces(b, shown, r"\le")
    ]
    names: dict[str, Term] = {span.variable: Typeset(x), question.param: Typeset(b)}
    statement = (
        f"The Lorentz degree on $[{ends(span)}]$ of "
        + "the second derivative of " * question.second_derivative
        + display(f"f({x}) = {term_latex(substituted(question.f, names))}", end="")
        + f"depends on the real parameter ${b}$ as follows:{display(*rows)}"
        + (f"Here{display(*roots)}" if roots else "")
    )
    symbols = [*steps.space.symbols[:-2], Typeset(b), t]
    h, D = (polynomial_term(p, symbols) for p in (steps.h, steps.D))
    opening = "Differentiate twice. " * question.second_derivative
    opening += "" if span == UNIT else f"{substitution(span, t)}. "
    opening += rf"The polynomial is $h({t})=\sum_j h_j{t}^j$, with"
    opening += display(f"h({t}) = {term_latex(h if steps.D.is_one() else ('/', h, D))}")
    proof = [opening + _METHOD.format(b=b, c=c, K=question.up_to), _REST.format(b=b, t=t)]
    return proposition([bernstein_basis(span), LORENTZ], statement, proof)
