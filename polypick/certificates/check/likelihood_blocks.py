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


def parse_tree(tree: Field) -> tuple[Cut | Leaf, ...]:
    """Return the nodes in preorder; each cut is followed by exactly two subtrees."""
    listed, open_sides = tree.items(numbered=True), 1
    limits.require_within("the number of nodes", len(listed), 2 * limits.GLOBAL_PIECES)
    nodes: list[Cut | Leaf] = []
    for node in listed:
        node.require(open_sides > 0, "the tree has ended before this node")
        is_cut = isinstance(node.value, dict) and "cut" in node.value
        fields = node.keys("points", *(["cut"] if is_cut else ["lifted", "weights"]))
        node.require(isinstance(fields[0].value, list), "a list is expected")
        nodes.append((Cut if is_cut else Leaf)(node.step, *map(Field.decimals, fields)))
        open_sides += 1 if is_cut else -1
    tree.require(open_sides == 0, "a part of the model has no leaf")
    return tuple(nodes)
