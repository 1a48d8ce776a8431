"""Profile likelihood: the greatest log-likelihood at each value of one quantity."""
