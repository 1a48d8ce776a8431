"""Finding the claims, and choosing among them by id."""

import pkgutil
import re
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from importlib import import_module
from os import PathLike

from polypick.errors import InputError
from polypick.precision import exclusive
from polypick.proofs.claims import Claim
from polypick.storage import FilePath

PAPERS = {
    "GP": ("guillotte_perron", "Guillotte and Perron (2016)"),
    "SA": ("sabbagh", "Sabbagh (2019)"),
    "BR": ("prado", "Prado, Chaves, Souza and Eugênio Filho"),
    "MA": ("marcon", "Marcon (2016)"),
    "PP": ("own", "Results of our own"),
}


@exclusive
@cache
def claims_of(paper: str) -> tuple[Claim, ...]:
    """Return the claims whose ids start with a paper's letters, section by section."""
    package = import_module(f"polypick.proofs.{PAPERS[paper][0]}")
    names = [found.name for found in pkgutil.iter_modules(package.__path__)]
    found = {
        value.id: value
        for name in sorted(names, key=_natural_order)
        for value in vars(import_module(f"{package.__name__}.{name}")).values()
        if isinstance(value, Claim)
    }
    return tuple(found.values())


def select(wanted: Iterable[str] = ()) -> list[Claim]:
    """Return the claims with these ids or prefixes, in any case; with none, all of them.

    A full id means that claim alone.
    """
    words = [wanted] if isinstance(wanted, str) else list(wanted)
    chosen = {found.id: found for word in words or PAPERS for found in _matching(word)}
    return list(chosen.values())


def file_among(wanted: Iterable[FilePath] | FilePath) -> tuple[FilePath | None, list[str]]:
    """Return the file of claims, if the first word names one, and the ids."""
    words = [wanted] if isinstance(wanted, str | PathLike) else list(wanted)
    path = words.pop(0) if words and _is_file(words[0]) else None
    for word in words:
        if isinstance(word, PathLike) or str(word).casefold().endswith(".toml"):
            raise InputError(f"give one file of claims, before any ids; {word} comes after")
    return path, list(map(str, words))


def _is_file(word: object) -> bool:
    # No id has a slash or ends as a file's name does, so no file can hide a claim.
    return isinstance(word, PathLike) or bool(re.search(r"[/\\]|\.[A-Za-z]{2,}$", str(word)))


def _matching(word: str) -> list[Claim]:
    key = str(word).casefold()
    papers = [paper for paper in PAPERS if paper.casefold().startswith(key[:2])]
    pool = [found for paper in papers or PAPERS for found in claims_of(paper)]
    matches = [found for found in pool if found.id.casefold() == key] or [
        found for found in pool if found.id.casefold().startswith(key)
    ]
    if not matches:
        ids = {found.id.casefold(): found.id for found in pool}
        near = " or ".join(ids[name] for name in get_close_matches(key[:80], ids, 3))
        hint = f" (did you mean {near}?)" if near else ""
        raise InputError(
            f"no claim has the id or prefix {word!r:.60}{hint}. "
            f"Ids start with {', '.join(PAPERS)}, and 'polypick verify --list' shows them all. "
            "The name of a file of claims ends in .toml"
        )
    return matches


def _natural_order(name: str) -> list[str]:
    return [part.zfill(4) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
