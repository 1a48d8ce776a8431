"""Named copulas, and the reading of a name with its parameters."""

import re
import unicodedata
from collections.abc import Callable
from difflib import get_close_matches
from typing import Any, NamedTuple

import sympy
from sympy import Max, Min, S, exp, log, sqrt

from polypick import limits
from polypick.errors import InputError, LimitError
from polypick.exact.numbers import exact, to_sympy, to_text
from polypick.exact.transform.normal import GaussianCopula
from polypick.exact.transform.symbols import U, V
from polypick.models.families import registry
from polypick.models.pickands import Pickands

_X, _Y = -log(U), -log(V)


class Family(NamedTuple):
    """A formula, and the parameters for which it is known to be a copula."""

    formula: Callable[..., Any]
    parameters: tuple[str, ...] = ()
    admits: Callable[..., Any] = lambda: True
    domain: str = ""
    tails: Callable[..., tuple[Any, Any]] | None = None
    """The lower and upper tail coefficients, where A_C has no closed form to give them."""


def _power(base: Any, exponent: Any) -> Any:
    return sympy.Pow(base, exponent, evaluate=bool(exponent.is_Integer))


def _clayton(theta: Any) -> Any:
    if theta == 0:
        return U * V
    inside = U**-theta + V**-theta - 1
    return _power(inside if theta > 0 else Max(inside, 0, evaluate=False), -1 / theta)


def _frank(theta: Any) -> Any:
    if theta == 0:
        return U * V
    return -log(1 + (exp(-theta * U) - 1) * (exp(-theta * V) - 1) / (exp(-theta) - 1)) / theta


def _plackett(theta: Any) -> Any:
    if theta == 1:
        return U * V
    total = 1 + (theta - 1) * (U + V)
    return (total - sqrt(total**2 - 4 * theta * (theta - 1) * U * V)) / (2 * (theta - 1))


def _no_tails(theta: Any) -> tuple[Any, Any]:
    return S.Zero, S.Zero


_THETA = ("theta",)
FAMILIES = {
    "independence": Family(lambda: U * V),
    "comonotone": Family(lambda: Min(U, V)),
    "countermonotone": Family(lambda: Max(U + V - 1, 0), tails=lambda: (S.Zero, S.Zero)),
    "fgm": Family(
        lambda x: U * V + x * U * V * (1 - U) * (1 - V),
        _THETA,
        lambda x: abs(x) <= 1,
        "-1 ≤ theta ≤ 1",
    ),
    "generalised-fgm": Family(
        lambda x, a: U * V + x * U**a * V**a * (1 - U) * (1 - V),
        ("theta", "alpha"),
        lambda x, a: abs(x) <= 1 and a >= 1,
        "-1 ≤ theta ≤ 1 and alpha ≥ 1 (for other values, type the formula)",
    ),
    "gumbel": Family(
        lambda x: exp(-((_X**x + _Y**x) ** (1 / x))), _THETA, lambda x: x >= 1, "theta ≥ 1"
    ),
    "galambos": Family(
        lambda x: U * V * exp((_X**-x + _Y**-x) ** (-1 / x)) if x else U * V,
        _THETA,
        lambda x: x >= 0,
        "theta ≥ 0",
    ),
    "cuadras-auge": Family(
        lambda x: Min(U, V) ** x * (U * V) ** (1 - x),
        _THETA,
        lambda x: 0 <= x <= 1,
        "0 ≤ theta ≤ 1",
    ),
    "marshall-olkin": Family(
        lambda a, b: Min(U ** (1 - a) * V, U * V ** (1 - b), evaluate=False),
        ("alpha", "beta"),
        lambda a, b: 0 <= a <= 1 and 0 <= b <= 1,
        "alpha and beta in [0, 1]",
    ),
    "clayton": Family(
        _clayton,
        _THETA,
        lambda x: x >= -1,
        "theta ≥ -1",
        lambda x: (sympy.Pow(2, -1 / x, evaluate=False) if x > 0 else S.Zero, S.Zero),
    ),
    "frank": Family(_frank, _THETA, lambda x: True, tails=_no_tails),
    "ali-mikhail-haq": Family(
        lambda x: U * V / (1 - x * (1 - U) * (1 - V)),
        _THETA,
        lambda x: abs(x) <= 1,
        "-1 ≤ theta ≤ 1",
        lambda x: (S.Half if x == 1 else S.Zero, S.Zero),
    ),
    "gaussian": Family(
        lambda x: GaussianCopula(U, V, x) if x else U * V,
        ("rho",),
        lambda x: abs(x) < 1,
        "-1 < rho < 1",
        _no_tails,
    ),
    "plackett": Family(_plackett, _THETA, lambda x: x > 0, "theta > 0", _no_tails),
}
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


def read_family(text: str) -> tuple[Family, list[Any]] | Pickands | None:
    """Return the family and parameters in ``gumbel(3)``, ``fgm:theta=1/2`` or ``clayton 2``.

    Return the model for the other extreme-value families, and None if the text starts with no name.
    """
    letters = unicodedata.normalize("NFD", text.strip().casefold().translate(_GREEK))
    plain = "".join(x for x in letters if not unicodedata.combining(x))
    words = list(re.finditer(r"[a-z]+", plain[:60]))
    for word in reversed(words):
        typed, rest = re.sub(r"[-_ ]", "", plain[: word.end()]), plain[word.end() :]
        name = _NAMES.get(typed)
        if name == "gumbel" and "alpha" in rest:  # the logistic family's own parameter
            name = None
        if name:
            return FAMILIES[name], _parameters(name, rest)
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
    entries = re.split(r"[,:;]", text) if re.search(r"[,:;]", text) else [text]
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
