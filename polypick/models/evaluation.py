"""Accurate numerical values of an exact polynomial on [0, 1], at any degree.

Floats come from the Chebyshev series, whose coefficients are no larger than the polynomial,
however large and alternating the Bernstein ones are. Values too small for that are summed in the
Bernstein basis, in logs, and those that cancel there too are computed in Arb balls.
"""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np
from flint import arb, arb_poly, fmpz, fmpz_poly

from polypick.algebra.algebraic import rational_bounds, to_arb
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import Exact
from polypick.arrays import Array, Indices, Real
from polypick.caching import cached_property
from polypick.models.numerical import NumericalPickands
from polypick.numerics.arithmetic import FLOATS, Arithmetic
from polypick.precision import ball_bits

_MOST_CANCELLATION = 2.0**12  # a float sum may lose this factor of its relative accuracy
_BLOCK = 2**18


class Evaluator:
    """Evaluates one polynomial at arrays t and r = 1 − t. Its tables are built on first use."""

    def __init__(self, polynomial: Bernstein) -> None:
        self._coefficients = polynomial.coefficients
        self._degree = polynomial.degree
        self._balls: dict[int, tuple[arb_poly, arb_poly]] = {}

    def values(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return the values; in floats, the error is small beside the polynomial's maximum."""
        if xp is not FLOATS:
            # mpmath reads a ball as its midpoint.
            return xp.array(self._ball(*point, xp.bits) for point in zip(t, r, strict=True))
        result = _clenshaw(self._chebyshev, t - r)
        result[t == 0], result[r == 0] = self._ends
        return result

    def nonnegative_values(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return the values of a nonnegative polynomial, each with a small relative error."""
        result = self.values(t, r, xp)
        if xp is FLOATS and (small := self._too_small(result, t, r)).size:
            result[small] = np.exp(self._small_logs(t[small], r[small]))
        return result

    def logs(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return the logs of a nonnegative polynomial, also where its values underflow."""
        values = self.values(t, r, xp)
        result = xp.log(values)
        if xp is FLOATS and (small := self._too_small(values, t, r)).size:
            result[small] = self._small_logs(t[small], r[small])
        return result

    def _too_small(self, values: Array, t: Array, r: Array) -> Indices:
        """Return the indices of the values that the series may not have got right."""
        flat, steep, steepest = self._sensitivity
        suspects = np.flatnonzero(values <= flat + steepest)
        t, r, values = t[suspects], r[suspects], values[suspects]
        threshold = flat + np.fmin(steepest, steep / (2 * np.sqrt(t * r)))
        return suspects[(values <= threshold) & ((values < 1e-290) | (t * r > 0))]

    @cached_property
    def _sensitivity(self) -> tuple[float, float, float]:
        """The scale of the series' error: by Markov's and Bernstein's bounds on each slope."""
        sizes, k = abs(self._chebyshev) / _MOST_CANCELLATION, np.arange(self._degree + 1)
        return sizes.sum() + 1e-290, float(sizes @ k), float(sizes @ k**2)

    def _small_logs(self, t: Array, r: Array) -> Array:
        k, log_weights, signs = self._terms
        result = np.full(t.size, -np.inf)
        if not k.size:
            return result
        rows = max(1, _BLOCK // k.size)
        for start in range(0, t.size, rows):
            block = slice(start, start + rows)
            logs = log_weights + _log_power(t[block], k) + _log_power(r[block], self._degree - k)
            top = logs.max(axis=0)
            terms = np.exp(logs - top)
            total = signs @ terms
            result[block] = np.where(top == -np.inf, top, top + np.log(total))
            for i in start + np.flatnonzero(total * _MOST_CANCELLATION < terms.sum(axis=0)):
                ball = self._ball(t[i], r[i], 53)
                result[i] = _log_size(ball) if ball > 0 else -np.inf
        return result

    @cached_property
    def _terms(self) -> tuple[Array, Array, Array]:
        """The index, log of the size, and sign of each nonzero weight of tᵏrⁿ⁻ᵏ."""
        weights = self._weights(128)[0].coeffs()
        k = np.array([i for i, weight in enumerate(weights) if not weight.contains(0)], dtype=int)
        logs = np.array([_log_size(weights[i]) for i in k])
        return k[:, None], logs[:, None], np.array([1.0 if weights[i] > 0 else -1.0 for i in k])

    @cached_property
    def _ends(self) -> tuple[float, float]:
        return float(self._coefficients[0]), float(self._coefficients[-1])

    @cached_property
    def _chebyshev(self) -> Array:
        """The coefficients of Tₖ(2t − 1), converted in integers."""
        n = self._degree
        # The maximum is at least 2⁻ⁿ times the largest coefficient, so this many bits keep it.
        bits = n + 80
        with ball_bits(bits + 10):
            balls = [_enclose(c, bits + 10) for c in self._coefficients]
            sizes = [_log_size(ball) for ball in balls if not ball.contains(0)]
            shift = bits - int(max(sizes, default=0) / math.log(2))
            scaled = [(ball.mid() * arb(2) ** shift).floor().unique_fmpz() for ball in balls]
        # With 2t − 1 = (z + 1/z)/2, t = (1 + z)²/4z and r = −(1 − z)²/4z: two Taylor shifts.
        even = [fmpz(0)] * (2 * n + 1)
        even[::2] = [(-1) ** (n - k) * fmpz.bin_uiui(n, k) * c for k, c in enumerate(scaled)]
        shifted = fmpz_poly(even)(fmpz_poly([-1, 2]))
        laurent = fmpz_poly([shifted[j] for j in range(2 * n, -1, -1)])(fmpz_poly([1, -1]))
        up, down = max(0, -shift - 2 * n), 1 << max(0, shift + 2 * n)
        return np.array([(int(laurent[n + k]) << (up + (k > 0))) / down for k in range(n + 1)])

    def _weights(self, bits: int) -> tuple[arb_poly, arb_poly]:
        """Return the polynomial divided by rⁿ, in t/r, and divided by tⁿ, in r/t."""
        if bits not in self._balls:
            with ball_bits(bits):
                weights = [
                    _enclose(c, bits) * fmpz.bin_uiui(self._degree, k)
                    for k, c in enumerate(self._coefficients)
                ]
                self._balls[bits] = arb_poly(weights), arb_poly(weights[::-1])
        return self._balls[bits]

    def _ball(self, t: Real, r: Real, wanted: int) -> arb:
        """Return the value with `wanted` good bits, or 0 if no precision tells it from 0."""
        reflected = bool(t > r)
        bits = 1 << (wanted + 30).bit_length()
        enough = 8 * bits + 4 * wanted * self._degree
        while bits <= enough:
            weights = self._weights(bits)[reflected]
            with ball_bits(bits):
                near = arb(r if reflected else t)
                far = 1 - near
                value = weights(near / far) * far**self._degree
            if value.rel_accuracy_bits() >= wanted:
                return value
            bits *= 2
        return arb(0)


class NumericalPolynomial(NumericalPickands):
    """The hooks of a polynomial Pickands function, each from its own exact polynomial."""

    polynomial: Bernstein
    """A itself, as an exact polynomial."""

    @cached_property
    def h(self) -> Bernstein:
        """The exact polynomial A″."""
        return self.polynomial.derivative(2)

    def _value(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        # Rounding must not take A out of its triangle.
        return np.clip(self._A.values(t, r, xp), np.maximum(t, r), 1)

    def _slope(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return np.clip(self._A_prime.values(t, r, xp), -1, 1)

    def _curvature(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._h.nonnegative_values(t, r, xp)

    def _rough_curvature(self, t: Array, r: Array) -> Array:
        return np.maximum(self._h.values(t, r, FLOATS), 0)

    def _log_a(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._a.logs(t, r, xp)

    def _log_b(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._b.logs(t, r, xp)

    def _log_h(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._h.logs(t, r, xp)

    @cached_property
    def _A(self) -> Evaluator:
        return Evaluator(self.polynomial)

    @cached_property
    def _A_prime(self) -> Evaluator:
        return Evaluator(self.polynomial.derivative())

    @cached_property
    def _h(self) -> Evaluator:
        return Evaluator(self.h)

    @cached_property
    def _a(self) -> Evaluator:
        return Evaluator(_intercept(self.polynomial.coefficients))

    @cached_property
    def _b(self) -> Evaluator:
        return Evaluator(_intercept(self.polynomial.coefficients[::-1]).reflect())


def _intercept(coefficients: tuple[Exact, ...]) -> Bernstein:
    """Return A − tA′ as an exact polynomial, so that the subtraction is not left to floats."""
    steps = enumerate(pairwise(coefficients), 1)
    return Bernstein([coefficients[0], *(c - k * (c - before) for k, (before, c) in steps)])


def _enclose(value: Exact, bits: int) -> arb:
    """Return a ball of that relative accuracy, even for a sum of surds that nearly cancel."""
    low, high = rational_bounds(value, bits)
    return to_arb(low) if low is high else to_arb(low).union(to_arb(high))


def _log_size(ball: arb) -> float:
    with ball_bits(64):
        return float(abs(ball).log())


def _log_power(base: Array, exponents: Array) -> Array:
    """Return log(baseᵏ), with 0⁰ = 1."""
    return np.where(exponents == 0, 0.0, exponents * np.log(base))


def _clenshaw(coefficients: Array, x: Array) -> Array:
    """Return a Chebyshev sum. NumPy's `chebval` allocates at each step and is slower."""
    if len(coefficients) == 1:
        return np.full_like(x, coefficients[0])
    twice = 2 * x
    last, before, work = np.full_like(x, coefficients[-1]), np.zeros_like(x), np.empty_like(x)
    for c in coefficients[-2:0:-1]:
        np.multiply(twice, last, out=work)
        work -= before
        work += c
        last, before, work = work, last, before
    return x * last - before + coefficients[0]
