"""Nonparametric estimates of A, from a table to a valid model."""

from collections.abc import Iterable
from dataclasses import replace

from polypick.arrays import Seed
from polypick.data.tables.columns import ColumnChoice
from polypick.data.tables.table import as_table
from polypick.estimation.multivariate.pairs import PairwiseEstimate
from polypick.estimation.multivariate.result import MultivariateEstimate
from polypick.estimation.nonparametric import Nonparametric
from polypick.estimation.result import Estimate
from polypick.progress import Listener
from polypick.resampling.bootstrap import read_resampling


def estimate(
    data: object,
    method: str = "cfg",
    *,
    project: str | None = None,
    degree: int | None = None,
    corrected: bool = True,
    at: object = None,
    margins: str = "ranks",
    rank_divisor: str = "n+1",
    columns: ColumnChoice = None,
    subsets: Iterable[ColumnChoice] = (),
    resamples: int | None = None,
    level: float = 0.95,
    bootstrap: str | None = None,
    rng: Seed = 0,
    progress: Listener | None = None,
) -> Estimate | MultivariateEstimate | PairwiseEstimate:
    """Return a nonparametric estimate of the Pickands function of two or more columns of maxima.

    A raw estimate need not be a Pickands function, so it is projected on the valid ones. The model
    that results has rational coefficients and is proved valid; how near it lies to the truth is
    not proved. The order of the rows has no effect.

    Parameters
    ----------
    data : array_like, data frame or Table
        The maxima, one block a row.
    method : str
        The raw estimator: "pickands", "cfg", "cfg-opt", "hall-tajvidi" or "madogram". For two
        columns there is also "regression", a least-squares polynomial through the A-plot.
    project : {"bernstein", "spectral", "minorant", "marcon", "none"}, optional
        The first three give a valid model: a polynomial, a discrete spectral measure, or for two
        columns the greatest convex minorant. Beyond two columns "marcon" may give none, and "none"
        leaves the raw values unclipped. For two columns the default is "bernstein", or "minorant"
        if no degree can follow the dependence. For more it is "spectral", or "bernstein" if a
        ``degree`` is given.
    degree : int, optional
        The degree of a polynomial A; by default, one that can follow the dependence.
    corrected : bool
        Correct "pickands", "cfg" and "madogram" to be 1 at the vertices, as the others always are.
    at : float, sequence or str, optional
        Where A is reported: values of t (by default 0, 0.1, …, 1), or for more columns rows of
        weights (by default the centre).
    margins : {"ranks", "uniform", "frechet", "gev"}
        How the columns become uniform.
    rank_divisor : {"n+1", "n"}
        What the madogram divides ranks by.
    columns : sequence of str or int, optional
        The variables, by name or by number from 1.
    subsets : sequence, optional
        Sets of columns whose extremal coefficients are wanted, such as ``["a,b,c"]``.
    resamples : int, optional
        The number of bootstrap resamples for bands and intervals; by default there are none.
    level : float
        Their nominal level.
    bootstrap : {"parametric", "nonparametric"}, optional
        What is resampled; by default the model for two columns, and the rows for more.
    rng : int or numpy.random.Generator
        The seed of the resamples.
    progress : callable, optional
        Called after each resample with the number done, the total and a text.

    Returns
    -------
    Estimate, MultivariateEstimate or PairwiseEstimate
        The first for two columns, and the second for more. A comes from the complete rows, and each
        pair's coefficient from all its rows; with under 10 complete rows, the third has just those.

    Raises
    ------
    InputError
        If the options do not go together, or the data cannot be used.
    LimitError
        If the degree or the number of columns is past its limit.

    Examples
    --------
    >>> import polypick as pp
    >>> draws = pp.PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(5000, rng=0)
    >>> result = pp.estimate(draws, at="1/4")
    >>> result.valid, abs(result.values[0] - 113 / 128) < 0.01
    (True, True)
    """
    estimator = Nonparametric(
        method=method,
        project=project,
        degree=degree,
        corrected=bool(corrected),
        margins=margins,
        rank_divisor=rank_divisor,
        at=at,
        subsets=subsets,
    )
    if resamples is not None:
        estimator.require_model()
    kind = "parametric" if bootstrap is None else bootstrap
    resampling = read_resampling(resamples, level, kind, rng, progress)
    table = as_table(data, columns, dim=None)
    if resampling and bootstrap is None and len(table.names) > 2:
        resampling = replace(resampling, method="nonparametric")
    return estimator.of_table(table, rng, resampling)


def check_request(
    method: str,
    project: str | None,
    degree: int | None,
    margins: str,
    rank_divisor: str,
    needs_model: bool,
) -> None:
    """Refuse options that are unknown or do not go together, before any data are read."""
    estimator = Nonparametric(
        method=method, project=project, degree=degree, margins=margins, rank_divisor=rank_divisor
    )
    if needs_model:
        estimator.require_model()
