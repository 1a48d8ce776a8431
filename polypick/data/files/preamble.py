"""What the lines above the data say about them."""

import re
import warnings

from polypick.data.tables.codes import is_usual_code
from polypick.errors import PolypickWarning

_ABOUT_GAPS = re.compile(
    r"missing|no[ _]?data|fill[ _]?value|gaps?\b|fehl(wert|kenn|end)|manquant|ontbre", re.IGNORECASE
)
_ABOUT_COUNTS = re.compile(r"(number|no\.|count) of|anzahl", re.IGNORECASE)
_NUMBER = r"-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?"
_ANY_NUMBER = re.compile(rf"(?<![\w./-]){_NUMBER}(?![\w/-]|\.\d| ?%)")
_INTRODUCED = re.compile(
    r"(?i:(?:(?:indicat|mark|denot|cod|represent)ed|shown|given) (?:by|as|with)(?: an?)?"
    r"|(?:code|value|data)(?: is| ?[=:])(?= ?[-'\"A-Z*])|code(?: is| ?[=:]))"
    rf" ?['\"]?({_NUMBER}|[A-Z]{{1,3}}|\*+)['\"]?(?:[.,;)]|$)"
)


def declared_codes(preamble: list[str]) -> list[str]:
    """Return the codes that the file says stand for a missing value.

    >>> declared_codes(["Altitude: -99.9", "FILE FORMAT (MISSING VALUE CODE IS -9999):"])
    ['-9999']
    """
    codes = []
    for text in preamble:
        for sentence in re.split(r"\. |; (?=\D)", text[:1_000]):
            if (about := _ABOUT_GAPS.search(sentence)) and not _ABOUT_COUNTS.search(sentence):
                codes += [x for x in _ANY_NUMBER.findall(sentence) if is_usual_code(float(x))]
                codes += _INTRODUCED.findall(sentence, about.start())
    return list(dict.fromkeys(codes))


def known_names(preamble: list[str], width: int) -> list[str] | None:
    """Return the columns of the UK National River Flow Archive's files, which have no header."""
    if width == 3 and preamble and preamble[-1].upper() in ("[AM VALUES]", "[POT VALUES]"):
        return ["date", "flow", "stage"]
    return None


def warn_of_rejected_years(preamble: list[str]) -> None:
    """Say which years that archive marks as unfit for use."""
    section = re.search(r"^\[AM Rejected\]$([^[]*)", "\n".join(preamble), re.I | re.MULTILINE)
    spans = re.findall(r"(\d{4})\D(\d{4})", section[1]) if section else []
    if spans:
        years = ", ".join(first if first == last else f"{first} to {last}" for first, last in spans)
        warnings.warn(
            f"the file marks these water years as rejected: {years}. Their rows are used; "
            "delete them to leave them out",
            PolypickWarning,
            stacklevel=3,
        )
