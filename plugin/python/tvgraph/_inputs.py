"""The inputs of one call. Each becomes a path for the core: that of a file, or of an Arrow stream."""

import contextlib
import ctypes
import importlib.util
import os
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import TracebackType
from typing import Any, Self

import numpy as np

from . import _arrow, _library
from ._errors import InputError, UsageError
from ._graphs import Graph, as_array, is_a, is_sparse, read_graph
from ._options import Options
from ._values import Array, Originals, objects, text_of


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _is_table(value: object) -> bool:
    if is_a(value, "polars", "Series") or is_a(value, "pyarrow", "ChunkedArray") or is_a(value, "pandas", "Series"):
        return False
    return hasattr(value, "__arrow_c_stream__") or is_a(value, "pandas", "DataFrame")


def _names_in(table: Any) -> list[Any]:
    return list(table.column_names if hasattr(table, "column_names") else getattr(table, "columns", ()))


def _with_bins_named(frame: Any) -> Any:
    """Arrow would make structs of the intervals that `pandas.cut` gives."""
    for place, dtype in enumerate(frame.dtypes):
        if is_a(getattr(dtype, "categories", None), "pandas", "IntervalIndex"):
            frame = frame.copy(deep=False)
            frame.isetitem(place, frame.iloc[:, place].cat.rename_categories(str))
    return frame


class Inputs:
    """It changes `options` to suit what it is given, and must last until the core has read that."""

    def __init__(self, options: Options, ids: Originals, classes: Originals, order: Array | None) -> None:
        self.options = options
        self.order = order  # the nodes that an array has a row for, unless they are 0, 1, 2, ...
        self._ids = ids
        self._classes = classes
        self._graph: Graph | None = None
        self._features: Any = None
        self._streams: list[_arrow.ArrayStream] = []
        self._cleanup = contextlib.ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._cleanup.close()
        for stream in self._streams:
            if stream.failure is not None:
                raise stream.failure from None

    def graph(self, graph: Any, features: Any, nodes: Any) -> list[str]:
        """The paths of the edges. Those of the features and of further nodes go into the options."""
        self.order = None
        several = isinstance(graph, list | tuple) and all(_is_path(each) or _is_table(each) for each in graph)
        if graph is None or several or _is_path(graph) or _is_table(graph):
            paths = [self._table(each, "graph") for each in (graph if several else [graph]) if each is not None]
        else:
            self._graph = read_graph(graph, self.options, self._ids)
            self.order = self._graph.nodes
            paths = [self._columns(self._graph.edges, "graph")] if self._graph.edges else []
            features = self._graph.features if features is None else features
            if self.order is not None and nodes is not None:
                raise UsageError("this graph lists its own nodes; add those of nodes= to it")
            nodes = self.order if nodes is None else nodes
        if nodes is not None:
            self.options["nodes"] = self.nodes(nodes)
        if features is not None:
            self._features = features
            self.options["features"] = self._read_features(features)
        return paths

    def tables(self, tables: Any) -> list[str]:
        if not isinstance(tables, Mapping):
            tables = tables if isinstance(tables, list | tuple) else [tables]
            tables = {f"table{i or ''}": table for i, table in enumerate(tables, len(tables) > 1)}
        for table in tables.values():
            if not _is_path(table) and not _is_table(table):
                raise UsageError(f"a {type(table).__name__} is no table; give a path or a data frame")
        return [self._table(table, str(name), index_has_ids=True) for name, table in tables.items()]

    def nodes(self, nodes: Any) -> str:
        if _is_path(nodes) or _is_table(nodes):
            return self._table(nodes, "nodes")
        return self._columns({"node": self._ids.column(nodes)}, "nodes")

    def ask_for(self, nodes: Any) -> None:
        several = isinstance(nodes, os.PathLike) or (hasattr(nodes, "__iter__") and not isinstance(nodes, str))
        if nodes is not None:
            self.options["node_list"] = self.nodes(nodes if several else [nodes])

    def labels(self, labels: Any, name: str) -> str:
        if isinstance(labels, str):
            values = self._graph.attribute(labels) if self._graph else None
            if values is not None:
                return self.labels(values, name)
            if _is_table(self._features) and labels in _names_in(self._features):
                return self._column_of_features(labels, name)
            if (self._graph or _is_table(self._features)) and not os.path.lexists(labels.split("/")[0] or "/"):
                raise InputError(f"{labels!r} is no file, no attribute of the nodes and no column of the features")
        if _is_path(labels):
            return os.fsdecode(labels)
        if _is_table(labels):
            if labels is self._features:
                raise UsageError(f"the features hold the labels too; name their column, as in {name}='verdict'")
            return self._table(labels, name)
        if isinstance(labels, set | frozenset):
            return self._columns({"node": self._ids.column(labels)}, name)
        if isinstance(labels, Mapping):
            return self._pairs(self._ids.column(labels.keys()), labels.values(), name)
        if is_a(labels, "pandas", "Series"):
            return self._pairs(self._ids.column(labels.index), labels, name)
        return self._labels_in_order(labels, name)

    def _labels_in_order(self, labels: Any, name: str) -> str:
        if is_sparse(labels) or (hasattr(labels, "shape") and len(labels.shape) == 2 and labels.shape[1] > 1):
            return self._indicators(labels.toarray() if is_sparse(labels) else as_array(labels), name)
        if is_a(labels, "polars", "Series") or is_a(labels, "pyarrow", "ChunkedArray"):
            labels = labels.to_list() if hasattr(labels, "to_list") else labels.to_pylist()
        if not hasattr(labels, "__len__"):
            raise UsageError(f"a {type(labels).__name__} holds no labels; give a path, a table, a dict or an array")
        values = as_array(labels).ravel() if hasattr(labels, "__array__") else labels
        nodes = self._nodes_for(len(values), name)
        if self._features is None:
            self.options.pop("first_id", None)  # it has done its work
        return self._pairs(nodes, values, name)

    def _indicators(self, matrix: Array, name: str) -> str:
        if self.options.get("task") != "multilabel" or not np.isin(np.ma.compressed(matrix), (0, 1)).all():
            raise InputError(
                f"{name} has the shape {matrix.shape}; give a label for each node, a dict or a table, or with "
                "task='multilabel' a column of 0 and 1 for each label"
            )
        rows, columns = np.nonzero(np.ma.filled(matrix, 0))
        return self._columns({"node": self._nodes_for(len(matrix), name)[rows], "label": columns}, name)

    def _pairs(self, nodes: Array, labels: Any, name: str) -> str:
        """With several labels a node, each list of them becomes rows."""
        if self.options.get("task") == "multilabel":
            values = objects(labels)
            lists = np.isin(
                objects(map(id, map(type, values))), list(map(id, (list, tuple, set, frozenset, np.ndarray)))
            )
            if lists.any():
                items, counts = self._classes.lists(values[lists])
                if not np.ma.getmaskarray(self._classes.column(values[~lists])).all():
                    raise InputError(f"{name} has lists for some nodes and single labels for others; give all a list")
                owners, bare = np.repeat(nodes[lists], counts), nodes[lists][counts == 0]
                if len(bare) > 0:  # they are known to have no label
                    texts = ["" if item is None else text_of(item) for item in items.tolist()]
                    owners, items = np.ma.concatenate([owners, bare]), objects(texts + ["[]"] * len(bare))
                return self._columns({"node": owners, "label": items}, name)
        categories = ["label"] if str(getattr(labels, "dtype", "")) == "category" else []
        return self._columns({"node": nodes, "label": self._classes.column(labels)}, name, categories)

    def _column_of_features(self, column: str, name: str) -> str:
        ignored = self.options.get("ignore_columns", [])
        self.options["ignore_columns"] = [*([ignored] if isinstance(ignored, str | int) else ignored), column]
        self.options["label_column"] = column
        if "feature_id" in self.options:
            self.options.setdefault("node_column", self.options["feature_id"])
        return self._table(self._features, name, index_has_ids=True)

    def _nodes_for(self, rows: int, name: str) -> Array:
        if self.order is None:
            return np.arange(rows) + int(self.options.get("first_id", 0))
        if rows != len(self.order):
            raise InputError(f"{name} has {rows:,} rows, and the graph {len(self.order):,} nodes")
        return self.order

    def _read_features(self, features: Any) -> str:
        names = [features] if isinstance(features, str) else features
        if self._graph and isinstance(names, list | tuple) and set(map(type, names)) == {str}:
            found = {name: self._graph.attribute(name) for name in names}
            if not isinstance(features, str) or found[features] is not None:
                return self._attributes(found)
        if _is_path(features) or _is_table(features):
            return self._table(features, "features", index_has_ids=True)
        if is_a(features, "torch", "Tensor") and "sparse" in str(features.layout):
            features = features.to_dense()
        matrix: Any = features if is_sparse(features) else as_array(features)
        if matrix.ndim not in (1, 2) or matrix.dtype.kind not in "biuf":
            raise InputError("features must be a path, a table, or a matrix of numbers with a row for each node")
        matrix = matrix.reshape(-1, 1) if matrix.ndim == 1 else matrix
        nodes = self._nodes_for(matrix.shape[0], "features")
        if self.order is not None and not np.array_equal(nodes, np.arange(len(nodes))):
            if is_sparse(matrix):
                raise InputError("sparse features need the nodes to be 0, 1, 2, ... in turn; relabel the graph")
            return self._columns({"node": nodes, "features": matrix.astype(np.float32, copy=False)}, "features")
        # The core reads NumPy's files at the speed of the disk.
        directory = tempfile.TemporaryDirectory(prefix="tvgraph-", dir=self.options.get("temp_dir"))
        path = Path(self._cleanup.enter_context(directory), "features.npz" if is_sparse(matrix) else "features.npy")
        if is_sparse(matrix):
            sys.modules["scipy.sparse"].save_npz(path, matrix.tocsr(), compressed=False)
        else:
            np.save(path, np.ma.filled(matrix.astype(float), np.nan) if np.ma.is_masked(matrix) else np.asarray(matrix))
        return str(path)

    def _attributes(self, found: dict[str, Any]) -> str:
        columns = {}
        for name, values in found.items():
            if values is None:
                raise InputError(f"no node has the attribute {name!r} that features= names")
            is_vector = values.ndim == 2 or isinstance(values[0], list | tuple | np.ndarray)
            columns[name] = np.array(values.tolist(), np.float32) if is_vector else Originals().column(values)
        self.options["feature_id"] = 1
        return self._columns({"node id": self._nodes_for(len(values), "features"), **columns}, "features")

    def _table(self, table: Any, name: str, index_has_ids: bool = False) -> str:
        if _is_path(table):
            return os.fsdecode(table)
        if is_a(table, "pandas", "DataFrame"):
            table = _with_bins_named(table)
            if any(table.index.names) and not set(table.index.names) & set(table.columns):
                table = table.reset_index()
            elif index_has_ids and table.index.dtype.kind not in "iu":
                table = table.rename_axis("node id").reset_index()
            elif not index_has_ids:
                table = table.reset_index(drop=True)
            if importlib.util.find_spec("pyarrow") is None or (table.dtypes == np.dtype(object)).any():
                return self._frame(table, name)
            table = table.rename(columns=str)
        capsule = table.__arrow_c_stream__()
        self._cleanup.callback(lambda *_: None, table)  # a DuckDB relation must outlast its stream
        return self._open(_arrow.address_in(capsule), name)

    def _frame(self, frame: Any, name: str) -> str:
        """pyarrow refuses a column of objects that mixes types, or has ones that it does not know."""
        if importlib.util.find_spec("pyarrow") is not None:
            with contextlib.suppress(TypeError, ValueError, NotImplementedError, OverflowError):
                capsule = frame.rename(columns=str).__arrow_c_stream__()
                return self._open(_arrow.address_in(capsule), name)
        columns, categories = {}, []
        if name == "features" and not is_a(frame.index, "pandas", "RangeIndex"):
            columns["__index_level_0__"] = self._ids.column(frame.index)
        for place, (title, values) in enumerate(frame.items()):
            holds_ids = name in ("graph", "nodes") or place == 0
            if values.dtype.kind in "Mm" and not holds_ids:
                times = values.to_numpy(f"{values.dtype.kind}8[us]")
                columns[str(title)] = np.ma.array(times, mask=np.isnat(times))
                continue
            if str(values.dtype) == "category":
                categories.append(str(title))
            columns[str(title)] = (self._ids if holds_ids else self._classes).column(values)
        return self._columns(columns, name, categories)

    def _columns(self, columns: Mapping[str, Array], name: str, categories: Sequence[str] = ()) -> str:
        self._streams.append(_arrow.ArrayStream(columns, categories))
        return self._open(ctypes.addressof(self._streams[-1].stream), name)

    def _open(self, stream: int, name: str) -> str:
        library, opened = _library.load(), ctypes.c_void_p()
        library.tvgraph_arrow_open(stream, name.encode(), ctypes.byref(opened))
        self._cleanup.callback(library.tvgraph_arrow_close, opened)
        return str(library.tvgraph_arrow_path(opened).decode())
