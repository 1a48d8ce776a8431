"""Where a model came from, read from a result or from its file, as far as intervals need it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats
from polypick.data.margins import MARGINS, Distributions
from polypick.data.observations import LEAST_ROWS
from polypick.data.thresholds import GPDMargins, Thresholds, likelihood_margins
from polypick.errors import InputError
from polypick.estimation import nonparametric
from polypick.fitting import estimator as likelihood
from polypick.fitting.polynomials.chart import PolynomialChart
from polypick.fitting.polynomials.submodel import Submodel
from polypick.fitting.profile.region import Model
from polypick.models.gev import GEV
from polypick.models.gpd import tails_of
from polypick.models.trend import covariates_of
from polypick.resampling.estimator import Estimated, Estimator, observations_of, uncertainty_of
from polypick.resampling.schemes import Design, Runs

_MOST_DRAWS = 100_000
# A stored mass has four digits.
_ROUNDING = 1e-3


@dataclass(frozen=True)
class Recipe:
    """How a fit or an estimate was made, and the shape of its data."""

    estimator: Estimator[Any]
    design: Design
    lacks_ties: bool = False
    """Whether the data had ties that the record does not place."""


Origin = Recipe | list[Model]
"""A recipe to run again, or the draws of a posterior."""


def origin_of(result: Estimated) -> Origin:
    """Return that of a result in memory."""
    if hasattr(result, "chains"):
        return _draws(uncertainty_of(result), getattr(result, "margins", None))
    return Recipe(result.estimator, Design.of(observations_of(result)))


def stored_origin(record: object, distributions: Distributions) -> Origin:
    """Return that of a saved model, from the summary that its file holds."""
    if not isinstance(record, Mapping):
        raise InputError(f"it must be a dictionary, not {record!r:.40}")
    if not isinstance(block := record.get("uncertainty", {}), Mapping):
        raise InputError('its "uncertainty" must be a dictionary')
    tails = tails_of(distributions)
    if (record.get("margin_type") == GPDMargins.name) != bool(tails) or (
        tails and "chains" in record
    ):
        raise InputError("it and the model must both have thresholds, or neither")
    if "chains" in record:
        return _draws(block, distributions)
    if (name := record.get("margin_type")) not in [*MARGINS, GPDMargins.name]:
        raise InputError('its "margin_type" is missing or unknown')
    kind = likelihood_margins(name)
    if kind.is_fitted and not distributions:
        raise InputError("it tells of GEV margins, and the model has none")
    estimator: Estimator[Any]
    if "projection" in record:
        estimator = nonparametric.stored_recipe(record, kind.name, block.get("chosen"))
        estimator.require_model()
        margins = kind()
    else:
        thresholds = Thresholds(tuple(F.threshold for F in tails)) if tails else None
        estimator, margins = likelihood.stored_recipe(record, kind.name, thresholds)

    n = whole_number(record.get("n"), 'its "n"', LEAST_ROWS)
    counts = [n, n]
    match block.get("counts") or record.get("margins"):
        case [int(first), int(second)] | [{"n": first}, {"n": second}] if kind.is_fitted:
            counts = [whole_number(k, 'the "n" of a margin', n) for k in (first, second)]
    limits.require_within("the number of rows", sum(counts) - n, limits.TABLE_ROWS)
    margins = replace(margins, distributions=distributions) if kind.is_fitted else margins
    design = Design.like(margins, n, [k - n for k in counts], _ties(block, counts))
    if margins.covariates != covariates_of(distributions):
        raise InputError('its "trend" is not that of the model')
    if margins.covariates:
        columns = _rows(block, "covariates")
        if [len(x) for x in columns] != [len(design.rows)] * len(margins.covariates):
            raise InputError('its "covariates" must each have a number for every row')
        design = design.with_covariates(np.column_stack(columns))
    return Recipe(estimator, design, "ties" not in block and record.get("ties", [0, 0]) != [0, 0])


def _ties(block: Mapping[str, object], counts: list[int]) -> list[Runs]:
    match block.get("ties", [[], []]):
        case [list(first), list(second)] if all(map(_are_runs, (first, second), counts)):
            return [first, second]
    raise InputError('its "ties" must list, for each column, pairs of a place and a length')


def _are_runs(runs: list[Any], count: int) -> bool:
    end = 0
    for run in runs:
        match run:
            case [int(start), int(length)] if end <= start and 1 < length <= count - start:
                end = start + length
            case _:
                return False
    return True


def _draws(block: Mapping[str, object], distributions: Distributions) -> list[Model]:
    if "masses" not in block:
        raise InputError("it keeps none of the posterior's draws; run bayes and save it again")
    masses = _rows(block, "masses")
    chart = cache(lambda size: PolynomialChart(Submodel(size + 1)))
    for row in masses:
        limits.require_within("the degree of a draw", len(row) + 1, limits.FIT_DEGREE)
        w = np.arange(1, len(row) + 1) / (len(row) + 1)
        if row.min() < 0 or max(row @ w, row @ w[::-1]) > 1 + _ROUNDING:
            raise InputError('one of its "masses" is no Pickands function')
    laws: list[Distributions] = [None] * len(masses)
    if distributions:
        parameters = _rows(block, "margins")
        if [len(row) for row in parameters] != [6] * len(masses):
            raise InputError('its "margins" must hold six numbers for each draw')
        laws = [(GEV(*row[:3]), GEV(*row[3:])) for row in parameters]
    return [(chart(len(row)).sketch(row), own) for row, own in zip(masses, laws, strict=True)]


def _rows(block: Mapping[str, object], key: str) -> list[Floats]:
    lines = block.get(key)
    if isinstance(lines, list) and 0 < len(lines) <= _MOST_DRAWS:
        try:
            rows = [np.array(str(line).split(), dtype=float) for line in lines]
        except ValueError:
            rows = []
        if rows and all(row.size and np.isfinite(row).all() for row in rows):
            return rows
    raise InputError(f'its "{key}" must list up to {_MOST_DRAWS:,} lines of numbers')
