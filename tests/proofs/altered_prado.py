from sympy import log

ALTERED = {
    "BR-Basis": {"divisor": lambda n: n + 2},
    "BR-Deriv": {"first": (1, -1)},
    "BR-Thm-2.1.1": {"variance": lambda n, t: t * (1 - t) / n**2},
    "BR-Prop-2.1.1": {"second": (-1, 2, -1)},
    "BR-Prop-2.1.1-converse": {"a": (1, "7/8", "9/8", "7/8", 1)},
    "BR-QP": {"cost": lambda residual: residual**3},
    "BR-Constraints": {"row": lambda end, inner: (inner - end) / 2},
    "BR-Aplot": {"abscissa": lambda u, v: log(u) / log(u * v)},
    "BR-Aplot-ranks": {"divisor": lambda N: N},
    "BR-Degree": {"needed": 17},
    "BR-Tab-1": {"degree": 3},
    "BR-Tab-1-tau75": {"nearest": 5},
    "BR-Size": {"nulls": (("Clayton", 0.5),)},
}
