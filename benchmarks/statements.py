"""A linear `prove` at degree 30, beside the `range` that answers the same question."""

from functools import partial

from harness import Comparison, Cost, best_time, report

import polypick as pp

EXPRESSION, DEGREE = "tau2 - tau1", 30


def run() -> list[Comparison]:
    costs: list[Comparison] = []
    for model in ("submodel", "full"):
        extremes = partial(pp.functional_range, EXPRESSION, DEGREE, model)
        high, reference = float(extremes().high), best_time(extremes)
        for bound, holds in (high + 1e-9, True), (high - 1e-9, False):
            decide = partial(pp.prove, f"{EXPRESSION} <= {bound!r}", model, DEGREE)
            assert decide().holds is holds
            job = f"`prove`, linear, {str(holds).lower()} by 10⁻⁹, {model}, degree {DEGREE}"
            costs.append(Cost(job, "`range` of its left side", reference, best_time(decide), 1 / 2))
    return costs


if __name__ == "__main__":
    report(run())
