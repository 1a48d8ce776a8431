"""The least and the greatest value of a functional over a model."""
