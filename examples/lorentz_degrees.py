"""Lorentz degrees in Guillotte and Perron's (2016) quartic family, as β rises to 2."""

from fractions import Fraction
from math import ceil

import polypick as pp

print(f"{'2 - beta':>8}  {'Lorentz degree':>32}  {'the printed formula':>32}")
for digits in (0, 1, 2, 3, 6, 12, 30):
    beta = 2 - Fraction(1, 10**digits)
    result = pp.lorentz_degree(f"1 - t(1-t)(1 - ({beta}) t(1-t))", of_pickands=True)
    printed = 2 * ceil((1 + beta) / (2 - beta))
    print(f"{f'10^-{digits}':>8}  {result.degree:>32}  {printed:>32}")

print("At beta = 2:", pp.lorentz_degree("1 - t(1-t)(1 - 2t(1-t))", of_pickands=True))
