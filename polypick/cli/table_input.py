"""The argument and the options of every command that reads a table."""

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
ColumnsOption = Annotated[
    str | None,
    typer.Option("--columns", metavar="A,B", help="The variables, by name or by number from 1."),
]
SheetOption = Annotated[
    str | None,
    typer.Option(
        "--sheet", metavar="SHEET", help="A workbook's sheet, by name or by number from 1."
    ),
]
DecimalOption = Annotated[
    str | None,
    typer.Option(
        "--decimal", metavar="point|comma", help="The decimal mark, where 1,234 is ambiguous."
    ),
]
HeaderOption = Annotated[
    str | None,
    typer.Option(
        "--header", metavar="yes|no", help="Whether a row names the columns, where that is unclear."
    ),
]
MissingOption = Annotated[
    str | None,
    typer.Option("--missing", metavar="CODE,CODE", help="Codes for a missing value, such as -999."),
]


def read_input(
    output: Output,
    file: str,
    columns: str | None,
    sheet: str | None,
    decimal: str | None,
    header: str | None = None,
    missing: str | None = None,
    dim: int | None = 2,
) -> "Table":
    """Return the table in `file`, and say which columns were read if the user chose none."""
    from polypick.data.files.tables import read_table
    from polypick.data.tables.columns import joined

    table = read_table(
        file, columns, dim=dim, sheet=sheet, decimal=decimal, header=header, missing=missing
    )
    if columns is None:
        output.note(f"using columns {joined(table.names)}")
    return table
