"""The inputs of one call, and its graph. `_features` and `_labels` read the rest."""

import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._errors import InputError, UsageError, reading, warn
from ._frames import column_of, flattened, has_own_index, is_frame, is_pandas, is_path, is_series, is_table, names_in
from ._geometric import from_data, from_hetero_data
from ._graphs import EdgeReader, Graph, is_adjacency_frame, read_graph
from ._options import Options, listed
from ._order import Order, Rows, numbered, warn_of_nodes_without_rows
from ._streams import Streams
from ._tables import Schema, Tables, as_json, is_dict_of_tables, joined, linked_to, nodes_of, read_schema
from ._values import Array, Originals, is_a, text_of, texts_of


@dataclass
class Recalled:
    """What only Python knows of a store's graph."""

    ids: Originals = field(default_factory=Originals)
    classes: Originals = field(default_factory=Originals)
    order: Order | None = None
    feature_id: Any = None  # the column that was chosen for the ids of a frame of features
    schema: Schema = field(default_factory=dict)
    keys: dict[str, Array | None] = field(default_factory=dict)  # as `Tables.keys`
    rows: dict[str, Rows] = field(default_factory=dict)  # of each keyed table, or under "" of the features
    labelled: dict[str, str | None] = field(default_factory=dict)  # the table of each result
    edge_options: Options = field(default_factory=dict)  # that named attributes of a graph object's edges


class Inputs:
    """It changes `options` and `recalled` to suit what it is given, and must last until the core has read that."""

    def __init__(self, options: Options, recalled: Recalled) -> None:
        self.options = options
        self.recalled = recalled
        self.streams = Streams(recalled.ids, recalled.classes)
        self.graph: Graph | None = None
        self.tables: Tables | None = None
        self.features: Any = None  # if they are a table
        self.feature_rows: Array | None = None  # its nodes, if it is a frame
        self.numbered: dict[str, Order] = {}  # the arrays whose rows were taken for the nodes of their numbers
        self.extends = False  # whether the rows add to a stored graph
        self._wants_no_weights = False
        self._edge_tables: list[Any] = []

    def read_graph(self, graph: Any) -> list[str]:
        """The paths of the edges. Linked tables have none, since they go into the option `schema`."""
        self.recalled.order, self.recalled.rows = None, {}
        if not self.extends:
            self.recalled.feature_id, self.recalled.schema, self.recalled.keys = None, {}, {}
        self.recalled.edge_options = dict(self.recalled.edge_options) if self.extends else {}
        self._wants_no_weights = self.options.get("weight", "") is None
        if self._wants_no_weights:
            del self.options["weight"]
        several = isinstance(graph, list | tuple) and all(is_path(each) or is_table(each) for each in graph)
        with reading("graph"):
            if is_a(graph, "torch_geometric.data", "HeteroData"):
                self._take_tables(from_hetero_data(graph, self.options, self.recalled.edge_options))
            elif is_dict_of_tables(graph):
                schema = read_schema(self.options["schema"]) if "schema" in self.options else self.recalled.schema
                self._take_tables(Tables.of(graph, schema, self.extends))
                self.recalled.schema = schema | self.recalled.schema
                for name, frame in graph.items():
                    if is_pandas(frame) and (keys := self.recalled.keys.get(name)) is not None:
                        self.recalled.rows[name] = Rows(frame.index, keys)
            elif graph is None or several or is_path(graph) or (is_table(graph) and not is_adjacency_frame(graph)):
                self._edge_tables = [flattened(each) for each in (graph if several else [graph]) if each is not None]
                if isinstance(self.options.get("schema"), Mapping):
                    self.options["schema"] = as_json(read_schema(self.options["schema"]))
                return [self.streams.table(each, "graph") for each in self._edge_tables]
            else:
                if self._wants_no_weights and hasattr(graph, "is_directed"):
                    self.options["unweighted"] = True
                return self._take_graph(graph)
        return []

    def _take_graph(self, graph: Any) -> list[str]:
        if not isinstance(graph, Graph):
            read = from_data if is_a(graph, "torch_geometric.data", "Data") else read_graph
            graph = read(graph, EdgeReader(self.options, self.recalled.ids, self.recalled.edge_options))
        self.graph = graph
        self.recalled.order = numbered(0) if graph.nodes is None else Order(graph.nodes, "graph")
        if not graph.edges:
            return []
        if graph.directed and len(graph.edges["source"]) > 0 and not (self.extends or self.options.get("undirected")):
            self.options.setdefault("directed", True)
        return [self.streams.columns(graph.edges, "graph")]

    def _take_tables(self, tables: Tables) -> None:
        self.tables, keys = tables, tables.keys()
        self.recalled.schema = self.recalled.schema | {name: dict(entry) for name, entry in tables.schema.items()}
        self.recalled.keys = dict.fromkeys(self.recalled.keys) | keys
        if nodes := [nodes_of(table, each) for table, each in keys.items() if each is not None]:
            self.recalled.order = Order(np.concatenate(nodes), "frame")

    def finish(self) -> Options:
        """The options, once every input has been read."""
        if self.tables is not None:
            self.options["schema"] = self.tables.json(self.streams)
        return self.options

    def review(self, ingest: Mapping[str, Any]) -> None:
        """Warns of what only the summary of an ingest shows."""
        if self.extends:
            return
        if (rows := self.numbered.get("features")) is not None:
            warn_of_nodes_without_rows("features", rows, ingest["nodes"] - len(rows.nodes))
        if ingest["weighted"] and self._wants_no_weights:
            warn("weight=None leaves the weights of these edges as they are; unweighted=True drops them")
        if ingest["zero_weights"] > ingest["edges"] and "weight" not in self.options:
            warn(
                f"{ingest['zero_weights']:,} edges weigh 0, and are dropped (if their third values are the keys of a "
                "multigraph, use unweighted=True)"
            )

    def named_tables(self, tables: Any) -> list[str]:
        if not isinstance(tables, Mapping):
            tables = tables if isinstance(tables, list | tuple) else [tables]
            tables = {f"table{i or ''}": table for i, table in enumerate(tables, len(tables) > 1)}
        paths = []
        for name, table in tables.items():
            if not is_path(table) and not is_table(table):
                raise UsageError(f"a {type(table).__name__} is no table; give a path or a data frame")
            with reading(str(name)):
                if has_own_index(table) and table.index.names == [None] and table.index.dtype.kind not in "iu":
                    table = table.rename_axis("index")
                paths.append(self.streams.table(flattened(table), str(name)))
        return paths

    def nodes(self, nodes: Any) -> str:
        with reading("nodes"):
            if is_path(nodes) or is_table(nodes):
                return self.streams.table(flattened(nodes), "nodes")
            return self.streams.columns({"node": self.recalled.ids.column(nodes)}, "nodes")

    def ask_for(self, nodes: Any) -> None:
        if nodes is None:
            return
        is_one = isinstance(nodes, str) or getattr(nodes, "ndim", None) == 0 or self.recalled.ids.has(nodes)
        if is_one or not (is_path(nodes) or is_table(nodes)):
            with reading("nodes"):
                nodes = self.asked([nodes] if is_one or not hasattr(nodes, "__iter__") else nodes)
        self.options["node_list"] = self.nodes(nodes)

    def asked(self, nodes: Any) -> Array:
        """The nodes that some ids, plain keys of the result's table, or a mask stand for."""
        ids = self.recalled.ids.column(nodes)
        table = self.recalled.labelled.get(self.options.get("name", "default"))
        if ids.dtype == bool and len(ids) > 2:  # two could be the nodes True and False
            ids = self._masked(nodes, len(ids), table)[np.ma.filled(ids, False)]
        return ids if table is None or len(ids) == 0 or self.has_tables(ids) else self.in_table(ids, table)

    def _masked(self, mask: Any, rows: int, table: str | None) -> Array:
        if is_series(mask):
            return self.nodes_of_index(mask.index, "nodes", self.recalled.rows.get(table or ""))
        if table is None:
            return self.nodes_for(rows, "nodes")
        if (keys := self.recalled.keys.get(table)) is None or len(keys) != rows:
            raise InputError(f"nodes is a mask, and its {rows:,} rows are not those of the table {table!r}; give keys")
        return keys

    def has_tables(self, ids: Array) -> bool:
        """Whether some ids are whole, and no plain keys."""
        prefix, colon, _ = text_of(ids[0]).partition(":")
        return bool(colon) and prefix in {*self.recalled.keys, *linked_to(self.recalled.schema)}

    def in_table(self, ids: Array, table: str) -> Array:
        """Plain keys as the nodes of that table. One of several columns is a tuple."""
        if len(ids) == 0 or text_of(ids[0]).startswith(f"{table}:"):
            return ids
        keys = self.recalled.ids.restore(np.ma.getdata(ids))
        is_joined = isinstance(keys[0], tuple) and len(listed(self.recalled.schema.get(table, {}).get("key"))) > 1
        keys = joined([Originals().column(part) for part in zip(*keys, strict=True)]) if is_joined else ids
        return np.ma.array(nodes_of(table, keys), mask=np.ma.getmask(ids))

    def nodes_of_index(self, index: Any, name: str, beside: Rows | None) -> Array:
        """An index holds nodes, unless it came with a column of the frame beside it, whose rows it then names."""
        own = self.recalled.ids.column(index)
        nodes = None if beside is None else beside.nodes_at(index)
        if beside is None or nodes is None or np.array_equal(texts_of(nodes), texts_of(own)):
            return own
        if index.is_(beside.index):
            return nodes
        is_seen = self.graph_nodes is not None or bool(self.recalled.keys) or nodes.dtype.kind != own.dtype.kind
        others = set(texts_of(own)).difference(texts_of(beside.nodes), self.graph_nodes or ())
        if is_seen and 2 * len(others) > len(own):
            return nodes
        warn(
            f"the index of {name} is read as nodes, but could also name rows of the frame beside it, which have other "
            "ids (to leave no doubt, make the nodes the index of both, with set_index)"
        )
        return own

    def nodes_for(self, rows: int, name: str) -> Array:
        """The node of each row of an array."""
        order = self.recalled.order
        if order is not None and order.is_followed_by(rows, name):
            return order.nodes
        is_numbered = order is not None and order.source == "numbers" and len(order.nodes) > 0
        first = order.nodes[0] if order is not None and is_numbered else 0
        self.numbered[name] = numbered(rows, int(self.options.get("first_id", first)))
        if order is None or len(order.nodes) == 0:
            self.recalled.order = self.numbered[name]
        return self.numbered[name].nodes

    @functools.cached_property
    def graph_nodes(self) -> set[str] | None:
        """The ids that the graph has, if it is in memory. For a frame of edges it may have other values too."""
        order = self.recalled.order
        if order is not None and order.source == "graph":
            columns = [order.nodes]
        elif self.graph is not None and self.graph.edges:
            columns = [self.graph.edges["source"], self.graph.edges["target"]]
        elif self._edge_tables and all(map(is_frame, self._edge_tables)):
            columns = [column for frame in self._edge_tables for column in _possible_ends(frame)]
        else:
            return None
        plain = map(np.ma.getdata, columns)
        return set().union(*(texts_of(each if each.dtype == object else np.unique(each)) for each in plain))

    def share_in_graph(self, ids: Array) -> float | None:
        """None where that cannot be told."""
        if self.graph_nodes is None or self.extends or self.options.get("bipartite"):
            return None
        return len(self.graph_nodes.intersection(texts_of(ids))) / max(len(set(ids.tolist())), 1)


def _possible_ends(frame: Any) -> Iterator[Array]:
    for name in names_in(frame):
        values = column_of(frame, name)
        kind = values.dtype.kind if is_pandas(frame) else np.asarray(values[:1]).dtype.kind
        if kind in "iuOUT" or (kind == "f" and not (np.asarray(values[:100], float) % 1 > 0).any()):
            yield Originals().column(values)
