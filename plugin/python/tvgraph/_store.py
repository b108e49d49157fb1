"""A graph and its results on disk."""

import contextlib
import ctypes
import json
import os
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Self, overload

from . import _job, _library, _options
from ._errors import UsageError
from ._inputs import Inputs
from ._report import Report
from ._table import Table
from ._values import Array, Originals, text_of

FilePath = str | os.PathLike[str]
Summary = dict[str, Any]

_OPERATIONS = [
    "schema",
    "ingest",
    "learn",
    "query",
    "predict",
    "explain",
    "suggest",
    "evaluate",
    "export",
    "report",
    "info",
    "check",
]


def _optional(text: FilePath | None) -> bytes | None:
    return None if text is None else _library.encode(text)


def _listed(paths: list[str]) -> tuple[Any, int]:
    return (ctypes.c_char_p * len(paths))(*map(_library.encode, paths)), len(paths)


class Store:
    """The store at `path`, which the command line can use too; with no path, a temporary one.

    Each method is the command of that name, and its keyword arguments are that command's flags: `no_features=True` for
    --no-features, `lambda_=0.1` for --lambda 0.1. Those given here, such as `memory="1G"`, hold for every call. Unless
    it gives rows, a method returns what the command prints under --json.

    `progress` says whether a long call shows how far it is; by default it does in a terminal or a notebook.
    """

    __module__ = "tvgraph"

    def __init__(self, path: FilePath | None = None, *, progress: bool | None = None, **options: Any) -> None:
        self._library = _library.load()
        self._defaults = _options.checked(options, *_OPERATIONS)
        self._progress = progress
        self._ids, self._classes = Originals(), Originals()
        self._order: Array | None = None
        self._lock = threading.Lock()
        self._handle = ctypes.c_void_p()
        self.path = None if path is None else Path(path).absolute()
        self._library.tvgraph_store_open(_optional(self.path), ctypes.byref(self._handle))
        self._close = weakref.finalize(self, self._library.tvgraph_store_close, self._handle)
        self._library.tvgraph_set_spelling(self._handle, _options.spell, None)
        with self._inputs({}, *_OPERATIONS) as inputs:
            self._call(inputs, lambda: None)  # so that a bad option fails here

    def close(self) -> None:
        """Rows that were asked for stay readable. A temporary store is removed along with the last of them."""
        with self._lock:
            self._close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"tvgraph.Store({'' if self.path is None else repr(str(self.path))})"

    @contextlib.contextmanager
    def _inputs(self, given: dict[str, Any], *operations: str) -> Iterator[Inputs]:
        heeded = _options.names_for(operations)
        options = {name: value for name, value in self._defaults.items() if name in heeded}
        options |= _options.checked(given, *operations)
        with self._lock, Inputs(options, self._ids, self._classes, self._order) as inputs:
            if not self._close.alive:
                raise UsageError("the store is closed")
            yield inputs

    def _call(self, inputs: Inputs, work: Callable[[], object]) -> Summary:
        shown = _job.someone_watches() if self._progress is None else self._progress
        try:
            _options.apply(self._handle, inputs.options)
            _job.run(self._handle, work, shown)
            summary: Summary = json.loads(self._library.tvgraph_summary(self._handle))
            return summary
        finally:
            _options.clear(self._handle, inputs.options)

    def _rows(self, inputs: Inputs, open_rows: Callable[[Any], object], output: FilePath | None = None) -> Table:
        rows = ctypes.c_void_p()
        table = Table(rows, self._ids, self._classes)

        def work() -> None:
            open_rows(ctypes.byref(rows))
            if output is not None:
                self._library.tvgraph_rows_write(rows, _optional(output), None)
            elif "node_list" in inputs.options:
                table.to_numpy()  # an unknown node shows only as the rows are read

        self._call(inputs, work)
        if unknown := self._library.tvgraph_rows_unknown_nodes(rows):
            _job.warn(f"the graph lacks {unknown:,} of the nodes that were asked for")
        return table

    def ingest(self, graph: Any = None, *, features: Any = None, nodes: Any = None, **options: Any) -> Summary:
        """Reads a graph, features or both, of the kinds that `tvgraph.learn` takes. `append=True` adds to the store."""
        with self._inputs(options, "ingest") as inputs:
            paths = _listed(inputs.graph(graph, features, nodes))
            summary = self._call(inputs, lambda: self._library.tvgraph_ingest_files(self._handle, *paths))
            self._order = inputs.order
            return summary

    def schema(self, tables: Any, **options: Any) -> Summary:
        """As `tvgraph.schema`."""
        with self._inputs(options, "schema") as inputs:
            paths, count = _listed(inputs.tables(tables))
            given = ctypes.byref(_library.Shown(ctypes.addressof(paths), count))
            return self._call(inputs, lambda: self._library.tvgraph_schema(self._handle, given))

    def learn(self, known: Any, **options: Any) -> Summary:
        """Learns a label for every node, and keeps the result. After Ctrl-C, `resume=True` goes on."""
        with self._inputs(options, "learn") as inputs:
            path = _library.encode(inputs.labels(known, "known"))
            return self._call(inputs, lambda: self._library.tvgraph_learn_file(self._handle, path))

    def run(self, graph: Any, known: Any, *, features: Any = None, nodes: Any = None, **options: Any) -> Summary:
        """Ingests and learns. `known` may then also name an attribute of the nodes, or a column of the features."""
        with self._inputs(options, "ingest", "learn") as inputs:
            edges = _listed(inputs.graph(graph, features, nodes))
            labels = _listed([] if known is None else [inputs.labels(known, "known")])
            summary = self._call(inputs, lambda: self._library.tvgraph_run(self._handle, *edges, *labels))
            self._order = inputs.order
            return summary

    @overload
    def query(self, nodes: Any = None, *, output: None = None, **options: Any) -> Table: ...
    @overload
    def query(self, nodes: Any = None, *, output: FilePath, **options: Any) -> None: ...
    def query(self, nodes: Any = None, *, output: FilePath | None = None, **options: Any) -> Table | None:
        """The node, label, confidence and status of some nodes, or of all. With `output`, they go to that file.

        `nodes` is one id, several, a table of them, or a `pathlib.Path`. One that the graph lacks gets no row, and a
        warning.
        """
        with self._inputs(options, "query") as inputs:
            inputs.ask_for(nodes)
            table = self._rows(inputs, lambda rows: self._library.tvgraph_query(self._handle, None, 0, rows), output)
            return table if output is None else None

    @overload
    def predict(self, nodes: Any = None, *, output: None = None, **options: Any) -> Table: ...
    @overload
    def predict(self, nodes: Any = None, *, output: FilePath, **options: Any) -> None: ...
    def predict(
        self,
        nodes: Any = None,
        *,
        graph: Any = None,
        features: Any = None,
        output: FilePath | None = None,
        **options: Any,
    ) -> Table | None:
        """As `query`, but from the model that `learn` kept, so that nodes which came later get a label too.

        The model sees `graph` and `features` as if they had been appended, and they are not stored. With either, the
        rows are by default those of the nodes that they bring. `model=` names an exported model to use instead.
        """
        with self._inputs(options, "predict") as inputs:
            paths, count = _listed(inputs.graph(graph, features, None))
            listed = inputs.options.pop("nodes", None)  # by a graph that knows its nodes
            if nodes is None and graph is not None and count == 0 and listed is None and features is None:
                nodes = []  # an empty batch
            inputs.ask_for(nodes)
            if listed is not None and nodes is None and "class" not in inputs.options:
                inputs.options["node_list"] = listed
            shown = ctypes.byref(_library.Shown(ctypes.addressof(paths), count))
            predict = self._library.tvgraph_predict
            table = self._rows(inputs, lambda rows: predict(self._handle, None, 0, shown, rows), output)
            return table if output is None else None

    def explain(self, node: Any, **options: Any) -> Table:
        """The node's row, then those of the neighbours that weigh most."""
        encoded = _library.encode(text_of(node))
        text = _library.Text(encoded, len(encoded))
        with self._inputs(options, "explain") as inputs:
            return self._rows(inputs, lambda rows: self._library.tvgraph_explain(self._handle, text, rows))

    def suggest(self, **options: Any) -> Table:
        """The `count` nodes most worth labelling next, the best first."""
        with self._inputs(options, "suggest") as inputs:
            return self._rows(inputs, lambda rows: self._library.tvgraph_suggest(self._handle, rows))

    def evaluate(self, truth: Any, **options: Any) -> Summary:
        """Scores the result on the nodes that were not its seeds."""
        with self._inputs(options, "evaluate") as inputs:
            labels = ctypes.byref(_library.Truth(_library.encode(inputs.labels(truth, "truth"))))
            return self._call(inputs, lambda: self._library.tvgraph_evaluate(self._handle, labels))

    def report(self, output: FilePath | None = None, *, truth: Any = None, **options: Any) -> Report:
        """One page of HTML, which a notebook shows. With `output`, it goes to that file too."""
        with self._inputs(options, "report") as inputs, tempfile.TemporaryDirectory() as directory:
            path = Path(directory, "report.html") if output is None else Path(output)
            named = None if truth is None else _library.Truth(_library.encode(inputs.labels(truth, "truth")))
            labels = None if named is None else ctypes.byref(named)
            self._call(inputs, lambda: self._library.tvgraph_report(self._handle, _optional(path), labels))
            return Report(path.read_text("utf-8"))

    def export(self, output: FilePath, *, format: str | None = None, **options: Any) -> Summary:
        """Writes the graph with its labels as "graphml", "dot", "tsv" or "csv", or the model as "model".

        By default the file's name tells the format.
        """
        with self._inputs(options, "export") as inputs:
            arguments = self._handle, _optional(output), _optional(format)
            return self._call(inputs, lambda: self._library.tvgraph_export(*arguments))

    def info(self, **options: Any) -> Summary:
        """The size of the graph, and the summaries of its results."""
        with self._inputs(options, "info") as inputs:
            return self._call(inputs, lambda: self._library.tvgraph_info(self._handle))

    def check(self, **options: Any) -> Summary:
        """Verifies every checksum and invariant. Raises StoreError on damage."""
        with self._inputs(options, "check") as inputs:
            return self._call(inputs, lambda: self._library.tvgraph_check(self._handle))

    def remove(self, name: str) -> Summary:
        """Drops the result and the checkpoint of that name."""
        with self._inputs({}, "remove") as inputs:
            return self._call(inputs, lambda: self._library.tvgraph_remove(self._handle, _library.encode(name)))


def schema(tables: Any, **options: Any) -> Summary:
    """How some tables would be read: each one's key or links, and the type of each other column.

    `tables` is a path or a table, a list of them, or a dict of them by name. The options are the flags of
    `tvgraph schema`, such as `column_type={"zip": "category"}` and `missing=[-999]`.
    """
    with Store() as store:
        return store.schema(tables, **options)
