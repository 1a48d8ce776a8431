"""Splits a formula into numbers, names and signs, and checks its brackets."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from flint import fmpq, fmpz

from polypick.errors import InputError
from polypick.exact.formula.tree import placed
from polypick.limits import COEFFICIENT_DIGITS, FORMULA_BYTES, FORMULA_NESTING, require_within

DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
BRACKETS = {"(": ")", "[": "]", "{": "}"}

# One character for one, so that positions still refer to the text as it was typed.
_PLAIN_CHARACTERS = str.maketrans(
    dict.fromkeys("−–‐‑‒﹣", "-")
    | dict.fromkeys("×·⋅∙∗•", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("\ufeff\u200b\u2060\u2061\u2062", " ")
    | {"ˆ": "^", "𝑡": "t"}
    | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_LETTER = r"[^\W\d_⁰¹²³⁴⁵⁶⁷⁸⁹¼-¾⅐-⅞]"
_GREEK = "alpha|beta|gamma|delta|epsilon|eps|theta|eta|kappa|lambda|mu|nu|rho|sigma|tau|phi|psi"
_WORD = re.compile(rf"{_LETTER}(?:{_LETTER}|[0-9_])*")
_LABEL = re.compile(r"\s*(\w+)\s*(?:\([\w\s,]*\)\s*)?:?=")
_AS_TYPED = frozenset(["SIGN", "TIMES", "POWER", "ROOT", "COMMA"])
_ADVICE = {
    "=": "give only the right-hand side, or start with a label such as A(t) =",
    "\\": "LaTeX commands are not read; write (a)/(b) for \\frac{a}{b} and sqrt(2) for \\sqrt{2}",
    ".": "a decimal is written as 0.5, and a product with *",
    "!": "write the factorial out as a number",
    "%": "write 5% as 0.05",
}


Token = tuple[str, Any, int]
"""A kind, a value and a position in the text. A named tuple would double the cost of reading."""


def plain_text(text: str) -> str:
    """Return text of the same length with ASCII signs, refusing any that is too long."""
    if not isinstance(text, str):
        raise InputError(f"a formula must be text, not {type(text).__name__}")
    size = len(text) if len(text) > FORMULA_BYTES else len(text.encode(errors="replace"))
    require_within("the formula's length in bytes", size, FORMULA_BYTES)
    return text if text.isascii() else text.translate(_PLAIN_CHARACTERS)


def names_in(text: str, known: Sequence[str] = ()) -> list[str]:
    """Return the variables of a formula: letters and Greek names, with any index, or `known`."""
    longer = "".join(f"{re.escape(name)}|" for name in sorted(known, key=len, reverse=True))
    name = rf"{DECIMAL}|sqrt|min|max|exp|log|((?:{longer}{_GREEK}|{_LETTER})[0-9_]*)"
    return sorted(set(re.findall(name, plain_text(text).rpartition("=")[2])) - {""})


@lru_cache(maxsize=64)
def read_decimal(text: str) -> fmpq:
    """Return the exact value of an unsigned decimal such as ``1.5e-20``."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    padded = (whole + fraction).lstrip("0")
    digits = padded.rstrip("0")
    if not digits:
        return fmpq(0)
    # FLINT reads the digits, since Python's int() refuses more than 4,300 of them.
    scale = int(fmpz(exponent.lstrip("+") or 0)) - len(fraction) + len(padded) - len(digits)
    length = max(len(digits) + max(scale, 0), 1 - scale - len(digits))
    require_within("the number of digits in a number", length, COEFFICIENT_DIGITS)
    return fmpz(digits) * fmpq(10) ** scale


@lru_cache(maxsize=32)
def _pattern(variables: tuple[str, ...], functions: tuple[str, ...]) -> re.Pattern[str]:
    # Longest first, so that "uv" splits into u and v while "w12" and "sqrt" stay whole.
    names = "|".join(map(re.escape, sorted(variables + functions, key=len, reverse=True)))
    return re.compile(
        rf"(?P<NUMBER>{DECIMAL})|(?P<SIGN>[-+])|(?P<POWER>\^|\*\*)|(?P<TIMES>[*/])"
        rf"|(?P<NAME>(?:{names or '(?!)'})(?![0-9_]))|(?P<OPEN>[(\[{{])|(?P<CLOSE>[)\]}}])"
        r"|(?P<SUPERSCRIPT>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(?P<ROOT>[√∛∜])|(?P<VULGAR>[¼-¾⅐-⅞])"
        r"|(?P<COMMA>,)|(?P<STRAY>\S)"
    )


def tokenize(text: str, variables: Sequence[str], functions: Sequence[str]) -> Iterator[Token]:
    """Yield the tokens of a formula, after any label such as ``A(t) =``."""
    text = plain_text(text)
    label = _LABEL.match(text)
    start = label.end() if label and label[1][0].isalpha() and label[1] not in variables else 0
    opened: list[int] = []
    position = start
    try:
        for match in _pattern(tuple(variables), tuple(functions)).finditer(text, start):
            kind, position = str(match.lastgroup), match.start()
            value: Any = match[0]
            if kind in _AS_TYPED:
                pass
            elif kind == "NUMBER":
                value = read_decimal(value)
            elif kind == "NAME":
                kind = "FUNCTION" if value in functions else "VARIABLE"
            elif kind == "OPEN":
                opened.append(position)
                require_within("the nesting of brackets", len(opened), FORMULA_NESTING)
            elif kind == "CLOSE":
                if not opened:
                    raise InputError(f"this '{value}' closes no bracket")
                if (wanted := BRACKETS[text[opened.pop()]]) != value:
                    raise InputError(f"expected '{wanted}' here, to match the opening bracket")
            elif kind == "SUPERSCRIPT":
                value = value.translate(_SUPERSCRIPTS)
                value = read_decimal(value.lstrip("+-")) * (-1 if value[0] == "-" else 1)
            elif kind == "VULGAR":
                parts = unicodedata.normalize("NFKD", value).split("⁄")
                kind, value = "NUMBER", fmpq(*map(int, parts))
            elif kind == "STRAY":
                position, message = _describe_stray(text, position, variables, functions)
                raise InputError(message)
            yield kind, value, position
        if opened:
            position = opened[-1]
            raise InputError(f"this '{text[position]}' is never closed")
    except InputError as error:
        placed(error, position)
        raise


def _describe_stray(
    text: str, position: int, variables: Sequence[str], functions: Sequence[str]
) -> tuple[int, str]:
    """Return where an unknown word or character starts, and what to say about it."""
    character = text[position]
    if not _WORD.match(character):
        advice = _ADVICE.get(character, "a formula is made of numbers, + - * / ^ and brackets")
        return position, f"unexpected character {character!r}; {advice}"
    while position and _WORD.match(text[position - 1]):
        position -= 1
    word = _WORD.findall(text[position : position + 40])[0]
    stem = word.rstrip("0123456789")
    if stem in variables:
        digits = word[len(stem) :]
        return position, f"'{word}' is ambiguous; write {stem}^{digits} or {digits}*{stem}"
    if stem in functions:
        return position, f"{stem} needs brackets, as in {stem}({word[len(stem) :]})"
    if len(word) > 1 and text[position + len(word) :].lstrip().startswith("("):
        allowed = ", ".join(functions) or "none"
        return position, f"unknown function '{word}'; the functions allowed here: {allowed}"
    if word in ("pi", "π", "e"):
        return position, f"'{word}' is not algebraic; write a decimal or a fraction near it"
    wanted = f"write the formula in {', '.join(variables)}" if variables else "a number is needed"
    return position, f"unknown symbol '{word}'; {wanted}"
