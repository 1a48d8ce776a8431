"""One Coq file: the question, then the lemmas that it needs, its data and its theorems."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable
from fractions import Fraction
from math import lcm
from pathlib import Path

from polypick.certificates.check.fields import text
from polypick.certificates.check.polynomial import Polynomial
from polypick.certificates.export.typeset import written_sum

_FILE = """(** Written by polypick. Check with: coqc FILE.v

    The end of this file proves

{statements}

    To see what that says, read only the definitions that follow; Coq checks everything else. *)

From Coq Require Import Arith Bool List ZArith QArith Qreals Reals Lia Lra.
Import ListNotations.
Local Open Scope R_scope.

{question}

(** The proof starts here. *)

{lemmas}
(** The certificate. *)

{steps}

Print Assumptions {last}.
"""

# Each file of lemmas, after those that it uses.
NEEDS = {
    "polynomials": (),
    "convexity": ("polynomials",),
    "bernstein": ("polynomials",),
    "submodel": ("polynomials", "convexity", "bernstein"),
    "formulas": ("polynomials", "convexity"),
    "regions": ("polynomials", "convexity", "formulas"),
    "degree_regions": ("polynomials", "convexity", "bernstein", "submodel", "formulas", "regions"),
}

# Coq holds a natural number in unary, so a larger one is written as the integer that gives it.
_PLAIN_NATURAL = 1000
_GREEK = "alpha|beta|gamma|delta|epsilon|eta|theta|kappa|lambda|mu|nu|rho|sigma|tau|phi|psi|omega"


class Script:
    """An export while it is written. Data are named as they are needed."""

    def __init__(self, lemmas: str) -> None:
        self.lemmas = lemmas
        self._functions: list[str] = []
        self._steps: list[str] = []
        self._theorems: dict[str, str] = {}

    def function(self, name: str, variables: str, value: str, result: str = "R") -> None:
        """Add a definition to the question."""
        self._functions.append(
            f"Definition {name} ({variables} : R) : {result} :=\n{_lines(value)}."
        )

    def define(self, name: str, value: str) -> str:
        """Add a datum of the proof, and return its name."""
        self._steps.append(_lines(f"Definition {name} := {value}.").lstrip())
        return name

    def lemma(self, name: str, statement: str, *proof: str) -> str:
        """Add a step of the proof, and return its name."""
        self._steps.append(f"Lemma {name} : {statement}.\n{_proof(proof)}")
        return name

    def theorem(self, name: str, statement: str, *proof: str) -> None:
        """Add an answer. It must use any earlier one, since only its own axioms are shown."""
        self._theorems[name] = statement
        self._steps.append(f"Theorem {name} : {statement}.\n{_proof(proof)}")

    def polynomial(self, name: str, p: Polynomial, variable: str = "t") -> str:
        """Add a polynomial to the question, and return a proof that it equals its integer form."""
        x = identifier(variable, "t")

        def term(size: Fraction, power: int) -> str:
            monomial = x if power == 1 else f"{x} ^ {power}"
            return real(size) if power == 0 else f"{real(size)} * " * (size != 1) + monomial

        self.function(name, x, written_sum(p, term, "\n"))
        coefficients = self.define(f"{name}_coefficients", rationals(p.coefficients))
        return self.lemma(
            f"{name}_in_integers",
            f"represents {name} {self.integer_form(name, p)}",
            f"apply (cleared_sound {name} {coefficients}); [| computed].",
            f"intro t; cbv [{name} Rdiv {coefficients} horner real Qnum Qden]; ring.",
        )

    def integer_form(self, name: str, p: Polynomial) -> str:
        """Return the names of a polynomial's numerators and denominator."""
        numerators = self.define(f"{name}_numerators", integers(p.numerators))
        return f"{numerators} {self.define(f'{name}_denominator', positive(p.denominator))}"

    def __str__(self) -> str:
        # A definition that the statements do not rest on is kept out of the reader's way.
        needed = " ".join(self._theorems.values())
        question: list[str] = []
        others: list[str] = []
        for definition in reversed(source("definitions").strip().split("\n\n")):
            is_needed = re.search(rf"\b{definition.split()[1]}\b", needed)
            needed += f" {definition}" * bool(is_needed)
            (question if is_needed else others).insert(0, definition)
        lemmas = [f"{x}\n" for x in others] + [*map(source, (*NEEDS[self.lemmas], self.lemmas))]
        return _FILE.format(
            statements="\n".join(_lines(x, 6) for x in self._theorems.values()),
            question="\n\n".join(question + self._functions),
            lemmas="\n".join(lemmas),
            steps="\n\n".join(self._steps),
            last=[*self._theorems][-1],
        )


def source(name: str) -> str:
    """Return a file of lemmas."""
    return Path(__file__).with_name(f"{name}.v").read_text(encoding="utf-8")


def by_test(lemma: str, *arguments: str) -> str:
    """Return the tactic that applies a lemma whose last hypothesis is a computation."""
    return f"refine ({lemma} {' '.join(arguments)} _); computed."


def identifier(name: str, default: str) -> str:
    """Return a user's name in a form that is no keyword, and hides nothing in a statement."""
    if re.fullmatch(rf"([A-Za-zα-ω]|{_GREEK})(_?[0-9]+)?", name) and name not in ("A", "R", "h"):
        return name
    return f"{name}_" if re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name) else default


def real(x: Fraction) -> str:
    return text(x).replace("/", " / ")


def natural(n: int) -> str:
    return str(n) if n <= _PLAIN_NATURAL else f"(Z.to_nat {text(n)})"


def integer(n: int) -> str:
    return f"({text(n)})" if n < 0 else text(n)


def positive(n: int) -> str:
    return f"{text(n)}%positive"


def rational(x: Fraction) -> str:
    return f"({text(x.numerator)}#{text(x.denominator)})"


def integers(values: Iterable[int]) -> str:
    return f"([{'; '.join(map(text, values))}]%Z : list Z)"


def rationals(values: Iterable[Fraction]) -> str:
    return f"([{'; '.join(rational(x)[1:-1] for x in values)}]%Q : list Q)"


def squares(root: Iterable[int], rest: Iterable[int], cuts: Iterable[Fraction]) -> str:
    """Return the proof that a positive multiple of root² · rest is nonnegative on [0, 1]."""
    return f"Squares {integers(root)} {integers(rest)} {rationals(cuts)}"


def line(start: Fraction, slope: Fraction) -> Polynomial:
    """Return start + slope · t."""
    common = lcm(start.denominator, slope.denominator)
    return Polynomial((int(start * common), int(slope * common)), common)


def _proof(sentences: Iterable[str]) -> str:
    return "Proof.\n" + "\n".join(map(_lines, sentences)) + "\nQed."


def _lines(words: str, indent: int = 2) -> str:
    gap = " " * indent
    wrapper = textwrap.TextWrapper(96, gap, gap, break_long_words=False, break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, words.splitlines()))
