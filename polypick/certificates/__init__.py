"""Certificates, their independent checker, and their export. Nothing here searches.

Each kind is one line below. Only `check` is trusted, and it imports nothing from `export`.
"""

from polypick.certificates.check import likelihood, lorentz, pickands, region, sign, simplex
from polypick.certificates.check.checker import Kind, register
from polypick.certificates.export import coq, latex

register(Kind("pickands", pickands.parse, latex=latex.pickands, coq=coq.pickands))
register(Kind("lorentz", lorentz.parse, latex=latex.lorentz))
register(Kind("nonnegative", sign.parse, latex=latex.sign))
register(Kind("likelihood", likelihood.parse))
register(Kind("simplex", simplex.parse))
register(Kind("region", region.parse))
