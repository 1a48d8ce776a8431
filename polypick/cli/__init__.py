"""The ``polypick`` command. Command modules import the library only when they run."""

import atexit
import gc
from collections.abc import Sequence

from polypick.cli.status import Status, is_interruption

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status.

    Parameters
    ----------
    arguments : sequence of str, optional
        The words after ``polypick``; by default those of this process.

    Examples
    --------
    >>> from polypick.cli import main
    >>> int(main(["check", "1 - t^3 + t^4"]))
    Not a Pickands function: ...
    1
    """
    if arguments is None:
        # Searching NumPy and SciPy for cycles, as the process ends, takes a tenth of a second.
        atexit.register(gc.freeze)
    try:
        # Imported here, so that Ctrl-C is caught while the commands load too.
        from polypick.cli.app import run

        return run(arguments)
    except BaseException as error:
        if not is_interruption(error):
            raise
        return Status.INTERRUPTED
