"""The parametric bootstrap of a whole fit, margins included, from the record that it left."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats
from polypick.data.gev import refit_gev
from polypick.data.observations import LEAST_ROWS, MARGINS, gev_exponentials
from polypick.errors import InputError
from polypick.fitting.families.maximum import refitter
from polypick.fitting.families.space import family_space
from polypick.fitting.joint.maximum import joint_refitter
from polypick.fitting.polynomials.maximum import POLYNOMIAL_MODELS
from polypick.models.pickands import Pickands
from polypick.resampling.bootstrap import resample_generators
from polypick.risks.question import Margins

_QUICK_ROWS, _QUICK_DEGREE = 2000, 12


@dataclass(frozen=True)
class Recipe:
    """How a model was fitted, and to how many rows."""

    model: str
    degree: int | None
    n: int
    margin_type: str
    jointly: bool
    alone: tuple[int, ...]
    """For each column, the rows in which only it was observed."""

    @property
    def quick(self) -> bool:
        """Whether a refit takes only some hundredths of a second."""
        if self.jointly or self.n + sum(self.alone) > _QUICK_ROWS:
            return False
        if self.degree is None:
            return len(family_space(self.model).axes) == 1
        return self.degree <= _QUICK_DEGREE

    def resamples(self, A: Pickands, margins: Margins, count: int, rng: Any) -> Iterator[Floats]:
        """Yield data like the fit's, with NaN where a value was missing."""
        n, (first, second) = self.n, self.alone
        for generator in resample_generators(rng, count):
            rows = -np.log(A.copula.rvs(n + first + second, generator))
            if margins and self.margin_type == "gev":
                for F, column in zip(margins, rows.T, strict=True):
                    column[:] = F.from_exponential(column)
                rows[n : n + first, 1] = rows[n + first :, 0] = np.nan
            elif self.margin_type == "ranks":
                rows = -np.log((n - rows.argsort(axis=0).argsort(axis=0)) / (n + 1))
            yield rows

    def estimator(
        self, A: Pickands, margins: Margins
    ) -> Callable[[Floats], tuple[Pickands, Margins]]:
        """Return the function that fits a resample as the data were fitted."""
        refit = refitter(self.model, self.degree)
        if self.margin_type != "gev":
            return lambda rows: (refit(rows), margins)
        if self.jointly:
            refit_jointly = joint_refitter(A, self.model)
            return lambda rows: attrgetter("pickands", "margins")(refit_jointly(rows))

        def in_two_stages(rows: Floats) -> tuple[Pickands, Margins]:
            F, G = map(refit_gev, rows.T)
            return refit(gev_exponentials(rows[: self.n], (F, G))), (F, G)

        return in_two_stages


def read_recipe(record: Any, has_margins: bool) -> Recipe:
    """Return the recipe in a fit's `to_dict`, which may have come from a file."""
    if not isinstance(record, Mapping):
        raise InputError(f"it must be a dictionary, not {record!r:.40}")
    model, margin_type = record.get("model"), record.get("margin_type")
    estimation = record.get("estimation") or "two-stage"
    if not isinstance(model, str):
        raise InputError('it names no "model"')
    if margin_type not in MARGINS or estimation not in ("two-stage", "joint"):
        raise InputError('its "margin_type" or "estimation" is missing or unknown')
    if margin_type == "gev" and not has_margins:
        raise InputError("it tells of GEV margins, and the model has none")
    degree = None
    if model in POLYNOMIAL_MODELS:
        degree = whole_number(record.get("degree"), 'its "degree"', 2)
        limits.require_within("the degree of a fit", degree, limits.FIT_DEGREE)
    else:
        family_space(model)
    n = whole_number(record.get("n"), 'its "n"', LEAST_ROWS)
    alone: tuple[int, ...] = (0, 0)
    match record.get("margins"):
        case [{"n": first}, {"n": second}] if margin_type == "gev":
            alone = tuple(whole_number(k, 'the "n" of a margin', n) - n for k in (first, second))
    limits.require_within("the number of rows", n + sum(alone), limits.TABLE_ROWS)
    return Recipe(model, degree, n, margin_type, estimation == "joint", alone)
