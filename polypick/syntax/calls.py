"""A family's name with its parameters: ``gumbel(3)``, ``fgm:θ=1/2`` or ``clayton 2``."""

import re
import unicodedata
from collections.abc import Container, Sequence
from typing import NamedTuple

from polypick.errors import InputError
from polypick.syntax.lists import inside_brackets, list_entries
from polypick.syntax.spellings import GREEK
from polypick.syntax.tokens import LETTER

_NAME = re.compile(rf"{LETTER}{{1,60}}(?:[-–_ ]+(?!sqrt){LETTER}{{1,60}}){{0,8}}")
# What follows the name in fgm(1)/2, fgm (1)/2 and fgm + 1/2, but not in fgm (1 + √2)/4 or fgm -1.
_ARITHMETIC = re.compile(r"[(\[{+]|\s*+[-+]\s|\s++\(-?[^-+()]++\)\s*+[-+*/^]")
_SPELLED = str.maketrans({letter: name for name, letter in GREEK.items()})


class Call(NamedTuple):
    """A name as it was typed, and the text after it."""

    name: str
    rest: str

    @property
    def key(self) -> str:
        """The name without case, accents and hyphens."""
        return name_key(self.name)

    def arguments(self, parameters: Sequence[str]) -> tuple[dict[str, str], list[str]]:
        """Return each value by its name, and the values left over.

        Values without a name go, in order, to the `parameters` that are not named.
        """
        is_bracketed = inside_brackets(self.rest.rstrip(" .,;"))[0]
        if _ARITHMETIC.match(self.rest) and not is_bracketed:
            raise InputError(
                f"cannot read {self.name + self.rest!r:.60} as a family; put any arithmetic "
                f"inside the brackets, and {usage(self.name, parameters)}"
            )
        text = "=".join(map(str.strip, self.rest.strip().removeprefix(":").split("=")))
        text = re.sub(r"\bSQRT", "sqrt", text[slice(*inside_brackets(text))])
        entries = list_entries(re.sub("[:;]", ",", text))
        if len(entries) == 1 < len(parameters):
            entries = text.split()
        named: dict[str, str] = {}
        values = []
        for entry in filter(None, map(str.strip, entries)):
            key, equals, value = entry.partition("=")
            if not equals:
                values.append(entry)
            elif (key := _parameter_name(key)) in named:
                raise InputError(f"in {self.name + self.rest!r:.60}, give each parameter once")
            else:
                named[key] = value
        free = [name for name in parameters if name not in named]
        return named | dict(zip(free, values, strict=False)), values[len(free) :]


def read_call(text: str, known: Container[str]) -> Call | None:
    """Return the call that text starts with, or None if it starts with no word.

    The name is the longest run of words whose key is `known`, or else all the words.
    """
    text = unicodedata.normalize("NFC", text.strip())
    if not (words := _NAME.match(text)):
        return None
    ends = [words.end(), *(space.start() for space in re.finditer(r"\b ", words[0]))]
    end = max((end for end in ends if name_key(text[:end]) in known), default=words.end())
    return Call(text[:end], text[end:])


def name_key(name: str) -> str:
    """Return a name without case, accents, spaces and hyphens."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name.casefold()))


def usage(name: str, parameters: Sequence[str]) -> str:
    """Return the advice on how to write a family."""
    return f"write {name}({', '.join(f'{x}=…' for x in parameters)})".replace("()", "")


def _parameter_name(text: str) -> str:
    name = unicodedata.normalize("NFKC", text.casefold())
    return name.translate(_SPELLED).replace("lambda", "lam")
