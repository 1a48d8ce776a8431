"""An irrational P and Q in LaTeX, which no certificate covers."""

from __future__ import annotations

from collections.abc import Sequence

from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import Exact
from polypick.certificates.certificate import Certificate
from polypick.certificates.check import sign
from polypick.certificates.check.fields import Field
from polypick.certificates.check.lukacs import form
from polypick.certificates.export import latex
from polypick.certificates.export.latex_steps import symbol
from polypick.certificates.export.term_latex import term_latex
from polypick.certificates.export.typeset import decimal, display
from polypick.decide.regions.question import number_term

_EXACT = (
    "These values are exact, and the identity was verified by expanding it in exact arithmetic. "
)
_ENCLOSED = (
    r"Of the many such pairs, this is the minimum-phase one of Fej\'er and Riesz. Each interval is "
    "proved to hold its coefficient, by ball arithmetic on the isolated complex roots of $h$; the "
    "identity holds for the exact coefficients, and not for their decimals. "
)


class WithSquares(Certificate):
    """A certificate that h ≥ 0, whose LaTeX goes on to the Bernstein coefficients of P and Q."""

    _squared: tuple[Sequence[Exact | Enclosure], ...]

    def __init__(self, certificate: Certificate, *squared: Sequence[Exact | Enclosure]) -> None:
        super().__init__(certificate.document)
        object.__setattr__(self, "_squared", squared)

    def to_latex(self) -> str:
        """Return the proof that h is nonnegative, followed by its Lukács form."""
        proof = sign.parse(Field(self._valid_document(), "format"))
        return latex.sign(proof, _remark(*self._squared, x=symbol(proof.subject.span.variable)))


def _remark(P: Sequence[Exact | Enclosure], Q: Sequence[Exact | Enclosure], *, x: str) -> str:
    sums, values = [], []
    for name, coefficients in (("P", P), ("Q", Q)):
        n, entry = len(coefficients) - 1, name.lower()
        entry = name if x == entry else entry
        if n > 0:
            basis = rf"\binom{{{n}}}{{k}}{x}^k(1-{x})^{{{n}-k}}"
            sums.append(rf"{name}({x}) = \sum_{{k=0}}^{{{n}}} {entry}_k{basis}")
        else:
            sums.append(f"{name}({x}) = {f'{entry}_0' if coefficients else 0}")
        values += [f"{entry}_{{{k}}} {_value(c)}" for k, c in enumerate(coefficients)]
    return (
        r"\noindent\emph{Remark.} The polynomial has the Luk\'acs form "
        f"$h={form(len(P) == len(Q), x)}$, where{display(*sums, end=',')}with{display(*values)}"
        + (_ENCLOSED if isinstance(P[0], Enclosure) else _EXACT)
        + "The proof above does not use them."
    )


def _value(c: Exact | Enclosure) -> str:
    if not isinstance(c, Enclosure):
        return f"= {term_latex(number_term(c))}"
    low, high = map(decimal, c.to_dict().values())
    return f"= {low}" if c.low == c.high else rf"\in [{low},\allowbreak {high}]"
