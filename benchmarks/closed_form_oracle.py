"""`check` against mpmath on seeded closed forms near the edge of validity; 1 for a false verdict.

A no that the grid does not show is listed, since its fault may lie between the grid's points.
"""

import runpy
import sys
from collections import Counter
from pathlib import Path

import polypick as pp

ORACLE = Path(__file__).parents[1] / "tests" / "decide" / "closed_form_oracle.py"

if __name__ == "__main__":
    drawn, counts = runpy.run_path(str(ORACLE))["drawn"], Counter[str]()
    for seed in range(1000, 1000 + int(sys.argv[1] if sys.argv[1:] else 600)):
        formula, fails = drawn(seed)
        result = pp.check(formula)
        outcome = {
            True: "FALSE YES" if fails else "yes",
            False: "no" if fails else "no, between the grid's points",
            None: "undecided",
        }[result.pickands]
        counts[outcome] += 1
        if outcome not in ("yes", "no"):
            print(seed, outcome, result, sep="\n", flush=True)
    print(dict(counts))
    sys.exit("FALSE YES" in counts)
