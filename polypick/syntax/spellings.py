"""Rewrites Unicode, LaTeX, Mathematica and Maple spellings as plain text.

Each rewriting keeps the length, so that positions still refer to the text as it was typed.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence

from polypick.errors import InputError
from polypick.limits import FORMULA_BYTES, require_within
from polypick.syntax.tree import placed

FUNCTIONS = ("sqrt", "min", "max", "exp", "log")

# A foreign function becomes one private character, so that its letters pass for no variables.
_FOREIGN = r"\frac \binom \sqrt log binomial surd CubeRoot Power Rational Times Plus"
MARK = {name: chr(0xE000 + i) for i, name in enumerate(_FOREIGN.split())}
_FRACTION = MARK["\\frac"]

GREEK = {
    unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda"): letter
    for letter in "αβγδεζηθικλμνξρστυφχψω"
}
SPELLED = "alpha|beta|gamma|delta|epsilon|eps|theta|eta|kappa|lambda|mu|nu|rho|sigma|tau|phi|psi"
"""The Greek names that are one variable even where no variable has been named."""

_ITALICS = map(chr, [*range(0x1D434, 0x1D468), 0x210E, *range(0x1D6FC, 0x1D715)])
_CHARACTERS = str.maketrans(
    dict.fromkeys("−–‐‑‒﹣", "-")
    | dict.fromkeys("×·⋅∙∗•", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("\ufeff\u200b\u2060\u2061\u2062", " ")
    | {"ˆ": "^"}
    | {letter: unicodedata.normalize("NFKC", letter) for letter in _ITALICS}
    | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
)

_UNSEEN = (
    "left right big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr mleft mright quad "
    "qquad enspace thinspace displaystyle textstyle allowbreak nonumber notag item forall eqno"
)
_COMMANDS = (
    dict.fromkeys([*_UNSEEN.split(), *",;:!> \t"], "")
    # What ends a line or a formula stays visible, since a product across it is doubtful.
    | dict.fromkeys("\\[]()\r\n", "\n")
    | dict.fromkeys(["frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"], _FRACTION)
    | dict.fromkeys(["binom", "dbinom", "tbinom"], MARK["\\binom"])
    | dict.fromkeys(["cdot", "times", "ast"], "*")
    | dict.fromkeys(["le", "leq", "leqslant"], "≤")
    | dict.fromkeys(["{", "lbrace"], "(")
    | dict.fromkeys(["}", "rbrace"], ")")
    | {"lbrack": "[", "rbrack": "]", "div": "/", "prime": "′", "in": "∈", "ln": MARK["log"]}
    | {"mapsto": "↦", "coloneqq": "=", "equiv": "="}
    | {name: name for name in FUNCTIONS}
    | {
        prefix + name: name if name in SPELLED.split("|") else letter
        for name, letter in GREEK.items()
        for prefix in ("", "var")
    }
    | {name.title(): letter.upper() for name, letter in GREEK.items()}
)
_ADVICE = {
    "pi": "it is not algebraic; write a decimal or a fraction near it",
    "over": "write \\frac{a}{b}",
    "choose": "write \\binom{n}{k}",
} | dict.fromkeys(["sum", "prod", "dots", "ldots", "cdots"], "write every term out")

_CALLS = (
    {name.title(): name for name in FUNCTIONS}
    | {name: mark for name, mark in MARK.items() if name.isalpha() and name != "log"}
    | {"ln": MARK["log"], "Binomial": MARK["binomial"], "Fraction": MARK["Rational"]}
    | dict.fromkeys(["Surd", "root"], MARK["surd"])
)
_CALL = re.compile(rf"({'|'.join(_CALLS)})(?=\s*[\[(])")


def _command(match: re.Match[str]) -> str:
    if (name := match[1]) not in _COMMANDS:
        advice = _ADVICE.get(name, "write the formula with \\frac, \\sqrt, powers and brackets")
        message = f"the LaTeX command \\{name:.40} is not read; {advice}"
        raise placed(InputError(message), match.start())
    # A letter goes on the right, where its index may follow.
    plain = _COMMANDS[name]
    return plain if plain in MARK.values() else plain.rjust(len(match[0]))


def refusal(message: str) -> Callable[[re.Match[str]], str]:
    """Return a rewriting that refuses its match."""

    def refuse(match: re.Match[str]) -> str:
        raise placed(InputError(message), match.start())

    return refuse


def _named_letter(match: re.Match[str]) -> str:
    name = match[1].lower()
    return _COMMANDS[name].rjust(len(match[0])) if name in GREEK else match[0]


Rule = tuple[str, Callable[[re.Match[str]], str]]
_DIGITS = r"(?:\{\s*+[0-9]++\s*+\}|[0-9])"
_TEX_RULES: list[Rule] = [
    # First, so that the second backslash of a line break starts no command.
    (r"\\\\(?:\[[-0-9. ]++[a-z]{2}\])?|[$&]", lambda m: "\n"),
    (r"\\\[(?:Curly)?([A-Z][a-z]++)\]", _named_letter),
    (
        r"\\(?:begin|end)\s*\{(?:equation|align|aligned|split|multline|gather|gathered|eqnarray"
        r"|displaymath|math|dmath)\*?\}",
        lambda m: "\n",
    ),
    (r"\\(?:tag|label|hspace|phantom)\*?\s*\{[^{}]*+\}|\\eqno\s*\([\w.]*+\)", lambda m: ""),
    (r"\\(?:left|right)\s*\.|~", lambda m: ""),
    (r"(\^\s*+)?\{\}", lambda m: m[0] if m[1] else ""),
    (r"\\(?:(?:wide)?(?:hat|tilde)|bar|mathcal)(?=[^=]{0,60}=)", lambda m: ""),
    (
        r"\\(?:text|textrm|mbox|mathrm|mathit|operatorname)\s*\{([A-Za-z ]*+)\}",
        lambda m: m[1].rjust(len(m[0]) - 1),
    ),
    (
        r"(?<![0-9])[0-9]++(?:\\allowbreak\s*+[0-9]++)++",
        lambda m: re.sub(r"[^0-9]+", "", m[0]),
    ),
    # Without braces, an argument is one character.
    (r"\\[dt]?frac\s*([0-9a-z])\s*([0-9a-z])", lambda m: f"{_FRACTION}{m[1]} {m[2]} "),
    (r"\\sqrt\s*[0-9][0-9.][0-9]*+(?<!\.)", refusal("write braces, as in \\sqrt{12}")),
    (r"\\sqrt(?=\s*\[)", lambda m: MARK["\\sqrt"]),
    (r"\\sqrt(?![a-z])(?=\s*[^\s{(])", lambda m: "√"),
    (
        r"\\(?:ln|log)\s+([a-z])(?=\s*(?:[-+)}\],]|/?\s*\\(?:ln|log|right|big|cdot|\})|$))",
        lambda m: f"{MARK['log']}({m[1]})",
    ),
    (r"\\([A-Za-z]++|[\s\S])", _command),
    (
        rf"(?<![\w.^])[0-9]++\s*+{_FRACTION}\s*+{_DIGITS}\s*+{_DIGITS}",
        refusal("this is a mixed number or a product; write + or \\cdot before the fraction"),
    ),
]
_RULES: list[Rule] = [
    (
        r"\x0crac|\t(?:frac|imes|heta|ag\b)|\x0dight|\x08|\x07lpha|frac\s*\{",
        refusal("a backslash was lost; use '...' in a shell, and r'...' in Python"),
    ),
    # Indices: w_{1}, Maple's w[1] and w__1, and Mathematica's Subscript[w, 1].
    (r"_(\{\s*+[0-9]++\s*+\}|\{\{[0-9]++\}\}|_[0-9]++)", lambda m: "_" + m[1].strip("{ }_")),
    (r"w\[([0-9]++)\]", lambda m: f"w{m[1]}"),
    (r"Subscript\[\s*(\w++)\s*,\s*([0-9]++)\]", lambda m: f"{m[1]}_{m[2]}"),
    # Mathematica's 1.5`20.*^-3 is 1.5e-3, with a precision that an exact number does not need.
    (r"(?<=[0-9.])(?:`{1,2}[0-9.]*+)?\*\^([-+]?[0-9]++)", lambda m: f"e{m[1]}"),
    (r"(?<=[0-9.])`{1,2}[0-9.]*+", lambda m: ""),
]
_IS_PLAIN = re.compile(r"(?:[-+/^() 0-9t]|\*(?!\^)|\.(?=[0-9]))*+")
EQUATION_NUMBER = r"\(\s*[0-9]+(?:\.[0-9]+)*\s*\)"
# Only Mathematica writes these, and its 1/2 (1 + Sqrt[5]) has one meaning.
_MATHEMATICA = re.compile(r"(?:Sqrt|CubeRoot|Surd|Power|Rational|Binomial|Log|Exp|Min|Max)\[|_\]")
_AFTER_FRACTION = re.compile(rf"(/[0-9]++) (?!{EQUATION_NUMBER})(?=\(|[A-Z][A-Za-z]++\[)")
_ENDING = re.compile(
    r"(?:[,;\s]\s*(?:for\s+(?:all\s+)?|∀\s*)?"
    r"(?:(?:t|u\s*,\s*v)\s*∈\s*\[\s*0\s*,\s*1\s*\]|0\s*(?:≤|<=)\s*(?:t|u\s*,\s*v)\s*(?:≤|<=)\s*1)"
    rf"\s*[.,;]?\s*(?:{EQUATION_NUMBER})?|[,;:]|(?<!\.)\.)$"
)


def plain_text(text: str, keep: Collection[str] = (), first: Sequence[Rule] = ()) -> str:
    """Return text of the same length in plain spelling, refusing any that is too long.

    A variable's name in `keep` is not taken for a foreign function. The rules in `first` come
    before the usual ones.
    """
    if not isinstance(text, str):
        raise InputError(f"a formula must be text, not {type(text).__name__}")
    size = len(text) if len(text) > FORMULA_BYTES else len(text.encode(errors="replace"))
    require_within("the formula's length in bytes", size, FORMULA_BYTES)
    if not text.isascii():
        text = text.translate(_CHARACTERS)
    if _IS_PLAIN.fullmatch(text):
        return text
    if _MATHEMATICA.search(text):
        text = _AFTER_FRACTION.sub(r"\1*", text)
    rules = _TEX_RULES + _RULES if is_tex(text) else _RULES
    for pattern, rewrite in [*first, *rules]:
        text = _rewritten(text, re.compile(pattern), rewrite)
    text = _rewritten(text, _CALL, lambda m: m[1] if m[1] in keep else _CALLS[m[1]])
    end = len(text.rstrip())
    ending = _ENDING.search(text, max(0, end - 200), end)
    return text[: ending.start()].ljust(len(text)) if ending else text


def is_tex(text: str) -> bool:
    """Return whether the text has anything that only LaTeX or Mathematica's letters would."""
    return "\\" in text or "$" in text or "&=" in text


def _rewritten(text: str, pattern: re.Pattern[str], rewrite: Callable[[re.Match[str]], str]) -> str:
    return pattern.sub(lambda match: rewrite(match).ljust(len(match[0])), text)
