"""Results of our own, which stand in none of the papers."""
