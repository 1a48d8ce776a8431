"""Comma-separated lists, whose entries may have commas inside brackets."""

import re
from itertools import pairwise

from polypick.syntax.spellings import plain_text
from polypick.syntax.tokens import BRACKETS


def read_list(text: str) -> tuple[str, int, list[str]]:
    """Return the text in plain spelling, where its first entry starts, and the entries."""
    # Quotes come along when a list is pasted from JSON or from a repr.
    plain = plain_text(text).replace('"', " ").replace("'", " ")
    start, end = inside_brackets(plain)
    return plain, start, list_entries(plain[start:end].rstrip().removesuffix(","))


def list_entries(text: str) -> list[str]:
    """Return the pieces between the commas that stand outside all brackets."""
    cuts, depth = [-1], 0
    for sign in re.finditer(r"[][(){},]", text):
        if sign[0] != ",":
            depth += 1 if sign[0] in BRACKETS else -1
        elif depth <= 0:
            cuts.append(sign.start())
    return [text[start + 1 : end] for start, end in pairwise([*cuts, len(text)])]


def inside_brackets(text: str) -> tuple[int, int]:
    """Return the span inside one pair of brackets around the whole text, or else all of it."""
    start, end = len(text) - len(text.lstrip()), len(text.rstrip())
    if start < end and BRACKETS.get(text[start]) == text[end - 1]:
        depth = 0
        for bracket in re.finditer(r"[][(){}]", text):
            depth += 1 if bracket[0] in BRACKETS else -1
            if depth == 0:
                return (start + 1, end - 1) if bracket.end() == end else (0, len(text))
    return 0, len(text)
