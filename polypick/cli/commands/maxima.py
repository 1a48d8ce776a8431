"""``polypick maxima``."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from polypick.cli.command import answering
from polypick.cli.destinations import require_separate
from polypick.cli.output import Output
from polypick.cli.table_input import AS_DATED, AS_FOUND, DateOptions, TableOptions
from polypick.errors import InputError


@answering
def command(
    output: Output,
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="Tables with dates; - is standard input."),
    ],
    block: Annotated[
        str, typer.Option(metavar="year|month", help="The length of a block.")
    ] = "year",
    start: Annotated[
        str | None,
        typer.Option(metavar="MONTH", help="Where a year begins, such as oct for water years."),
    ] = None,
    season: Annotated[
        str | None, typer.Option(metavar="FROM-TO", help="The only months to use, such as dec-feb.")
    ] = None,
    minima: Annotated[bool, typer.Option("--minima", help="Take the smallest values.")] = False,
    negate: Annotated[
        bool, typer.Option("--negate", help="Change their signs, so that minima can be fitted.")
    ] = False,
    max_gaps: Annotated[
        float, typer.Option(metavar="SHARE", help="How much of a block may be missing.")
    ] = 0.1,
    dating: DateOptions = AS_DATED,
    reading: TableOptions = AS_FOUND,
    out: Annotated[
        str | None, typer.Option("--out", metavar="F", help="Save the maxima as CSV, for fit.")
    ] = None,
) -> None:
    """Turn dated series into the maxima of years, seasons or months.

    A block in which a variable has too many gaps is left out for that variable, and named. A block
    that runs over New Year is named by the year in which it ends.

    Several files are joined on their dates. Then --columns names the one variable of them all, or
    one for each file in turn.
    """
    from polypick.data.series.blocks import maxima
    from polypick.data.series.calendar import Calendar
    from polypick.data.tables.columns import ONE_OR_MORE

    Calendar.read(block, start, season)  # a slip in these should not wait for a long file
    require_separate(files, [out])
    tables = []
    for file, columns in zip(files, _choices(reading.columns, len(files)), strict=True):
        try:
            tables.append(replace(reading, columns=columns).read(file, output, ONE_OR_MORE, dating))
        except InputError as error:
            if len(files) == 1 or file in str(error):
                raise
            raise InputError(f"{file}: {error}") from error
    stems = [Path(file).stem for file in files]
    result = maxima(
        *tables,
        block=block,
        start=start,
        season=season,
        minima=minima,
        negate=negate,
        max_gaps=max_gaps,
        names=stems if len(set(stems)) == len(stems) else files,
    )
    output.save(f"the {'minima' if minima else 'maxima'}", out, result.save)
    output.finish(result)


def _choices(columns: str | None, files: int) -> list[str | None]:
    """Return each file's --columns."""
    from polypick.data.tables.columns import column_keys

    keys = [] if columns is None else column_keys(columns)
    if files == 1 or len(keys) < 2:
        return [columns] * files
    if len(keys) != files:
        raise InputError(f"with {files} files, --columns takes one column, or one for each file")
    return ['"{}"'.format(str(key).replace('"', '""')) for key in keys]
