"""The checked proof that a closed form is, or is not, a Pickands function, in LaTeX."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise

from flint import arb

from polypick.certificates.check.closed_form.balls import rational, working
from polypick.certificates.check.closed_form.proof import Case, Fails, Fault, Holds, Piece
from polypick.certificates.check.closed_form.quotient import Quotient
from polypick.certificates.check.closed_form.signs import Prover
from polypick.certificates.check.terms import TRUE, Term, subterms, variables
from polypick.certificates.export.conditions import chained
from polypick.certificates.export.latex import _PICKANDS
from polypick.certificates.export.region_latex import _JOIN
from polypick.certificates.export.sign_latex import Notation, product, ranges, reasons, tidy
from polypick.certificates.export.term_latex import term_latex
from polypick.certificates.export.typeset import display, exact, proposition

# In characters of LaTeX; a page holds about 2500.
_LONGEST_FORMULA = 1500
_LONGEST_REASONS = 2000
_LONGEST_CASES = 4000
_LONGEST_STATEMENT = 6000
_MOST_PIECES = 6
_MOST_LISTED = 20

_SYMBOLS = {
    "Phi": r"$\Phi$ is the standard normal distribution function.",
    "student": r"$T_\nu$ is Student's distribution function with $\nu$ degrees of freedom.",
    "betainc": "$I_x(a,b)$ is the regularised incomplete beta function.",
}
_LIMITS = (
    "At $0$ and $1$, and at isolated points where its formula has no value, $A$ is taken by its "
    "limit."
)
_CRITERION = (
    "A convex function lies below its chords and above its tangents. So it suffices that $A$ is "
    r"convex, with the limits $A(0+) = A(1-) = 1$, $A'(0+) \ge -1$ and $A'(1-) \le 1$."
)
_EXPANSION = (
    r" A sign holds \emph{by expansion} in some variables if, once each runs through its range as "
    r"$(l + hz)/(1+z)$, $l + z$, $h - z$ or $z - 1/z$ with a $z > 0$ of its own, and positive "
    "denominators are cleared, every coefficient of the polynomial in the $z$ has that sign or "
    "vanishes (not all, if the sign is strict). Here $l$ and $h$ are the finite ends of the range. "
    "Irrational parts are left as they stand, in the coefficients. "
    "The computer did these expansions."
)
_FOUND = (
    "\n\nThe checker of polypick computed this exactly, with ball arithmetic for the signs of "
    "irrational constants."
)
_COMPUTER = (
    "This proof is computer-assisted. The checker of polypick computed the derivatives, "
    "factorisations and limits exactly, and verified that $A$ is analytic on each open interval "
    "considered. It decided the signs of irrational constants in ball arithmetic, which bounds "
    "every rounding error."
)


def closed_form(proof: Holds | Fails) -> str:
    """Return the proposition and its proof. What is too long is left to the certificate."""
    used = {x[0] for y in (proof.A, proof.given) for x in subterms(y) if isinstance(x, tuple)}
    definitions = [_PICKANDS, _LIMITS, *(text for op, text in _SYMBOLS.items() if op in used)]
    subject, given = _subject(proof.A), chained(_turned(proof.given), term_latex, _JOIN)
    if isinstance(proof, Fails):
        values = [f"{term_latex(name)} = {term_latex(x)}" for name, x in proof.values.items()]
        where = f" for {', '.join(f'${x}$' for x in values)}" * bool(values)
        if len(where) > 80:
            where = f" for{display(*values, end=',' if proof.given != TRUE else '.')}"
        else:
            where += ", " if proof.given != TRUE else "."
        where += f"a choice that satisfies{display(given)}" * (proof.given != TRUE)
        return proposition(
            definitions, f"{subject}is not a Pickands function{where}", [_witness(proof)]
        )
    names = ", ".join(map(term_latex, proof.parameters))
    where = f" for all real ${names}$" * bool(names)
    where += "." if proof.given == TRUE else f" with{display(given)}"
    cases = _cases(proof)
    method = _COMPUTER + _EXPANSION * any("by expansion" in text for text in cases)
    statement = f"{subject}is a Pickands function{where}"
    return proposition(definitions, statement, [_CRITERION, *cases, method])


def _turned(condition: Term) -> Term:
    """Return conditions with ``0 <= a`` as ``a >= 0``, which `chained` joins to an upper bound."""
    match condition:
        case ("and" | "or") as op, *parts:
            return op, *map(_turned, parts)
        case ("<" | "<=") as op, Fraction() as low, x:
            return op.replace("<", ">"), x, low
    return condition


def _subject(A: Term) -> str:
    if len(shown := term_latex(A)) > _LONGEST_STATEMENT:
        return "The function $A$ of the certificate, whose formula is too long to print, "
    if not (isinstance(A, tuple) and A[0] == "piecewise"):
        return "The function" + display(f"A(t) = {shown}", end="")
    rows = [
        rf"A(t) = {term_latex(value)}$\quad "
        + ("otherwise${}" if where == TRUE else f"if ${term_latex(where)}")
        for value, where in zip(A[1::2], A[2::2], strict=True)
    ]
    return "The function given by the first line that applies in" + display(*rows, end="")


def _cases(proof: Holds) -> list[str]:
    """Return a paragraph for each group of cases that read alike, the widest cases first."""
    groups: dict[str, list[str]] = {}
    left: list[str] = []
    for case, pieces in sorted(proof.leaves(), key=lambda leaf: -len(leaf[0].domain)):
        label = _label(proof.prover(case.domain), case)
        text = _case(proof, case, pieces)
        fits = not groups or text in groups or len(text) + sum(map(len, groups)) <= _LONGEST_CASES
        (groups.setdefault(text, []) if fits else left).append(label)
    if list(groups.values()) == [[""]] and not left:
        return list(groups)
    paragraphs = ["The following cases cover all parameters that meet the conditions."]
    # With nothing left out, the largest group need not be listed.
    largest = max(groups, key=lambda text: len(groups[text]))
    other = largest if not left and len(groups) > 1 and groups[largest][3:] else None
    for number, text in enumerate(sorted(groups, key=lambda text: text == other), 1):
        opening = "Take any other such parameters. "
        if text != other:
            opening = f"Let{_listed(groups[text])}"
        paragraphs.append(rf"\emph{{Case {number}.}} {opening}{text}")
    if left:
        paragraphs.append(
            rf"\emph{{The rest.}} Let{_listed(left)}The computer verified the same conditions "
            "there, by the steps in the certificate."
        )
    return paragraphs


def _label(prover: Prover, case: Case) -> str:
    values = [("=", name, tidy(prover, prover.build(x))) for name, x in case.values.items()]
    domain = tuple(
        (name, tidy(prover, low) if low else None, tidy(prover, high) if high else None)
        for name, low, high in prover.cell
    )
    return ", ".join(f"${term_latex(x)}$" for x in [*ranges(domain), *values])


def _listed(labels: list[str]) -> str:
    if len(labels) > _MOST_LISTED:
        return f" the parameters be in one of {len(labels)} cases in the certificate. "
    if len(labels) == 1 and len(labels[0]) < 60:
        return f" {labels[0]}. "
    return display("{}$" + r";\quad or ".join(labels) + "${}")


def _case(proof: Holds, case: Case, pieces: list[Piece]) -> str:
    show = Notation(variables(proof.A) | variables(proof.given))
    branches = any(
        isinstance(x, tuple) and x[0] in ("min", "max", "abs") and "t" in variables(x)
        for x in subterms(proof.A)
    )
    shown = pieces[:_MOST_PIECES]
    parts = [_piece(each, show, branches or len(pieces) > 1) for each in shown]
    prover = proof.prover(case.domain)
    lines, why = [], []
    for left, right in pairwise(shown):
        rise = _limit(prover, right.slopes[0]) - _limit(prover, left.slopes[1])
        size = show(product(prover, rise))
        lines.append(f"{_rise(left.ends[1], show)} = {size}" + r" \ge 0" * (size != "0"))
        why += reasons(prover, rise, show)
    if lines:
        joins = f"Where these intervals meet, $A$ is continuous, and{display(*lines)}"
        parts.append(show.introduced(joins + _because(why)))
    if len(pieces) > len(shown):
        parts.append(
            rf"The computer verified $A'' \ge 0$ on the other {len(pieces) - len(shown)} "
            "intervals, which the certificate lists, and that $A$ is continuous and $A'$ does not "
            "fall at their ends. "
        )
    parts.append("So $A$ is convex. " * bool(lines))
    start, stop = _limit(prover, pieces[0].slopes[0]), _limit(prover, pieces[-1].slopes[1])
    first, last = (show(product(prover, x)) for x in (start, stop))
    why = reasons(prover, Quotient(1) + start, show) + reasons(prover, Quotient(1) - stop, show)
    slopes = display(
        f"A'(0+) = {first}" + r" \ge -1" * (first != "-1"),
        f"A'(1-) = {last}" + r" \le 1" * (last != "1"),
    )
    if len(first + last) < 30:
        slopes = f" $A'(0+) = {first}$ and $A'(1-) = {last}$"
        slopes += ", both in $[-1,1]$. " if {first, last} - {"-1", "0", "1"} else ". "
    ends = f"At the ends, $A(0+) = A(1-) = 1$,{slopes}{_because(why)}"
    return "".join(parts) + show.introduced(ends)


def _rise(point: Term, show: Notation) -> str:
    at = exact(point) if isinstance(point, Fraction) else show(point)
    at = f"({at})" if isinstance(point, tuple) and point[0] == "+" else at
    return f"A'({at}{{+}}) - A'({at}{{-}})"


def _limit(prover: Prover, slope: Term | int) -> Quotient:
    assert not isinstance(slope, int)
    x = prover.build(slope)
    return Quotient(prover.reduced(x.top), x.bottom)


def _piece(piece: Piece, show: Notation, with_formula: bool) -> str:
    prover = piece.prover
    second = prover.derivative(piece.slope)
    own, factors = tidy(prover, piece.A), product(prover, second)
    where = f"For ${show(('<', piece.ends[0], 't', piece.ends[1]))}$"
    if factors == 0:
        return show.introduced(f"{where}, $A(t) = {show(own)}$ and $A''(t) = 0$. ")
    if len(Notation(())(factors)) > _LONGEST_FORMULA:
        return show.introduced(
            f"{where}, $A''$ is too long to print. The computer factored it and proved "
            r"$A'' \ge 0$ by the steps in the certificate. "
        )
    lines = [f"A(t) = {show(own)}"] if with_formula else []
    formula = display(*lines, rf"A''(t) = {show(factors)} \ge 0")
    why = reasons(prover, second, Notation(()))
    # Names are given only for what is printed.
    why = why if _are_long(why) else reasons(prover, second, show)
    return show.introduced(f"{where},{formula}{_because(why)}")


def _are_long(why: list[str]) -> bool:
    return sum(map(len, why)) > _LONGEST_REASONS


def _because(why: list[str]) -> str:
    why = list(dict.fromkeys(why))
    if _are_long(why):
        return f"This rests on {len(why)} signs, which the computer proved from the certificate. "
    if not why:
        return ""
    items = "".join(f"\\item {sentence}\n" for sentence in why)
    return f"Indeed:\n\\begin{{itemize}}\\raggedright\n{items}\\end{{itemize}}\n"


def _witness(proof: Fails) -> str:
    found = proof.fault()
    if isinstance(found, Fault):
        show = Notation(variables(proof.A))
        return show.introduced(_fault(found, show)) + _FOUND
    kind, bits, *points = proof.witness
    ts = [exact(t) for t in points]
    if kind == "convexity":
        name, verdict = f"A''({ts[0]})", "$A$ is not convex"
    elif kind == "chord":
        weight = (points[2] - points[1]) / (points[2] - points[0])
        name = rf"({exact(weight)})\,A({ts[0]}) + ({exact(1 - weight)})\,A({ts[2]}) - A({ts[1]})"
        verdict = "$A$ lies above a chord, and is not convex"
    else:
        low = max(points[0], 1 - points[0])
        with working(bits):
            if found > 1:
                name, verdict, found = f"1 - A({ts[0]})", "$A$ exceeds $1$", 1 - found
            else:
                name, found = f"A({ts[0]}) - {exact(low)}", found - rational(low)
                verdict = r"$A$ falls below $\max(t,1-t)$"
    if not isinstance(found, arb):
        size = exact(Fraction(str(found)))
        return f"Exact computation gives{display(f'{name} = {size} < 0')}So {verdict}."
    if found.rel_accuracy_bits() > 16:
        digits, _, exponent = found.str(4, radius=False).partition("e")
        name += rf" \approx {digits}" + (rf" \cdot 10^{{{int(exponent)}}}" if exponent else "")
    return (
        f"A computation in ball arithmetic with ${bits}$ bits, which bounds every rounding error, "
        f"proves{display(f'{name} < 0')}So {verdict}."
    )


def _fault(fault: Fault, show: Notation) -> str:
    t, x = show(fault.t), fault.value
    if fault.condition == "undefined":
        return f"$A$ has no real value for ${t} < t < {show(fault.until or fault.t)}$: {fault.why}."
    size = "-" * (x < 0) + r"\infty" if isinstance(x, int) else show(x)
    side, beyond = ("+", "< -1") if fault.t == 0 else ("-", "> 1")
    return {
        "endpoint": f"The bounds force $A({t}{side}) = 1$, but"
        + display(rf"A({t}{side}) = {size} \ne 1"),
        "slope": "The slopes of a Pickands function lie in $[-1,1]$, but $A'$ has the limit"
        + display(f"A'({t}{side}) = {size}" + f" {beyond}" * (not isinstance(x, int))),
        "pole": f"At $t = {t}$, $A$ has the one-sided limit ${size}$, so it is not bounded.",
        "steep": f"At $t = {t}$, $A'$ has the one-sided limit ${size}$, so $A$ is not convex.",
        "jump": f"A convex function is continuous on $(0,1)$, but at $t = {t}$, $A$ jumps by"
        + display(rf"{size} \ne 0"),
        "kink": "The slope of a convex function does not fall, but"
        + display(f"{_rise(fault.t, show)} = {size} < 0"),
    }[fault.condition]
