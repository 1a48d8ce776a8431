"""The FORMULA argument that the exact commands share."""

from __future__ import annotations

import codecs
import re
import sys
from difflib import get_close_matches
from typing import TYPE_CHECKING, Annotated

import typer

from polypick.errors import InputError, LimitError
from polypick.limits import FORMULA_BYTES

if TYPE_CHECKING:
    from polypick.algebra.bernstein import Bernstein

# Unknown options reach the argument, so that a formula may start with a minus.
SETTINGS = {"ignore_unknown_options": True}


def refuse_unknown_option(context: typer.Context, word: str) -> str:
    if re.match(r"--[A-Za-z]|-[A-Za-su-z]$", word):
        name = word.partition("=")[0]
        known = [flag for option in context.command.get_params(context) for flag in option.opts]
        close = get_close_matches(name, [flag for flag in known if flag.startswith("--")], n=1)
        context.fail(f"No such option: {name}" + (f"; did you mean {close[0]}?" if close else ""))
    return word


FormulaArgument = Annotated[
    str,
    typer.Argument(
        metavar="FORMULA",
        callback=refuse_unknown_option,
        show_default=False,
        help='A formula in t, in quotes, such as "1 - t(1-t)/2"; - reads standard input.',
    ),
]
BernsteinFlag = Annotated[
    bool,
    typer.Option("--bernstein", help="Read FORMULA as Bernstein coefficients, such as 1,3/4,1."),
]
DimOption = Annotated[
    int | None,
    typer.Option(metavar="D", help="The number of variables; by default, the highest index."),
]
GivenOption = Annotated[
    str | None,
    typer.Option("--given", metavar="CONDITIONS", help='Hypotheses, such as "0 < p <= 1".'),
]
OfPickandsFlag = Annotated[
    bool, typer.Option("--of-pickands", help="Take the second derivative first.")
]


def read_polynomial(text: str, bernstein: bool) -> Bernstein:
    """Return the polynomial that a FORMULA argument gives."""
    from polypick.formulas import as_polynomial, parse_coefficients

    text = formula_text(text)
    return parse_coefficients(text) if bernstein else as_polynomial(text)


def formula_text(argument: str) -> str:
    """Return a FORMULA argument, or what is on standard input if it is -."""
    if argument != "-":
        return argument
    if sys.stdin is None:
        raise InputError("standard input is closed; give the formula as an argument")
    content = getattr(sys.stdin, "buffer", sys.stdin).read(FORMULA_BYTES + 1)
    if len(content) > FORMULA_BYTES:
        raise LimitError(f"the formula's length in bytes is past the limit of {FORMULA_BYTES:,}")
    if isinstance(content, str):
        return content
    # Windows PowerShell writes files in UTF-16.
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError("standard input is not UTF-8 text; save the formula as UTF-8") from error
