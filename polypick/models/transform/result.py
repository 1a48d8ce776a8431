"""Sabbagh's transforms of a copula, and their report."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

import sympy

from polypick import limits
from polypick.algebra.enclosure import checked_digits
from polypick.decide.copulas.symbols import Kind, formula_text
from polypick.decide.witness import Witness
from polypick.errors import InputError
from polypick.formulas import formula_row
from polypick.models.transform.copula import BivariateCopula, unit_point
from polypick.models.transform.membership import certificate
from polypick.models.transform.model_values import ModelValues
from polypick.models.transform.verdicts import (
    CopulaVerdict,
    CopulaWitness,
    NotCopulaError,
    Number,
    TailCoefficient,
    number_text,
)
from polypick.precision import exclusive
from polypick.results import Evidence, Result, Verdict, witness_json


@dataclass(frozen=True)
class Transform(Result):
    """A_C at some points, its closed form if it has one, and whether it is convex.

    `transform` returns it. Printed, it also gives the copula's dependence properties and tail
    coefficients, each with how it is known. All of it assumes that C is a copula.

    Attributes
    ----------
    copula : BivariateCopula
        The copula C.
    kind : {"pickands", "cfg"}
        Which transform this is.
    formula : sympy.Expr or None
        A_C as an expression in t, if a closed form was found.
    at : tuple of Fraction
        The points t.
    values : tuple of Fraction or Decimal
        A_C at each point. A `Fraction` is exact, and a `Decimal` is rounded.
    convexity : Verdict
        Whether A_C is convex, and so a Pickands function. If that is proved of a closed form, its
        ``certificate()`` looks for a proof that `recheck` confirms.
    tangents : tuple or None
        If they were asked for, the pair g_C(t), k_C(t) at each point; None at t = 0 and 1.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.transform("fgm(-1)", kind="cfg", at="1/2")
    >>> result.formula, result.values
    ((2 - t)*(t + 1)/2, (Fraction(9, 8),))
    >>> print(result.convexity)
    no, proved: A″(0) = -1, which is negative
    """

    copula: BivariateCopula = field(repr=False)
    kind: Kind
    formula: sympy.Expr | None
    at: tuple[Fraction, ...]
    values: tuple[Number, ...]
    convexity: CopulaVerdict = field(repr=False)
    tangents: tuple[tuple[Number, Number] | None, ...] | None = field(repr=False)

    @property
    def convex(self) -> bool | None:
        """Whether A_C is convex, and so a Pickands function; None if that is undecided."""
        return self.convexity.holds

    @property
    def witness(self) -> CopulaWitness | Witness | None:
        """Where convexity fails, or None."""
        return self.convexity.witness

    @property
    def values_evidence(self) -> Evidence:
        """``proved`` for an elementary closed form, and otherwise ``numerical``."""
        return "numerical" if self.formula is None or self.copula._model else "proved"

    @exclusive
    def _properties(self) -> list[tuple[str, str, CopulaVerdict | TailCoefficient]]:
        C = self.copula
        answers = [
            ("copula", "copula", C.validity),
            ("pqd", "PQD", C.pqd()),
            ("ltd", "LTD(V|U)", C.ltd()),
            ("ltd_given_v", "LTD(U|V)", C.ltd("v")),
            ("rti", "RTI(V|U)", C.rti()),
            ("rti_given_v", "RTI(U|V)", C.rti("v")),
            ("si", "SI(V|U)", C.si()),
            ("si_given_v", "SI(U|V)", C.si("v")),
        ]
        if above := [t for t, value in zip(self.at, self.values, strict=True) if value > 1]:
            # Each of these properties gives C ≥ uv, and so A_C ≤ 1.
            reason = f"no failure on the grid, but A_C({above[0]}) is above 1"
            answers[1:] = [
                (key, label, Verdict.undecided(reason) if x.evidence == "numerical" else x)
                for key, label, x in answers[1:]
            ]
        return [
            *answers,
            ("lower_tail", "lower tail", C.lower_tail()),
            ("upper_tail", "upper tail", C.upper_tail()),
        ]

    def _tangent_columns(self) -> dict[str, list[str | None]]:
        if self.tangents is None:
            return {}
        return {
            name: [None if pair is None else number_text(pair[i]) for pair in self.tangents]
            for i, name in enumerate("gk")
        }

    @exclusive
    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "formula": None if self.formula is None else formula_text(self.formula),
            "copula_formula": self.copula.formula,
            "at": list(map(number_text, self.at)),
            "values": list(map(number_text, self.values)),
            "values_evidence": self.values_evidence,
            **self._tangent_columns(),
            "convex": self.convex,
            "convex_evidence": self.convexity.evidence,
            "witness": witness_json(self.witness),
            **{key: answer.to_dict() for key, _, answer in self._properties()},
        }

    @exclusive
    def _headline(self) -> str:
        name = "A_C^P" if self.kind == "pickands" else "A_C^CFG"
        if self.convex is None:
            return f"Whether {name} is convex, and so a Pickands function, is undecided."
        if not self.convex:
            above = " and exceeds 1" if any(x > 1 for x in self.values) else ""
            return f"{name} is not convex{above}, so it is not a Pickands function."
        if self.convexity.evidence == "numerical":
            return f"{name} is numerically convex, so it appears to be a Pickands function."
        if self.copula.validity.evidence != "proved":
            return f"{name} is convex, so it is a Pickands function if C is a copula."
        return f"{name} is convex, so it is a Pickands function."

    @exclusive
    def _rows(self) -> list[tuple[str, str]]:
        formula = "no closed form found; the values are numerical"
        return [
            formula_row(self.copula.formula),
            ("A(t)", formula if self.formula is None else formula_text(self.formula)),
            ("convex", str(self.convexity)),
            *((label, str(answer)) for _, label, answer in self._properties()),
        ]

    def _table(self) -> list[list[str]]:
        columns = [["t", *map(number_text, self.at)], ["A(t)", *map(number_text, self.values)]]
        for name, cells in self._tangent_columns().items():
            columns.append([f"{name}(t)", *(cell or "-" for cell in cells)])
        return [list(row) for row in zip(*columns, strict=True)] if self.at else []


@exclusive
def transform(
    copula: object,
    kind: Kind = "pickands",
    at: object = "0,1/4,1/2,3/4,1",
    digits: int = 30,
    *,
    tangents: bool = False,
) -> Transform:
    """Return the function A_C that the Pickands or the CFG estimator tends to under a copula C.

    For an extreme-value copula, A_C is its Pickands function. For another it is a Pickands function
    exactly when it is convex, which it need not be (Sabbagh 2019, chapter 4). A no to that is
    always proved, and a yes says whether it is proved or numerical. Without a closed form the
    values come from quadrature, whose error is estimated and not bounded.

    Parameters
    ----------
    copula : BivariateCopula, str, sympy.Expr or model
        A `BivariateCopula`, or anything that makes one.
    kind : {"pickands", "cfg"}
        The estimator whose limit is wanted.
    at : number, iterable of numbers, or str
        Rational points of [0, 1]; in text, they are separated by commas.
    digits : int
        The significant digits of values that are not exact.
    tangents : bool
        Whether to add g_C = A − tA′ and k_C = A + (1 − t)A′, for the kind ``"pickands"``.

    Returns
    -------
    Transform
        The values, the closed form if there is one, and the verdict on convexity.

    Raises
    ------
    NotCopulaError
        If the function is shown to be no copula.
    UndecidedError
        If an integral does not settle within its budget.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.transform("fgm(1)", at="1/2")
    >>> result.values, result.convex
    ((Fraction(6, 7),), True)
    """
    if kind not in ("pickands", "cfg"):
        raise InputError(f"the kind must be pickands or cfg, not {kind!r:.40}")
    if tangents and kind == "cfg":
        raise InputError("g_C and k_C belong to the kind pickands, not cfg")
    digits, points = checked_digits(digits), _points(at)
    C = copula if isinstance(copula, BivariateCopula) else BivariateCopula(copula)
    curve = C._curve(kind)
    pairs = None
    if tangents:
        pairs = tuple(curve.tangent(t, digits) if 0 < t < 1 else None for t in points)
    values = tuple(curve.value(t, digits) for t in points)
    if isinstance(curve, ModelValues) or C._is_proved_extreme_value:
        convexity: CopulaVerdict = Verdict.proved("A_C is the Pickands function of C")
    else:
        convexity = curve.convexity()
        if convexity.evidence == "numerical" and (greatest := max(values, default=1)) > 1:
            triple = Fraction(0), points[values.index(greatest)], Fraction(1)
            convexity = curve.suspected(triple, Fraction(greatest) - 1)
    if C.validity.evidence != "proved" and curve.formula is not None:
        _require_above_bound(points, values, digits)
    if convexity.evidence == "proved" and curve.formula is not None:
        convexity = replace(
            convexity, _certify=partial(certificate, curve.formula, bool(convexity))
        )
    return Transform(C, kind, curve.formula, points, values, convexity, pairs)


def _require_above_bound(at: tuple[Fraction, ...], values: tuple[Number, ...], digits: int) -> None:
    """Refuse a function whose A_C is below max(t, 1 − t), so that C exceeds min(u, v)."""
    for t, value in zip(at, values, strict=True):
        rounding = 0 if isinstance(value, Fraction) else Fraction(10, 10**digits)
        if Fraction(value) + rounding < max(t, 1 - t):
            sentence = f"A_C({t}) = {number_text(value)} is below max(t, 1 − t)"
            witness = CopulaWitness("bound", (t,), (Fraction(value),), sentence)
            raise NotCopulaError(f"not a copula: {witness}", witness)


def _points(at: Any) -> tuple[Fraction, ...]:
    if isinstance(at, str):
        at = at.split(",")
    elif getattr(at, "ndim", None) == 0:
        at = at[()]
    entries = list(at) if isinstance(at, Iterable) else [at]
    limits.require_within("the number of points", len(entries), limits.TRANSFORM_POINTS)
    return tuple(map(unit_point, entries))
