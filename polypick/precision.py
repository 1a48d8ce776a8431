"""The one place that sets mpmath's and FLINT's precision.

Each library keeps a single precision for the whole process. A thread holds `LOCK` for as long as
it depends on either, so no other thread changes it meanwhile, or restores the wrong value.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from threading import RLock
from typing import ParamSpec, TypeVar

LOCK = RLock()

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


def exclusive(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Hold the lock during a call that gives SymPy functions such as exp or erf.

    SymPy sets mpmath's precision whenever it asks for the sign of their values.
    """

    @wraps(function)
    def locked(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Value:
        with LOCK:
            return function(*arguments, **options)

    return locked


@contextmanager
def ball_bits(bits: int) -> Iterator[None]:
    """Compute with FLINT's balls at this precision."""
    from flint import ctx

    with LOCK, ctx.workprec(bits):
        yield


@contextmanager
def mp_bits(bits: int) -> Iterator[None]:
    """Compute with mpmath at this precision."""
    from mpmath import mp

    with LOCK, mp.workprec(bits):
        yield


@contextmanager
def mp_digits(digits: int) -> Iterator[None]:
    """Compute with mpmath to this many decimal digits."""
    from mpmath import mp

    with LOCK, mp.workdps(digits):
        yield


@contextmanager
def mp_extra_bits(bits: int) -> Iterator[None]:
    """Compute with mpmath at its present precision and this many bits more."""
    from mpmath import mp

    with LOCK, mp.extraprec(bits):
        yield
