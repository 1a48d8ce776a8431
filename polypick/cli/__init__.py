"""The ``polypick`` command. Command modules import the library only when they run."""

from polypick.cli.app import main

__all__ = ["main"]
