"""The likelihood of three or more variables."""
