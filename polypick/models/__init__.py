"""Pickands functions and their copulas."""

import lazy_loader  # type: ignore[import-untyped]

# `polypick.families` and the like are looked up here, before anything has imported them.
__getattr__ = lazy_loader.attach(__name__, submodules=["families", "multivariate"])[0]
