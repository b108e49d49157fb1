"""What a job learned, for new rows."""

import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import _library
from ._errors import UsageError
from ._frames import INDEX, has_named_index, has_own_index, is_frame, is_path, is_series, is_table, with_column
from ._options import Options
from ._store import Store
from ._table import Table
from ._tables import is_dict_of_tables


def _is_graph_object(value: object) -> bool:
    return hasattr(value, "is_directed")


def _is_matrix(value: object) -> bool:
    return not is_table(value) and not is_series(value) and (getattr(value, "ndim", 0) > 0 or isinstance(value, list))


class Model:
    """It labels and explains rows that come later, as if they had been added to the graph that it learned from.

    A pickle holds that graph too, so the copy gives the same rows. `Store.export` writes the part that needs no graph.
    """

    __module__ = "tvgraph"

    def __init__(self, store: Store, features: Any, has_features: bool) -> None:
        self._store = store
        self._has_features = has_features
        is_named = isinstance(features, str) or (isinstance(features, list | tuple) and isinstance(features[0], str))
        self._attributes = features if is_named else None

    def predict(self, rows: Any = None, *, nodes: Any = None, **options: Any) -> Table:
        """The label of each node that `rows` brings, or of `nodes`. Nothing is stored.

        Args:
            rows: of the kind that was learned from: a dict of tables, which may lack some; a graph object; a table
                or a matrix of features; or edges, if there were no features. Rows that have no ids are new
                nodes, numbered after the graph's own.
            nodes: as for `Store.query`.
            **options: those of `Store.predict`, such as `graph=` for the new nodes' edges, `scores=True` or `at=`.
        """
        table: Table = self._store.predict(nodes, **self._shown(rows, options))
        vars(table)["_model"] = self  # whose files it reads
        return table

    def contributions(self, rows: Any = None, *, node: Any = None, **options: Any) -> Table:
        """Why a node gets its score, as `Store.contributions` gives it.

        The node may be left out where `rows`, which are as for `predict`, bring only one. A stored node may stand in
        place of the rows. With neither, it gives the importance of each part over all nodes.
        """
        if node is None and (isinstance(rows, str | tuple) or not (hasattr(rows, "__len__") or is_path(rows))):
            rows, node = None, rows
        if node is None and rows is not None:
            reading = {name: value for name, value in options.items() if name not in ("class_", "first")}
            nodes = self.predict(rows, **reading).to_numpy()["node"].tolist()
            if len(nodes) != 1:
                raise UsageError(f"the rows bring {len(nodes):,} nodes; say which to explain with node=")
            node = nodes[0]
        table = self._store.contributions(node, **self._shown(rows, options))
        vars(table)["_model"] = self
        return table

    def _shown(self, rows: Any, options: Options) -> Options:
        if rows is None:
            return options
        if _is_graph_object(rows):
            return {"graph": rows, "features": self._attributes} | options
        if is_dict_of_tables(rows) or (isinstance(rows, Mapping) and not rows):
            return {"graph": rows} | options
        if self._store._recalled.keys and (is_table(rows) or is_path(rows)):
            table = self._store.info()["results"][0]["table"]
            return {"graph": {table: rows}} | options
        if not self._has_features and "graph" not in options:
            return {"graph": rows} | options
        if _is_matrix(rows) and "first_id" not in options:
            return {"features": rows, "first_id": self._next_number()} | options
        has_no_ids = is_frame(rows) and self._store._recalled.feature_id == INDEX and not has_own_index(rows)
        if has_no_ids and not has_named_index(rows) and "feature_id" not in options:
            first = options.get("first_id", self._next_number())
            rows = with_column(rows, INDEX, np.arange(first, first + len(rows)))
            options = options | {"first_id": None}
        return {"features": rows} | options

    def _next_number(self) -> int:
        order = self._store._recalled.order
        has_numbers = order is not None and order.nodes.dtype.kind in "iu" and len(order.nodes) > 0
        last = int(order.nodes.max()) if order is not None and has_numbers else -1
        return max(last + 1, int(self._store.info()["nodes"]))

    def __repr__(self) -> str:
        return "<tvgraph.Model>"

    def __getstate__(self) -> dict[str, Any]:
        with self._store._directory() as directory:
            files = {path.name: path.read_bytes() for path in directory.iterdir() if path.is_file()}
        defaults = {name: value for name, value in self._store._defaults.items() if name != "temp_dir"}
        return vars(self) | {"_store": (files, defaults, self._store._recalled)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        files, defaults, recalled = state["_store"]
        directory = tempfile.mkdtemp(prefix="tvgraph-model-")
        _library.on_drop(self, shutil.rmtree, directory, True)
        for name, content in files.items():
            Path(directory, name).write_bytes(content)
        vars(self).update(state, _store=Store(directory, **defaults))
        self._store._recalled = recalled
