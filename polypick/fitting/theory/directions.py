"""How the density depends on the parameters c and θ, in any kind of number."""

from polypick.errors import InputError
from polypick.models.density import directions as directions


def check_parameters(parameters: str) -> None:
    """Refuse an unknown choice of parameters."""
    if not isinstance(parameters, str) or parameters not in ("c", "theta"):
        raise InputError(f"parameters must be 'c' or 'theta', not {parameters!r:.40}")
