"""FLINT calls that cannot be split, run in a child process so that Ctrl-C need not wait."""

import io
import os
import pickle
import subprocess
import sys
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_poly

# A call on fewer bits than this is over about as soon as a process could start.
LONG_BITS = 500_000


def call(
    bits: int,
    polynomial: fmpz_poly | fmpq_mpoly,
    method: str,
    *arguments: object,
    seconds: float | None = None,
) -> Any:
    """Return ``polynomial.method(*arguments)``, whose input or output has about so many bits.

    A child that takes longer than `seconds` raises `subprocess.TimeoutExpired`.
    """
    if bits > LONG_BITS and sys.executable and not getattr(sys, "frozen", False):
        try:
            child = subprocess.run(
                [sys.executable, "-P", "-c", f"import {__name__} as here; here._serve()"],
                input=_pickled((polynomial, method, arguments)),
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                capture_output=True,
                check=True,
                timeout=seconds,
            )
            return pickle.loads(child.stdout)
        except (OSError, subprocess.CalledProcessError, pickle.UnpicklingError, EOFError):
            pass  # where no process can be started, the answer matters more than Ctrl-C
    return getattr(polynomial, method)(*arguments)


def _serve() -> None:
    polynomial, method, arguments = pickle.load(sys.stdin.buffer)
    sys.stdout.buffer.write(_pickled(getattr(polynomial, method)(*arguments)))


def _pickled(value: object) -> bytes:
    pickler = pickle.Pickler(buffer := io.BytesIO())
    pickler.dispatch_table = {
        fmpz_poly: lambda p: (fmpz_poly, (p.coeffs(),)),
        fmpq_mpoly: lambda p: (_in_ring, (p.context().names(), p.to_dict())),
    }
    pickler.dump(value)
    return buffer.getvalue()


def _in_ring(names: tuple[str, ...], terms: dict[tuple[int, ...], fmpq]) -> fmpq_mpoly:
    return fmpq_mpoly_ctx.get(names, "lex").from_dict(terms)
