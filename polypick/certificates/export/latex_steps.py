"""The argument of each proof block, in LaTeX. Each speaks of a polynomial called h."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from math import comb, lcm, perm

from polypick.certificates.check.blocks import (
    UNIT,
    Elevation,
    Nonnegative,
    Span,
    Witness,
    Zero,
    range_multiples,
)
from polypick.certificates.check.polynomial import Polynomial
from polypick.certificates.export.term_latex import term_latex
from polypick.certificates.export.typeset import (
    brief,
    display,
    exact,
    formula,
    in_text,
    power,
    table,
)

# Up to this degree, a list of all the coefficients is easier to check than the ranges.
_LISTED_DEGREE = 40

BERNSTEIN = (
    r"The Bernstein coefficients of a polynomial at degree $m$ are its coordinates in the basis "
    r"$\binom{m}{k}t^k(1-t)^{m-k}$, $0\le k\le m$."
)


def symbol(name: str) -> str:
    """Return the user's variable, in another face if a statement uses that letter too."""
    return rf"\mathsf{{{name}}}" if name in {*"fhjkmPQ"} else term_latex(name)


def ends(span: Span) -> str:
    """Return the ends of an interval, for brackets to go around."""
    return f"{exact(span.low)},{exact(span.high)}"


def bernstein_basis(span: Span) -> str:
    """Return the definition of Bernstein coefficients on an interval, in its variable."""
    x, low, high = symbol(span.variable), span.low, span.high
    if span.is_unit:
        return BERNSTEIN.replace("t^k(1-t)", f"{x}^k(1-{x})")
    rising = f"({x}{'+' if low < 0 else '-'}{exact(abs(low))})" if low else x
    width = exact(high - low)
    scale = "" if width == "1" else f"/{width if width.isdigit() else f'({width})'}^m"
    basis = rf"\binom{{m}}{{k}}{rising}^k({exact(high)}-{x})^{{m-k}}{scale}"
    return (
        f"The Bernstein coefficients of a polynomial on $[{ends(span)}]$ at degree $m$ are its "
        rf"coordinates in the basis ${basis}$, $0\le k\le m$."
    )


def substitution(span: Span, t: str = "t") -> str:
    """Return the words that take a variable and its interval to t and [0, 1]."""
    x = symbol(span.variable)
    if span.is_unit:
        return f"Write ${t}$ for ${x}$"
    line = formula(Polynomial((0, 1)).rescaled(span.low, span.high), t)
    return f"Put ${line}$ in place of ${x}$, which takes the basis to that of $[0,1]$"


def negative_step(block: Witness) -> str:
    """Return the proof that h has a negative value."""
    return "Substitution gives" + display(f"h({exact(block.t)}) = {exact(block.value)} < 0")


def nonnegative_step(block: Nonnegative) -> str:
    """Return the proof that h ≥ 0 on [0, 1]."""
    square, rest = block.square, block.rest
    if square.is_zero or rest.is_zero:
        return "The polynomial $h$ is zero, and so nonnegative."
    name, opening = "h", ""
    if square.coefficients != [1]:
        name = "g"
        opening = "Expanding shows that $h=s^2g$, where" + display(
            f"s(t) = {formula(square)}", f"g(t) = {formula(rest)}"
        )
    if rest.degree == 0:
        return opening + rf"As ${name}$ is a positive constant, $h\ge0$ on $[0,1]$."
    rows = [
        (rf"[{exact(low)},\allowbreak {exact(high)}]", bernstein_on(rest, low, high))
        for low, high in pairwise(block.ends)
    ]
    return (
        rf"{opening}Let $n={rest.degree}$. On an interval $[u,v]$, write "
        rf"\[ {name}\bigl(u+(v-u)x\bigr)=\sum_{{j=0}}^n a_jx^j"
        r"=\sum_{i=0}^n\beta_i\binom{n}{i}x^i(1-x)^{n-i},\qquad "
        r"\beta_i=\sum_{j=0}^i a_j\binom{i}{j}\Big/\binom{n}{j}. \] "
        rf"If no $\beta_i$ is negative, then ${name}\ge0$ on $[u,v]$. "
        r"The values of $\beta_0,\dots,\beta_n$ are, "
        + ("on intervals that cover $[0,1]$:" if len(rows) > 1 else "on the whole interval:")
        + table(rows)
        + r"None is negative, so $h\ge0$ on $[0,1]$."
    )


def zero_step(block: Zero, span: Span = UNIT) -> str:
    """Return the proof that h has a zero inside its interval, and so no Lorentz degree."""
    low, high, x = block.low, block.high, symbol(span.variable)
    if low == high:
        zero = "Substitution gives" + display(f"h({exact(low)}) = 0")
    else:
        factor, cofactor = block.factor, block.cofactor
        zero = (
            r"Expanding shows that $h=f\tilde f$, where"
            + display(f"f({x}) = {formula(factor, x)}", rf"\tilde f({x}) = {formula(cofactor, x)}")
            + "Substitution gives"
            + display(*(f"f({exact(t)}) = {brief(factor(t))}" for t in (low, high)))
            + "By the intermediate value theorem, $f$ has a zero between these two points. "
        )
    return zero + (
        f"So $h$ has a zero in $({ends(span)})$. Every Bernstein basis polynomial is positive "
        "there, and $h$ is not the zero polynomial, so $h$ has a negative Bernstein coefficient at "
        "every degree."
    )


def elevation_step(block: Elevation) -> str:
    """Return the proof that h first has no negative coefficient at the block's degree."""
    q, a, b, top = block.core, block.at_0, block.at_1, block.top
    name, opening = "h", ""
    if a or b:
        name = "q"
        opening = (
            f"Expanding shows that $h(t)={power('t', a)}{power('(1-t)', b)}q(t)$, where"
            + display(f"q(t) = {formula(q)}")
            + f"The Bernstein coefficients of $h$ at degree $m+{a + b}$ are therefore zeros and "
            "positive multiples of those of $q$ at degree $m$. "
        )
    opening += (
        rf"Write ${name}(t)=\sum_j {name}_jt^j$. Its Bernstein coefficients at degree $m$ are "
        rf"\[ c(k,m)=\sum_{{j=0}}^{{{q.degree}}} {name}_j\binom{{k}}{{j}}\Big/\binom{{m}}{{j}},"
        r"\qquad 0\le k\le m. \] "
        f"Let $M={in_text(top)}$. "
    )
    if top <= _LISTED_DEGREE:
        listed = [coefficient(q, k, top) for k in range(top + 1)]
        enough = "In the order of $k$, the values of $c(k,M)$ are" + table([("", listed)])
        enough += "None is negative. "
    else:
        enough = _ranges(block)
    enough += f"So $h$ has no negative Bernstein coefficient at degree ${in_text(block.degree)}$."
    return f"{opening}{enough}\n\n{_minimality(block)}"


def _ranges(block: Elevation) -> str:
    q = block.core
    labels = (rf"{exact(low)}\le k\le {exact(high)}" for low, high in block.ranges)
    rows = zip(labels, bernstein_on_ranges(q, block.top, block.ranges), strict=True)
    return (
        r"Consider a range of indices $u\le k\le u+w$, and let "
        rf"$n=\min({q.degree},w)$. As $c(k,M)$ is a polynomial in $k$ of degree at most "
        rf"${q.degree}$, Newton's formula gives, for $x=0,\dots,w$, "
        r"\[ c(u+x,M)=\sum_{j=0}^n d_j\binom{x}{j},\qquad "
        r"d_j=\sum_{i=0}^j(-1)^{j-i}\binom{j}{i}c(u+i,M). \] "
        r"By Vandermonde's identity, "
        r"\[ \binom{x}{j}=\binom{w}{j}\sum_{i=0}^n p_i\binom{i}{j}\Big/\binom{n}{j},\qquad "
        r"p_i=\binom{x}{i}\binom{w-x}{n-i}\Big/\binom{w}{n}\ge0. \] "
        r"Hence \[ c(u+x,M)=\sum_{i=0}^n b_ip_i,\qquad "
        r"b_i=\sum_{j=0}^i d_j\binom{w}{j}\binom{i}{j}\Big/\binom{n}{j}, \] "
        r"and $c(k,M)\ge0$ on the range if no $b_i$ is negative. The values of $b_0,\dots,b_n$ "
        r"are, on ranges that cover $0\le k\le M$:" + table(rows) + "None is negative. "
    )


def _minimality(block: Elevation) -> str:
    if (k := block.negative_index) is None:
        return "This is the degree of $h$ itself, so no lower degree is possible."
    value = coefficient(block.core, k, block.top - 1)
    return (
        "One degree lower there is a negative coefficient:"
        + display(rf"c({exact(k)},\allowbreak M-1) = {brief(value)} < 0")
        + "The coefficients at one degree are convex combinations of those at the degree before, "
        "so $h$ has a negative coefficient at every lower degree too."
    )


def coefficient(q: Polynomial, k: int, degree: int) -> Fraction:
    """Return Bernstein coefficient k of q at a degree of any size."""
    return bernstein_on_ranges(q, degree, [(k, k)])[0][0]


def bernstein_on(p: Polynomial, low: Fraction, high: Fraction) -> list[Fraction]:
    """Return the Bernstein coefficients of p on [low, high]."""
    scale = p.denominator * lcm(low.denominator, high.denominator) ** p.degree
    return _without_binomials(p.bernstein_multiples(low, high), scale)


def bernstein_on_ranges(
    q: Polynomial, degree: int, ranges: Iterable[tuple[int, int]]
) -> list[list[Fraction]]:
    """Return for each range the numbers of which q's coefficients there are convex combinations."""
    scale = q.denominator * perm(degree, q.degree)
    return [_without_binomials(row, scale) for row in range_multiples(q, degree, ranges)]


def _without_binomials(multiples: list[int], scale: int) -> list[Fraction]:
    n = len(multiples) - 1
    return [Fraction(value, scale * comb(n, i)) for i, value in enumerate(multiples)]
