"""One sample, both models, 50 digits, and each global maximum proved and rechecked.

Writes submodel-proof.json and full-proof.json in the current folder.
"""

import polypick as pp

# Model (6.5) of Guillotte and Perron (2016): in the full model of degree 4, not in the submodel.
truth = pp.PolynomialPickands.from_h([2, "-1/3", "1/5"])
sample = truth.copula.rvs(100, rng=1)

fits = {}
for model in ("submodel", "full"):
    fits[model] = pp.fit(sample, 7, model=model, margins="uniform", digits=50, prove_global=True)
    fits[model].certificate().save(f"{model}-proof.json")
    print(fits[model])
    print(pp.recheck(f"{model}-proof.json", data=sample), end="\n\n")

gain = fits["full"].global_bound.lower - fits["submodel"].global_bound.upper
print(f"Proved: the full model's maximum exceeds the submodel's by at least {gain}.")
