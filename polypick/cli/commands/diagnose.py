"""``polypick diagnose``."""

from functools import partial
from typing import Annotated

import typer

from polypick.cli.command import answering
from polypick.cli.destinations import require_separate
from polypick.cli.options import LevelOption, PlotOption
from polypick.cli.output import Output
from polypick.cli.table_input import AS_DATED, AS_FOUND, DateOptions, FileArgument, TableOptions


@answering
def command(
    output: Output,
    file: FileArgument,
    quantile: Annotated[
        float, typer.Option(metavar="Q", help="Where chi and chi-bar are printed.")
    ] = 0.9,
    level: LevelOption = 0.95,
    dating: DateOptions = AS_DATED,
    reading: TableOptions = AS_FOUND,
    plot: PlotOption = None,
    threshold_plot: Annotated[
        str | None,
        typer.Option(metavar="F", help="Draw the figure for choosing thresholds for a gpd fit."),
    ] = None,
) -> None:
    """Look for trend, serial dependence and tail dependence.

    The rows are taken in the order of their dates or years, or else as they stand. --plot draws
    both columns against time, and chi and chi-bar with their bands. The exit status is 0 whatever
    is found.
    """
    from polypick.data.series.diagnosis import diagnose
    from polypick.plots.diagnosis import plot_diagnosis
    from polypick.plots.figures import figure_format
    from polypick.plots.thresholds import plot_thresholds

    require_separate([file], [threshold_plot], plot)
    if threshold_plot is not None:
        figure_format(threshold_plot)
    result = diagnose(reading.read(file, output, 2, dating), quantile=quantile, level=level)
    output.save("the plot", plot, partial(plot_diagnosis, result))
    output.save("the threshold plot", threshold_plot, partial(plot_thresholds, result.table))
    output.finish(result)
