"""Regions against QEPCAD B, which also serves as an oracle: the two answers must be the same set.

QEPCAD gets the end conditions and the numerator of A″ ready made, and the same order of
parameters. It writes no certificate, and its time includes starting it.
"""

import re
import resource
import shutil
import subprocess
import sys

import sympy
from harness import Comparison, report, skip, timed

from polypick import region

FAMILIES = {
    "Tawn's cubic": "1 - (a + b)*t + a*t^2 + b*t^3",
    "Guillotte and Perron's quartic": "1 - a*t*(1 - t)*(1 - b*t*(1 - t))",
    "Klüppelberg and May's quartic": "1 - (a + b + c)*t + a*t^2 + b*t^3 + c*t^4",
    "a rational function": "1 - a*t*(1 - t)/(1 + b^2*t*(1 - t))",
    "a quintic": "1 - t*(1 - t)*(a + b*t + c*t^3)",
    "a symmetric sextic": "1 - t*(1 - t)*(a + b*t*(1 - t) + c*t^2*(1 - t)^2)",
    "a sextic": "1 - t*(1 - t)*(a + b*t^2 + t^4/3)",
    "a septic": "1 - t*(1 - t)*(a + b*t^5)",
    "a symmetric octic": "1 - t*(1 - t)*(a + b*t*(1 - t) + t^3*(1 - t)^3)",
    "an octic": "1 - t*(1 - t)*(a + b*t^3 + t^6/4)",
}
PATIENCE = 30
HEAPS = (2_000_000, 20_000_000, 200_000_000)
REPEATS = 3
TARGET = 3
t = sympy.Symbol("t")


def script(formula: str) -> str:
    """Return QEPCAD's input, for a formula that is 1 at both ends and has a positive divisor."""
    A = sympy.sympify(formula)
    names = sorted(map(str, A.free_symbols - {t}))

    def nonnegative(x: sympy.Expr) -> str:
        top = sympy.expand(sympy.fraction(sympy.cancel(sympy.together(x)))[0])
        return f"{top} >= 0".replace("**", "^").replace("*", " ")

    slope = A.diff(t)
    ends = rf"{nonnegative(1 + slope.subs(t, 0))} /\ {nonnegative(1 - slope.subs(t, 1))}"
    D = sympy.fraction(sympy.together(A))[1]
    convex = rf"[[0 <= t /\ t <= 1] ==> {nonnegative(slope.diff(t) * D**3)}]"
    return f"[]\n({','.join(names)},t)\n{len(names)}\n(A t)[{ends} /\\ {convex}].\nfinish\n"


def by_qepcad(formula: str) -> tuple[str | None, float]:
    """Return QEPCAD's conditions, or None if it gives none in time, and its CPU seconds."""
    # A larger heap is slower to start, so only the run with the least that suffices counts.
    for heap in HEAPS:
        conditions, seconds = attempt(script(formula), heap, PATIENCE)
        if conditions is not None or seconds > PATIENCE - 1:
            break
    return conditions, seconds


def attempt(text: str, heap: int, patience: int) -> tuple[str | None, float]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    printed = subprocess.run(
        ["qepcad", "-noecho", f"+N{heap}"],
        input=text,
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (patience, patience)),
    ).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    if not (found := re.search(r"quantifier-free formula:\s*(.*?)\s*=====", printed, re.S)):
        return None, seconds
    conditions = found[1].lower()
    for theirs, ours in {"/\\": "and", "\\/": "or", "/=": "!=", "[": "(", "]": ")"}.items():
        conditions = conditions.replace(theirs, ours)
    return conditions, seconds


def run() -> list[Comparison]:
    """Return a row for the total, which has the target, and one for the median family."""
    if shutil.which("qepcad") is None:
        skip("QEPCAD: install it with apt install qepcad")
        return []
    region("1 - a b t(1-t)")
    rows = []
    for name, formula in FAMILIES.items():
        runs = [(timed(region, formula), by_qepcad(formula)) for _ in range(REPEATS)]
        (found, ours), (conditions, theirs) = (
            min(side, key=lambda x: x[1]) for side in zip(*runs, strict=True)
        )
        rows.append(Comparison(name, "QEPCAD B", theirs, ours, unfinished=conditions is None))
        print(rows[-1].row(), file=sys.stderr)
        if conditions is not None and not found.compare(conditions, seconds=600):
            raise AssertionError(f"QEPCAD finds another region for {name}: {conditions}")
    unfinished = sum(x.unfinished for x in rows)
    baseline = f"QEPCAD B; no answer in {PATIENCE} s for {unfinished}" if unfinished else "QEPCAD B"
    totals = sum(x.baseline_seconds for x in rows), sum(x.seconds for x in rows)
    median = sorted(rows, key=lambda x: x.ratio)[len(rows) // 2 - 1]
    return [
        Comparison("`region`, ten families in all", baseline, *totals, TARGET, bool(unfinished)),
        Comparison(
            "`region`, the family with the median ratio",
            "QEPCAD B",
            median.baseline_seconds,
            median.seconds,
            unfinished=median.unfinished,
        ),
    ]


if __name__ == "__main__":
    report(run())
