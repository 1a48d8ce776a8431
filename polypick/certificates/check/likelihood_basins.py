"""A bound on the likelihood within an ellipsoid, which is exact to second order at its centre.

The ellipsoid is c = centre + axes·e with |e| ≤ 1. Every form here is a quadratic form in (1, e).
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial

from flint import arb, arb_mat, arb_poly

from polypick.certificates.check.fields import Rejected, require
from polypick.certificates.check.likelihood_blocks import Basin
from polypick.certificates.check.likelihood_model import (
    Model,
    Points,
    balls,
    column,
    positive_definite,
)
from polypick.progress import counted

_BLOCK_ROWS = 500


def check_basin(basin: Basin, model: Model, rows: Points, upper: arb) -> arb_mat:
    """Check that no member in the basin passes `upper`. Return depth·(|e|² − 1), as a form in w."""
    step, m = basin.step, model.size - 1
    centre = balls(basin.centre, f"{step}.centre", m)
    axes = arb_mat(m, m, balls(basin.axes, f"{step}.axes", m * m))
    points = list(map(arb, basin.points))
    weights = balls(basin.weights, f"{step}.weights", len(model.faces) - 1 + len(points))
    bends, depth = balls(basin.bends, f"{step}.bends", len(points)), arb(basin.depth)
    require(depth >= 0, f"{step}.depth", "it is negative")
    ellipsoid = Ellipsoid(model, centre, axes, step)
    form = ellipsoid.above(rows) + ellipsoid.allowed(points, weights, bends)
    form[0, 0] -= upper
    require(positive_definite(-form), step, "the quadratic above the likelihood passes the bound")
    try:
        to_e = arb_mat(ellipsoid.to_w.inv().tolist()[1:])
    except ZeroDivisionError:
        raise Rejected(f"{step}.axes", "they are not independent") from None
    excess = to_e.transpose() * to_e
    excess[0, 0] -= 1
    return excess * depth


class Ellipsoid:
    """The two halves of the bound. `step` is where a fault is reported."""

    def __init__(self, model: Model, centre: Sequence[arb], axes: arb_mat, step: str) -> None:
        self._model, self._step = model, step
        rows = [[c, *row] for c, row in zip(centre, axes.tolist(), strict=True)]
        self.to_w = arb_mat([model.faces[0], *rows])
        self._one = column(model.faces[0])

    def above(self, rows: Points) -> arb_mat:
        """Return a form that is nowhere below the likelihood in the ellipsoid.

        A row has g = γ(1 + x), where x = l·e + p and |p| ≤ π|e|². With ξ = |l| + π ≥ x,
        log(1 + x) ≤ x − x²/(2 + 2ξ), and x² ≥ (l·e)² − 2|l|π|e|².
        """
        model, size = self._model, self._model.size
        terms = [part.transpose() * self.to_w for part in (model.a, model.b, model.z)]
        form, constant, spill = arb_mat(size, size), arb(0), arb(0)
        for start in counted(range(0, len(rows), _BLOCK_ROWS), "checking a maximum"):
            block = rows[start : start + _BLOCK_ROWS]
            shares = [y / (x + y) for x, y in block]
            powers = arb_mat([[t**k for k in range(size + 1)] for t in shares])
            a_all, b_all, z_all = (powers * term for term in terms)
            over_gamma, over_s_gamma, damped = [], [], []
            for (x, y), a, b, z in zip(
                block, a_all.tolist(), b_all.tolist(), z_all.tolist(), strict=True
            ):
                s = x + y
                gamma = a[0] * b[0] + z[0] / s
                require(gamma > 0, f"{self._step}.centre", "some density there is not positive")
                by_a, by_b, by_z = b[0] / gamma, a[0] / gamma, 1 / (s * gamma)
                slope = [arb(0), *(by_a * a[k] + by_b * b[k] + by_z * z[k] for k in range(1, size))]
                steep, pi = _reach(slope), _reach(a) * _reach(b) / gamma
                root = (2 * (1 + steep + pi)).rsqrt()
                constant += x + y + gamma.log() - 1
                spill += steep * pi / (1 + steep + pi)
                over_gamma.append([entry / gamma for entry in a])
                over_s_gamma.append(by_z)
                damped.append([entry * root for entry in slope])
            xs, ys = (column(values) for values in zip(*block, strict=True))
            linear = z_all.transpose() * column(over_s_gamma)
            linear -= a_all.transpose() * xs + b_all.transpose() * ys
            slopes = arb_mat(damped)
            form += arb_mat(over_gamma).transpose() * b_all + linear * self._one.transpose()
            form -= slopes.transpose() * slopes
        for k in range(size):
            form[k, k] += spill if k else constant
        return form

    def allowed(
        self, points: Sequence[arb], weights: Sequence[arb], bends: Sequence[arb]
    ) -> arb_mat:
        """Return a form that is nowhere negative on the model within the ellipsoid.

        A face u, with the greatest value ū there, gives u(1 − u/ū).
        """
        model, step = self._model, self._step
        require(all(w >= 0 for w in (*weights, *bends)), step, "a weight is negative")
        at_points = [model.face_at(t, f"{step}.points") for t in points]
        form = arb_mat(model.size, model.size)
        for face, weight in zip([*model.faces[1:], *at_points], weights, strict=True):
            if not weight.is_zero():
                u = self._in_e(face)
                top = u[0, 0] + _reach(u.entries())
                require(top > 0, f"{step}.weights", "the basin lies outside a face")
                form += u * (self._one - u / top).transpose() * weight
        for t, weight in zip(points, bends, strict=True):
            if not weight.is_zero():
                form += self._bend(t) * weight
        return form

    def _bend(self, t: arb) -> arb_mat:
        """Return h(t) − h′(t)²/(2K), which is at least h(t − h′(t)/K) if h″ ≤ K on the way."""
        shifted = [h(arb_poly([t, 1])) for h in self._model.basis]
        value, slope, *higher = (
            self._in_e([arb(0), *(h[k] * factorial(k) for h in shifted)])
            for k in range(max(len(shifted), 3))
        )
        least = higher[0][0, 0]
        require(least > 0, f"{self._step}.bends", "h is not convex at a point")
        way = _size(slope) / least
        require(way < t and way < 1 - t, f"{self._step}.bends", "a point is too near an end")
        most = sum((_size(row) * way**k / factorial(k) for k, row in enumerate(higher)), arb(0))
        return value * self._one.transpose() - slope * slope.transpose() / (2 * most)

    def _in_e(self, row: Sequence[arb]) -> arb_mat:
        return self.to_w.transpose() * column(row)


def _reach(row: Sequence[arb]) -> arb:
    """Return a bound on how far row·(1, e) moves from its value at the centre."""
    return sum((entry * entry for entry in row[1:]), arb(0)).abs_upper().sqrt()


def _size(row: arb_mat) -> arb:
    """Return a bound on |row·(1, e)|."""
    return row[0, 0].abs_upper() + _reach(row.entries())
