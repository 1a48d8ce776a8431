"""Prado, Chaves, Souza and Eugênio Filho, on fitting A by convex Bernstein regression."""
