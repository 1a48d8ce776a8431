"""The likelihood as an object of study: symbolic, in expectation, and in the limit."""
