"""Dependence within clusters of seven stations: Section 4.5 of Marcon (2016).

    python rainfall_clusters.py MAXIMA STATIONS [--clusters 7] [--project marcon --degree 6]

MAXIMA has a column for each station. STATIONS has a row for each: its name, lon and lat. With no
files, two groups of stations are simulated. Writes rainfall_clusters.png in the current folder.
"""

import argparse
import warnings
from itertools import combinations

import numpy as np
from matplotlib.figure import Figure

import polypick as pp

SIZE = 7


def simulated(rng):
    """Return 228 maxima at stations whose dependence fades with distance, and those distances."""
    places = np.repeat([[0, 0], [500, 200]], SIZE, axis=0) + rng.normal(0, 50, (2 * SIZE, 2))
    distances = np.linalg.norm(places - places[:, None], axis=2)
    model = pp.multivariate.HuslerReiss(np.sqrt(distances / 250).tolist())
    return model.rvs(228, rng), distances


def pair_coefficients(maxima, project):
    """Return the matrix of extremal coefficients, with each pair estimated on its own."""
    matrix = np.ones((maxima.shape[1],) * 2)
    for i, j in combinations(range(len(matrix)), 2):
        result = pp.estimate(maxima[:, [i, j]], "madogram", project=project, at=())
        matrix[i, j] = matrix[j, i] = result.extremal_coefficient
    return matrix


def clusters_of(coefficients, count):
    """Return groups around medoids, by the F-madogram distance of Bernard et al. (2013)."""
    apart = (coefficients - 1) / (coefficients + 1) / 2

    def cost(medoids):
        return apart[medoids].min(axis=0).sum()

    medoids, stations = [], range(len(apart))
    for _ in range(count):
        medoids = min(([*medoids, new] for new in stations), key=cost)
    while True:
        swaps = ([*medoids[:k], new, *medoids[k + 1 :]] for k in range(count) for new in stations)
        best = min(swaps, key=cost)
        if cost(best) >= cost(medoids):
            return [np.flatnonzero(apart[medoids].argmin(axis=0) == k) for k in range(count)]
        medoids = best


def main(options):
    rng = np.random.default_rng(options.seed)
    if options.maxima is None:
        maxima, distances = simulated(rng)
        names = [f"S{j + 1}" for j in range(len(distances))]
    else:
        table = pp.read_table(options.maxima, dim=None)
        maxima, names = table.values, table.names
        distances = pp.read_distances(options.stations, names)
    print(f"{len(maxima)} maxima at {len(names)} stations; {np.mean(maxima == 0):.1%} are zero.")

    # Every pair would repeat the warnings that the clusters give below.
    with warnings.catch_warnings(action="ignore", category=pp.PolypickWarning):
        raw, projected = (pair_coefficients(maxima, project) for project in ("none", None))
    upper = np.triu_indices(len(names), 1)
    for title, matrix in (("Raw", raw), ("Projected", projected)):
        outside = np.count_nonzero(abs(matrix[upper] - 1.5) > 0.5 + 1e-12)
        print(f"{title} pairwise coefficients outside [1, 2]: {outside} of {len(upper[0])}")

    figure = Figure(figsize=(12, 4.8), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    pp.plot_pairwise(raw, distances, ax=left, color="0.6", label="raw madogram")
    pp.plot_pairwise(projected, distances, ax=left, color="crimson", alpha=0.5, label="projected")
    count = options.clusters or min(7, max(len(names) // SIZE, 1))
    for number, cluster in enumerate(clusters_of(projected, count), 1):
        if len(cluster) < 2:
            print(f"Cluster {number} has no pair of stations.")
            continue
        chosen = np.sort(rng.permutation(cluster)[:SIZE])
        data = {names[j]: maxima[:, j] for j in chosen}
        result = pp.estimate(data, "madogram", project=options.project, degree=options.degree)
        coefficient = f"extremal coefficient {result.extremal_coefficient:.2f}"
        print(f"Cluster {number}, {len(chosen)} of {len(cluster)} stations: {coefficient}")
        print(f"  valid: {result.valid}; {', '.join(data)}")
        within = distances[np.ix_(chosen, chosen)]
        pp.plot_pairwise(result.pairwise, within, ax=right, label=f"{number}: {coefficient}")
    for ax, title in ((left, "Each pair on its own"), (right, "Pairs of each cluster's estimate")):
        ax.set(title=title, xlabel="distance (km)")
        ax.legend(loc="lower right", fontsize="small")
    figure.savefig("rainfall_clusters.png", dpi=150)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("maxima", nargs="?")
    parser.add_argument("stations", nargs="?")
    parser.add_argument("--clusters", type=int, choices=range(1, 31), metavar="N")
    parser.add_argument("--project")
    parser.add_argument("--degree", type=int)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.maxima and not options.stations:
        parser.error("name the table of stations after the maxima")
    try:
        main(options)
    except pp.PolypickError as error:
        parser.exit(2, f"error: {error}\n")
