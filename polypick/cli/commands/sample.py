"""``polypick sample``."""

from __future__ import annotations

import json
import secrets
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from polypick import limits
from polypick.cli.command import answering
from polypick.cli.destinations import require_separate
from polypick.cli.formula_input import BernsteinFlag
from polypick.cli.model_input import ModelArgument, names_file, read_model
from polypick.cli.options import OptionalSeedOption, WhenOption, read_when
from polypick.cli.output import Output
from polypick.cli.status import Status
from polypick.errors import InputError
from polypick.progress import report
from polypick.results import visible
from polypick.storage import atomic_writer

if TYPE_CHECKING:
    from polypick.risks.simulation.draws import Sampler

_CHUNK_NUMBERS = 131_072


@answering
def command(
    output: Output,
    model: ModelArgument,
    n: Annotated[int, typer.Option("-n", min=1, metavar="N", help="The number of rows.")],
    out: Annotated[
        str | None, typer.Option(metavar="F", help="Write to this file; - is standard output.")
    ] = None,
    seed: OptionalSeedOption = None,
    margins: Annotated[
        str | None,
        typer.Option(metavar="uniform|frechet|gev", help="The scale; gev is the model's own."),
    ] = None,
    when: WhenOption = None,
    angles: Annotated[
        bool, typer.Option("--angles", help="Draw the angle w of a bivariate model instead.")
    ] = False,
    bernstein: BernsteinFlag = False,
) -> None:
    """Draw from a model, as CSV.

    The rows are in the data's units if the model has margins, and otherwise uniform on (0, 1).
    With no --seed, each run draws afresh.
    """
    from polypick.models.pickands import Pickands
    from polypick.risks.simulation.draws import angle_sampler, vector_sampler

    if angles and margins is not None:
        raise InputError("an angle has no margins; give --angles or --margins, not both")
    if angles and when:
        raise InputError("a trend does not move the angle; give --angles or --when, not both")
    limits.require_within("the number of rows", n, limits.TABLE_ROWS)
    seed = secrets.randbits(63) if seed is None else seed
    out = None if out == "-" else out
    require_separate([model if names_file(model) else None], [out])
    found = read_model(model, bernstein)
    summary: dict[str, object] = {"n": n, "seed": str(seed), "out": out}
    sampler, columns = (
        (angle_sampler(found), ("w",))
        if angles
        else vector_sampler(found, margins, read_when(when))
    )
    if angles or margins is not None or not isinstance(found, Pickands):
        summary["columns"] = columns
    chunks = _draw(sampler, n, seed, len(columns))
    if out is None and sys.stdout.isatty():
        output.monitor.close()
    if out is not None:
        with atomic_writer(out) as stream:
            stream.writelines(text.encode() for text in _as_csv(chunks, columns))
        if output.as_json:
            output.print_json(summary)
        else:
            output.note(f"Wrote {n:,} {'row' if n == 1 else 'rows'} to {out} (seed {seed}).")
    elif output.as_json:
        _print_json(chunks, summary | {"warnings": output.warnings})
    else:
        sys.stdout.writelines(_as_csv(chunks, columns))


def _draw(sampler: Sampler, n: int, seed: int, dim: int) -> Iterator[list[list[float]]]:
    from polypick.models.sampling import CHUNK_ROWS, random_generator

    rng = random_generator(seed)
    # Whole chunks of the sampler, so that the rows are those of one call to rvs.
    step = CHUNK_ROWS * max(_CHUNK_NUMBERS // (CHUNK_ROWS * dim), 1)
    for start in range(0, n, step):
        report(start, n, "drawing")
        yield sampler(min(step, n - start), rng).reshape(-1, dim).tolist()


def _as_csv(chunks: Iterator[list[list[float]]], columns: tuple[str, ...]) -> Iterator[str]:
    from polypick.studies.tables import csv_text, inert

    yield csv_text([[visible(inert(name)) for name in columns]])
    line = ",".join(["%r"] * len(columns)) + "\n"
    for rows in chunks:
        yield "".join([line % tuple(row) for row in rows])


def _print_json(chunks: Iterator[list[list[float]]], keys: dict[str, object]) -> None:
    """Print one JSON object in pieces, so that its rows are never all in memory."""
    sys.stdout.write(json.dumps(keys).removesuffix("}") + ', "rows": [')
    try:
        for index, rows in enumerate(chunks):
            sys.stdout.write((", " if index else "") + json.dumps(rows)[1:-1])
    except KeyboardInterrupt:
        print('], "error": "interrupted"}')
        raise typer.Exit(Status.INTERRUPTED) from None
    print("]}")
