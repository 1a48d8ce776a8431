"""The types of arrays, and of the floating-point numbers in them."""

from typing import TYPE_CHECKING, Any, TypeAlias, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from fractions import Fraction

    import mpmath

Floats = NDArray[np.float64]
FloatRows = np.ndarray[tuple[int, int], np.dtype[np.float64]]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Array = NDArray[Any]
"""An array of floats, or of numbers such as mpmath's with dtype object."""

# mpmath and NumPy's random package are named in quotes, since they are imported only on need.
Real: TypeAlias = Union[float, "mpmath.mpf"]
"""A float, or an mpmath number."""
Reals: TypeAlias = Real | Array
"""One such number, or an array of them."""
RealsLike: TypeAlias = Union[ArrayLike, "Fraction", "mpmath.mpf"]
"""A real number, or a list or an array of them."""
Seed: TypeAlias = Union[int, "np.random.SeedSequence", "np.random.Generator", None]
"""Where random numbers come from; None takes fresh entropy."""
