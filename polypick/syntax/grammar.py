"""The grammar of formulas, from tokens to a syntax tree.

    sum:     product (SIGN product)*
    product: signed (TIMES signed | power)*
    signed:  SIGN* power
    power:   atom | atom POWER signed | atom SUPERSCRIPT
    atom:    NUMBER | VARIABLE | ROOT atom | OPEN sum CLOSE | FUNCTION OPEN sum (COMMA sum)* CLOSE

In a closed form, sums may be joined by relations, "and" and "or", and any brackets may hold a list.

`spellings` first brings other notations to this one. One loop reads it, without recursion.
A parser generator is several times too slow for a megabyte.
"""

import gc
import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from flint import fmpq, fmpz

from polypick.errors import InputError
from polypick.limits import FORMULA_DEGREE, require_within
from polypick.syntax.ring import DIVISION_BY_ZERO
from polypick.syntax.spellings import EQUATION_NUMBER, plain_text
from polypick.syntax.tokens import Token, after_label, tokenize, with_tex_arguments
from polypick.syntax.tree import Kind, Node, at, placed

_ROOT_INDEX = {"√": 2, "∛": 3, "∜": 4}
_VARIADIC = ("min", "max", "Times", "Plus")
_BINARY = ("\\frac", "\\binom", "\\sqrt", "binomial", "surd", "Power", "Rational")
_NUMBERED = re.compile(rf"(?:[,;]|(?<![0-9.])\.)\s+{EQUATION_NUMBER}$")
# A ring would refuse this too, but only after reading and expanding all that stands before it.
_ZERO_DIVISOR = re.compile(r"/\s*+(0++(?:\.0*+)?)\s*+(?:[-+/)\]}]|\*(?!\*)|$)")
_LEAF_KINDS: tuple[Kind, ...] = ("NUMBER", "VARIABLE", "ROOT_OF", "CONSTANT")
_LEAVES: dict[str, Kind] = {kind: kind for kind in _LEAF_KINDS}
_ENDS_SUM = frozenset(["CLOSE", "COMMA", "JOIN", "END"])


def formula_in(text: str, variables: Sequence[str]) -> str:
    """Return `plain_text`, without an equation's number that punctuation sets apart."""
    return without_number(plain_text(text, variables))


def without_number(plain: str) -> str:
    """Return text in plain spelling, without an equation's number that punctuation sets apart."""
    end = len(plain.rstrip())
    number = _NUMBERED.search(plain, max(0, end - 200), end)
    return plain[: number.start()] if number else plain


def parse_plain(text: str, variables: Sequence[str], functions: Sequence[str] = ()) -> Node:
    """Return the syntax tree of a formula in plain spelling; ``sqrt`` is always allowed."""
    if zero := _ZERO_DIVISOR.search(text):
        raise placed(InputError(DIVISION_BY_ZERO), zero.start(1))
    functions = tuple(dict.fromkeys([*functions, "sqrt"]))
    return parse_tokens(
        ended(tokenize(text, variables, functions, after_label(text, variables)), text)
    )


def ended(tokens: Iterator[Token], text: str) -> Iterator[Token]:
    """Return the tokens of a text with one for its end, and with LaTeX's commands as calls."""
    tokens = chain(tokens, [("END", None, len(text.rstrip()))])
    return tokens if text.isascii() else with_tex_arguments(tokens, text)


def parse_tokens(tokens: Iterator[Token], closed: bool = False) -> Node:
    """Return the syntax tree. That of a `closed` form may hold lists, and calls of any length."""
    # A tree has no cycles, and searching a large one for them again and again doubles the time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return _read(tokens, closed)
    finally:
        if collecting:
            gc.enable()


def _read(tokens: Iterator[Token], closed: bool) -> Node:
    level = _Level(None, "(", closed)
    outer: list[_Level] = []
    previous: Token = ("", None, 0)
    operand: Node | None = None
    for token in tokens:
        kind, value, position = token
        if operand is not None:
            if kind == "POWER" or kind == "SUPERSCRIPT":
                if previous[0] == "SUPERSCRIPT":
                    raise _unexpected(previous, token)
                if kind == "POWER":
                    level.waiting.append(("POWER", operand, position))
                    operand = None
                else:
                    operand = _raised(operand, Node("NUMBER", position, (), value))
                previous = token
                continue
            if kind == "NUMBER":
                message = "an operator is missing before this number; write *, ^, + or -"
                raise placed(InputError(message), position)
            if kind == "COMMA" and level.function is None and not closed:
                raise _unexpected(previous, token)
            if kind == "SIGN" or kind in _ENDS_SUM:
                level.end_term(operand)
                operand = None
                if kind == "SIGN":
                    level.minus = position if value == "-" else None
                elif kind == "COMMA":
                    level.end_sum()
                elif kind == "JOIN":
                    level.end_side(token)
                elif kind == "CLOSE":
                    inner, level = level.close(value), outer.pop()
                    operand = level.under_roots(inner)
                previous = token
                continue
            level.add_factor(operand)
            operand = None
            if kind == "TIMES":
                level.operator, previous = value, token
                continue
        # An operand starts here, which after another one means a product.
        if kind == "OPEN":
            outer.append(level)
            level = _Level(previous if previous[0] == "FUNCTION" else None, value, closed)
        elif previous[0] == "FUNCTION":
            raise _unexpected(previous, token)
        elif kind in _LEAVES:
            operand = Node(_LEAVES[kind], position, (), value)
            if level.waiting:
                operand = level.under_roots(operand)
        elif kind == "EULER":
            one = Node("NUMBER", position, (), fmpq(1))
            operand = level.under_roots(Node("CALL", position, (one,), "exp"))
        elif kind == "ROOT" or (kind == "SIGN" and previous[0] != "ROOT"):
            level.waiting.append(token)
        elif kind != "FUNCTION":
            raise _unexpected(previous, token)
        previous = token
    return level.close(")")


class _Level:
    """What has been read inside one pair of brackets, or outside them all."""

    def __init__(self, function: Token | None, bracket: str, closed: bool) -> None:
        self.function, self._bracket, self._closed = function, bracket, closed
        self.waiting: list[Token] = []  # signs, roots and bases of powers that lack their operand
        self.operator: str | None = None  # what stands before the next factor
        self.minus: int | None = None  # where the sign of a subtracted term stands
        self._factors: list[Node] = []
        self._divides: list[bool] = []
        self._terms: list[Node] = []
        self._sums: list[Node] = []
        self._joins: list[Token] = []  # what stands between the last few sums

    def under_roots(self, atom: Node) -> Node:
        """Return the atom under the root signs that stand just before it."""
        while self.waiting and self.waiting[-1][0] == "ROOT":
            _, sign, position = self.waiting.pop()
            atom = _root(atom, _ROOT_INDEX[sign], position)
        return atom

    def add_factor(self, factor: Node) -> None:
        while self.waiting:
            kind, value, position = self.waiting.pop()
            if kind == "POWER":
                factor = _raised(value, factor)
            elif value == "-":
                factor = Node("NEGATION", position, (factor,))
        # 1/2t can only mean t/2, but people read 1/2√2 and 1/t(1-t) in both ways.
        follows_divisor = self.operator is None and self._divides and self._divides[-1]
        if follows_divisor and (factor.is_constant or not self._factors[-1].is_constant):
            message = "a/b c is ambiguous here; write a/(b c) or (a/b) c"
            raise placed(InputError(message), factor.position)
        self._factors.append(factor)
        self._divides.append(self.operator == "/")
        self.operator = None

    def end_term(self, last: Node) -> None:
        term = last
        if self._factors or self.waiting:
            self.add_factor(last)
            term = self._factors[0]
            if len(self._factors) > 1:
                term = Node("PRODUCT", term.position, self._factors, self._divides)
            self._factors, self._divides = [], []
        self._terms.append(term if self.minus is None else Node("NEGATION", self.minus, (term,)))

    def end_side(self, join: Token | None) -> None:
        if join:
            self._joins.append(join)
        terms, self._terms, self.minus = self._terms, [], None
        self._sums.append(Node("SUM", terms[0].position, terms) if terms[1:] else terms[0])

    def end_sum(self) -> None:
        self.end_side(None)
        if self._joins:
            first = -len(self._joins) - 1
            self._sums[first:] = [_joined(self._sums[first:], self._joins, ("or", "and"))]
            self._joins = []

    def close(self, bracket: str) -> Node:
        """Return the sum or list in the brackets, or the call that they belong to."""
        self.end_sum()
        first, *others = self._sums
        if self.function is None:
            return (
                Node("CALL", first.position, self._sums, self._bracket + bracket)
                if others
                else first
            )
        _, name, position = self.function
        return at(position, _call, name, self._sums, position, self._closed)


def _joined(sides: list[Node], joins: list[Token], words: tuple[str, ...]) -> Node:
    """Return a condition. `words` bind ever more tightly, and a < b < c is a < b and b < c."""
    if words:
        cuts = [-1, *(i for i, join in enumerate(joins) if join[1] == words[0]), len(joins)]
        parts = [
            _joined(sides[i + 1 : j + 1], joins[i + 1 : j], words[1:]) for i, j in pairwise(cuts)
        ]
    else:
        links = zip(pairwise(sides), joins, strict=True)
        parts = [Node("CALL", place, pair, name) for pair, (_, name, place) in links] or sides
    word = words[0] if words else "and"
    return Node("CALL", parts[0].position, parts, word) if parts[1:] else parts[0]


def _call(name: str, arguments: list[Node], position: int, closed: bool) -> Node:
    wanted = 2 if name in _BINARY else 1
    is_free = name in _VARIADIC or (closed and name not in (*_BINARY, "sqrt", "CubeRoot", "exp"))
    if len(arguments) != wanted and not is_free:
        count = "one argument" if wanted == 1 else "two arguments"
        raise InputError(f"{name} takes {count}; write decimals with a point (0.5)")
    match name:
        case "\\frac" | "Rational":
            return Node("PRODUCT", position, arguments, [False, True])
        case "sqrt" | "CubeRoot":
            return _root(arguments[0], 2 if name == "sqrt" else 3, position)
        case "surd" | "\\sqrt":
            radicand, index = arguments[:: 1 if name == "surd" else -1]
            if closed and index.kind != "NUMBER":
                return _raised(radicand, Node("PRODUCT", index.position, [index], [True]))
            return _root(radicand, _whole(index, "the index of a root", 1), position)
        case "Power":
            return _raised(*arguments)
        case "Times":
            return Node("PRODUCT", position, arguments, [False] * len(arguments))
        case "Plus":
            return Node("SUM", position, arguments)
        case "\\binom" | "binomial":
            n, k = (_whole(x, "an entry of a binomial coefficient", 0) for x in arguments)
            return Node("NUMBER", position, (), fmpq(fmpz.bin_uiui(n, k)))
    return Node("CALL", position, arguments, name)


def _whole(node: Node, what: str, least: int) -> int:
    if node.kind != "NUMBER" or node.value.q != 1 or node.value < least:
        raise InputError(f"{what} must be a whole number from {least} up, written in digits")
    require_within(what, int(node.value), FORMULA_DEGREE)
    return int(node.value)


def _raised(base: Node, exponent: Node) -> Node:
    if base.kind == "CALL" and base.value == "exp" and base.children[0].value == 1:
        return Node("CALL", base.position, (exponent,), "exp")
    return Node("POWER", exponent.position, (base, exponent))


def _root(radicand: Node, index: int, position: int) -> Node:
    return _raised(radicand, Node("NUMBER", position, (), fmpq(1, index)))


def _unexpected(previous: Token, token: Token) -> InputError:
    (before, name, _), (kind, _, position) = previous, token
    if kind == "END" and not before:
        return InputError("the formula is empty; write one such as 1 - t(1-t)/2")
    if before == "FUNCTION":
        message = f"{name} needs brackets, as in {name}(2)"
    elif kind == "COMMA":
        message = (
            "unexpected comma; write decimals with a point (0.5), "
            "and give a list of coefficients with --bernstein or Bernstein([...])"
        )
    elif before == "SUPERSCRIPT":
        message = "a power of a power needs brackets, as in (t²)^3"
    elif kind == "END":
        message = "the formula ends too early; a number, a variable or a bracket must follow"
    else:
        message = "expected a number, a variable or an opening bracket here"
    return placed(InputError(message), position)
