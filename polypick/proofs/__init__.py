"""The papers' claims as checks, one package a paper, and the machinery that runs them."""

from pathlib import Path

# The papers' packages stand in ``proofs/`` at the top of a checkout; a wheel has them in here.
_checkout = Path(__file__).parents[2]
if not Path(__file__).with_name("guillotte_perron").is_dir():
    __path__.append(str(_checkout / "proofs"))
