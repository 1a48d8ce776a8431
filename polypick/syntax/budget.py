"""The limits on expanding one formula. Each step is paid for before it is taken."""

import math

from flint import fmpq, fmpz

from polypick import limits
from polypick.errors import LimitError

_DIGITS_PER_BIT = math.log10(2)
_TOO_LONG = fmpz(10) ** limits.COEFFICIENT_DIGITS
_COEFFICIENT_BITS = _TOO_LONG.bit_length()
# Twice the largest legal polynomial: a common denominator makes FLINT's form the longer one.
_STEP_BITS = 2 * (limits.FORMULA_DEGREE + 1) * _COEFFICIENT_BITS
_TOTAL_BITS = 250 * _STEP_BITS
_WORD_PRODUCTS = 200_000_000


def require_degree(degree: int) -> None:
    """Refuse a degree past the limit."""
    limits.require_within("the degree", degree, limits.FORMULA_DEGREE)


def require_magnitude(logarithm: float) -> None:
    """Refuse a numerator or denominator with this decimal logarithm, if it is too long."""
    digits = int(min(logarithm, 1e19)) + 1
    limits.require_within(
        "the number of digits in a coefficient", digits, limits.COEFFICIENT_DIGITS
    )


def require_short(number: fmpq) -> fmpq:
    """Return the number, unless its numerator or denominator has too many digits."""
    if number.height_bits() >= _COEFFICIENT_BITS and max(abs(number.p), number.q) >= _TOO_LONG:
        require_magnitude(
            max(limits.COEFFICIENT_DIGITS, (number.height_bits() - 1) * _DIGITS_PER_BIT)
        )
    return number


def magnitude(integer: int | fmpz) -> float:
    """Return the decimal logarithm of an integer's size, rounded down a little; 0 for 0."""
    dropped = max(0, integer.bit_length() - 64)
    return (math.log10(abs(int(integer >> dropped)) or 1) + dropped * _DIGITS_PER_BIT) * (1 - 1e-12)


def scaled(logarithm: float, exponent: int) -> float:
    """Return the logarithm of a power, without overflow when the exponent is huge."""
    return logarithm * float(min(abs(exponent), 10**30))


class Budget:
    """Counts the work spent on one formula, so that no formula runs for long."""

    def __init__(self) -> None:
        self._bits = self._word_products = 0
        self._surd_operations = 0.0

    def spend(self, length: int, bits: int, weight: int = 1) -> None:
        """Pay for making `length` coefficients of `bits` bits, at `weight` times a copy's cost."""
        if length * bits > _STEP_BITS or bits > 50 * _COEFFICIENT_BITS:
            require_magnitude(bits * _DIGITS_PER_BIT)
        self._bits += length * (bits + 64) * weight
        if self._bits > _TOTAL_BITS:
            raise LimitError(
                "expanding the formula is past the limit on work: it has too many large "
                "products and powers; collect like terms, or give the coefficients",
                value=self._bits,
                limit=_TOTAL_BITS,
            )

    def spend_on_words(self, products: int) -> None:
        """Pay for products of machine words, in a product taken term by term."""
        self._word_products += products
        if self._word_products > _WORD_PRODUCTS:
            raise LimitError(
                "expanding the formula is past the limit on work; "
                "use lower powers or shorter numbers",
                value=self._word_products,
                limit=_WORD_PRODUCTS,
            )

    def spend_on_surds(self, operations: float) -> None:
        """Pay for operations that SymPy carries out."""
        self._surd_operations += operations
        if self._surd_operations > limits.SURD_OPERATIONS:
            raise LimitError(
                f"expanding the formula is past the limit of {limits.SURD_OPERATIONS:,} "
                "operations on roots and symbols; use fewer different ones, or lower powers",
                value=math.ceil(self._surd_operations),
                limit=limits.SURD_OPERATIONS,
            )

    def spend_on_radicand(self, logarithm: float) -> None:
        """Pay for SymPy's attempt to factor a number with this decimal logarithm."""
        limits.require_within(
            "the number of digits under a root", int(logarithm) + 1, limits.RADICAND_DIGITS
        )
        self.spend_on_surds(int(min(logarithm, 10) + logarithm**2 / 1000))
