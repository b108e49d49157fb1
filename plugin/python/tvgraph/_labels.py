"""Labels, and lists of known cases."""

import datetime
import itertools
import logging
import os
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._errors import InputError, UsageError, reading, warn
from ._frames import (
    as_ids,
    column_of,
    flattened,
    has_named_index,
    is_frame,
    is_pandas,
    is_path,
    is_series,
    is_table,
    name_of,
    names_in,
    with_column,
)
from ._inputs import Inputs
from ._options import listed
from ._order import Order, is_range
from ._values import Array, Originals, as_array, is_sparse, objects, text_of, texts_of

_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ].*)?")
_FEWEST_CASES = 5  # that values which all differ are taken for, where the graph cannot be looked at


def read_labels(inputs: Inputs, labels: Any, name: str) -> str:
    with reading(name):
        return _Reader(inputs, name).read(labels)


def _are_dates(values: Any) -> bool:
    if str(getattr(values, "dtype", "")) == "category":
        return False
    values = values.dropna() if is_series(values) else values
    plain = (each.as_py() if hasattr(each, "as_py") else each for each in values)
    some = list(itertools.islice((each for each in plain if each is not None), 20))
    return len(some) > 0 and all(
        isinstance(each, datetime.date | np.datetime64) or (isinstance(each, str) and _DATE.fullmatch(each))
        for each in some
    )


class _Reader:
    def __init__(self, inputs: Inputs, name: str) -> None:
        self._inputs = inputs
        self._options = inputs.options
        self._name = name
        self._ids, self._classes = inputs.recalled.ids, inputs.recalled.classes
        self._keys = inputs.recalled.keys
        self._table: str | None = None  # of linked ones, that the labels are of
        self._may_be_cases = name == "known" and self._options.get("task", "auto") == "auto"

    def read(self, labels: Any) -> str:
        if isinstance(labels, str) and (path := self._named(labels)) is not None:
            return path
        if is_path(labels):
            return os.fsdecode(labels)
        if is_table(labels):
            return self._from_table(labels)
        if isinstance(labels, set | frozenset):
            return self._cases(self._ids.column(labels))
        if isinstance(labels, Mapping):
            if len(labels) == 1 and (table := next(iter(labels))) in self._keys:
                self._table = table
                return self.read(labels[table])
            return self._pairs(self._ids.column(labels.keys()), labels.values())
        if is_series(labels):
            return self._from_series(labels)
        if isinstance(labels, Iterator):
            return self._from_array(list(labels))
        if not hasattr(labels, "__len__"):
            raise UsageError(f"a {type(labels).__name__} holds no labels; give a path, a table, a dict or an array")
        return self._from_array(labels)

    def _named(self, name: str) -> str | None:
        """An attribute of the nodes, or a column of the features or of a linked table."""
        graph, tables, features = self._inputs.graph, self._inputs.tables, self._inputs.features
        if graph is not None and graph.nodes is not None and (values := graph.attribute(name)) is not None:
            return self._of_nodes(graph.nodes, values)
        if tables is not None and (found := tables.take_labels(name)) is not None:
            self._table, values = found
            return self._of_nodes(self._order_of_table(len(values)).nodes, values)
        if is_table(features) and name in names_in(features):
            self._options["ignore_columns"] = [*listed(self._options.get("ignore_columns", []), split=True), name]
            nodes = self._inputs.feature_rows
            if self._may_be_cases and nodes is not None and _are_dates(column_of(features, name)):
                return self._dated_cases(nodes, column_of(features, name), None)
            self._options["label_column"] = name
            if "feature_id" in self._options:
                self._options.setdefault("node_column", self._options["feature_id"])
            return self._inputs.streams.table(features, self._name)
        if (graph or tables or is_table(features)) and not os.path.lexists(name.split("/")[0] or "/"):
            raise InputError(f"{name!r} is no file, no attribute of the nodes and no column of the features")
        return None

    def _from_table(self, table: Any) -> str:
        is_told = bool({"node_column", "label_column", "time_column", "first_id"} & self._options.keys())
        if is_pandas(table) and len(table.columns) == 1 and not is_told:
            values = table.iloc[:, 0]
            is_list = not has_named_index(table) and as_ids(values, Originals(), 0.75) is not None
            if not is_list or self._inputs.share_in_graph(self._ids.column(values)) == 0:
                return self._from_series(values)
        if is_pandas(table) and not {"node_column", "first_id"} & self._options.keys():
            if self._options.get("task") == "multilabel" and table.shape[1] > 1 and table.isin((0, 1)).all(axis=None):
                lists = [list(table.columns[row]) for row in table.to_numpy(bool)]
                return self._pairs(self._ids.column(table.index), lists, table.index.name)
            if self._has_ids_only_in_index(table):
                table = table.rename_axis("node")
        table = flattened(table)
        names = names_in(table)
        if is_frame(table) and len(names) == 2 and not is_told and self._may_be_cases:
            for ids, dates in (names, names[::-1]):
                if _are_dates(column_of(table, dates)) and not _are_dates(column_of(table, ids)):
                    return self._dated_cases(self._ids.column(column_of(table, ids)), column_of(table, dates), ids)
        if is_frame(table) and self._keys and not self._keys.keys() & set(names):
            keys = [each.get("key") for each in self._inputs.recalled.schema.values()]
            for name in [name for name in (self._options.get("node_column"), "node", *keys) if name in names][:1]:
                table = with_column(table, name, self._in_table(self._ids.column(column_of(table, name)), name))
                self._options["node_column"] = name
        return self._inputs.streams.table(table, self._name)

    def _has_ids_only_in_index(self, frame: Any) -> bool:
        if "label_column" not in self._options or has_named_index(frame) or frame.index.nlevels > 1:
            return False
        taken = [name_of(frame, self._options.get(option)) for option in ("label_column", "time_column")]
        others = (values for name, values in frame.items() if name not in taken)
        return all(as_ids(values.dropna(), Originals(), 0) is None for values in others)

    def _from_series(self, series: Any) -> str:
        if "time_column" in self._options and self._options["time_column"] in series.index.names:
            return self._from_table(series.to_frame("label"))
        if (cases := self._as_cases(series, has_index=True)) is not None:
            return self._cases(cases, series.name)
        index, rows = series.index, self._inputs.recalled.rows
        title = list(index.names) if index.nlevels > 1 else index.name
        if len(own := [table for table in rows if index.is_(rows[table].index)]) == 1 and self._table is None:
            self._table = own[0] or None
        beside = rows.get(self._table or (next(iter(rows)) if len(rows) == 1 else ""))
        return self._pairs(self._inputs.nodes_of_index(index, self._name, beside), series, title)

    def _from_array(self, labels: Any) -> str:
        if hasattr(labels, "shape") and len(labels.shape) == 2 and labels.shape[1] == 1 and not is_sparse(labels):
            labels = as_array(labels).ravel()
        if not is_sparse(labels) and len(getattr(labels, "shape", [0])) == 1:
            if (cases := self._as_cases(labels, has_index=False)) is not None:
                return self._cases(cases)
            if self._are_pairs(labels):
                owners, values = zip(*labels, strict=True)
                return self._pairs(self._ids.column(owners), values)
        rows, inputs = labels.shape[0] if hasattr(labels, "shape") else len(labels), self._inputs
        if self._keys:
            return self._of_nodes(self._order_of_table(rows).nodes, labels)
        nodes = inputs.nodes_for(rows, self._name)
        beside, has_first_id = inputs.feature_rows, "first_id" in self._options
        if beside is not None and len(beside) == rows and not np.array_equal(texts_of(beside), texts_of(nodes)):
            warn(f"the rows of {self._name} follow the graph's order of nodes, and those of the features have another")
        elif beside is None and is_table(inputs.features) and self._name in inputs.numbered and not has_first_id:
            warn(f"the rows of {self._name} are the nodes by number, whatever the order of the features' rows")
        if "features" not in self._options:
            self._options.pop("first_id", None)  # it has done its work
        return self._of_nodes(nodes, labels)

    def _are_pairs(self, labels: Any) -> bool:
        """Of a node and its label, as `dict.items()` gives; a label may be a tuple too, but then it recurs."""
        if self._options.get("task") == "multilabel" or not set(map(type, labels)) <= {tuple, list}:
            return False
        return set(map(len, labels)) == {2} and as_ids(objects(next(zip(*labels))), Originals(), 0.75) is not None

    def _as_cases(self, values: Any, has_index: bool) -> Array | None:
        """The values as ids, if they are nodes to rank by, which would else be as many classes."""
        if not self._may_be_cases or str(getattr(values, "dtype", "")) == "category" or _are_dates(values):
            return None
        if has_index and self._keys and self._tables_keyed_by(values.name):
            return as_ids(values, self._ids, 0)
        ids = as_ids(values if hasattr(values, "dtype") else objects(values), self._ids, 0.25)
        if ids is None:
            return None
        distinct = np.unique(ids) if ids.dtype != object else objects(set(ids))
        recurs = len(distinct) < 0.75 * len(ids)
        if (has_index or recurs) and is_range(distinct) and ids.min() in (0, 1):  # the numbers of classes
            return None
        order, nodes = self._inputs.recalled.order, self._inputs.graph_nodes
        if len(ids) == len(nodes or (() if order is None else order.nodes)):
            return None
        share = self._inputs.share_in_graph(ids)
        if recurs:
            if not has_index and len(distinct) >= _FEWEST_CASES and (share or 0) > 0.5:
                warn(f"the values of {self._name} are read as labels; if they are nodes to rank by, pass a set")
            return None
        if share is not None:
            return ids if share > 0.5 else None
        if len(ids) < _FEWEST_CASES or self._are_pairs(values):
            return None
        if not has_index:
            return ids
        warn(f"nearly every label of {self._name} is a class of its own; if they are nodes to rank by, pass a set")
        return None

    def _cases(self, nodes: Array, title: Any = None) -> str:
        return self._inputs.streams.columns({"node": self._in_table(nodes, title)}, self._name)

    def _dated_cases(self, nodes: Array, dates: Any, title: Any) -> str:
        """A node with no date is no case."""
        logging.getLogger("tvgraph").info(f"{self._name}: dates are no classes, so the nodes are cases to rank by")
        return self._cases(nodes[~np.ma.getmaskarray(Originals().column(dates))], title)

    def _of_nodes(self, nodes: Array, labels: Any) -> str:
        """A label for each of these nodes, or a row of 0 and 1."""
        if (rows := labels.shape[0] if hasattr(labels, "shape") else len(labels)) != len(nodes):
            raise InputError(f"{self._name} has {rows:,} rows, and the graph {len(nodes):,} nodes")
        if len(getattr(labels, "shape", [0])) == 1:
            return self._pairs(nodes, labels)
        matrix = labels.toarray() if is_sparse(labels) else as_array(labels)
        if self._options.get("task") != "multilabel" or not np.isin(np.ma.compressed(matrix), (0, 1)).all():
            raise InputError(
                f"{self._name} has the shape {matrix.shape}; give a label for each node, a dict or a table, or with "
                "task='multilabel' a column of 0 and 1 for each label"
            )
        owners, columns = np.nonzero(np.ma.filled(matrix, 0))
        return self._inputs.streams.columns({"node": self._in_table(nodes)[owners], "label": columns}, self._name)

    def _pairs(self, nodes: Array, labels: Any, title: Any = None) -> str:
        """`title` is the name that the nodes had."""
        if self._options.get("task") == "multilabel":
            values = objects(labels.to_pylist() if hasattr(labels, "to_pylist") else labels)
            lists = np.fromiter((isinstance(v, list | tuple | set | frozenset | np.ndarray) for v in values), bool)
            if lists.any():
                return self._lists(self._in_table(nodes, title), values, lists)
        column = self._classes.column(labels)
        present = ~np.ma.getmaskarray(column)
        categories = ["label"] if str(getattr(labels, "dtype", "")) == "category" else []
        if self._may_be_cases and not categories and _are_dates(np.ma.getdata(column)[present]):
            return self._dated_cases(nodes, column, title)
        columns = {"node": self._in_table(nodes, title), "label": column}
        return self._inputs.streams.columns(columns, self._name, categories)

    def _lists(self, nodes: Array, values: Array, lists: Array) -> str:
        """With several labels a node, each list of them becomes rows."""
        items, counts = self._classes.lists(values[lists])
        if not np.ma.getmaskarray(self._classes.column(values[~lists])).all():
            raise InputError(f"{self._name} has lists for some nodes and single labels for others; give all a list")
        owners, bare = np.repeat(nodes[lists], counts), nodes[lists][counts == 0]
        if len(bare) > 0:  # they are known to have no label
            texts = ["" if item is None else text_of(item) for item in items.tolist()]
            owners, items = np.ma.concatenate([owners, bare]), objects(texts + ["[]"] * len(bare))
        return self._inputs.streams.columns({"node": owners, "label": items}, self._name)

    # ---- Among linked tables

    def _in_table(self, ids: Array, title: Any = None) -> Array:
        """Plain keys as the nodes of their table."""
        if not self._keys or len(ids) == 0:
            return ids
        if self._table is None and self._inputs.has_tables(ids):
            return ids
        return self._inputs.in_table(ids, self._choose_table([title], self._tables_keyed_by(title)))

    def _tables_keyed_by(self, title: Any) -> list[str]:
        return [name for name in self._keys if listed(self._inputs.recalled.schema[name]["key"]) == listed(title)]

    def _order_of_table(self, rows: int) -> Order:
        as_long = [name for name, keys in self._keys.items() if keys is not None and len(keys) == rows]
        keys = self._keys[table := self._choose_table(as_long)]
        if keys is None:
            raise InputError(f"the rows of the table {table!r} are not at hand, so {self._name} needs their keys")
        return Order(keys, "frame")

    def _choose_table(self, *hints: list[Any]) -> str:
        """By the first hint that leaves one."""
        for names in ([self._table], *hints, list(self._keys)):
            if len(found := [name for name in self._keys if name in names]) == 1:
                self._table = found[0]
                return found[0]
        raise UsageError(f"which table is {self._name} of? Say so, as in {{{next(iter(self._keys))!r}: {self._name}}}")
