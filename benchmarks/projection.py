"""The polynomial projections against PIQP, and against the dense solve of Marcon (2016).

Each solver is handed its matrices ready made.

With `--table`, the time and peak memory of each filled cell of her Table 4.7 instead.
"""

import resource
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from harness import Comparison, Cost, best_time, report

# isort: split
import numpy as np
import piqp
from plain import logistic_sample
from quadprog import solve_qp
from scipy.sparse import csc_matrix
from scipy.stats import rankdata

import polypick as pp
from polypick.data.observations import as_observations
from polypick.decide.simplex.constraints import marcon_constraints
from polypick.estimation.estimators import raw_estimate
from polypick.estimation.multivariate.polynomial_projection import marcon_projector
from polypick.resampling.schemes import Design

ROWS = 100
RESAMPLES = 500
TABLE = [(d, k) for k in (3, 6, 16, 20, 23) for d in range(2, 8 if k <= 6 else 5)]
MEMORY_MB = 2_000


def dense_problem(dim: int, degree: int) -> tuple[np.ndarray, ...]:
    """Return the basis on the grid, its Gram matrix, and R2, R1 and R3 as quadprog takes them."""
    projector = marcon_projector(dim, degree)
    basis = projector.basis(projector.points)
    r1, r2, r3 = marcon_constraints(dim, degree)
    rows = np.vstack([r2.matrix.toarray()[::2], r1.matrix.toarray(), r3.matrix.toarray()])
    lower = np.array([*r2.lower[::2], *r1.lower, *r3.lower], dtype=float)
    return basis, basis.T @ basis, rows.T.astype(float), lower


def dense_solve(problem: tuple[np.ndarray, ...], values: np.ndarray, dim: int) -> np.ndarray:
    basis, gram, columns, lower = problem
    return solve_qp(gram, values @ basis, columns, lower, meq=dim)[0]


def sparse_solver(
    problem: tuple[np.ndarray, ...], values: np.ndarray, dim: int
) -> Callable[[], np.ndarray]:
    basis, gram, columns, lower = problem
    upper, equal, above = (csc_matrix(x) for x in (np.triu(gram), *np.split(columns.T, [dim])))

    def solve() -> np.ndarray:
        solver = piqp.SparseSolver()
        solver.settings.kkt_solver = piqp.KKTSolver.sparse_ldlt_cond
        solver.setup(upper, -values @ basis, equal, lower[:dim], above, lower[dim:], None)
        solver.solve()
        return solver.result.x

    return solve


def whole_call(data: np.ndarray, degree: int) -> None:
    """Estimate with no set-up left from an earlier call."""
    for name, module in list(sys.modules.items()):
        if name.startswith(("polypick.decide.simplex", "polypick.inference")):
            for value in vars(module).values():
                getattr(value, "cache_clear", lambda: None)()
    pp.estimate(data, "madogram", project="marcon", degree=degree)


def five_variables(alpha: float) -> list[Comparison]:
    data, projector, problem = (
        logistic_sample(5, alpha),
        marcon_projector(5, 6),
        dense_problem(5, 6),
    )
    values = raw_estimate(
        -np.log(rankdata(data, axis=0) / (ROWS + 1)), projector.points, "madogram"
    )
    ours = partial(projector.project_floats, values)
    theirs = partial(dense_solve, problem, values, 5)
    sparse = sparse_solver(problem, values, 5)
    for baseline in (theirs, sparse):
        np.testing.assert_allclose(ours(), baseline(), atol=1e-5)
    solve, job = best_time(ours), f"d = 5, k = 6, α = {alpha}"
    whole = best_time(partial(whole_call, data, 6))
    return [
        Comparison(f"Marcon's projection, {job}", "PIQP", best_time(sparse), solve),
        Comparison(f"Marcon's projection, {job}", "quadprog", best_time(theirs, 2), solve, 5),
        Cost(f"Whole estimate, {job}", "our own solve", solve, whole, 1 / 5),
    ]


def band() -> Comparison:
    """Compare whole bands. Both sides draw the same resamples, and take the madogram of each."""
    data, points = logistic_sample(2, 0.5), marcon_projector(2, 20).points
    estimate = partial(pp.estimate, data, "madogram", project="marcon", degree=20)
    sample, model = as_observations(data), estimate().pickands

    def by_quadprog() -> None:
        problem = dense_problem(2, 20)
        draws = [
            dense_solve(problem, raw_estimate(rows, points, "madogram"), 2)
            for rows in Design.of(sample).resamples(model, RESAMPLES, "nonparametric", 0)
        ]
        np.quantile(draws, [0.025, 0.975], axis=0)

    ours = best_time(partial(estimate, resamples=RESAMPLES, bootstrap="nonparametric"), 3)
    job = f"Band of {RESAMPLES} resamples, d = 2, k = 20"
    return Comparison(job, "quadprog, set up once", best_time(by_quadprog, 3), ours)


def run() -> list[Comparison]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pp.PolypickWarning)
        alphas = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
        return [*(row for alpha in alphas for row in five_variables(alpha)), band()]


def cell(projection: str, dim: int, degree: int) -> tuple[float, float]:
    """Return the CPU seconds of one estimate, and the peak megabytes of this process."""
    warnings.simplefilter("ignore", pp.PolypickWarning)
    start = time.process_time()
    pp.estimate(logistic_sample(dim, 0.5), "madogram", project=projection, degree=degree)
    unit = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def table() -> None:
    print("| d | k | Projection | Seconds | Peak (MB) | Within 2 GB |")
    print("|--:|--:|---|--:|--:|---|")
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for dim, degree in (*TABLE, (2, 40)):
            for name in ("marcon", "bernstein"):
                seconds, peak = pool.submit(cell, name, dim, degree).result()
                met = "yes" if peak <= MEMORY_MB else "no"
                print(f"| {dim} | {degree} | {name} | {seconds:.2f} | {peak:,.0f} | {met} |")


if __name__ == "__main__":
    table() if "--table" in sys.argv else report(run())
