"""Cuts the space of a family's parameters into cells, on each of which its verdict is constant."""
