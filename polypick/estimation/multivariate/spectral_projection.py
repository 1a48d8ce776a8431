"""Projection of a pilot estimate on discrete spectral measures (Gudendorf and Segers 2012)."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from polypick.arrays import Floats, Indices
from polypick.errors import InputError, LimitError
from polypick.estimation.curves import CurveOfRows
from polypick.estimation.multivariate.column_order import canonical_form
from polypick.estimation.multivariate.spectral_atoms import fitted_atoms
from polypick.models.multivariate.spectral import SpectralPickands

_MOST_COLUMNS = 30
_POINTS_PER_COLUMN = 300
_FACE_WEIGHT = 0.1
_DENOMINATOR = 10**9


def project_sample(exponentials: Floats, pilot: CurveOfRows) -> SpectralPickands:
    """Return the projection of `pilot(exponentials)`, exactly the same in any column order.

    The pilot is computed and projected in the data's canonical order, so that even the rounding
    errors agree. Equal columns are fitted once, and come out completely dependent. If several
    orders are canonical, the result is the average over them.

    >>> from polypick.estimation.estimators import raw_curve
    >>> rows = np.random.default_rng(0).exponential(size=(50, 3))
    >>> project_sample(rows, lambda table: raw_curve(table, "cfg")).dim
    3
    """
    _require_dimension(exponentials.shape[1])
    table, placements = canonical_form(exponentials)
    if table.shape[1] == 1:
        return SpectralPickands([[1] * exponentials.shape[1]])
    projector = spectral_projector(table.shape[1])
    numerators = projector.numerators(pilot(table)(projector.points))
    return _model(np.vstack([numerators[:, placement] for placement in placements]))


@dataclass(frozen=True, eq=False)
class SpectralProjector:
    """The points at which a pilot is fitted, and their weights in the sum of squares."""

    points: Floats
    weights: Floats

    def project(self, values: ArrayLike) -> SpectralPickands:
        """Return a valid model close to a pilot's `values` at `points`.

        The points are not symmetric: it takes `project_sample` to ignore the column order.
        """
        return _model(self.numerators(values))

    def numerators(self, values: ArrayLike) -> Indices:
        """Return the fitted atoms as integers, with the same sum in every column."""
        values = np.asarray(values, dtype=float)
        if values.shape != self.weights.shape or not np.isfinite(values).all():
            raise InputError(
                f"the pilot must have a finite value at each of {len(self.points):,} points; "
                "try another estimator"
            )
        # A pilot near a pole would swamp the other points.
        return _rounded(fitted_atoms(self.points, self.weights, values.clip(0, 2)))


@lru_cache(maxsize=8)
def spectral_projector(dim: int) -> SpectralProjector:
    """Return the projector for `dim` columns.

    Most of the weight is spread evenly over the simplex. The rest is on its faces, from which
    the margins are read, and which even points hardly approach when `dim` is large.
    """
    _require_dimension(dim)
    inside = _even_points(dim, _POINTS_PER_COLUMN * min(dim, 12))
    faces = _face_points(dim)
    points = np.vstack([inside, faces])
    weights = np.repeat(
        [(1 - _FACE_WEIGHT) / len(inside), _FACE_WEIGHT / len(faces)], [len(inside), len(faces)]
    )
    points.flags.writeable = weights.flags.writeable = False
    return SpectralProjector(points, weights)


def _require_dimension(dim: int) -> None:
    if dim < 2:
        raise InputError(f"the spectral projection needs at least 2 columns, not {dim}")
    if dim > _MOST_COLUMNS:
        raise LimitError(
            f"the spectral projection takes at most {_MOST_COLUMNS} columns, not {dim:,}; "
            "choose fewer columns, or no projection"
        )


def _even_points(dim: int, count: int) -> Floats:
    """Return a Halton sequence carried to the uniform law on the simplex by breaking a stick."""
    primes = [p for p in range(2, 4 * _MOST_COLUMNS) if all(p % k for k in range(2, p))]
    rng = np.random.default_rng(0)
    points, left = np.empty((count, dim)), np.ones(count)
    for j, base in enumerate(primes[: dim - 1]):
        uniform, index, unit = np.zeros(count), np.arange(count), 1.0
        while index.any():
            index, digit = np.divmod(index, base)
            unit /= base
            # Unshuffled digits would make the coordinates with large bases move together.
            uniform += unit * rng.permutation(base)[digit]
        rest = left * (uniform + unit / 2) ** (1 / (dim - 1 - j))
        points[:, j], left = left - rest, rest
    points[:, -1] = left
    return points


def _face_points(dim: int) -> Floats:
    """Return three points on each edge, and points on faces of every size."""
    vertices, rng = np.eye(dim), np.random.default_rng(0)
    edges = [t * a + (1 - t) * b for a, b in combinations(vertices, 2) for t in (0.25, 0.5, 0.75)]
    faces = [
        rng.permutation(np.r_[rng.dirichlet(np.full(size, 3)), np.zeros(dim - size)])
        for size in range(3, dim + 1)
        for _ in range(30)
    ]
    return np.array(edges + faces)


def _rounded(atoms: Floats) -> Indices:
    """Return the atoms in units of 1/`_DENOMINATOR`; a column's largest entry takes its error."""
    numerators = np.rint(atoms / atoms.sum(axis=0) * _DENOMINATOR).astype(np.intp)
    columns = np.arange(atoms.shape[1])
    numerators[numerators.argmax(axis=0), columns] += _DENOMINATOR - numerators.sum(axis=0)
    return numerators[numerators.any(axis=1)]


def _model(numerators: Indices) -> SpectralPickands:
    total = int(numerators[:, 0].sum())
    repeats = Counter(map(tuple, numerators.tolist()))
    return SpectralPickands(
        [[Fraction(count * entry, total) for entry in atom] for atom, count in repeats.items()]
    )
