"""A graph and its results on disk."""

import contextlib
import copy
import ctypes
import json
import logging
import os
import tempfile
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Self, overload

from . import _job, _library, _options
from ._errors import StoreError, UsageError, reading, warn
from ._features import read_features
from ._frames import is_frame, is_path
from ._inputs import Inputs, Recalled
from ._labels import read_labels
from ._order import warn_of_nodes_without_rows
from ._report import Report
from ._table import Table
from ._tables import is_dict_of_tables
from ._values import Array, text_of

FilePath = str | os.PathLike[str]
Summary = dict[str, Any]

_OPERATIONS = [
    "schema",
    "ingest",
    "learn",
    "query",
    "predict",
    "contributions",
    "explain",
    "suggest",
    "evaluate",
    "export",
    "report",
    "info",
    "check",
]
_PICKING = ("node_list", "class", "contradicted", "held_out", "model")  # with these, rows are not a result's in full


def _optional(text: FilePath | None) -> bytes | None:
    return None if text is None else _library.encode(text)


def _listed(paths: list[str]) -> tuple[Any, int]:
    return (ctypes.c_char_p * len(paths))(*map(_library.encode, paths)), len(paths)


def _shown(paths: list[str]) -> Any:
    array, count = _listed(paths)
    return ctypes.byref(_library.Shown(ctypes.cast(array, ctypes.c_void_p), count))


def _text(inputs: Inputs, node: Any) -> _library.Text:
    with reading("node"):
        encoded = _library.encode(text_of(inputs.asked([node])[0]))
    return _library.Text(encoded, len(encoded))


def _truth(inputs: Inputs, truth: Any) -> Any:
    return None if truth is None else ctypes.byref(_library.Truth(_library.encode(read_labels(inputs, truth, "truth"))))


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
        self._recalled = Recalled()
        self._has_ingested = False
        self._lock = threading.Lock()
        self._handle = ctypes.c_void_p()
        self.path = None if path is None else Path(path).absolute()
        self._library.tvgraph_store_open(_optional(self.path), ctypes.byref(self._handle))
        self._close = _library.on_drop(self, self._library.tvgraph_store_close, self._handle)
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
        with self._lock:
            if not self._close.alive:
                raise UsageError("the store is closed")
            inputs = Inputs(options, copy.copy(self._recalled))
            with contextlib.closing(inputs.streams):
                yield inputs

    def _call(self, inputs: Inputs, work: Callable[[], object]) -> Summary:
        shown = _job.someone_watches() if self._progress is None else self._progress
        try:
            _options.apply(self._handle, inputs.finish())
            _job.run(self._handle, work, shown)
            summary: Summary = json.loads(self._library.tvgraph_summary(self._handle))
            return summary
        finally:
            _options.clear(self._handle, inputs.options)

    def _rows(self, inputs: Inputs, open_rows: Callable[[Any], object], output: FilePath | None = None) -> Table:
        rows = ctypes.c_void_p()
        table = Table(rows, self._recalled.ids, self._recalled.classes)

        def work() -> None:
            open_rows(ctypes.byref(rows))
            if output is not None:
                self._library.tvgraph_rows_write(rows, _optional(output), None)
            elif {"node_list", "features", "schema"} & inputs.options.keys():
                table._nodes()  # an unknown node or a strange row shows only as the rows are read

        self._call(inputs, work)
        if unknown := self._library.tvgraph_rows_unknown_nodes(rows):
            warn(f"the graph lacks {unknown:,} of the nodes that were asked for")
        return table

    def _nodes(self, options: _options.Options) -> Array:
        """Those that a result has rows for. With no callbacks set, the core says nothing twice."""
        options = {name: options[name] for name in ("name", "memory", "temp_dir") if name in options}
        rows = ctypes.c_void_p()
        table = Table(rows, self._recalled.ids, self._recalled.classes)
        try:
            _options.apply(self._handle, options)
            self._library.tvgraph_query(self._handle, None, 0, ctypes.byref(rows))
            return table._nodes()
        finally:
            _options.clear(self._handle, options)

    def _ask_for(self, inputs: Inputs, nodes: Any, may_arrange: bool) -> None:
        """All the nodes come in the caller's own order, if there is one."""
        order, options = self._recalled.order, inputs.options
        picked = any(options.get(name, False) is not False for name in _PICKING)
        if nodes is None and order is not None and may_arrange and not picked:
            options["node_list"] = inputs.streams.columns({"node": order.arranged(self._nodes(options))}, "nodes")
        inputs.ask_for(nodes)

    def _has_graph(self) -> bool:
        return self._has_ingested if self.path is None else (self.path / "CURRENT").exists()

    def _read(self, inputs: Inputs, graph: Any, features: Any, known: Any = None) -> list[str]:
        """The paths of the edges. Those of the features and of a graph object's nodes go into the options."""
        if is_dict_of_tables(graph) and "schema" not in inputs.options:
            if not (inputs.extends and self._recalled.schema):
                inputs.options["schema"] = self._proposed(graph, inputs.options)
        elif inputs.extends and is_frame(features) and graph is None and len(self._recalled.keys) == 1:
            graph, features = dict.fromkeys(self._recalled.keys, features), None
        paths = inputs.read_graph(graph)
        if inputs.graph is not None and inputs.graph.nodes is not None:
            inputs.options["nodes"] = inputs.nodes(inputs.graph.nodes)
            features = inputs.graph.features if features is None else features
        if features is not None:
            if features is known and not is_path(known):
                raise UsageError("the features hold the labels too; name their column, as in known='verdict'")
            inputs.options["features"] = read_features(inputs, features, known)
        return paths

    def _proposed(self, tables: Any, options: _options.Options) -> Summary:
        if not all(is_frame(table) or is_path(table) for table in tables.values()):
            raise UsageError("a stream can be read only once, so these tables need schema=")
        proposed = schema(tables, **{name: options[name] for name in _options.names_for(["schema"]) & options.keys()})
        logging.getLogger("tvgraph").info("with no schema=, the tables are read as %s", json.dumps(proposed))
        return {"tables": {name: entry | {"types": None} for name, entry in proposed["tables"].items()}}

    def _read_to_store(self, inputs: Inputs, graph: Any, features: Any, nodes: Any, known: Any = None) -> list[str]:
        inputs.extends = bool(inputs.options.get("append")) and self._has_graph()
        paths = self._read(inputs, graph, features, known)
        if nodes is not None:
            if "nodes" in inputs.options:
                raise UsageError("this graph lists its own nodes; add those of nodes= to it")
            inputs.options["nodes"] = inputs.nodes(nodes)
        return paths

    def _stored(self, inputs: Inputs, ingest: Summary) -> None:
        self._recalled, self._has_ingested = inputs.recalled, True
        inputs.review(ingest)

    def _learned(self, inputs: Inputs, learn: Summary) -> None:
        self._recalled = inputs.recalled
        table = learn.get("table") if self._recalled.keys else None
        self._recalled.labelled = self._recalled.labelled | {inputs.options.get("name", "default"): table or None}
        self._check_rows(inputs, "known")

    def _check_rows(self, inputs: Inputs, name: str) -> None:
        """Warns if an array of labels was read by number, and the graph has other nodes."""
        if (rows := inputs.numbered.get(name)) is not None:
            warn_of_nodes_without_rows(name, rows, rows.count_others(self._nodes(inputs.options)))

    def ingest(self, graph: Any = None, *, features: Any = None, nodes: Any = None, **options: Any) -> Summary:
        """Reads a graph, features or both, of the kinds that `tvgraph.learn` takes. `append=True` adds to the store."""
        with self._inputs(options, "ingest") as inputs:
            paths = _listed(self._read_to_store(inputs, graph, features, nodes))
            summary = self._call(inputs, lambda: self._library.tvgraph_ingest_files(self._handle, *paths))
            self._stored(inputs, summary)
            return summary

    def schema(self, tables: Any, **options: Any) -> Summary:
        """As `tvgraph.schema`."""
        with self._inputs(options, "schema") as inputs:
            given = _shown(inputs.named_tables(tables))
            return self._call(inputs, lambda: self._library.tvgraph_schema(self._handle, given))

    def learn(self, known: Any, **options: Any) -> Summary:
        """Learns a label for every node, and keeps the result. After Ctrl-C, `resume=True` goes on."""
        with self._inputs(options, "learn") as inputs:
            path = _library.encode(read_labels(inputs, known, "known"))
            summary = self._call(inputs, lambda: self._library.tvgraph_learn_file(self._handle, path))
            self._learned(inputs, summary)
            return summary

    def run(self, graph: Any, known: Any, *, features: Any = None, nodes: Any = None, **options: Any) -> Summary:
        """Ingests and learns. `known` may then also name an attribute of the nodes, or a column of the features."""
        with self._inputs(options, "ingest", "learn") as inputs:
            edges = _listed(self._read_to_store(inputs, graph, features, nodes, known))
            labels = _listed([] if known is None else [read_labels(inputs, known, "known")])
            summary = self._call(inputs, lambda: self._library.tvgraph_run(self._handle, *edges, *labels))
            self._stored(inputs, summary["ingest"])
            self._learned(inputs, summary["learn"])
            return summary

    @overload
    def query(self, nodes: Any = None, *, output: None = None, **options: Any) -> Table: ...
    @overload
    def query(self, nodes: Any = None, *, output: FilePath, **options: Any) -> None: ...
    def query(self, nodes: Any = None, *, output: FilePath | None = None, **options: Any) -> Table | None:
        """The node, label, confidence and status of some nodes, or of all. With `output`, they go to that file.

        `nodes` is one id, several, a mask, a table of them, or a `pathlib.Path`. One that the graph lacks gets no
        row, and a warning.
        """
        with self._inputs(options, "query") as inputs:
            self._ask_for(inputs, nodes, may_arrange=output is None)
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
            inputs.extends = self._has_graph()
            paths = self._read(inputs, graph, features)
            listed = inputs.options.pop("nodes", None)  # by a graph that knows its nodes
            shows = bool(paths or listed or inputs.tables or {"features", "schema"} & inputs.options.keys())
            if nodes is None and graph is not None and not shows:
                nodes = []  # an empty batch
            self._ask_for(inputs, nodes, may_arrange=output is None and not shows)
            if listed is not None and nodes is None and "class" not in inputs.options:
                inputs.options["node_list"] = listed
            predict, shown = self._library.tvgraph_predict, _shown(paths)
            table = self._rows(inputs, lambda rows: predict(self._handle, None, 0, shown, rows), output)
            return table if output is None else None

    def contributions(self, node: Any = None, *, graph: Any = None, features: Any = None, **options: Any) -> Table:
        """Why the model gives a node its score: rows of part, value and contribution, the largest first.

        With no node, they are each part's importance over all nodes. The model sees `graph` and `features` as in
        `predict`.
        """
        with self._inputs(options, "contributions") as inputs:
            inputs.extends = self._has_graph()
            shown = _shown(self._read(inputs, graph, features))
            inputs.options.pop("nodes", None)
            text = None if node is None else ctypes.byref(_text(inputs, node))
            return self._rows(inputs, lambda rows: self._library.tvgraph_contributions(self._handle, text, shown, rows))

    def explain(self, node: Any, **options: Any) -> Table:
        """The node's row, then those of the neighbours that weigh most."""
        with self._inputs(options, "explain") as inputs:
            return self._rows(
                inputs, lambda rows: self._library.tvgraph_explain(self._handle, _text(inputs, node), rows)
            )

    def suggest(self, **options: Any) -> Table:
        """The `count` nodes most worth labelling next, the best first."""
        with self._inputs(options, "suggest") as inputs:
            return self._rows(inputs, lambda rows: self._library.tvgraph_suggest(self._handle, rows))

    def evaluate(self, truth: Any = None, *, nodes: Any = None, **options: Any) -> Summary:
        """Scores the result on the nodes that were not its seeds, or with no truth on the seeds that it held out.

        `nodes` narrows it to those, which are given as to `query`.
        """
        with self._inputs(options, "evaluate") as inputs:
            labels = _truth(inputs, truth)
            inputs.ask_for(nodes)
            summary = self._call(inputs, lambda: self._library.tvgraph_evaluate(self._handle, labels))
            self._check_rows(inputs, "truth")
            return summary

    def report(self, output: FilePath | None = None, *, truth: Any = None, **options: Any) -> Report:
        """One page of HTML, which a notebook shows. With `output`, it goes to that file too."""
        with self._inputs(options, "report") as inputs, tempfile.TemporaryDirectory() as directory:
            path = Path(directory, "report.html") if output is None else Path(output)
            labels = _truth(inputs, truth)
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

    @contextlib.contextmanager
    def _directory(self) -> Iterator[Path]:
        """Where the store is, while no job changes it."""
        with self._inputs({}, "info"):
            path = Path(os.fsdecode(self._library.tvgraph_store_path(self._handle)))
            if not (path / "TVGRAPH").is_file():
                raise StoreError(f"{path}: the store is gone")
            yield path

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
