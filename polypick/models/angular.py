"""The angular distribution of a polynomial in Bernstein form (Marcon 2016, section 6.2)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

from polypick import limits
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import Exact, exact, to_text
from polypick.algebra.signs import known_sign
from polypick.decide.spectral import SpectralMeasure
from polypick.decide.witness import violation
from polypick.errors import InputError, NotPickandsError
from polypick.formulas import as_polynomial
from polypick.results import Result

_HALF = Fraction(1, 2)


def beta_from_eta(eta: Iterable[object], p0: object) -> tuple[Exact, ...]:
    """Return the k + 2 coefficients of A from η₀, …, η_k, by (6.18). Nothing is checked."""
    atom = exact(p0)
    sums = list(accumulate(Bernstein(eta).coefficients, initial=Fraction(0)))
    degree = len(sums) - 1
    return tuple(exact(1 + (2 * s + j * (2 * atom - 1)) / degree) for j, s in enumerate(sums))


def eta_from_beta(beta: Iterable[object]) -> tuple[Exact, ...]:
    """Return η from two or more coefficients of A, by (6.19). Nothing is checked."""
    slopes = Bernstein(beta).derivative().coefficients
    return tuple(exact((slope - slopes[0]) / 2) for slope in slopes)


@dataclass(frozen=True, init=False)
class AngularDistribution(Result):
    """A probability law H on [0, 1] with mean 1/2: half the spectral measure of a polynomial.

    Its validity is decided exactly, so that its A is always a Pickands function. That does not need
    η to increase. The arguments are kept as attributes, as exact numbers.

    Parameters
    ----------
    eta : iterable of numbers
        The Bernstein coefficients η₀, …, η_k of H((0, w]) for w < 1, as in Marcon (2016, equation
        6.8). They leave out both atoms: η₀ = 0, η_k = 1 − p₀ − p₁, and A has degree k + 1.
    p0, p1 : number, optional
        The atoms H({0}) = (1 + A′(0))/2 and H({1}) = (1 − A′(1))/2. The mean fixes them; if they
        are given, they are checked.

    Raises
    ------
    NotPickandsError
        If η gives no probability law.

    Examples
    --------
    >>> import polypick as pp
    >>> H = pp.AngularDistribution([0, "3/4", "3/4"])
    >>> H.p0, H.p1, H.to_pickands()
    (Fraction(0, 1), Fraction(1, 4), Bernstein([1, '2/3', '5/6', 1]))
    """

    eta: tuple[Exact, ...]
    p0: Exact
    p1: Exact

    def __init__(self, eta: Iterable[object], p0: object = None, p1: object = None) -> None:
        values = Bernstein(eta).coefficients
        limits.require_within("the degree", len(values), limits.FORMULA_DEGREE)
        if any(getattr(value, "free_symbols", None) for value in values):
            raise InputError("eta must be numbers, so that its validity can be decided")
        if known_sign(values[0]) != 0:
            raise InputError(
                f"eta leaves out the atoms, so it starts at 0, not {to_text(values[0]):.60}; "
                "subtract p0 from the coefficients of the whole distribution function"
            )
        at_0 = exact(_HALF - sum(values) / len(values))
        at_1 = exact(1 - at_0 - values[-1])
        for name, given, needed in (("p0", p0, at_0), ("p1", p1, at_1)):
            if given is not None and known_sign(exact(exact(given) - needed)) != 0:
                raise InputError(
                    f"mass 1 and mean 1/2 need {name} = {to_text(needed):.60} for this eta, "
                    f"not {to_text(exact(given)):.60}"
                )
            if known_sign(needed) == -1:
                raise NotPickandsError(
                    f"not an angular distribution: this eta needs {name} = {to_text(needed):.60}",
                    violation(Bernstein(beta_from_eta(values, at_0))),
                )
        self.__dict__.update(eta=values, p0=at_0, p1=at_1)
        if (witness := violation(self.to_pickands())) is not None:
            raise NotPickandsError(f"not an angular distribution: {witness}", witness)

    @classmethod
    def of(cls, polynomial: object) -> AngularDistribution:
        """Return the law of a polynomial Pickands function.

        Parameters
        ----------
        polynomial : str, sympy.Expr, Bernstein or polynomial model
            The function A. If it is no Pickands function, `NotPickandsError` is raised.
        """
        A = as_polynomial(polynomial)
        limits.require_within("the degree", A.degree, limits.FORMULA_DEGREE)
        if (witness := violation(A)) is not None:
            raise NotPickandsError(f"not a Pickands function: {witness}", witness)
        return cls(eta_from_beta(A.elevate(max(A.degree, 1)).coefficients))

    @classmethod
    def from_beta(cls, beta: Iterable[object]) -> AngularDistribution:
        """Return the law of the Pickands function with these coefficients.

        Parameters
        ----------
        beta : iterable of numbers
            The Bernstein coefficients of A.
        """
        return cls.of(Bernstein(beta))

    @property
    def degree(self) -> int:
        """The degree of A, which is Marcon's k + 1."""
        return len(self.eta)

    @property
    def beta(self) -> tuple[Exact, ...]:
        """The Bernstein coefficients of A."""
        return beta_from_eta(self.eta, self.p0)

    @property
    def density(self) -> Bernstein:
        """The density on (0, 1), which is A″/2 and has mass 1 − p₀ − p₁."""
        return Bernstein(self.eta).derivative()

    @property
    def is_beta_mixture(self) -> bool:
        """Whether η increases, which puts A in the submodel of this degree."""
        return all(known_sign(exact(b - a)) != -1 for a, b in pairwise(self.eta))

    def beta_mixture(self) -> tuple[tuple[Exact, int, int], ...]:
        """Return the law given 0 < W < 1, as (weight, a, b) for each Beta(a, b), by (5.5).

        The weights sum to 1. Independence has no mass there, and gives no component.
        """
        if not self.is_beta_mixture:
            raise InputError(
                f"at degree {self.degree} a weight is negative, so this is no beta mixture; elevate"
                " it to the submodel degree that check reports, if there is one"
            )
        mass = self.eta[-1]
        if known_sign(mass) == 0:
            return ()
        steps = enumerate(pairwise(self.eta), 1)
        return tuple((exact((b - a) / mass), j, self.degree - j) for j, (a, b) in steps)

    def cdf(self, w: object) -> Exact:
        """Return H([0, w]) exactly, with the atoms included.

        Parameters
        ----------
        w : number, str or sympy.Expr
            The point. A symbol is taken to lie in [0, 1).
        """
        return exact(SpectralMeasure(self.density * 2).cdf(w) / 2)

    def elevate(self, degree: int) -> AngularDistribution:
        """Return the same law, with A in the basis of a higher degree.

        Parameters
        ----------
        degree : int
            The new degree of A, at least the present one.
        """
        return self.of(self.to_pickands().elevate(degree))

    def to_pickands(self) -> Bernstein:
        """Return the polynomial A(t) = 1 − t + 2∫₀ᵗ H([0, w]) dw."""
        return Bernstein(self.beta)

    def to_dict(self) -> dict[str, Any]:
        return {
            "degree": self.degree,
            "eta": [to_text(c) for c in self.eta],
            "p0": to_text(self.p0),
            "p1": to_text(self.p1),
            "bernstein": [to_text(c) for c in self.beta],
        }

    def _headline(self) -> str:
        return f"Angular distribution of a Pickands function of degree {self.degree}."

    def _rows(self) -> list[tuple[str, str]]:
        return [
            ("p0", to_text(self.p0)),
            ("p1", to_text(self.p1)),
            ("eta", ", ".join(map(to_text, self.eta))),
            ("beta", ", ".join(map(to_text, self.beta))),
        ]
