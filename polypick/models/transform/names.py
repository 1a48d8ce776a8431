"""The reading of a copula's name with its parameters."""

import re
from difflib import get_close_matches

import sympy

from polypick import limits
from polypick.algebra.numbers import exact, to_sympy, to_text
from polypick.errors import InputError, LimitError
from polypick.models.families import registry
from polypick.models.pickands import Pickands
from polypick.models.transform.families import FAMILIES
from polypick.syntax.calls import name_key, read_call, usage

_NAMES = {name_key(name): name for name in FAMILIES} | {
    "product": "independence",
    "generalizedfgm": "generalised-fgm",
    "normal": "gaussian",
    "gfgm": "generalised-fgm",
    "gumbelhougaard": "gumbel",
    "amh": "ali-mikhail-haq",
}


def read_family(text: str) -> tuple[str, list[sympy.Expr]] | Pickands | None:
    """Return the family's name and parameters in ``gumbel(3)``, ``fgm:theta=1/2`` or ``clayton 2``.

    Return the model for the other extreme-value families, and None if the text starts with no name.
    """
    if not (call := read_call(text, _NAMES | registry.NAMES)):
        return None
    if name := _NAMES.get(call.key):
        named, surplus = call.arguments(FAMILIES[name].parameters)
        if name != "gumbel" or "alpha" not in named:  # the logistic family's own parameter
            return name, _parameters(name, named, surplus)
    if call.key in registry.NAMES:
        return registry.family_of(call)
    first = name_key(re.split(r"[\W_]", call.name)[0])
    is_word = re.fullmatch("[a-z]{3,}", first)
    if is_word and not re.fullmatch(r"([uv]|min|max|exp|log|ln|sqrt)+", first):
        if re.search(r"\b[uv]+\b", text.casefold()):
            return None
        shown = call.name if first in _NAMES | registry.NAMES else first
        names = list(FAMILIES | registry.FAMILIES)
        close = get_close_matches(first, names, n=1, cutoff=0.7)
        hint = f"did you mean {close[0]}? Give" if close else "give"
        raise InputError(
            f"there is no copula family {shown!r}; {hint} a formula in u and v, or one of "
            + ", ".join(names)
        )
    return None


def _parameters(name: str, named: dict[str, str], surplus: list[str]) -> list[sympy.Expr]:
    family = FAMILIES[name]
    if surplus or set(named) != set(family.parameters):
        raise InputError(
            f"these are not the parameters of {name}; {usage(name, family.parameters)}"
        )
    values = [to_sympy(exact(named[x])) for x in family.parameters]
    if not family.admits(*values):
        given = ", ".join(
            f"{x} = {to_text(y):.40}" for x, y in zip(family.parameters, values, strict=True)
        )
        raise InputError(f"{name} needs {family.domain}, not {given}")
    if (size := max(map(abs, values), default=0)) > limits.COPULA_PARAMETER:
        message = f"a parameter of {name} is past the limit of {limits.COPULA_PARAMETER:,}"
        raise LimitError(message, value=float(size), limit=limits.COPULA_PARAMETER)
    return values
