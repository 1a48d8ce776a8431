"""The MODEL argument: a saved model, a family with its parameters, or a formula."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING, Annotated

import typer

from polypick.cli.formula_input import formula_text, read_polynomial

if TYPE_CHECKING:
    from polypick.models.joint import JointModel
    from polypick.models.multivariate import MultivariatePickands
    from polypick.models.pickands import Pickands

_FILE_NAME = re.compile(r"\.[A-Za-z]{2,}$|^[~/]|^\.\.?/")

ModelArgument = Annotated[
    str,
    typer.Argument(
        metavar="MODEL",
        show_default=False,
        help='A saved model; or, in quotes, a family such as "logistic(alpha=0.5)" or a '
        'formula in t such as "1 - sin(pi t)/4".',
    ),
]


def names_file(text: str) -> bool:
    """Return whether a MODEL argument is the name of a file, even of a missing one."""
    # Unlike Path.exists, this does not fail on a formula too long to be a file's name.
    return os.path.exists(text) or bool(_FILE_NAME.search(text))  # noqa: PTH110


def read_model(text: str, bernstein: bool = False) -> Pickands | JointModel | MultivariatePickands:
    """Return the model that a MODEL argument gives."""
    from polypick.models.files.saving import load
    from polypick.models.reading import as_model

    if names_file(text):
        return load(text)
    return as_model(read_polynomial(text, bernstein) if bernstein else formula_text(text))
