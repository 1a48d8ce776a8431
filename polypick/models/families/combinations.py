"""Mixtures and Khoudraji's device, which build a model out of others.

Both are sums ℓ(x, y) = Σ ℓᵢ(pᵢx, qᵢy) of stable tail dependence functions, in which the pᵢ sum to 1
and so do the qᵢ. The copula is that of the componentwise maximum of independent pairs.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cmp_to_key, reduce
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from polypick import limits
from polypick.algebra.algebraic import sign
from polypick.algebra.numbers import Exact, exact, to_sympy, to_text
from polypick.arrays import Array, Real
from polypick.caching import cached_property
from polypick.errors import InputError
from polypick.models.families.base import Parameter, is_symbolic, require_numbers, show
from polypick.models.families.symmetric import independent_draws
from polypick.models.numerical import NumberLike, RowSampler
from polypick.models.pickands import Pickands
from polypick.numerics.arithmetic import FLOATS, Arithmetic

if TYPE_CHECKING:
    from sympy import Expr


PSI = Parameter("psi1", 0, 1), Parameter("psi2", 0, 1)


class Term(NamedTuple):
    """The part w A(qt/w) of a sum, where w = p(1 − t) + qt and p, q > 0."""

    model: Pickands
    p: Exact
    q: Exact

    def outer(self, inner: Exact) -> Exact:
        """Return the t at which the model is read at `inner`."""
        p, q, inner = exact(self.p), exact(self.q), exact(inner)
        return exact(p * inner / (p * inner + q * (1 - inner)))

    def locate(self, t: Array, r: Array, xp: Arithmetic) -> tuple[Array, Array, Array]:
        """Return w, and the t and r at which the model is read."""
        first, second = r * xp.number(self.p), t * xp.number(self.q)
        w = first + second
        inner_t, inner_r = second / w, first / w
        if kinks := self.model.kinks:
            # Rounding must not move a point at a kink to one side of it.
            outer = xp.array(map(self.outer, kinks))
            nearest: Array = np.searchsorted(outer[:-1], t)
            at = (outer[nearest] == t) & (t > 0) & (t < 1)
            inner_t[at] = xp.array(kinks)[nearest[at]]
        return w, inner_t, inner_r


class Combination(Pickands):
    """A sum of terms. Whatever weight they leave goes to independence."""

    @abstractmethod
    def _parts(self) -> Iterable[Term]:
        """Return the terms, whose weights may be 0."""

    @cached_property
    def _terms(self) -> tuple[Term, ...]:
        return tuple(term for term in self._parts() if term.p != 0 and term.q != 0)

    @cached_property
    def _rest(self) -> tuple[Exact, Exact]:
        """The weights p and q of independence."""
        return 1 - sum(x.p for x in self._terms), 1 - sum(x.q for x in self._terms)

    def _rounded_rest(self, xp: Arithmetic) -> tuple[Real, Real]:
        require_numbers([weight for term in self._terms for weight in (term.p, term.q)])
        return xp.number(self._rest[0]), xp.number(self._rest[1])

    @property
    def _rational(self) -> bool:
        return all(term.model._rational for term in self._terms)

    @cached_property
    def kinks(self) -> tuple[Exact, ...]:
        points = {term.outer(kink) for term in self._terms for kink in term.model.kinks}
        return tuple(sorted(points, key=cmp_to_key(_compare)))

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        import sympy

        t = sympy.Symbol("t") if variable is None else variable
        p, q = (to_sympy(exact(weight)) for weight in self._rest)
        A = p * (1 - t) + q * t if p != q else p
        for term in self._terms:
            p, q = to_sympy(exact(term.p)), to_sympy(exact(term.q))
            w = p * (1 - t) + q * t if p != q else p
            A += w * term.model.to_sympy(q * t / w)
        return A

    def _exact(self, t: Exact, order: int) -> Exact:
        p, q = map(exact, self._rest)
        total = (p * (1 - t) + q * t, q - p, 0)[order]
        for term in self._terms:
            p, q, at = exact(term.p), exact(term.q), term.model._exact
            w = p * (1 - t) + q * t
            inner = exact(q * t / w)
            if order == 0:
                total += w * at(inner, 0)
            elif order == 1:
                total += (q - p) * at(inner, 0) + p * q / w * at(inner, 1)
            else:
                total += (p * q) ** 2 / w**3 * at(inner, 2)
        return exact(total)

    def _value(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        p, q = self._rounded_rest(xp)
        total = r * p + t * q
        for term in self._terms:
            w, *inner = term.locate(t, r, xp)
            total += w * term.model._value(inner[0], inner[1], xp)
        return np.clip(total, np.maximum(t, r), 1)

    def _slope(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        self._rounded_rest(xp)
        total = xp.full(t.size, 0)
        for term in self._terms:
            A, p, q = term.model, xp.number(term.p), xp.number(term.q)
            w, x, y = term.locate(t, r, xp)
            if A.kinks:
                total += (A._value(x, y, xp) - 1) * (q - p) + A._slope(x, y, xp) / w * (p * q)
            else:  # b − a, with nothing cancelling when a weight is small
                total += xp.expm1(A._log_b(x, y, xp)) * q - xp.expm1(A._log_a(x, y, xp)) * p
        return total

    def _curvature(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return xp.exp(self._log_h(t, r, xp))

    def _log_a(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._log_weight(0, t, r, xp)

    def _log_b(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._log_weight(1, t, r, xp)

    def _log_weight(self, side: int, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return log a for side 0, and log b for side 1."""
        logs = [xp.log(xp.full(t.size, self._rounded_rest(xp)[side]))]
        for term in self._terms:
            _, x, y = term.locate(t, r, xp)
            own, share = (term.model._log_b, term.q) if side else (term.model._log_a, term.p)
            logs.append(own(x, y, xp) + xp.log(xp.number(share)))
        return reduce(xp.log_sum, logs)

    def _log_h(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        self._rounded_rest(xp)
        logs = [xp.log(xp.full(t.size, 0))]
        for term in self._terms:
            w, x, y = term.locate(t, r, xp)
            scale = 2 * xp.log(xp.array([term.p, term.q])).sum()
            logs.append(term.model._log_h(x, y, xp) - 3 * xp.log(w) + scale)
        return reduce(xp.log_sum, logs)

    def _peaks(self) -> tuple[Exact | float, ...]:
        self._rounded_rest(FLOATS)
        middle = Fraction(1, 2)
        return tuple({x.outer(peak) for x in self._terms for peak in (middle, *x.model._peaks())})

    @cached_property
    def _sampler(self) -> RowSampler:
        rest = self._rounded_rest(FLOATS)
        pairs = [(x.model._sampler, FLOATS.array([x.p, x.q])) for x in self._terms]
        if any(rest):
            pairs.append((independent_draws, np.array(rest)))
        return lambda n, rng: reduce(np.fmin, (draw(n, rng) / scale for draw, scale in pairs))


class Mixture(Combination):
    """The model Σ weights[i] × models[i], a weighted mean of Pickands functions.

    This mixes the Pickands functions, and so the spectral measures; the copulas multiply.

    Parameters
    ----------
    models : list of Pickands
        One or more models.
    weights : list of numbers, optional
        One for each model, in [0, 1] and summing to exactly 1. By default they are equal.

    Examples
    --------
    >>> import polypick as pp
    >>> parts = [pp.families.Mixed(1), pp.families.CuadrasAuge(1)]
    >>> pp.families.Mixture(parts, [0.8, 0.2])("1/2")
    Fraction(7, 10)
    """

    models: tuple[Pickands, ...]
    weights: tuple[Exact, ...]

    def __init__(
        self, models: Sequence[Pickands], weights: Sequence[NumberLike] | None = None
    ) -> None:
        if not isinstance(models, list | tuple) or not models:
            raise InputError(f"a mixture needs a list of one or more models, not {models!r:.40}")
        limits.require_within(
            "the number of models in a mixture", len(models), limits.MODEL_COMPONENTS
        )
        given: Any = [Fraction(1, len(models))] * len(models) if weights is None else weights
        if (
            isinstance(given, str)
            or not np.iterable(given)
            or len(given := [*given]) != len(models)
        ):
            raise InputError("a mixture needs a list of weights, one for each model")
        shares = tuple(Parameter("weight", 0, 1).checked(x, "a mixture") for x in given)
        total = exact(sum(shares))
        if is_symbolic(total) or sign(total - 1):
            raise InputError(
                f"the weights of a mixture must sum to 1, not {to_text(total):.40}; "
                'write a third as "1/3"'
            )
        self.__dict__.update(models=tuple(models), weights=shares, _nesting=_depth_over(models))

    def _parts(self) -> Iterable[Term]:
        return map(Term, self.models, self.weights, self.weights)

    def swap(self) -> Mixture:
        return Mixture([model.swap() for model in self.models], self.weights)

    def _arguments(self) -> tuple[object, ...]:
        return self.models, self.weights

    def __repr__(self) -> str:
        return f"Mixture({list(self.models)}, [{', '.join(map(show, self.weights))}])"


class Khoudraji(Combination):
    """Khoudraji's asymmetric model, whose copula is C(u^ψ₂, v^ψ₁) D(u^(1 − ψ₂), v^(1 − ψ₁)).

    Parameters
    ----------
    model : Pickands
        The model whose copula is C.
    psi1, psi2 : number
        In [0, 1]. As in ``AsymmetricLogistic``, ψ₁ goes with t, and so with the second variable.
    other : Pickands, optional
        The model whose copula is D. By default it is independence.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.families.Khoudraji(pp.families.Logistic(0.5), 0.6, 0.8)("1/2")
    Fraction(4, 5)
    """

    model: Pickands
    psi1: Exact
    psi2: Exact
    other: Pickands | None

    def __init__(
        self, model: Pickands, psi1: NumberLike, psi2: NumberLike, other: Pickands | None = None
    ) -> None:
        depth = _depth_over([model] if other is None else [model, other])
        psi1, psi2 = PSI[0].checked(psi1, "Khoudraji"), PSI[1].checked(psi2, "Khoudraji")
        self.__dict__.update(model=model, psi1=psi1, psi2=psi2, other=other, _nesting=depth)

    def _parts(self) -> Iterable[Term]:
        yield Term(self.model, self.psi2, self.psi1)
        if self.other is not None:
            yield Term(self.other, 1 - self.psi2, 1 - self.psi1)

    def swap(self) -> Khoudraji:
        return Khoudraji(self.model.swap(), self.psi2, self.psi1, self.other and self.other.swap())

    def _arguments(self) -> tuple[object, ...]:
        return self.model, self.psi1, self.psi2, self.other

    def __repr__(self) -> str:
        other = "" if self.other is None else f", other={self.other!r}"
        return f"Khoudraji({self.model!r}, psi1={show(self.psi1)}, psi2={show(self.psi2)}{other})"


def _compare(x: Exact, y: Exact) -> int:
    return sign(exact(x - y))


def _depth_over(models: Sequence[object]) -> int:
    """Return how deeply a combination of these models is nested, or refuse them."""
    for model in models:
        if not isinstance(model, Pickands):
            raise InputError(
                f"only Pickands models can be combined, such as Logistic(0.5), not {model!r:.40}"
            )
    depth = 1 + max(getattr(model, "_nesting", 0) for model in models)
    limits.require_within("the nesting of combined models", depth, limits.MODEL_NESTING)
    return depth
