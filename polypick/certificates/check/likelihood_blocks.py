"""The blocks of a bound on a likelihood: the data, and a tree that cuts the model into pieces."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from polypick import limits
from polypick.certificates.check.fields import Field

_MARGINS = {
    "ranks": "pseudo-observations",
    "uniform": "uniform values",
    "frechet": "Fréchet values",
}


@dataclass(frozen=True, eq=False)
class Sample:
    """Pairs of exact values, each inside its margin."""

    margins: str
    rows: tuple[tuple[Fraction, ...], ...]

    @classmethod
    def parse(cls, block: Field) -> Sample:
        name, listed = block.keys("margins", "rows")
        margins, entries = name.choice(*_MARGINS), listed.items()
        limits.require_within(
            "the number of rows of a likelihood bound", len(entries), limits.GLOBAL_ROWS
        )
        rows = tuple(map(Field.numbers, entries))
        listed.require(bool(rows) and all(len(row) == 2 for row in rows), "pairs are expected")
        inside = all(x > 0 and (margins == "frechet" or x < 1) for row in rows for x in row)
        listed.require(inside, "a value is outside its margin")
        return cls(margins, rows)

    def __str__(self) -> str:
        return f"{len(self.rows):,} rows of {_MARGINS[self.margins]}"


@dataclass(frozen=True, eq=False)
class Cut:
    """A node that adds the face h(t) ≥ 0 for each of its points, and has a side for ±row."""

    step: str
    points: tuple[str, ...]
    row: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Leaf:
    """A piece: its last points, the matrix that chooses the tangents, and the faces' weights."""

    step: str
    points: tuple[str, ...]
    lifted: tuple[str, ...]
    weights: tuple[str, ...]
    basin: int | None = None


@dataclass(frozen=True, eq=False)
class Basin:
    """An ellipsoid about a local maximum, with the multipliers of the constraints active there."""

    step: str
    depth: str
    centre: tuple[str, ...]
    axes: tuple[str, ...]
    points: tuple[str, ...]
    weights: tuple[str, ...]
    bends: tuple[str, ...]

    @classmethod
    def parse(cls, block: Field) -> Basin:
        depth, *lists = block.keys("depth", "centre", "axes", "points", "weights", "bends")
        basin = cls(block.step, depth.decimal(), *map(Field.decimals, lists))
        limits.require_within("the number of faces", len(basin.points), 4 * limits.GLOBAL_DEGREE)
        return basin


@dataclass(frozen=True, eq=False)
class Cover:
    """Pieces that cover the model. Outside the basins, the likelihood is below `level`."""

    tree: tuple[Cut | Leaf, ...]
    basins: tuple[Basin, ...] = ()
    level: str | None = None
    """Without basins it is the claim's upper bound."""

    @classmethod
    def parse(cls, tree: Field, basins: Field | None = None, level: Field | None = None) -> Cover:
        if basins is None or level is None:
            return cls(_parse_tree(tree, 0))
        listed = basins.items(numbered=True)
        limits.require_within("the number of basins", len(listed), limits.GLOBAL_BASINS)
        return cls(_parse_tree(tree, len(listed)), tuple(map(Basin.parse, listed)), level.decimal())


def _parse_tree(tree: Field, basins: int) -> tuple[Cut | Leaf, ...]:
    """Return the nodes in preorder; each cut is followed by exactly two subtrees."""
    listed, open_sides = tree.items(numbered=True), 1
    limits.require_within("the number of nodes", len(listed), 2 * limits.GLOBAL_PIECES)
    nodes: list[Cut | Leaf] = []
    for node in listed:
        node.require(open_sides > 0, "the tree has ended before this node")
        keys = node.value if isinstance(node.value, dict) else {}
        if is_cut := "cut" in keys:
            nodes.append(Cut(node.step, *map(Field.decimals, node.keys("points", "cut"))))
        else:
            fields = node.keys("points", "lifted", "weights", *["basin"] * ("basin" in keys))
            points, lifted, weights = map(Field.decimals, fields[:3])
            basin = fields[3].whole() if fields[3:] else None
            node.require(basin is None or basin < basins, "there is no such basin")
            nodes.append(Leaf(node.step, points, lifted, weights, basin))
        open_sides += 1 if is_cut else -1
    tree.require(open_sides == 0, "a part of the model has no leaf")
    return tuple(nodes)
