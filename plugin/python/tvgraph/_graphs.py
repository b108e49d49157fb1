"""The kinds of graph that Python has, as columns."""

import functools
import itertools
import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._errors import InputError, UsageError
from ._frames import has_own_index, is_pandas
from ._options import Options, listed
from ._values import Array, Originals, as_array, as_vectors, is_a, is_sparse, is_vector, objects

Attribute = Callable[[str], Any]  # its value for each node or edge, or None if none has it

_MOST_TYPES_BY_KEY = 100


@dataclass
class Graph:
    edges: dict[str, Array]
    nodes: Array | None = None  # all of them, in the order that arrays of labels and features follow
    attribute: Attribute = lambda _: None
    features: Any = field(default=None, repr=False)
    directed: bool = False  # by its own word


@dataclass
class EdgeReader:
    """It changes `options` to suit the columns that it gives, and keeps in `recalled` those that named attributes."""

    options: Options
    ids: Originals
    recalled: Options

    def recall(self, attribute: Attribute) -> None:
        """Later edges are read as the stored ones were, as far as they have those attributes."""
        for option, names in self.recalled.items():
            found = [name for name in names if attribute(name) is not None]
            if found and not (option == "weight" and self.options.get("unweighted")):
                self.options.setdefault(option, found if option == "edge_columns" else found[0])

    def columns(self, ends: Any, attribute: Attribute) -> dict[str, Array]:
        """The two ends, the weight, and the attributes that options name."""
        options = self.options
        edges = {"source": self.ids.column(ends[0]), "target": self.ids.column(ends[1])}
        if not options.get("unweighted") and "weight" not in options and (weights := attribute("weight")) is not None:
            edges["weight"] = Originals().column(weights)
        for option in [each for each in ("weight", "edge_type", "edge_time", "edge_columns") if each in options]:
            names = listed(options[option], split=option == "edge_columns")
            self.recalled.setdefault(option, names)
            titles = [f"edge {name}" if name in ("source", "target") else name for name in names]
            options[option] = titles if option == "edge_columns" else titles[0]
            for name, title in zip(names, titles, strict=True):
                if (values := attribute(name)) is None:
                    if len(edges["source"]) > 0:
                        raise InputError(f"no edge has the attribute {name!r} that {option}= names")
                elif values.dtype == object and any(map(is_vector, values)):
                    edges[title] = as_vectors(values, repr(name))
                else:
                    edges[title] = values if values.ndim == 2 else Originals().column(values)
        return edges


def _if_any(values: Any) -> Array | None:
    column = objects(values)
    return column if any(map(functools.partial(operator.is_not, None), column)) else None


def _weighing_one(attribute: Attribute, options: Options) -> Attribute:
    """Where an edge has no weight."""

    def filled(name: str) -> Any:
        values = attribute(name)
        if values is None or name != options.get("weight", "weight"):
            return values
        return np.where(np.equal(values, np.array(None)), 1, values)

    return filled


def in_dicts(dicts: Array) -> Attribute:
    return lambda name: _if_any(map(operator.methodcaller("get", name), dicts))


def _from_keyed_edges(rows: Array, width: int, ends: Any, reader: EdgeReader) -> dict[str, Array]:
    """`rows` has NetworkX's edges end to end: two nodes, perhaps a key, and a dict. Keys that are words are types."""
    attribute = in_dicts(rows[width - 1 :: width])
    keys = rows[2::4] if width == 4 else None
    if keys is not None and set(map(type, keys)) == {str, int}:  # NetworkX numbers the edges that were given no key
        keys = np.where(np.fromiter(map(isinstance, keys, itertools.repeat(str)), bool), keys, "")

    def or_key(name: str) -> Any:
        values = attribute(name)
        return keys if values is None and name == "key" else values

    reader.recall(or_key)
    has_words = keys is not None and set(map(type, keys)) == {str}
    if keys is not None and has_words and len(set(keys)) <= min(_MOST_TYPES_BY_KEY, len(keys) // 2):
        reader.options.setdefault("edge_type", "key")
    return reader.columns(ends, _weighing_one(or_key, reader.options))


def _from_networkx(graph: Any, reader: EdgeReader) -> Graph:
    nodes = reader.ids.column(list(graph))
    place = dict(zip(graph, itertools.count()))
    width, view = (4, graph.edges(keys=True, data=True)) if graph.is_multigraph() else (3, graph.edges(data=True))
    rows = objects(itertools.chain.from_iterable(view))
    ends = [nodes[np.fromiter(map(place.__getitem__, rows[end::width]), np.int64)] for end in (0, 1)]
    edges = _from_keyed_edges(rows, width, ends, reader)
    return Graph(edges, nodes, in_dicts(objects(graph.nodes.values())), directed=graph.is_directed())


def _from_igraph(graph: Any, reader: EdgeReader) -> Graph:
    def of(sequence: Any) -> Attribute:
        return lambda name: objects(sequence[name]) if name in sequence.attributes() else None

    named = "name" in graph.vs.attributes()
    nodes = reader.ids.column(graph.vs["name"]) if named else np.arange(graph.vcount())
    if named and (np.ma.is_masked(nodes) or len(set(nodes.tolist())) < len(nodes)):
        raise InputError("some vertices lack a name or share one; mend the attribute 'name', or delete it")
    ends = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    reader.recall(of(graph.es))
    edges = reader.columns((nodes[ends[:, 0]], nodes[ends[:, 1]]), _weighing_one(of(graph.es), reader.options))
    return Graph(edges, nodes, of(graph.vs), directed=graph.is_directed())


def entries_of(matrix: Any) -> tuple[Array, Array, Array]:
    """The rows, the columns and the values of a sparse or dense matrix of SciPy, PyTorch, torch_sparse or NumPy."""
    if is_sparse(matrix):
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        return entries.row, entries.col, entries.data
    if is_a(matrix, "torch_sparse", "SparseTensor"):
        rows, columns, values = matrix.coo()
        return as_array(rows), as_array(columns), np.ones(len(rows)) if values is None else as_array(values)
    if _is_sparse_tensor(matrix):
        entries = matrix.detach().to_sparse_coo().coalesce()
        rows, columns = as_array(entries.indices())
        return rows, columns, as_array(entries.values())
    rows, columns = np.nonzero(as_array(matrix))
    return rows, columns, as_array(matrix)[rows, columns]


def _is_sparse_tensor(value: Any) -> bool:
    return is_a(value, "torch", "Tensor") and "sparse" in str(value.layout)


def _weighted(ends: Any, weights: Any, reader: EdgeReader) -> dict[str, Array]:
    edges = reader.columns(ends, {str(reader.options.get("weight", "weight")): weights}.get)
    if reader.options.pop(
        "bipartite", False
    ):  # the nodes are named as the command line does where a file has no header
        edges["source"], edges["target"] = _on_side("L", edges["source"]), _on_side("R", edges["target"])
    return edges


def _on_side(side: str, nodes: Array) -> Array:
    return np.char.add(side, np.asarray(nodes).astype(str)).astype(object)


def _from_matrix(matrix: Any, reader: EdgeReader) -> Graph:
    rows, columns = matrix.shape
    nodes = np.arange(rows)
    if reader.options.get("bipartite"):
        nodes = np.concatenate([_on_side("L", nodes), _on_side("R", np.arange(columns))])
    elif rows != columns:
        raise InputError(
            f"the graph has the shape {matrix.shape}, so it is neither a list of edges nor a square matrix (if it has "
            "a row for each node, pass it as features=; if its rows and columns are two kinds of node, use "
            "bipartite=True)"
        )
    *ends, weights = entries_of(matrix)
    return Graph(_weighted(ends, weights.astype(np.uint8) if weights.dtype == bool else weights, reader), nodes)


def is_adjacency_frame(value: Any) -> bool:
    """As `networkx.to_pandas_adjacency` gives, or `pandas.crosstab`, where some nodes may have no row or no column."""
    if not is_pandas(value) or len(value) > 2 * len(value.columns) or (len(value) <= 3 and not has_own_index(value)):
        return False
    rows, columns = set(value.index), set(value.columns)
    is_alike = rows == columns or (
        len(columns) > 3 and has_own_index(value) and len(rows & columns) > len(rows ^ columns)
    )
    return is_alike and len(rows) == len(value) and all(dtype.kind in "biuf" for dtype in value.dtypes)


def _from_adjacency_frame(frame: Any, reader: EdgeReader) -> Graph:
    names = frame.index.union(frame.columns, sort=False)
    nodes = reader.ids.column(names)
    rows, columns, weights = entries_of(frame.reindex(index=names, columns=names).to_numpy(float, na_value=0))
    return Graph(_weighted((nodes[rows], nodes[columns]), weights, reader), nodes)


def _are_keys(columns: list[Array]) -> bool:
    """Whether the third values number a multigraph's parallel edges. As weights, they would give each pair a 0."""
    if columns[2][0] != 0 or not set(map(type, columns[2].tolist())) <= {int}:
        return False
    pairs = set(zip(columns[0].tolist(), columns[1].tolist(), strict=True))
    return int(np.count_nonzero(columns[2] == 0)) == len(pairs)


def _from_rows(rows: Any, reader: EdgeReader) -> Graph:
    if hasattr(rows, "__array__"):
        array = np.asarray(rows) if isinstance(rows, np.matrix) else as_array(rows)
        if array.ndim != 2:
            raise InputError(f"the graph has the shape {array.shape}, where it needs a row for each edge")
        if array.shape == (2, 3) or (array.shape == (3, 3) and array.dtype.kind in "biuf"):
            raise InputError(f"an array of the shape {array.shape} can be read in two ways; pass a list of edges")
        if array.shape[1] in (2, 3):
            columns = list(array.T)
        elif len(array) == 2:
            columns = list(array)
        else:
            return _from_matrix(array, reader)
    else:
        rows = list(rows)
        widths = set(map(len, rows)) if not set(map(type, rows)) & {str, bytes, int, float} else {0}
        if widths in ({3}, {4}) and isinstance(rows[0][-1], dict):
            flat, width = objects(itertools.chain.from_iterable(rows)), widths.pop()
            return Graph(_from_keyed_edges(flat, width, (flat[0::width], flat[1::width]), reader))
        if widths not in ({2}, {3}):
            raise InputError("every edge must be a pair of nodes, or every edge a pair and a weight")
        columns = [objects(map(operator.itemgetter(i), rows)) for i in range(widths.pop())]
    has_weights = len(columns) > 2 and len(columns[2]) > 0 and ("weight" in reader.options or not _are_keys(columns))
    return Graph(_weighted(columns, columns[2] if has_weights else None, reader))


def read_graph(graph: Any, reader: EdgeReader) -> Graph:
    """For anything but a path, a table of edges, several tables or a graph of PyTorch Geometric."""
    if is_a(graph, "networkx", "Graph"):
        return _from_networkx(graph, reader)
    if is_a(graph, "networkx.classes.reportviews", "OutEdgeView"):  # a Mapping from each edge to its attributes
        return _from_rows(graph(data=True, **({"keys": True} if "Multi" in type(graph).__name__ else {})), reader)
    if is_a(graph, "igraph", "Graph"):
        return _from_igraph(graph, reader)
    if is_sparse(graph) or _is_sparse_tensor(graph):
        return _from_matrix(graph, reader)
    if is_adjacency_frame(graph):
        return _from_adjacency_frame(graph, reader)
    if (hasattr(graph, "keys") and "Edge" not in type(graph).__name__) or not hasattr(graph, "__iter__"):
        raise UsageError(
            f"a {type(graph).__name__} is no graph; give a path, a table, a dict of tables, pairs, a matrix, or a "
            "graph of NetworkX, igraph or PyTorch Geometric"
        )
    return _from_rows(graph, reader)
