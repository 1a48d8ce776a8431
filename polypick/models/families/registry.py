"""The families by name, and the reading of text such as ``logistic(alpha=0.5)``."""

from __future__ import annotations

import re
from difflib import get_close_matches

from polypick.errors import InputError
from polypick.models.families import builtin
from polypick.models.families.base import Family
from polypick.syntax.calls import Call, name_key, read_call, usage

FAMILIES: dict[str, type[Family]] = {
    x.name: x for x in vars(builtin).values() if isinstance(x, type) and issubclass(x, Family)
}
"""The built-in families of two variables, by name."""

_GUMBEL = ("gumbel", "gumbelhougaard")
NAMES = {name_key(name): name for name in FAMILIES} | {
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
"""The family that each name or alias stands for, under its `name_key`."""


def family_class(name: str) -> type[Family]:
    """Return the class of the built-in family with this name.

    Parameters
    ----------
    name : str
        A key of ``FAMILIES``, or an alias such as ``"gumbel"`` or evd's ``"alog"``. Case, accents
        and hyphens do not matter.

    Returns
    -------
    type
        A subclass of `Family`; call it with the parameters.

    Raises
    ------
    InputError
        If there is no such family. The message lists those that there are.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.families.family_class("Hüsler-Reiss")(2)
    HuslerReiss(theta=2)
    """
    key = name_key(str(name))
    if key not in NAMES:
        close = get_close_matches(key[:60], NAMES, n=1, cutoff=0.7)
        hint = f"did you mean {NAMES[close[0]]}? The" if close else "the"
        raise InputError(
            f"there is no family {name!r:.40}; {hint} families are {', '.join(FAMILIES)}"
        )
    return FAMILIES[NAMES[key]]


def looks_like_family(text: str) -> bool:
    """Return whether text starts with a word, as a family does and a formula in t does not."""
    word = re.match(r"\s*([^\W\d_²³⁰¹⁴-⁹]{2,})", text)
    return word is not None and not re.fullmatch(r"(t|sqrt)+", word[1])


def read_family(text: str) -> Family:
    """Return the model that text such as ``logistic(alpha=0.5)`` or ``galambos(2)`` names.

    The parameters are kept exactly, and are checked against the family's range.

    Parameters
    ----------
    text : str
        A name that `family_class` knows, then the parameters by position or by name. Each is a
        constant such as ``0.5``, ``1/3`` or ``sqrt(2)/2``. Gumbel's is θ = 1/α.

    Returns
    -------
    Family

    Raises
    ------
    InputError
        If the family is unknown, or a parameter is missing or out of range.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.families.read_family("gumbel(4)")
    Logistic(alpha=0.25)
    """
    if not (call := read_call(text, NAMES)):
        raise InputError(f"cannot read {text!r:.60} as a family; write it as logistic(alpha=0.5)")
    return family_of(call)


def family_of(call: Call) -> Family:
    """Return the model of a name and its parameters."""
    family = family_class(call.name)
    parameters = [parameter.name for parameter in family.PARAMETERS]
    named, surplus = call.arguments(["theta"] if call.key in _GUMBEL else parameters)
    if not named:
        raise InputError(f"{family.name} needs its parameters; {usage(family.name, parameters)}")
    return family(*surplus, **named)
