"""Arb's integrator, with the exceptions of its integrand left as they were raised."""

from collections.abc import Callable
from typing import Any

from flint import acb


def ball_integral(integrand: Callable[[acb, bool], acb], low: Any, high: Any, **goals: Any) -> Any:
    """Return a real ball that holds the integral; Ctrl-C stays a `KeyboardInterrupt`."""
    try:
        return acb.integral(integrand, low, high, **goals).real
    except SystemError as error:
        # Arb goes on calling the integrand, and each call wraps the pending exception once more.
        first: BaseException = error
        while isinstance(first, SystemError) and (cause := first.__cause__ or first.__context__):
            first = cause
        raise first from None
