"""The formula reader. Text is parsed by a grammar and never run as code."""

from polypick.algebra.rings.expander import parse_constant
from polypick.formulas.echo import as_read, formula_row, written_source
from polypick.formulas.reading import (
    as_polynomial,
    format_polynomial,
    parse_coefficients,
    parse_expression,
)

__all__ = [
    "as_polynomial",
    "as_read",
    "format_polynomial",
    "formula_row",
    "parse_coefficients",
    "parse_constant",
    "parse_expression",
    "written_source",
]
