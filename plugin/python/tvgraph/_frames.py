"""Paths and tables. A frame is a table in memory, whose columns can be looked at: one of pandas, Polars or pyarrow."""

import os
import sys
from typing import Any

import numpy as np

from ._values import Array, Originals, is_a

INDEX = "node id"  # the column that an index with no name becomes


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_pandas(value: object) -> bool:
    return is_a(value, "pandas", "DataFrame")


def is_series(value: object) -> bool:
    """One with an index."""
    return is_a(value, "pandas", "Series")


def is_frame(value: object) -> bool:
    return is_pandas(value) or is_a(value, "polars", "DataFrame") or is_a(value, "pyarrow", "Table")


def is_table(value: object) -> bool:
    if is_a(value, "polars", "Series") or is_a(value, "pyarrow", "ChunkedArray") or is_series(value):
        return False
    return hasattr(value, "__arrow_c_stream__") or is_pandas(value)


def names_in(table: Any) -> list[Any]:
    return list(table.column_names if hasattr(table, "column_names") else getattr(table, "columns", ()))


def name_of(table: Any, choice: Any) -> Any:
    """The column that an option chooses by its name or its place from 1; None if there is none such."""
    names = names_in(table)
    by_text = {str(place): name for place, name in enumerate(names, 1)} | {str(name): name for name in names}
    return by_text.get(str(choice))


def column_of(frame: Any, name: Any) -> Any:
    place = names_in(frame).index(name)
    return frame.iloc[:, place] if is_pandas(frame) else frame[name]


def with_column(frame: Any, name: Any, column: Array) -> Any:
    """A copy in which that column, from `Originals.column`, is replaced or else is the last."""
    if is_pandas(frame):
        return frame.assign(**{name: column})
    if is_a(frame, "polars", "DataFrame"):
        return frame.with_columns(sys.modules["polars"].Series(name, column.tolist()))
    if name in names_in(frame):
        return frame.set_column(names_in(frame).index(name), name, [column.tolist()])
    return frame.append_column(name, [column.tolist()])


def has_named_index(frame: Any) -> bool:
    """And no column that repeats it."""
    return is_pandas(frame) and any(frame.index.names) and not set(frame.index.names) & set(frame.columns)


def has_own_index(frame: Any) -> bool:
    """One that says more than 0, 1, 2, ..."""
    return is_pandas(frame) and not frame.index.equals(sys.modules["pandas"].RangeIndex(len(frame)))


def has_noted_index(frame: Any) -> bool:
    """Whether it is a table of pyarrow whose metadata hold an index of pandas, which the core reads."""
    notes = frame.schema.pandas_metadata if is_a(frame, "pyarrow", "Table") else None
    return any(isinstance(index, str) or index["name"] for index in (notes or {}).get("index_columns", ()))


def flattened(table: Any) -> Any:
    """With an index that has a name as its first columns, and without any other."""
    return table.reset_index(drop=not has_named_index(table)) if is_pandas(table) else table


def as_ids(values: Any, ids: Originals, least_distinct: float = 1) -> Array | None:
    """The column, if it could be ids: whole numbers or texts, with none missing, and that share of them distinct."""
    if len(values) == 0 or getattr(getattr(values, "dtype", None), "kind", "O") in "bMm":
        return None
    first = next(iter(values))
    if isinstance(first, list | set | dict | np.ndarray) or (isinstance(first, float | np.floating) and first % 1):
        return None
    column = ids.column(values)
    plain = np.ma.getdata(column)
    if np.ma.is_masked(column) or plain.dtype.kind == "b":
        return None
    if plain.dtype.kind == "f":
        if not (np.abs(plain) < 2**53).all() or (plain % 1).any():
            return None
        plain = plain.astype(np.int64)
    return plain if len(set(plain.tolist())) >= least_distinct * len(plain) else None
