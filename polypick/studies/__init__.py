"""Monte Carlo studies: the runner, and the papers' experiments."""
