"""Any bivariate copula that has a formula."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Literal

import sympy

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.enclosure import checked_digits
from polypick.algebra.numbers import exact, is_sympy, to_sympy, to_text
from polypick.caching import cached_property
from polypick.decide.copulas import conditions
from polypick.decide.copulas.programs import Program
from polypick.decide.copulas.rays import exponential_terms
from polypick.decide.copulas.symbols import Kind, T, U, V, formula_text, shallow, substitute
from polypick.decide.positivity import negative_point
from polypick.errors import InputError, UndecidedError
from polypick.formulas import as_read, parse_expression
from polypick.models.transform.curve import Curve
from polypick.models.transform.grids import Grid
from polypick.models.transform.membership import (
    extreme_value_verdict,
    has_extreme_value_form,
    is_extreme_value_mixture,
)
from polypick.models.transform.model_values import ModelValues
from polypick.models.transform.reading import FUNCTIONS, Reading, in_variables, read_copula
from polypick.models.transform.refusals import diagonal_failure, power_sum_failure, require_diagonal
from polypick.models.transform.tails import Tails, known_tails, tails
from polypick.models.transform.verdicts import (
    CopulaVerdict,
    CopulaWitness,
    NotCopulaError,
    Number,
    TailCoefficient,
    bits_for,
    rounded,
)
from polypick.precision import exclusive
from polypick.results import Verdict

Given = Literal["u", "v"]

_FORM = "it is exp(log(uv) A(t))"
_IMPLIED = {"si": ("ltd", "rti"), "ltd": ("pqd",), "rti": ("pqd",), "pqd": ()}


class BivariateCopula:
    """Any bivariate copula that has a formula, with its properties of positive dependence.

    Each property is answered by a `Verdict`, in which a no is always proved, and a yes is proved or
    only numerical. `validity` says in the same way how it is known that this is a copula.

    Parameters
    ----------
    copula : str, sympy.Expr or model
        A formula in u and v, which may use min, max, exp, log and sqrt; a family with its
        parameters, such as ``"gumbel(3)"``; or a bivariate model, or its copula.

    Raises
    ------
    NotCopulaError
        If the function is shown to be no copula.

    Examples
    --------
    >>> import polypick as pp
    >>> C = pp.BivariateCopula("uv + uv(1-u)^2(1-v)")
    >>> C.validity.evidence, C.ltd().holds, C.rti().holds
    ('proved', True, False)
    """

    @exclusive
    def __init__(self, copula: object) -> None:
        self._reading: Reading = (
            copula._reading if isinstance(copula, BivariateCopula) else read_copula(copula)
        )
        self._formula = self._reading.formula
        self._model = ModelValues(self._reading.model) if self._reading.model else None
        if self._model is None:
            self._program = Program(self._formula, (U, V))
            self._terms = exponential_terms(self._formula)
            self._powers = conditions.rational_powers(self._terms)
            self._grid = Grid(self._program)
        self._verdicts: dict[tuple[str, bool], CopulaVerdict] = {}
        self._validity = self._validate()

    @classmethod
    @exclusive
    def mixture(cls, copulas: Iterable[object], weights: Iterable[object]) -> BivariateCopula:
        """Return a mixture of copulas, which is proved to be a copula if each part is.

        Parameters
        ----------
        copulas : iterable
            Anything that makes a `BivariateCopula` with an elementary formula.
        weights : iterable of numbers
            One for each copula. They are nonnegative, and add up to 1 exactly.
        """
        parts, shares = [cls(x) for x in copulas], [to_sympy(exact(x)) for x in weights]
        if len(parts) != len(shares):
            raise InputError(f"there are {len(parts)} copulas and {len(shares)} weights")
        if sum(shares) != 1 or not all(x.is_nonnegative for x in shares):
            raise InputError("the weights must be nonnegative and add up to 1 exactly")
        if any(x._model for x in parts):
            raise InputError(
                "a mixture of copulas needs elementary formulas, and one of these models has a "
                "special function or a long exponent; transform it alone, or mix in its "
                "polynomial .approximation(degree)"
            )
        formula = sympy.Add(*(w * x._formula for w, x in zip(shares, parts, strict=True)))
        proved = all(x.validity.evidence == "proved" for x in parts)
        return cls(Reading(formula, "it is a mixture of copulas" if proved else None))

    @classmethod
    @exclusive
    def from_diagonal(cls, diagonal: object) -> BivariateCopula:
        """Return the copula min(u, v, (d(u) + d(v))/2), whose diagonal is d.

        Parameters
        ----------
        diagonal : str or sympy.Expr
            The function d, in t. Whether a polynomial is a diagonal is decided exactly.

        Raises
        ------
        NotCopulaError
            If d is shown to be no diagonal.
        """
        if isinstance(diagonal, str):
            d = shallow(parse_expression(diagonal, (T,), FUNCTIONS))
        elif is_sympy(diagonal):
            d = in_variables(diagonal, {"t": T})
        else:
            raise InputError('the diagonal must be a formula in t, such as "t^2"')
        require_diagonal(d)
        mean = (substitute(d, {T: U}) + substitute(d, {T: V})) / 2
        return cls(Reading(sympy.Min(U, V, mean, evaluate=False)))

    @property
    def validity(self) -> CopulaVerdict:
        """How it is known that this is a copula."""
        return self._validity

    @property
    @exclusive
    def formula(self) -> str:
        """The formula as it was read, or the family with its parameters."""
        reading = self._reading
        if reading.source is not None:
            return as_read(reading.source, ("u", "v"))
        return reading.name or formula_text(self._formula)

    def _validate(self) -> CopulaVerdict:
        if proof := self._reading.proof or conditions.copula_proof(self._formula):
            return Verdict.proved(proof)
        witness = (
            self._grid.margin_failure()
            or self._decide("mass", False).witness
            or self._grid.edge_failure()
            or power_sum_failure(self._terms, self._grid)
            or diagonal_failure(self._formula)
        )
        if witness is not None:
            raise NotCopulaError(f"not a copula: {witness}", witness)
        verdict = self._decide("mass", False)
        if verdict.holds and self._terms and has_extreme_value_form(self._terms):
            verdict = extreme_value_verdict(self._terms)
            if verdict.holds:
                return replace(verdict, reason=f"{_FORM}, and A is a Pickands function")
            if verdict.holds is None:
                verdict = Curve(self._formula, self._program, self._terms, "pickands").searched()
            link = "so A must be convex, and" if verdict.holds is None else "but"
            verdict = replace(verdict, reason=f"{_FORM}, {link} {verdict.reason}")
        elif verdict.holds and self._terms and is_extreme_value_mixture(self._terms):
            return Verdict.proved("it is a mixture of extreme-value copulas")
        if verdict.holds and (witness := self._grid.corner_failure() or self._tail_failure()):
            verdict = Verdict.refuted(witness)
        if verdict.holds is False:
            raise NotCopulaError(f"not a copula: {verdict.reason}", verdict.witness)
        return Verdict.numerical(self._grid.description) if verdict.holds else verdict

    def _tail_failure(self) -> CopulaWitness | None:
        for name, tail in zip(("lower", "upper"), self._tails, strict=True):
            if tail.evidence == "proved" and tail.value is not None and not 0 <= tail.value <= 1:
                sentence = f"its {name} tail coefficient is {tail.value}, outside [0, 1]"
                return CopulaWitness("tail", (), (), sentence)
        return None

    def to_sympy(self) -> sympy.Expr:
        """Return C as a SymPy expression in the symbols ``u`` and ``v``."""
        return substitute(self._formula, {x: sympy.Symbol(x.name) for x in (U, V)})

    @exclusive
    def cdf(self, u: object, v: object, *, digits: int = 30) -> Number:
        """Return C(u, v): a `Fraction` where that is plainly rational, and else a `Decimal`.

        Parameters
        ----------
        u, v : number or str
            Rational numbers in [0, 1].
        digits : int
            The significant digits of a value that is not exact.
        """
        point = unit_point(u, "u"), unit_point(v, "v")
        if {0, 1} & set(point):
            return min(point)
        if self._model:
            return self._model.cdf(*point, checked_digits(digits))
        if (rational := self._program.rational(*point)) is not None:
            return rational
        for extra in (64, 512, 4_096):
            value = self._program.at(point, bits_for(checked_digits(digits)) + extra)
            if value.is_finite() and value.rel_accuracy_bits() > bits_for(digits):
                return rounded(value, digits)
        if not value.is_zero():
            raise UndecidedError(f"C({point[0]}, {point[1]}) cannot be told from 0")
        return Fraction(0)

    def pqd(self) -> CopulaVerdict:
        """Return whether C ≥ uv: positive quadrant dependence."""
        return self._property("pqd", "u")

    def ltd(self, given: Given = "u") -> CopulaVerdict:
        """Return whether the other variable is left-tail decreasing in the given one.

        Parameters
        ----------
        given : {"u", "v"}
            With ``"u"``, the question is whether C(u, v)/u never rises with u.
        """
        return self._property("ltd", given)

    def rti(self, given: Given = "u") -> CopulaVerdict:
        """Return whether the other variable is right-tail increasing in the given one.

        Parameters
        ----------
        given : {"u", "v"}
            With ``"u"``, the question is whether (v − C(u, v))/(1 − u) never rises with u.
        """
        return self._property("rti", given)

    def si(self, given: Given = "u") -> CopulaVerdict:
        """Return whether the other variable is stochastically increasing in the given one.

        Parameters
        ----------
        given : {"u", "v"}
            With ``"u"``, the question is whether C(u, v) is concave in u.
        """
        return self._property("si", given)

    @exclusive
    def lower_tail(self) -> TailCoefficient:
        """Return λ_L, the limit of C(z, z)/z at 0, as its ``value`` and ``evidence``."""
        return self._tails[0]

    @exclusive
    def upper_tail(self) -> TailCoefficient:
        """Return λ_U, the limit of (1 − 2z + C(z, z))/(1 − z) at 1, in the form of `lower_tail`."""
        return self._tails[1]

    @exclusive
    def g(self, t: object, *, digits: int = 30) -> Number:
        """Return g_C(t) = A(t) − tA′(t), where A is the `transform` of the kind ``"pickands"``.

        Parameters
        ----------
        t : number or str
            A rational number in (0, 1). At a kink, A′ is the slope on the right.
        digits : int
            The decimal places of a value that is not exact.
        """
        return self._curve("pickands").tangent(inner_point(t), checked_digits(digits))[0]

    @exclusive
    def k(self, t: object, *, digits: int = 30) -> Number:
        """Return k_C(t) = A(t) + (1 − t)A′(t), with A as in `g`.

        Parameters
        ----------
        t : number or str
            A rational number in (0, 1). At a kink, A′ is the slope on the right.
        digits : int
            The decimal places of a value that is not exact.
        """
        return self._curve("pickands").tangent(inner_point(t), checked_digits(digits))[1]

    def _curve(self, kind: Kind) -> Curve | ModelValues:
        return self._model or Curve(self._formula, self._program, self._terms, kind)

    @property
    def _is_proved_extreme_value(self) -> bool:
        is_proved = self._validity.evidence == "proved"
        return self._model is not None or (is_proved and has_extreme_value_form(self._terms))

    @cached_property
    def _tails(self) -> Tails:
        if self._model:
            return self._model.tails()
        if self._reading.tails:
            return known_tails(*self._reading.tails)
        return tails(self._formula, self._program, self._terms)

    @exclusive
    def _property(self, name: str, given: Given) -> CopulaVerdict:
        if given not in ("u", "v"):
            raise InputError(f"given must be 'u' or 'v', not {given!r:.40}")
        if self._is_proved_extreme_value:
            return Verdict.proved("every extreme-value copula has it")
        # Whether or not d is a diagonal, d(t) ≥ t² gives (d(u) + d(v))/2 ≥ uv.
        if name == "pqd" and (d := conditions.polynomial_diagonal(self._formula)) is not None:
            t = negative_point(d - Bernstein.from_power([0, 0, 1]))
            if t is None:
                return Verdict.proved("d(t) ≥ t² (Sabbagh 2019, Theorem 3.8)")
            if witness := self._grid.failure_near(name, False, (t, t)):
                return Verdict.refuted(witness)
        verdict = self._decide(name, given == "v")
        # A grid can miss here what it finds for a weaker property.
        for weaker in _IMPLIED[name] if verdict.evidence == "numerical" else ():
            if not (needed := self._property(weaker, "u" if weaker == "pqd" else given)):
                return replace(needed, reason=f"it needs {weaker.upper()}, and {needed.reason}")
        return verdict

    def _decide(self, name: str, transposed: bool) -> CopulaVerdict:
        if (name, transposed) not in self._verdicts:
            self._verdicts[name, transposed] = self._search(name, transposed)
        return self._verdicts[name, transposed]

    def _search(self, name: str, transposed: bool) -> CopulaVerdict:
        found = self._powers is not None and conditions.inequality(self._powers, name, transposed)
        if found is True:
            return Verdict.proved("by Bernstein subdivision")
        witness = self._grid.failure(name, transposed)
        if found is False:
            passed: CopulaVerdict = Verdict.numerical(self._grid.description)
            return Verdict.refuted(witness) if witness else passed
        if witness := witness or self._grid.failure_near(name, transposed, found):
            return Verdict.refuted(witness)
        u, v = map(to_text, found[:: -1 if transposed else 1])
        return Verdict(False, "proved", f"the {name} inequality fails next to ({u}, {v})")

    def __reduce__(self) -> tuple[type[BivariateCopula], tuple[Reading]]:
        return type(self), (self._reading,)

    def __repr__(self) -> str:
        return f"BivariateCopula({formula_text(self._formula)!r})"

    @exclusive
    def _repr_latex_(self) -> str:
        return f"$C(u, v) = {sympy.latex(self._formula)}$"


def unit_point(value: object, name: str = "t") -> Fraction:
    """Return a rational number of [0, 1], or refuse it by name."""
    point = exact(value)
    if not isinstance(point, Fraction) or not 0 <= point <= 1:
        raise InputError(f"{name} must be a rational number in [0, 1], not {to_text(point):.40}")
    return point


def inner_point(value: object) -> Fraction:
    """Return a rational number of (0, 1), where g_C and k_C are defined."""
    if (t := unit_point(value)) in (0, 1):
        raise InputError(f"g_C and k_C need 0 < t < 1, not t = {t}")
    return t
