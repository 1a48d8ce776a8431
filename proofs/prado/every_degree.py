"""The symbolic Bernstein basis, shared with the proofs of Guillotte and Perron."""

# mypy does not know that the papers are installed inside polypick.proofs.
# mypy: disable-error-code="import-not-found, import-untyped"
from polypick.proofs.guillotte_perron.every_degree import TERMWISE, Formula, b, j, k, m, n, t
from polypick.proofs.guillotte_perron.section_2_basis import prove_derivative

__all__ = ["TERMWISE", "Formula", "b", "j", "k", "m", "n", "prove_derivative", "t"]
