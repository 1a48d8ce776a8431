"""Why no member of a model meets linear constraints, in LaTeX: a line lies above a kernel."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

from flint import fmpq

from polypick.certificates.check.fields import Field
from polypick.certificates.check.statements.cones import Cone, Squares, Stretch
from polypick.certificates.check.statements.functionals import Functional
from polypick.certificates.check.statements.linear import Constraint, Row, Step
from polypick.certificates.check.statements.numbers import (
    ONE,
    ZERO,
    Matrix,
    Poly,
    Real,
    at,
    combined,
    derivative,
    dot,
    product,
    trimmed,
)
from polypick.certificates.check.statements.proof import Numbers, linear_steps
from polypick.certificates.export.statement_notation import (
    DOTS,
    MOST_ENTRIES,
    WEIGHTS,
    Notation,
    bracketed,
    in_a_row,
    listed,
)
from polypick.certificates.export.typeset import display, power

_GREATEST_FORM = 6
_MOST_PRINTED = 3000
_REPRESENTATION = (
    r"The Pickands functions are the functions \[A(t)=1-\int\min\{(1-t)w,\,t(1-w)\}\,d\mu(w),\] "
    r"where $\mu=A''$ is a measure on $(0,1)$ with $-A'(0)=\int(1-w)\,d\mu\le1$ and "
    r"$A'(1)=\int w\,d\mu\le1$ (Guillotte and Perron 2016, Theorem 3.1). "
)


def representation(notation: Notation) -> str:
    """Return the measures that the model allows, and each linear functional as an integral."""
    model = notation.model
    if model.name == "all":
        allowed = r"Write $\delta(w)$ for the unit mass at $w$. "
    elif model.name == "submodel":
        allowed = (
            r"In the submodel, $d\mu=h\,dw$, where $h$ is a combination with nonnegative "
            rf"coefficients of the $b_k(w)=\binom{{{model.m}}}{{k}}w^k(1-w)^{{{model.m}-k}}$. "
        )
    else:
        forms = [
            rf"${weight}P(w)^2$ with $\deg P\le{size - 1}$"
            for weight, size in zip(WEIGHTS[model.m % 2], model.sizes, strict=True)
            if size
        ]
        allowed = (
            r"In the full model, $d\mu=h\,dw$, where $h$ is nonnegative on $[0,1]$. By Luk\'acs's "
            f"theorem, $h$ is a sum of terms {listed(forms)}. "
        )
    pairs = list(zip(model.functionals, model.start, strict=True))[2:]
    integrals = [_integral(notation, f, start) for f, start in pairs if f.kind != "h"]
    return _REPRESENTATION + allowed + ("Hence" + display(*integrals) if integrals else "")


def _integral(notation: Notation, f: Functional, start: fmpq) -> str:
    if f.kind == "A'":
        kernel = rf"\bigl(w-\mathbf{{1}}\{{w>{notation.number(f.point)}\}}\bigr)"
    elif f.point is None:
        kernel = bracketed(notation.polynomial(f.kernel(ZERO).coeffs()))
    else:
        left, right = (1 - f.point, f.point) if f.kind == "A" else (ONE, ONE)
        sides = (
            notation.sum([(left, "w")]),
            "1-w" if right == 1 else notation.sum([(right, "(1-w)")]),
        )
        kernel = r"\min\Bigl\{{{},\,{}\Bigr\}}".format(*sides)
    parts = [(start, ""), (-ONE if f.kind == "A" else ONE, rf"\int {kernel}\,d\mu(w)")]
    return f"{notation.functional(f)} = {notation.sum(parts)}"


def linear(notation: Notation, case: Sequence[Constraint], block: Field) -> list[str]:
    """Return the paragraphs that lead from the constraints of a case to a contradiction."""
    field, steps = block.keys("route", "field", "steps")[1:]
    known = Numbers.parse(field)
    return impossible(notation, linear_steps(steps, known), notation.subject.rows(case, known))


def impossible(notation: Notation, steps: Sequence[Step], rows: Sequence[Row]) -> list[str]:
    """Return the paragraphs that show that no member meets the rows."""
    setting, model = notation.subject.setting, notation.model
    names = list(map(notation.functional, model.functionals))
    constraints = [
        f"g_{{{i}}} = "
        + notation.sum(
            [
                (row.constant - dot(row.slopes, model.start), ""),
                *zip(row.slopes, names, strict=True),
            ]
        )
        + (" > 0" if row.strict else r" \ge 0")
        for i, row in enumerate(rows, 1)
    ]
    paragraphs, cone = (
        ["With the bounds on the end slopes, this gives" + in_a_row(constraints)],
        setting.cone,
    )
    for step in steps:
        face = setting.after(step, rows, cone)
        paragraphs.append(_step(notation, step, rows, cone, face))
        if face is None:
            break
        if not any(cone := face):
            i, row = next(
                x
                for x in enumerate(rows, 1)
                if x[1].constant < 0 or (x[1].strict and x[1].constant == 0)
            )
            value = f"g_{{{i}}}={notation.number(row.constant)}"
            paragraphs[-1] += f" Then $A=1$ and ${value}$, which is a contradiction."
            break
    return paragraphs


def _step(
    notation: Notation, step: Step, rows: Sequence[Row], cone: Cone, face: Cone | None
) -> str:
    y, is_all = step.multipliers, notation.model.name == "all"
    constant = dot(y, (row.constant for row in rows))
    slack = [-x for x in combined(y, [row.slopes for row in rows])]
    total = notation.sum((x, f"g_{{{i}}}") for i, x in enumerate(y, 1))
    loss = r"\int s\,d\mu" if is_all else "S(h)"
    text = "Consider" + display(f"G = {total} = {notation.sum([(constant, ''), (-ONE, loss)])}")
    if is_all:
        line = notation.sum([(y[0], "(1-w)"), (y[1], "w")])
        text += (
            rf"Here $s=\ell-K$, where the line $\ell(w)={line}$ comes from $g_1$ and "
            r"$g_2$, and the "
            r"kernel $K$ from the other terms. The line is nowhere below the kernel"
            + (":" if cone is notation.subject.setting.cone else r" where $\mu$ can have mass:")
            + _atoms(notation, slack, step.zeros, cone)
        )
    else:
        text += "Here $S$ is linear in $h$, by the formulas above. "
        text += (_forms if cone.squares else _vertices)(notation, slack, cone)
    text += rf"So ${loss}\ge0$"
    if face is not None:
        return rf"{text}. As $G\ge0$, it is $0$. Therefore {_face(notation, face)}."
    if constant < 0:
        return rf"{text} and $G<0$. But no term of $G$ is negative, which is a contradiction."
    place = next(i for i, row in enumerate(rows) if row.strict and y[i] > 0) + 1
    return rf"{text} and $G\le0$. But $g_{{{place}}}>0$ gives $G>0$, which is a contradiction."


def _face(notation: Notation, face: Cone) -> str:
    if not any(face):
        return r"$\mu=0$"
    if notation.model.name == "all":
        parts = [rf"\Bigl\{{{notation.numbers(x.shape for x in face.rays)}\Bigr\}}"] * bool(
            face.rays
        )
        parts += [bracketed(notation.numbers(x[:2])) for x in face.stretches]
        return r"$\mu$ has all its mass in $" + r"\cup".join(parts) + "$"
    if notation.model.name == "submodel":
        return f"$h$ uses only the $b_k$ with $k={notation.numbers(x.shape for x in face.rays)}$"
    spans = []
    for x in face.squares:
        basis = listed([f"${notation.polynomial(P)}$" for P in x.basis or ()])
        span = f"the span of {basis}" if len(basis) < _MOST_PRINTED else "the kernel of its form"
        spans.append(f"${WEIGHTS[notation.model.m % 2][x.weight]}P^2$ with $P$ in {span}")
    return f"$h$ has only terms {listed(spans)}"


def _atoms(notation: Notation, slack: Sequence[Real], zeros: Sequence[Real], cone: Cone) -> str:
    ends = [end for x in cone.stretches for end in x[:2]]
    lines = [
        f"s{bracketed(notation.number(ray.shape))} = {notation.valued(dot(slack, ray.z))}"
        for ray in cone.rays
        if ray.shape not in ends
    ]
    reasons = ""
    for stretch in cone.stretches:
        shown, reason = _factored(notation, combined(slack, stretch.kernels), zeros, stretch)
        where = rf"\Bigl[{notation.numbers(stretch[:2])}\Bigr]"
        lines.append(rf"s(w) = {shown} \quad\text{{on }} {where}")
        reasons += f"On ${where}$ the last factor {reason}. " * bool(reason)
    return display(*lines) + reasons


def _factored(
    notation: Notation, p: Poly, zeros: Sequence[Real], stretch: Stretch
) -> tuple[str, str]:
    """Return p as a product of factors that are not negative, and why the last one is not."""
    (low, high, _), p, factors = stretch, trimmed(p), ""
    if not p:
        return "0", ""
    inner = [[-w, ONE] for w in zeros if low < w < high]
    for factor in [-low, ONE], [high, -ONE], *inner:
        times = 0
        while not (division := _divided(p, factor))[1]:
            p, times = division[0], times + 1
        parts = [(factor[1], "w"), (factor[0], "")][:: 1 if factor[1] > 0 else -1]
        factors += power("w" if factor[0] == 0 else bracketed(notation.sum(parts)), times)
    common, rest = p, derivative(p)
    while rest:
        common, rest = rest, _divided(common, rest)[1]
    common = [c / common[-1] for c in common]
    if common[1:] and not (division := _divided(p, product(common, common)))[1]:
        p, factors = division[0], factors + bracketed(notation.polynomial(common)) + "^2"
    if not p[1:]:
        return notation.sum([(p[0], factors)]), ""
    shown = notation.polynomial(p)
    return factors + bracketed(shown) if factors else shown, _reason(notation, p, low, high)


def _reason(notation: Notation, p: Poly, low: fmpq, high: fmpq) -> str:
    n, local = len(p) - 1, list[Real]()
    for c in reversed(p):
        local = combined([ONE, c], [product(local, [low, high - low]), [ONE]])
    bernstein = [
        dot(local, (fmpq(comb(k, j), comb(n, j)) for j in range(k + 1))) for k in range(n + 1)
    ]
    if n == 1:
        return (
            "is linear, with the values "
            f"${notation.numbers(at(p, x) for x in (low, high))}$ at the ends"
        )
    if n == 2 and (discriminant := p[1] * p[1] - 4 * p[0] * p[2]) < 0:
        return f"is positive, since its discriminant is ${notation.valued(discriminant)}$"
    if min(bernstein) >= 0:
        return f"has the nonnegative Bernstein coefficients ${notation.numbers(bernstein)}$"
    return "is not negative, as Sturm's theorem shows in exact arithmetic"


def _divided(p: Poly, q: Poly) -> tuple[Poly, Poly]:
    quotient: Poly = []
    while len(p) >= len(q):
        term = [ZERO] * (len(p) - len(q)) + [p[-1] / q[-1]]
        quotient = combined([ONE, ONE], [quotient, term])
        p = trimmed(combined([ONE, -ONE], [p, product(term, q)]))
    return quotient, p


def _vertices(notation: Notation, slack: Sequence[Real], cone: Cone) -> str:
    values = {ray.shape: dot(slack, ray.z) for ray in cone.rays}
    if len(values) > MOST_ENTRIES:
        k = min(values, key=values.__getitem__)
        return (
            f"The ${len(values)}$ values $S(b_k)$ are too many to print. In exact arithmetic, the "
            f"least of them is $S(b_{{{k}}})={notation.valued(values[k])}$. "
        )
    shown = in_a_row(f"S(b_{{{k}}})={notation.valued(x)}" for k, x in values.items())
    return f"It is not negative on any $b_k$ that $h$ can use:{shown}"


def _forms(notation: Notation, slack: Sequence[Real], cone: Cone) -> str:
    model = notation.model
    moments = combined(slack, model.moments)
    if max(x.size for x in cone.squares) <= _GREATEST_FORM:
        shown = [_form(notation, x, model.gram(x, moments)) for x in cone.squares]
        if len(text := "".join(shown)) < _MOST_PRINTED and DOTS not in text:
            names = rf"\bigl(S(w^j)\bigr)_{{j=0}}^{{{model.m}}}"
            listing = f"{names} = {bracketed(notation.numbers(moments))}"
            return f"Its moments are{display(listing)}They make a matrix for each weight. {text}"
    sizes = listed([f"${x.size if x.basis is None else len(x.basis)}$" for x in cone.squares])
    return (
        r"For each weight $v$, $S(vP^2)$ is a quadratic form in $P$, whose matrix in the powers of "
        rf"$w$ is $\bigl(S(vw^{{i+j}})\bigr)$. On the $P$ that $h$ can use, the sizes "
        rf"are {sizes}, and "
        "the entries are too long to print. Elimination, in exact or in ball "
        "arithmetic, shows that "
        "each form is positive semidefinite. "
    )


def _form(notation: Notation, squares: Squares, matrix: Matrix) -> str:
    """Return the quadratic form of one weight as a sum of squares."""
    letters = [f"p_{{{j}}}" for j in range(len(matrix))]
    powers = [power("w", j) for j in range(squares.size)]
    if squares.basis is not None:
        powers = [bracketed(notation.polynomial(P)) for P in squares.basis]
    parts = []
    for j, _ in enumerate(letters):
        if (pivot := matrix[j][j]) != 0:
            row = [x / pivot for x in matrix[j]]
            inside = notation.sum(zip(row, letters, strict=True))
            parts.append((pivot, (inside if inside in letters else bracketed(inside)) + "^2"))
            matrix = [combined([ONE, -each[j]], [each, row]) for each in matrix]
    P = " + ".join(map(str.__add__, letters, powers))
    weight = WEIGHTS[notation.model.m % 2][squares.weight]
    return f"For $P={P}$, completing squares gives" + display(
        rf"S\bigl({weight}P^2\bigr) = {notation.sum(parts)}"
    )
