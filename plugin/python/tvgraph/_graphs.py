"""The kinds of graph that Python has, as columns."""

import functools
import itertools
import operator
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._errors import InputError, UsageError
from ._options import Options
from ._values import Array, Originals, objects


@dataclass
class Graph:
    edges: dict[str, Array]
    nodes: Array | None = None  # all of them, in the order that arrays of labels and features follow
    attribute: Callable[[str], Any] = lambda _: None  # its value for each of those, or None if no node has it
    features: Any = field(default=None, repr=False)


def is_a(value: object, module: str, name: str) -> bool:
    """Imports nothing: if no one has imported the module, the value is none of its."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_sparse(value: object) -> bool:
    return is_a(value, "scipy.sparse", "spmatrix") or is_a(value, "scipy.sparse", "sparray")


def as_array(value: Any) -> Array:
    return np.asanyarray(value.detach().cpu() if is_a(value, "torch", "Tensor") else value)


def _edges(ends: tuple[Any, Any], weights: Any, options: Options, ids: Originals) -> dict[str, Array]:
    edges = {"source": ids.column(ends[0]), "target": ids.column(ends[1])}
    if weights is not None:
        edges[options.get("weight", "weight")] = Originals().column(weights)
    elif "weight" in options:
        raise InputError(f"no edge has the attribute {options['weight']!r} that weight= names")
    return edges


def _if_any(values: Any) -> Array | None:
    column = objects(values)
    return column if any(map(functools.partial(operator.is_not, None), column)) else None


def _or_one(weights: Array | None) -> Array | None:
    return None if weights is None else np.where(np.equal(weights, np.array(None)), 1, weights)


def _from_networkx(graph: Any, options: Options, ids: Originals) -> Graph:
    nodes = ids.column(list(graph))
    place = dict(zip(graph, itertools.count()))
    triples = objects(itertools.chain.from_iterable(graph.edges(data=options.get("weight", "weight"))))
    source, target = (nodes[np.fromiter(map(place.__getitem__, triples[end::3]), np.int64)] for end in (0, 1))
    edges = _edges((source, target), _or_one(_if_any(triples[2::3])), options, ids)
    return Graph(edges, nodes, lambda name: _if_any(map(operator.itemgetter(1), graph.nodes(data=name))))


def _from_igraph(graph: Any, options: Options, ids: Originals) -> Graph:
    named = "name" in graph.vs.attributes()
    nodes = ids.column(graph.vs["name"]) if named else np.arange(graph.vcount())
    if named and (np.ma.is_masked(nodes) or len(set(nodes.tolist())) < len(nodes)):
        raise InputError("some vertices lack a name or share one; mend the attribute 'name', or delete it")
    ends = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    weight = options.get("weight", "weight")
    weights = _or_one(objects(graph.es[weight])) if weight in graph.es.attributes() else None
    edges = _edges((nodes[ends[:, 0]], nodes[ends[:, 1]]), weights, options, ids)
    return Graph(edges, nodes, lambda name: objects(graph.vs[name]) if name in graph.vs.attributes() else None)


def _from_geometric(data: Any, options: Options, ids: Originals) -> Graph:
    def attribute(name: str) -> Array | None:
        if name not in data:
            return None
        values = as_array(data[name])
        values = values[:, 0] if values.shape[1:] == (1,) else values
        if name != "y" or "train_mask" not in data:
            return values
        train = as_array(data.train_mask)
        if train.ndim != 1:
            raise InputError("train_mask has several splits; pass numpy.ma.array(y, mask=~train_mask[:, split])")
        return np.ma.array(values, mask=np.broadcast_to(~train.astype(bool), values.T.shape).T)

    if data.edge_index is None:
        return Graph({}, np.arange(data.num_nodes), attribute, data.x)
    source, target = as_array(data.edge_index)
    weight = options.get("weight", "edge_weight")
    weights = as_array(data[weight]).squeeze() if weight in data else None
    return Graph(_edges((source, target), weights, options, ids), np.arange(data.num_nodes), attribute, data.x)


def _from_matrix(matrix: Any, options: Options, ids: Originals) -> Graph:
    rows, columns = matrix.shape
    if rows != columns and not options.get("bipartite"):
        raise InputError(
            f"the graph has the shape {matrix.shape}, so it is neither a list of edges nor a square matrix (if it has "
            "a row for each node, pass it as features=; if its rows and columns are two kinds of node, use "
            "bipartite=True)"
        )
    if is_sparse(matrix):
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        ends, weights = (entries.row, entries.col), entries.data
    else:
        ends = np.divmod(np.flatnonzero(matrix), columns)
        weights = matrix[ends]
    edges = _edges(ends, weights.astype(np.uint8) if weights.dtype == bool else weights, options, ids)
    if not options.get("bipartite"):
        return Graph(edges, np.arange(rows))
    edges["L"], edges["R"] = edges.pop("source"), edges.pop("target")
    return Graph(_with_sides(edges, options), np.concatenate([_on_side("L", rows), _on_side("R", columns)]))


def _on_side(side: str, count: int) -> Array:
    return np.char.add(side, np.arange(count).astype(str)).astype(object)


def _with_sides(edges: dict[str, Array], options: Options) -> dict[str, Array]:
    """Names the nodes as the command line does where a file has no header."""
    del options["bipartite"]
    ends = [np.char.add(side, np.asarray(edges.pop(side)).astype(str)).astype(object) for side in "LR"]
    return {"source": ends[0], "target": ends[1], **edges}


def _from_rows(rows: Any, options: Options, ids: Originals) -> Graph:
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
            return _from_matrix(array, options, ids)
    else:
        rows = list(rows)
        widths = set(map(len, rows)) if not set(map(type, rows)) & {str, bytes, int, float} else {0}
        if widths not in ({2}, {3}):
            raise InputError("every edge must be a pair of nodes, or every edge a pair and a weight")
        columns = [objects(map(operator.itemgetter(i), rows)) for i in range(widths.pop())]
    edges = _edges((columns[0], columns[1]), columns[2] if len(columns) > 2 else None, options, ids)
    if options.get("bipartite"):
        edges["L"], edges["R"] = edges.pop("source"), edges.pop("target")
        edges = _with_sides(edges, options)
    return Graph(edges)


def read_graph(graph: Any, options: Options, ids: Originals) -> Graph:
    """For anything but a path or a table."""
    if is_a(graph, "networkx", "Graph"):
        return _from_networkx(graph, options, ids)
    if is_a(graph, "igraph", "Graph"):
        return _from_igraph(graph, options, ids)
    if is_a(graph, "torch_geometric.data", "Data"):
        return _from_geometric(graph, options, ids)
    if is_sparse(graph):
        return _from_matrix(graph, options, ids)
    if hasattr(graph, "keys") or not hasattr(graph, "__iter__"):
        raise UsageError(
            f"a {type(graph).__name__} is no graph; give a path, a table, pairs, a matrix, or a graph of NetworkX, "
            "igraph or PyTorch Geometric"
        )
    return _from_rows(graph, options, ids)
