"""Features: a table, a matrix, or attributes of a graph's nodes."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._errors import InputError, reading, warn
from ._frames import (
    INDEX,
    as_ids,
    column_of,
    flattened,
    has_named_index,
    has_noted_index,
    has_own_index,
    is_frame,
    is_pandas,
    is_path,
    is_series,
    is_table,
    name_of,
    names_in,
    with_column,
)
from ._graphs import in_dicts
from ._inputs import Inputs
from ._options import listed
from ._order import Order, Rows, is_range
from ._values import Array, Originals, as_array, as_vectors, is_sparse, is_vector, objects

_NAME_OF_IDS = re.compile(r"(node|vertex)[ _]?(id)?|id", re.IGNORECASE)


def read_features(inputs: Inputs, features: Any, known: Any = None) -> str:
    """The rows of a matrix follow those of `known`, if that has ids and as many rows."""
    with reading("features"):
        names = [features] if isinstance(features, str) else features
        if inputs.graph and isinstance(names, list | tuple) and set(map(type, names)) == {str}:
            found = {name: inputs.graph.attribute(name) for name in names}
            if not isinstance(features, str) or found[features] is not None:
                return _from_attributes(inputs, inputs.graph.nodes, found)
        if isinstance(features, Mapping) and features and all(isinstance(row, Mapping) for row in features.values()):
            attribute, nodes = in_dicts(objects(features.values())), inputs.recalled.ids.column(features.keys())
            found = {name: attribute(name) for name in {name: None for row in features.values() for name in row}}
            return _from_attributes(
                inputs, nodes, {str(k): values for k, values in found.items() if values is not None}
            )
        if isinstance(features, Mapping):
            columns = {"features": _as_numbers(objects(features.values())).astype(np.float32)}
            return inputs.streams.columns({"node": inputs.recalled.ids.column(features.keys())} | columns, "features")
        if is_series(features):
            features = features.to_frame("feature" if features.name is None else features.name)
        if is_pandas(features) and features.columns.nlevels > 1:
            features = features.set_axis([".".join(filter(None, map(str, name))) for name in features.columns], axis=1)
        if is_frame(features):
            features = _with_ids(inputs, features, known)
        if is_path(features) or is_table(features):
            inputs.features = features
            return inputs.streams.table(features, "features")
        return _from_matrix(inputs, features, known)


def _columns_of_ids(inputs: Inputs, frame: Any) -> Iterator[tuple[Any, Array]]:
    """Those that could be, and that no option calls a feature."""
    options = inputs.options
    features = {*listed(options.get("feature_columns", []), split=True), *listed(options.get("column_type", []))}
    features.add(str(options.get("label_column")))
    for name in names_in(frame):
        values = column_of(frame, name)
        is_likely = str(name) not in features and as_ids(values[:1000], Originals(), 0.75) is not None
        if is_likely and (ids := as_ids(values, Originals(), 0.75)) is not None:
            yield name, ids


def _warn_if_index_fits(inputs: Inputs, frame: Any, name: Any, ids: Array) -> None:
    """Whole numbers such as ranks can be among the graph's nodes by chance."""
    if has_own_index(frame) and ids.dtype != object and not str(name).lower().endswith("id"):
        index = np.asarray(frame.index)
        if frame.index.is_unique and (index != ids).any() and inputs.share_in_graph(index) == 1:
            warn(
                f"the ids of the features are read from the column {name!r}, though the graph has those of their index "
                "too (name the index to use it, or the column with feature_id=)"
            )


def _id_column(inputs: Inputs, frame: Any) -> Any:
    """The name of the column with a frame's ids; INDEX if none has them; or None if only the core can tell."""
    names = names_in(frame)
    if "feature_id" in inputs.options:
        return name_of(frame, inputs.options["feature_id"])
    if inputs.recalled.feature_id in names:
        return inputs.recalled.feature_id
    if named := [name for name in names if _NAME_OF_IDS.fullmatch(str(name))]:
        return named[0]
    if inputs.recalled.feature_id == INDEX or (has_own_index(frame) and frame.index.dtype.kind not in "iu"):
        return INDEX
    for name, ids in _columns_of_ids(inputs, frame):
        share = inputs.share_in_graph(ids)
        if share is None and (name == names[0] or ids.dtype == object or str(name).lower().endswith("id")):
            return name if not has_own_index(frame) or ids.dtype == object else None
        if share is not None and (share > 0.5 or (share > 0 and ids.dtype == object)):
            _warn_if_index_fits(inputs, frame, name, ids)
            return name
    return INDEX


def _with_ids(inputs: Inputs, frame: Any, known: Any) -> Any:
    """The frame with its ids in a column, and its rows as the order of the nodes."""
    if ("first_id" in inputs.options and not has_own_index(frame)) or has_noted_index(frame):
        return frame
    index = frame.index if is_pandas(frame) else None
    if has_named_index(frame):
        frame = flattened(frame)
        name = name_of(frame, inputs.options.get("feature_id", 1))
    else:
        name = _id_column(inputs, frame)
    if name is None:
        return frame.set_axis(frame.index.to_numpy()) if is_pandas(frame) else frame  # a range would be lost
    order = inputs.recalled.order
    if name == INDEX and INDEX not in names_in(frame):
        has_numbers = order is None or order.nodes.dtype.kind in "iu"
        ids = _ids_beside(inputs, known) if is_pandas(known) and is_pandas(frame) else None
        beside = None if ids is None else Rows(known.index, ids)
        if has_own_index(frame) or (is_pandas(frame) and (has_numbers or (beside and frame.index.is_(beside.index)))):
            nodes = inputs.nodes_of_index(frame.index, "features", beside)
        else:
            nodes = inputs.nodes_for(len(frame), "features")
        if not has_own_index(frame) and has_numbers and is_range(nodes) and (np.diff(nodes) == 1).all():
            inputs.numbered["features"] = Order(np.ma.getdata(nodes), "numbers")
        frame = with_column(flattened(frame), INDEX, np.ma.getdata(nodes))
    inputs.recalled.feature_id = name
    if name == INDEX or (name != names_in(frame)[0] and not _NAME_OF_IDS.fullmatch(str(name))):
        inputs.options.setdefault("feature_id", name)  # the others the core finds, or overrules by the graph
    inputs.feature_rows = as_ids(column_of(frame, name), inputs.recalled.ids)
    if inputs.feature_rows is not None and index is not None:
        inputs.recalled.rows = {"": Rows(index, inputs.feature_rows)}
    if inputs.feature_rows is not None and (order is None or order.source != "graph"):
        inputs.recalled.order = Order(inputs.feature_rows, "frame")
    return flattened(frame)


def _ids_beside(inputs: Inputs, known: Any) -> Array | None:
    if is_series(known) or has_named_index(known) or (is_pandas(known) and len(known.columns) == 1):
        return as_ids(known.index, inputs.recalled.ids)
    if is_frame(known) and len(names := names_in(known)) > 1:
        name = name_of(known, inputs.options.get("node_column"))
        name = next(filter(_NAME_OF_IDS.fullmatch, map(str, names)), names[0]) if name is None else name
        return as_ids(column_of(known, name), inputs.recalled.ids)
    return None


def _from_matrix(inputs: Inputs, features: Any, known: Any) -> str:
    matrix: Any = features if is_sparse(features) else as_array(features)
    if matrix.dtype == object and matrix.ndim in (1, 2):
        matrix = _as_numbers(matrix)
    if matrix.ndim not in (1, 2) or matrix.dtype.kind not in "biuf":
        raise InputError("features must be a path, a table, or a matrix of numbers with a row for each node")
    matrix = matrix.reshape(-1, 1) if matrix.ndim == 1 else matrix
    order, options = inputs.recalled.order, inputs.options
    is_free = (order is None or order.source == "numbers") and "first_id" not in options
    if is_free and (beside := _ids_beside(inputs, known)) is not None and len(beside) == matrix.shape[0]:
        inputs.recalled.order = Order(beside, "frame")
    nodes = np.ma.getdata(inputs.nodes_for(matrix.shape[0], "features"))
    if len(nodes) == 0 or (is_range(nodes) and nodes.min() == int(options.get("first_id", 0))):
        if (nodes[1:] < nodes[:-1]).any():
            matrix = (matrix.tocsr() if is_sparse(matrix) else matrix)[np.argsort(nodes)]
        return inputs.streams.matrix(matrix, "features", options.get("temp_dir"))
    if is_sparse(matrix):
        raise InputError("sparse features need the nodes to be 0, 1, 2, ...; relabel the graph, or give first_id=")
    return inputs.streams.columns({"node": nodes, "features": matrix.astype(np.float32, copy=False)}, "features")


def _as_numbers(values: Array) -> Array:
    """Objects, among which any mark for a missing value may be."""
    if values.ndim == 1 and any(map(is_vector, values)):
        return as_vectors(values, "features")
    numbers: Array = Originals().column(values.ravel()).reshape(values.shape)
    return numbers


def _from_attributes(inputs: Inputs, nodes: Any, found: dict[str, Any]) -> str:
    columns, types = {}, {}
    for name, values in found.items():
        if values is None:
            raise InputError(f"no node has the attribute {name!r} that features= names")
        vectors = list(filter(is_vector, values)) if values.dtype == object else []
        if any(len(vector) > 0 and isinstance(vector[0], str) for vector in vectors):
            columns[name] = Originals().column(["|".join(each) if is_vector(each) else each for each in values])
            types[name] = "tags"
        elif vectors or values.ndim == 2:
            columns[name] = as_vectors(values, repr(name)) if vectors else values.astype(np.float32)
        else:
            columns[name] = Originals().column(values)
    if types and isinstance(told := inputs.options.get("column_type", {}), dict):
        inputs.options["column_type"] = types | told
    inputs.options["feature_id"] = 1
    # A stored node that comes again with no attribute keeps its features.
    lacks = [np.ma.getmaskarray(column).reshape(len(column), -1).all(1) for column in columns.values()]
    rows = ~np.all(lacks, axis=0) if inputs.extends else slice(None)
    columns = {INDEX: np.ma.asanyarray(nodes)} | columns
    return inputs.streams.columns({name: column[rows] for name, column in columns.items()}, "features")
