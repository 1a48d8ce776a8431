"""The public `prove` and `functional_range`, which answer with models."""
