"""The intercept a and the curvature of a formula, simplified so that they do not cancel in floats.

With z = t/r and g(z) = (1 + z)A, a = g − zg′ and trh = z(1 + z)g″. The prover's algebra cancels and
factors these. It needs signs, which are read at one point. Each becomes a guard, and where a guard
fails, the formula is traced again.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import arb, fmpq_mpoly

from polypick.arrays import Floats
from polypick.certificates.check.closed_form import balls
from polypick.certificates.check.closed_form.functions import ONE, Unproved
from polypick.certificates.check.closed_form.quotient import Quotient, collected, factored, monomial
from polypick.certificates.check.closed_form.tower import UNIT, Tower
from polypick.certificates.check.terms import Term, substituted, variables
from polypick.numerics.log_program import Logged, LogProgram, is_positive

_MOST_TRACES = 100
# A guard in t is read this far to the right, which settles a point on a break.
_NUDGE = 1e-12
_SHARE: Term = ("/", "t", ("+", ONE, "t"))


class _Branch(NamedTuple):
    """The signs that a trace met, and what holds wherever they are the same."""

    signs: list[int]
    guards: LogProgram
    program: LogProgram

    def covers(self, inputs: Mapping[str, Any]) -> Any:
        inside = np.True_
        if self.signs:
            values = self.guards.run({**inputs, "t": inputs["t"] + _NUDGE}, strict=False)
            for sign, x in zip(self.signs, values, strict=True):
                inside = inside & (x.sign * (x.log != -np.inf) == sign)
        return inside


class Traced:
    """A formula in t and parameters, on arrays.

    >>> rest = ("+", ONE, ("-", "t"))
    >>> A = Traced(("^", ("+", ("^", "t", "p"), ("^", rest, "p")), ("/", ONE, "p")))
    >>> [x.round() for x in A.logs(np.array([30.0]), {"p": np.float64(1000)})]
    [array([-29970.]), array([-29963.])]
    """

    def __init__(self, A: Term) -> None:
        self._A = substituted(A, {"t": _SHARE})
        self._branches: list[_Branch] = []
        self._traces = 0

    @np.errstate(all="ignore")
    def logs(self, z: Floats, values: Mapping[str, Any], strict: bool = True) -> list[Floats]:
        """Return log a and log trh at z = log(t/r), and NaN wherever floats are in doubt.

        The parameters are NumPy's numbers, or columns of them. Unless `strict`, what underflows
        may count as 0.
        """
        inputs = {**values, "t": z}
        shape = np.broadcast(*inputs.values(), z).shape
        found, left, index = [np.full(shape, np.nan) for _ in range(2)], np.isfinite(z), 0
        while left.any():
            if index == len(self._branches):
                first = np.broadcast_to(left, shape).argmax()
                point = {name: np.broadcast_to(x, shape).flat[first] for name, x in inputs.items()}
                if not self._extended(point):
                    break
            branch, index = self._branches[index], index + 1
            if (inside := left & branch.covers(inputs)).any():
                for result, x in zip(found, branch.program.run(inputs, strict), strict=True):
                    np.copyto(result, _log_of_positive_part(x), where=inside)
                left = left & ~inside
        return found

    def _extended(self, point: dict[str, float]) -> bool:
        """Add the branch that holds a point, and return whether there is one."""
        if self._traces < _MOST_TRACES:
            self._traces += 1
            if (branch := _traced(self._A, point)) and branch.covers(point):
                self._branches.append(branch)
                return True
        return False


def _log_of_positive_part(x: Logged) -> Any:
    return x.log if is_positive(x) else np.where(x.sign < 0, x.log - np.inf, x.log)


def _traced(A: Term, point: dict[str, float]) -> _Branch | None:
    with suppress(Unproved, RecursionError, OverflowError, ValueError):
        tracer = _Tracer(point)
        z = tracer.names["t"]
        g = tracer.build(A) * (UNIT + z)
        slope = tracer.derivative(g)
        parts = g - z * slope, z * (UNIT + z) * tracer.derivative(slope)
        program = LogProgram(map(tracer.nested, parts))
        return _Branch([*tracer.guards.values()], LogProgram(tracer.guards), program)
    return None


class _Tracer(Tower):
    """The algebra of the cell around one point, where the variable t stands for z."""

    def __init__(self, point: Mapping[str, float]) -> None:
        super().__init__()
        self.guards: dict[Term, int] = {}
        self._point: dict[str, Any] = {}
        for name in sorted(point, key=lambda name: name == "t"):
            atom = self.atom("variable", term=name)
            atom.positive, self.names[name] = name == "t", atom.symbol
            self._point[name] = balls.rational(Fraction(point[name]))
        with balls.working(64):
            self._point["t"] = arb(point["t"] + _NUDGE).exp().mid()

    def sign(self, x: Quotient, strict: bool = True) -> int:
        result = 1
        for p in x.top, x.bottom:
            content, factors = factored(p)
            result *= balls.sign_of(content)
            for f, n in factors:
                result *= self._sign_of_factor(f) ** int(n)
        return result

    def is_zero(self, x: Quotient) -> bool:
        return x.top.is_zero()

    def _sign_of_factor(self, f: fmpq_mpoly) -> int:
        if all(atom.positive for atom in self.atoms_in(f)) and min(f.coeffs()) > 0:
            return 1
        term = self._gathered(f)
        with balls.working(512):
            sign = balls.sign_of(balls.value(term, **self._point))
        if variables(term):
            self.guards[term] = sign
        return sign

    def call(self, name: str, x: Quotient, *constants: Quotient) -> Quotient:
        # Φ(−x) must not turn into 1 − Φ(x), which underflows.
        return self.atom(name, x).symbol if name == "Phi" else super().call(name, x, *constants)

    def nested(self, x: Quotient) -> Term:
        """Return a product of factors, in each of which the parts without t are gathered."""
        factors: list[Term] = []
        scale = Fraction(1)
        for p, way in (x.top, 1), (x.bottom, -1):
            content, pairs = factored(p)
            scale *= Fraction(int(content.p), int(content.q)) ** way
            for f, n in pairs:
                term = self._gathered(f)
                factors.append(term if way * n == 1 else ("^", term, Fraction(way * int(n))))
        factors.sort(key=lambda term: "t" in variables(term))
        factors = [scale, *factors] if scale != 1 or not factors else factors
        return ("*", *factors) if factors[1:] else factors[0]

    def _gathered(self, f: fmpq_mpoly) -> Term:
        varying = [atom.slot for atom in self.atoms_in(f) if "t" in atom.variables]
        if len(f) == 1 or not varying:
            return self.term(Quotient(f))
        return "+", *(self.nested(Quotient(c * monomial(m))) for m, c in collected(f, varying))
