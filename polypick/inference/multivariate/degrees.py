"""The degree of a polynomial projection, which bounds the dependence that it can show."""

from collections.abc import Sequence
from math import comb

import numpy as np

from polypick.exact.simplex.polynomial import multi_indices, multinomial
from polypick.inference.columns import joined
from polypick.inference.estimators import Curve
from polypick.inference.multivariate.coefficients import centres, standard_sets
from polypick.inference.multivariate.polynomial_projection import (
    highest_degree,
    least_extremal_coefficient,
)

_DEFAULT_DEGREES = (16, 20, 28, 40, 60)
# Past these numbers of coefficients a projection is slow, and is made only when it is asked for.
_DEFAULT_SIZES = {"bernstein": 2_000, "marcon": 500}
_TOLERATED_SHORTFALL = 0.003
# At its floor a polynomial has no freedom left, so the default keeps this far from it.
_HEADROOM = 0.02


def choose_degree(
    raw: Curve, names: Sequence[str], projection: str, degree: int | None
) -> tuple[int, list[str]]:
    """Return `degree` or its default, and a caution if it cannot reach the raw coefficients."""
    dim = len(names)
    sets = standard_sets(dim)
    points, sizes = centres(dim, sets)
    target = np.clip(raw(points) * sizes, 1, sizes)

    def worst(k: int) -> tuple[float, int, float]:
        """Return the largest shortfall in A, the set that has it, and that set's floor."""
        whole, pair = (_floor(projection, dim, size, k) for size in (dim, 2))
        floors = np.where(sizes == dim, whole, pair)
        gaps = (floors - target) / sizes
        return gaps.max(), int(gaps.argmax()), floors[gaps.argmax()]

    def suffices(k: int) -> bool:
        return worst(k)[0] <= _TOLERATED_SHORTFALL

    highest = highest_degree(dim, projection)
    if degree is None:
        quick = [
            k for k in range(2, highest + 1) if comb(k + dim - 1, k) <= _DEFAULT_SIZES[projection]
        ]
        top = max(quick, default=2)
        degree = next((k for k in _DEFAULT_DEGREES if k < top and worst(k)[0] <= -_HEADROOM), top)
    if suffices(degree):
        return degree, []
    _, i, floor = worst(degree)
    enough = next((k for k in range(degree + 1, highest + 1) if suffices(k)), None)
    return degree, [
        f"degree {degree} limits the dependence: the extremal coefficient of "
        f"{joined([names[j] for j in sets[i]])} is held near {floor:.3f} or above, and its raw "
        f"estimate is {target[i]:.3f}; try {f'degree {enough} or more, or ' if enough else ''}"
        "the spectral projection"
    ]


def _floor(projection: str, dim: int, size: int, degree: int) -> float:
    """Return the least extremal coefficient of `size` among `dim` variables at a degree.

    For Marcon's constraints it is that of the Bernstein approximation of max w, which is a guide.
    """
    if projection == "bernstein":
        # Each variable that is left out keeps at least one unit of every shape.
        return least_extremal_coefficient(size, degree - (dim - size))
    total = sum(multinomial(index) * max(index) for index in multi_indices(size, degree))
    return total / (degree * size ** (degree - 1))
