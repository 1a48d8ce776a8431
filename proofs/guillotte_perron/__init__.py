"""Guillotte and Perron (2016), *Polynomial Pickands functions*."""
