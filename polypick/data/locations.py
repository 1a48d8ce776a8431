"""The distances between the places that a table's columns were measured at."""

from collections.abc import Sequence

import numpy as np

from polypick.arrays import Floats
from polypick.data.files.decoding import Source
from polypick.data.files.spelling import NumberReader
from polypick.data.files.tables import read_grid
from polypick.data.tables.columns import joined, label
from polypick.data.tables.table import join_columns
from polypick.errors import InputError

_EARTH_RADIUS_KM = 6371.0088
_LONGITUDES, _LATITUDES = ("lon", "long", "lng", "longitude"), ("lat", "latitude")


def read_distances(source: Source, names: Sequence[str]) -> Floats:
    """Return the matrix of distances between named places.

    Parameters
    ----------
    source : str, path or binary stream
        A table with a row for each place, and its name in the first column. Columns lon and lat, in
        degrees, give kilometres along the globe; columns x and y give distances in their own unit.
    names : sequence of str
        The places, in the order of the matrix.

    Returns
    -------
    numpy.ndarray

    Examples
    --------
    >>> import io
    >>> import polypick as pp
    >>> pp.read_distances(io.BytesIO(b"site,x,y\\nb,3,4\\nc,9,9\\na,0,0\\n"), ["a", "b"]).tolist()
    [[0.0, 5.0], [5.0, 0.0]]
    """
    grid, delimiter = read_grid(source, None)
    headings = [name.strip().casefold() for name in grid.names]
    for choices in ((_LONGITUDES, _LATITUDES), (("x",), ("y",))):
        found = [j for each in choices for j, name in enumerate(headings) if name in each]
        if len(found) == 2:
            break
    else:
        raise InputError(
            "the table of places needs their names in its first column, then columns lon and lat, "
            f"or x and y; its columns are {joined(grid.names)}"
        )
    places = [cell.strip() for cell in grid.columns[0].split("\n")]
    for name in names:
        if places.count(name) != 1:
            raise InputError(
                f"the table of places must have {label(name)} once in its first column, and has it "
                f"{places.count(name)} times"
            )
    reader = NumberReader(grid.columns, None, semicolons=delimiter == ";")
    table = join_columns([reader.column(j, grid.names[j]) for j in found], grid.rows)
    rows = [places.index(name) for name in names]
    for i, j in np.argwhere(np.isnan(table.values[rows]))[:1]:
        raise InputError(f"in the table of places, {table.locate(rows[i], j)} is missing")
    x, y = table.values[rows].T
    if choices[0] != _LONGITUDES:
        return np.hypot(x - x[:, None], y - y[:, None])
    if (np.abs(y) > 90).any():
        raise InputError("a latitude lies beyond 90 degrees; name projected coordinates x and y")
    return _great_circles(np.radians(x), np.radians(y))


def _great_circles(lon: Floats, lat: Floats) -> Floats:
    across = np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon - lon[:, None]) / 2) ** 2
    haversine = np.sin((lat - lat[:, None]) / 2) ** 2 + across
    return 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
