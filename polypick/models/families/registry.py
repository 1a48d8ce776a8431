"""The families by name, and the reading of text such as ``logistic(alpha=0.5)``."""

from __future__ import annotations

import re
import unicodedata
from difflib import get_close_matches

from polypick.errors import InputError
from polypick.models.families.asymmetric import (
    AsymmetricGalambos,
    AsymmetricLogistic,
    CuadrasAuge,
    MarshallOlkin,
)
from polypick.models.families.base import Family
from polypick.models.families.bilogistic import Bilogistic, NegativeBilogistic
from polypick.models.families.extremal_t import ExtremalSkewT, ExtremalT
from polypick.models.families.fgm import FGMCFG, FGMPickands
from polypick.models.families.mixed import AsymmetricMixed, Mixed
from polypick.models.families.symmetric import Galambos, HuslerReiss, Logistic
from polypick.models.families.tilted_dirichlet import TiltedDirichlet
from polypick.syntax.lists import list_entries

_CLASSES: tuple[type[Family], ...] = (
    Logistic,
    AsymmetricLogistic,
    Galambos,
    AsymmetricGalambos,
    HuslerReiss,
    Mixed,
    AsymmetricMixed,
    CuadrasAuge,
    MarshallOlkin,
    ExtremalT,
    ExtremalSkewT,
    TiltedDirichlet,
    Bilogistic,
    NegativeBilogistic,
    FGMPickands,
    FGMCFG,
)
FAMILIES: dict[str, type[Family]] = {family.name: family for family in _CLASSES}

_GUMBEL = ("gumbel", "gumbelhougaard")
_NAMES = {name.replace("-", ""): name for name in FAMILIES} | {
    **dict.fromkeys(_GUMBEL, "logistic"),
    "alog": "asymmetric-logistic",
    "neglog": "galambos",
    "negativelogistic": "galambos",
    "aneglog": "asymmetric-galambos",
    "asymmetricnegativelogistic": "asymmetric-galambos",
    "hr": "husler-reiss",
    "hueslerreiss": "husler-reiss",
    "amix": "asymmetric-mixed",
    "tev": "extremal-t",
    "skewt": "extremal-skew-t",
    "colestawn": "tilted-dirichlet",
    "dirichlet": "tilted-dirichlet",
    "ct": "tilted-dirichlet",
    "bilog": "bilogistic",
    "negbilog": "negative-bilogistic",
    "fgmpickands": "fgm-p",
}
_GREEK = {"α": "alpha", "β": "beta", "θ": "theta", "λ": "lam", "ν": "nu", "ρ": "rho", "ψ": "psi"}
_CALL = re.compile(r"\s*([^\W\d_]{2,}(?:[-–_ ][^\W\d_]+)*)\s*(?:\((.*)\)|:(.*))?\s*", re.DOTALL)


def family_class(name: str) -> type[Family]:
    """Return the family of this name or alias; case, accents and hyphens do not matter."""
    key = _plain(str(name))
    if key not in _NAMES:
        close = get_close_matches(key[:60], _NAMES, n=1, cutoff=0.7)
        hint = f"did you mean {_NAMES[close[0]]}? The" if close else "the"
        raise InputError(
            f"there is no family {name!r:.40}; {hint} families are {', '.join(FAMILIES)}"
        )
    return FAMILIES[_NAMES[key]]


def looks_like_family(text: str) -> bool:
    """Return whether text starts with a word, as a family does and a formula in t does not."""
    word = re.match(r"\s*([^\W\d_²³⁰¹⁴-⁹]{2,})", text)
    return word is not None and not re.fullmatch(r"(t|sqrt)+", word[1])


def is_family_name(name: str) -> bool:
    """Return whether this is the name or an alias of a family."""
    return _plain(name) in _NAMES


def read_family(text: str) -> Family:
    """Return the model that text such as ``logistic(alpha=0.5)`` or ``galambos(2)`` names.

    >>> read_family("gumbel(4)")
    Logistic(alpha=0.25)
    """
    if not (call := _CALL.fullmatch(text)):
        raise InputError(f"cannot read {text!r:.60} as a family; write it as logistic(alpha=0.5)")
    family = family_class(call[1])
    listed = (call[2] or call[3] or "").strip()
    values: list[str] = []
    named: dict[str, str] = {}
    for entry in list_entries(listed) if listed else ():
        key, equals, value = entry.partition("=")
        if not equals and not named:
            values.append(entry)
        elif not equals or (key := _parameter_name(key)) in named:
            raise InputError(f"in {text!r:.60}, give each parameter once, and unnamed values first")
        else:
            named[key] = value
    if not listed:
        usage = ", ".join(f"{parameter.name}=…" for parameter in family.PARAMETERS)
        raise InputError(f"{family.name} needs its parameters; write {family.name}({usage})")
    if len(values) == 1 and not named and _plain(call[1]) in _GUMBEL:
        return family(theta=values[0])
    return family(*values, **named)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name.casefold()))


def _parameter_name(text: str) -> str:
    name = unicodedata.normalize("NFKC", text.strip().casefold())
    return name.translate(str.maketrans(_GREEK)).replace("lambda", "lam")
