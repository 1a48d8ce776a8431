"""Matching the data that a user gives to the model that they are said to have made."""

from collections.abc import Mapping

import numpy as np

from polypick.data.margins import Distributions
from polypick.data.tables.columns import joined
from polypick.data.tables.table import Table, as_table
from polypick.errors import InputError
from polypick.models.pickands import Pickands
from polypick.resampling.bands import GRID
from polypick.resampling.estimator import Estimated
from polypick.risks.origin import Recipe
from polypick.risks.parts import bivariate_parts
from polypick.risks.question import Question
from polypick.settings import captured_warnings

_SAME = 1e-4


def recorded_names(record: Mapping[str, object] | None) -> tuple[str, ...]:
    """Return the columns that a saved summary names."""
    names = (record or {}).get("columns")
    return tuple(map(str, names)) if isinstance(names, list) else ()


def own_columns(data: object, names: tuple[str, ...], covariates: tuple[str, ...]) -> Table:
    """Return the columns of these names, if the data have them, and otherwise their only two."""
    table = as_table(data, dim=None, covariates=covariates or None)
    has_names = bool(names) and set(names) <= set(table.names)
    if names and not has_names and len(table.names) > len(names):
        raise InputError(
            f"the model is of columns {joined(names)}, and the data have {joined(table.names)}; "
            "choose its own with --columns"
        )
    return as_table(table, names if has_names else None)


def require_rows(table: Table, n: object) -> None:
    """Refuse data of another size than a posterior's, which is too slow to make again."""
    found = int((~np.isnan(table.values)).all(axis=1).sum())
    if isinstance(n, int) and found != n:
        raise InputError(
            f"these are not the data of this model: they have {found:,} complete rows, not {n:,}"
        )


def made_again(
    recipe: Recipe, table: Table, A: Pickands, margins: Distributions, question: Question
) -> Estimated:
    """Return the recipe's result on the data, refusing data that give another model."""
    # Its warnings were given when the model was made.
    with captured_warnings():
        again = recipe.estimator.run(table)
    own = bivariate_parts(again)
    gaps = [np.abs(own.pickands(GRID) - A(GRID)).max()]
    for F, G in zip(margins or (), question.laws(own.margins) or (), strict=False):
        levels = F.quantile(1 - GRID[1:-1] * (share := getattr(F, "rate", 1)))
        gaps.append(np.abs(G.cdf(levels) - F.cdf(levels)).max() / share)
    if (
        again.n != (n := int((~np.isnan(recipe.design.rows)).all(axis=1).sum()))
        or max(gaps) > _SAME
    ):
        found = f"{again.n:,} complete rows, not {n:,}" if again.n != n else "another fit"
        raise InputError(
            f"these are not the data of this model: columns {joined(again.columns)} give {found}"
        )
    assert isinstance(again, Estimated)
    return again
