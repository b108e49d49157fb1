"""Rows that an operation gives."""

import ctypes
from typing import Any

import numpy as np

from . import _arrow, _library
from ._values import Array, Originals


def _close(rows: ctypes.c_void_p) -> None:
    _library.load().tvgraph_rows_close(rows)
    _arrow.sweep()


class Table:
    """Rows about nodes, as they were when asked for. They stay on disk until they are read.

    Whatever takes an Arrow stream takes this: `pyarrow.table(rows)`, `polars.DataFrame(rows)`, a query of DuckDB's.
    """

    __module__ = "tvgraph"

    def __init__(self, rows: ctypes.c_void_p, ids: Originals, classes: Originals) -> None:
        self._rows = rows
        self._ids = ids
        self._classes = classes
        _library.on_drop(self, _close, rows)

    def _stream(self) -> _arrow.Stream:
        stream = _arrow.Stream()
        _library.load().tvgraph_rows_to_arrow(self._rows, ctypes.byref(stream))
        return stream

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """All the rows, each time. An id or a label that Arrow has no type for, such as a tuple, comes as text."""
        return _arrow.as_capsule(self._stream())

    def _nodes(self) -> Array:
        """As the core has them."""
        return np.ma.getdata(_arrow.read_columns(self._stream(), only="node").get("node", np.empty(0)))

    def to_numpy(self) -> dict[str, Array]:
        """A masked array for each column."""
        columns = _arrow.read_columns(self._stream())
        for name, column in columns.items():
            if name == "node" or name.startswith(("label", "guess", "truth", "vote:")):
                restored = (self._ids if name == "node" else self._classes).restore(np.ma.getdata(column))
                columns[name] = np.ma.array(restored, mask=np.ma.getmask(column))
        return columns

    def to_dict(self) -> dict[Any, Any]:
        """From each node to its label, or to None where it has none; or from each part to how much it counts."""
        columns = self.to_numpy()
        keys = next(iter(columns.values()))
        values = next(columns[name] for name in ("label", "guess", "contribution", "importance") if name in columns)
        return dict(zip(keys.tolist(), values.tolist(), strict=True))

    def to_pandas(self) -> Any:
        """A DataFrame. Whole numbers and booleans with gaps get pandas' nullable types."""
        import pandas as pd

        def convert(column: Array) -> Any:
            values, missing = np.ma.getdata(column), np.ma.getmaskarray(column)
            if not missing.any() or values.dtype.kind == "f":
                return values
            if values.dtype.kind == "O":
                return np.where(missing, np.array(None), values)
            return (pd.arrays.BooleanArray if values.dtype.kind == "b" else pd.arrays.IntegerArray)(values, missing)

        return pd.DataFrame({name: convert(column) for name, column in self.to_numpy().items()}, copy=False)
