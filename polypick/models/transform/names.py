"""The reading of a copula's name with its parameters."""

import re
import unicodedata
from difflib import get_close_matches
from typing import Any

from polypick import limits
from polypick.algebra.numbers import exact, to_sympy, to_text
from polypick.errors import InputError, LimitError
from polypick.models.families import registry
from polypick.models.pickands import Pickands
from polypick.models.transform.families import FAMILIES
from polypick.syntax.lists import list_entries

_NAMES = {name.replace("-", ""): name for name in FAMILIES} | {
    "product": "independence",
    "generalizedfgm": "generalised-fgm",
    "normal": "gaussian",
    "gfgm": "generalised-fgm",
    "gumbelhougaard": "gumbel",
    "amh": "ali-mikhail-haq",
}
_GREEK = str.maketrans(
    {"θ": "theta", "α": "alpha", "β": "beta", "λ": "lambda", "ρ": "rho", "–": "-"}
)


def read_family(text: str) -> tuple[str, list[Any]] | Pickands | None:
    """Return the family's name and parameters in ``gumbel(3)``, ``fgm:theta=1/2`` or ``clayton 2``.

    Return the model for the other extreme-value families, and None if the text starts with no name.
    """
    letters = unicodedata.normalize("NFD", text.strip().casefold().translate(_GREEK))
    plain = "".join(x for x in letters if not unicodedata.combining(x))
    words = list(re.finditer(r"[a-z]+", plain[:60]))
    for word in reversed(words):
        typed, rest = re.sub(r"[-_ ]", "", plain[: word.end()]), plain[word.end() :]
        # Mathematica's functions get their capital back.
        rest = re.sub(r"(?<![\\a-z])[a-z]+\[", lambda m: m[0].title(), rest)
        name = _NAMES.get(typed)
        if name == "gumbel" and "alpha" in rest:  # the logistic family's own parameter
            name = None
        if name:
            return name, _parameters(name, rest)
        if typed.isalpha() and registry.is_family_name(typed):
            entries = _entries(rest, len(registry.family_class(typed).PARAMETERS))
            return registry.read_family(f"{typed}({','.join(entries)})")
    first = words[0][0] if words and words[0].start() == 0 else ""
    if len(first) > 2 and not re.fullmatch(r"([uv]|min|max|exp|log|ln|sqrt)+", first):
        if re.search(r"\b[uv]+\b", plain):
            return None
        names = list(FAMILIES | registry.FAMILIES)
        close = get_close_matches(first, names, n=1, cutoff=0.7)
        hint = f"did you mean {close[0]}? Give" if close else "give"
        raise InputError(
            f"there is no copula family {first!r}; {hint} a formula in u and v, or one of "
            + ", ".join(names)
        )
    return None


def _entries(text: str, wanted: int) -> list[str]:
    """Return the parameters as typed after a name, with or without brackets and commas."""
    text = re.sub(r"\s*=\s*", "=", text.strip().removeprefix(":").strip())
    if re.fullmatch(r"\(.*\)", text) and not re.match(r"\([^(]*\).", text):
        text = text[1:-1]
    entries = list_entries(re.sub("[:;]", ",", text))
    if len(entries) < wanted and len(entries) == 1:
        entries = text.split()
    return [x.strip() for x in entries if x.strip()]


def _parameters(name: str, text: str) -> list[Any]:
    family = FAMILIES[name]
    usage = f"write {name}({', '.join(f'{x}=…' for x in family.parameters)})".replace("()", "")
    entries = _entries(text, len(family.parameters))
    named = dict(x.split("=", 1) for x in entries if "=" in x)
    free = [x for x in family.parameters if x not in named]
    named |= zip(free, (x for x in entries if "=" not in x), strict=False)
    if len(entries) != len(family.parameters) or set(named) != set(family.parameters):
        raise InputError(f"these are not the parameters of {name}; {usage}")
    values = [to_sympy(exact(named[x])) for x in family.parameters]
    if not family.admits(*values):
        given = ", ".join(
            f"{x} = {to_text(y):.40}" for x, y in zip(family.parameters, values, strict=True)
        )
        raise InputError(f"{name} needs {family.domain}, not {given}")
    if any(abs(x) > limits.COPULA_PARAMETER for x in values):
        raise LimitError(f"a parameter of {name} is past the limit of {limits.COPULA_PARAMETER:,}")
    return values
