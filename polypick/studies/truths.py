"""The true models of a study: what the samples come from, and the A that they estimate."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from inspect import signature
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.errors import InputError
from polypick.models.families.registry import family_class
from polypick.models.files.multivariate import MULTIVARIATE_FAMILIES
from polypick.models.files.saving import load
from polypick.models.formula import FormulaPickands
from polypick.models.gpd import tails_of
from polypick.models.joint import JointModel
from polypick.models.multivariate import MultivariatePickands, SimplexPickands
from polypick.models.pickands import Pickands
from polypick.models.reading import as_model, is_typed
from polypick.models.trend import covariates_of
from polypick.studies.alternatives import ALTERNATIVES, Alternative
from polypick.studies.functions import find_family, find_function
from polypick.studies.keys import at_key, require_known


@dataclass(frozen=True)
class Truth:
    """A source of samples. A sampler of the user's may come without its Pickands function."""

    pickands: Pickands | MultivariatePickands | None
    sampler: Callable[[int, np.random.Generator], object] | JointModel | None = None

    @property
    def dim(self) -> int:
        """The number of variables of A, or 2 if there is no A."""
        return self.pickands.dim if isinstance(self.pickands, MultivariatePickands) else 2

    @property
    def has_units(self) -> bool:
        """Whether the samples are in the units of some data, and not uniform."""
        return isinstance(self.sampler, JointModel)

    def draw(self, n: int, rng: np.random.Generator, step: float = 0) -> Floats:
        """Return n rows, rounded to `step` in their units or else on the Gumbel scale."""
        rows: Floats
        if not isinstance(self.sampler, JointModel | None):
            rows = np.array(self.sampler(n, rng), dtype=np.float64)
            if rows.ndim != 2 or len(rows) != n or (self.pickands and rows.shape[1] != self.dim):
                raise InputError(f"the sampler returned shape {rows.shape}, not ({n}, {self.dim})")
        else:
            law: Any = self.sampler or getattr(self.pickands, "copula", self.pickands)
            rows = law.rvs(n, rng=rng)
        if not step:
            return rows
        if self.has_units:
            return np.round(rows / step) * step
        if not ((rows > 0) & (rows < 1)).all():
            raise InputError("rounding needs a sampler with uniform margins, inside (0, 1)")
        return np.exp(-np.exp(np.round(np.log(-np.log(rows)) / step) * step))


def read_truth(entry: object, folder: Path) -> Truth:
    """Return the true model of an entry of ``models``. Files are looked for in `folder`."""
    if isinstance(entry, Truth):
        return entry
    if isinstance(entry, Mapping):
        return _read_table(dict(entry), folder)
    if isinstance(entry, PathLike) or (isinstance(entry, str) and entry.endswith(".json")):
        entry = load(folder / entry)
    elif isinstance(entry, str):
        entry = _read_text(entry)
    if isinstance(entry, JointModel):
        # Thresholds would tie most of a sample's values, and a trend has no one distribution.
        is_whole = not (tails_of(entry.margins) or covariates_of(entry.margins))
        return Truth(entry.pickands, entry if is_whole else None)
    if isinstance(entry, Pickands | MultivariatePickands):
        return Truth(entry)
    if callable(entry):
        return Truth(None, entry)
    raise InputError(
        f"give a formula, a family, a .json file, a table or a sampler, not {entry!r:.40}"
    )


def _read_text(text: str) -> Pickands | MultivariatePickands:
    if re.search(r"w\d", text):
        return SimplexPickands(text)
    if (name := text.partition("(")[0].strip().lower()) in ALTERNATIVES and name != "t":
        raise InputError(f'write this copula as {{family = "{name}", tau = 0.5}}')
    return as_model(text)


def _read_table(keys: dict[str, Any], folder: Path) -> Truth:
    if "sampler" in keys:
        require_known(keys, ("sampler", "truth"))
        with at_key("sampler"):
            sampler = find_function(keys["sampler"], folder)
        with at_key("truth"):
            pickands = read_truth(keys["truth"], folder).pickands if "truth" in keys else None
        return Truth(pickands, sampler)
    if not isinstance(name := keys.pop("family", None), str):
        raise InputError('a table needs the key "family" or "sampler"')
    if ":" in name:
        with at_key("family"):
            own = find_family(name, folder)
        try:
            return Truth(own(**keys))
        except (TypeError, AttributeError) as error:
            raise InputError(f"cannot make a member of {name}: {error}") from error
    if is_typed(name):
        return Truth(FormulaPickands(name, **keys))
    if name in ALTERNATIVES:
        require_known(keys, ("tau", "nu") if name == "t" else ("tau",))
        keys.setdefault("tau", None)
        return Truth(None, Alternative(name, **keys))
    if "dim" not in keys:
        return Truth(family_class(name)(**keys))
    require_known([name], MULTIVARIATE_FAMILIES, "family in d dimensions")
    family = MULTIVARIATE_FAMILIES[name]
    needed = signature(family).parameters
    require_known(keys, dict.fromkeys([*needed, "dim"]))
    if missing := [key for key in needed if key not in keys]:
        raise InputError(f"{name} needs the key {missing[0]}")
    model = family(**{key: keys[key] for key in needed})
    if model.dim != keys["dim"]:
        raise InputError(f"dim is {keys['dim']!r:.40}, but the model has {model.dim} variables")
    return Truth(model)
