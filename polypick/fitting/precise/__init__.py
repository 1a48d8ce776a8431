"""A fitted polynomial refined to any number of digits, with a proof of the local maximum."""

from polypick.fitting.precise.refinement import refine
from polypick.fitting.precise.result import ActiveConstraint, Refinement

__all__ = ["ActiveConstraint", "Refinement", "refine"]
