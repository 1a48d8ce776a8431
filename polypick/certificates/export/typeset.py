"""Documents, numbers, polynomials and tables in LaTeX, which break across lines at any length."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial

from polypick.certificates.check.fields import text
from polypick.certificates.check.polynomial import Polynomial

# A stacked fraction cannot break, so one with more digits above or below is written as a/b.
_STACKED_DIGITS = 40
_DIGITS_BETWEEN_BREAKS = 5
_EXACT_ENTRY_LENGTH = 24
_LEADING_DIGITS = 5

_DOCUMENT = r"""% Written by polypick. To use the proof in a paper, copy the document's body.
% It needs amsmath, amsthm and a proposition environment, and defines no macro.
\documentclass{article}
\usepackage{amsmath,amsthm}
\newtheorem{proposition}{Proposition}
\begin{document}

BODY

\end{document}
"""


def proposition(
    definitions: Iterable[str], statement: str, proof: Iterable[str], *remarks: str
) -> str:
    """Return a whole document: definitions, a statement, its proof's paragraphs, and remarks."""
    return document(
        [
            " ".join(definitions),
            f"\\begin{{proposition}}\n{statement}\n\\end{{proposition}}",
            "\\begin{proof}\n" + "\n\n".join(proof) + "\n\\end{proof}",
            *remarks,
        ]
    )


def document(paragraphs: Iterable[str]) -> str:
    """Return a whole document of these paragraphs."""
    body = "\n\n".join(paragraphs)
    lines = (
        textwrap.fill(line, 96, break_long_words=False, break_on_hyphens=False)
        for line in body.strip().replace(r" \[", "\n\\[").replace(r"\] ", "\\]\n").splitlines()
    )
    return _DOCUMENT.replace("BODY", "\n".join(lines))


def exact(x: Fraction | int, *, stacked: bool = False) -> str:
    """Return a rational in full, for math mode."""
    parts = text(x).lstrip("-").split("/")
    sign = "-" if x < 0 else ""
    if stacked and len(parts) == 2 and max(map(len, parts)) <= _STACKED_DIGITS:
        return rf"{sign}\frac{{{parts[0]}}}{{{parts[1]}}}"
    slash = r"/\allowbreak " if sum(map(len, parts)) > _EXACT_ENTRY_LENGTH else "/"
    return sign + slash.join(map(_breakable, parts))


def in_text(n: int) -> str:
    """Return a whole number for math mode in a justified paragraph."""
    # Digits cannot stretch, so a line that ends among them is left short.
    return _in_groups(text(n), r"\hfil\penalty500\hfilneg ")


def decimal(written: str) -> str:
    """Return a decimal such as ``-1.25e-7``, for math mode."""
    digits, _, exponent = written.lower().partition("e")
    return _breakable(digits) + (rf"{{\times}}10^{{{int(exponent)}}}" if exponent else "")


def _breakable(digits: str) -> str:
    return digits if len(digits) <= _EXACT_ENTRY_LENGTH else _in_groups(digits, r"\allowbreak ")


def _in_groups(digits: str, separator: str) -> str:
    size = _DIGITS_BETWEEN_BREAKS
    return separator.join(digits[i : i + size] for i in range(0, len(digits), size))


def brief(x: Fraction) -> str:
    """Return a short rational in full, and a long one by its sign and leading digits."""
    written = text(abs(x))
    if len(written) <= _EXACT_ENTRY_LENGTH:
        return exact(x)
    top, _, bottom = written.partition("/")
    exponent = len(top) - len(bottom or "1")
    if abs(x) < Fraction(10) ** exponent:
        exponent -= 1
    digits = str(int(abs(x) * Fraction(10) ** (_LEADING_DIGITS - 1 - exponent)))
    scale = rf"{{\times}}10^{{{exponent}}}" if exponent else ""
    return rf"{'-' if x < 0 else ''}{digits[0]}.{digits[1:]}{{\ldots}}{scale}"


def formula(p: Polynomial, x: str = "t") -> str:
    """Return a polynomial in the typeset variable x, for math mode."""
    return written_sum(p, partial(_term, x))


def written_sum(p: Polynomial, term: Callable[[Fraction, int], str], gap: str = " ") -> str:
    """Return p as a sum. `term` writes a positive coefficient times a power of t."""
    pieces: list[str] = []
    for exponent, a in enumerate(p.coefficients):
        if a:
            sign = "- " if a < 0 else "+ " if pieces else ""
            pieces.append(sign + term(abs(a), exponent))
    return gap.join(pieces) or "0"


def power(base: str, exponent: int) -> str:
    """Return a power, which is empty for the exponent 0."""
    return "" if exponent == 0 else base if exponent == 1 else f"{base}^{{{exponent}}}"


def _term(x: str, size: Fraction, exponent: int) -> str:
    number = exact(size, stacked=True)
    if exponent == 0:
        return number
    if size == 1:
        return power(x, exponent)
    return (f"({number})" if "/" in number else number) + r"\," + power(x, exponent)


def display(*equations: str, end: str = ".") -> str:
    """Return equations set off from the text. Unlike amsmath's, they break by themselves."""
    marks = [","] * (len(equations) - 1) + [end]
    return _indented(
        rf"$\displaystyle {equation}${mark}"
        for equation, mark in zip(equations, marks, strict=True)
    )


def table(rows: Iterable[tuple[str, Iterable[Fraction]]]) -> str:
    """Return labelled rows of numbers, each a paragraph that may break across pages."""
    body = _indented(
        (f"${label}$:\\quad " if label else "") + ", ".join(f"${brief(x)}$" for x in row) + "."
        for label, row in rows
    )
    if r"\ldots" in body:
        body += "(Dots follow the leading digits of a rational that was computed exactly.)\n"
    return body


def _indented(paragraphs: Iterable[str]) -> str:
    entries = "".join(f"\\item {paragraph}\n" for paragraph in paragraphs)
    return (
        "\n\\begin{list}{}{\\leftmargin=3em \\itemindent=-1.5em \\parsep=0pt}\n"
        "\\raggedright \\lineskiplimit=3pt \\lineskip=3pt\n"
        f"{entries}\\end{{list}}\n"
    )
