"""A fitted polynomial refined to any number of digits, with a proof of the local maximum."""

from polypick.inference.precise.refinement import refine
from polypick.inference.precise.result import ActiveConstraint, Refinement

__all__ = ["ActiveConstraint", "Refinement", "refine"]
