"""Splits a formula into numbers, names and signs, and checks its brackets."""

from __future__ import annotations

import math
import re
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpz

from polypick.errors import InputError
from polypick.limits import COEFFICIENT_DIGITS, FORMULA_NESTING, require_within
from polypick.syntax.budget import require_short
from polypick.syntax.spellings import FUNCTIONS, GREEK, MARK, SPELLED, plain_text
from polypick.syntax.tree import placed

if TYPE_CHECKING:
    import sympy

DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
BRACKETS = {"(": ")", "[": "]", "{": "}"}

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
LETTER = r"[^\W\d_⁰¹²³⁴⁵⁶⁷⁸⁹¼-¾⅐-⅞]"
_WORD = re.compile(rf"{LETTER}(?:{LETTER}|[0-9_])*")
# A(t) =, Â_{θ}(t) =, A[t_] := or A := t ->
_LABEL = re.compile(
    r"\s*+\{?(\w++)\}?(?:(?<=_)\s*+(?:\w++|\{[\w\s,]*+\})|_\w*+|\s*+['′″]|\^\s*+[^\W\d]\w*+"
    r"|\^\s*+[*′]|\^\{[^{}0-9=]*+\})*+\s*+(?:[(\[][\w\s,;]*+[)\]]\s*+)?:?==?"
)
_ARROW = re.compile(rf"\s*+(?:{LETTER}\w*+|\([\w\s,]*+\))\s*+(?:->|↦|→)")
_ONE_DIGIT = re.compile(r"[0-9](?![0-9.]|[eE][-+]?[0-9])")
# As SymPy writes an algebraic number, in text or in LaTeX; the variable is its own.
_ROOT_OF = (
    r"CRootOf\s*+(?P<braced>\{\s*+)?\((?P<polynomial>[^(),]*+),\s*+(?P<place>[0-9]{1,4})\s*+\)"
    r"(?(braced)\s*+\})"
)
_MARKED = {mark: name for name, mark in MARK.items()}
_AS_TYPED = frozenset(["SIGN", "TIMES", "POWER", "ROOT", "COMMA"])
_LISTED = 12
_ADVICE = {
    "=": "give only the right-hand side, or start with a label such as A(t) =",
    ".": "a decimal is written as 0.5, and a product with *",
    "!": "write the factorial out as a number",
    "%": "write 5% as 0.05",
}


Token = tuple[str, Any, int]
"""A kind, a value and a position in the text. A named tuple would double the cost of reading."""


def names_in(text: str, known: Sequence[str] = ()) -> list[str]:
    """Return the variables of a formula: letters and Greek names, with any index, or `known`."""
    return sorted(set(spelled_names(plain_text(text, known).rpartition("=")[2], known, FUNCTIONS)))


def spelled_names(plain: str, known: Sequence[str], functions: Sequence[str]) -> list[str]:
    """Return the variables of text in plain spelling, in order and with repeats."""
    words = sorted([*known, *functions, *SPELLED.split("|")], key=len, reverse=True)
    name = rf"{DECIMAL}|((?:{'|'.join(map(re.escape, words))}|{LETTER})(?:_{LETTER})?[0-9_]*)"
    found = re.findall(name, re.sub(_ROOT_OF, " ", plain))
    others = {"", *functions}
    return [x for x in found if x in known or others.isdisjoint((x, x.rstrip("0123456789")))]


def spellings_of(variable: str) -> set[str]:
    """Return the ways to write a variable."""
    return set(_names((variable,), ()))


def after_label(text: str, variables: Sequence[str]) -> int:
    """Return where a formula starts, after any label such as ``A(t) =``."""
    label = _LABEL.match(text)
    start = label.end() if label and label[1][0].isalpha() and label[1] not in variables else 0
    return arrow.end() if (arrow := _ARROW.match(text, start)) else start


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


def read_float(number: sympy.Float) -> fmpq:
    """Return the decimal that a SymPy float shows."""
    is_double = number._prec == 53 and sys.float_info.min <= abs(float(number)) < math.inf
    text = str(float(number) if is_double else number)
    return require_short(read_decimal(text.lstrip("-"))) * (-1 if text[0] == "-" else 1)


@lru_cache(maxsize=32)
def _names(variables: tuple[str, ...], functions: tuple[str, ...]) -> dict[str, tuple[str, str]]:
    """Return the kind and the name of each spelling: θ_1, θ1, theta_1 and theta1 are the same."""
    names = {}
    other_way = GREEK | {letter: name for name, letter in GREEK.items()}
    for variable in variables:
        stem = variable.rstrip("0123456789")
        stem, index = stem.removesuffix("_"), variable[len(stem) :]
        for start in (stem, other_way.get(stem, stem)):
            names[start + index] = names[start + "_" * bool(index) + index] = "VARIABLE", variable
    if "exp" in functions:
        names = dict.fromkeys("eE", ("EULER", "exp")) | names
    names |= {variable: ("VARIABLE", variable) for variable in variables}
    return names | {function: ("FUNCTION", function) for function in functions}


@lru_cache(maxsize=32)
def _pattern(spellings: tuple[str, ...], signs: str) -> re.Pattern[str]:
    # Longest first, so that "uv" splits into u and v while "w12" and "sqrt" stay whole.
    names = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))
    return re.compile(
        rf"(?P<NUMBER>{DECIMAL})|(?P<SIGN>[-+])|(?P<POWER>\^|\*\*)|(?P<TIMES>[*/])"
        rf"|(?P<ROOT_OF>{_ROOT_OF})"
        rf"|(?P<NAME>(?:{names or '(?!)'})(?![0-9_]))|(?P<OPEN>[(\[{{])|(?P<CLOSE>[)\]}}])"
        r"|(?P<SUPERSCRIPT>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(?P<ROOT>[√∛∜])|(?P<VULGAR>[¼-¾⅐-⅞])"
        rf"|(?P<COMMA>,)|(?P<MARK>[{''.join(_MARKED)}])"
        rf"|(?P<EXTRA>{signs or '(?!)'})|(?P<STRAY>\S)"
    )


def tokenize(
    text: str, variables: Sequence[str], functions: Sequence[str], start: int, signs: str = ""
) -> Iterator[Token]:
    """Yield the tokens of a formula in plain spelling. What matches `signs` is of kind EXTRA."""
    names = _names(tuple(variables), tuple(functions))
    opened: list[int] = []
    position = start
    try:
        for match in _pattern(tuple(names), signs).finditer(text, start):
            kind, position = str(match.lastgroup), match.start()
            value: Any = match[0]
            if kind in _AS_TYPED:
                pass
            elif kind == "NUMBER":
                value = read_decimal(value)
            elif kind == "NAME":
                kind, value = names[value]
            elif kind == "MARK":
                kind, value = "FUNCTION", _MARKED[value]
                if value == "log" and value not in functions:
                    raise InputError(_unknown_function(value, functions))
            elif kind == "OPEN":
                opened.append(position)
                require_within("the nesting of brackets", len(opened), FORMULA_NESTING)
            elif kind == "CLOSE":
                if not opened:
                    raise InputError(f"this '{value}' closes no bracket")
                wanted = BRACKETS[text[opening := opened.pop()]]
                # The brackets of an interval need not match.
                if wanted != value and not text[max(0, opening - 40) : opening].rstrip().endswith(
                    "∈"
                ):
                    raise InputError(f"expected '{wanted}' here, to match the opening bracket")
            elif kind == "SUPERSCRIPT":
                value = value.translate(_SUPERSCRIPTS)
                value = read_decimal(value.lstrip("+-")) * (-1 if value[0] == "-" else 1)
            elif kind == "ROOT_OF":
                value = match["polynomial"], int(match["place"])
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


def with_tex_arguments(tokens: Iterator[Token], text: str) -> Iterator[Token]:
    """Yield the tokens, with LaTeX's two arguments in a row written as a call, f(a, b)."""
    depth = 0
    pending: list[list[int]] = []  # for each command, its depth and how many arguments have ended
    awaited = ""  # the bracket with which the next argument starts
    for token in tokens:
        kind, value, position = token
        if awaited:
            if not pending[-1][1]:
                yield "OPEN", "(", position
            if kind == "OPEN" and value == awaited:
                depth, awaited = depth + 1, ""
                continue
            is_digit = kind == "NUMBER" and _ONE_DIGIT.match(text, position)
            if not is_digit and kind != "VARIABLE":
                message = "an argument in braces is needed here, as in \\frac{1}{2} or \\sqrt[3]{2}"
                raise placed(InputError(message), position)
            yield token
        else:
            depth += (kind == "OPEN") - (kind == "CLOSE")
            if kind != "CLOSE" or not pending or pending[-1][0] != depth:
                if kind == "FUNCTION" and value[0] == "\\":
                    pending.append([depth, 0])
                    awaited = "[" if value == "\\sqrt" else "{"
                yield token
                continue
        pending[-1][1] += 1
        if pending[-1][1] == 1:
            awaited = "{"
            yield "COMMA", ",", position
        else:
            awaited = ""
            pending.pop()
            yield "CLOSE", ")", position


def _unknown_function(name: str, functions: Sequence[str]) -> str:
    allowed = ", ".join(functions[:_LISTED]) + " and others" * (len(functions) > _LISTED)
    return f"unknown function '{name}'; the functions allowed here: {allowed}"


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
    if len(word) > 1 and text[position + len(word) :].lstrip().startswith(("(", "[", "{")):
        return position, _unknown_function(word, functions)
    if word in ("pi", "Pi", "π", "e", "E"):
        return position, f"'{word}' is not algebraic; write a decimal or a fraction near it"
    wanted = f"write the formula in {', '.join(variables)}" if variables else "a number is needed"
    return position, f"unknown symbol '{word}'; {wanted}"
