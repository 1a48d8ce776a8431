"""Finding the claims, and choosing among them by id."""

import pkgutil
import re
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from importlib import import_module

from polypick.errors import InputError
from polypick.precision import exclusive
from polypick.proofs.claims import Claim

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
            f"Ids start with {', '.join(PAPERS)}, and 'polypick verify --list' shows them all"
        )
    return matches


def _natural_order(name: str) -> list[str]:
    return [part.zfill(4) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
