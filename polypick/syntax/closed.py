"""The syntax tree of a closed form or of conditions, from text."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from polypick import limits
from polypick.errors import InputError
from polypick.syntax.closed_spellings import CONSTANTS, FUNCTIONS, JOINS, closed_text
from polypick.syntax.closed_tokens import with_meanings, with_plain_calls, without_bars
from polypick.syntax.grammar import ended, parse_tokens, without_number
from polypick.syntax.tokens import LETTER, after_label, spelled_names, spellings_of, tokenize
from polypick.syntax.tree import Node, fold, placed, pointing_into

Atoms: TypeAlias = Callable[[str], Iterable[tuple[int, int, str]]]
"""Finds a caller's own variables in plain text, such as A(1/3): the start, end and name of each.

A name is up to 40 letters, digits and underscores, as in a certificate.
"""

_ATOM = "\ue0ff"
_SIGNS = "|".join([*map(re.escape, sorted(JOINS, key=len, reverse=True)), rf"[|_{_ATOM}]"])
_CALLED = re.compile(rf"(?<!{LETTER}){LETTER}{{3,40}}+(?=[(\[])")
# plain_text drops a last "0 ≤ t ≤ 1", which in conditions is one of them.
_GUARD = " ∧ true"


class Parsed(NamedTuple):
    """A syntax tree, and the text in plain spelling."""

    tree: Node
    plain: str


def parse_closed_form(text: str, parameters: Sequence[str]) -> Parsed:
    """Return a formula in t and any other symbols. `parameters` adds names longer than a letter."""
    declared = ["t", *parameters]
    with pointing_into(text):
        plain = without_number(closed_text(text, declared))
        return Parsed(_parsed(plain, after_label(plain, ["t"]), declared, True, {}), plain)


def parse_conditions(text: str, names: Sequence[str] | None, atoms: Atoms | None) -> Parsed:
    """Return conditions on `names`, or on any symbols if that is None."""
    declared = list(names or ())
    with pointing_into(text):
        plain = closed_text(text.rstrip().removesuffix(".") + _GUARD, declared)[: -len(_GUARD)]
        if not plain.strip():
            raise InputError("the conditions are empty; write some such as 0 < a <= 1")
        letters, found = list(plain), {}
        for start, end, name in atoms(plain) if atoms else ():
            letters[start:end], found[start] = _ATOM.ljust(end - start), name
        plain = "".join(letters)
        return Parsed(_parsed(plain, 0, declared, names is None, found), plain)


def _parsed(
    plain: str, start: int, declared: list[str], is_open: bool, atoms: dict[int, str]
) -> Node:
    words = _words(plain, declared)
    variables = _variables(plain, start, declared, words) if is_open else declared
    letters = [x for x in "eE" if re.search(rf"{x}\s*+(?:\^|\*\*)", plain)]
    tokens = ended(tokenize(plain, [*variables, *letters], words, start, _SIGNS), plain)
    listed = []
    for token in with_meanings(tokens, atoms):
        if token[0] == "EULER":
            raise placed(InputError(_unknown(plain[token[2]], variables)), token[2])
        listed.append(token)
        # Brackets and signs are no parts of a term, so there are more tokens than parts.
        if len(listed) > 4 * limits.CLOSED_FORM_SIZE:
            limits.require_within("the number of tokens", len(listed), 4 * limits.CLOSED_FORM_SIZE)
    tree = parse_tokens(with_plain_calls(without_bars(listed)), closed=True)
    return (
        _with_euler(tree, [x for x in letters if x not in declared], variables) if letters else tree
    )


def _words(plain: str, declared: list[str]) -> list[str]:
    """Return the functions and constants, but for those that the declared names spell."""
    # With one parameter, "tan" may be t times an. With several, it is not t times a times n.
    taken = re.compile(f"(?:{'|'.join(map(re.escape, declared))}){'+' * (len({*declared}) <= 2)}")
    return [
        word
        for word in [*FUNCTIONS, *CONSTANTS]
        if not (taken.fullmatch(word) and (word in declared or "t" in word))
        and (word not in ("Φ", "Γ") or re.search(rf"{word}\s*+[(\[{{^²]", plain))
    ]


def _variables(plain: str, start: int, declared: list[str], words: list[str]) -> list[str]:
    """Return the declared names and all others in the text, each in its first spelling."""
    for called in {match[0]: match for match in _CALLED.finditer(plain, start)}.values():
        letters = [x for x in spelled_names(called[0], declared, words) if len(x) == 1]
        if not called[0].endswith("CRootOf") and sum(x not in declared for x in letters) > 2:
            message = f"unknown function '{called[0]}'; for a product, write * between the letters"
            raise placed(InputError(message), called.start())
    variables = list(declared)
    seen = {spelling for name in declared for spelling in spellings_of(name)}
    for name in dict.fromkeys(spelled_names(plain[start:], declared, words)):
        if name not in seen and not re.fullmatch("t[0-9]+", name):
            variables.append(name)
            seen |= spellings_of(name)
            limits.require_within("the number of symbols", len(variables), limits.SIMPLEX_VARIABLES)
    return variables


def _unknown(letter: str, variables: list[str]) -> str:
    return f"unknown symbol '{letter}'; use {', '.join(variables) or 'numbers'}, or write exp(1)"


def _with_euler(tree: Node, letters: list[str], variables: list[str]) -> Node:
    """Return the tree with exp(x) for e^x, wherever x has a variable."""

    def combine(node: Node, below: list[tuple[Node, bool]]) -> tuple[Node, bool]:
        children = [child for child, _ in below]
        strays = [x for x in children if x.kind == "VARIABLE" and x.value in letters]
        if node.kind == "POWER" and children[0] in strays and below[1][1]:
            return Node("CALL", children[0].position, children[1:], "exp"), True
        for stray in strays:
            if stray.value not in variables:
                raise placed(InputError(_unknown(stray.value, variables)), stray.position)
        varies = node.kind == "VARIABLE" or any(varies for _, varies in below)
        return Node(node.kind, node.position, children, node.value), varies

    return fold(tree, combine)[0]
