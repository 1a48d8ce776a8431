"""What the claims on the sets A_k share."""

from polypick.algebra.simplex import Index

SIMPLEX_DEGREE = 25
"""Where checks of every basis polynomial on the triangle stop: their cost grows like k⁴."""


def lowered(index: Index, variable: int) -> Index:
    """Return the multi-index with 1 taken from a variable."""
    return tuple(entry - (place == variable) for place, entry in enumerate(index))
