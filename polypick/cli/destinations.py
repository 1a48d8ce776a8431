"""Checks on the files that a command will write, made before any work is done."""

import os
from collections.abc import Sequence
from pathlib import Path

from polypick.errors import InputError


def require_separate(
    sources: Sequence[str | None], destinations: Sequence[str | None], plot: str | None = None
) -> None:
    """Refuse a destination that cannot be written, or that would overwrite an input or another."""
    from polypick.storage import require_writable

    taken = {os.path.realpath(source): "an input" for source in sources if source}
    for destination in (*destinations, plot):
        if destination is not None:
            if not destination.strip():
                raise InputError("the name of a file to write is empty; give a file name")
            if destination == "-":
                raise InputError(
                    "standard output holds the answer, so - cannot take a file too; "
                    "give a file name (./- is a file named -)"
                )
            require_writable(destination)
            place = os.path.realpath(destination)
            # A link that leads somewhere has been resolved by now.
            if Path(place).is_symlink():
                raise InputError(f"cannot write {destination}: its links form a loop")
            if place in taken:
                raise InputError(f"cannot write {destination}: it is also {taken[place]}")
            taken[place] = "another output"
    if plot is not None:
        from polypick.plots.figures import figure_format

        figure_format(plot)
