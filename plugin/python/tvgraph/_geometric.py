"""PyTorch Geometric's `Data` as a graph, and its `HeteroData` as linked tables."""

from typing import Any

import numpy as np

from ._errors import InputError, UsageError, warn
from ._graphs import EdgeReader, Graph, entries_of
from ._options import Options, listed
from ._tables import Columns, Tables
from ._values import Array, as_array


def _column(values: Any) -> Array:
    array = as_array(values)
    return array.reshape(len(array)) if array.shape[1:] == (1,) else array


def _of_nodes(storage: Any, name: str) -> Array | None:
    """Of `y`, only the nodes of `train_mask` count."""
    if name not in storage:
        return None
    values = _column(storage[name])
    if name != "y" or "train_mask" not in storage:
        return values
    train = _column(storage["train_mask"])
    if train.ndim != 1:
        raise InputError("train_mask has several splits; pass numpy.ma.array(y, mask=~train_mask[:, split])")
    if train.dtype != bool and (len(train) != len(values) or train.max() > 1):
        train = np.isin(np.arange(len(values)), train)
    if len(train) != len(values):
        raise InputError(f"y has {len(values):,} rows, and train_mask {len(train):,}")
    return np.ma.array(values, mask=np.broadcast_to(~train.astype(bool), values.T.shape).T)


def _edges(storage: Any, counts: tuple[int, int]) -> tuple[Any, dict[str, Array]]:
    """The sources and the targets, or None; and a matrix's values under the name that they had beside edge_index."""
    own = {}
    if "edge_index" in storage:
        ends = as_array(storage["edge_index"])
    elif "adj_t" in storage or "adj" in storage:
        rows, columns, values = entries_of(storage["adj_t" if "adj_t" in storage else "adj"])
        ends = np.array([columns, rows] if "adj_t" in storage else [rows, columns])
        if (values != 1).any():
            own["edge_weight" if values.ndim == 1 and values.min() >= 0 else "edge_attr"] = _column(values)
    else:
        return None, {}
    if ends.ndim != 2 or len(ends) != 2:
        raise InputError(f"edge_index has the shape {ends.shape}, where it needs a row of sources and one of targets")
    for end, count in zip(ends, counts, strict=True):
        if len(end) > 0 and not 0 <= end.min() <= end.max() < count:
            raise InputError(f"the edges have nodes from {end.min()} to {end.max()}, and there are {count:,} nodes")
    return ends, own


def from_data(data: Any, reader: EdgeReader) -> Graph:
    count = data.num_nodes or 0
    graph = Graph({}, np.arange(count), lambda name: _of_nodes(data, name), data.x)
    ends, own = _edges(data, (count, count))
    if ends is None:
        return graph

    def attribute(name: str) -> Array | None:
        name = weight if name == "weight" and "weight" not in options else name
        return _column(data[name]) if name in data else own.get(name)

    options, weight = reader.options, "edge_weight"
    reader.recall(attribute)
    extra = attribute("edge_attr")
    if extra is not None and "edge_attr" not in (options.get("weight"), options.get("edge_type")):
        is_settled = {"weight", "unweighted", "edge_columns"} & options.keys() or attribute(weight) is not None
        if extra.ndim == 1 and not is_settled and (extra > 0).all():
            weight = "edge_attr"
        else:
            options.setdefault("edge_columns", ["edge_attr"])
    if "edge_type" in data:
        options.setdefault("edge_type", "edge_type")
    graph.edges = reader.columns(ends, attribute)
    return graph


def _numbers(values: Any) -> Array:
    return _column(values).astype(np.float32, copy=False)


def _only_reverses(one: Columns, other: Columns) -> bool:
    """As what `ToUndirected` adds. A link is followed both ways without it."""
    if len(one["source"]) != len(other["source"]) or not one.keys() <= other.keys():
        return False
    other = Columns(other, source=other["target"], target=other["source"])
    ours, theirs = (np.lexsort((each["source"], each["target"])) for each in (one, other))
    return all(np.array_equal(one[name][ours], other[name][theirs], equal_nan=True) for name in one)


def _edge_attributes(data: Any, options: Options, recalled: Options) -> tuple[list[str], list[str]]:
    """The names of the edges' columns, and those that their time may have."""
    for option in {"edge_columns", "edge_time"} & options.keys():
        recalled[option] = listed(options.pop(option), split=True)
        for name in recalled[option]:
            if not any(name in storage for storage in data.edge_stores):
                raise InputError(f"no edge has the attribute {name!r} that {option}= names")
    return recalled.get("edge_columns", ["edge_weight", "edge_attr"]), recalled.get("edge_time", ["time", "edge_time"])


def from_hetero_data(data: Any, options: Options, recalled: Options) -> Tables:
    """A table with a key for each type of node, and one of two links for each type of edge."""
    if "schema" in options:
        raise UsageError("a HeteroData is its own schema; leave out schema=")
    tables = Tables({}, {}, lambda table, name: _of_nodes(data[table], name))
    attributes, times = _edge_attributes(data, options, recalled)
    counts = {name: storage.num_nodes for name, storage in data.node_items()}
    for name, storage in data.node_items():
        if counts[name] is None:
            raise InputError(f"the nodes of the type {name!r} have no x and no num_nodes")
        tables.rows[name] = Columns(id=np.arange(counts[name]))
        tables.schema[name] = {"key": "id"}
        if "x" in storage:
            tables.rows[name]["x"] = _numbers(storage["x"])
        if "time" in storage:
            tables.rows[name]["time"] = _column(storage["time"])
    for (source, relation, target), storage in data.edge_items():
        ends, own = _edges(storage, (counts.get(source, 2**31), counts.get(target, 2**31)))
        if ends is None:
            warn(f"the edges of the type {(source, relation, target)} have no edge_index, and are left out")
            continue
        own |= {title: storage[title] for title in attributes if title in storage}
        columns = Columns(source=ends[0], target=ends[1])
        columns |= {title: _numbers(values) for title, values in own.items() if title in attributes}
        for title in [each for each in times if each in storage][:1]:
            columns["time"] = _column(storage[title])
        opposite = {"source": target, "target": source}
        others = (tables.rows[name] for name, entry in tables.schema.items() if entry.get("links") == opposite)
        if any(_only_reverses(columns, other) for other in others):
            continue
        name = f"{source}__{relation}__{target}"
        tables.rows[name] = columns
        tables.schema[name] = {"links": {"source": source, "target": target}}
    for name, columns in tables.rows.items():
        tables.schema[name]["time"] = "time" if "time" in columns else None
        # Whole numbers would else be taken for tags.
        tables.schema[name]["types"] = {title: "vector" for title, column in columns.items() if column.ndim == 2}
    return tables
