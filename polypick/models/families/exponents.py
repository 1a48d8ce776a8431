"""Exact exponents that SymPy must not work out.

SymPy simplifies 12^(p/q) by raising 2 and 3 to powers near q, which never ends for the long
fractions that fitted parameters are.
"""

from typing import Any

import sympy


class Exponent(sympy.Function):
    """A positive rational that prints and evaluates as itself, and is opaque to simplification."""

    is_positive = True
    _imp_ = staticmethod(lambda x: x)  # for lambdify

    def _eval_evalf(self, bits: int) -> sympy.Expr:
        return self.args[0]._eval_evalf(bits)

    def _sympystr(self, printer: Any) -> str:
        return f"({printer._print(self.args[0])})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = printer._print(self.args[0])
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"
