"""The link from claims to Coq theorems, and the recheck of those theorems."""

import re
import shutil
import subprocess
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple

from polypick import progress, proofs
from polypick.algebra.bernstein import Bernstein
from polypick.decide import lorentz, spectral
from polypick.errors import InputError
from polypick.proofs.claims import Claim

FILE = "proofs/coq/Paper.v"
FOLDER = Path(proofs.__path__[-1], "coq")
_CLASSICAL_REALS = {
    "ClassicalDedekindReals.sig_not_dec",
    "ClassicalDedekindReals.sig_forall_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
    "Classical_Prop.classic",
}
_INPUTS, _STEPS, _SECONDS_A_FILE = 40, 25, 600


def in_coq(*statements: str) -> Callable[[Claim], Claim]:
    """Return a decorator that names the Coq statements which together cover all of a claim."""
    return lambda claim: replace(claim, _theorems=tuple(f"{x}_holds" for x in statements))


class Recheck(NamedTuple):
    """What came of compiling the development. It is good if there is no `fault`."""

    version: str
    axioms: tuple[str, ...] = ()
    compared: int = 0
    fault: str | None = None

    def __str__(self) -> str:
        if self.fault:
            return f"The recheck by Coq {self.version} FAILED: {self.fault}."
        return (
            f"Coq {self.version} rechecked the proofs, from the axioms {', '.join(self.axioms)}."
            f"\nThe library agrees with {self.compared} results computed from the definitions."
        )


class _Fault(Exception):
    pass


def recheck(theorems: Sequence[str]) -> Recheck:
    """Compile the development afresh, read the theorems' axioms, and compare the library."""
    if shutil.which("coqc") is None:
        raise InputError("--coq (coq= in Python) needs the program coqc; on Debian, install coq")
    said = subprocess.run(["coqc", "-print-version"], capture_output=True, text=True, check=False)
    version, names = said.stdout.partition(" ")[0], (FOLDER / "_CoqProject").read_text().split()[3:]
    with TemporaryDirectory() as folder:
        try:
            for name in progress.counted(names, "Coq files"):
                _compiled(Path(folder, name), (FOLDER / name).read_text("utf-8"))
            axioms = _axioms(Path(folder, "Axioms.v"), theorems)
            return Recheck(version, axioms, _compared(Path(folder, "Compare.v")))
        except _Fault as fault:
            return Recheck(version, fault=str(fault))


def _compiled(path: Path, source: str) -> str:
    path.write_text(source, "utf-8")
    command = ["coqc", "-R", ".", "Polypick", path.name]
    try:
        run = subprocess.run(
            command, cwd=path.parent, capture_output=True, encoding="utf-8", timeout=_SECONDS_A_FILE
        )
    except subprocess.TimeoutExpired:
        raise _Fault(f"{path.name} took more than {_SECONDS_A_FILE} s") from None
    if run.returncode:
        raise _Fault(f"{path.name} does not compile: {' '.join(run.stderr.split())[-300:]}")
    return run.stdout


def _axioms(path: Path, theorems: Sequence[str]) -> tuple[str, ...]:
    """Return what the theorems assume, once each is seen to have its statement as its type."""
    typed = ", ".join(f"(Paper.{x} : {x.removesuffix('_holds')})" for x in theorems)
    printed = _compiled(
        path,
        "From Polypick Require Paper Computation.\n"
        "From Polypick Require Import Statements MoreStatements.\n"
        f"Definition used := (Computation.programs, {typed}).\nPrint Assumptions used.\n",
    )
    found = sorted({*re.findall(r"^\S+", printed, re.M)} - {"Axioms:"})
    if others := [x for x in found if x not in _CLASSICAL_REALS]:
        raise _Fault(f"the theorems assume {', '.join(others)}")
    return tuple(x.rpartition(".")[2] for x in found)


def _questions() -> Iterator[tuple[str, list[Fraction]]]:
    """Yield Coq terms that are lists of rationals, each with what the library makes of it."""
    random = Random(2016)

    def listed(p: Bernstein) -> str:
        return f"[{'; '.join(f'({c.numerator} # {c.denominator})' for c in p.coefficients)}]%Q"

    for i in range(_INPUTS):
        c = [Fraction(random.randint(-9, 30), random.randint(1, 12)) for _ in range(3 + i % 14)]
        p, h = Bernstein(c), Bernstein(c[2:])
        A = spectral.pickands_from_h(h)
        yield f"pickands_of {listed(h)}", list(A.coefficients)
        yield f"second_of {listed(p)}", list(p.derivative(2).coefficients)
        yield f"let (a, b) := sums {listed(h)} in [a; b]", [-A.derivative()(0), A.derivative()(1)]
        # With a dip, the Lorentz degree is above the degree, or there is none.
        dip = [abs(x) + 1 for x in c[: 3 + i % 5]]
        dip[random.randrange(1, len(dip) - 1)] = -Fraction(random.randint(1, 40), 10)
        q = Bernstein(dip)
        degree = lorentz.lorentz_degree(q).degree
        term = f"match lorentz {_STEPS} {listed(q)} with Some r => [whole r] | None => [] end"
        yield term, [Fraction(degree)] if degree and degree <= q.degree + _STEPS else []


def _compared(path: Path) -> int:
    questions = list(_questions())
    lines = [
        "From Coq Require Import QArith List.",
        "From Polypick Require Import Computation.",
        "Import ListNotations. Open Scope Z_scope. Set Printing Depth 100000.",
        *(
            f"Eval vm_compute in map (fun x => (Qnum x, Zpos (Qden x))) ({x})."
            for x, _ in questions
        ),
    ]
    answers = _compiled(path, "\n".join(lines)).split("= ")[1:]
    for (term, ours), answer in zip(questions, answers, strict=True):
        pairs = re.findall(r"(-?\d+),\s+(\d+)", answer)
        if (theirs := [Fraction(int(p), int(q)) for p, q in pairs]) != ours:
            shown = [", ".join(map(str, x)) or "none" for x in (theirs, ours)]
            raise _Fault("for {}, Coq computes {} and the library {}".format(term, *shown))
    return len(questions)
