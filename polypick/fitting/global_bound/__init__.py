"""A proved upper bound on the likelihood over a whole model."""
