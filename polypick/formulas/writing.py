"""Polynomials as text that the reader accepts."""

from fractions import Fraction

from polypick.algebra.numbers import Exact, to_text
from polypick.formulas.reading import as_polynomial


def format_polynomial(p: object) -> str:
    """Return p in rising powers of t. Rationals and surds within the limits parse back.

    >>> format_polynomial("1 + t(3t² - 1)/2")
    '1 - t/2 + 3*t^3/2'
    """
    coefficients = as_polynomial(p).power
    first, *others = [_term(a, power) for power, a in enumerate(coefficients) if a != 0] or ["0"]
    return first + "".join(f" - {x[1:]}" if x[0] == "-" else f" + {x}" for x in others)


def _term(coefficient: Exact, power: int) -> str:
    text = to_text(coefficient).replace("**", "^")
    if power == 0:
        return text
    monomial = "t" if power == 1 else f"t^{power}"
    if not isinstance(coefficient, Fraction):
        return f"({text})*{monomial}" if coefficient.is_Add else f"{text}*{monomial}"
    numerator, bar, denominator = text.partition("/")
    factor = {"1": "", "-1": "-"}.get(numerator, f"{numerator}*")
    return f"{factor}{monomial}{bar}{denominator}"
