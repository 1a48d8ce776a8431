"""The names and signs that closed forms and conditions add to those of polynomials."""

import re

from polypick.syntax.spellings import Rule, is_tex, plain_text, refusal

_INVERTED = ["sin", "cos", "tan", "sinh", "cosh", "tanh"]
_CIRCULAR = [*_INVERTED, "sec", "csc", "cot", "sech", "csch", "coth"]
_AS_TYPED = "sqrt exp log min max abs Phi erf erfc Gamma sign Heaviside Piecewise spline"
_RARE = "student betainc zero piecewise cases Log log2 log10"
FUNCTIONS = (
    {name: name for name in [*_AS_TYPED.split(), *_CIRCULAR]}
    | {name: name for name in _RARE.split()}
    | {name.title(): name for name in [*_CIRCULAR, "abs", "erf", "erfc", "sign"]}
    | {x: "a" + f for f in _INVERTED for x in ("a" + f, "arc" + f, "Arc" + f.title())}
    | {"ar" + f: "a" + f for f in _INVERTED[3:]}
    | {"ln": "log", "sgn": "sign", "pnorm": "Phi", "Φ": "Phi", "Γ": "Gamma", "GAMMA": "Gamma"}
    | {"Eq": "=", "Ne": "!="}
)
"""The function that each spelling means."""

CONSTANTS = (
    dict.fromkeys(["pi", "Pi", "π"], "pi")
    | dict.fromkeys(["oo", "∞", "inf", "Inf", "infinity", "Infinity"], "oo")
    | dict.fromkeys(["true", "True", "otherwise"], "true")
    | dict.fromkeys(["false", "False"], "false")
)
JOINS = (
    {sign: sign for sign in ("<=", ">=", "!=", "<", ">", "=")}
    | dict.fromkeys("≤⩽≦", "<=")
    | dict.fromkeys("≥⩾≧", ">=")
    | {"==": "=", "≠": "!=", "<>": "!=", "∈": "in", "∧": "and", "∨": "or"}
)

_WORDS = {"and": "∧", "or": "∨", "in": "∈"}
_COMMANDS = (
    {name: name for name in FUNCTIONS if name.islower() and name not in ("sqrt", "log", "ln")}
    | dict.fromkeys(["ge", "geq", "geqslant"], "≥")
    | dict.fromkeys(["ne", "neq"], "≠")
    | dict.fromkeys(["land", "wedge"], "∧")
    | dict.fromkeys(["lor", "vee"], "∨")
    | {"lt": "<", "gt": ">", "infty": "∞", "vert": "|", "lvert": "abs(", "rvert": ")"}
)
_TEXT = r"\\(?:text|textrm|mbox|mathrm)\s*+\{\s*+"


def closed_text(text: str, declared: list[str]) -> str:
    """Return `plain_text` for a closed form or conditions. A `declared` name stays a variable."""
    commands = _COMMANDS | {"pi": "pi" if "pi" in declared else "π"}
    words = {word: sign for word, sign in _WORDS.items() if word not in declared}
    rules: list[Rule] = [
        (r"\\begin\s*+\{d?cases\}((?:(?!\\begin)[\s\S])*?)\\end\s*+\{d?cases\}", _cases),
        (r"&&" if is_tex(text) else r"&&?", lambda m: "∧"),
        (r"\\left\s*+(?:\||\\l?vert)", lambda m: " abs("),
        (r"\\right\s*+(?:\||\\r?vert)", lambda m: ")"),
        (r"\\\\|\\([A-Za-z]++)", lambda m: commands.get(m[1], m[0]).rjust(len(m[0]))),
        (rf"{_TEXT}(and|or)\s*+\}}", lambda m: _WORDS[m[1]]),
        (r"(?<![\\\w])(and|or|in|AND|OR)\b", lambda m: words.get(m[1].lower(), m[0])),
        # Only Mathematica's Log[b, x] has the base first.
        (r"Log(?=\s*+\()", lambda m: m[0] if "Log" in declared else "log"),
        (r"log(?:\[[^][]*+\]\s*+\(|_)", refusal("write a logarithm to base b as log(x, b)")),
    ]
    return plain_text(text, [*declared, "Log"], rules)


def _cases(match: re.Match[str]) -> str:
    """Return LaTeX's cases as a call, with each value before its condition."""
    body = match[1]
    for pattern, plain in [
        (rf"{_TEXT}(?:if|for|when)\s*+\}}\s*+:?", ""),
        (rf"{_TEXT}(?:otherwise|else)[\s.,]*+\}}", "true"),
        (r"(?<!\\)[,;.](?=\s*+(?:&|\\\\|$))", ""),
        (r"\\\\(?=\s*+$)", ""),
        (r"\\\\(?:\[[-0-9. ]++[a-z]{2}\])?|&", ","),
    ]:
        body = re.sub(pattern, lambda m, plain=plain: plain.ljust(len(m[0])), body)  # type: ignore[misc]
    return "cases(".rjust(match.start(1) - match.start()) + body + ")"
