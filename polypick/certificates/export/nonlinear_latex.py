"""Why no member of a model meets constraints that are not linear, in LaTeX."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq_mpoly

from polypick.certificates.check.cells.space import Space
from polypick.certificates.check.fields import Field
from polypick.certificates.check.statements.atoms import Atoms, Pair
from polypick.certificates.check.statements.boxes import Boxes
from polypick.certificates.check.statements.curves import polynomial_term
from polypick.certificates.check.statements.linear import Constraint
from polypick.certificates.check.statements.numbers import fraction
from polypick.certificates.check.statements.proof import leaves, sides_of
from polypick.certificates.check.terms import Term, substituted
from polypick.certificates.export.linear_latex import linear
from polypick.certificates.export.statement_notation import Notation, in_a_row, listed
from polypick.certificates.export.typeset import display, exact

_MOST_BOXES, _MOST_PAIRS, _LONGEST = 12, 6, 700
_SHARES = (
    r"Since $1/2\le A\le1$, Kendall's tau lies between $\tau_2/2$ and $\tau_2$, and Spearman's rho "
    r"between $3\tau_2/4$ and $7\tau_2/6$, where $\tau_2=4\int_0^1(1-A)$. "
)
_TANGENTS = (
    r"Where $|h-h_0|\le\delta$, each is also within $\delta^2/6$ of its tangent at $h_0$, which is "
    "enclosed in ball arithmetic. "
)
_LAWS = (
    r"With atoms added at $0$ and $1$, $\mu/2$ is a law on $[0,1]$ with mean $1/2$. By Richter's "
    "theorem, a law with finitely many atoms has the same functionals. Such laws on those atoms "
    "form a polytope, and a convex function is greatest at a vertex. There %s the law has the "
    r"atoms $a\le1/2$ and $b>1/2$, with the masses $(b-1/2)/(b-a)$ and $(1/2-a)/(b-a)$."
)
_SUBMODEL = (
    "These members form a polytope, and a convex function is greatest at a vertex. There %s it is "
    "a vertex of the submodel, where $h$ has at most two Bernstein coefficients other than $0$."
)
_OPEN = r" As $F$ is strictly convex in $x$, $F\le0$ is enough at an end that $x$ does not reach."


def boxes(notation: Notation, case: Sequence[Constraint], block: Field) -> list[str]:
    """Return the cases of a tree of boxes, or say what the certificate holds if they are many."""
    subject = notation.subject.helped
    own, tree = notation.helped(), Boxes(subject.setting, case)
    found = list(leaves(subject, tree, block))
    text = _SHARES * bool(tree.measures) + _TANGENTS * (len(tree.axes) > len(tree.forms))
    for x in tree.constants:
        text += f"Ball arithmetic puts ${own.term(x)}$ between two close rationals. "
    if tree.axes:
        axes = [f"${own.term(x)}$" for x in tree.forms]
        axes += ["the Bernstein coefficients of $h$"] * (len(tree.axes) > len(tree.forms))
        text += (
            f"Cut the values of {listed(axes)} into ${len(found)}$ closed boxes. On a bounded box, "
            "a polynomial lies below any plane that lies above its Bernstein control points. "
        )
    if found[_MOST_BOXES:]:
        return [
            text + "This gives linear constraints on each box. The certificate lists the boxes, "
            "which are too many to print, with multipliers that show each to be impossible."
        ]
    paragraphs = [text + "This gives linear constraints."]
    for i, leaf in enumerate(found, 1):
        where = tree.inside(leaf.box)[len(tree.linear) :]
        opening = rf"\emph{{Box {i}.}} Let" + in_a_row(map(own.constraint, where)) if where else ""
        first, *rest = linear(own, leaf.implied, leaf.proof)
        paragraphs += [opening + first, *rest]
    return paragraphs


def atoms(notation: Notation, case: Sequence[Constraint], block: Field) -> list[str]:
    """Return the reduction to two atoms, and the polynomial inequalities that it leaves."""
    own, parts = Atoms(notation.subject.setting, case), list(sides_of(block))
    sides, is_all = [side for side, *_ in parts], notation.model.name == "all"
    ends, signs = (
        [notation.term(x.end) for x in sides],
        ["<" if x.is_open else r"\le " for x in sides],
    )
    interval = f"${'x'.join(signs).join(ends)}$"
    inside = f" for {interval}" * bool(sides)
    paragraphs = [
        f"Write $x={notation.term(own.x)}$ and"
        + display(f"F = {notation.term(own.curve.constraint.term)}")
        + rf"Its second derivative in $x$ is not negative{inside}, so $F$ is convex in $\mu$. "
        + "We show below that $x$ is in that interval, and keep to the members in its closure. "
        * bool(sides)
        + (_LAWS if is_all else _SUBMODEL) % ("$x$ is at an end, or" * bool(sides))
        + _OPEN * any(x.is_open for x in sides)
    ]
    for (side, beyond, wall), x in zip(parts, ends, strict=True):
        op = ([r"\le ", r"\ge "] if side.is_open else ["<", ">"])[side.way > 0]
        level = " and $F>0$" if own.wall(side)[-1].strict else r" and $F\ge0$"
        for supposed, rows, proof in (
            (f"$x{op}{x}$", own.beyond(side), beyond),
            (f"$x={x}${level}", own.wall(side), wall),
        ):
            first, *rest = linear(notation, rows, proof)
            paragraphs += [rf"\emph{{Suppose that}} {supposed}. {first}", *rest]
    sign = r"\le" if own.curve.constraint.strict else "<"
    if not is_all:
        where = f" with {interval}" * bool(sides)
        return [
            *paragraphs,
            f"Exact arithmetic shows that $F{sign}0$ at each such vertex{where}, a contradiction.",
        ]
    pairs = list(own.pairs())
    paragraphs.append(
        "For two atoms, $F$ is a rational function of $a$ and $b$"
        + f" on each of ${len(pairs)}$ pieces" * (len(pairs) > 1)
        + ". "
        + "".join(_two_atoms(notation, own, pair) for pair in pairs if not pairs[_MOST_PAIRS:])
        + f"A cylindrical decomposition shows exactly that $F{sign}0${inside}, a contradiction."
    )
    return paragraphs


def _two_atoms(notation: Notation, own: Atoms, pair: Pair) -> str:
    G = substituted(own.curve.constraint.term, pair.values)
    space = Space("ab", [G])

    def factored(p: fmpq_mpoly) -> Term:
        unit, factors = p.factor()
        terms = [(polynomial_term(f, space.symbols), Fraction(n)) for f, n in factors]
        start = [fraction(unit)] * (unit != 1 or not terms)
        return ("*", *start, *(("^", f, n) if n > 1 else f for f, n in terms))

    top, bottom = space.ratio(G, [])
    unit = bottom.factor()[0]
    ratio = (
        factored(top / unit)
        if bottom.is_constant()
        else ("/", factored(top / unit), factored(bottom / unit))
    )
    shown, where = notation.term(ratio), "$ and $".join(map(_chain, pair.where))
    return f"Where ${where}$, it is{display(f'F = {shown}')}" if len(shown) < _LONGEST else ""


def _chain(where: Any) -> str:
    _, (first, low, name), (second, _, high) = where
    signs = [x.replace("<=", r"\le ") for x in (first, second)]
    return f"{name}={exact(low)}" if low == high else exact(low) + name.join(signs) + exact(high)
