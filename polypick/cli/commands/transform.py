"""``polypick transform``."""

from enum import StrEnum
from typing import Annotated

import typer

from polypick.cli.command import answering
from polypick.cli.formula_input import SETTINGS as SETTINGS
from polypick.cli.output import Output
from polypick.errors import InputError


class Kind(StrEnum):
    """The estimator whose limit the transform is."""

    PICKANDS = "pickands"
    CFG = "cfg"


@answering
def command(
    output: Output,
    copula: Annotated[
        str,
        typer.Argument(
            metavar="COPULA",
            show_default=False,
            help='A formula in u and v, such as "min(u, v, (u^2+v^2)/2)", or a family with its '
            'parameters, such as "gumbel(3)".',
        ),
    ],
    parameters: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PARAMETER]...", help="A family's parameters, as separate words."),
    ] = None,
    kind: Annotated[Kind, typer.Option("--kind", help="Which transform.")] = Kind.PICKANDS,
    at: Annotated[
        str, typer.Option("--at", metavar="T,T", help="The points of [0, 1] to evaluate at.")
    ] = "0,1/4,1/2,3/4,1",
    digits: Annotated[
        int,
        typer.Option(
            "--digits", metavar="N", help="Significant digits of values that are not exact."
        ),
    ] = 30,
    tangents: Annotated[bool, typer.Option("--tangents", help="Give g_C and k_C too.")] = False,
) -> None:
    """Compute Sabbagh's A_C of any copula, and whether it is convex.

    Also check PQD, LTD, RTI and SI, and give the tail coefficients.
    """
    from polypick.models.transform import transform

    words = [copula, *(parameters or [])]
    if unknown := [word for word in words if word.startswith("--")]:
        raise InputError(f"No such option: {unknown[0]} (see 'polypick transform --help')")
    output.finish(transform(" ".join(words), kind.value, at, digits, tangents=tangents))
