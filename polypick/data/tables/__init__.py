"""From a user's array or data frame to columns of numbers."""
