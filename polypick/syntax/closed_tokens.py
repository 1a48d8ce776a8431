"""Rewrites the tokens of |x|, sin²(x) and sin πt as the calls that the grammar knows."""

from collections.abc import Iterator, Mapping

from polypick.errors import InputError
from polypick.limits import FORMULA_NESTING, require_within
from polypick.syntax.closed_spellings import CONSTANTS, FUNCTIONS, JOINS
from polypick.syntax.tokens import Token
from polypick.syntax.tree import at, placed

_FACTORS = ("NUMBER", "VARIABLE", "CONSTANT")
_ENDS_OPERAND = (*_FACTORS, "ROOT_OF", "CLOSE", "SUPERSCRIPT")


def with_meanings(tokens: Iterator[Token], atoms: Mapping[int, str]) -> Iterator[Token]:
    """Yield the tokens with one name for each meaning. `atoms` has variables by their position."""
    for kind, value, position in tokens:
        if position in atoms and kind == "EXTRA":
            yield "VARIABLE", atoms[position], position
        elif kind == "EXTRA":
            other = "BAR" if value == "|" else "VARIABLE"
            yield "JOIN" if value in JOINS else other, JOINS.get(value, value), position
        elif kind == "FUNCTION" and value in CONSTANTS:
            yield "CONSTANT", CONSTANTS[value], position
        else:
            yield kind, FUNCTIONS.get(value, value) if kind == "FUNCTION" else value, position


def without_bars(tokens: list[Token]) -> list[Token]:
    """Return the tokens with each bar as a bracket of abs, or as "or"."""
    done: list[Token] = [("START", None, 0)]
    opened: list[Token] = []
    for i, token in enumerate(tokens):
        kind, _, position = token
        is_in_bars = bool(opened) and opened[-1][0] == "BAR"
        follows_operand = done[-1][0] in _ENDS_OPERAND
        if kind != "BAR":
            if is_in_bars and kind in ("CLOSE", "JOIN", "END"):
                raise placed(
                    InputError("this '|' is never closed; for 'or', write or"), opened[-1][2]
                )
            if kind == "OPEN":
                opened.append(token)
            elif kind == "CLOSE":
                opened.pop()
            done.append(token)
        elif done[-1] == ("JOIN", "or", position - 1) and tokens[i - 1][0] == "BAR":
            continue
        elif follows_operand and is_in_bars:
            opened.pop()
            done.append(("CLOSE", ")", position))
        elif follows_operand and tokens[i + 1] == ("BAR", "|", position + 1):
            done.append(("JOIN", "or", position))
        elif follows_operand and tokens[i + 1][0] == "SIGN":
            # |2|t|-1| is |2| t |−1| or |2 |t| − 1|.
            raise placed(InputError("these bars are ambiguous; write abs(…)"), position)
        else:
            opened.append(token)
            at(position, require_within, "the nesting of brackets", len(opened), FORMULA_NESTING)
            done += [("FUNCTION", "abs", position), ("OPEN", "(", position)]
    return done[1:]


def with_plain_calls(tokens: list[Token]) -> Iterator[Token]:
    """Yield the tokens with each argument in brackets, and a function's power after them."""
    closing, opened = {}, []
    for i, (kind, _, _) in enumerate(tokens):
        if kind == "OPEN":
            opened.append(i)
        elif kind == "CLOSE":
            closing[opened.pop()] = i
    after: dict[int, list[Token]] = {}
    i = 0
    while i < len(tokens):
        kind, name, position = token = tokens[i]
        if kind == "FUNCTION" and tokens[i + 1][0] != "OPEN":
            power, start = _power_of_function(tokens, i + 1)
            opening, close = ("OPEN", "(", position), ("CLOSE", ")", position)
            yield from (opening, token)
            if start in closing:
                end, ending = closing[start], [*power, close]
            else:
                end = at(position, _last_of_argument, name, tokens, start, closing)
                ending = [close, *power, close]
                yield opening
            after[end] = ending + after.get(end, [])
            i = start
        else:
            yield token
            yield from after.pop(i, ())
            i += 1


def _power_of_function(tokens: list[Token], i: int) -> tuple[list[Token], int]:
    """Return the tokens of the power in sin^2, sin^{2} or sin², and the index after them."""
    kind, exponent, position = tokens[i]
    if kind not in ("POWER", "SUPERSCRIPT"):
        return [], i
    kinds = [x[0] for x in tokens[i + 1 : i + 4]]
    if kind == "POWER":
        is_braced = kinds == ["OPEN", "NUMBER", "CLOSE"]
        exponent = tokens[i + 1 + is_braced][1] if is_braced or kinds[0] == "NUMBER" else 0
        i += 3 if is_braced else 1
    if exponent <= 0:
        message = "this power of a function is ambiguous; write sin(x)^n, or asin(x) for an inverse"
        raise placed(InputError(message), position)
    return [("SUPERSCRIPT", exponent, position)], i + 1


def _last_of_argument(name: str, tokens: list[Token], start: int, closing: dict[int, int]) -> int:
    """Return where an argument without brackets ends, if it has only one reading."""
    end = start
    if tokens[start][:2] == ("FUNCTION", "\\frac") or tokens[start][:2] == ("FUNCTION", "abs"):
        end = closing.get(start + 1, start - 1) + 1
    else:
        while tokens[end][0] in _FACTORS:
            end += 1
    kind, value, _ = tokens[end]
    is_clear = kind in ("SIGN", "CLOSE", "COMMA", "JOIN", "END") or (
        kind == "FUNCTION" and value in FUNCTIONS and value not in ("sqrt", "abs")
    )
    if end == start or not is_clear or name in ("sqrt", "min", "max"):
        raise InputError(f"{name} needs brackets here, as in {name}(2t)")
    return end - 1
