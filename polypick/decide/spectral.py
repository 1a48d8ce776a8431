"""A, h = A″ and the spectral measure (Guillotte and Perron 2016, Theorem 3.1 and Lemma 3.3)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import Exact, exact, to_text
from polypick.algebra.signs import known_sign
from polypick.errors import InputError
from polypick.formulas import as_polynomial
from polypick.results import Result


def pickands_from_h(h: object) -> Bernstein:
    """Return the polynomial A with A″ = h and A(0) = A(1) = 1, exactly.

    Nothing is checked: A is a Pickands function only if h ≥ 0 and both end slopes lie in [−1, 1],
    which `check` decides.

    Parameters
    ----------
    h : str, sympy.Expr or Bernstein
        A polynomial in t. The coefficients of a `Bernstein` may hold symbols.

    Returns
    -------
    Bernstein
        A, in a basis two degrees higher than that of h.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.pickands_from_h(pp.Bernstein([2]))
    Bernstein([1, '1/2', 1])
    """
    twice = as_polynomial(h).antiderivative().antiderivative().coefficients
    n = len(twice) - 1
    return Bernstein(1 + c - Fraction(k, n) * twice[-1] for k, c in enumerate(twice))


@dataclass(frozen=True)
class SpectralMeasure(Result):
    """The spectral measure H of a polynomial: a density on (0, 1) and an atom at each end.

    H has mass 2 and mean 1/2, so the density fixes both atoms, and all is exact. H is a positive
    measure exactly when its polynomial is a Pickands function; that is not checked here.

    Parameters
    ----------
    density : Bernstein
        The density h = A″, which is kept under this name.

    Examples
    --------
    >>> import polypick as pp
    >>> H = pp.SpectralMeasure.of("1 - t(1-t)/2")
    >>> H.density, H.atom_at_0, H.cdf("1/4")
    (Bernstein([1]), Fraction(1, 2), Fraction(3, 4))
    """

    density: Bernstein

    @classmethod
    def of(cls, A: object) -> SpectralMeasure:
        """Return the spectral measure of a polynomial.

        Parameters
        ----------
        A : str, sympy.Expr, Bernstein or polynomial model
            A polynomial in t with A(0) = A(1) = 1.
        """
        A = as_polynomial(A)
        if known_sign(A(0) - 1) != 0 or known_sign(A(1) - 1) != 0:
            raise InputError("only a polynomial with A(0) = A(1) = 1 has a spectral measure")
        return cls(A.derivative(2))

    @property
    def atom_at_0(self) -> Exact:
        """H({0}) = 1 + A′(0)."""
        return exact(1 - (Bernstein([1, 0]) * self.density).integral())

    @property
    def atom_at_1(self) -> Exact:
        """H({1}) = 1 − A′(1)."""
        return exact(1 - (Bernstein([0, 1]) * self.density).integral())

    def cdf(self, w: object) -> Exact:
        """Return H([0, w]) exactly, with the atoms included.

        Parameters
        ----------
        w : number, str or sympy.Expr
            The point. A symbol is taken to lie in [0, 1).
        """
        point = exact(w)
        if known_sign(point) == -1:
            return Fraction(0)
        if known_sign(point - 1) in (0, 1):
            return Fraction(2)
        return exact(self.atom_at_0 + self.density.integral(0, point))

    def to_pickands(self) -> Bernstein:
        """Return the polynomial A of this measure."""
        return pickands_from_h(self.density)

    def to_dict(self) -> dict[str, Any]:
        return {
            "density": [to_text(c) for c in self.density.coefficients],
            "atom_at_0": to_text(self.atom_at_0),
            "atom_at_1": to_text(self.atom_at_1),
        }

    def _headline(self) -> str:
        return "Spectral measure of mass 2."

    def _rows(self) -> list[tuple[str, str]]:
        return [
            ("atom at 0", to_text(self.atom_at_0)),
            ("atom at 1", to_text(self.atom_at_1)),
            ("density (Bernstein)", ", ".join(map(to_text, self.density.coefficients))),
        ]
