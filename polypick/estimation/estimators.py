"""Raw estimates of A, in any dimension. Their values need not be a Pickands function."""

from functools import cache
from pkgutil import resolve_name

import numpy as np
from numpy.typing import ArrayLike

from polypick.arrays import Floats
from polypick.errors import InputError
from polypick.estimation.curves import Curve, in_standard_order
from polypick.estimation.methods import ESTIMATORS

_loaded = cache(resolve_name)


def raw_estimate(
    exponentials: Floats, weights: ArrayLike, method: str, corrected: bool = True
) -> Floats:
    """Return an estimate of A, unclipped, from rows of −log u.

    `weights` holds k rows of d weights, or for two columns the k values of t. `corrected` makes
    the estimate 1 at the vertices, which "hall-tajvidi" and "cfg-opt" always are.

    >>> rows = np.array([[1.0, 2.0], [3.0, 1.0]])
    >>> raw_estimate(rows, [0, 0.5, 1], "pickands", corrected=False).round(4).tolist()
    [0.5, 0.5, 0.6667]
    """
    return raw_curve(exponentials, method, corrected)(weights)


def raw_curve(exponentials: Floats, method: str, corrected: bool = True) -> "_RawCurve":
    """Return `raw_estimate` as a function of the weights, with the rows sorted once."""
    if method not in ESTIMATORS:
        raise InputError(
            f"the estimator must be one of {', '.join(ESTIMATORS)}, not {method!r:.40}"
        )
    return _RawCurve(exponentials, method, corrected)


class _RawCurve:
    """An estimator's closure, which pickles as the arguments that make it."""

    def __init__(self, exponentials: Floats, method: str, corrected: bool) -> None:
        self._arguments = exponentials, method, corrected
        self._curve: Curve = _loaded(ESTIMATORS[method].function)(
            in_standard_order(exponentials), corrected
        )

    def __call__(self, weights: ArrayLike) -> Floats:
        w = np.asarray(weights, dtype=float)
        return self._curve(np.column_stack([1 - w, w]) if w.ndim == 1 else w)

    def __reduce__(self) -> tuple[type, tuple[Floats, str, bool]]:
        return _RawCurve, self._arguments
