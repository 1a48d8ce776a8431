"""The maximiser of the likelihood as algebraic numbers, at degrees 2 and 3."""
