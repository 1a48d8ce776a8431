"""The range of τ₁, τ₂ or A(t) over the submodel and over the full model."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import comb
from operator import sub
from typing import Any

from polypick import limits
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.enclosure import Enclosure, checked_digits
from polypick.algebra.numbers import exact, to_text, whole_number
from polypick.decide.ranges.duality import maximise
from polypick.decide.spaces import Vector, polytope
from polypick.decide.spectral import pickands_from_h
from polypick.decide.witness import value_to_json
from polypick.errors import InputError
from polypick.results import Result


@dataclass(frozen=True, repr=False)
class FunctionalRange(Result):
    """The least and the greatest value of a functional over a model, from `functional_range`.

    Independence gives one end. The other is exact over the submodel, and a proved enclosure over
    the full model.

    Attributes
    ----------
    functional : {"tau1", "tau2", "A"}
        The functional.
    at : Fraction or None
        For ``"A"``, the point t.
    degree : int
        The degree of A.
    model : {"submodel", "full"}
        The model.
    low : Fraction or Enclosure
        The least value.
    high : Fraction or Enclosure
        The greatest value.
    polynomial : Bernstein
        A member of the model that attains the end away from independence, or a value in its
        enclosure.
    vertex : tuple of Fraction, or None
        For the submodel, the Bernstein coefficients of that member's A″.
    multipliers : pair of Fraction, or None
        For the full model, the Lagrange multipliers of the two end slopes. Their sum bounds τ₁, τ₂
        or 1 − A(t).

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.functional_range("A", 4, at="1/2")
    >>> result.low, result.polynomial
    (Fraction(11, 16), Bernstein([1, '3/4', '1/2', '3/4', 1]))
    """

    functional: str
    at: Fraction | None
    degree: int
    model: str
    low: Fraction | Enclosure
    high: Fraction | Enclosure
    polynomial: Bernstein
    vertex: Vector | None = None
    multipliers: tuple[Fraction, Fraction] | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "functional": self.functional,
            "at": None if self.at is None else to_text(self.at),
            "degree": self.degree,
            "model": self.model,
            "low": value_to_json(self.low),
            "high": value_to_json(self.high),
            "bernstein": list(map(to_text, self.polynomial.coefficients)),
            "vertex": self.vertex and list(map(to_text, self.vertex)),
            "multipliers": self.multipliers and list(map(to_text, self.multipliers)),
        }

    def _name(self) -> str:
        return self.functional if self.at is None else f"A({to_text(self.at)})"

    def _headline(self) -> str:
        model = "full model" if self.model == "full" else "submodel"
        return f"Range of {self._name()} over the {model} of degree {self.degree} (proved)."

    def _rows(self) -> list[tuple[str, str]]:
        ends = ("least", self.low), ("greatest", self.high)
        rows = [(name, f"in {x}" if isinstance(x, Enclosure) else to_text(x)) for name, x in ends]
        if self.vertex and any(self.vertex):
            entries = ", ".join(f"c{k} = {to_text(c)}" for k, c in enumerate(self.vertex) if c)
            rows.append(("vertex", f"{entries}; any other Bernstein coefficient of A″ is 0"))
        return rows

    def __repr__(self) -> str:
        return f"FunctionalRange({self._name()} from {to_text(self.low)} to {to_text(self.high)})"


def functional_range(
    functional: str, degree: int, model: str = "submodel", *, at: object = None, digits: int = 15
) -> FunctionalRange:
    """Return the range of τ₁, τ₂ or A(t) over a model.

    It is exact over the submodel. Over the full model, the end away from independence is a proved
    enclosure, between the value of a member and a dual bound.

    Parameters
    ----------
    functional : {"tau1", "tau2", "A"}
        τ₁ = 2(1 − A(1/2)), τ₂ = 4∫(1 − A), or the value of A at a point.
    degree : int
        The degree of A, from 2 up.
    model : {"submodel", "full"}
        The polytope, or all polynomial Pickands functions of at most this degree.
    at : number or str, optional
        A rational point of [0, 1]. It is needed for ``"A"``, and refused otherwise.
    digits : int
        For the full model, the enclosure is no wider than 10^−digits.

    Returns
    -------
    FunctionalRange
        Both ends, and a member that attains the end away from independence, or nearly so.

    Raises
    ------
    UndecidedError
        If the two bounds over the full model do not meet.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.functional_range("tau1", 4)
    FunctionalRange(tau1 from 0 to 5/8)
    >>> "4/5" in pp.functional_range("tau2", 4, "full").high
    True
    """
    if model not in ("submodel", "full"):
        raise InputError(f"the model must be submodel or full, not {model!r:.40}")
    n, digits = whole_number(degree, "the degree of A", 2), checked_digits(digits)
    t = _checked_point(functional, at)
    limit = limits.RANGE_FULL_DEGREE if model == "full" else limits.FIT_DEGREE
    limits.require_within("the degree of A", n, limit)
    if t is not None:
        size = n * len(to_text(t.denominator))
        limits.require_within(
            "the degree times the digits of the point", size, limits.RANGE_POINT_SIZE
        )
    moments = [_moment(functional, t, j) for j in range(n - 1)]
    vertex = multipliers = None
    extreme: Fraction | Enclosure
    if model == "submodel":
        gain, vertex = _best_vertex(moments)
        h, extreme = Bernstein(vertex), gain if t is None else 1 - gain
    elif t in (0, 1):
        h, extreme = Bernstein([0] * (n - 1)), Enclosure(Fraction(1), Fraction(1))
        multipliers = Fraction(0), Fraction(0)
    else:
        limits.require_within("the number of digits", digits, limits.RANGE_FULL_DIGITS)
        limits.require_within(
            "the squared degree times the digits", n * n * digits, limits.RANGE_SEARCH_SIZE
        )
        h, gain, multipliers = maximise(moments, digits + 2)
        bound = multipliers[0] + multipliers[1]
        proved = Enclosure(gain, bound) if t is None else Enclosure(1 - bound, 1 - gain)
        extreme = proved.rounded(digits + 2)
    low, high = (Fraction(0), extreme) if t is None else (extreme, Fraction(1))
    A = pickands_from_h(h)
    return FunctionalRange(functional, t, n, model, low, high, A, vertex, multipliers)


def _checked_point(functional: object, at: object) -> Fraction | None:
    if functional not in ("tau1", "tau2", "A"):
        raise InputError(f"the functional must be tau1, tau2 or A, not {functional!r:.40}")
    if (at is None) == (functional == "A"):
        raise InputError("give a point with --at (at= in Python) for A, and none for tau1 or tau2")
    t = None if at is None else exact(at)
    if t is not None and not (isinstance(t, Fraction) and 0 <= t <= 1):
        raise InputError(f"the point must be a rational number in [0, 1], not {to_text(t):.40}")
    return t


def _moment(functional: str, t: Fraction | None, j: int) -> Fraction:
    """Return τ₁, τ₂ or 1 − A(t) for the A with A″ = wʲ and A(0) = A(1) = 1."""
    if t is not None:
        return (t - t ** (j + 2)) / ((j + 1) * (j + 2))
    if functional == "tau1":
        return 2 * _moment("A", Fraction(1, 2), j)
    return Fraction(2, (j + 2) * (j + 3))


def _best_vertex(moments: list[Fraction]) -> tuple[Fraction, Vector]:
    m = len(moments) - 1
    # Differences of the moments are the integrals against wᵏ(1 − w)^(m − k).
    weights, row = [], moments
    for k in range(m, -1, -1):
        weights.append(comb(m, k) * row[-1])
        row = list(map(sub, row, row[1:]))
    weights.reverse()
    return max(
        (sum((w * c for w, c in zip(weights, vertex, strict=True) if c), Fraction(0)), vertex)
        for vertex in polytope(m + 2).vertices
    )
