"""The grammar of formulas, from tokens to a syntax tree."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from flint import fmpq
from lark import Lark, Transformer, UnexpectedToken
from lark.lexer import Lexer

from polypick.errors import InputError
from polypick.exact.formula.tokens import Token, tokenize
from polypick.exact.formula.tree import Kind, Node, placed

# Lists are left-recursive and flat, so that a long sum is not a deep tree. The tokenizer supplies
# the terminals, since the allowed names differ from one kind of formula to the next.
_GRAMMAR = """
?sum: product | product (SIGN product)+
?product: signed | signed (TIMES signed | power)+
?signed: power | SIGN signed -> sign
?power: atom | atom _POWER signed -> raised | atom SUPERSCRIPT -> superscript
?atom: NUMBER -> number
     | VARIABLE -> variable
     | OPEN sum _CLOSE -> group
     | ROOT atom -> root
     | FUNCTION OPEN sum (_COMMA sum)* _CLOSE -> call
%declare NUMBER VARIABLE FUNCTION SIGN TIMES ROOT SUPERSCRIPT OPEN _CLOSE _POWER _COMMA
"""
_ROOT_INDEX = {"√": 2, "∛": 3, "∜": 4}
_VARIADIC = ("min", "max")
_ENDS_OPERAND = ("NUMBER", "VARIABLE", "_CLOSE", "SUPERSCRIPT")


def parse_tree(text: str, variables: Sequence[str], functions: Sequence[str] = ()) -> Node:
    """Return the syntax tree of a formula in the given names; ``sqrt`` is always allowed."""
    parser: Any = _parser().parse_interactive("").parser_state
    previous = token = Token("", None, 0)
    try:
        for token in tokenize(text, variables, tuple(dict.fromkeys([*functions, "sqrt"]))):
            if token.type == "NUMBER" and previous.type in _ENDS_OPERAND:
                message = "an operator is missing before this number; write *, ^, + or -"
                raise placed(InputError(message), token.position)
            parser.feed_token(token)
            previous = token
        if not previous.type:
            raise InputError("the formula is empty; write one such as 1 - t(1-t)/2")
        token = Token("$END", None, len(text.rstrip()))
        return parser.feed_token(token, True)
    except UnexpectedToken:
        raise placed(InputError(_describe_unexpected(previous, token)), token.position) from None


def _describe_unexpected(previous: Token, token: Token) -> str:
    if previous.type == "FUNCTION":
        return f"{previous.value} needs brackets, as in {previous.value}(2)"
    if token.type == "_COMMA":
        return (
            "unexpected comma; write decimals with a point (0.5), "
            "and give a list of coefficients with --bernstein or Bernstein([...])"
        )
    if previous.type == "SUPERSCRIPT":
        return "a power of a power needs brackets, as in (t²)^3"
    if token.type == "$END":
        return "the formula ends too early; a number, a variable or a bracket must follow"
    return "expected a number, a variable or an opening bracket here"


def _root(radicand: Node, index: int, position: int) -> Node:
    return Node(Kind.POWER, position, (radicand, Node(Kind.NUMBER, position, (), fmpq(1, index))))


class _TreeBuilder(Transformer[Any, Node]):
    """Lark calls the method named after each rule as it reduces, so nothing recurses."""

    def number(self, items: list[Any]) -> Node:
        return Node(Kind.NUMBER, items[0].position, (), items[0].value)

    def variable(self, items: list[Any]) -> Node:
        return Node(Kind.VARIABLE, items[0].position, (), items[0].value)

    def group(self, items: list[Any]) -> Node:
        return items[1]

    def sign(self, items: Sequence[Any]) -> Node:
        sign, operand = items
        return operand if sign.value == "+" else Node(Kind.NEGATION, sign.position, (operand,))

    def sum(self, items: list[Any]) -> Node:
        terms = [items[0], *map(self.sign, zip(items[1::2], items[2::2], strict=True))]
        return Node(Kind.SUM, items[0].position, terms)

    def product(self, items: list[Any]) -> Node:
        factors: list[Node] = []
        divides: list[bool] = []
        operator = None
        for item in items:
            if isinstance(item, Token):
                operator = item.value
                continue
            # 1/2t can only mean t/2, but people read 1/2√2 and 1/t(1-t) in both ways.
            follows_divisor = operator is None and divides and divides[-1]
            if follows_divisor and (item.is_constant or not factors[-1].is_constant):
                message = "a/b c is ambiguous here; write a/(b c) or (a/b) c"
                raise placed(InputError(message), item.position)
            factors.append(item)
            divides.append(operator == "/")
            operator = None
        return Node(Kind.PRODUCT, factors[0].position, factors, divides)

    def raised(self, items: list[Any]) -> Node:
        return Node(Kind.POWER, items[1].position, items)

    def superscript(self, items: list[Any]) -> Node:
        return self.raised([items[0], self.number(items[1:])])

    def root(self, items: list[Any]) -> Node:
        return _root(items[1], _ROOT_INDEX[items[0].value], items[0].position)

    def call(self, items: list[Any]) -> Node:
        name, _, *arguments = items
        if len(arguments) > 1 and name.value not in _VARIADIC:
            message = f"{name.value} takes one argument; write decimals with a point (0.5)"
            raise placed(InputError(message), name.position)
        if name.value == "sqrt":
            return _root(arguments[0], 2, name.position)
        return Node(Kind.CALL, name.position, arguments, name.value)


class _NoLexer(Lexer):
    """Stands in for Lark's lexer, since tokens are fed to the parser one by one."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, lexer_state: Any, parser_state: Any = None) -> Any:
        return iter(())


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr", lexer=_NoLexer, transformer=_TreeBuilder())
