"""From a nonnegative h to its Lukács form (Guillotte and Perron 2016, equation 3.11)."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from polypick import limits
from polypick.algebra.enclosure import Enclosure, checked_digits
from polypick.algebra.numbers import Exact, to_text, whole_number
from polypick.decide.lukacs.fejer_riesz import HalfLinePolynomial
from polypick.decide.lukacs.radicals import exact_theta
from polypick.decide.positivity import SignChart
from polypick.decide.spaces import form_text, squares
from polypick.decide.subject import Subject, renamed
from polypick.decide.witness import Witness, negative_value, value_to_json
from polypick.formulas import formula_row
from polypick.results import Decision, witness_json

if TYPE_CHECKING:
    from polypick.certificates.certificate import Certificate


@dataclass(frozen=True, repr=False)
class LukacsForm(Decision[Witness]):
    """A polynomial as a weighted sum of two squares, or a point where it is negative.

    `lukacs` returns it. It is true if the polynomial is nonnegative on [0, 1] and false if not, and
    both are proved.

    Attributes
    ----------
    m : int
        The degree of the form.
    theta : tuple or None
        The Bernstein coefficients of P, then those of Q. Either all are exact, or each is an
        `Enclosure`. None if there is no form.
    witness : Witness or None
        If there is no form, a negative value.

    Examples
    --------
    >>> import polypick as pp
    >>> form = pp.lukacs("1 + 3t")
    >>> form.theta, form.exact
    ((Fraction(2, 1), Fraction(1, 1)), True)
    >>> print(pp.lukacs("t - 1/3").witness)
    the value at t = 0 is -1/3, which is negative
    """

    m: int
    theta: tuple[Exact | Enclosure, ...] | None
    witness: Witness | None = None
    _subject: Subject = field(kw_only=True, compare=False)

    @property
    def formula(self) -> str:
        """The formula as it was read, before any derivative is taken."""
        return self._subject.formula

    @property
    def nonnegative(self) -> bool:
        """The verdict, which is proved either way."""
        return self.witness is None

    @property
    def P(self) -> tuple[Exact | Enclosure, ...] | None:
        """The Bernstein coefficients of P, in degree ⌊m/2⌋."""
        return self.theta and self.theta[: squares(self.m)[0].size]

    @property
    def Q(self) -> tuple[Exact | Enclosure, ...] | None:
        """The Bernstein coefficients of Q, in degree ⌊(m − 1)/2⌋; there are none for m = 0."""
        return self.theta and self.theta[squares(self.m)[0].size :]

    @property
    def form(self) -> str:
        """The formula in P and Q that equals the polynomial."""
        return renamed(form_text(self.m), self._subject.variable)

    @property
    def exact(self) -> bool:
        """Whether the answer holds exact numbers only, and no enclosure."""
        return not (self.theta and isinstance(self.theta[0], Enclosure))

    def certificate(self) -> Certificate:
        """Return a proof of the verdict that `recheck` can confirm, for rational coefficients.

        It covers P and Q if they are rational. Otherwise it proves that the polynomial is
        nonnegative, and its ``to_latex()`` adds P and Q in a remark that says how they are known.
        """
        from polypick.decide.certify import lukacs_certificate, nonnegative_certificate
        from polypick.decide.lukacs.remark import WithSquares

        if self.theta is None:
            return nonnegative_certificate(self._subject, self.witness)
        if all(isinstance(c, Fraction) for c in self.theta):
            return lukacs_certificate(self._subject, self.m, self.P, self.Q)
        return WithSquares(nonnegative_certificate(self._subject, None), self.P or (), self.Q or ())

    def to_dict(self) -> dict[str, Any]:
        return {
            "nonnegative": self.nonnegative,
            "formula": self.formula,
            "variable": self._subject.variable,
            "m": self.m,
            "form": self.form,
            "exact": self.exact,
            "P": self.P and list(map(value_to_json, self.P)),
            "Q": None if self.Q is None else list(map(value_to_json, self.Q)),
            "witness": witness_json(self.witness),
        }

    _denial = "No Lukács form"

    def _reason(self) -> str:
        return "the polynomial is nonnegative on [0, 1]"

    def _affirmation(self) -> str:
        return f"Nonnegative on [0, 1] (proved): h = {self.form}."

    def _rows(self) -> list[tuple[str, str]]:
        if not self.nonnegative:
            return [formula_row(self.formula)]
        known = "exact, verified by expansion" if self.exact else "rigorous enclosures"
        rows = [formula_row(self.formula), ("m", str(self.m)), ("Bernstein coefficients", known)]
        for name, values in (("P", self.P), ("Q", self.Q)):
            rows += [(f"{name}[{k}]", to_text(c)) for k, c in enumerate(values or ())]
        return rows if self.Q else [*rows, ("Q", "0")]

    def __repr__(self) -> str:
        return f"LukacsForm(nonnegative={self.nonnegative}, m={self.m}, exact={self.exact})"


def lukacs(
    polynomial: object, *, of_pickands: bool = False, m: int | None = None, digits: int = 30
) -> LukacsForm:
    """Return P and Q with h = P² + t(1 − t)Q² (m even) or h = tP² + (1 − t)Q² (m odd).

    They exist exactly when h ≥ 0 on [0, 1], which is decided exactly. Of the many pairs this is the
    minimum-phase one, in which the zeros of P and Q are all in [0, 1] and interlace, and the first
    nonzero coefficient of each is positive. It is exact when a few square roots suffice, and is
    otherwise given by proved enclosures.

    Parameters
    ----------
    polynomial : str, sympy.Expr, Bernstein or polynomial model
        A polynomial in one variable, with rational or real algebraic coefficients.
    of_pickands : bool
        Whether h is the second derivative of the polynomial, and not the polynomial itself.
    m : int, optional
        The degree of the form. The default, and the least allowed, is the true degree of h.
    digits : int
        The significant digits of an enclosure.

    Returns
    -------
    LukacsForm
        The form, or a point where h is negative.

    Examples
    --------
    >>> import polypick as pp
    >>> form = pp.lukacs("1 + t")
    >>> form.form, form.P, form.Q
    ('t*P^2 + (1 - t)*Q^2', (sqrt(2),), (Fraction(1, 1),))
    """
    digits = checked_digits(digits)
    subject = Subject.read(polynomial, of_pickands)
    h = subject.meant("Lukács form")
    m = h.degree if m is None else whole_number(m, f"for h of degree {h.degree}, m", h.degree)
    limits.require_within("m", m, limits.FORMULA_DEGREE)
    if witness := negative_value(SignChart(h), "negative"):
        return LukacsForm(m, None, subject.worded(witness), _subject=subject)
    h = h.elevate(m)
    g = HalfLinePolynomial(h)
    theta = exact_theta(h, g) or g.enclose_theta(digits)
    return LukacsForm(m, theta, _subject=subject)
