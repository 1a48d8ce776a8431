"""Pickands functions and their copulas."""

import lazy_loader  # type: ignore[import-untyped]

# `polypick.families` is looked up here, before anything has imported it.
__getattr__ = lazy_loader.attach(__name__, submodules=["families"])[0]
