"""The argument and the options of every command that reads a table."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import typer

from polypick.cli.output import Output

if TYPE_CHECKING:
    from polypick.data.tables.table import Table

FileArgument = Annotated[
    str,
    typer.Argument(
        metavar="FILE", help="A CSV, TSV, whitespace or spreadsheet table; - is standard input."
    ),
]


@dataclass(frozen=True)
class DateOptions:
    """How a table's dates are to be read."""

    date: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="The dates; also date,time or year,month,day."),
    ] = None
    date_order: Annotated[
        str | None, typer.Option(metavar="dmy|mdy|ymd", help="Where 01/02/2003 is ambiguous.")
    ] = None


AS_DATED = DateOptions()


@dataclass(frozen=True)
class TableOptions:
    """How a table is to be read."""

    columns: Annotated[
        str | None, typer.Option(metavar="A,B", help="The variables, by name or by number from 1.")
    ] = None
    sheet: Annotated[
        str | None,
        typer.Option(
            "--sheet", metavar="SHEET", help="A workbook's sheet, by name or by number from 1."
        ),
    ] = None
    decimal: Annotated[
        str | None,
        typer.Option(metavar="point|comma", help="The decimal mark, where 1,234 is ambiguous."),
    ] = None
    header: Annotated[
        str | None,
        typer.Option(
            metavar="yes|no", help="Whether a row names the columns, where that is unclear."
        ),
    ] = None
    missing: Annotated[
        str | None,
        typer.Option(metavar="CODE,CODE", help="Codes for a missing value, such as -999."),
    ] = None

    def read(
        self,
        file: str,
        output: Output,
        dim: int | None = 2,
        dating: DateOptions = AS_DATED,
        covariates: str | None = None,
    ) -> "Table":
        """Return the table in `file`, and say which columns were read if the user chose none."""
        from polypick.data.files.tables import read_table
        from polypick.data.tables.columns import joined

        table = read_table(file, dim=dim, covariates=covariates, **vars(self), **vars(dating))
        if self.columns is None:
            output.note(f"using column{'s' * (len(table.names) > 1)} {joined(table.names)}")
        return table


AS_FOUND = TableOptions()
