"""Which node each row of an array is about, and the order that rows come back in."""

import itertools
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ._errors import InputError, warn
from ._values import Array, texts_of


@dataclass(frozen=True)
class Order:
    """The caller's order of the nodes: a graph object's, that of a frame's rows, or that of their numbers."""

    nodes: Array
    source: Literal["graph", "frame", "numbers"]

    def is_followed_by(self, rows: int, name: str) -> bool:
        """Whether an array's rows are these nodes, or else numbered. It warns where the other reading is likely too."""
        if self.source == "numbers":
            return False
        if rows != len(self.nodes):
            fault = f"{name} has {rows:,} rows, and the {self.source} {len(self.nodes):,} nodes"
            if self.source == "graph" or self.nodes.dtype.kind not in "iu":
                raise InputError(fault)
            warn(f"{fault}, so the rows are taken for the nodes in the order of their numbers")
            return False
        is_shuffled = self.nodes.dtype.kind in "iu" and (self.nodes[1:] < self.nodes[:-1]).any()
        if is_shuffled and (self.source == "graph" or is_range(self.nodes)):
            warn(
                f"the rows of {name} follow the {self.source}'s own order of nodes, which starts "
                f"{', '.join(map(str, self.nodes[:3]))}, and not their numbers (to leave no doubt, give a Series or a "
                "frame with the nodes as its index)"
            )
        return True

    def arranged(self, stored: Array) -> Array:
        """A store's nodes in this order. Any others come last, by their numbers if they are numbers."""
        if stored.dtype.kind in "iu" and self.nodes.dtype.kind in "iu":
            own = np.ma.getdata(self.nodes).astype(stored.dtype)
            own = own[np.isin(own, stored)]
            return np.concatenate([own, np.sort(stored[~np.isin(stored, own)])])
        place = dict(zip(texts_of(self.nodes), itertools.count()))
        places = np.fromiter(map(place.get, texts_of(stored), itertools.repeat(len(self.nodes))), np.int64)
        return stored[np.argsort(places, kind="stable")]

    def count_others(self, stored: Array) -> int:
        """How many of a store's nodes are none of these."""
        if stored.dtype.kind in "iu" and self.nodes.dtype.kind in "iu":
            return int(np.count_nonzero(~np.isin(stored, self.nodes)))
        return len(set(texts_of(stored)).difference(texts_of(self.nodes)))


@dataclass(frozen=True)
class Rows:
    """A frame of pandas whose nodes are in a column. Its index is shared by whatever is taken from it."""

    index: Any
    nodes: Array

    def nodes_at(self, index: Any) -> Array | None:
        """Those of the rows that an index names, if it names only rows of the frame."""
        if index.is_(self.index):
            return self.nodes
        if index.names != self.index.names or not self.index.is_unique:
            return None
        places = self.index.get_indexer(index)
        return self.nodes[places] if len(places) > 0 and places.min() >= 0 else None


def numbered(count: int, first: int = 0) -> Order:
    return Order(np.arange(first, first + count), "numbers")


def is_range(nodes: Array) -> bool:
    """Whether some distinct nodes are whole numbers with no gap, in any order."""
    return nodes.dtype.kind in "iu" and len(nodes) > 0 and int(nodes.max()) - int(nodes.min()) == len(nodes) - 1


def warn_of_nodes_without_rows(name: str, rows: Order, others: int) -> None:
    if others > 0 and len(rows.nodes) > 0:
        warn(
            f"the rows of {name} are taken for the nodes {rows.nodes[0]} to {rows.nodes[-1]}, and the graph has "
            f"{others:,} more (if its nodes count from another number, give first_id=; or give their ids)"
        )
