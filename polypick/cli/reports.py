"""The option ``--report``."""

import shlex
from typing import TYPE_CHECKING, Annotated

import typer

from polypick.cli.output import WORDS, Output

if TYPE_CHECKING:
    from polypick.bayesian.posterior import Posterior
    from polypick.fitting.result import Fit

ReportOption = Annotated[
    str | None,
    typer.Option(metavar="F", help="Write one HTML page with plots, tests and return levels."),
]


def save_report(output: Output, result: "Fit | Posterior", path: str | None, seed: int) -> None:
    """Write the page if it was asked for, with the warnings so far and the command."""
    if path is not None:
        from polypick.plots.report import write_report

        command = shlex.join(["polypick", *WORDS.get()])
        write_report(result, path, output.warnings, command=command, rng=seed)
        output.note(f"saved the report to {path}")
