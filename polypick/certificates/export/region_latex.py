"""A checked region as a proposition in LaTeX, with its boundary polynomials and its method."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from polypick.certificates.check.cells.decomposition import Cell
from polypick.certificates.check.cells.family import Family
from polypick.certificates.check.cells.points import Poly
from polypick.certificates.check.cells.space import Space
from polypick.certificates.check.region import RegionClaim
from polypick.certificates.check.terms import TRUE
from polypick.certificates.export.conditions import chained, polynomial_term
from polypick.certificates.export.latex_steps import BERNSTEIN
from polypick.certificates.export.term_latex import term_latex
from polypick.certificates.export.typeset import display, exact, proposition

# A polynomial with more digits than this is named by its size; the text says how to compute it.
_PRINTED_DIGITS = 1500
_JOIN = r"\ \allowbreak\text{{{}}}\ \allowbreak "
_PICKANDS = (
    r"A Pickands function is a convex function $A$ on $[0,1]$ with $\max(t,1-t)\le A(t)\le1$."
)
_SUBMODEL = (
    "The submodel of degree $m$ consists of the Pickands polynomials of degree at most $m$ whose "
    "second derivative has no negative Bernstein coefficient at degree $m-2$."
)
_DIVISORS = (
    "Parameters that make a divisor zero for all $t$ are left out. At any others, the formula is "
    r"taken in lowest terms, and must have no pole in $[0,1]$."
)
_ENDS = (
    r"A convex function lies below its chords and above its tangents. So $A$ is a Pickands "
    r"function exactly when $A(0)=A(1)=1$, $A'(0)\ge-1$, $A'(1)\le1$ and $A''\ge0$ on $[0,1]$. "
)
_CELLS = (
    "Lazard's projection of these polynomials, and of those in the statement, cuts the space of "
    r"the parameters into finitely many connected cells (McCallum, Parusi\'nski and Paunescu 2019, "
    "Theorem 5.1). On each cell, all of them keep their signs{roots}. So neither the property nor "
    "the truth of the stated conditions changes within a cell. A computation in exact arithmetic "
    "decides both at one point, with algebraic coordinates, of every cell, the lower-dimensional "
    "ones included. It finds that {outcome}."
)


def region(claim: RegionClaim) -> str:
    """Return the proof of a region: piece by piece for one parameter, and in outline for more."""
    space = Space(claim.names, [claim.A, claim.conditions])
    family = Family(space, claim.A, claim.nonnegative, claim.degree)
    steps = [_reduction(claim, space, family) + _boundary(space)]
    if len(claim.names) == 1:
        steps.append(_pieces(claim, space, family))
    else:
        roots = r", and the roots in $[0,1]$ of $h$ and $D$ keep their number and order"
        outcome = "they agree" if claim.is_exact else "the conditions imply the property"
        steps.append(_CELLS.format(roots=roots * (claim.degree is None), outcome=outcome))
    definitions = [] if claim.nonnegative else [_PICKANDS]
    if claim.degree is not None:
        definitions += [BERNSTEIN] if claim.nonnegative else [BERNSTEIN, _SUBMODEL]
    if family.divides:
        definitions.append(_DIVISORS)
    return proposition(definitions, _statement(claim), steps)


def _statement(claim: RegionClaim) -> str:
    names = f"${', '.join(map(term_latex, claim.names))}$"
    function = display(f"{'f' if claim.nonnegative else 'A'}(t) = {term_latex(claim.A)}", end="")
    start = f"The function{function}{claim.predicate.replace('[0, 1]', '$[0,1]$')}"
    if claim.conditions == TRUE or (claim.conditions == ("false",) and claim.is_exact):
        return f"{start} for {'all' if claim.conditions == TRUE else 'no'} real {names}."
    extent = "exactly for the" if claim.is_exact else "for all"
    conditions = display(chained(claim.conditions, term_latex, _JOIN))
    return f"{start} {extent} real {names} with{conditions}"


def _reduction(claim: RegionClaim, space: Space, family: Family) -> str:
    """Return why the property depends only on the signs of certain polynomials."""
    has_poles = family.bottom.degrees()[-1] > 0
    subject = "f = h/D" if claim.nonnegative else f"A'' = h/D{'^3' * has_poles}"
    h, D = (_polynomial(p, space) for p in (family.h, family.bottom))
    text = ("" if claim.nonnegative else _ENDS) + f"Here ${subject}$, with"
    text += display(f"h = {h}", f"D = {D}")
    sources = ["the divisors"] * family.divides
    sources += [] if claim.nonnegative else ["the conditions on the values and slopes at the ends"]
    if claim.degree is None:
        text += (
            "As the parameters move, the sign of $hD$ on $[0,1]$ can change only where roots of "
            "$hD$ meet each other or an end. "
        )
        sources.append(
            "the values at $0$ and $1$, the discriminants and the resultants in $t$ of the "
            "irreducible factors of $hD$"
        )
    else:
        m = claim.degree if claim.nonnegative else max(claim.degree - 2, 0)
        sources.append(
            f"the coefficients of the function beyond $t^{{{claim.degree}}}$, the values of $hD$ "
            f"at the ends, and its Bernstein coefficients at degree ${m}$"
        )
    return f"{text}The boundary polynomials are the irreducible factors of: {'; '.join(sources)}. "


def _boundary(space: Space) -> str:
    rows = [f"p_{{{n}}} = {_polynomial(p, space)}" for n, (_, p) in enumerate(_moving(space), 1)]
    return f"They are{display(*rows)}" if rows else "None of these depends on a parameter."


def _moving(space: Space) -> list[tuple[int, Poly]]:
    first = space.origin.size
    return [(i, p) for i, p in enumerate(space.decomposition.factors) if any(p.degrees()[first:])]


def _polynomial(p: Poly, space: Space) -> str:
    if sum(2 + c.height_bits() * 3 // 10 for c in p.coeffs()) > _PRINTED_DIGITS:
        return rf"\text{{a polynomial of degree {p.total_degree()} with {len(p)} terms}}"
    return term_latex(polynomial_term(p, space.symbols))


def _pieces(claim: RegionClaim, space: Space, family: Family) -> str:
    """Return the verdict on each piece of the line."""
    name = term_latex(claim.names[0])
    [stack] = space.decomposition.cells(lambda cell: False)
    verdicts, roots = dict(family.verdicts(stack)), list(_roots(stack, space))
    ends = [r"-\infty", *(short for short, _ in roots), r"\infty"]
    rows = []
    for i, cell in enumerate(stack):
        if i % 2:
            place = f"{name} = {''.join(roots[i // 2])}"
        else:
            place = f"{ends[i // 2]} < {name} < {ends[i // 2 + 1]}"
            place += rf",\ \text{{tested at }} {{{_rational(cell)}}}"
        if verdicts[cell]:
            outcome = "holds"
        elif not family.needs(cell):
            outcome = "fails at $t=0$ or $1$" + " or by a coefficient" * (claim.degree is not None)
            outcome += ", or a divisor is zero" * family.divides
        else:
            outcome = (
                "fails, as $hD$ is negative somewhere" + " or there is a pole" * family.divides
            )
        rows.append(rf"{place}\colon\allowbreak\ \text{{{outcome}}}")
    return (
        "Their real roots cut the line into points and open intervals, on each of which the "
        "property is constant. Isolating the real roots of $hD$ exactly, at one value in each "
        f"piece, shows where it holds:{display(*rows)}The pieces where it holds "
        f"{'make up' if claim.is_exact else 'cover'} the stated set."
    )


def _roots(stack: list[Cell], space: Space) -> Iterator[tuple[str, str]]:
    """Yield a short name for each critical value, and what it stands for."""
    k = 0
    for cell in stack[1::2]:
        if cell.point.roots is None:
            yield _rational(cell), ""
        else:
            n, k = sum(i <= (cell.cut_by or 0) for i, _ in _moving(space)), k + 1
            digits, _, power = cell.point.coordinate(64).str(10, radius=False).partition("e")
            near = digits + (rf"\times10^{{{int(power)}}}" if power else "")
            yield rf"\rho_{{{k}}}", rf" \approx {near},\ \text{{a root of }} p_{{{n}}}"


def _rational(cell: Cell) -> str:
    return exact(Fraction(int(cell.point.value.p), int(cell.point.value.q)))
