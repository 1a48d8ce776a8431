"""An exact maximiser as a proposition in LaTeX."""

from collections.abc import Iterable
from fractions import Fraction
from math import log10

from flint import fmpq_mpoly

from polypick.algebra.algebraic import AlgebraicNumber, Real
from polypick.algebra.numbers import to_fraction
from polypick.certificates.export.typeset import decimal, display, document, exact, power
from polypick.fitting.exact.result import ExactMaximum
from polypick.fitting.exact.score import RING, row_terms

_LISTED_ROWS, _WRITTEN_ROWS, _PLACES = 30, 4, 20
# About two pages; TeX's memory does not hold the longest polynomials.
_WRITTEN_DIGITS = 6_000
_MODELS = {
    1: r"$A(t)=1-\tfrac12c\,t(1-t)$, where $A''=c$ and $0\le c\le2$",
    2: r"$A(t)=1-\tfrac16t(1-t)\{(2-t)c_0+(1+t)c_1\}$, where $A''(t)=(1-t)c_0+tc_1$, "
    r"$c_0,c_1\ge0$, $2c_0+c_1\le6$ and $c_0+2c_1\le6$",
}


def to_latex(best: ExactMaximum) -> str:
    """Return a document that states the data, the maximiser and the number of critical points."""
    names = ["c"] if len(best.h) == 1 else ["c_0", "c_1"]
    setting = (
        rf"The Pickands polynomials of degree at most ${len(names) + 1}$ are "
        rf"{_MODELS[len(names)]}. Let $\ell$ be the log-likelihood of the copula "
        r"$C(u,v)=\exp\{\log(uv)A(\log v/\log uv)\}$ for " + _data(best)
    )
    if len(best.sample) <= _WRITTEN_ROWS:
        setting += "Then" + display(rf"\ell = {_likelihood(best, names)}")
    values = (rf"\hat {name} {_value(c)}" for name, c in zip(names, best.h, strict=True))
    where = "exactly one point" if best.unique else "exactly two points"
    statement = (
        rf"The greatest value of $\ell$ is attained at {where}, {best.place}:"
        + display(*values, end="." if best.unique else ",")
        + ("" if best.unique else "and its mirror image, which exchanges the two. ")
    )
    for name, c in zip(names, best.h, strict=True):
        if isinstance(c, AlgebraicNumber):
            statement += _minimal_polynomial(name, c)
    low, high = map(decimal, best.loglik_enclosure.to_dict().values())
    statement += r"The maximum $\hat\ell$ satisfies" + display(rf"{low} \le \hat\ell \le {high}")
    count = "infinitely many" if best.critical_points is None else f"${best.critical_points}$"
    statement += (
        f"The score {'equation has' if len(names) == 1 else 'equations have'} {count} distinct "
        f"complex solution{'s' * (best.critical_points != 1)} at which no row's density vanishes."
    )
    return document([setting, f"\\begin{{proposition}}\n{statement}\n\\end{{proposition}}"])


def _data(best: ExactMaximum) -> str:
    n = sum(repeats for _, repeats in best.sample)
    words = rf"${n}$ observation{'s' * (n > 1)} with unit Fr\'echet margins"
    if len(best.sample) > _LISTED_ROWS:
        return words + ". "
    listed = (
        rf"({exact(x)},\allowbreak {exact(y)})" + rf"\text{{ ({repeats} times)}}" * (repeats > 1)
        for (x, y), repeats in best.sample
    )
    return words + ":" + display(r",\allowbreak\ ".join(listed))


def _likelihood(best: ExactMaximum, names: list[str]) -> str:
    linear, logs = RING.constant(0), []
    for row, repeats in best.sample:
        exponent, g = row_terms(row, RING.gens()[: len(names)])
        linear += repeats * exponent
        logs.append(rf"{repeats if repeats > 1 else ''}\log\Bigl({_sum(g, names)}\Bigr)")
    return " + ".join([_sum(linear, names), *logs])


def _sum(p: fmpq_mpoly, names: list[str]) -> str:
    terms = sorted(p.to_dict().items(), key=lambda term: (sum(term[0]), term[0][1]))
    return _signed((to_fraction(a), "".join(map(power, names, e))) for e, a in terms)


def _signed(terms: Iterable[tuple[Fraction, str]]) -> str:
    """Return a sum of coefficients times monomials."""
    pieces = []
    for a, monomial in terms:
        size = "" if abs(a) == 1 and monomial else exact(abs(a), stacked=True)
        size = f"({size})" if "/" in size else size
        pieces += [f"{'-' if a < 0 else '+'} {size}{monomial}"] if a else []
    return " ".join(pieces).removeprefix("+ ")


def _value(c: Real) -> str:
    if isinstance(c, Fraction):
        return "= " + exact(c, stacked=True)
    return r"\approx " + decimal(f"{c:.{_PLACES}g}")


def _minimal_polynomial(name: str, c: AlgebraicNumber) -> str:
    whole = c.polynomial.to_flint().numer()
    if whole.length() * whole.height_bits() * log10(2) > _WRITTEN_DIGITS:
        return rf"The number $\hat {name}$ is algebraic, of degree ${whole.degree()}$. "
    terms = [(a, power(name, j)) for j, a in enumerate(c.polynomial.power)]
    return rf"The minimal polynomial of $\hat {name}$ is" + display(_signed(terms[::-1]))
