"""The dependence, margins and column names of a model, or of a result that holds one."""

import warnings
from os import PathLike
from typing import NamedTuple

from polypick.errors import InputError, PolypickWarning
from polypick.models.angular import AngularDistribution
from polypick.models.gpd import Law
from polypick.models.joint import JointModel
from polypick.models.multivariate import Logistic, MultivariatePickands
from polypick.models.pickands import Pickands, PolynomialPickands
from polypick.models.trend import laws_at, read_when
from polypick.resampling.estimator import Estimated
from polypick.storage import read_json

ModelSource = Pickands | JointModel | AngularDistribution | MultivariatePickands | Estimated


class Parts(NamedTuple):
    """A bivariate model."""

    pickands: Pickands
    margins: tuple[Law, Law] | None
    columns: tuple[str, ...]


def bivariate_parts(model: object) -> Parts:
    """Return the parts of a bivariate model, refusing anything else."""
    if isinstance(model, AngularDistribution):
        model = PolynomialPickands(model.to_pickands())
    if isinstance(model, Pickands):
        return Parts(model, None, ("x", "y"))
    if isinstance(A := getattr(model, "pickands", model), Pickands):
        return Parts(A, getattr(model, "margins", None), getattr(model, "columns", ("x", "y")))
    if isinstance(A, MultivariatePickands):
        raise InputError(
            "this needs a bivariate model; fit two columns (--columns a,b), or in Python take a "
            "pair, as with margin([1, 2])"
        )
    raise InputError(
        f"give a Pickands function, a joint model or a fit's result, not {model!r:.40}; "
        "read a saved model with load"
    )


def parts_at(model: object, when: object) -> tuple[Parts, dict[str, float]]:
    """Return the parts with margins at the covariates' values, which a trend needs, and those."""
    parts = bivariate_parts(model)
    if values := read_when(when, parts.margins):
        first, second = laws_at(parts.margins or (), values)
        parts = parts._replace(margins=(first, second))
    return parts, values


def warn_of_short_blocks(model: object, per_year: float) -> None:
    """Warn if the blocks of a result, or of a model's file, are wrongly taken for years."""
    if per_year != 1:
        return
    blocks = getattr(model, "blocks_per_year", 1)
    if isinstance(model, str | PathLike) and isinstance(document := read_json(model), dict):
        blocks = document.get("blocks_per_year")
    if isinstance(blocks, int) and blocks > 1:
        warnings.warn(
            f"by their dates the data have up to {blocks} rows a year, so these return periods "
            f"count rows, not years; for years give --per-year {blocks} (in Python, per_year=)",
            PolypickWarning,
            stacklevel=3,
        )


def starts_on_uniform_scale(A: MultivariatePickands) -> bool:
    """Return whether points inside (0, 1), and draws, are probabilities unless asked otherwise.

    Programs rely on that for nonparametric estimates, even those with GEV margins.
    """
    return not (A.margins and isinstance(A, Logistic))


def multivariate_parts(
    model: object, letter: str = "u"
) -> tuple[MultivariatePickands, tuple[str, ...]] | None:
    """Return a model in d dimensions and its column names, by default u1, u2, …; or else None.

    The model carries the margins of a result that holds it.
    """
    if not isinstance(A := getattr(model, "pickands", model), MultivariatePickands):
        return None
    names = getattr(model, "columns", None) or A.columns
    A = A.with_margins(getattr(model, "margins", None))
    return A, names or tuple(f"{'x' if A.margins else letter}{j + 1}" for j in range(A.dim))
