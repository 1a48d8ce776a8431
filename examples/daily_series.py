"""Write simulated_daily.csv: sixty years of SIMULATED daily flows at two invented gauges.

Each day's storm has logistic dependence between the gauges. Storms are larger in winter, floods
recede over a few days, and the lower gauge's flows creep up by 0.5 m³/s a year. The upper gauge
is out of order from November 1987 to March 1988, and each loses a day here and there.
"""

from pathlib import Path

import numpy as np

import polypick as pp

rng = np.random.default_rng(1)
days = np.arange("1960-10-01", "2020-10-01", dtype="datetime64[D]")
years = (days - days[0]).astype(float)[:, None] / 365.25

storms = -np.log1p(-pp.families.Logistic(0.6).copula.rvs(len(days), rng=rng))
winter = 1 + 0.4 * np.cos(2 * np.pi * (years - 0.3))
flows = [8, 12] * winter * storms
for day in range(1, len(days)):
    flows[day] = np.maximum(flows[day], 0.6 * flows[day - 1])
flows += [10, 25] + [0, 0.5] * years

flows[rng.random(flows.shape) < 0.005] = np.nan
flows[(days >= np.datetime64("1987-11-01")) & (days < np.datetime64("1988-04-01")), 0] = np.nan

lines = ["# Simulated by daily_series.py; these are not observations", "date,upper,lower"]
lines += [f"{day},{upper:.2f},{lower:.2f}" for day, (upper, lower) in zip(days, flows, strict=True)]
Path("simulated_daily.csv").write_text("\n".join(lines).replace("nan", "") + "\n", encoding="utf-8")
print(f"Wrote {len(days):,} simulated days to simulated_daily.csv")
