"""``polypick study``."""

from pathlib import Path
from typing import Annotated

import typer

from polypick.cli.command import answering
from polypick.cli.output import Output
from polypick.errors import InputError


@answering
def command(
    output: Output,
    name: Annotated[
        str | None,
        typer.Argument(metavar="NAME|SPEC", help="A built-in study, or a TOML file."),
    ] = None,
    out: Annotated[
        str | None,
        typer.Option(metavar="DIR", help="Save and resume here; by default in NAME-results."),
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Run a small version.")] = False,
    replications: Annotated[
        int | None, typer.Option(metavar="N", help="Replace the study's own number.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="The number of processes; by default all cores.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    seed: Annotated[
        int | None,
        typer.Option(min=0, metavar="S", help="Replace the study's own seed, by default 0."),
    ] = None,
    list_only: Annotated[bool, typer.Option("--list", help="List the built-in studies.")] = False,
) -> None:
    """Run a Monte Carlo study of estimators or tests, or resume one."""
    from polypick.studies.catalogue import StudyReport, list_studies, study

    if list_only:
        studies = list_studies()
        if output.as_json:
            output.print_json({"studies": studies})
        else:
            for title, summary in studies.items():
                print(f"{title:<{max(map(len, studies))}}  {summary}")
        return
    if name is None:
        raise InputError("give a TOML file or a built-in study's name; --list shows those")
    if out == "-":
        raise InputError("a study writes a folder, so --out cannot be -; --json prints it too")
    out = str(Path(f"{Path(name).stem}{'-quick' * quick}-results" if out is None else out))
    result = study(
        name,
        out,
        quick=quick,
        replications=replications,
        seed=seed,
        workers=workers,
        scheduler=scheduler,
        progress=output.progress("replicates"),
    )
    output.note(f"The results are in {out}.")
    parts = result.results.values() if isinstance(result, StudyReport) else [result]
    if {row.measure for part in parts for row in part.rows} == {"failed"}:
        raise InputError("every replicate failed, so there is no figure; see the warning")
    output.finish(result, out=out)
