"""The model of any closed form that is proved to be a Pickands function."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from copy import copy
from fractions import Fraction
from typing import TYPE_CHECKING, Self

import numpy as np

from polypick.algebra.algebraic import sign
from polypick.algebra.numbers import Exact, exact, to_sympy, to_text
from polypick.arrays import Array, Real
from polypick.caching import cached_property
from polypick.certificates.check.closed_form.functions import ONE, minus
from polypick.certificates.check.closed_form.proof import Holds, parse
from polypick.certificates.check.fields import Field
from polypick.certificates.check.terms import Term, substituted, variables, written
from polypick.decide.closed_forms.membership import check
from polypick.decide.closed_forms.points import bounds
from polypick.decide.closed_forms.rational import is_rational
from polypick.decide.closed_forms.result import ClosedFormResult
from polypick.decide.closed_forms.sameness import without_infinities
from polypick.errors import InputError, NoClosedFormError, NotPickandsError, UndecidedError
from polypick.formulas.terms import closed_form_text, read_closed_form
from polypick.models.families.base import show
from polypick.models.numerical import NumberLike, RowSampler
from polypick.models.outline import Arc, Limits, arcs_of, mirrored, mirrored_arcs, sharp_bends
from polypick.models.pickands import Pickands
from polypick.models.sampling import Sampler
from polypick.numerics.arithmetic import FLOATS, Arithmetic
from polypick.numerics.compiled import QUANTITIES, CompiledTerm, Quantity, constant
from polypick.numerics.term_program import REST
from polypick.precision import exclusive

if TYPE_CHECKING:
    from sympy import Expr

_SAMPLER_SLACK = 1e-12
_ROOT_BITS = 1024


class FormulaPickands(Pickands):
    """A closed form that is proved to be a Pickands function when it is built.

    It takes whatever `check` can prove. At 0 and 1, and where the formula reads 0/0, A means its
    limit. Floats have about 12 right digits also where the formula cancels or underflows, since
    ball arithmetic takes over there.

    Parameters
    ----------
    formula : str, sympy.Expr, SciPy spline or ClosedFormResult
        A, as a formula in t; or the answer of `check` for one, whose proof is then used.
    **parameters : number or str
        A value for each other symbol in the formula. A decimal such as 0.1 means 1/10.

    Attributes
    ----------
    formula : str
        The formula as it was read.

    Raises
    ------
    NotPickandsError
        If it is not a Pickands function. The error's ``witness`` says where a condition fails.
    UndecidedError
        If neither is proved in the time that `check` takes by default.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.FormulaPickands("1 - sin(pi t)/pi")
    >>> A("1/2"), A.derivative(0), round(A.kendall_tau(), 6)
    (1 - 1/pi, Fraction(-1, 1), 0.556738)
    >>> pp.FormulaPickands("max(t, 1 - t, c)", c=0.75).kinks
    (Fraction(1, 4), Fraction(3, 4))
    """

    formula: str
    _values: tuple[tuple[str, Exact], ...]
    _term: Term
    _arcs: tuple[Arc, ...]
    _slack = 0.0

    def __init__(self, formula: object, /, **parameters: NumberLike) -> None:
        values = {name: exact(parameters[name]) for name in sorted(parameters)}
        if isinstance(formula, ClosedFormResult) and not values:
            result, text = formula, formula.formula
        else:
            term, text = member_term(formula, values), closed_form_text(formula, list(values))
            result = check(term, formula=text)
        proof = _proof_in(result)
        self.__dict__.update(
            formula=text,
            _values=tuple(values.items()),
            _term=without_infinities(proof.A),
            _arcs=arcs_of(proof),
        )

    @classmethod
    def _proved(
        cls, formula: str, values: tuple[tuple[str, Exact], ...], A: Term, arcs: tuple[Arc, ...]
    ) -> Self:
        model = cls.__new__(cls)
        model.__dict__.update(formula=formula, _values=values, _term=A, _arcs=arcs)
        return model

    @property
    def parameters(self) -> dict[str, Exact]:
        """The exact value of each parameter, by name."""
        return dict(self._values)

    @cached_property
    def kinks(self) -> tuple[Exact, ...]:
        """The points where A′ jumps. One with no closed form is rounded, to some 300 digits."""
        return tuple(t for t, arc in zip(self._breaks, self._arcs, strict=False) if arc.kinked)

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        return _in_sympy(self._term, variable)

    def swap(self) -> FormulaPickands:
        A = mirrored(self._term)
        return self._proved(written(A), (), A, mirrored_arcs(self._arcs))

    @cached_property
    def _breaks(self) -> tuple[Exact, ...]:
        """The ends of the arcs, from 0 to 1."""
        return *(_point(arc.start.t) for arc in self._arcs), ONE

    @property
    def _rational(self) -> bool:
        return is_rational(self._term, in_pieces=True)

    @exclusive
    def _exact(self, t: Exact, order: int) -> Exact:
        import sympy

        if getattr(t, "free_symbols", None):
            return super()._exact(t, order)
        index = sum(sign(exact(t - start)) >= 0 for start in self._breaks[1:-1])
        arc = self._arcs[index]
        for end, limits in zip(self._breaks[index:], (arc.start, arc.stop), strict=False):
            if not sign(exact(t - end)):
                if (limit := limits[order + 1]) is None:
                    raise UndecidedError(f"the limit of A″ at t = {to_text(t)} was not found")
                with suppress(NoClosedFormError):  # a rounded kink, which is read on the arc
                    return sympy.oo if isinstance(limit, float) else exact(_in_sympy(limit))
        x = sympy.Dummy("t", positive=True)
        return exact(_in_sympy(arc.A, x).diff(x, order).subs(x, to_sympy(t)))

    def _value(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return np.clip(self._evaluate("value", t, r, xp), np.maximum(t, r), xp.number(1))

    def _slope(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return np.clip(self._evaluate("slope", t, r, xp), xp.number(-1), xp.number(1))

    def _curvature(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return np.maximum(self._evaluate("curvature", t, r, xp), xp.number(0))

    def _log_a(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return np.minimum(self._evaluate("a", t, r, xp, log=True), xp.number(0))

    def _log_b(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return np.minimum(self._evaluate("b", t, r, xp, log=True), xp.number(0))

    def _log_h(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._evaluate("curvature", t, r, xp, log=True)

    def _rough_curvature(self, t: Array, r: Array) -> Array:
        return self._rough._curvature(t, r, FLOATS)

    @cached_property
    def _rough(self) -> Self:
        """The model with small absolute errors only, which spares the sampler most balls."""
        rough = copy(self)
        rough.__dict__.update(_slack=_SAMPLER_SLACK, _compiled=self._compiled)
        return self if self._slack else rough

    @cached_property
    def _sampler(self) -> RowSampler:
        return Sampler(self._rough)

    def _peaks(self) -> tuple[Exact | float, ...]:
        return *(t for t in self._breaks[1:-1] if t not in self.kinks), *self._sharp_bends

    @cached_property
    def _sharp_bends(self) -> tuple[float, ...]:
        """Points about which A′ rises steeply, but does not jump."""
        bends = sharp_bends(lambda t: self._rough._slope(t, 1 - t, FLOATS))
        breaks = self._float_breaks[0]
        return tuple(float(x) for x in bends if abs(breaks - x).min() > 1e-9)

    @cached_property
    def _compiled(self) -> dict[Term, CompiledTerm]:
        return {arc.A: CompiledTerm(arc.A) for arc in self._arcs}

    @cached_property
    def _float_breaks(self) -> tuple[Array, Array]:
        return self._rounded_breaks(FLOATS)

    def _rounded_breaks(self, xp: Arithmetic) -> tuple[Array, Array]:
        return xp.array(self._breaks), xp.array(1 - t for t in self._breaks)

    def _evaluate(
        self, quantity: Quantity, t: Array, r: Array, xp: Arithmetic, log: bool = False
    ) -> Array:
        """Return a quantity. At a break, a is from the left and the others from the right."""
        starts, rests = self._float_breaks if xp is FLOATS else self._rounded_breaks(xp)
        # The smaller of t and r is the accurate one.
        places = np.where(
            t <= r, np.searchsorted(starts[1:-1], t, "right"), np.searchsorted(-rests[1:-1], -r)
        )
        result, inside = xp.full(t.size, 0), np.ones(t.size, bool)
        for index in np.unique(np.r_[places, places + 1]):
            start, rest = starts[index], rests[index]
            if (at := ((t == start) & (start < 1)) | ((r == rest) & (rest < 0.5))).any():
                from_left = index == len(self._arcs) or (quantity == "a" and index > 0)
                limits = self._arcs[index - 1].stop if from_left else self._arcs[index].start
                if (limit := _limit(limits, quantity, xp, log)) is not None:
                    result[at], inside[at] = limit, False
        for index in np.unique(places[inside]):
            own, A = inside & (places == index), self._compiled[self._arcs[index].A]
            result[own] = A(quantity, t[own], r[own], xp, log=log, slack=self._slack)
        return result

    def _arguments(self) -> tuple[str]:
        return (self._text,)

    @cached_property
    def _text(self) -> str:
        """The term as it is after a trip through a file, which folds its constants."""
        text = written(self._term)
        with suppress(InputError):
            return written(read_closed_form(text, warn=False))
        return text

    def __reduce__(self) -> tuple[object, ...]:
        # A second search could run out of time in a busy worker.
        return self._proved, (self.formula, self._values, self._term, self._arcs)

    def __repr__(self) -> str:
        listed = "".join(f", {name}={show(value)}" for name, value in self._values)
        return f"FormulaPickands({self.formula!r}{listed})"


def member_term(formula: object, values: Mapping[str, Exact]) -> Term:
    """Return the term of a formula in t, with a value for each of its parameters."""
    if isinstance(formula, ClosedFormResult):
        raise InputError("give the parameters with the formula itself, not with check's answer")
    if "t" in values:
        raise InputError("t is the variable, and cannot be given a value")
    A = read_closed_form(formula, list(values))
    if unused := {*values} - variables(A):
        raise InputError(f"the formula does not hold the parameter {min(unused)!s:.40}")
    terms = {name: read_closed_form(x) for name, x in values.items()}
    if symbols := variables(("+", *terms.values())):
        raise InputError(f"a parameter's value must be a number, and one holds {min(symbols)}")
    if free := variables(A) - {"t", *values}:
        raise InputError(
            f"unknown symbol '{min(free)}'; a model is a formula in t, with a number for each "
            "parameter"
        )
    return substituted(A, terms)


def _proof_in(result: ClosedFormResult) -> Holds:
    if result.pickands is None:
        raise UndecidedError(f"the formula is neither proved nor refuted: {result.reason}")
    if result.witness is not None:
        raise NotPickandsError(f"not a Pickands function: {result.witness}", result.witness)
    if result.parameters:
        names = ", ".join(result.parameters)
        raise InputError(f"this is a whole family; a model needs a value for {names}")
    proof = parse(Field(result.certificate().document, ""))
    assert isinstance(proof, Holds)
    return proof


def _limit(limits: Limits, quantity: Quantity, xp: Arithmetic, log: bool) -> Real | None:
    if quantity == "curvature":
        h = limits.curvature
        return None if h is None else xp.number(h) if isinstance(h, float) else constant(h, xp, log)
    t = limits.t
    known = {"t": t, REST: minus(ONE, t), "value": limits.value, "slope": limits.slope}
    return constant(substituted(QUANTITIES[quantity], known), xp, log)


def _in_sympy(term: Term, t: Expr | None = None) -> Expr:
    from polypick.formulas.term_sympy import term_to_sympy

    return term_to_sympy(term, None if t is None else {"t": t})


def _point(term: Term) -> Exact:
    match term:
        case ("+", 1, ("-", other)):  # so that the swapped model rounds its kinks alike
            return exact(1 - _point(other))
    try:
        return term if isinstance(term, Fraction) else exact(_in_sympy(term))
    except NoClosedFormError:
        return bounds(term, _ROOT_BITS).midpoint
