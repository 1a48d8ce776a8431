"""The formula reader. Text is parsed by a grammar and never run as code."""

from polypick.exact.formula.reading import (
    as_polynomial,
    parse_coefficients,
    parse_constant,
    parse_expression,
)
from polypick.exact.formula.writing import format_polynomial

__all__ = [
    "as_polynomial",
    "format_polynomial",
    "parse_coefficients",
    "parse_constant",
    "parse_expression",
]
