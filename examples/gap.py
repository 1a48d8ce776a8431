"""The gap between the submodel and the full model: Figure 1 of Guillotte and Perron (2016).

Writes gap.png in the current folder.
"""

import numpy as np
from matplotlib.figure import Figure

import polypick as pp

family = "1 - t(1-t)(1 - b t(1-t))"
print(pp.region(family, "b"))
print(pp.region(family, "b", submodel=4))
print("At b = 2:", pp.check("1 - t(1-t)(1 - 2t(1-t))"))

figure = Figure(figsize=(10, 4.2), layout="constrained")
t = np.linspace(0, 1, 201)
for ax, alpha in zip(figure.subplots(1, 2), ("1", "1/4"), strict=True):
    curves = {
        beta: pp.PolynomialPickands(f"1 - ({alpha}) t(1-t)(1 - ({beta}) t(1-t))")
        for beta in ("-1", "1/2", "2")
    }
    for beta, A in curves.items():
        pp.plot_pickands(A, ax=ax, label=f"β = {beta}")
    ax.fill_between(t, curves["1/2"](t), curves["2"](t), color="0.7", label="full model only")
    ax.set_title(f"α = {alpha}")
    ax.legend(loc="lower left")
figure.savefig("gap.png", dpi=150)
