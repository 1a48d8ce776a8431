"""Closed forms and conditions in LaTeX's math mode, with amsmath."""

import re
import unicodedata
from fractions import Fraction

from polypick.certificates.check.terms import BOUND, Term
from polypick.certificates.export.typeset import exact

_JOINS = {"<": "<", "<=": r"\le", "=": "=", "!=": r"\ne", ">=": r"\ge", ">": ">"}
_JOINS |= {word: rf"\text{{ {word} }}" for word in ("and", "or")}
_BINDING = dict.fromkeys(_JOINS, 2) | {"or": 0, "and": 1, "+": 3, "-": 3, "*": 4, "/": 5, "^": 5}
_BINDING["piecewise"] = 2
_ATOM = 6
# Fractions, roots, cases and stretched brackets cannot break, so wider ones are written in line.
_WIDEST = 48
_COMMANDS = "exp log sin cos tan sinh cosh tanh min max Phi Gamma"
_FUNCTIONS = (
    {name: "\\" + name for name in _COMMANDS.split()}
    | {"a" + name: r"\arc" + name for name in ("sin", "cos", "tan")}
    | {"a" + name: rf"\operatorname{{ar{name}}}" for name in ("sinh", "cosh", "tanh")}
    | {name: rf"\operatorname{{{name}}}" for name in ("erf", "erfc")}
)
_GREEK = {
    spelling: "\\" + name
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
    for word in [unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")]
    for name in [word.title() if letter.isupper() else word.lower()]
    for spelling in (letter, name)
}


class Typeset(str):
    """A variable that is already in LaTeX. No name read from a file or a formula is one."""


def term_latex(term: Term, within: int = 0) -> str:
    r"""Return a term or a condition, in brackets if it binds less tightly than `within`.

    >>> print(term_latex(("<=", ("/", ("^", "theta", Fraction(1, 2)), "b_1"), ("pi",))))
    \frac{\sqrt{\theta}}{b_{1}} \le \pi
    """
    if isinstance(term, str):
        return term if isinstance(term, Typeset) else _name(term)
    shown = _operation(term[0], term[1:]) if isinstance(term, tuple) else exact(term, stacked=True)
    return _bracketed(shown) if _binding(term, shown) < within else shown


def _binding(term: Term, shown: str) -> int:
    if isinstance(term, Fraction):
        return 3 if term < 0 or "/" in shown else 5 if term.denominator > 1 else _ATOM
    return _ATOM if isinstance(term, str) else _BINDING.get(term[0], _ATOM)


def _exponent(term: Term) -> str:
    if isinstance(term, tuple) and term[0] == "/":
        top = term_latex(term[1], 3 if isinstance(term[1], Fraction) else 4)
        return f"{top}/{term_latex(term[2], _ATOM)}"
    return exact(term) if isinstance(term, Fraction) else term_latex(term)


def _is_wide(shown: str) -> bool:
    visible = re.sub(r"\\(left|right|frac|allowbreak|,)|[{}^_ ]", "", shown)
    return len(re.sub(r"\\[a-zA-Z]+", "xx", visible)) > _WIDEST


def _operation(op: str, parts: tuple[Term, ...]) -> str:
    match op, *parts:
        case ["pi"]:
            return r"\pi"
        case ["true" | "false"]:
            return rf"\text{{{op}}}"
        case "-", x:
            return "-" + term_latex(x, 4)
        case "+", first, *others:
            rest = (term_latex(x, 3) for x in others)
            return term_latex(first, 3) + "".join(
                f" - {x[1:]}" if x[0] == "-" else f" + {x}" for x in rest
            )
        case "*", *_:
            factors = [term_latex(x, 4) for x in parts]
            gap = r"\allowbreak\," if _is_wide("".join(factors)) else r"\,"
            # Side by side, 2 and 3 would be 23, and 2 and a half a mixed number.
            return factors[0] + "".join(
                (r" \cdot " if re.match(r"[0-9]|\\frac", x) else gap) + x for x in factors[1:]
            )
        case "/", x, y:
            top, bottom = term_latex(x), term_latex(y)
            if _is_wide(top) or _is_wide(bottom):
                return rf"{_bracketed(top)}\cdot{_bracketed(bottom)}^{{-1}}"
            return rf"\frac{{{top}}}{{{bottom}}}"
        case "^", x, y:
            base = term_latex(x)
            if y == Fraction(1, 2) and not _is_wide(base):
                return rf"\sqrt{{{base}}}"
            is_bare = _binding(x, base) == _ATOM
            return f"{base if is_bare else _bracketed(base)}^{{{_exponent(y)}}}"
        case "abs", x:
            return _bracketed(term_latex(x), "||")
        case "student", x, nu:
            return f"T_{{{term_latex(nu)}}}{_arguments(x)}"
        case "betainc", x, a, b:
            return f"I_{{{term_latex(x)}}}{_arguments(a, b)}"
        case "zero", F, low, high:
            return _bracketed(
                rf"\text{{the zero of }} {term_latex(F)} \allowbreak "
                rf"\text{{ in }} {_arguments(low, high, marks='[]')}"
            )
        case "piecewise", *_:
            rows = [
                term_latex(value)
                + (
                    r" & \text{otherwise}"
                    if where == ("true",)
                    else rf" & \text{{if }} {term_latex(where)}"
                )
                for value, where in zip(parts[::2], parts[1::2], strict=True)
            ]
            if len(rows) > 10 or any(map(_is_wide, rows)):
                return _bracketed(r";\allowbreak\ ".join(rows).replace(" & ", r"\ "), "[]")
            return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"
    if op in _JOINS:
        return f" {_JOINS[op]} ".join(term_latex(x, max(_BINDING[op] + 1, 2)) for x in parts)
    return _FUNCTIONS[op] + _arguments(*parts)


def _arguments(*parts: Term, marks: str = "()") -> str:
    shown = ", ".join(map(term_latex, parts))
    return _bracketed(shown.replace(", ", r",\allowbreak ") if _is_wide(shown) else shown, marks)


def _bracketed(shown: str, marks: str = "()") -> str:
    is_tall = marks == "||" or any(x in shown for x in (r"\frac", r"\begin"))
    sizes = (r"\Bigl", r"\Bigr") if _is_wide(shown) else (r"\left", r"\right")
    left, right = sizes if is_tall else ("", "")
    return f"{left}{marks[0]}{shown}{right}{marks[1]}"


def _name(name: str) -> str:
    if name == BOUND:
        return "x"
    if name == "A":
        return r"\mathsf{A}"  # a parameter, which must not look like the function
    stem = name.rstrip("0123456789")
    stem, index = stem.removesuffix("_") if stem != name else stem, name[len(stem) :]
    # Whatever is no plain letter or digit is shown by its code, so that no name is a command.
    plain = re.sub(r"[^A-Za-z0-9]", lambda m: r"\_" if m[0] == "_" else f"U{ord(m[0]):04X}", stem)
    shown = _GREEK.get(stem, plain if len(plain) == 1 else rf"\mathit{{{plain}}}")
    return f"{shown}_{{{index}}}" if index else shown
