"""Warns of what has a legal reading, but is often an accident of pasting."""

import re
import warnings
from collections.abc import Iterator

from polypick.errors import PolypickWarning
from polypick.syntax.spellings import EQUATION_NUMBER, FUNCTIONS, MARK, is_tex

_FUNCTIONS = (*FUNCTIONS, *MARK.values())
_LAST_NUMBER = re.compile(rf"(?<=\s){EQUATION_NUMBER}$")
_FIRST_NUMBER = re.compile(rf"\s*+({EQUATION_NUMBER})(?:\s\s|\t)\s*+[\w(]")
_LOST_EXPONENT = re.compile(r"(?<![\w.^/])(?<![eE^]-)10-([0-9]++)(?!\.[0-9])(\s*+[\w(*/^])?")
_HALF_BRACKETED = re.compile(r"\^1/([0-9]++)")
_INDEXED_ROOT = re.compile(r"sqrt\[[0-9]++\]\{")
_ACROSS_LINES = re.compile(r"[\w)\]}][^\S\n]*+\n\s*+[\w(\[{√\ue000-\ue0ff]")
_LONG_EXPONENT = re.compile(r"\^\s*+([-+][0-9]++|[0-9](?:\.?[0-9]++)++)")
_BRACED = re.compile(r"\{[^{}()]*+\}")
_INNER_SIGN = re.compile(r"[\w.]\s*+[-+]")
_DERIVATIVE = re.compile(r"\s*+\w++\s*+(?:\^\s*+\{?\s*+)?['′″]")


def warn_of_doubts(text: str, plain: str) -> None:
    """Warn once of each kind of doubt about a formula that has been parsed."""
    for message in _doubts(text, plain):
        warnings.warn(message, PolypickWarning, stacklevel=2)


def _doubts(text: str, plain: str) -> Iterator[str]:
    end = len(plain.rstrip())
    last = _LAST_NUMBER.search(plain, max(0, end - 40), end)
    before = plain[: last.start()].rstrip() if last else ""
    if last and before and not before.endswith((*"+-*/^=<>≤≥≠,;√∛∜", *_FUNCTIONS)):
        yield f"the last {last[0]} is read as a factor; if it numbers the equation, delete it"
    if first := _FIRST_NUMBER.match(plain):
        yield f"the first {first[1]:.40} is read as a factor; if it numbers the equation, delete it"
    # Someone who types 10-2t leaves no spaces around the other signs either.
    is_pasted = not text.isascii() or " - " in plain or " + " in plain
    if lost := next((m for m in _LOST_EXPONENT.finditer(plain) if is_pasted or not m[2]), None):
        n = lost[1][:40]
        yield f"10-{n} is read as 10 minus {n}; for a power of ten, write 10^-{n}"
    if root := _HALF_BRACKETED.search(plain):
        n = root[1][:40]
        yield f"^1/{n} is read as a first power, divided by {n}; for a root, write ^(1/{n})"
    if _INDEXED_ROOT.search(plain):
        yield "sqrt[a]{b} is read as sqrt(a)*b; for LaTeX's root, keep the backslash"
    if _ACROSS_LINES.search(before or plain):
        yield "two lines with no sign between them are read as a product; write * if that is meant"
    if _DERIVATIVE.match(plain):
        yield "the label names a derivative, but the answer is for the right-hand side itself"
    if is_tex(text):
        yield from _tex_doubts(text, plain)


def _tex_doubts(text: str, plain: str) -> Iterator[str]:
    if (long := _LONG_EXPONENT.search(plain)) and not re.search(r"\\\[[A-Z][a-z]", text):
        n = long[1][:40]
        yield f"^{n} is read as ^{{{n}}}, though LaTeX would raise only its first character"
    if re.search(r"-\s*+\\\\[\s&]*+(?:\\q?quad\s*+)*+-", text):
        yield "a minus ends one line and starts the next, and the two are read as a plus"
    for group in _BRACED.finditer(plain):
        before = plain[max(0, group.start() - 20) : group.start()].rstrip()
        if _INNER_SIGN.search(group[0]) and not before.endswith((*"^_}]", *_FUNCTIONS)):
            yield "braces around a sum are read as brackets, though LaTeX would not show them"
            return
