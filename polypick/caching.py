"""A `cached_property` that takes no lock, as from Python 3.12 on.

In 3.11 it holds one while it computes. Two threads could then each wait for the other: one with
that lock and wanting the precision lock, the other the reverse.
"""

import functools
import sys
from contextlib import nullcontext
from typing import TYPE_CHECKING

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        def __init__(self, function):
            super().__init__(function)
            self.lock = nullcontext()
