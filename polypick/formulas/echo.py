"""A formula written back from its syntax tree, to show how it was read."""

import re
from collections.abc import Sequence

from flint import fmpq

from polypick.algebra.numbers import is_sympy, to_text
from polypick.formulas.reading import format_polynomial
from polypick.syntax.closed_spellings import JOINS
from polypick.syntax.formula import read_in_t
from polypick.syntax.grammar import formula_in, parse_plain
from polypick.syntax.spellings import FUNCTIONS
from polypick.syntax.tokens import BRACKETS, DECIMAL, names_in, read_decimal
from polypick.syntax.tree import Node, fold, pointing_into

_DECIMAL = re.compile(DECIMAL)
_SHOWN_START, _SHOWN_END = 150, 50

_Pieces = list[str | Node]


def as_read(source: object, names: Sequence[str] = ()) -> str:
    """Return a formula as it was parsed: not expanded, with every product and power spelled out.

    The source is text or a SymPy expression; any other polynomial is given in powers of t. Letters
    and Greek names are variables, and `names` adds longer ones. The reader accepts the result.

    >>> as_read("(t − 1/3)² + 0.5b t(1 − t)")
    '(t - 1/3)^2 + 0.5*b*t*(1 - t)'
    """
    if isinstance(source, str):
        with pointing_into(source):
            plain = formula_in(source, names)
            variables = names_in(source, names)
            functions = [name for name in FUNCTIONS if name not in variables]
            root = parse_plain(plain, variables, functions)
        return written_tree(root, plain)
    if is_sympy(source):
        root, _ = fold(read_in_t(source).tree, in_rising_powers)
        return written_tree(root, "")
    return format_polynomial(source)


def written_source(value: object) -> object:
    """Return text or a SymPy expression, for a result to keep for `as_read`; otherwise None."""
    return value if isinstance(value, str) or is_sympy(value) else None


def formula_row(formula: str) -> tuple[str, str]:
    """Return the row of a result that shows `as_read`, without the middle of a long formula."""
    if len(formula) > 2 * _SHOWN_START:
        length = f"({len(formula):,} characters; see --json)"
        formula = f"{formula[:_SHOWN_START]} … {formula[-_SHOWN_END:]} {length}"
    return "read as", formula


def _as_typed(number: Node, text: str) -> str:
    typed = _DECIMAL.match(text, number.position or 0)
    return typed[0] if typed and read_decimal(typed[0]) == number.value else str(number.value)


def in_rising_powers(node: Node, below: list[tuple[Node, fmpq]]) -> tuple[Node, fmpq]:
    """Return the node in order of degree, since SymPy keeps no order, and its own degree."""
    degree = sum((own for _, own in below), fmpq(int(node.kind == "VARIABLE")))
    if node.kind == "SUM":
        below.sort(key=lambda pair: pair[1])
        degree = below[-1][1]
    elif node.kind == "PRODUCT":
        factors = sorted(zip(node.value, below, strict=True), key=lambda x: (x[0], x[1][1]))
        below = [pair for _, pair in factors]
        node = Node(node.kind, None, (), [divides for divides, _ in factors])
    elif node.kind == "POWER" and node.children[1].kind == "NUMBER":
        degree *= node.children[1].value
    return Node(node.kind, None, [child for child, _ in below], node.value), degree


def written_tree(root: Node, text: str) -> str:
    """Return a syntax tree as text, with each number as it stands in `text`."""
    # From the top down, so that a deep tree costs no more than a wide one.
    words: list[str] = []
    stack: _Pieces = [root]
    while stack:
        piece = stack.pop()
        if isinstance(piece, str):
            words.append(piece)
        elif piece.kind == "NUMBER":
            words.append(_as_typed(piece, text))
        else:
            stack += reversed(_pieces(piece, text))
    return "".join(words)


def _pieces(node: Node, text: str) -> _Pieces:
    pieces: _Pieces = []
    if node.kind == "SUM" or _unsigned(node)[1] is not node:
        for term in node.children if node.kind == "SUM" else [node]:
            negative, body = _unsigned(term)
            sign = (" - " if negative else " + ") if pieces else "-" * negative
            pieces += [sign, "(", body, ")"] if body.kind == "SUM" else [sign, body]
    elif node.kind == "PRODUCT":
        for factor, divides in zip(node.children, node.value, strict=True):
            pieces.append(("/" if divides else "*") if pieces else "1/" * divides)
            pieces += [factor] if factor.kind == "POWER" else _bracketed(factor, text)
    elif node.kind == "POWER":
        base, exponent = node.children
        if exponent.kind == "NUMBER" and exponent.value == fmpq(1, 2):
            return ["sqrt(", base, ")"]
        if exponent.position is None and exponent.kind == "NUMBER" and exponent.value == 1:
            return _bracketed(base, text)  # a divisor in SymPy
        pieces = [*_bracketed(base, text), "^", *_bracketed(exponent, text)]
    elif node.kind == "ROOT_OF":
        polynomial, place = node.value
        pieces = [f"CRootOf({as_read(polynomial)}, {place})"]
    elif node.children:
        pieces = _call(node.value if node.kind == "CALL" else node.value.__name__, node.children)
    elif node.kind == "CONSTANT":
        pieces = [node.value]
    else:
        pieces = [to_text(node.value).replace("**", "^")]
    return pieces


def _call(name: str, arguments: Sequence[Node]) -> _Pieces:
    if name == "Log":
        name, arguments = "log", arguments[::-1]
    start, between, end = f"{name}(", ", ", ")"
    if name[0] in BRACKETS:
        start, end = name[0], name[1]
    elif name in JOINS.values():
        start, between, end = "", f" {name} ", ""
    pieces: _Pieces = []
    for x in arguments:
        is_looser = name == "and" and x.kind == "CALL" and x.value == "or"
        pieces += [between if pieces else start, *(["(", x, ")"] if is_looser else [x])]
    return [*pieces, end]


def _bracketed(node: Node, text: str) -> _Pieces:
    """Return an operand of a product or a power; a number needs brackets for a sign or a bar."""
    is_decimal = node.kind == "NUMBER" and _DECIMAL.fullmatch(_as_typed(node, text))
    is_atom = is_decimal or node.kind in ("VARIABLE", "CALL", "CONSTANT", "ROOT_OF", "SYMPY")
    return [node] if is_atom else ["(", node, ")"]


def _unsigned(node: Node) -> tuple[bool, Node]:
    """Return whether a term starts with a minus, and the term without it."""
    negative = False
    while node.kind == "NEGATION":
        negative, node = not negative, node.children[0]
    if (opposite := _without_minus(node)) is not None:
        return not negative, opposite
    if node.kind == "PRODUCT" and not node.value[0]:
        first = _without_minus(node.children[0])
        if first is not None:
            # SymPy writes −t as −1·t.
            start = int(first.position is None and first.kind == "NUMBER" and first.value == 1)
            factors = [first, *node.children[1:]]
            return not negative, Node("PRODUCT", None, factors[start:], node.value[start:])
    return negative, node


def _without_minus(node: Node) -> Node | None:
    if node.kind == "NUMBER" and node.value < 0:
        return Node("NUMBER", None, (), -node.value)
    return node.children[0] if node.kind == "NEGATION" else None
